"""The compact LP against the plain transcription of the equations, on seeded random models.

More are in `test_every_parameter`. Set ENERGY_RANDOM_MODELS=200 to try that many more.
"""

import os
from functools import cache
from math import inf

import pytest

import energy_cli
from energy_cli.basics.problems import Infeasible
from tests.random_models import LARGE_UNITS, SMALL_UNITS, in_units, random_scenario
from tests.transcription import optimum

SEEDS = ((1, False), (4, False), (7, True))
MORE_SEEDS = [(100 + n, n % 4 > 0) for n in range(int(os.environ.get("ENERGY_RANDOM_MODELS", "0")))]


@cache
def reference(seed, wide):
    return optimum(random_scenario(seed, wide=wide))


def least_cost(scenario, method="auto"):
    try:
        return float(energy_cli.solve(scenario, gap=1e-8, method=method)["TOTEX"])
    except Infeasible:
        return inf


@pytest.mark.parametrize(("seed", "wide"), [*SEEDS, *MORE_SEEDS])
def test_both_find_the_same_optimum(seed, wide):
    found = least_cost(random_scenario(seed, wide=wide))
    assert found == pytest.approx(reference(seed, wide), rel=1e-7)


@pytest.mark.parametrize("seed", [9, *(seed for seed, _ in MORE_SEEDS)])
def test_fleets_and_reserve_by_direct_and_interior(seed):
    scenario = random_scenario(seed, steps=6, wide=True, widest=True, integers=False)
    found = [least_cost(scenario, method) for method in ("direct", "interior")]
    assert found == pytest.approx([optimum(scenario)] * 2, rel=1e-6)


def test_the_seeds_have_both_outcomes():
    assert {reference(*seed) < inf for seed in SEEDS} == {True, False}


def test_kilowatts_and_euros_give_what_gigawatts_and_millions_give():
    scenario = random_scenario(1)
    assert scenario.units == LARGE_UNITS
    in_euros = least_cost(in_units(scenario, SMALL_UNITS))
    assert in_euros == pytest.approx(reference(1, False) * 1e6, rel=1e-7)
