"""The solves of one run, which share its options and its time limit."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from energy_cli.lp.options import SolveOptions
from energy_cli.lp.watch import Watch
from energy_cli.model.build import Amendment
from energy_cli.model.duals import read_duals
from energy_cli.model.primal import read_decisions
from energy_cli.planning.plan import Plan, find_plan
from energy_cli.planning.run import run
from energy_cli.problems import Infeasible, Interrupted, Problem, Stopped
from energy_cli.scenario.scenario import Scenario

MARGINS = (0.0, 1e-8, 1e-6)
_FROM_PRICES = ("price", "mean_price", "co2_shadow_price", "levelised_cost", "capex_cut_to_build")


@dataclass(frozen=True)
class Solves:
    options: SolveOptions
    watch: Watch

    def explained(self, scenario: Scenario, amendment: Amendment | None = None) -> Plan:
        """As `energy run` does it: with the checks, and with the cause if there is no plan."""
        self._go_on()
        return run(scenario, self.options, self.watch, amendment)

    def plan(self, scenario: Scenario, amendment: Amendment | None = None) -> Plan:
        self._go_on()
        return find_plan(scenario, self.options, self.watch, amendment)

    def optimum(self, scenario: Scenario, amendment: Amendment | None = None) -> Plan:
        """For a solve that another builds on."""
        return self.finished(self.plan(scenario, amendment))

    def finished(self, plan: Plan) -> Plan:
        if plan.results.attrs["status"] == "optimal":
            return plan
        raise self._cut_short()

    def _go_on(self) -> None:
        if self.watch.stopped_by:
            raise self._cut_short()

    def _cut_short(self) -> Stopped:
        if self.watch.stopped_by == "interrupt":
            return Interrupted([Problem("error", "The run was interrupted.")])
        message = "The run takes several solves, and one of them ended short of its optimum."
        return Stopped([Problem("error", message, remedy="Allow more time, or a wider --gap.")])

    def at_the_edge(self, attempt: Callable[[float], Plan]) -> Plan:
        """Solve under a limit that an earlier solve has only just met.

        Rounding can put it out of reach, so `attempt` eases it by the share that it is given.
        """
        for margin in MARGINS:
            try:
                return attempt(margin)
            except Infeasible:
                continue
            except Stopped:
                if self.watch.stopped_by or margin == MARGINS[-1]:
                    raise
        message = "The solver could not find again the extreme that it had found."
        remedy = "Look for extremely large or small inputs, and leave out any solver options."
        raise Stopped([Problem("error", message, remedy=remedy)])


def duals_of(plan: Plan, scenario: Scenario) -> xr.Dataset:
    """As `with_economics` takes them. `scenario` is the one that was solved."""
    data, solution = scenario.coherent, plan.solution
    decisions = read_decisions(plan.program, solution.values, data, plan.scale)
    return read_duals(plan.program, solution.duals, decisions, data, plan.scale)


def without_prices(results: xr.Dataset) -> xr.Dataset:
    """For a plan at the edge of what is possible, where one more unit has no price."""
    return without_limits(blanked(results, *_FROM_PRICES))


def without_limits(results: xr.Dataset) -> xr.Dataset:
    """Which limits bind is not known then, which is not the same as none binding."""
    unknown = results.copy()
    unknown.attrs = {name: value for name, value in results.attrs.items() if name != "limits"}
    return unknown


def blanked(results: xr.Dataset, *names: str) -> xr.Dataset:
    return results.assign({name: xr.full_like(results[name], np.nan) for name in names})


def with_values(scenario: Scenario, **values: np.ndarray) -> Scenario:
    """The scenario with these parameters replaced. Values that change no longer have a cell."""
    data, cells = scenario.data, dict(scenario.sources.cells)
    names, years = data["subprocess"].values, data["year"].values.tolist()
    for name, new in values.items():
        if data[name].dims != ("subprocess", "year"):
            continue
        changed = new != data[name].values
        for s in np.flatnonzero(changed.any(axis=1)):
            whole_row = cells.pop((name, names[s], None), None)
            for year, is_changed in zip(years, changed[s], strict=True):
                cell = cells.pop((name, names[s], year), whole_row)
                if cell and not is_changed:
                    cells[name, names[s], year] = cell
    data = data.assign({name: data[name].copy(data=new) for name, new in values.items()})
    return replace(scenario, data=data, sources=replace(scenario.sources, cells=cells))
