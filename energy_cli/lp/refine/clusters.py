"""The LP on clusters of time steps: a relaxation, so its optimum is a lower bound.

Rows of one cluster are averaged, and its columns merged.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from energy_cli.lp import highs
from energy_cli.lp.program import LP, Floats, Indices, Solution
from energy_cli.lp.refine.layout import Axis, Layout
from energy_cli.lp.watch import Watch


@dataclass(frozen=True)
class Relaxed:
    """The clustered optimum, spread over the full LP. The duals are feasible there too.

    `prices` are those of the annual rows.
    """

    values: Floats
    duals: Floats
    prices: Floats
    bound: float
    size: float

    def share(self, cost: float) -> float:
        """In the terms of the gap."""
        return max(cost, 0.0) / self.size


class ClusteredLP:
    def __init__(self, lp: LP, layout: Layout, watch: Watch) -> None:
        self._lp, self._layout, self._watch = lp, layout, watch
        self._basis: highs.Basis | None = None
        self._duals = np.zeros(len(lp.row_lower))

    def solve(self, clusters: Indices) -> Relaxed:
        """`clusters` numbers the cluster of each (year, step), from 0 and within one year each."""
        lp = self._lp
        rows = _members(self._layout.rows, clusters, lp.matrix.shape[0])
        columns = _members(self._layout.columns, clusters, lp.matrix.shape[1])
        row_mean, column_mean = _mean(rows), _mean(columns)
        small = LP(
            (row_mean @ lp.matrix) @ columns.T.tocsr(),
            columns @ lp.cost,
            column_mean @ lp.lower,
            column_mean @ lp.upper,
            row_mean @ lp.row_lower,
            row_mean @ lp.row_upper,
        )
        found = self._from_last_basis(small, columns, rows)
        self._duals = found.duals @ row_mean
        prices = self._duals[self._layout.rows.annual]
        values = found.values.clip(small.lower, small.upper)
        return Relaxed(values @ columns, self._duals, prices, found.bound, found.size)

    def _from_last_basis(
        self, small: LP, columns: sparse.csr_array, rows: sparse.csr_array
    ) -> Solution:
        solver = highs.load(small, highs.WARM_SIMPLEX)
        if self._basis:
            first_column, first_row = (m.indices[m.indptr[:-1]] for m in (columns, rows))
            inherited = self._basis[0][first_column], self._basis[1][first_row]
            _resume(solver, inherited, rows @ self._duals)
        try:
            highs.run(solver, self._watch)
        except highs.NoOptimum:  # "Infeasible" is final, so have it confirmed with all safeguards.
            solver = highs.load(small, highs.SIMPLEX)
            highs.run(solver, self._watch)
        column_status, row_status = highs.get_basis(solver)
        self._basis = _spread(column_status[: len(small.cost)], columns), _spread(row_status, rows)
        return highs.solution_of(solver, small)


def _resume(solver: highs.Highs, basis: highs.Basis, duals: Floats) -> None:
    """Start the dual simplex method from exactly the duals of the round before.

    The parts of a split cluster inherit its basis, which leaves some rows without a basic
    variable. HiGHS would use their slacks, and so lose the duals. A column that is fixed at zero
    and costs the row's dual keeps them, and spares about two thirds of the iterations.
    """
    highs.set_basis(solver, *basis)
    column_status, row_status = highs.get_basis(solver)
    filled = np.flatnonzero((row_status == highs.BASIC) & (basis[1] != highs.BASIC) & (duals != 0))
    count, zeros = len(filled), np.zeros(len(filled))
    starts = np.arange(count, dtype=np.int32)
    solver.addCols(
        count, duals[filled], zeros, zeros, count, starts, filled.astype(np.int32), zeros + 1
    )
    row_status[filled] = basis[1][filled]
    highs.set_basis(solver, np.append(column_status, np.full(count, highs.BASIC)), row_status)


def _spread(status: np.ndarray, members: sparse.csr_array) -> np.ndarray:
    full = np.empty(members.shape[1], dtype=np.int8)
    full[members.indices] = np.repeat(status, np.diff(members.indptr))
    return full


def _members(axis: Axis, clusters: Indices, count: int) -> sparse.csr_array:
    """Ones that gather the full LP's rows, or columns, into those of the clustered LP."""
    order = np.argsort(clusters, axis=None, kind="stable")
    steps_in = np.bincount(clusters.ravel())
    present = axis.stepwise[:, :, 0] >= 0
    year_of = order[steps_in.cumsum() - 1] // clusters.shape[1]
    members, sizes = [axis.annual], [np.ones(len(axis.annual), dtype=int)]
    for by_year, in_year in zip(axis.stepwise, present, strict=True):
        positions = by_year.ravel()[order]
        members.append(positions[positions >= 0])
        sizes.append(steps_in[in_year[year_of]])
    indices = np.concatenate(members).astype(np.int32)
    starts = np.concatenate([[0], np.cumsum(np.concatenate(sizes))]).astype(np.int32)
    return sparse.csr_array((np.ones(len(indices)), indices, starts), (len(starts) - 1, count))


def _mean(members: sparse.csr_array) -> sparse.csr_array:
    sizes = np.diff(members.indptr)
    weights = np.repeat(1 / sizes, sizes)
    return sparse.csr_array((weights, members.indices, members.indptr), members.shape)
