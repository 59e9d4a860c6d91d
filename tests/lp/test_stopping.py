"""A run that is stopped, or whose answer is wrong, is never shown as optimal."""

import _thread
import threading
from dataclasses import replace

import pytest

import energy_cli
from energy_cli.basics.problems import Interrupted
from energy_cli.lp import highs, methods
from energy_cli.lp.options import SolveOptions
from energy_cli.lp.watch import THREAD_NAME, Halted, Watch
from energy_cli.planning import memory
from energy_cli.results.record import problems_of
from tests.lp.programs import knapsack, program_of, wind_and_gas


@pytest.fixture
def release():
    """What a stand-in for a stuck solver waits for."""
    event = threading.Event()
    yield event
    event.set()


def test_the_time_limit_holds_though_the_work_takes_no_notice(release):
    watch = Watch(time_limit=0.01)
    watch.run(release.wait)
    assert watch.stopped_by == "time limit"
    with pytest.raises(Halted):
        watch.check()


@pytest.mark.parametrize("settings", [highs.SIMPLEX, highs.INTERIOR])
def test_highs_itself_ends_when_the_watch_stops(settings):
    solver, ended = highs.load(program_of(wind_and_gas(6_000)).lp, settings), threading.Event()
    watch = Watch(time_limit=0.01)

    def work():
        try:
            highs.run(solver, watch)
        finally:
            ended.set()

    watch.run(work)
    assert ended.wait(60)
    assert solver.getModelStatus() in (highs.Status.kTimeLimit, highs.Status.kInterrupt)


def test_ctrl_c_gives_the_best_verified_plan_with_its_gap(release):
    scenario, with_a_plan = wind_and_gas(2000), []

    def interrupt_after_the_first_plan(progress):
        with_a_plan.extend([progress] if progress.upper else [])
        if len(with_a_plan) == 2:
            _thread.interrupt_main()
            release.wait()

    results = energy_cli.solve(scenario, method="refine", progress=interrupt_after_the_first_plan)
    optimum, gap = energy_cli.solve(scenario).TOTEX.item(), results.attrs["gap"]
    assert (results.attrs["status"], gap > 1e-6) == ("stopped", True)
    assert results.TOTEX.item() * (1 - gap) <= optimum <= results.TOTEX.item()
    assert results.attrs["max_violation"] < 1e-6
    assert any("interrupted" in problem.message for problem in problems_of(results))


def test_branch_and_bound_hands_over_solutions_as_it_goes_and_can_be_stopped():
    """The search would take days. The first solution is the relaxation, rounded up."""
    shown, found = [], []
    watch = Watch(listener=shown.append)
    watch.money_per_unit = 1
    with pytest.raises(Halted):
        for solution in methods.find_solutions(knapsack(200, 30), SolveOptions(), watch):
            found.append(solution)
            if solution.objective < found[0].objective:
                watch.stop("interrupt")
    assert 0 < found[-1].gap < found[0].gap < 0.5
    assert (shown[-1].lower, shown[-1].upper) == (found[-1].bound, found[-1].objective)
    for thread in threading.enumerate():
        if thread.name.startswith(THREAD_NAME + "_"):
            thread.join(60)
            assert not thread.is_alive()


def test_ctrl_c_before_any_plan(release):
    def interrupt(_progress):
        _thread.interrupt_main()
        release.wait()

    with pytest.raises(Interrupted):
        energy_cli.solve(wind_and_gas(), progress=interrupt)


def test_a_solver_that_does_not_finish():
    with pytest.raises(energy_cli.Stopped, match="iteration limit"):
        energy_cli.solve(wind_and_gas(), solver_options={"simplex_iteration_limit": 1})


def test_a_wrong_answer_is_refused(monkeypatch):
    def spoilt(lp, *_):
        found = highs.solve(lp)
        yield replace(found, values=found.values * 0.999)

    monkeypatch.setattr(methods, "solve_direct", spoilt)
    with pytest.raises(energy_cli.Stopped, match="miss"):
        energy_cli.solve(wind_and_gas())


def test_poor_duals_leave_the_plan_unproven(monkeypatch):
    def boastful(lp, *_):
        found = highs.solve(lp)
        yield replace(found, duals=found.duals * 0.5)

    monkeypatch.setattr(methods, "solve_direct", boastful)
    results = energy_cli.solve(wind_and_gas())
    assert (results.attrs["status"], results.attrs["gap"]) == ("stopped", pytest.approx(0.5))


def test_a_model_beyond_the_memory_is_refused(monkeypatch):
    monkeypatch.setattr(memory, "BYTES_PER_FLOW", 10**12)
    with pytest.raises(energy_cli.InvalidInput, match="at least 900,000 GB of memory"):
        energy_cli.solve(wind_and_gas())
