"""What must hold for each declared parameter, on a seeded model in which it binds.

A new parameter joins by itself, and fails here until the random models make use of it.
"""

from dataclasses import replace
from functools import cache
from typing import get_args

import numpy as np
import pytest

from energy_cli.infeasibility.arithmetic import find_conflicts
from energy_cli.lp import highs
from energy_cli.lp.options import Method, SolveOptions
from energy_cli.lp.watch import Watch
from energy_cli.planning.run import run
from energy_cli.scenario.derived import is_given
from energy_cli.scenario.parameters import ACCOUNTING, DECLARED
from energy_cli.scenario.shortcuts import features_used
from energy_cli.verify.verdict import verify
from tests.random_models import random_scenario
from tests.transcription import optimum

MODELS = (
    (1, 1),
    *((seed, 2) for seed in (5, 28, 10, 43, 54, 63)),
    *((seed, 3) for seed in (10, 14, 132, 145, 125)),
)
"""Seeds, each with the format that its model draws on."""
METHODS = set(get_args(Method)) - {"auto"}
NUDGE = 1e-3
IN_WHOLE_STEPS = ("min_up_time", "min_down_time")


@cache
def scenario(model):
    return random_scenario(model[0], wide=model[1] > 1, widest=model[1] > 2)


@cache
def plan(model, method):
    options = SolveOptions(method=method, gap=1e-7, integer_gap=1e-7)
    return run(scenario(model), options, Watch())


def typical(given, quantity):
    alike = [n for n, p in DECLARED.items() if p.quantity == quantity and n in given.data]
    return max(np.ma.masked_invalid(given.data[name].values).filled(0).max() for name in alike)


def binds(name, model):
    """Whether the plan, or its cost, would be another with a slightly different value."""
    given = scenario(model)
    if not is_given(given.data, name).any():
        return False
    values = given.data[name]
    nudge = 0.9 if name in IN_WHOLE_STEPS else NUDGE
    uneven = nudge * np.linspace(0.5, 1, values.size).reshape(values.shape)
    size = abs(values).where(values != 0, typical(given, DECLARED[name].quantity))
    step = is_given(given.data, name) * uneven * size.where(np.isfinite(size), 0)
    nudged = (given.data.assign({name: values + sign * step}) for sign in (1, -1))
    results = plan(model, "direct").results
    return any(not verify(results, replace(given, data=data)).passed for data in nudged)


@cache
def hold_to_all_promises(model):
    least = optimum(scenario(model))
    assert not find_conflicts(scenario(model))
    for method in METHODS:
        results = plan(model, method).results
        assert results.attrs["status"] == "optimal", method
        assert float(results["TOTEX"]) == pytest.approx(least, rel=1e-6), method
        assert_prices_lie_between_the_differences(plan(model, method), scenario(model).units)


def assert_prices_lie_between_the_differences(found, units, sample=4):
    """Of a little less and a little more demand, in some steps in which the commodity flows."""
    results, program, scale = found.results, found.model.program, found.model.scale
    lower, upper = program.lp.lower.copy(), program.lp.upper.copy()
    whole = program.lp.integers
    lower[whole] = upper[whole] = found.solution.values[whole]
    lp = replace(program.lp, lower=lower, upper=upper, integers=whole[:0])

    def cost(row, more):
        shift = more * (np.arange(len(lp.row_lower)) == row)
        try:
            shifted = replace(lp, row_lower=lp.row_lower + shift, row_upper=lp.row_upper + shift)
            return highs.solve(shifted).objective
        except highs.ProvenInfeasible:
            return np.inf

    weight = results["discount_factor"] * results["year_weight"] * results["dt"] * results["w"]
    prices = results["price"] * weight * units.factor("cost_energy") * scale.power / scale.money
    rows = program.rows["balance"].transpose(*prices.dims).values
    flowing = np.argwhere((results["Enetcons"] > 1e-3 * results["Enetcons"].max()).values)
    least, delta = cost(0, 0), 0.01
    for place in map(tuple, np.random.default_rng(0).permutation(flowing)[:sample]):
        less, more = ((cost(rows[place], sign * delta) - least) / delta for sign in (-1, 1))
        rounding = 1e-6 * found.solution.size / delta / 10
        assert -less - rounding <= prices.values[place] <= more + rounding


@pytest.mark.parametrize("name", DECLARED)
def test_methods_checks_and_prices_hold_where_it_binds(name):
    model = next((model for model in MODELS if binds(name, model)), None)
    assert model, f"{name} binds in none of the models"
    hold_to_all_promises(model)


def test_the_models_try_every_shape_sign_accounting_and_method():
    wanted = {"two_way", *(f"accounting {kind}" for kind in ACCOUNTING)}
    wanted |= {f"{name} by year" for name, p in DECLARED.items() if p.may_vary_by_year}
    wanted |= {f"negative {name}" for name in ("opex_cost_energy", "spec_co2")}
    assert not wanted - set().union(*(features_used(scenario(model).data) for model in MODELS))
    for model in MODELS:
        hold_to_all_promises(model)
    assert {plan(m, method).solution.method for m in MODELS for method in METHODS} == METHODS
