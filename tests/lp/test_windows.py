"""Single machines over many steps: a checked plan, an honest bound, and no false verdict."""

import _thread
import threading
from functools import cache

import numpy as np
import pytest

import energy_cli
from energy_cli.infeasibility.machines import as_fleets
from energy_cli.lp import machines
from energy_cli.results.record import problems_of
from energy_cli.verify.verdict import verify
from tests.builders import make_scenario, unit
from tests.machines import island
from tests.transcription import optimum

pytestmark = pytest.mark.usefixtures("windows_alone")


def bound(plan):
    return float(plan["TOTEX"]) * (1 - plan.attrs["gap"])


@cache
def rough_plan():
    return energy_cli.solve(island(4), gap=1e-4)


def test_a_plan_outside_the_gap_is_feasible_and_its_bound_is_proven():
    plan, least = rough_plan(), float(energy_cli.solve(island(4), method="direct")["TOTEX"])
    assert (plan.attrs["status"], plan.attrs["method"]) == ("feasible", "windows")
    assert verify(plan, island(4)).passed
    assert bound(plan) == pytest.approx(optimum(as_fleets(island(4))), rel=1e-4)
    assert bound(plan) < 0.99 * least < float(plan["TOTEX"]) < 1.01 * least


def test_a_plan_inside_the_gap_is_optimal():
    plan = energy_cli.solve(island(4), gap=0.1)
    assert (plan.attrs["status"], plan.attrs["method"]) == ("optimal", "windows")


def test_the_plan_does_not_depend_on_the_number_of_cores(monkeypatch):
    monkeypatch.setattr("energy_cli.basics.machine.cores", lambda: 5)
    again = energy_cli.solve(island(4), gap=1e-4)
    np.testing.assert_array_equal(again["Cap_on"], rough_plan()["Cap_on"])


def test_a_yearly_limit_holds_though_no_window_sees_the_year():
    limit = 0.5 * float(rough_plan()["Total_annual_co2_emission"].sum())
    scenario = island(4, settings={"annual_co2_limit": limit})
    plan = energy_cli.solve(scenario)
    assert plan.attrs["method"] == "windows"
    assert float(plan["Total_annual_co2_emission"].sum()) <= limit * (1 + 1e-6)
    assert float(plan["TOTEX"]) == pytest.approx(optimum(scenario), rel=1e-3)


def gap_in_the_load(**battery):
    """One step needs less than a machine must give. Fractions of one need no battery for it."""
    load = np.full(120, 0.9)
    load[70] = 0.2
    made = {
        "load": unit("power", "Dummy", demand=8760 * load.mean(), output_profile=load),
        "set": unit("Dummy", "power", opex_cost_energy=99, unit_size=1, cap_max=1, stable_load=0.6),
    }
    if battery:
        made["battery"] = unit("power", "power", True, c_rate=1, **battery)
    return make_scenario(made, steps=len(load))


def test_what_only_whole_machines_need_is_built():
    scenario = gap_in_the_load(opex_cost_power=1e5)
    fleet = energy_cli.solve(as_fleets(scenario))
    assert fleet["Cap_active"].loc["battery"] == pytest.approx(0, abs=1e-6)
    plan = energy_cli.solve(scenario)
    assert plan.attrs["method"] == "windows"
    assert plan["Cap_active"].loc["battery"] == pytest.approx(0.2, rel=1e-4)


def test_infeasible_is_said_only_with_proof_and_names_the_cells():
    with pytest.raises(energy_cli.Infeasible) as raised:
        energy_cli.solve(gap_in_the_load())
    (error,) = (problem for problem in raised.value.problems if problem.severity == "error")
    assert "in whole machines, though fractions of them would do" in error.message
    assert str(error.cell) == "stable_load!B3"


def test_without_a_plan_or_a_proof_the_run_says_so(monkeypatch):
    monkeypatch.setattr("energy_cli.lp.windows.pieces.Pieces.is_impossible", lambda *_: False)
    monkeypatch.setattr(machines, "_whole", lambda *_: iter(()))
    with pytest.raises(energy_cli.Stopped, match="nor proof of none"):
        energy_cli.solve(gap_in_the_load())


def test_progress_shows_the_windows_and_ctrl_c_keeps_the_best_plan():
    seen, release = [], threading.Event()

    def interrupt_in_the_second_pass(progress):
        seen.append(progress.detail or "")
        if seen[-1].startswith("pass 2"):
            _thread.interrupt_main()
            release.wait()

    try:
        plan = energy_cli.solve(island(6), gap=1e-4, progress=interrupt_in_the_second_pass)
    finally:
        release.set()
    assert "pass 1, window 4 of 4" in seen
    assert plan.attrs["status"] == "stopped"
    assert verify(plan, island(6)).passed
    assert 0 < plan.attrs["gap"] < 0.1
    assert any(problem.severity == "warning" for problem in problems_of(plan))
