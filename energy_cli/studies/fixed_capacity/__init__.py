"""Run an earlier plan against other inputs.

If it cannot serve all demand, one solve finds the least unserved energy of each year, and another
the cheapest dispatch that leaves no more. So no made-up penalty enters the costs.
What limits a stock gives way to the plan. What bears on dispatch holds as ever.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import numpy as np
import xarray as xr

from energy_cli.basics.problems import Infeasible, Problem, Stopped, UsageError
from energy_cli.basics.wording import amount, counted, listed, percent, quoted, size
from energy_cli.infeasibility.arithmetic import find_conflicts
from energy_cli.lp.options import Progress
from energy_cli.model.least_capacity import with_least_capacity
from energy_cli.output import read_results
from energy_cli.planning.plan import Plan
from energy_cli.planning.run import checked, explained
from energy_cli.results.certainty import with_doubt
from energy_cli.results.derive import decisions_of, derive, labelled
from energy_cli.results.record import BindingLimit, limits_of, with_problems
from energy_cli.scenario.commitment import has_machines
from energy_cli.scenario.derived import LEAST_LEVELS, has, has_own_size, is_sink
from energy_cli.scenario.parameters import COMMODITY, GROUP, STEP, SUBPROCESS, YEAR
from energy_cli.scenario.scenario import Scenario
from energy_cli.scenario.stocks import SIZE
from energy_cli.scenario.timeline import Timeline
from energy_cli.studies import scope
from energy_cli.studies.execution.jobs import fingerprint
from energy_cli.studies.fixed_capacity.holding import Held, hold
from energy_cli.studies.fixed_capacity.shortfall import Shortfalls, servable
from energy_cli.studies.solves import Solves, completed, with_values, without_prices

_USED_UP = ("annual_co2_limit", "co2_budget", "max_eout")


@dataclass(frozen=True, eq=False, repr=False)
class FixedCapacity:
    """`name` tells the reader of the results where the `earlier` ones are."""

    earlier: xr.Dataset
    name: str

    @classmethod
    def of(cls, plan: xr.Dataset | str | PathLike[str]) -> "FixedCapacity":
        results = plan if isinstance(plan, xr.Dataset) else read_results(Path(plan))
        if "Cap_active" not in results or "units" not in results.attrs:
            raise UsageError(
                "fix_capacity takes whole results, as solve and read_results give them."
            )
        name = f"the scenario {results.attrs['scenario']}" if plan is results else Path(plan).name
        return cls(results.drop_dims(STEP, errors="ignore").copy(deep=True), name)

    def __repr__(self) -> str:
        return fingerprint(self.earlier, self.name)

    def __call__(self, scenario: Scenario, solves: Solves) -> xr.Dataset:
        scenario = checked(scenario)
        scope.refuse_unknown(scenario, "--fix-capacity")
        held = hold(scenario, self.earlier)
        results = _serving_all(held, solves)
        if results is None:
            solves.watch.report(Progress("Finding the least unserved energy"))
            results = _falling_short(held, solves)
        purpose = f"{_verdict(results)} The capacities are those of {self.name}."
        return results.assign_attrs(purpose=purpose)


def _verdict(results: xr.Dataset) -> str:
    by_year = results["unserved_energy"].sum(COMMODITY)
    if not by_year.any():
        return "All demand is met."
    worst = size(float(by_year.max()), results["unserved_energy"].attrs["units"])
    others = int((by_year > 0).sum()) - 1
    more = f", and less in {counted(others, 'other year')}" if others else ""
    return (
        f"Demand is not met. In {int(by_year.idxmax())}, {worst} go unserved{more}. That costs "
        "nothing in TOTEX."
    )


def _serving_all(held: Held, solves: Solves) -> xr.Dataset | None:
    if find_conflicts(held.scenario):
        return None
    # For single machines, no plan may be found although none is proven not to exist.
    with suppress(Infeasible, *[Stopped] * bool(has_machines(held.scenario.data).any())):
        results = solves.plan(held.scenario, held.amendment(held.scenario)).results
        return _with_unserved(results, xr.zeros_like(results["Enetcons"]), held.scenario)
    return None


def _falling_short(held: Held, solves: Solves) -> xr.Dataset:
    shortfalls = Shortfalls(held.scenario)
    amendment = held.amendment(shortfalls.scenario)
    try:
        least = solves.least(shortfalls.least, amendment)
    except Infeasible as bare:
        message = "The fixed capacities cannot meet the limits, even with demand left unserved."
        if levels := _unreachable_levels(held, shortfalls.least, solves):
            raise Infeasible([Problem("error", message), *levels]) from None
        causes = explained(bare, shortfalls.scenario, solves.watch).problems
        told = map(shortfalls.in_own_names, causes)
        raise Infeasible([Problem("error", message), *told]) from None
    plan = solves.with_least_margin(
        lambda margin: solves.plan(shortfalls.at_most(least, margin), amendment)
    )
    results = with_doubt(_folded(plan, shortfalls), least, "the least unserved energy")
    return with_problems(results, [*_amounts(results), *_other_causes(least, results)])


def _unreachable_levels(held: Held, least: Scenario, solves: Solves) -> list[Problem]:
    """No parameter holds a store's own size, so the usual search would let the store shrink."""
    data = least.data
    is_held = data[SUBPROCESS].isin(list(held.names[SIZE])) & has_own_size(data)
    if not (is_held & has(data, *LEAST_LEVELS)).any():
        return []
    lifted = {name: data[name].where(~is_held, 0) for name in ("level_min", "level_min_profile")}
    lifted["level_end"] = data["level_end"].where(~is_held | data["level_start"].isnull(), 0)
    try:
        solves.least(with_values(least, **lifted), held.amendment(least))
    except Infeasible:
        return []
    return [
        Problem(
            "error",
            f"With its size fixed, {quoted(store)} may not get enough energy for its {name}.",
            least.sources.cell(name, store),
            remedy=f"Lower its {name.replace('start', 'end')}. Without such levels it runs.",
        )
        for name in LEAST_LEVELS
        for store in data[SUBPROCESS].values[(is_held & has(data, name)).values].tolist()
    ]


def _folded(plan: Plan, shortfalls: Shortfalls) -> xr.Dataset:
    """The verified plan, without the subprocesses that only served to let it fall short."""
    found = decisions_of(plan.results, shortfalls.scenario.units)
    scenario, decisions = shortfalls.folded(found)
    data = scenario.coherent
    decisions["sized"] = (data["cap_max"] < np.inf).any(YEAR)
    derived = derive(scenario, with_least_capacity(decisions, data, plan.model.scale))
    own = {dim: data[dim] for dim in (SUBPROCESS, COMMODITY)}
    no_duals = xr.zeros_like(plan.duals.drop_dims(GROUP).sel(own))
    results = completed(derived, scenario, no_duals, plan.results.attrs)
    return _with_unserved(without_prices(results), shortfalls.unserved(found["Pout"]), scenario)


def _with_unserved(results: xr.Dataset, power: xr.DataArray, scenario: Scenario) -> xr.Dataset:
    """`power` is in coherent units. A commodity that nobody demands has no yearly figures."""
    units, timeline = scenario.units, Timeline(results)
    demanded = results[COMMODITY].isin(results["input"].values[servable(results).values])
    yearly = xr.zeros_like(results["mean_price"]).where(demanded)
    added = {
        "unserved": power / units.factor("power"),
        "unserved_energy": yearly + timeline.total(power.values) / units.factor("energy"),
        "unserved_hours": yearly + timeline.total(power.values > 0),
    }
    if timeline.periods:
        by_period = timeline.total_by_period(power.values.sum(axis=0)) / units.factor("energy")
        added["period_unserved"] = results["period_cost"].copy(data=by_period)
    return labelled(results.assign(added), units)


def _amounts(results: xr.Dataset) -> Iterator[Problem]:
    energy, power = results["unserved_energy"], results["unserved"]
    processes = results["process"].values[servable(results).values]
    asking = is_sink(results) & results["process"].isin(processes)
    for c, y in np.argwhere(energy.values > 0):
        commodity, lacking = results[COMMODITY].values[c], power.values[c, y]
        asked = results["Eintot"].values[asking & (results["input"] == commodity), y].sum()
        yield Problem(
            "warning",
            f"In {results[YEAR].values[y]}, {amount(energy.values[c, y], energy.attrs['units'])} "
            f"of {quoted(commodity)} ({percent(energy.values[c, y] / asked)} of its demand) go "
            f"unserved, in {amount(results['unserved_hours'].values[c, y], 'h')} of the year. The "
            f"most is {amount(lacking.max(), power.attrs['units'])}, at time step "
            f"{results.indexes[STEP][lacking.argmax()]}.",
        )


def _other_causes(least: xr.Dataset, results: xr.Dataset) -> Iterator[Problem]:
    """Limits on energy and CO2 hold as ever, so they too can leave demand unserved."""
    short = results[YEAR].values[(results["unserved_energy"] > 0).any(COMMODITY)].tolist()
    causes: dict[tuple[str, str | None], list[BindingLimit]] = {}
    for limit in limits_of(least):
        is_share = limit.group and limit.parameter == "min_eout"
        if (limit.parameter in _USED_UP or is_share) and limit.year in (None, *short):
            causes.setdefault((limit.parameter, limit.subject), []).append(limit)
    for (name, subject), limits in causes.items():
        years = sorted(limit.year for limit in limits if limit.year) or short
        what = f"{name} of {quoted(subject)}" if subject else name
        yield Problem(
            "warning",
            f"In {listed(years)}, demand also goes unserved because {what} "
            f"{'is used up' if name in _USED_UP else 'must be met'}.",
            limits[0].cell,
            remedy="To see what capacity alone leaves unserved, lift that limit.",
        )
