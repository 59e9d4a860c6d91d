"""The ways in which other solvers, and a HiGHS without HiPO, go wrong."""

import json
import subprocess
import sys
import tempfile
import threading
from dataclasses import replace

import numpy as np
import pytest

import energy_cli
from energy_cli.cli.app import execute
from energy_cli.lp import external, highs
from energy_cli.lp.external.answer import Request
from energy_cli.lp.external.through_linopy import run_with_linopy
from energy_cli.lp.methods import find_solutions, solve_program
from energy_cli.lp.options import SolveOptions
from energy_cli.lp.watch import Halted, Watch
from tests.lp.programs import INF, installed, knapsack, program_of, small, wind_and_gas

SMALL = small([1, 2], [(1, [1, 1], INF), (-INF, [1, -1], 0)])


def solve(program, solver, **options):
    return solve_program(program, SolveOptions(solver, options), Watch())


@pytest.mark.parametrize("solver", installed("gurobi"))
def test_no_licence_banner_gets_into_the_json(solver, tmp_path, capfd, monkeypatch):
    monkeypatch.chdir(tmp_path)
    execute(["template", "--example", "tiny"])
    capfd.readouterr()
    execute(["run", "tiny.xlsx", "--solver", solver, "--json"])
    assert json.loads(capfd.readouterr().out)["status"] == "optimal"


@pytest.mark.parametrize("solver", installed("scip"))
def test_scip_gives_the_same_prices(solver):
    scenario = wind_and_gas(6, annual_co2_limit=2e5)
    ours, theirs = (energy_cli.solve(scenario, solver=name) for name in ("highs", solver))
    assert theirs.attrs["status"] == "optimal"
    assert theirs.price.values == pytest.approx(ours.price.values)


@pytest.mark.parametrize("solver", installed("glpk"))
@pytest.mark.parametrize("integers", [[], [0]])
def test_glpk_stopped_by_its_own_time_limit_is_not_infeasible(solver, integers):
    program = replace(SMALL, lp=replace(SMALL.lp, integers=np.array(integers, int)))
    with pytest.raises(highs.SolverFailed, match="time limit"):
        solve(program, solver, tmlim=0)


@pytest.mark.parametrize("solver", installed("cbc", "glpk", "scip", "gurobi"))
def test_a_stopped_solver_ends_and_leaves_nothing_behind(solver, tmp_path, monkeypatch):
    """It has no time limit of its own here, and would search for days."""
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    watch, ended = Watch(), threading.Event()

    def work():
        try:
            solve_program(knapsack(200, 30), SolveOptions(solver, integer_gap=0), watch)
        finally:
            ended.set()

    threading.Timer(0.4, watch.stop, ["interrupt"]).start()
    watch.run(work)
    assert ended.is_set()
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("solver", installed("cbc", "glpk", "scip", "gurobi"))
def test_the_time_limit_reaches_the_solver_and_leaves_the_best_solution(solver):
    """Nobody watches here, so only the solver's own limit can end the search."""
    watch, found = Watch(time_limit=1), []
    with pytest.raises(Halted):
        for solution in find_solutions(
            knapsack(200, 30), SolveOptions(solver, integer_gap=0), watch
        ):
            found.append(solution)
    assert watch.stopped_by == "time limit"
    assert 0 < found[-1].gap < 0.5


@pytest.mark.parametrize("solver", installed("gurobi"))
def test_a_licence_limit_is_told_in_the_solvers_words(solver):
    try:
        results = energy_cli.solve(wind_and_gas(1500), solver=solver)
    except energy_cli.Stopped as stop:
        told = " ".join(f"{problem.message} {problem.remedy}" for problem in stop.problems)
    else:
        pytest.skip(f"this licence has no limit, and finds {results.TOTEX.item()}")
    assert "too large for" in told
    assert "inputs" not in told


@pytest.mark.parametrize("solver", installed("cbc", "glpk", "scip", "gurobi"))
def test_an_unknown_option_is_named(solver):
    with pytest.raises(highs.SolverFailed, match="nonsense"):
        solve(SMALL, solver, nonsense=1)


@pytest.mark.parametrize("solver", installed("cbc", "glpk", "scip", "gurobi"))
def test_the_temporary_folder_may_have_any_name(solver, tmp_path, monkeypatch):
    (folder := tmp_path / "J\N{LATIN SMALL LETTER O WITH DIAERESIS}rg and Co").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    assert solve(SMALL, solver).objective == pytest.approx(1.5)


def test_solvers_without_a_driver_of_their_own_are_reached_through_linopy():
    """HiGHS stands in for those that are not installed."""
    lp = program_of(wind_and_gas(6, annual_co2_limit=2e5)).lp
    options = SolveOptions("highs", {"output_flag": False})
    answer = run_with_linopy(Request(lp, options, Watch(), INF))
    assert lp.solution(answer.values, answer.duals).gap < 1e-9


@pytest.mark.parametrize("solver", installed("cbc"))
def test_integers_are_refused_where_linopy_tells_no_bound(solver, monkeypatch):
    monkeypatch.delitem(external._DRIVERS, solver)
    with pytest.raises(highs.SolverFailed, match="whole numbers"):
        solve(knapsack(), solver)


@pytest.mark.parametrize("solver", installed("cbc", "glpk", "scip", "gurobi"))
def test_an_integer_with_a_vast_coefficient_is_refused(solver):
    with pytest.raises(highs.SolverFailed, match="cannot be trusted"):
        solve(small([1, 2], [(1, [1e10, 1], INF)], integers=[0]), solver)


def test_without_hipo_another_algorithm_is_used_with_a_note():
    script = """if True:
        import sys
        sys.modules["highspy_extras"] = None
        from energy_cli.lp import direct, options, watch
        from energy_cli.lp.program import LP, np, sparse
        direct.SIMPLEX_UP_TO = 0
        numbers = np.array([[1.0, 2], [0, 0], [9, 9], [1, -1], [5, 0]])
        lp = LP(sparse.csr_array([[1.0, 1], [1, -1]]), *numbers)
        found = next(direct.solve_direct(lp, options.SolveOptions(), watch.Watch()))
        print(round(found.objective, 6), *found.notes)
    """
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout.startswith("1.5 HiPO")
    assert done.stderr == ""
