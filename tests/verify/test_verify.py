"""The independent check, on a plan that is written down by hand and then tampered with."""

from dataclasses import replace
from functools import cache
from math import inf, nan
from typing import NamedTuple

import numpy as np
import pytest
import xarray as xr

import energy_cli
from energy_cli.basics.tolerances import VIOLATION
from energy_cli.results.derive import derive
from energy_cli.scenario.parameters import (
    ACCOUNTING,
    DECLARED,
    EXTRA_FLOWS,
    OUTSIDE,
    SIGNED,
    Parameter,
)
from energy_cli.scenario.scenario import Scenario, with_extra_flows
from energy_cli.scenario.units import Units
from energy_cli.scenario.variables import COSTS, PLAN
from energy_cli.verify import terms
from energy_cli.verify.verdict import residuals, verify
from tests.builders import make_scenario, unit
from tests.random_models import LARGE_UNITS, SMALL_UNITS, in_units

COSTLY = {"capex_cost_power": 50, "opex_cost_power": 2, "technical_lifetime": 20}
SYSTEM = {
    "fuel": unit(OUTSIDE, "gas", opex_cost_energy_profile=[3, -1], spec_co2=0.2, max_eout=1e15),
    "plant": unit("gas", "power", efficiency=0.5, cap_res_max=1, cap_max=1e9, **COSTLY),
    "store": unit("power", "power", True, c_rate=0.25, efficiency_charge=0.5, inflow_profile=1),
    "demand": unit("power", OUTSIDE, min_eout=3.5 * 8760, output_profile=[2, 5]),
    "well": unit(OUTSIDE, "helium"),
    "balloons": unit("helium", OUTSIDE),
    "tank": unit("gas", "gas", True, storage_res_max=2, capex_cost_storage=4, capex_cost_base=9),
    "pipe": unit("gas", "yonder", two_way=True),
    "unused": unit(OUTSIDE, "oil", spec_co2=1),
}
TRACE, NONE = [1e-4, 1e-4], [0, 0]
FLOWS = {
    "Pin": [[8, 8], [8, 8], [2, 0], [2, 5], TRACE, TRACE, NONE, [2, 2], NONE],
    "Pout": [[8, 8], [4, 4], [0, 1], [2, 5], TRACE, TRACE, NONE, [2, 2], NONE],
    **{name: [*[NONE] * 7, [1, 1], NONE] for name in ("Pin_reverse", "Pout_reverse")},
    "Spill": [NONE, NONE, [1, 1], *[NONE] * 6],
    "E_storage_level": [NONE, NONE, [3, 0], *[NONE] * 6],
}
DECISIONS = FLOWS | {
    "Cap_res": [NONE, [1, 1], *[NONE] * 7],
    "Cap_new": [[8, 0], [3, 0], [2, 0], [5, 0], [1, 0], [1, 0], [1, 0], [2, 0], [1, 0]],
    "Cap_active": [[8, 8], [4, 4], [2, 2], [5, 5], [1, 1], [1, 1], [1, 1], [2, 2], [1, 1]],
    "E_storage_new": [*[NONE] * 6, [1, 3], NONE, NONE],
    "E_storage_res": [*[NONE] * 6, [2, 2], NONE, NONE],
}


class Case(NamedTuple):
    results: xr.Dataset
    scenario: Scenario


def plan(units=None, accounting="standard", system=SYSTEM, **changed):
    groups = {"pair": ({"plant": 2, "store": -1}, {"cap_max": 6})}
    settings = {"dt": 3, "discount_rate": 0.05, "co2_price": 7, "groups": groups}
    scenario = make_scenario(system, (2030, 2035), 2, accounting, **settings)
    decisions = xr.Dataset(coords=scenario.data.coords)
    for name, values in (DECISIONS | changed).items():
        if name in FLOWS:
            decisions[name] = ("subprocess", "year", "t"), np.stack([values] * 2, 1).astype(float)
        else:
            decisions[name] = ("subprocess", "year"), np.array(values, float)
    scenario = in_units(scenario, units or Units())
    return Case(derive(scenario, decisions), scenario)


@pytest.fixture(scope="module")
def sound():
    return plan()


def tampered(case, name, of, value):
    """Set an input or a variable, in the last year and step."""
    array = (case.scenario.data if name in DECLARED else case.results)[name].copy()
    place = {"subprocess": of, "commodity": of, "group": of, "year": 2035, "t": 2}
    array.loc[{dim: place[dim] for dim in array.dims}] = value
    if name not in DECLARED:
        return case._replace(results=case.results.assign({name: array}))
    return with_data(case, case.scenario.data.assign({name: array}))


def with_data(case, data):
    return case._replace(scenario=replace(case.scenario, data=data))


def broken(case):
    with np.errstate(all="ignore"):
        return {r.equation for r in residuals(*case) if r.relative().max(initial=0) > VIOLATION}


TAMPERING = {
    **{item.name: (item.name, "plant", 1e3) for item in COSTS},
    **{name: (name, None, 1.0) for name in ("TOTEX", "CAPEX", "OPEX", "TotalSalvageValue")},
    "DiscountedSalvageValue": ("DiscountedSalvageValue", "plant", 1),
    **{
        f"{name} is not negative": (name, "store", -0.01)
        for name in ("Cap_new", "Cap_active", "Cap_res", "Pin", "Pout", "E_storage_level")
    },
    "active capacity": ("technical_lifetime", "store", 5),
    "cap_res_max": ("cap_res_max", "plant", 0.999),
    "cap_res_min": ("cap_res_min", "plant", 1.001),
    "cap_max": ("cap_max", "plant", 3.999),
    "cap_min": ("cap_min", "plant", 4.001),
    "efficiency": ("efficiency", "plant", 0.501),
    "output within capacity": ("Cap_active", "demand", 4.999),
    "technical_availability": ("technical_availability", "plant", 0.999),
    "availability_profile": ("availability_profile", "store", 0.499),
    **{name: (name, "plant", 1) for name in ("Eintime", "Eouttime", "Eintot", "Eouttot")},
    **{name: (name, "power", 1) for name in ("Enetgen", "Enetcons")},
    "max_eout": ("max_eout", "plant", 4 * 8760 - 1),
    "min_eout": ("min_eout", "plant", 4 * 8760 + 1),
    "output_profile": ("output_profile", "demand", 0.715),
    "CO2 emission": ("Total_annual_co2_emission", None, 14017),
    "annual_co2_limit": ("annual_co2_limit", None, 14015),
    "power balance": ("Pout", "well", 1.01e-4),
    "out_frac_min": ("out_frac_min", "plant", 0.801),
    "out_frac_max": ("out_frac_max", "store", 0.199),
    "in_frac_min": ("in_frac_min", "demand", 0.501),
    "in_frac_max": ("in_frac_max", "store", 0.499),
    "only stores hold energy": ("E_storage_level", "plant", 1),
    "storage level within size": ("E_storage_level_max", "store", 2.999),
    "charging within capacity": ("Cap_active", "store", 1.999),
    "c_rate": ("c_rate", "store", 0.251),
    "storage balance": ("efficiency_charge", "store", 0.501),
    "spill is part of the inflow": ("inflow_profile", "store", 0.999),
    **{name: (name, "store", 1) for name in ("inflow_energy", "spilt_energy")},
    **{name: (name, "store", 0.001) for name in ("level_min", "level_min_profile", "level_end")},
    "cap_new_min": ("cap_new_min", "plant", 0.001),
    "cap_new_max": ("cap_new_max", "plant", -0.001),
    "unit_size": ("unit_size", "plant", 1.499),
    "min_load": ("min_load", "demand", 0.401),
    "ramp_max": ("ramp_max", "demand", 0.199),
    "demand": ("demand", "plant", 4 * 8760 - 1),
    "co2_budget": ("co2_budget", None, 6 * 14016 - 1),
    "reverse flow is part of the flow": ("Pout_reverse", "plant", 0.01),
    "efficiency in reverse": ("Pin_reverse", "pipe", 0.99),
    "size is not negative": ("E_storage_res", "tank", -0.01),
    "active size": ("E_storage_new", "tank", 2.99),
    "storage_max": ("storage_max", "tank", 5.999),
    "storage_res_max": ("storage_res_max", "tank", 1.999),
    "group_cap_max": ("group_cap_max", "pair", 5.999),
    "group_cap_min": ("group_cap_min", "pair", 6.001),
    "group_cap_new_max": ("group_cap_new_max", "pair", -0.001),
    "group_cap_new_min": ("group_cap_new_min", "pair", 0.001),
    "group_max_eout": ("group_max_eout", "pair", 7.5 * 8760 - 1),
    "group_min_eout": ("group_min_eout", "pair", 7.5 * 8760 + 1),
}


@pytest.mark.parametrize("accounting", ACCOUNTING)
@pytest.mark.parametrize("units", [Units(), SMALL_UNITS, LARGE_UNITS])
def test_a_sound_plan_passes(units, accounting):
    assert verify(*plan(units, accounting)).max_violation < 1e-12


@pytest.mark.parametrize("equation", TAMPERING)
def test_each_equation_catches_tampering(sound, equation):
    assert equation in broken(tampered(sound, *TAMPERING[equation]))


@cache
def with_machines():
    """In its second step two sets run, one of them newly started, and the store is empty."""
    sets = {"unit_size": 3, "cap_max": 6, "stable_load": 0.4, "start_cost": 1, "idle_input": 0.1}
    system = {
        "demand": unit(
            "power", OUTSIDE, demand=2.25 * 8760, output_profile=[2, 5, 2, 0], reserve_need=0.1
        ),
        "fuel": unit(OUTSIDE, "gas", opex_cost_energy=50),
        "sets": unit("gas", "power", reserve_share=1, **sets),
        "store": unit("power", "power", True, c_rate=1, reserve_share=1, cap_max=0),
    }
    groups = {"cable": ({"sets": 1}, {"power_min": -1, "power_max": 9})}
    scenario = make_scenario(system, (2035,), 4, groups=groups)
    return Case(energy_cli.solve(scenario), scenario)


OF_MACHINES = {
    "Cap_on is not negative": ("Cap_on", "sets", -3),
    "starts and stops are not negative": ("Start", "sets", 2.99),
    "stable_load": ("stable_load", "sets", 0.667),
    "output within what is on": ("Cap_on", "sets", 3),
    "whole machines are on": ("Cap_on", "sets", 5.99),
    "min_up_time": ("min_up_time", "sets", 3.1),
    "min_down_time": ("min_down_time", "sets", 2.1),
    "Reserve is not negative": ("Reserve", "sets", -0.01),
    "reserve_share": ("reserve_share", "sets", 0.1),
    "reserve within content": ("Reserve", "store", 0.01),
    "reserve_need": ("reserve_need", "demand", 0.21),
    "idle_input": ("idle_input", "sets", 1),
    "group_power_min": ("group_power_min", "cable", 0.01),
    "group_power_max": ("group_power_max", "cable", 4.99),
    "power_min": ("power_min", "sets", 0.01),
    "power_max": ("power_max", "sets", 4.99),
}


@pytest.mark.parametrize("equation", OF_MACHINES)
def test_each_equation_of_machines_catches_tampering(equation):
    assert not broken(with_machines())
    assert equation in broken(tampered(with_machines(), *OF_MACHINES[equation]))


@cache
def with_a_loop():
    system = {
        "demand": unit("town", OUTSIDE, demand=3 * 8760),
        "plant": unit(OUTSIDE, "coast", opex_cost_energy=50),
        "short": unit("coast", "town", two_way=True, reactance=1),
        "long": unit("town", "coast", two_way=True, reactance=2),
    }
    scenario = make_scenario(system, (2035,))
    return Case(energy_cli.solve(scenario), scenario)


def test_flows_that_do_not_follow_the_reactances_fail():
    assert not broken(with_a_loop())
    assert broken(tampered(with_a_loop(), "reactance", "long", 2.001)) == {"power flow"}


def test_no_equation_lacks_a_tampering(sound):
    cases = sound, with_machines(), with_a_loop()
    equations = {residual.equation for case in cases for residual in residuals(*case)}
    assert equations == {*TAMPERING, *OF_MACHINES, "power flow"}


@pytest.mark.parametrize(
    ("name", "value", "equation"),
    [
        ("charge_ratio", 0.999, "charging within capacity"),
        ("level_max_profile", -0.001, "storage level within size"),
        ("level_start", 0.001, "storage balance"),
        ("Spill", 0.999, "storage balance"),
    ],
)
def test_the_other_inputs_of_a_store_are_checked(sound, name, value, equation):
    assert equation in broken(tampered(sound, name, "store", value))


def test_periods_and_extra_flows_that_do_not_fit_the_plan_fail(sound):
    data = sound.scenario.data
    apart = data.assign(period=("t", np.array(["day", "night"], object)))
    assert "storage balance" in broken(with_data(sound, apart))
    for name in EXTRA_FLOWS:
        plant = data.indexes["subprocess"].get_loc("plant")
        joint = with_extra_flows(data, name, {(plant, "helium"): 1e-5})
        assert "power balance" in broken(with_data(sound, joint))


def test_a_column_that_is_in_no_equation_fails(sound, monkeypatch):
    monkeypatch.setattr(terms, "STRUCTURE", (*terms.STRUCTURE, "novel"))
    assert not verify(*with_data(sound, sound.scenario.data.assign(novel=True))).passed


def test_a_parameter_that_is_in_no_equation_fails(sound, monkeypatch):
    monkeypatch.setitem(DECLARED, "novel", Parameter("novel", (), 0, SIGNED, None, ""))
    assert verify(*with_data(sound, sound.scenario.data.assign(novel=0.0))).passed
    verdict = verify(*with_data(sound, sound.scenario.data.assign(novel=1.0)))
    assert (verdict.passed, verdict.worst) == (False, "novel is given, but is in no equation")


@pytest.mark.parametrize("name", [v.name for v in (*PLAN, *COSTS)])
def test_a_variable_that_is_no_number_fails(sound, name):
    of = "power" if "commodity" in sound.results[name].dims else "plant"
    verdict = verify(*tampered(sound, name, of, nan))
    assert (verdict.passed, verdict.max_violation) == (False, inf)


@pytest.mark.parametrize("name", ["dt", "w", "discount_factor", "discount_rate", "co2_price"])
def test_settings_that_do_not_fit_the_plan_fail(sound, name):
    assert not verify(*tampered(sound, name, None, 0.5)).passed


@pytest.mark.parametrize("name", ["dt", "co2_price", "cap_max", "self_discharge"])
def test_an_input_that_is_no_number_fails(sound, name):
    assert not verify(*tampered(sound, name, "store", nan)).passed


@pytest.mark.parametrize("other", ["literal", "annuity"])
def test_another_accounting_fails(sound, other):
    assert not verify(*with_data(sound, sound.scenario.data.assign_attrs(accounting=other))).passed


def test_shares_of_the_outside_world_are_checked(sound):
    assert broken(tampered(sound, "in_frac_max", "fuel", 0.9)) == {"in_frac_max"}


def test_the_worst_place_is_named(sound):
    verdict = verify(*tampered(sound, "availability_profile", "store", 0.25))
    assert verdict.worst == "availability_profile for store in 2030 at time step 2"
    assert verdict.max_violation == pytest.approx(0.5)


def with_stray_oil(power, units):
    flows = {name: [*DECISIONS[name][:-1], [0, power]] for name in ("Pin", "Pout")}
    return verify(*plan(units, **flows))


def test_noise_on_an_unused_commodity_passes():
    assert with_stray_oil(8e-9, Units()).passed


def test_all_units_are_judged_alike():
    verdicts = [with_stray_oil(1e-6, units) for units in (Units(), SMALL_UNITS, LARGE_UNITS)]
    assert {verdict.worst for verdict in verdicts} == {
        "power balance for oil in 2030 at time step 2"
    }
    assert [v.max_violation for v in verdicts] == pytest.approx([6.25e-5] * 3)


def with_helium(**values):
    return {name: [*DECISIONS[name][:4], *v, *DECISIONS[name][6:]] for name, v in values.items()}


def test_a_huge_flow_that_costs_nothing_hides_no_violation():
    huge = [[1e9, 1]] * 2
    case = plan(
        **with_helium(Pin=huge, Pout=huge, Cap_new=[[1e9, 0]] * 2, Cap_active=[[1e9] * 2] * 2)
    )
    assert verify(*case).passed
    assert "power balance" in broken(tampered(case, "Pout", "well", 1.01))
    assert "cap_max" in broken(tampered(case, "cap_max", "plant", 3.99))


@pytest.mark.parametrize(("served", "missed"), [(1e-9, "power balance"), (0, "min_eout")])
def test_a_tiny_demand_is_judged_by_its_own_size(served, missed):
    system = SYSTEM | {"balloons": unit("helium", OUTSIDE, min_eout=8760e-9)}
    flows = [NONE, [served, served]]
    assert broken(plan(system=system, **with_helium(Pin=flows, Pout=flows))) == {missed}
