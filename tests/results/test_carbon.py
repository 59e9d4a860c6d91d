"""The worth of a CO2 budget, and of limits of zero and below, against finite differences."""

import numpy as np
import pytest

from energy_cli.results.record import limits_of
from energy_cli.scenario.parameters import OUTSIDE
from tests.builders import make_scenario, unit
from tests.model.islands import demand, source
from tests.random_models import LARGE_UNITS, in_units
from tests.results.methods import METHODS, solve_by

STEP = 1e-3
PLANTS = {
    "demand": demand(10, 30),
    "coal": source(20, spec_co2=[1, 0.8]),
    "clean": source([80, 70]),
}
REMOVAL = {"capture": unit("power", OUTSIDE, spec_co2=-2, opex_cost_energy=300)}
DEAR_CLEAN = {"clean": source(900)}
CASES = {
    "budget": (PLANTS, "co2_budget", 100),
    "budget of zero": (PLANTS, "co2_budget", 0),
    "budget below zero": (PLANTS | REMOVAL, "co2_budget", -30),
    "net zero": (PLANTS | REMOVAL | DEAR_CLEAN, "annual_co2_limit", 0),
    "zero, with removal too dear": (PLANTS | REMOVAL, "annual_co2_limit", 0),
}


def solve(system, method="direct", **limits):
    settings = {"years": (2030, 2035), "steps": 2, "w": 1, "discount_rate": 0.05, "co2_price": 3}
    return solve_by(method, in_units(make_scenario(system, **settings, **limits), LARGE_UNITS))


@pytest.mark.parametrize("case", CASES)
def test_a_saving_is_what_raising_the_limit_saves(case):
    system, name, value = CASES[case]
    raised = solve(system, **{name: value + STEP})
    for method in METHODS:
        results = solve(system, method, **{name: value})
        saving = sum(x.saving_per_unit for x in limits_of(results) if x.parameter == name)
        expected = float(results["TOTEX"] - raised["TOTEX"]) / (STEP * 1e-6)
        assert saving == pytest.approx(expected, rel=1e-3)


def test_the_price_of_a_budget_rises_at_the_discount_rate():
    results = solve(PLANTS, co2_budget=100)
    # In 2030 coal and clean supply share the load: 20 + 3 + price = 80.
    assert results["co2_budget_price"].values == pytest.approx(57 * np.array([1, 1.05**5]))
    assert results["co2_shadow_price"].values.tolist() == [0, 0]
    (limit,) = limits_of(results)
    assert (limit.year, limit.subject, str(limit.cell)) == (None, None, "co2_budget!B2")
