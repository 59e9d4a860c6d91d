"""A scenario whose capacities are those of an earlier plan."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from energy_cli.model.build import Amendment
from energy_cli.model.inputs import Scale, alive, hours, lp_inputs
from energy_cli.model.variables import Symbols
from energy_cli.problems import InvalidInput, Problem
from energy_cli.reading.names import key
from energy_cli.reading.unit_labels import parse_unit
from energy_cli.results.record import units_of
from energy_cli.scenario.parameters import OUTSIDE, STEP, SUBPROCESS, YEAR
from energy_cli.scenario.scenario import Scenario
from energy_cli.studies.solves import with_values
from energy_cli.wording import listed

_POWERS = ["Cap_new", "Cap_active", "Cap_res", "cap_res_max", "cap_max"]
_ROUNDING = 1e-6


@dataclass(frozen=True)
class Held:
    """`built` is the new capacity of the subprocesses that are held, in coherent units."""

    scenario: Scenario
    built: xr.DataArray

    def fix_new_capacity(self, s: Symbols, scale: Scale) -> None:
        if "Cap_new" not in s.model.variables:
            return
        new = s.model.variables["Cap_new"]
        built = self.built.reindex({SUBPROCESS: new.indexes[SUBPROCESS]}) / scale.power
        new.update(lower=built.fillna(0), upper=built.fillna(np.inf))

    @property
    def amendment(self) -> Amendment:
        return Amendment(self.fix_new_capacity)


def hold(scenario: Scenario, earlier: xr.Dataset) -> Held:
    """Capacity that costs nothing in either is no decision, so it stays free within its limits."""
    data = scenario.data
    plan = _aligned(earlier, scenario)
    known = plan["Cap_active"].notnull().all(YEAR)
    planned = known & (_has_cost(data) | _has_cost(plan))
    unplanned = ~known & _has_cost(data)
    lifetime = plan["technical_lifetime"].where(planned, data["technical_lifetime"])
    built = plan["Cap_new"].where(planned, 0)
    lives = alive(data.assign(technical_lifetime=lifetime))
    standing = (built.rename({YEAR: "built"}) * lives).sum("built")
    # What was built in years that are not modelled now counts as older capacity.
    older = (plan["Cap_active"] - standing).clip(min=0)
    # A plan lists only the older capacity that it needs, but what costs nothing to keep is there.
    idle = np.minimum(plan["cap_res_max"] - plan["Cap_res"], plan["cap_max"] - plan["Cap_active"])
    spare = xr.where(plan["opex_cost_power"] == 0, idle, 0).clip(min=0)
    limits = {
        "cap_res_min": older,
        "cap_res_max": older + spare,
        "cap_min": older + standing,
        "cap_max": older + standing + spare,
    }
    limits = {name: limit.where(planned, data[name]) for name, limit in limits.items()}
    for name in ("cap_min", "cap_max"):
        limits[name] = limits[name].clip(max=data["cap_res_max"].where(unplanned, np.inf))
    values = {name: limit.transpose(SUBPROCESS, YEAR).values for name, limit in limits.items()}
    held = with_values(scenario, technical_lifetime=lifetime.values, **values)
    held = with_values(held, min_eout=_reachable_minima(held, planned | unplanned))
    remarks = [*_differences(scenario, held, plan, unplanned), *_left_out(earlier, scenario)]
    held = replace(held, problems=(*scenario.problems, *remarks))
    built = built.isel({SUBPROCESS: (planned | unplanned).values})
    return Held(held, built * scenario.units.factor("power"))


def _has_cost(data: xr.Dataset) -> xr.DataArray:
    return (data["capex_cost_power"] + data["opex_cost_power"] > 0).any(YEAR)


def _aligned(earlier: xr.Dataset, scenario: Scenario) -> xr.Dataset:
    """The plan in the scenario's names, years and unit, with NaN for subprocesses that it lacks."""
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
    plan = earlier[[*_POWERS, "technical_lifetime", "capex_cost_power", "opex_cost_power"]]
    plan = plan.assign_coords({SUBPROCESS: theirs}).reindex({SUBPROCESS: ours, YEAR: data[YEAR]})
    factor = _conversion(units_of(earlier)["power"], scenario.units.label("power"))
    plan = plan.assign({name: plan[name] * factor for name in _POWERS})
    return plan.assign_coords({SUBPROCESS: data[SUBPROCESS]})


def _conversion(source: str, target: str) -> float:
    if source == target:
        return 1.0
    one, other = parse_unit("power", source), parse_unit("power", target)
    if one is None or other is None:
        raise _refusal(
            f"The earlier plan's unit of power, '{source}', cannot be converted to '{target}'.",
            "Use the same unit in both.",
        )
    return float(one.size / other.size)


def _reachable_minima(held: Scenario, is_held: xr.DataArray) -> np.ndarray:
    """A quota cannot ask more of a plant than it can give. A demand can, and is then unserved."""
    data = held.coherent
    inputs = lp_inputs(data, Scale())
    share = inputs["load_factor"].where(inputs["shaped"], inputs["usable"].mean(STEP))
    most = (data["cap_max"] * share).fillna(0) * hours(data) / held.units.factor("energy")
    is_plant = is_held & (data["output"] != OUTSIDE)
    return held.data["min_eout"].clip(max=most.where(is_plant, np.inf)).values


def _differences(
    scenario: Scenario, held: Scenario, plan: xr.Dataset, unplanned: xr.DataArray
) -> Iterator[Problem]:
    given, used = scenario.data, held.data
    kept = "The plan's capacity applies."
    for name, differs, text, outcome in (
        ("subprocess", unplanned, "is not in the earlier plan", "None of it is built."),
        ("cap_max", _above(used["cap_min"], given["cap_max"]), "is above its cap_max", kept),
        ("cap_min", _above(given["cap_min"], used["cap_max"]), "is below its cap_min", kept),
        (
            "cap_res_max",
            _above(plan["Cap_res"], given["cap_res_max"]) & _has_cost(given),
            "has more older capacity in the plan than its cap_res_max",
            kept,
        ),
        (
            "technical_lifetime",
            used["technical_lifetime"] != given["technical_lifetime"],
            "has another technical_lifetime in the earlier plan",
            "The plan's lifetime applies.",
        ),
        (
            "min_eout",
            _above(given["min_eout"], used["min_eout"]),
            "has too little capacity for its min_eout",
            "It runs as much as it can.",
        ),
    ):
        for s in np.flatnonzero(differs.values.reshape(len(differs), -1).any(axis=1)):
            subprocess = str(given[SUBPROCESS].values[s])
            years = given[YEAR].values[differs.values[s]].tolist() if YEAR in differs.dims else []
            when = f" in {listed(years)}" if years else ""
            cell = scenario.sources.cell(name, subprocess, years[0] if years else None)
            yield Problem("warning", f"'{subprocess}' {text}{when}. {outcome}", cell)


def _left_out(earlier: xr.Dataset, scenario: Scenario) -> Iterator[Problem]:
    ours = {key(name) for name in scenario.data[SUBPROCESS].values}
    stands = (_has_cost(earlier) & (earlier["Cap_active"] > 0).any(YEAR)).values
    if gone := [f"'{n}'" for n in earlier[SUBPROCESS].values[stands] if key(n) not in ours]:
        yield Problem("warning", f"This scenario lacks {listed(gone)} of the earlier plan.")
    if skipped := sorted(set(earlier[YEAR].values) - set(scenario.data[YEAR].values)):
        message = f"The plan's costs of {listed(skipped)} are not in this TOTEX."
        yield Problem("warning", message, remedy="Compare it only with runs of the same years.")


def _above(one: xr.DataArray, other: xr.DataArray) -> xr.DataArray:
    return one * (1 - _ROUNDING) > other + _ROUNDING * one.where(np.isfinite(one), 0).max()


def _refusal(message: str, remedy: str) -> InvalidInput:
    return InvalidInput([Problem("error", message, remedy=remedy)])
