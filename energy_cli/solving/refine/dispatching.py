"""Run a plan from the clustered LP on every time step of every year."""

from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np

from energy_cli.model.program import Floats, Program
from energy_cli.solving.refine.bunching import IndependentSteps
from energy_cli.solving.refine.chronological import ChainedSteps
from energy_cli.solving.refine.clusters import Relaxed
from energy_cli.solving.refine.layout import Layout
from energy_cli.solving.refine.year import Dispatch, Year
from energy_cli.solving.watch import Watch


@dataclass(frozen=True)
class Trial:
    """By year. `excess` is what all steps cost, at the prices, above the clusters' estimate."""

    dispatches: tuple[Dispatch, ...]
    duals: tuple[Floats, ...]
    excess: float

    @property
    def feasible(self) -> bool:
        return all(dispatch.feasible for dispatch in self.dispatches)


class Dispatcher:
    def __init__(self, program: Program, layout: Layout, watch: Watch, pool: Executor) -> None:
        self.years = [Year(program, layout, year) for year in range(layout.years)]
        kind = ChainedSteps if layout.has_storage else IndependentSteps
        self._solvers = [kind(year, watch) for year in self.years]
        # Independent steps are mostly Python's work, which threads would only slow down.
        self._each = pool.map if layout.has_storage else map

    def trial(self, plan: Relaxed, prices: Floats, growth: float = 0.0) -> Trial:
        """With `prices` on the annual rows, and capacities larger by the share `growth`."""

        def run(year: Year, solver: ChainedSteps | IndependentSteps) -> tuple[Dispatch, Floats, float]:
            cost = year.cost(prices, plan.duals)
            solved, duals = solver.solve(year.bounds(plan.values, growth), cost)
            estimate = plan.values[year.columns].sum(axis=0) @ cost[: year.width]
            excess = solved.sum(axis=0) @ cost - estimate
            return year.dispatch(plan.values, solved), year.row_duals(cost, duals), excess

        dispatches, duals, excess = zip(*self._each(run, self.years, self._solvers), strict=True)
        return Trial(dispatches, duals, float(np.sum(excess)))
