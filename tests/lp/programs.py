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


def places(count, steps):
    """A circle of them. Each widens the ring by a store, and the border by what it builds."""
    random, made, cost = np.random.default_rng(0), {}, {"opex_cost_power": 1e4}
    for n in range(count):
        wind, load = random.uniform(0.1, 1, (2, steps))
        made[f"wind {n}"] = unit("Dummy", f"bus {n}", availability_profile=wind**3, **cost)
        made[f"gas {n}"] = unit("Dummy", f"bus {n}", opex_cost_energy=60 + n)
        made[f"load {n}"] = unit(f"bus {n}", "Dummy", min_eout=4e5, output_profile=load)
        made[f"line {n}"] = unit(f"bus {n}", f"bus {(n + 1) % count}", efficiency=0.9, **cost)
        made[f"store {n}"] = unit(f"bus {n}", f"bus {n}", True, c_rate=0.5, **cost)
    return make_scenario(made, steps=steps)
