"""LPs for the tests of the solving methods."""

import linopy
import numpy as np
import pytest
from scipy import sparse

from energy_cli.lp.program import LP, Program
from energy_cli.model.build import build
from energy_cli.model.scale import choose_scale
from tests.builders import make_scenario, unit

INF = np.inf


def installed(*names):
    return [
        pytest.param(
            name,
            marks=pytest.mark.skipif(name not in linopy.available_solvers, reason=f"needs {name}"),
        )
        for name in names
    ]


def program_of(scenario):
    data = scenario.coherent
    return build(data, choose_scale(data)).program


def small(cost, rows, lower=0.0, upper=INF, integers=()):
    """Each row is (lower, coefficients, upper)."""
    row_lower, matrix, row_upper = (np.array(part, float) for part in zip(*rows, strict=True))
    cost = np.array(cost, float)
    bounds = (np.broadcast_to(bound, cost.shape).astype(float) for bound in (lower, upper))
    lp = LP(sparse.csr_array(matrix), cost, *bounds, row_lower, row_upper, np.array(integers, int))
    return Program(lp, {}, {})


def weather(steps, seed=0):
    random = np.random.default_rng(seed)
    return random.uniform(0, 1, steps) ** 2, random.uniform(1, 2, steps)


def wind_and_gas(steps=300, more=None, **limits):
    wind, load = weather(steps)
    subprocesses = {
        "wind": unit("Dummy", "power", opex_cost_power=2e5, availability_profile=wind),
        "gas": unit("Dummy", "power", opex_cost_power=5e4, opex_cost_energy=60, spec_co2=0.4),
        "load": unit("power", "Dummy", min_eout=876_000, output_profile=load),
    }
    return make_scenario(subprocesses | (more or {}), steps=steps, **limits)


def knapsack(items=60, rows=8, seed=0):
    """Easy to find good solutions of, and slow to prove."""
    random = np.random.default_rng(seed)
    weights = random.integers(1, 1000, (rows, items))
    worth = weights.mean(axis=0) + random.uniform(0, 100, items)
    limits = [(row.sum() / 2, row, INF) for row in weights]
    return small(worth, limits, upper=1, integers=range(items))
