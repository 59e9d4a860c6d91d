"""Prices, by hand and against finite differences."""

from functools import cache
from math import inf, nan

import numpy as np
import pytest
import xarray as xr

import energy_cli
from energy_cli.results.record import limits_of
from energy_cli.scenario.parameters import OUTSIDE
from energy_cli.scenario.variables import ECONOMICS
from tests.builders import unit
from tests.model.islands import Island, capex, demand, scenario_of, source, store
from tests.random_models import LARGE_UNITS, in_units
from tests.results.methods import METHODS, solve_by

YEARS, STEP_HOURS = (2020, 2023, 2030), 2920
WEIGHTS = np.array([3, 7 / 1.05**3, 1 / 1.05**10])
EXTRA = 10.0


def load(*power, **parameters):
    return demand(*np.multiply(power, STEP_HOURS), **parameters)


MIXED = {
    "demand": unit("power", OUTSIDE, min_eout=[4e4, 5e4, 6e4], output_profile=[2, 5, 9]),
    "fuel": source([20, 25, 30], "gas"),
    "plant": unit("gas", "power", efficiency=0.5, capex_cost_power=4e5, technical_lifetime=12),
    "sun": source(availability_profile=[1, 0.3, 0], cap_max=6, **capex(1e5)),
    "store": store(0.1, efficiency=0.9, cap_max=1, opex_cost_power=1e3),
}


def with_extra(year, step):
    extra = unit("power", OUTSIDE, min_eout=EXTRA * np.eye(3)[year], output_profile=np.eye(3)[step])
    return MIXED | {"extra": extra}


PLACES = [(0, 0), (1, 1), (1, 2), (2, 2)]
ISLANDS = {
    "one plant": {"demand": load(1, 2, 3), "plant": source(50)},
    "merit order": {"demand": load(1, 1, 4), "cheap": source(10, cap_max=2), "dear": source(40)},
    "pause": {"demand": load(1, 0, 3), "plant": source(50)},
    "dark pause": {"demand": load(1, 0, 3), "sun": source(5, availability_profile=[1, 0, 1])},
    "unused": {"fuel": source(30)},
    "rigid": {
        "demand": load(1, 2, 3),
        "plant": source(50, output_profile=[1, 2, 3]),
        "spare": source(1e5),
    },
    "surplus": {
        "demand": load(1, 1, 1, max_eout=8760),
        "river": source(min_eout=20000, output_profile=1),
        "dump": unit("power", OUTSIDE, opex_cost_energy=7),
    },
    "market": {"demand": load(1, 0, 3), "grid": source(5, opex_cost_energy_profile=[9, 2, -8])},
    "heat pump": {
        "demand": load(1, 0, 3),
        "fuel": source(60, "gas"),
        "pump": unit("gas", "power", efficiency=2, efficiency_profile=[1, 1.5, 3]),
    },
    "ring": {
        "demand": load(1, 0, 3),
        "a": unit("far", "power", two_way=True, efficiency=0.5),
        "b": unit("near", "far", two_way=True, efficiency=0.5),
        "c": unit("power", "near", two_way=True, efficiency=0.2),
        "plant": source(10, "near"),
    },
    "ramp": {"demand": load(1, 0, 1), "slow": source(9, ramp_max=0.1, opex_cost_power=1)},
    "mixed": MIXED,
    **{f"mixed {place}": with_extra(*place) for place in PLACES},
    "carbon": {
        "demand": load(1, 1, 1),
        "fuel": source(10, "gas", spec_co2=0.25),
        "plant": unit("gas", "power", efficiency=0.5, **capex(0), opex_cost_power=87600),
        "clean": source(80),
    },
}


def scenario(co2_limit=(inf, 1000, 0), islands=ISLANDS):
    settings = {"discount_rate": 0.05, "co2_price": 20, "annual_co2_limit": co2_limit}
    return in_units(scenario_of(islands, years=YEARS, steps=3, dt=4, **settings), LARGE_UNITS)


@cache
def solved(method):
    return solve_by(method, scenario())


@pytest.fixture(params=METHODS)
def results(request):
    return solved(request.param)


@pytest.mark.parametrize(
    ("name", "by_step", "mean"),
    [
        ("one plant", [50, 50, 50], 50),
        ("merit order", [10, 10, 40], 30),
        ("pause", [50, 50, 50], 50),
        ("dark pause", [5, nan, 5], 5),
        ("unused", [nan, nan, nan], nan),
        ("rigid", [50, 50, 50], 50),
        ("surplus", [-7, -7, -7], -7),
        ("market", [14, 7, -3], 1.25),
        ("heat pump", [30, 20, 10], 15),
        ("ring", [40, 40, 40], 40),
    ],
)
def test_prices_are_per_unit_and_undiscounted(results, name, by_step, mean):
    island = Island(results, name)
    assert island("price", "power") == pytest.approx(by_step * 3, rel=1e-4, nan_ok=True)
    assert island("mean_price", "power") == pytest.approx([mean] * 3, rel=1e-4, nan_ok=True)


@pytest.mark.parametrize(("year", "step"), PLACES)
def test_a_price_is_the_cost_of_one_more_unit(results, year, step):
    base, more = (Island(solved("direct"), name) for name in ("mixed", f"mixed {year, step}"))
    difference = (more.cost - base.cost) * 1e6 / EXTRA / WEIGHTS[year]
    price = Island(results, "mixed")("price", "power").reshape(3, 3)[year, step]
    assert price == pytest.approx(difference, rel=1e-4, abs=1e-4)


def test_refine_gives_the_same_prices():
    names = ("merit order", "pause", "dark pause", "rigid", "surplus", "carbon")
    refined = solve_by("refine", scenario(islands={name: ISLANDS[name] for name in names}))
    for name in ("mean_price", "co2_shadow_price"):
        found, expected = xr.align(refined[name], solved("direct")[name])
        np.testing.assert_allclose(found, expected, rtol=1e-4, atol=1e-6)


def test_no_price_is_guessed_where_a_start_would_ease_a_ramp():
    assert np.isnan(Island(solved("direct"), "ramp")("price", "power")[:3]).tolist() == [0, 1, 0]


def test_the_co2_shadow_price_comes_on_top_of_the_co2_price(results):
    # Gas costs 20 + 10 of CO2 + 10 of capacity against 80, and emits 0.5: also at a limit of zero.
    assert results["co2_shadow_price"].values == pytest.approx([0, 80, 80], rel=1e-4)


def test_the_co2_limit_saves_what_relaxing_it_saves(results):
    ranked = [limit for limit in limits_of(results) if limit.parameter == "annual_co2_limit"]
    assert {(limit.year, limit.unit, str(limit.cell)) for limit in ranked} == {
        (year, "Mt", "annual_co2_limit!B2") for year in YEARS[1:]
    }
    predicted = sum(limit.saving_per_unit for limit in ranked) * 100e-6
    assert predicted == pytest.approx(saving_from_100_tonnes(), rel=1e-4)


@cache
def saving_from_100_tonnes():
    return float(solved("direct")["TOTEX"] - energy_cli.solve(scenario((inf, 1100, 100)))["TOTEX"])


def test_figures_carry_their_units():
    results = solved("direct")
    for variable in ECONOMICS:
        assert results[variable.name].dims == variable.dims
        assert results[variable.name].attrs == {
            "units": LARGE_UNITS.label(variable.quantity),
            "long_name": variable.meaning,
        }
