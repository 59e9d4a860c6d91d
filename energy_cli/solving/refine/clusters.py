"""The LP on clusters of time steps: a relaxation, so its optimum is a lower bound.

Rows of one cluster are averaged, and its columns merged. Stores stay in the order of time: they
are merged only over runs of consecutive steps in one cluster, with a level at the end of each run.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from energy_cli.model.program import LP, Floats, Indices, Solution
from energy_cli.solving import highs
from energy_cli.solving.refine.layout import Axis, Layout
from energy_cli.solving.watch import Watch

_AT_END_OF_RUN = ("level", "level_limit")
_WARM_SIMPLEX: highs.Settings = {**highs.WARM_SIMPLEX, "simplex_scale_strategy": 0}


@dataclass(frozen=True)
class Relaxed:
    """The clustered optimum, spread over the full LP. The duals are feasible there too."""

    values: Floats
    duals: Floats
    bound: float


class ClusteredLP:
    def __init__(self, lp: LP, layout: Layout, watch: Watch) -> None:
        self._lp, self._layout, self._watch = lp, layout, watch
        self._basis: highs.Basis | None = None
        self._duals = np.zeros(len(lp.row_lower))

    def solve(self, clusters: Indices, tolerance: float) -> Relaxed:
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
        if self._layout.has_storage:
            found = self._afresh(small, tolerance)
        else:
            found = self._from_last_basis(small, columns, rows)
        self._duals = found.duals @ row_mean
        return Relaxed(found.values @ columns, self._duals, found.bound)

    def _afresh(self, small: LP, tolerance: float) -> Solution:
        """With stores, each split moves many levels, and HiPO beats a warm start."""
        loose = {**highs.INTERIOR, "presolve": "off", "ipm_optimality_tolerance": tolerance}
        self.info=len(small.cost)
        try:
            return highs.solve(small, loose, self._watch)
        except highs.NoOptimum:
            return highs.solve(small, {"solver": "ipx"}, self._watch)

    def _from_last_basis(
        self, small: LP, columns: sparse.csr_array, rows: sparse.csr_array
    ) -> Solution:
        solver = highs.load(small, _WARM_SIMPLEX)
        if self._basis:
            first_column, first_row = (m.indices[m.indptr[:-1]] for m in (columns, rows))
            inherited = self._basis[0][first_column], self._basis[1][first_row]
            _resume(solver, inherited, rows @ self._duals)
        highs.run(solver, self._watch)
        self.info = (len(small.cost), solver.getInfo().simplex_iteration_count)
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
    solver.addCols(count, duals[filled], zeros, zeros, count, starts, filled.astype(np.int32), zeros + 1)
    row_status[filled] = basis[1][filled]
    highs.set_basis(solver, np.append(column_status, np.full(count, highs.BASIC)), row_status)


def _spread(status: np.ndarray, members: sparse.csr_array) -> np.ndarray:
    full = np.empty(members.shape[1], dtype=np.int8)
    full[members.indices] = np.repeat(status, np.diff(members.indptr))
    return full


def _members(axis: Axis, clusters: Indices, count: int) -> sparse.csr_array:
    """Ones that gather the full LP's rows, or columns, into those of the clustered LP."""
    ends_run = np.ones(clusters.shape, dtype=bool)
    ends_run[:, :-1] = clusters[:, 1:] != clusters[:, :-1]
    runs = (np.cumsum(ends_run) - ends_run.ravel()).reshape(clusters.shape)
    order = np.argsort(clusters, axis=None, kind="stable")
    members, sizes = [axis.annual], [np.ones(len(axis.annual), dtype=int)]
    for positions, family, of_store in zip(axis.stepwise, axis.family, axis.of_store, strict=True):
        if of_store:
            present = (positions >= 0) & (ends_run | (family not in _AT_END_OF_RUN))
            members.append(positions[present])
            groups = runs[present]
        else:
            in_order = positions.ravel()[order]
            members.append(in_order[in_order >= 0])
            groups = clusters[positions >= 0]
        counts = np.bincount(groups)
        sizes.append(counts[counts > 0])
    indices = np.concatenate(members).astype(np.int32)
    starts = np.concatenate([[0], np.cumsum(np.concatenate(sizes))]).astype(np.int32)
    return sparse.csr_array((np.ones(len(indices)), indices, starts), (len(starts) - 1, count))


def _mean(members: sparse.csr_array) -> sparse.csr_array:
    sizes = np.diff(members.indptr)
    weights = np.repeat(1 / sizes, sizes)
    return sparse.csr_array((weights, members.indices, members.indptr), members.shape)
