"""Run a plan from the clustered LP on every time step of every year."""

from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np

from energy_cli.lp import highs
from energy_cli.lp.program import Floats, Program
from energy_cli.lp.refine.bunching import IndependentSteps
from energy_cli.lp.refine.chronological import Allowance, ChainedSteps
from energy_cli.lp.refine.clusters import Relaxed
from energy_cli.lp.refine.layout import Layout
from energy_cli.lp.refine.year import Dispatch, Year
from energy_cli.lp.watch import Watch

_THREADS_FROM = 3000
"""Steps. Fewer independent ones are mostly Python's work, which threads would only slow down."""


@dataclass(frozen=True)
class Trial:
    """By year. `excess` is what all steps cost, at the prices, above the clusters' estimate."""

    dispatches: tuple[Dispatch, ...]
    duals: tuple[Floats, ...]
    excess: float

    @property
    def feasible(self) -> bool:
        return all(dispatch.feasible for dispatch in self.dispatches)

    def excess_share(self, plan: Relaxed) -> float:
        return plan.share(self.excess)


class Dispatcher:
    def __init__(self, program: Program, layout: Layout, watch: Watch, pool: Executor) -> None:
        self.years = [Year(program, layout, year) for year in range(layout.years)]
        kind = ChainedSteps if layout.has_storage else IndependentSteps
        self._solvers = [kind(year, watch) for year in self.years]
        self._each = pool.map if layout.has_storage or layout.steps >= _THREADS_FROM else map
        lp, rows = program.lp, layout.rows.annual
        self._annual_rows = lp.matrix[rows], lp.row_lower[rows], lp.row_upper[rows]
        links = np.array([abs(year.links).max(axis=1) for year in self.years])
        self._years_in_row = np.count_nonzero(links, axis=0).clip(min=1)
        self.unit_price = 1 / np.where(links.any(axis=0), links.max(axis=0), 1)
        """For each annual row, the price that changes the cost of a flow by one."""
        self.holds_annual_rows = False
        """Whether chained steps must keep those rows, not just pay for them: thrice the work."""

    def trial(self, plan: Relaxed, prices: Floats, growth: float = 0.0) -> Trial:
        """With `prices` on the annual rows, and capacities larger by the share `growth`."""
        matrix, lower, upper = self._annual_rows
        activity = matrix @ plan.values
        below, above = ((bound - activity) / self._years_in_row for bound in (lower, upper))
        fine = 2 * abs(prices) + 100 * self.unit_price

        def run(at: int) -> tuple[Dispatch, Floats, float]:
            year, solver = self.years[at], self._solvers[at]
            bounds, links = year.bounds(plan.values, growth), year.links @ year.to_flows
            cost = final_cost = year.cost(plan.duals) - prices @ links
            planned = plan.values[year.columns].sum(axis=0)
            if isinstance(solver, ChainedSteps):
                used = year.links @ planned
                allowance = Allowance(used + below, used + above, prices, fine)
                solved, duals, surcharge = solver.solve(
                    bounds, cost, allowance if self.holds_annual_rows else None
                )
                final_cost = cost - surcharge @ links
            else:
                solved, duals = solver.solve(bounds, cost)
            excess = solved.sum(axis=0) @ cost - planned @ cost[: year.width]
            return year.dispatch(plan.values, solved), year.row_duals(final_cost, duals), excess

        # Late years have the most stores at work, so they start first.
        try:
            latest_first = list(self._each(run, reversed(range(len(self.years)))))
        except (highs.NoOptimum, np.linalg.LinAlgError) as trouble:
            # These LPs always have an optimum: their "infeasible" says nothing of the model.
            raise highs.NoOptimum("numerical trouble in a dispatch") from trouble
        dispatches, duals, excess = zip(*reversed(latest_first), strict=True)
        return Trial(dispatches, duals, float(np.sum(excess)))
