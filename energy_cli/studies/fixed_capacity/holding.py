"""A scenario whose capacities are those of an earlier plan."""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np
import xarray as xr

from energy_cli.basics.problems import InvalidInput, Problem
from energy_cli.basics.wording import listed
from energy_cli.model.build import Amendment
from energy_cli.model.inputs import load_factor
from energy_cli.reading.names import key
from energy_cli.reading.unit_labels import parse_unit
from energy_cli.results.record import units_of
from energy_cli.scenario import derived
from energy_cli.scenario.commitment import is_switched
from energy_cli.scenario.derived import standing
from energy_cli.scenario.parameters import DECLARED, GROUP, GROUP_LIMITS, OUTSIDE, SUBPROCESS, YEAR
from energy_cli.scenario.power_flow import is_tied
from energy_cli.scenario.scenario import Scenario
from energy_cli.scenario.sources import Sources
from energy_cli.scenario.stocks import POWER, SIZE, Stock, has_cost, upkeep
from energy_cli.scenario.timeline import Timeline
from energy_cli.studies.fixed_capacity.mismatches import SHAPE, differences, left_out
from energy_cli.studies.solves import bounding, with_values

_COSTS = (
    "capex_cost_power", "opex_cost_power", "capex_cost_base", "capex_cost_storage",
    "opex_cost_storage",
)  # fmt: skip


@dataclass(frozen=True)
class _Kept:
    """One stock, by subprocess and year. Its amounts mean something only where `planned`."""

    planned: xr.DataArray
    unplanned: xr.DataArray
    built: xr.DataArray
    older: xr.DataArray
    spare: xr.DataArray
    active: xr.DataArray

    @property
    def held(self) -> xr.DataArray:
        return self.planned | self.unplanned


@dataclass(frozen=True)
class Held:
    """`names` are the subprocesses whose stock is held."""

    scenario: Scenario
    size: _Kept
    names: dict[Stock, set[str]]

    def amendment(self, solved: Scenario) -> Amendment | None:
        """What no parameter can say, for `scenario` or one that is made from it."""
        size, base = self.size, solved.data["capex_cost_base"]
        if not (size.held.any() or base.any()):
            return None
        energy = solved.units.factor("energy")
        built, older = size.built.where(size.held) * energy, size.older.where(size.planned) * energy
        # The base costs are settled, and would only make the LP a MILP.
        return Amendment(
            bounding(size_new=(built, built), size_res=(older, older * np.nan)),
            overrides={"capex_cost_base": xr.zeros_like(base.variable)},
        )


def hold(scenario: Scenario, earlier: xr.Dataset) -> Held:
    """Capacity that costs nothing in either is no decision, so it stays free within its limits."""
    given = scenario.data
    plan = _aligned(earlier, scenario)
    known = plan["Cap_active"].notnull().all(YEAR) & (plan["storage"] == given["storage"])
    priced = [has_cost(data, stock) for data in (given, plan) for stock in (POWER, SIZE)]
    decided = known & np.any(priced, axis=0)
    held = with_values(scenario, **{n: plan[n].where(decided, given[n]) for n in SHAPE})
    data = held.data
    untied = given["c_rate"].notnull() & derived.has_own_size(data)
    power, size = _kept(POWER, plan, data, known), _kept(SIZE, plan, data, known, also=untied)

    def planned(kept: _Kept, **limits: xr.DataArray) -> dict[str, xr.DataArray]:
        return {name: limit.where(kept.planned, data[name]) for name, limit in limits.items()}

    limits = planned(
        power,
        cap_res_min=power.older,
        cap_res_max=power.older + power.spare,
        cap_min=power.active,
        cap_max=power.active + power.spare,
    )
    limits |= planned(
        size, storage_res_max=size.older + size.spare, storage_max=size.active + size.spare
    )
    for name in ("cap_min", "cap_max"):
        limits[name] = limits[name].clip(max=data["cap_res_max"].where(power.unplanned, np.inf))
    # A cap_max of 0 would take a line out of its loops. The other limits keep it unbuilt.
    stays_in_loops = xr.Variable((SUBPROCESS, YEAR), is_tied(data)) & (limits["cap_max"] == 0)
    limits["cap_max"] = limits["cap_max"].where(~stays_in_loops.values, data["cap_max"])
    tied = power.held & data["storage"] & data["c_rate"].notnull()
    per_power = scenario.units.factor("power") / scenario.units.factor("energy") / data["c_rate"]
    limits["storage_max"] = limits["storage_max"].clip(
        min=(limits["cap_min"] * per_power).where(tied, 0),
        max=data["storage_res_max"].where(size.unplanned, np.inf),
    )
    limits["storage_res_max"] = limits["storage_res_max"].where(~tied, 0)
    for name in ("cap_new_min", "cap_new_max"):
        limits[name] = power.built.where(power.held, data[name])
    units = data["unit_size"].where(~power.held | is_switched(data))
    held = with_values(held, **limits, unit_size=units)
    held = with_values(held, **_reachable_minima(held, power.held), **_reachable_groups(held.data))
    unplanned = power.unplanned | size.unplanned
    remarks = differences(
        scenario, held.data, plan, {POWER: power.planned, SIZE: size.planned}, unplanned
    )
    masks = {POWER: power.held, SIZE: size.held | tied}
    names = {stock: set(given[SUBPROCESS].values[mask.values]) for stock, mask in masks.items()}
    problems = (*scenario.problems, *remarks, *left_out(earlier, scenario))
    return Held(replace(held, problems=problems, sources=_settled(held, names)), size, names)


def _settled(held: Scenario, names: dict[Stock, set[str]]) -> Sources:
    """Limits on what is held are no longer the user's, even where they have the same value."""
    on_power = [name for name in DECLARED if name.startswith("cap_")]
    settled = {*product(on_power, names[POWER]), *product((SIZE.most, SIZE.old_max), names[SIZE])}
    cells = {place: cell for place, cell in held.sources.cells.items() if place[:2] not in settled}
    of_groups = [GROUP_LIMITS[name] for name in on_power if name in GROUP_LIMITS]
    settled |= set(product(of_groups, held.data.indexes.get(GROUP, ())))
    return replace(held.sources, cells=cells, settled=frozenset(settled))


def _kept(
    stock: Stock,
    plan: xr.Dataset,
    data: xr.Dataset,
    known: xr.DataArray,
    also: xr.DataArray | bool = False,
) -> _Kept:
    planned = known & (has_cost(data, stock) | has_cost(plan, stock) | also)
    built = plan[stock.new].where(planned, 0)
    stands = standing(built, data)
    # What was built in years that are not modelled now counts as older capacity.
    older = (plan[stock.active] - stands).clip(min=0)
    # What costs nothing to keep is no decision, and stands as far as both scenarios have it.
    # Results of earlier formats list only as much of it as they need.
    is_free = upkeep(plan, stock) == 0
    older = older - (plan[stock.old] - data[stock.old_max]).clip(min=0).where(is_free, 0)
    older = older.clip(min=0)
    old_max, most = (np.minimum(plan[name], data[name]) for name in (stock.old_max, stock.most))
    idle = np.minimum(old_max - plan[stock.old], most - plan[stock.active])
    spare = idle.where(is_free, 0).clip(min=0)
    return _Kept(planned, ~known & has_cost(data, stock), built, older, spare, older + stands)


def _aligned(earlier: xr.Dataset, scenario: Scenario) -> xr.Dataset:
    """The plan in the scenario's names, years and units. What it lacks is NaN."""
    data = scenario.data
    if lacking := sorted(set(data[YEAR].values) - set(earlier[YEAR].values)):
        raise _refusal(
            f"The earlier plan has no capacities for {listed(lacking)}.",
            f"Model only years that it has: {listed(earlier[YEAR].values.tolist(), 30)}.",
        )
    ours, theirs = ([key(name) for name in d[SUBPROCESS].values] for d in (data, earlier))
    if not set(ours) & set(theirs):
        raise _refusal(
            "The earlier plan and this scenario have no subprocess in common.",
            "Give the results of a run of the same system.",
        )
    plan = derived.labelled_like(
        earlier, {n: derived.parameter(earlier, n) for n in (*SHAPE, *_COSTS)}
    )
    plan["storage"] = earlier["storage"].astype(bool)
    for stock in (POWER, SIZE):
        needed = stock is POWER or derived.has_own_size(earlier).any()
        factor = _conversion(stock.quantity, earlier, scenario) if needed else 1
        for name in (stock.new, stock.old, stock.active):  # format 1 has no store of its own size
            plan[name] = earlier.get(name, 0 * earlier["Cap_new"]) * factor
        for name in (stock.old_max, stock.most):
            plan[name] = derived.parameter(earlier, name) * factor
    plan = plan.assign_coords({SUBPROCESS: theirs})
    plan = plan.reindex({SUBPROCESS: ours, YEAR: data[YEAR]}, fill_value={"storage": False})
    return plan.assign_coords({SUBPROCESS: data[SUBPROCESS]})


def _conversion(quantity: str, earlier: xr.Dataset, scenario: Scenario) -> float:
    source, target = units_of(earlier)[quantity], scenario.units.label(quantity)
    if source == target:
        return 1.0
    one, other = parse_unit(quantity, source), parse_unit(quantity, target)
    if one is None or other is None:
        raise _refusal(
            f"The plan's unit of {quantity}, '{source}', cannot be converted to '{target}'.",
            "Use the same unit in both.",
        )
    return float(one.size / other.size)


def _reachable_minima(held: Scenario, is_held: xr.DataArray) -> dict[str, xr.DataArray]:
    """A quota cannot ask more of a plant than it can give. A demand can, and is then unserved."""
    data = held.coherent
    timeline, shaped = Timeline(data), load_factor(data)
    usable = derived.usable(data)
    share = shaped.where(
        shaped < np.inf, xr.Variable(usable.dims[:-1], timeline.mean(usable.values))
    )
    most = (data["cap_max"] * share).fillna(0) * timeline.year_hours / held.units.factor("energy")
    most = most.where(is_held & (data["output"] != OUTSIDE), np.inf)
    return {name: held.data[name].clip(max=most) for name in ("min_eout", "demand")}


def _reachable_groups(data: xr.Dataset) -> dict[str, xr.DataArray]:
    """A group's limits on capacity give way as far as its members' capacities need."""
    if GROUP not in data.dims:
        return {}
    factor, limits = data["group_factor"], {}
    for stem in ("cap", "cap_new"):
        least, most = (GROUP_LIMITS[f"{stem}_{end}"] for end in ("min", "max"))
        low, high = ((factor * data[f"{stem}_{end}"]).fillna(0) for end in ("min", "max"))
        limits[least] = data[least].clip(max=high.clip(min=low).sum(SUBPROCESS))
        limits[most] = data[most].clip(min=low.clip(max=high).sum(SUBPROCESS))
    return limits


def _refusal(message: str, remedy: str) -> InvalidInput:
    return InvalidInput([Problem("error", message, remedy=remedy)])
