import os
from dataclasses import replace

import numpy as np
import pytest

import energy_cli
from energy_cli.lp import highs
from energy_cli.lp.options import SolveOptions
from energy_cli.lp.program import Program
from energy_cli.lp.refine.clusters import ClusteredLP
from energy_cli.lp.refine.layout import Layout
from energy_cli.lp.refine.rounds import refine
from energy_cli.lp.refine.splitting import Splitter, halved
from energy_cli.lp.watch import Watch
from energy_cli.model.build import build
from energy_cli.model.inputs import choose_scale
from tests.builders import make_scenario, unit
from tests.random_models import random_scenario

SEEDS = range(int(os.environ.get("ENERGY_RANDOM_MODELS", 12)))


def program_of(scenario):
    data = scenario.coherent
    return Program.of(build(data, choose_scale(data)))


def refined(program, gap):
    """Every solution up to the first within the gap, and every lower bound that was shown."""
    shown, solutions = [], []
    watch = Watch(listener=shown.append)
    watch.money_per_unit = 1
    for solution in refine(program, Layout.of(program), SolveOptions(gap=gap), watch):
        solutions.append(solution)
        if solution.gap <= gap:
            break
    return solutions, [progress.lower for progress in shown]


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


@pytest.mark.parametrize("seed", SEEDS)
def test_random_models_agree_with_direct_and_no_bound_is_wrong(seed):
    program = program_of(random_scenario(seed, steps=60, storage=seed % 2 == 0))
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
        assert max(bounds + [s.bound for s in solutions]) <= optimum * (1 + 1e-8)
        for solution in solutions:
            rows = lp.matrix @ solution.values
            assert np.maximum(lp.row_lower - rows, rows - lp.row_upper).max() < 1e-6
            assert np.maximum(lp.lower - solution.values, solution.values - lp.upper).max() < 1e-6
            # The duals prove the bound on the full LP, not only on the clustered one.
            proven = lp.solution(solution.values, solution.duals)
            assert solution.bound * (1 - 1e-7) <= proven.bound <= optimum * (1 + 1e-8)
            assert proven.objective >= optimum * (1 - 1e-8)


@pytest.mark.parametrize("stores", [False, True])
def test_a_co2_limit_that_only_capacity_can_meet(stores):
    """The clustered plan always emits too much, and no other dispatch of it helps."""
    battery = {"battery": unit("power", "power", True, c_rate=0.25, opex_cost_power=6e4)}
    scenario = wind_and_gas(more=battery if stores else None, annual_co2_limit=80_000)
    exact = energy_cli.solve(scenario, method="direct")
    found = energy_cli.solve(scenario, method="refine", gap=1e-4)
    assert (found.attrs["method"], found.attrs["status"]) == ("refine", "optimal")
    assert 0 <= float(found.TOTEX / exact.TOTEX) - 1 + 1e-9 <= found.attrs["gap"] + 2e-8
    assert found.Total_annual_co2_emission.item() <= 80_000 * (1 + 1e-7)
    assert found.co2_shadow_price.item() == pytest.approx(exact.co2_shadow_price.item(), rel=0.1)


def test_a_plan_just_outside_its_bounds_still_gives_a_solution(monkeypatch):
    """As from an interior-point solver. Without a blend, only the full LP would end the rounds."""
    exact = ClusteredLP._afresh

    def slightly_off(self, small, tolerance):
        found = exact(self, small, tolerance)
        return replace(found, values=found.values * (1 - 1e-8))

    monkeypatch.setattr(ClusteredLP, "_afresh", slightly_off)
    battery = {"battery": unit("power", "power", True, c_rate=0.25, opex_cost_power=6e4)}
    solutions, _ = refined(program_of(wind_and_gas(more=battery)), 0.02)
    assert 1e-6 < solutions[-1].gap <= 0.02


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
    results = energy_cli.solve(wind_and_gas(), method="refine")
    assert (results.attrs["method"], results.attrs["status"]) == ("direct", "optimal")


@pytest.mark.parametrize("breaking", ["change_numbers", "set_basis"])
def test_a_warm_start_that_breaks_down_does_not_end_the_rounds(monkeypatch, breaking):
    broken = []

    def breaks_down(solver, *_):
        broken.append(solver)
        raise highs.NoOptimum("solve error")

    monkeypatch.setattr(highs, breaking, breaks_down)
    battery = {"battery": unit("power", "power", True, c_rate=0.25, opex_cost_power=6e4)}
    results = energy_cli.solve(wind_and_gas(more=battery), method="refine", gap=1e-3)
    assert broken
    assert (results.attrs["method"], results.attrs["status"]) == ("refine", "optimal")


@pytest.mark.parametrize(("steps", "method"), [(100, "direct"), (8760, "refine")])
def test_auto_refines_only_large_models(steps, method):
    assert energy_cli.solve(wind_and_gas(steps)).attrs["method"] == method


def test_clusters_are_cut_where_the_duals_differ():
    strain = np.array([[1.0], [5], [2], [6]])
    duals, whole = (strain > 3) * 10.0, np.zeros((1, 4), dtype=int)
    assert Splitter(whole, [duals], [strain], False).split(0, 9).tolist() == [[0, 1, 0, 1]]
    assert len(np.unique(Splitter(whole, [duals], [strain], True).split(0, 9))) == 4


def test_halving_keeps_runs_together():
    assert halved(np.array([[0, 0, 0, 2], [1, 1, 1, 1]])).tolist() == [[0, 0, 1, 4], [2, 2, 3, 3]]
