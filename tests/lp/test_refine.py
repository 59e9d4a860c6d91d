import os
from contextlib import closing

import numpy as np
import pytest

import energy_cli
from energy_cli.lp import highs
from energy_cli.lp.methods import solve_program
from energy_cli.lp.options import SolveOptions
from energy_cli.lp.refine.rounds import solve_refining
from energy_cli.lp.refine.splitting import Splitter, halved
from energy_cli.lp.watch import Watch
from tests.builders import make_scenario, unit
from tests.lp.programs import program_of, wind_and_gas
from tests.random_models import random_scenario

SEEDS = range(int(os.environ.get("ENERGY_RANDOM_MODELS", 8)))


def refined(program, gap):
    """Every solution up to the first within the gap, and every lower bound that was shown."""
    shown, solutions = [], []
    watch = Watch(listener=shown.append)
    watch.money_per_unit = 1
    with closing(solve_refining(program, SolveOptions(gap=gap), watch)) as found:
        for solution in found:
            solutions.append(solution)
            if solution.gap <= gap:
                break
    return solutions, [progress.lower for progress in shown]


@pytest.mark.parametrize("seed", SEEDS)
def test_random_models_agree_with_direct_and_no_bound_is_wrong(seed):
    program = program_of(random_scenario(seed, steps=60, storage=False))
    lp = program.lp
    try:
        optimum = highs.solve(lp).objective
    except highs.ProvenInfeasible:
        with pytest.raises(highs.ProvenInfeasible):
            refined(program, 1e-6)
        return
    for gap in (1e-2, 1e-6):
        solutions, bounds = refined(program, gap)
        assert solutions[-1].gap <= gap
        noise = 1e-8 * solutions[-1].size
        assert max(bounds + [s.bound for s in solutions]) <= optimum + noise
        for solution in solutions:
            assert lp.residuals(solution.values).max() < 1e-6
            assert solution.feasible
            assert solution.objective >= optimum - noise


def test_a_co2_limit_that_only_capacity_can_meet():
    """The clustered plan always emits too much, and no other dispatch of it helps."""
    scenario = wind_and_gas(annual_co2_limit=80_000)
    exact = energy_cli.solve(scenario, method="direct")
    found = energy_cli.solve(scenario, method="refine", gap=1e-4)
    assert (found.attrs["method"], found.attrs["status"]) == ("refine", "optimal")
    assert 0 <= float(found.TOTEX / exact.TOTEX) - 1 + 1e-9 <= found.attrs["gap"] + 2e-8
    assert found.Total_annual_co2_emission.item() <= 80_000 * (1 + 1e-7)
    assert found.co2_shadow_price.item() == pytest.approx(exact.co2_shadow_price.item(), rel=0.1)


def test_a_shortfall_in_one_step_is_found():
    program = program_of(
        make_scenario(
            {
                "plant": unit("Dummy", "power", cap_max=1.5),
                "load": unit("power", "Dummy", min_eout=8760, output_profile=[1] * 99 + [2]),
            },
            steps=100,
        )
    )
    with pytest.raises(highs.ProvenInfeasible):
        refined(program, 1e-6)


def test_a_model_with_nothing_to_cluster_is_solved_directly():
    shaped = {"output_profile": [1, 2]}
    scenario = make_scenario(
        {
            "plant": unit("Dummy", "power", opex_cost_energy=3, **shaped),
            "load": unit("power", "Dummy", min_eout=10, **shaped),
        },
        steps=2,
    )
    results = energy_cli.solve(scenario, method="refine")
    assert (results.attrs["method"], results.TOTEX.item()) == ("direct", pytest.approx(30))


def test_a_model_with_no_commodity():
    made = unit("Dummy", "Dummy", min_eout=8760, opex_cost_power=5, availability_profile=[1, 0, 1])
    results = energy_cli.solve(make_scenario({"alone": made}, steps=3), method="refine")
    assert results.TOTEX.item() == pytest.approx(7.5)


def test_trouble_in_a_dispatch_is_not_taken_for_infeasibility(monkeypatch):
    def fails(_solver):
        raise highs.ProvenInfeasible

    monkeypatch.setattr(highs, "run_briefly", fails)
    found = solve_program(program_of(wind_and_gas()), SolveOptions(method="refine"), Watch())
    assert found.method == "direct"
    assert "refine gave up" in found.notes[0]


def test_clusters_are_cut_where_the_duals_differ():
    residuals = np.array([[1.0], [5], [2], [6]])
    duals, whole = (residuals > 3) * 10.0, np.zeros((1, 4), dtype=int)
    assert Splitter(whole, [duals], [residuals]).split(0, 9).tolist() == [[0, 1, 0, 1]]


def test_halving_splits_every_cluster_of_several_steps():
    assert halved(np.array([[0, 0, 0, 2], [1, 1, 1, 1]])).tolist() == [[0, 0, 1, 4], [2, 2, 3, 3]]
