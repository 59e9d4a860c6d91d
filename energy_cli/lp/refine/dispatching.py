"""Run a plan from the clustered LP on every time step of every year."""

from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np

from energy_cli.lp import highs
from energy_cli.lp.program import LP, Floats
from energy_cli.lp.refine.bunching import IndependentSteps
from energy_cli.lp.refine.clusters import Relaxed
from energy_cli.lp.refine.layout import Layout
from energy_cli.lp.refine.year import Dispatch, Year
from energy_cli.lp.watch import Watch

_THREADS_FROM = 3000
"""Steps. Fewer are mostly Python's work, which threads would only slow down."""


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
    def __init__(self, lp: LP, layout: Layout, watch: Watch, pool: Executor) -> None:
        self.years = [Year(lp, layout, year) for year in range(layout.years)]
        self._solvers = [IndependentSteps(year, watch) for year in self.years]
        self._each = pool.map if layout.steps >= _THREADS_FROM else map
        links = np.array([abs(year.links).max(axis=1) for year in self.years])
        self.unit_price = 1 / np.where(links.any(axis=0), links.max(axis=0), 1)
        """For each annual row, the price that changes the cost of a flow by one."""

    def trial(self, plan: Relaxed, prices: Floats, growth: float = 0.0) -> Trial:
        """With `prices` on the annual rows, and capacities larger by the share `growth`."""

        def run(year: Year, solver: IndependentSteps) -> tuple[Dispatch, Floats, float]:
            cost = year.cost(plan.duals) - prices @ year.links @ year.to_flows
            solved, duals = solver.solve(year.bounds(plan.values, growth), cost)
            planned = plan.values[year.columns].sum(axis=0)
            excess = solved.sum(axis=0) @ cost - planned @ cost[: year.width]
            return year.dispatch(plan.values, solved), year.row_duals(cost, duals), excess

        try:
            dispatches, duals, excess = zip(
                *self._each(run, self.years, self._solvers), strict=True
            )
        except (highs.NoOptimum, np.linalg.LinAlgError) as trouble:
            # These LPs always have an optimum: their "infeasible" says nothing of the model.
            raise highs.NoOptimum("numerical trouble in a dispatch") from trouble
        return Trial(dispatches, duals, float(np.sum(excess)))
