"""Savings from limits, and cuts in investment cost, against finite differences."""

from functools import cache

import numpy as np
import pytest

from energy_cli.results.record import limits_of, problems_of
from energy_cli.scenario.parameters import GROUP_LIMITS, OUTSIDE, PARAMETERS, PROFILES
from tests.builders import unit
from tests.model.islands import Island, capex, demand, scenario_of, source, store
from tests.random_models import SMALL_UNITS, in_units
from tests.results.methods import METHODS, solve_by

YEARS, STEP = (2020, 2025), 1e-3
LONG_LIVED = {"capex_cost_power": 300, "technical_lifetime": 10}


def market(**it):
    """Prices of 10, 40 and 40, which `it` is too small to change."""
    return {"demand": demand(20, 50, 70), "base": source(10, cap_max=30), "peak": source(40), **it}


def on_gas(**parameters):
    return market(fuel=source(5, "gas"), it=unit("gas", "power", efficiency=0.5, **parameters))


def chp(**turbine):
    """The turbine's steam comes with as much again for heat, which is worth little."""
    return market(
        boiler=source(8, "steam"),
        it=unit("steam", "power", **{"in_frac_min": 0.5, "in_frac_max": 0.5} | turbine),
        exchanger=unit("steam", "heat"),
        stove=source(3, "heat"),
        homes=demand(90, 90, 90, commodity="heat"),
    )


def tank(**parameters):
    """A store whose size is its own decision."""
    return unit("power", "power", True, **{"efficiency": 0.9} | parameters)


def linked(**line):
    """The island pays 20 for power, so it buys in the first step and sells in the others."""
    return market(
        it=unit("power", "island", two_way=True, efficiency=0.9, **line),
        hydro=source(20, "island"),
        village=demand(9, 9, 9, commodity="island"),
    )


def heat_pump(**parameters):
    it = unit("power", "heat", efficiency=[2, 3], efficiency_profile=[1, 1.5, 0.4], **parameters)
    return market(it=it, stove=source(18, "heat"), homes=demand(9, 9, 9, commodity="heat"))


def joint(**parameters):
    """It needs water, and gives heat."""
    extras = {"extra_output": {"heat": 0.8}, "extra_input": {"water": 0.5}}
    return market(
        it=source(25, **extras, **parameters),
        stove=source(18, "heat"),
        homes=demand(9, 9, 9, commodity="heat"),
        well=source(4, "water"),
        farm=demand(1, 1, 1, commodity="water"),
    )


def two_users(**it):
    other = unit("power", OUTSIDE, opex_cost_energy=1)
    return {"it": demand(1, 2, 3, **it), "other": other, "plant": source(5)}


LIMITS = {
    "cap_max": market(it=source(1, cap_max=5, **capex(20))),
    "cap_max zero": market(it=source(15, cap_max=0, **capex(20))),
    "cap_max zero, on an unused fuel": on_gas(cap_max=0, **capex(20)),
    "cap_max zero, of a store": market(it=store(2, efficiency=0.8, cap_max=0, **capex(5))),
    "cap_max at the residual": market(it=source(1, cap_max=5, cap_res_max=5, cap_res_min=5)),
    "cap_min": market(it=source(30, cap_min=5, **capex(900))),
    "cap_res_max": market(it=source(1, cap_res_max=5, **capex(900))),
    "cap_res_min": market(it=source(50, cap_res_max=9, cap_res_min=5, opex_cost_power=3)),
    "max_eout": market(it=source(1, max_eout=5)),
    "max_eout zero": on_gas(max_eout=0, **capex(20)),
    "max_eout zero, with a profile": market(it=source(1, max_eout=0, output_profile=[1, 2, 2])),
    "min_eout": market(it=source(50, min_eout=5)),
    "out_frac_max": market(it=source(1, out_frac_max=0.1)),
    "out_frac_max zero": market(it=source(1, out_frac_max=0, **capex(50))),
    "out_frac_min": market(it=source(50, out_frac_min=0.1)),
    "out_frac_min where the shares add up to one": {
        "demand": demand(1, 2, 3),
        "it": source(9, out_frac_min=0.25),
        "other": source(2, out_frac_min=0.75),
    },
    "out_frac_min of one": {
        "demand": demand(1, 2, 3),
        "it": source(9, out_frac_min=1),
        "other": source(2),
    },
    "in_frac_max": two_users(in_frac_max=0.5),
    "in_frac_min": {
        "demand": demand(1, 2, 3),
        "it": unit("power", OUTSIDE, in_frac_min=0.2),
        "plant": source(5),
    },
    "cap_new_max": market(it=source(1, cap_new_max=2, capex_cost_power=20)),
    "cap_new_max zero": market(it=source(15, cap_new_max=0, **capex(20))),
    "cap_new_max zero, and free": market(it=source(15, cap_new_max=0, technical_lifetime=1)),
    "cap_new_max zero, beside old plant": market(
        it=source(15, cap_new_max=0, cap_res_max=3, **capex(20))
    ),
    "cap_new_min": market(it=source(30, cap_new_min=2, **capex(900))),
    "cap_max of a line": linked(cap_max=2, **capex(5)),
    "cap_max zero, of a line": linked(cap_max=0, **capex(5)),
    "cap_max zero, with a minimum load": market(it=source(20, cap_max=0, min_load=0.5, **capex(9))),
    "cap_max zero, with a ramp": market(it=source(20, cap_max=0, ramp_max=0.3, **capex(9))),
    "cap_max zero, of a heat pump": heat_pump(cap_max=0, **capex(2)),
    "cap_max zero, of a sale": market(
        it=unit("power", OUTSIDE, cap_max=0, opex_cost_energy_profile=[-25, -45, 3])
    ),
    "max_eout zero, of a heat pump": heat_pump(max_eout=0, **capex(2)),
    "in_frac_max zero": heat_pump(in_frac_max=0, **capex(2)),
    "min_load": market(it=source(20, min_load=0.5, cap_max=5, **capex(9))),
    "min_load of one": market(it=source(20, min_load=1, cap_max=5, **capex(9))),
    "ramp_max": market(it=source(20, ramp_max=0.3, cap_max=5, **capex(9))),
    "storage_max": market(it=tank(storage_max=3, self_discharge=0.1)),
    "storage_max with a c_rate": market(it=store(2, efficiency=0.8, storage_max=1, **capex(5))),
    "storage_max zero": market(it=store(2, efficiency=0.8, storage_max=0, **capex(5))),
    "cap_max of a CHP": joint(cap_max=5, **capex(2)),
    "cap_max zero, of a CHP": joint(cap_max=0, **capex(2)),
    "max_eout zero, of a CHP": joint(max_eout=0, **capex(2)),
    "storage_res_max": market(it=tank(storage_res_max=3, capex_cost_storage=9e3)),
}
APART = {
    "power_max": market(it=source(1, power_max=3)),
    "power_min": market(it=source(50, power_min=3)),
    "level_min": market(it=tank(storage_max=3, level_min=0.2)),
    "level_min under a reserve": market(
        demand=demand(20, 50, 70, reserve_need=0.1),
        it=tank(level_min=0.2, reserve_share=1, capex_cost_storage=900),
    ),
    "level_end": market(it=tank(storage_max=3, level_start=0.5, level_end=0.6)),
    "charge_ratio": market(it=tank(storage_max=30, cap_max=3, charge_ratio=0.5)),
    "storage_max of a dam": market(
        it=tank(storage_max=3, charge_ratio=0, inflow_profile=[9, 0, 0])
    ),
}
"""The estimates step aside in a model with these, so they are solved apart."""
PAIR = market(a=source(5, **capex(20)), b=source(8, **capex(30)))
DEAR_PAIR = market(a=source(45, **capex(20)), b=source(48, **capex(30)))
FACTORS = {"a": 2, "b": 0.5}
GROUPS = {
    **{
        f"{limit} {value} of a group": (system, FACTORS, value)
        for system, limits, values in (
            (PAIR, ("cap_max", "cap_new_max", "max_eout"), (3, 0)),
            (DEAR_PAIR, ("cap_min", "cap_new_min", "min_eout"), (3,)),
        )
        for limit in limits
        for value in values
    },
    "min_eout as a share": (DEAR_PAIR, {"a": 1, "demand": -0.2}, 0),
    "max_eout below zero": (DEAR_PAIR, {"a": -1}, -4),
}
"""The system, the group's factors, and its limit."""
GROUPS_APART = {
    "power_max of a group": (PAIR, FACTORS, 3),
    "power_min of a group": (DEAR_PAIR, FACTORS, 3),
}
UNBUILT = {
    "plant": market(it=source(20, opex_cost_power=2, capex_cost_power=900, technical_lifetime=10)),
    "weather": market(it=source(availability_profile=[1, 0.2, 0], **LONG_LIVED)),
    "profile": market(it=source(5, output_profile=[2, 1, 1], **capex(900))),
    "unused fuel": on_gas(**capex(900)),
    "chp": chp(**capex(900)),
    "chp in one row": joint(**capex(900)),
    "store": market(it=store(2, efficiency=0.8, efficiency_charge=0.9, **LONG_LIVED)),
    "leaking store": market(
        it=store(2, self_discharge=0.1, capex_cost_storage=9, opex_cost_storage=1, **LONG_LIVED)
    ),
    "heat pump": heat_pump(**LONG_LIVED),
    "weather by year": market(
        it=source(availability_profile=[[1, 0.2, 0], [0, 0.1, 0.3]], **LONG_LIVED)
    ),
    "line": linked(**capex(900)),
    "minimum load": market(it=source(20, min_load=0.5, **capex(900))),
    "ramp": market(it=source(20, ramp_max=0.3, **capex(900))),
    "sale": market(it=unit("power", OUTSIDE, opex_cost_energy=-30, **capex(900))),
}
HOPELESS = {
    "banned": market(it=source(1, cap_max=0, **capex(900))),
    "no fuel": market(it=unit("gas", "power", **capex(900))),
    "may not be built": market(it=source(1, cap_new_max=0, **capex(900))),
    "free": market(it=source(90)),
}
BEYOND_ESTIMATES = {
    "flat": market(it=source(20, ramp_max=0, cap_max=5, **capex(9))),
    "no tank": market(it=tank(storage_max=0, capex_cost_storage=4, technical_lifetime=1)),
    "dear tank": market(it=tank(capex_cost_storage=4, **capex(900))),
}
NO_LIMITS = {
    "demand": demand(1, 2, 3, **capex(5)),
    "plant": source(5, cap_max=1e9, max_eout=50, **capex(5)),
}


def changed(system, parameter, by):
    *definition, parameters = system["it"]
    value = np.add(parameters.get(parameter, PARAMETERS[parameter].default), by)
    return system | {"it": (*definition, parameters | {parameter: value})}


def parameter_of(name):
    return name.split()[0]


def relaxed(name):
    parameter = parameter_of(name)
    return changed(
        (LIMITS | APART)[name],
        parameter,
        -STEP if "min" in parameter or "end" in parameter else STEP,
    )


def groups(grouped, step):
    return {
        f"{name}/it": (
            {f"{name}/{member}": factor for member, factor in factors.items()},
            {parameter_of(name): value + (-step if "min" in parameter_of(name) else step)},
        )
        for name, (_, factors, value) in grouped.items()
    }


def solve(islands, method="direct", step=0, grouped=GROUPS):
    islands = islands | {name: system for name, (system, *_) in grouped.items()}
    settings = {"years": YEARS, "steps": 3, "w": 1, "discount_rate": 0.05}
    scenario = scenario_of(islands, groups=groups(grouped, step), accounting="annuity", **settings)
    return solve_by(method, in_units(scenario, SMALL_UNITS))


@cache
def solved(method):
    return solve(LIMITS | UNBUILT | HOPELESS | BEYOND_ESTIMATES | {"no limits": NO_LIMITS}, method)


@cache
def varied():
    """Each limit relaxed, and each unbuilt plant a little cheaper or dearer than it must be."""
    islands = {name: relaxed(name) for name in LIMITS}
    for name, system in UNBUILT.items():
        cut = Island(solved("direct"), name)("capex_cut_to_build", "it")[0] * 1e3
        for share in (0.999, 1.001):
            islands[f"{name} {share}"] = changed(system, "capex_cost_power", [-cut * share, 0])
    return solve(islands, step=STEP)


@pytest.fixture(params=METHODS)
def results(request):
    return solved(request.param)


def assert_saves_what_it_says(name, results, exact, eased):
    parameter = parameter_of(name)
    step = STEP / SMALL_UNITS.factor(PARAMETERS[parameter].quantity)
    own = [x for x in limits_of(results) if (x.parameter, x.subject) == (parameter, f"{name}/it")]
    saved = Island(exact, name).cost - Island(eased, name).cost
    assert saved > 0
    assert sum(limit.saving_per_unit for limit in own) * step == pytest.approx(saved, rel=3e-3)


@pytest.mark.parametrize("name", LIMITS | GROUPS)
def test_a_saving_is_what_relaxing_the_limit_saves(results, name):
    assert_saves_what_it_says(name, results, solved("direct"), varied())


def test_the_limits_of_stores_and_power_have_savings_too_and_the_estimates_step_aside():
    islands = APART | {"dear": UNBUILT["plant"]}
    found = {method: solve(islands, method, grouped=GROUPS_APART) for method in METHODS}
    eased = solve({name: relaxed(name) for name in APART}, step=STEP, grouped=GROUPS_APART)
    for results in found.values():
        for name in APART | GROUPS_APART:
            assert_saves_what_it_says(name, results, found["direct"], eased)
        assert np.isnan(results["capex_cut_to_build"]).all()
        assert any("level_min" in p.message and p.severity == "note" for p in problems_of(results))


def test_every_kind_of_limit_has_a_case():
    kinds = {name for name in PARAMETERS if "min" in name or "max" in name}
    kinds = kinds - {*PROFILES, "min_up_time", "min_down_time"} | {"level_end", "charge_ratio"}
    assert {parameter_of(name) for name in LIMITS | APART} == kinds
    assert {parameter_of(name) for name in GROUPS | GROUPS_APART} == set(GROUP_LIMITS)


def test_demands_defaults_and_slack_limits_are_left_out(results):
    assert Island(results, "no limits").limits() == {}


def test_limits_are_ranked_and_have_their_cells(results):
    limits = limits_of(results)
    assert [limit.saving for limit in limits] == sorted((x.saving for x in limits), reverse=True)
    assert all(limit.cell.sheet == limit.parameter for limit in limits)
    first = next(limit for limit in limits if limit.subprocess == "max_eout/it")
    assert (first.year, first.value, first.unit) == (2020, 5000, "kWh")
    group = next(limit for limit in limits if limit.group == "cap_max 3 of a group/it")
    assert (group.parameter, group.subprocess, group.unit) == ("cap_max", None, "kW")
    assert {x.year for x in limits if x.parameter in ("min_load", "ramp_max")} == {None}
    assert (first.saving_per_unit, first.saving) == pytest.approx((39 * 5e-3, 39 * 5 * 0.05))


@pytest.mark.parametrize("name", UNBUILT)
def test_the_cut_is_just_what_gets_it_built(results, name):
    assert Island(varied(), f"{name} 0.999")("Cap_new", "it")[0] == 0
    assert Island(varied(), f"{name} 1.001")("Cap_new", "it")[0] > 1
    cuts = [Island(each, name)("capex_cut_to_build", "it") for each in (results, solved("direct"))]
    assert cuts[0] == pytest.approx(cuts[1], rel=1e-4)


@pytest.mark.parametrize("name", [*HOPELESS, "cap_max"])
def test_there_is_no_cut_where_none_would_help_or_is_needed(results, name):
    assert np.isnan(Island(results, name)("capex_cut_to_build", "it")).all()


def test_what_no_estimate_covers_is_left_blank_and_said(results):
    said = next(p.message for p in problems_of(results) if p.message.startswith("No estimate"))
    assert "the cut to build 'dear tank/it'" in said
    assert "the storage_max of 'no tank/it'" in said
    assert "the ramp_max of 'flat/it'" in said
    assert np.isnan(Island(results, "dear tank")("capex_cut_to_build", "it")).all()
    assert Island(results, "no tank").limits().keys() == {("cap_max", "base", y) for y in YEARS}
    assert ("ramp_max", "it", None) not in Island(results, "flat").limits()
