"""The limits that hold a plan back, ranked by what relaxing them would save."""

import numpy as np

from energy_cli.basics.tolerances import FIGURE_NOISE
from energy_cli.results.economics.capacity_worth import CapacityWorth
from energy_cli.results.economics.market import Market
from energy_cli.results.economics.outcome import Array, Mask, Outcome
from energy_cli.results.economics.shadow_prices import LIMITED
from energy_cli.results.economics.step_limits import step_limit_savings
from energy_cli.results.economics.zero_limits import first_unit_savings
from energy_cli.results.record import BindingLimit
from energy_cli.scenario import derived
from energy_cli.scenario.parameters import DECLARED, GROUP, GROUP_LIMITS, SUBPROCESS, YEAR
from energy_cli.scenario.sources import Sources

RELAXATION = 0.01
_ON_NEW_CAPACITY = ("cap_min", "cap_max", "cap_new_min", "cap_new_max")


def savings_per_unit(market: Market, capacity: CapacityWorth) -> dict[str, Array]:
    """The fall in TOTEX per unit that a limit is relaxed, in its shape. NaN where not known."""
    o, leeway, duals = market.o, market.leeway, market.duals
    savings = {name: abs(duals[name]) for name in LIMITED} | step_limit_savings(market)
    first = first_unit_savings(market, capacity)
    for name, saving in first.items():
        closed = leeway.ceilings[name] <= o["cap_res_min"] if name in leeway.ceilings else False
        savings[name] = np.where(closed | (o[name] == 0), saving, savings[name])
    # Both duals of old capacity are arbitrary where it fills all the room.
    retiring = np.where(capacity.valued, -capacity.worth, np.nan)
    savings["cap_res_min"] = np.where(leeway.full, retiring, savings["cap_res_min"])
    savings["cap_res_max"] *= o["cap_res_max"] < leeway.most_capacity
    savings["storage_res_max"] *= o["storage_res_max"] < o["storage_max"]
    for name in _ON_NEW_CAPACITY:
        savings[name][o.in_units] = 0

    # What a demand's size costs is told by the price.
    exact = ~np.isnan(o["demand"])
    savings["min_eout"][exact | (o.output == o.outside)[:, None]] = 0
    savings["max_eout"][exact] = 0

    for name in (name for name in GROUP_LIMITS if name in LIMITED):
        of_group = GROUP_LIMITS[name]
        saving = abs(duals[of_group])
        empty = duals.reached(of_group)[1] <= _noise(o, name)
        saving[empty & (saving > 0)] = np.nan
        for g, y in np.argwhere(leeway.closed_groups(name)):
            factors = o["group_factor"][g]
            each = first[name][factors > 0, y] / factors[factors > 0]
            saving[g, y] = each.max(initial=0)
        if name in _ON_NEW_CAPACITY:
            saving[(o["group_factor"] != 0) @ ~o.in_units == 0] = 0
        savings[of_group] = saving
    return savings


def binding_limits(o: Outcome, savings: dict[str, Array], sources: Sources) -> list[BindingLimit]:
    money, limits = o.units.factor("money"), []
    for name, per_unit in savings.items():
        declared, values = DECLARED[name], derived.parameter(o.data, name)
        factor = o.units.factor(declared.quantity)
        binds = is_limit(o, name) & (per_unit > 0)
        if not binds.any():
            continue
        size = np.where(values.values != 0, abs(values.values) * factor, _typical_size(o, name))
        saving = RELAXATION * np.where(binds, size, 0) * per_unit
        for place in map(tuple, np.argwhere(saving > FIGURE_NOISE * o.turnover)):
            at = {dim: o.data.indexes[dim][i] for dim, i in zip(values.dims, place, strict=True)}
            year = int(at[YEAR]) if YEAR in at else None
            limit = BindingLimit(
                parameter=name.removeprefix("group_"),
                subprocess=at.get(SUBPROCESS),
                group=at.get(GROUP),
                year=year,
                value=float(values.values[place]),
                unit=o.units.label(declared.quantity),
                saving_per_unit=float(per_unit[place]) * factor / money,
                saving=float(saving[place]) / money,
                cell=sources.cell(name, at.get(SUBPROCESS, at.get(GROUP)), year),
            )
            limits.append(limit)
    return sorted(limits, key=lambda limit: -limit.saving)


def is_limit(o: Outcome, name: str) -> Mask:
    return o.is_given(name) & np.isfinite(derived.parameter(o.data, name).values)


def _noise(o: Outcome, name: str) -> float:
    return o.noise * (o.timeline.year_hours if DECLARED[name].quantity == "energy" else 1)


def _typical_size(o: Outcome, name: str) -> Array | float:
    """What stands in for a limit of zero: the size in other years, or that of its rivals."""
    quantity = DECLARED[name].quantity
    if quantity == "co2":
        demand = o["Eouttot"][o.output == o.outside].sum(axis=0).max()
        emitted = (o.emissions.clip(min=0) * o.runs).sum(axis=0).max()
        years = o["year_weight"].sum() if name == "co2_budget" else 1
        return years * (emitted or demand * o["spec_co2"].max())
    if quantity not in ("energy", "power"):
        return 1.0
    is_yearly_energy = quantity == "energy" and name != "storage_max"
    made = (o["Eouttot"] if is_yearly_energy else o.peak).max(axis=1)
    used = o.runs.any(axis=1)
    sizes = made.copy()
    for s in np.flatnonzero(~used):
        rivals = used & (o.output == o.output[s])
        sizes[s] = np.median(made[rivals if rivals.any() else used]) if used.any() else 1
    if name in GROUP_LIMITS.values():
        return (abs(o["group_factor"]) * sizes).max(axis=1, keepdims=True)
    return sizes[:, None] * (o.size_per_power if name == "storage_max" else 1)
