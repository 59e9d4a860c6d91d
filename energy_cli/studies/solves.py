"""The solves of one run, which share its options and its time limit, and ways to vary them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import TypeVar

import numpy as np
import xarray as xr

from energy_cli.basics.problems import Infeasible, Interrupted, Problem, Stopped
from energy_cli.basics.tolerances import SAME_RESULT, SMALLEST_GAP
from energy_cli.lp.options import SolveOptions
from energy_cli.lp.watch import Watch
from energy_cli.model.build import Amendment
from energy_cli.model.formulation import Formulation
from energy_cli.planning.plan import Plan, find_plan
from energy_cli.planning.run import run
from energy_cli.results.certainty import is_finished
from energy_cli.results.economics import with_economics
from energy_cli.results.record import with_problems
from energy_cli.scenario.derived import without_costs
from energy_cli.scenario.parameters import SUBPROCESS
from energy_cli.scenario.scenario import Scenario

T = TypeVar("T")
_MARGINS = (0.0, SMALLEST_GAP, SAME_RESULT)
_FROM_PRICES = (
    "price", "mean_price", "co2_shadow_price", "co2_budget_price", "levelised_cost",
    "capex_cut_to_build", "congestion_rent", "market_value", "revenue", "profit",
    "reserve_price", "mean_reserve_price",
)  # fmt: skip


@dataclass(frozen=True)
class Solves:
    options: SolveOptions
    watch: Watch
    _whole_numbers: dict[str, np.ndarray] = field(default_factory=dict)
    """Those of the last extreme. They are one way to meet it again, which a search may not find."""

    def explained(self, scenario: Scenario) -> Plan:
        """As `energy run` does it: with the checks, and with the cause if there is no plan."""
        self._go_on()
        return run(scenario, self.options, self.watch)

    def plan(self, scenario: Scenario, amendment: Amendment | None = None) -> Plan:
        self._go_on()
        options = replace(self.options, fallback=dict(self._whole_numbers))
        return find_plan(scenario, options, self.watch, amendment)

    def optimum(self, scenario: Scenario, amendment: Amendment | None = None) -> Plan:
        """For a solve that another builds on."""
        return self.complete(self.plan(scenario, amendment))

    def extreme(self, scenario: Scenario, amendment: Amendment) -> xr.Dataset:
        """For a solve whose result the next one must meet."""
        plan = self.optimum(scenario, amendment)
        self._whole_numbers.update(plan.model.program.whole_numbers(plan.solution.values))
        return plan.results

    def complete(self, plan: Plan) -> Plan:
        if is_finished(plan.results):
            return plan
        raise self._cut_short()

    def least(self, costless: Scenario, amendment: Amendment | None = None) -> xr.Dataset:
        """For a scenario from `priced_only`. An empty amendment keeps its TOTEX off the screen."""
        self.watch.money_per_unit = None
        return self.extreme(costless, amendment or Amendment())

    def with_least_margin(self, attempt: Callable[[float], T]) -> T:
        """Solve under a limit that an earlier solve has only just met.

        Rounding can put it out of reach, so `attempt` eases it by the share that it is given.
        """
        for margin in _MARGINS:
            try:
                return attempt(margin)
            except Infeasible:
                continue
            except Stopped:
                if self.watch.stopped_by or margin == _MARGINS[-1]:
                    raise
        message = "The solver could not find again the extreme that it had found."
        remedy = "Look for extremely large or small inputs, and leave out any solver options."
        raise Stopped([Problem("error", message, remedy=remedy)])

    def _go_on(self) -> None:
        if self.watch.stopped_by:
            raise self._cut_short()

    def _cut_short(self) -> Stopped:
        if self.watch.stopped_by == "interrupt":
            return Interrupted([Problem("error", "The run was interrupted.")])
        message = "The run takes several solves, and one of them ended short of its optimum."
        return Stopped([Problem("error", message, remedy="Allow more time.")])


def with_values(scenario: Scenario, **values: xr.DataArray | float) -> Scenario:
    """The scenario with these parameters replaced. Values that change no longer have a cell."""
    data, sources = scenario.data.copy(), scenario.sources
    for name, given in values.items():
        old = data[name]
        data[name] = (xr.zeros_like(old) + given).transpose(*old.dims)
        sources = sources.without(name, scenario.data, data[name])
    return replace(scenario, data=data, sources=sources)


def priced_only(scenario: Scenario, **prices: xr.DataArray | float) -> Scenario:
    """With no costs but these, undiscounted: its TOTEX is then a quantity, over all years."""
    data = without_costs(scenario.data).assign_attrs(accounting="standard")
    return with_values(
        replace(scenario, data=data), discount_factor=1, interest_rate=np.nan, **prices
    )


def bounding(**bounds: tuple[xr.DataArray, xr.DataArray]) -> Callable[[Formulation], None]:
    """Narrow the LP's variables where no parameter can. Bounds are coherent, and NaN for none."""

    def apply(f: Formulation) -> None:
        labels = {SUBPROCESS: f.inputs.data[SUBPROCESS].values}
        for name in bounds.keys() & f.ledger.roles.keys():
            lower, upper = (
                bound.reindex(labels).variable / f.scale.power for bound in bounds[name]
            )
            f.narrow(name, lower.fillna(0), upper.fillna(np.inf))

    return apply


def completed(
    derived: xr.Dataset, scenario: Scenario, duals: xr.Dataset, record: Mapping[str, object]
) -> xr.Dataset:
    """Results for a plan that is put together from solves of other scenarios than its own.

    `record` holds the attributes of such a solve. The notes on that solve's plan are dropped.
    """
    results = derived.assign_attrs(record, problems="[]")
    return with_economics(with_problems(results, scenario.problems), scenario, duals)


def without_prices(results: xr.Dataset) -> xr.Dataset:
    """For a plan at the edge of what is possible, where one more unit has no price."""
    return without_limits(blanked(results, *_FROM_PRICES))


def without_limits(results: xr.Dataset) -> xr.Dataset:
    """Which limits bind is not known then, which is not the same as none binding."""
    unknown = results.copy()
    unknown.attrs = {name: value for name, value in results.attrs.items() if name != "limits"}
    return unknown


def blanked(results: xr.Dataset, *names: str) -> xr.Dataset:
    return results.assign({n: xr.full_like(results[n], np.nan) for n in names if n in results})
