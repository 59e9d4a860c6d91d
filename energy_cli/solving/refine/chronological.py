"""Dispatch a year whose steps are chained by storage, as one LP that stays warm between calls."""

import numpy as np
from scipy import sparse

from energy_cli.model.program import LP, Floats
from energy_cli.solving import highs
from energy_cli.solving.refine.year import Bounds, Year
from energy_cli.solving.watch import Watch


class ChainedSteps:
    def __init__(self, year: Year, watch: Watch) -> None:
        self._year, self._watch = year, watch
        same = sparse.eye_array(year.steps, format="csr")
        before = same[np.roll(np.arange(year.steps), 1)]
        self._matrix = sparse.csr_array(
            sparse.kron(same, sparse.csr_array(year.matrix), format="csr")
            + sparse.kron(before, sparse.csr_array(year.carried), format="csr")
        )
        self._solver: highs.Highs | None = None

    def solve(self, bounds: Bounds, cost: Floats) -> tuple[Floats, Floats]:
        """Values by (step, column), and duals by (step, row)."""
        steps = self._year.steps
        lp = _flat(self._matrix, bounds, cost)
        if self._solver is None:
            self._solver = highs.load(lp, {**highs.WARM_SIMPLEX, "simplex_scale_strategy": 0})
            column_status, row_status = self._typical_basis(bounds, cost)
            highs.set_basis(self._solver, np.tile(column_status, steps), np.tile(row_status, steps))
        else:
            columns, rows = (np.arange(n, dtype=np.int32) for n in lp.matrix.shape[::-1])
            self._solver.changeColsCost(len(columns), columns, lp.cost)
            self._solver.changeColsBounds(len(columns), columns, lp.lower, lp.upper)
            self._solver.changeRowsBounds(len(rows), rows, lp.row_lower, lp.row_upper)
        highs.run(self._solver, self._watch)
        found = self._solver.getSolution()
        return np.reshape(found.col_value, (steps, -1)), np.reshape(found.row_dual, (steps, -1))

    def _typical_basis(self, bounds: Bounds, cost: Floats) -> highs.Basis:
        """That of the mean step, which spares the simplex method most of its first solve."""
        arrays = (bounds.upper, bounds.row_lower, bounds.row_upper)
        mean = Bounds(*(array.mean(axis=0, keepdims=True) for array in arrays))
        step = _flat(sparse.csr_array(self._year.matrix + self._year.carried), mean, cost)
        solver = highs.load(step)
        highs.run(solver, self._watch)
        return highs.get_basis(solver)


def _flat(matrix: sparse.csr_array, bounds: Bounds, cost: Floats) -> LP:
    upper = bounds.upper.ravel()
    costs = np.tile(cost, len(bounds.upper))
    return LP(matrix, costs, np.zeros_like(upper), upper, bounds.row_lower.ravel(), bounds.row_upper.ravel())
