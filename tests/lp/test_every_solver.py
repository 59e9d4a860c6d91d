"""What must hold whichever solver is used. A solver that is not installed is skipped."""

import pytest

from energy_cli.lp import highs
from energy_cli.lp.methods import solve_program
from energy_cli.lp.options import SolveOptions
from energy_cli.lp.watch import Watch
from tests.lp.programs import INF, installed, knapsack, program_of, small
from tests.random_models import random_scenario

pytestmark = pytest.mark.parametrize("solver", installed("highs", "cbc", "glpk", "scip", "gurobi"))


def solve(program, solver, **options):
    return solve_program(program, SolveOptions(solver, **options), Watch())


@pytest.fixture(scope="module")
def programs():
    return [program_of(random_scenario(seed, storage=True)) for seed in (1, 3, 6)]


def test_the_duals_prove_the_optimum_to_all_digits(solver, programs, capfd):
    for program in programs:
        found = solve(program, solver, gap=0)
        assert found.objective == pytest.approx(highs.solve(program.lp).objective, rel=1e-9)
    assert capfd.readouterr() == ("", "")


def test_ranges_single_entries_and_empty_rows_and_columns(solver):
    rows = [(1, [2, 0, 0, 0], INF), (-1, [0, 0, 0, 0], 1), (2, [1, 1, 0, 0], 5)]
    rows += [(-INF, [1, 1, 0, 1], INF), (-INF, [0, 0, 0, -4], 8)]
    found = solve(small([3, -1, 0, 1], rows, lower=[0, 0, 0, -INF]), solver)
    assert found.values == pytest.approx([0.5, 4.5, 0, -2])
    assert found.duals == pytest.approx([2, 0, -1, 0, -0.25])


def test_whole_units_with_the_duals_of_the_fixed_lp(solver):
    """Units of 3 at 10 each, or bought at 4 apiece, for a need of 7."""
    found = solve(small([10, 4], [(7, [3, 1], INF)], integers=[0]), solver)
    assert (found.values.tolist(), found.duals.tolist()) == ([2, 1], [4])
    assert found.bound == pytest.approx(24, rel=1e-4)


@pytest.mark.parametrize(("fixed_cost", "optimum"), [(10, 11), (100, 50)])
def test_a_large_coefficient_does_not_let_a_flow_past_its_fixed_cost(solver, fixed_cost, optimum):
    """Built or not, made, bought. To a solver, 1e-7 of a plant is no plant, and makes all of it."""
    rows = [(-INF, [-1e7, 1, 0], 0), (1, [0, 1, 1], INF)]
    program = small([fixed_cost, 1, 50], rows, upper=[1, INF, INF], integers=[0])
    settings = {"presolve": "off"} if solver == "highs" else {}
    assert solve(program, solver, solver_options=settings).objective == pytest.approx(optimum)


def test_a_wide_gap_is_reported_as_it_is(solver):
    program = knapsack(items=16, rows=2)
    optimum = solve(program, "highs", integer_gap=0).objective
    found = solve(program, solver, integer_gap=0.05)
    assert found.bound <= optimum + 1e-2 <= found.objective + 2e-2


@pytest.mark.parametrize("integers", [[], [1]])
@pytest.mark.parametrize(
    ("most", "verdict"), [(1, highs.ProvenInfeasible), (3, highs.ProvenUnbounded)]
)
def test_infeasible_and_unbounded_are_told_apart(solver, integers, most, verdict):
    """Either way, the first two columns earn without limit."""
    rows = [(0, [1, -1, 0, 0], 0), (2, [0, 0, 1, 1], INF), (-INF, [0, 0, 1, 1], most)]
    with pytest.raises(verdict):
        solve(small([-2, 1, 1, 1], rows, integers=integers), solver)


def test_only_whole_numbers_make_it_infeasible(solver):
    with pytest.raises(highs.ProvenInfeasible):
        solve(small([1, 1], [(3, [2, 2], 3)], upper=5, integers=[0, 1]), solver)
