"""The independent check, on a plan that is written down by hand and then tampered with."""

from math import inf, nan

import numpy as np
import pytest
import xarray as xr

from energy_cli.results.derive import derive
from energy_cli.scenario.parameters import OUTSIDE
from energy_cli.scenario.units import Units
from energy_cli.scenario.variables import COSTS, PLAN
from energy_cli.verify.verdict import TOLERANCE, residuals, verify
from tests.builders import make_scenario, unit
from tests.random_models import LARGE_UNITS, SMALL_UNITS, in_units

COSTLY = {"capex_cost_power": 50, "opex_cost_power": 2, "technical_lifetime": 20}
SYSTEM = {
    "fuel": unit(OUTSIDE, "gas", opex_cost_energy=3, spec_co2=0.2, max_eout=1e15),
    "plant": unit("gas", "power", efficiency=0.5, cap_res_max=1, cap_max=1e9, **COSTLY),
    "store": unit("power", "power", True, c_rate=0.25, efficiency_charge=0.5),
    "demand": unit("power", OUTSIDE, min_eout=3.5 * 8760, output_profile=[2, 5]),
    "well": unit(OUTSIDE, "helium"),
    "balloons": unit("helium", OUTSIDE),
    "unused": unit(OUTSIDE, "oil", spec_co2=1),
}
TRACE, NONE = [1e-4, 1e-4], [0, 0]
DECISIONS = {
    "Pin": [[8, 8], [8, 8], [2, 0], [2, 5], TRACE, TRACE, NONE],
    "Pout": [[8, 8], [4, 4], [0, 1], [2, 5], TRACE, TRACE, NONE],
    "E_storage_level": [NONE, NONE, [3, 0], NONE, NONE, NONE, NONE],
    "Cap_res": [NONE, [1, 1], NONE, NONE, NONE, NONE, NONE],
    "Cap_new": [[8, 0], [3, 0], [2, 0], [5, 0], [1, 0], [1, 0], [1, 0]],
    "Cap_active": [[8, 8], [4, 4], [2, 2], [5, 5], [1, 1], [1, 1], [1, 1]],
}


def plan(units=None, accounting="standard", **changed):
    scenario = make_scenario(
        SYSTEM, (2030, 2035), 2, accounting, dt=3, discount_rate=0.05, co2_price=7
    )
    decisions = xr.Dataset(coords=scenario.data.coords)
    for name, values in (DECISIONS | changed).items():
        if name.startswith("Cap"):
            decisions[name] = ("subprocess", "year"), np.array(values, float)
        else:
            decisions[name] = ("subprocess", "year", "t"), np.stack([values] * 2, 1).astype(float)
    return derive(in_units(scenario, units or Units()), decisions)


@pytest.fixture(scope="module")
def sound():
    return plan()


def tampered(results, name, of, value):
    """Set it in the last year and step."""
    array = results[name].copy()
    place = {"subprocess": of, "commodity": of, "year": 2035, "t": 2}
    array.loc[{dim: place[dim] for dim in array.dims}] = value
    return results.assign({name: array})


def broken(results):
    with np.errstate(all="ignore"):
        found = residuals(results, Units())
        return {r.equation for r in found if r.relative().max(initial=0) > TOLERANCE}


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
}


@pytest.mark.parametrize("accounting", ["standard", "literal"])
@pytest.mark.parametrize("units", [Units(), SMALL_UNITS, LARGE_UNITS])
def test_a_sound_plan_passes(units, accounting):
    assert verify(plan(units, accounting), units).max_violation < 1e-12


@pytest.mark.parametrize("equation", TAMPERING)
def test_each_equation_catches_tampering(sound, equation):
    assert equation in broken(tampered(sound, *TAMPERING[equation]))


def test_no_equation_lacks_a_tampering(sound):
    assert {residual.equation for residual in residuals(sound, Units())} == set(TAMPERING)


@pytest.mark.parametrize("name", [v.name for v in (*PLAN, *COSTS)])
def test_a_variable_that_is_no_number_fails(sound, name):
    of = "power" if "commodity" in sound[name].dims else "plant"
    verdict = verify(tampered(sound, name, of, nan), Units())
    assert (verdict.passed, verdict.max_violation) == (False, inf)


@pytest.mark.parametrize("name", ["dt", "w", "discount_factor", "co2_price", "cap_max"])
def test_inputs_that_do_not_fit_the_plan_fail(sound, name):
    assert not verify(tampered(sound, name, "plant", 0.5), Units()).passed
    assert not verify(tampered(sound, name, "plant", nan), Units()).passed


def test_the_other_accounting_fails(sound):
    assert not verify(sound.assign_attrs(accounting="literal"), Units()).passed


def test_shares_of_the_outside_world_are_checked(sound):
    assert broken(tampered(sound, "in_frac_max", "fuel", 0.9)) == {"in_frac_max"}


def test_the_worst_place_is_named(sound):
    verdict = verify(tampered(sound, "availability_profile", "store", 0.25), Units())
    assert verdict.worst == "availability_profile for store in 2030 at time step 2"
    assert verdict.max_violation == pytest.approx(0.5)


def with_stray_oil(power, units):
    flows = {name: [*DECISIONS[name][:-1], [0, power]] for name in ("Pin", "Pout")}
    return verify(plan(units, **flows), units)


def test_noise_on_an_unused_commodity_passes():
    assert with_stray_oil(8e-9, Units()).passed


def test_all_units_are_judged_alike():
    verdicts = [with_stray_oil(1e-6, units) for units in (Units(), SMALL_UNITS, LARGE_UNITS)]
    assert {verdict.worst for verdict in verdicts} == {
        "power balance for oil in 2030 at time step 2"
    }
    assert [v.max_violation for v in verdicts] == pytest.approx([6.25e-5] * 3)


def test_a_huge_flow_that_costs_nothing_hides_no_violation():
    huge = [[1e9, 1]] * 2
    changed = {name: [*DECISIONS[name][:4], *huge, NONE] for name in ("Pin", "Pout")}
    changed["Cap_new"] = [*DECISIONS["Cap_new"][:4], [1e9, 0], [1e9, 0], [1, 0]]
    changed["Cap_active"] = [*DECISIONS["Cap_active"][:4], [1e9, 1e9], [1e9, 1e9], [1, 1]]
    results = plan(**changed)
    assert verify(results, Units()).passed
    assert "power balance" in broken(tampered(results, "Pout", "well", 1.01))
    assert "cap_max" in broken(tampered(results, "cap_max", "plant", 3.99))
