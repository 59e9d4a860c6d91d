"""Sums of the LP's columns, each times a coefficient: the left side of a family of rows.

linopy's own expressions align their labels in every operation, at about 10 ms each, which made up
most of a small solve. All arrays here are in the order of the data, so there is nothing to align.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from energy_cli.scenario.parameters import SUBPROCESS

Factor = xr.Variable | float
Positions = NDArray[np.intp]


@dataclass(frozen=True)
class Term:
    """`members` gives, for each place on the first axis of `columns`, whose sum it is part of."""

    members: Positions
    columns: xr.Variable
    coefficients: xr.Variable

    def taken(self, by: str, places: Positions) -> "Term":
        if np.array_equal(places, np.arange(len(self.members))):
            return self
        return Term(self.members[places], self.columns[places], _at(self.coefficients, by, places))

    def renamed(self, old: str, new: str) -> "Term":
        def rename(array: xr.Variable) -> xr.Variable:
            return xr.Variable([new if dim == old else dim for dim in array.dims], array.data)

        return Term(self.members, rename(self.columns), rename(self.coefficients))


@dataclass(frozen=True)
class Sum:
    """One sum for each member of the dimension `by`, such as a subprocess, and each year or step.

    A member that no term names has a sum of 0. A term holds alike in every year or step if it
    lacks that dimension, and is added up over any dimension that the rows lack.
    """

    terms: tuple[Term, ...] = ()
    by: str = SUBPROCESS

    def __add__(self, other: "Sum") -> "Sum":
        assert self.by == other.by, "sums by different dimensions cannot be added"
        return Sum(self.terms + other.terms, self.by)

    def __sub__(self, other: "Sum") -> "Sum":
        return self + other * -1.0

    def __mul__(self, factor: Factor) -> "Sum":
        """A factor has an entry for every member of the data, or is the same for all."""
        return self._each(
            lambda t: replace(t, coefficients=t.coefficients * _at(factor, self.by, t.members))
        )

    def __truediv__(self, divisor: Factor) -> "Sum":
        return self._each(
            lambda t: replace(t, coefficients=t.coefficients / _at(divisor, self.by, t.members))
        )

    def of(self, chosen: xr.Variable) -> "Sum":
        """Only the sums of the chosen members."""
        return self._each(lambda t: t.taken(self.by, np.flatnonzero(chosen.values[t.members])))

    def shifted(self, dim: str, positions: Positions) -> "Sum":
        """At each place of `dim`, the sum that stands at the given position."""
        return self._each(
            lambda t: Term(
                t.members, *(_at(a, dim, positions) for a in (t.columns, t.coefficients))
            )
        )

    def renamed(self, old: str, new: str) -> "Sum":
        by = new if old == self.by else self.by
        return Sum(tuple(term.renamed(old, new) for term in self.terms), by)

    def total(self, dim: str, weights: Factor = 1.0) -> "Sum":
        """Over a dimension that the weights have, or every term."""
        return (self * weights).renamed(dim, f"every {dim}")

    def gathered(
        self, by: str, sources: ArrayLike, targets: ArrayLike, factors: Factor = 1.0
    ) -> "Sum":
        """Sums by another dimension: each pair adds its source's sum to that of its target.

        `factors` are by pair, on an axis called `by`.
        """

        def gather(term: Term) -> Term:
            pairs, places = _matches(np.asarray(sources), term.members)
            moved = term.taken(self.by, places).renamed(self.by, by)
            coefficients = moved.coefficients * _at(factors, by, pairs)
            return Term(np.asarray(targets, np.intp)[pairs], moved.columns, coefficients)

        return Sum(self._each(gather).terms, by)

    def entries(
        self, rows: xr.Variable, members: Positions | None = None
    ) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
        """The rows, columns and coefficients of each term. `rows` are those of the `members`."""
        for term in self.terms:
            own = rows
            if members is not None:
                term = term.taken(self.by, np.flatnonzero(np.isin(term.members, members)))
                own = rows[np.searchsorted(members, term.members)]
            arrays = (own, term.columns, term.coefficients)
            sizes = {dim: size for array in arrays for dim, size in array.sizes.items()}
            row, column, value = (array.set_dims(sizes).values for array in arrays)
            matters = (value != 0) & (row >= 0)
            yield row[matters], column[matters], value[matters]

    def _each(self, change: Callable[[Term], Term]) -> "Sum":
        changed = map(change, self.terms)
        return Sum(tuple(term for term in changed if len(term.members)), self.by)


def _matches(wanted: np.ndarray, members: Positions) -> tuple[Positions, Positions]:
    """All pairs of places at which the two hold the same. A member may occur more than once."""
    order = np.argsort(members, kind="stable")
    first, beyond = (np.searchsorted(members, wanted, side, order) for side in ("left", "right"))
    counts = beyond - first
    within = np.arange(counts.sum()) - np.repeat(counts.cumsum() - counts, counts)
    return np.repeat(np.arange(len(wanted)), counts), order[np.repeat(first, counts) + within]


def _at(array: Factor, dim: str, positions: Positions) -> xr.Variable:
    if not isinstance(array, xr.Variable):
        return xr.Variable((), array)
    if dim not in array.dims:
        return array
    return xr.Variable(array.dims, array.values.take(positions, array.get_axis_num(dim)))
