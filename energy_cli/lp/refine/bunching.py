"""Dispatch independent steps by sharing optimal bases.

Steps differ only in their bounds, so a basis that is optimal in one is optimal wherever it is
feasible, and one matrix product tests that for a whole year. HiGHS solves the few steps that no
known basis fits.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from energy_cli.lp import highs
from energy_cli.lp.program import LP, Floats, Indices
from energy_cli.lp.refine.year import Bounds, Year
from energy_cli.lp.watch import Watch

_TOLERANCE = 1e-9
_FAR = 1e30
"""Stands for infinity, which would turn matrix products into NaN."""


@dataclass(frozen=True)
class _Basis:
    """Over the columns, followed by one slack for each row."""

    basic: Indices
    at_upper: np.ndarray
    inverse: Floats
    response: Floats


class IndependentSteps:
    def __init__(self, year: Year, watch: Watch) -> None:
        self._watch = watch
        rows, self._width = year.matrix.shape
        self._matrix = np.hstack([year.matrix, -np.eye(rows)])
        none, free = np.zeros(self._width), np.zeros(rows)
        self._sparse = sparse.csr_array(year.matrix)
        step = LP(self._sparse, none, none, none, free, free)
        self._solver = highs.load(
            step, {**highs.SIMPLEX, "presolve": "off", "primal_feasibility_tolerance": 1e-9}
        )
        self._known: list[_Basis] = []

    def solve(self, bounds: Bounds, cost: Floats) -> tuple[Floats, Floats]:
        """Values by (step, column), and duals by (step, row)."""
        self._watch.check()
        self._read(bounds)
        width, rows = self._width, len(self._matrix)
        cost = np.concatenate([cost, np.zeros(rows)])
        values, duals = np.empty((len(self._data), width)), np.empty((len(self._data), rows))
        waiting = np.arange(len(self._data))
        candidates, used = self._still_optimal(cost)[::-1], []
        while len(waiting):
            is_new = not candidates
            basis = self._solve_step(waiting[0], cost) if is_new else candidates.pop()
            solution = np.where(basis.at_upper, self._upper, self._lower)
            solution[:, basis.basic] = basic = solution @ basis.response
            margins = np.hstack(
                [basic - self._lower[:, basis.basic], self._upper[:, basis.basic] - basic]
            )
            data = self._data[waiting]
            fits = (margins.T @ data.T).min(axis=0, initial=0) >= -_TOLERANCE
            fits[0] |= is_new
            if count := np.count_nonzero(fits):
                steps, waiting = waiting[fits], waiting[~fits]
                values[steps] = data[fits] @ solution[:, :width]
                duals[steps] = cost[basis.basic] @ basis.inverse
                used.append((count, basis))
        self._known = [basis for _, basis in sorted(used, key=lambda pair: -pair[0])]
        return values, duals

    def _read(self, bounds: Bounds) -> None:
        """Write each step's bounds as `data[step] @ lower` and `data[step] @ upper`."""
        lower = np.hstack([np.zeros_like(bounds.upper), bounds.row_lower]).clip(min=-_FAR)
        upper = np.hstack([bounds.upper, bounds.row_upper]).clip(max=_FAR)
        self._fixed = (lower == upper).all(axis=0)
        lower_varies = (lower != lower[0]).any(axis=0)
        upper_varies = (upper != upper[0]).any(axis=0) & ~self._fixed
        self._data = np.hstack(
            [np.ones((len(lower), 1)), lower[:, lower_varies], upper[:, upper_varies]]
        )
        unit = np.eye(lower.shape[1])
        from_lower, from_upper = unit[lower_varies], unit[upper_varies]
        self._lower = np.vstack([lower[0] * ~lower_varies, from_lower, 0 * from_upper])
        self._upper = np.vstack([upper[0] * ~upper_varies, 0 * from_lower, from_upper])
        self._upper[:, self._fixed] = self._lower[:, self._fixed]

    def _still_optimal(self, cost: Floats) -> list[_Basis]:
        def holds(basis: _Basis) -> bool:
            reduced = cost + basis.response @ cost[basis.basic]
            reduced[basis.basic] = 0
            return bool(
                (self._fixed | (np.where(basis.at_upper, -reduced, reduced) >= -1e-6)).all()
            )

        return [basis for basis in self._known if holds(basis)]

    def _solve_step(self, step: int, cost: Floats) -> _Basis:
        solver, width = self._solver, self._width
        lower, upper = self._data[step] @ self._lower, self._data[step] @ self._upper
        of_columns, of_rows = (lower[:width], upper[:width]), (lower[width:], upper[width:])
        highs.change_numbers(solver, LP(self._sparse, cost[:width], *of_columns, *of_rows))
        highs.run_briefly(solver)
        status = np.concatenate(highs.get_basis(solver))
        basic = np.flatnonzero(status == highs.BASIC)
        inverse = np.linalg.inv(self._matrix[:, basic])
        response = -(inverse @ self._matrix).T
        reduced = cost + response @ cost[basic]
        # Where the two bounds meet in this step, the reduced cost tells which one holds in others.
        at_upper = np.where(lower == upper, reduced < 0, status == highs.AT_UPPER)
        response[basic] = 0
        return _Basis(basic, at_upper, inverse, response)
