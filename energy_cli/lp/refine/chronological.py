"""Dispatch a year whose steps are chained by storage, as one LP that stays warm between calls."""

from contextlib import suppress
from dataclasses import astuple, dataclass

import numpy as np
from scipy import sparse

from energy_cli.lp import highs
from energy_cli.lp.program import LP, Floats
from energy_cli.lp.refine.year import Bounds, Year
from energy_cli.lp.watch import Watch


@dataclass(frozen=True)
class Allowance:
    """What the year may add to each annual row, the price that it pays, and the fine beyond."""

    lower: Floats
    upper: Floats
    prices: Floats
    fine: Floats


class ChainedSteps:
    """After the steps' own come, for each annual row: a row, its total, an excess, a shortfall."""

    def __init__(self, year: Year, watch: Watch) -> None:
        self._year, self._watch = year, watch
        self._linked = np.flatnonzero(year.links.any(axis=1))
        same = sparse.eye_array(year.steps, format="csr")
        before = same[np.roll(np.arange(year.steps), 1)]
        chain = _kron(same, year.matrix) + _kron(before, year.carried)
        totals = _kron(np.ones((1, year.steps)), year.links[self._linked] @ year.to_flows)
        held = _kron(np.array([[-1.0, -1.0, 1.0]]), np.eye(len(self._linked)))
        self._matrix = sparse.block_array([[chain, None], [totals, held]], format="csr")
        self._solver: highs.Highs | None = None

    def solve(
        self, bounds: Bounds, cost: Floats, allowance: Allowance | None
    ) -> tuple[Floats, Floats, Floats]:
        """Values by (step, column), duals by (step, row), and surcharges on the annual prices."""
        steps, linked = self._year.steps, self._linked
        self._solver = self._solved(self._program(bounds, cost, allowance), bounds, cost)
        found = self._solver.getSolution()
        values = np.array(found.col_value)[: bounds.upper.size]
        surcharge = np.zeros(len(self._year.links))
        duals, surcharge[linked] = np.split(np.array(found.row_dual), [bounds.row_lower.size])
        return values.reshape(steps, -1), duals.reshape(steps, -1), surcharge

    def _solved(self, lp: LP, bounds: Bounds, cost: Floats) -> highs.Highs:
        """After a large change of costs a warm start can break down, so colder ones follow."""
        if self._solver:
            with suppress(highs.NoOptimum):
                highs.change_numbers(self._solver, lp)
                highs.run(self._solver, self._watch)
                return self._solver
        with suppress(highs.NoOptimum):
            solver = highs.load(lp, highs.WARM_SIMPLEX)
            highs.set_basis(solver, *self._typical_basis(bounds, cost))
            highs.run(solver, self._watch)
            return solver
        solver = highs.load(lp, highs.SIMPLEX)
        highs.run(solver, self._watch)
        return solver

    def _program(self, bounds: Bounds, cost: Floats, allowance: Allowance | None) -> LP:
        none = np.zeros(len(self._linked))
        lower = upper = prices = fine = none
        if allowance:
            lower, upper, prices, fine = (part[self._linked] for part in astuple(allowance))
        leeway = none if allowance else none + np.inf
        # The totals earn back the prices in `cost`, so that the last basis stays dual feasible.
        return LP(
            self._matrix,
            np.concatenate([np.tile(cost, self._year.steps), prices, fine + prices, fine - prices]),
            np.concatenate([np.zeros(bounds.upper.size), lower, none, none]),
            np.concatenate([bounds.upper.ravel(), upper, none + np.inf, none + np.inf]),
            np.append(bounds.row_lower, -leeway),
            np.append(bounds.row_upper, leeway),
        )

    def _typical_basis(self, bounds: Bounds, cost: Floats) -> highs.Basis:
        """That of the mean step in every step, which spares most of the first solve."""
        year, links = self._year, len(self._linked)
        upper = bounds.upper.mean(axis=0)
        matrix = sparse.csr_array(year.matrix + year.carried)
        rows = bounds.row_lower.mean(axis=0), bounds.row_upper.mean(axis=0)
        solver = highs.load(LP(matrix, cost, np.zeros_like(upper), upper, *rows))
        highs.run(solver, self._watch)
        column_status, row_status = (np.tile(each, year.steps) for each in highs.get_basis(solver))
        return (
            np.append(column_status, np.full(3 * links, highs.AT_LOWER)),
            np.append(row_status, np.full(links, highs.BASIC)),
        )


def _kron(steps: sparse.csr_array | Floats, block: Floats) -> sparse.csr_array:
    return sparse.kron(sparse.csr_array(steps), sparse.csr_array(block), format="csr")
