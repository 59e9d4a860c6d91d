"""Reductions of the standard form that keep its pattern in time, and the way back from them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np
from scipy import sparse

from energy_cli.basics.tolerances import LP_NOISE
from energy_cli.lp.interior.standard import StandardForm, standardise
from energy_cli.lp.interior.structure import Structure
from energy_cli.lp.program import Floats, Indices

MOST_ROUNDS = 16
"""Along a store, reductions can follow one another a step at a time, through the whole year."""
CANCELLED = 1e-14
"""What a substitution leaves of a coefficient, or relatively of a cost, that should be zero."""


class Reduction(Protocol):
    """Takes a solution back by one reduction. A ray has duals for the LP without its costs."""

    def values(self, x: Floats) -> Floats: ...

    def duals(self, y: Floats, ray: bool) -> Floats: ...


class Presolved:
    def __init__(self, structure: Structure, check: Callable[[], None]) -> None:
        self.form, first = standardise(structure)
        self._reductions: list[Reduction] = [first]
        for _ in range(MOST_ROUNDS):
            check()
            if not any(self._reduce(rule) for rule in (_force, _drop_dominated, _substitute)):
                break

    def _reduce(self, rule: Callable[[StandardForm], "Reduced | None"]) -> bool:
        if found := rule(self.form):
            self.form = found[0]
            self._reductions.append(found[1])
        return bool(found)

    def values(self, x: Floats) -> Floats:
        for reduction in reversed(self._reductions):
            x = reduction.values(x)
        return x

    def duals(self, y: Floats, ray: bool = False) -> Floats:
        for reduction in reversed(self._reductions):
            y = reduction.duals(y, ray)
        return y


Reduced = tuple[StandardForm, Reduction]


@dataclass(frozen=True)
class _Removal:
    """Columns that are zero at an optimum, and rows that then say nothing."""

    kept_rows: np.ndarray
    kept_columns: np.ndarray

    def values(self, x: Floats) -> Floats:
        return _spread(x, self.kept_columns)

    def duals(self, y: Floats, ray: bool) -> Floats:
        return _spread(y, self.kept_rows)


@dataclass(frozen=True)
class _Forcing(_Removal):
    columns: sparse.csr_array
    cost: Floats

    def duals(self, y: Floats, ray: bool) -> Floats:
        """A forcing row gets the smallest dual that leaves none of its columns profitable."""
        y = super().duals(y, ray)
        profit = np.maximum(y @ self.columns - (0 if ray else self.cost), 0)
        entries = self.columns[~self.kept_rows].tocoo()
        needed = np.zeros(entries.shape[0])
        np.maximum.at(needed, entries.row, profit[entries.col] / abs(entries.data))
        y[~self.kept_rows] = -np.sign(entries.sum(axis=1)) * needed
        return y


@dataclass(frozen=True)
class _Substitution(_Removal):
    """x[pivot_columns] = constant - multiples @ x, by the `pivot_rows`."""

    pivot_rows: Indices
    pivot_columns: Indices
    pivots: Floats
    constant: Floats
    multiples: sparse.csr_array
    columns: sparse.csc_array
    cost: Floats

    def values(self, x: Floats) -> Floats:
        x = super().values(x)
        x[self.pivot_columns] = self.constant - self.multiples @ x
        return x

    def duals(self, y: Floats, ray: bool) -> Floats:
        y = super().duals(y, ray)
        y[self.pivot_rows] = ((0 if ray else self.cost) - y @ self.columns) / self.pivots
        return y


def signs_by_row(matrix: sparse.csr_array) -> tuple[Indices, Indices]:
    """How many positive, and how many negative, coefficients each row has."""
    so_far = np.zeros(matrix.nnz + 1, np.int32)
    np.cumsum(matrix.data > 0, out=so_far[1:])
    positive = np.diff(so_far[matrix.indptr])
    return positive, np.diff(matrix.indptr) - positive


def _force(form: StandardForm) -> Reduced | None:
    """Terms of one sign that add up to zero are all zero."""
    positive, negative = signs_by_row(form.matrix)
    forcing = ((positive == 0) | (negative == 0)) & (abs(form.rhs) <= LP_NOISE)
    if not forcing.any():
        return None
    forced = _mask(form.matrix[forcing].indices, len(form.cost))
    undo = _Forcing(~forcing, ~forced, form.matrix[:, forced], form.cost[forced])
    return form.keeping(~forcing, ~forced), undo


def _drop_dominated(form: StandardForm) -> Reduced | None:
    """Columns with one entry bound their row's dual. Drop what can pay at no such duals."""
    matrix, cost = form.matrix, form.cost
    row_count, column_count = matrix.shape
    single = form.heights == 1
    entries = matrix.tocoo(copy=False)
    at = np.flatnonzero(single[matrix.indices])
    column, value = entries.col[at], entries.data[at]
    # The first half of `limits` bounds each dual from above, and the second its negative.
    side, limit = entries.row[at] + row_count * (value < 0), cost[column] / abs(value)
    limits = np.full(2 * row_count, np.inf)
    np.minimum.at(limits, side, limit)
    earned = limits[entries.row + np.int32(row_count) * (matrix.data < 0)]
    earned *= abs(matrix.data)
    dominated = np.bincount(matrix.indices, earned, column_count) <= cost
    # Of the columns that set a limit, one stays.
    setter = np.full(2 * row_count, -1)
    tight = limit == limits[side]
    setter[side[tight]] = column[tight]
    dominated[setter[setter >= 0]] = False
    if not dominated.any():
        return None
    rows = np.ones(row_count, bool)
    return form.keeping(rows, ~dominated), _Removal(rows, ~dominated)


def _substitute(form: StandardForm) -> Reduced | None:
    """A row that gives one column as a sum of terms that are not negative replaces that column."""
    rows, columns, pivots = _choose_pivots(form)
    if not len(rows):
        return None
    multiples = form.matrix[rows]
    multiples.data /= np.repeat(pivots, np.diff(multiples.indptr))
    constant, replaced = form.rhs[rows] / pivots, form.matrix[:, columns]
    matrix = form.matrix - replaced @ multiples
    matrix.data[abs(matrix.data) < CANCELLED] = 0
    matrix.eliminate_zeros()
    cost = form.cost - form.cost[columns] @ multiples
    cost[abs(cost) < CANCELLED * abs(form.cost)] = 0
    reduced = replace(
        form,
        matrix=matrix,
        rhs=form.rhs - replaced @ constant,
        cost=cost,
        offset=form.offset + float(form.cost[columns] @ constant),
        size=form.size - form.size[columns] @ multiples,
    )
    kept = ~_mask(rows, len(form.rhs)), ~_mask(columns, len(form.cost))
    undo = _Substitution(
        *kept, rows, columns, pivots, constant, multiples, replaced.tocsc(), form.cost[columns]
    )
    return reduced.keeping(*kept), undo


def _choose_pivots(form: StandardForm) -> tuple[Indices, Indices, Floats]:
    """Rows, columns and coefficients of substitutions that can all be made at once."""
    rows, columns, pivots = _implied(form)
    chosen = np.flatnonzero(_keeps_pattern(form, rows, columns))
    chosen = chosen[np.sort(np.unique(columns[chosen], return_index=True)[1])]
    clashes = form.matrix[rows[chosen]][:, columns[chosen]].tocoo()
    # Of two that meet in a row, the later waits for the next round.
    chosen = np.delete(chosen, np.maximum(clashes.row, clashes.col)[clashes.row != clashes.col])
    return rows[chosen], columns[chosen], pivots[chosen]


def _implied(form: StandardForm) -> tuple[Indices, Indices, Floats]:
    """The entries that are alone with their sign in a row whose constant has that sign too."""
    found = []
    for sign, count in zip((1, -1), signs_by_row(form.matrix), strict=True):
        rows = np.flatnonzero((count == 1) & (sign * form.rhs >= 0))
        entries = form.matrix[rows].tocoo()
        lone = sign * entries.data > 0
        found.append((rows[entries.row[lone]], entries.col[lone], entries.data[lone]))
    rows, columns, pivots = (np.concatenate(parts) for parts in zip(*found, strict=True))
    return rows, columns, pivots


def _keeps_pattern(form: StandardForm, rows: Indices, columns: Indices) -> np.ndarray:
    """Whether each substitution adds few entries, and none across steps or years."""
    others = np.diff(form.matrix.indptr)[rows] - 1
    elsewhere = form.heights[columns] - 1
    annual = form.rows.annual[rows]
    linking_rows, linking_columns = _links(form)
    has_stepwise = abs(form.matrix[rows]) @ ~form.columns.annual > 0
    local = np.where(
        annual,
        (others == 1) & ~has_stepwise,
        ~form.columns.annual[columns] & ~linking_rows[rows] & ~linking_columns[columns],
    )
    cheap = local & (others * elsewhere <= 2 * (others + elsewhere))
    # In only some steps of a series, new entries would cost as much as in all, and spare no row.
    series = form.rows.series + 1
    pairs = np.where(cheap, series[rows] * np.int64(2**31) + form.columns.series[columns], -1)
    _, pair, agreeing = np.unique(pairs, return_inverse=True, return_counts=True)
    throughout = annual | (agreeing[pair] == np.bincount(series)[series[rows]])
    return (others * elsewhere == 0) | (cheap & throughout)


def _links(form: StandardForm) -> tuple[np.ndarray, np.ndarray]:
    """The rows and the columns that have an entry across two steps."""
    entries = form.matrix.tocoo(copy=False)
    across = form.rows.step[entries.row] != form.columns.step[entries.col]
    across &= ~form.rows.annual[entries.row] & ~form.columns.annual[entries.col]
    return _mask(entries.row[across], len(form.rhs)), _mask(entries.col[across], len(form.cost))


def _mask(chosen: Indices, length: int) -> np.ndarray:
    mask = np.zeros(length, bool)
    mask[chosen] = True
    return mask


def _spread(vector: Floats, kept: np.ndarray) -> Floats:
    whole = np.zeros(len(kept))
    whole[kept] = vector
    return whole
