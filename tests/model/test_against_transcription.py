"""The compact LP against the plain transcription of the equations, on seeded random models.

Set ENERGY_RANDOM_MODELS=200 to try that many more.
"""

import os
from functools import cache
from math import inf

import numpy as np
import pytest

import energy_cli
from energy_cli.problems import Infeasible
from energy_cli.scenario.parameters import PARAMETERS
from tests.random_models import LARGE_UNITS, SMALL_UNITS, in_units, random_scenario
from tests.transcription import optimum

SEEDS = (1, 10, 21, 4)
MORE_SEEDS = range(100, 100 + int(os.environ.get("ENERGY_RANDOM_MODELS", "0")))


@cache
def reference(seed):
    return optimum(random_scenario(seed))


def least_cost(scenario):
    try:
        return float(energy_cli.solve(scenario)["TOTEX"])
    except Infeasible:
        return inf


@pytest.mark.parametrize("seed", [*SEEDS, *MORE_SEEDS])
def test_both_find_the_same_optimum(seed):
    assert least_cost(random_scenario(seed)) == pytest.approx(reference(seed), rel=1e-7)


def test_the_seeds_cover_every_parameter_and_both_outcomes():
    feasible = [random_scenario(seed).data for seed in SEEDS if reference(seed) < inf]
    assert 0 < len(feasible) < len(SEEDS)
    assert {data.attrs["accounting"] for data in feasible} == {"standard", "literal"}
    for name, declared in PARAMETERS.items():
        values = np.concatenate([data[name].values.ravel() for data in feasible])
        assert (np.isfinite(values) & (values != declared.default)).any(), name


def test_kilowatts_and_euros_give_what_gigawatts_and_millions_give():
    scenario = random_scenario(1)
    assert scenario.units == LARGE_UNITS
    in_euros = least_cost(in_units(scenario, SMALL_UNITS))
    assert in_euros == pytest.approx(reference(1) * 1e6, rel=1e-7)
