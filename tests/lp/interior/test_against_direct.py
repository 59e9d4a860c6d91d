"""Verified plans of random models, from a house to a continent.

Set ENERGY_RANDOM_MODELS=200 to try that many, and `-s` to see how many needed the fallback.
"""

import os
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from energy_cli.basics.problems import Infeasible, Unbounded
from energy_cli.lp import highs, methods
from energy_cli.lp.methods import solve_program
from energy_cli.lp.options import SolveOptions
from energy_cli.lp.watch import Watch
from energy_cli.planning.plan import find_plan
from energy_cli.scenario.parameters import DECLARED, SUBPROCESS
from energy_cli.scenario.units import Units
from tests.lp.programs import program_of
from tests.random_models import in_units, random_scenario

MODELS = int(os.environ.get("ENERGY_RANDOM_MODELS", 3))


def drawn(seed):
    """Every second one has backstops at 1e6. A fifth of all capacity is free."""
    random = np.random.default_rng(seed)
    steps, size = random.choice([3, 12, 24, 48]), 10 ** random.uniform(-5, 4)
    made = random_scenario(1000 + seed, steps, storage=True, wide=seed % 3 > 0, integers=False)
    scenario = in_units(made, Units())
    data = scenario.data
    amounts = [
        n for n, p in DECLARED.items() if n in data and p.quantity in ("power", "energy", "co2")
    ]
    data = data.assign({name: data[name] * size for name in amounts})
    if seed % 2:
        is_import = data[SUBPROCESS].str.endswith("import")
        data["opex_cost_energy"] = data["opex_cost_energy"].where(~is_import, 1e6)
    return replace(scenario, data=data)


def test_interior_agrees_with_direct_and_seldom_falls_back(monkeypatch):
    solve_direct, fell_back, endings = methods.solve_direct, set(), Counter()

    for seed in range(MODELS):
        scenario = drawn(seed)
        try:
            expected = solve_program(program_of(scenario), SolveOptions(method="direct"), Watch())
        except (highs.ProvenInfeasible, highs.ProvenUnbounded) as verdict:
            expected = Infeasible if isinstance(verdict, highs.ProvenInfeasible) else Unbounded

        def noted(program, *rest, seed=seed):
            print("fell back on", seed)
            fell_back.add(seed)
            return solve_direct(program, *rest)

        with monkeypatch.context() as patch:
            patch.setattr(methods, "solve_direct", noted)
            if isinstance(expected, type):
                with pytest.raises(expected):
                    find_plan(scenario, SolveOptions(method="interior"), Watch())
                endings[expected.__name__] += 1
            else:
                found = find_plan(scenario, SolveOptions(method="interior"), Watch()).solution
                assert abs(found.objective - expected.objective) <= 1e-6 * expected.size, seed
                endings["optimal"] += 1
    print(dict(endings))
    assert len(fell_back) <= 0.02 * MODELS
