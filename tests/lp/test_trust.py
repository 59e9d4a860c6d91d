"""What a method does not know may cost speed, never correctness."""

from dataclasses import replace
from functools import cache

import linopy
import numpy as np
import pandas as pd
import pytest
import xarray as xr

import energy_cli
from energy_cli.basics.axes import STEP, YEAR
from energy_cli.lp import highs, methods
from energy_cli.lp.integers import IntegerSolver
from energy_cli.lp.methods import find_solutions, solve_program
from energy_cli.lp.options import SolveOptions
from energy_cli.lp.program import NotApplicable, Program, Solution
from energy_cli.lp.refine.layout import Layout
from energy_cli.lp.watch import Watch
from energy_cli.results.record import problems_of
from tests.lp.programs import INF, knapsack, small, weather, wind_and_gas

STEPS = 50
YEARS, TIMES = pd.Index([0, 1], name=YEAR), pd.RangeIndex(STEPS, name=STEP)
WIND, LOAD = (xr.DataArray(series, [TIMES]) for series in weather(STEPS))


@cache
def system(twist):
    """Wind and gas for a load, under names that no method can know, and with one twist."""
    model = linopy.Model()
    wind, gas, extra = (model.add_variables(0, coords=[YEARS, TIMES], name=n) for n in "abc")
    turbines = model.add_variables(0, coords=[YEARS], name="d", integer=twist == "integer")
    engines = model.add_variables(0, coords=[YEARS], name="e")
    model.add_constraints(wind - turbines * WIND <= 0)
    model.add_constraints(gas - engines <= 0)
    supply = wind + gas * (1 + WIND if twist == "coefficient by step" else 1) - extra
    cost = (gas * (4 * LOAD if twist == "cost by step" else 6)).sum()
    cost += 60 * turbines.sum() + 20 * engines.sum()
    if twist == "lossy link":
        level = model.add_variables(0, 3, coords=[YEARS, TIMES], name="f")
        supply += 0.9 * level.roll({STEP: 1}) - level
    elif twist == "link between years":
        model.add_constraints(gas - 0.9 * gas.roll({YEAR: 1}) >= 0)
    elif twist == "masked rows":
        model.add_constraints(gas >= 1, mask=(gas.labels >= 0) & (WIND > 0.5))
    elif twist == "weighted yearly row":
        model.add_constraints((gas * WIND).sum() <= 3)
    elif twist == "floor":
        gas.update(lower=0.2)
    elif twist == "minimum load":
        model.add_constraints(gas - 0.3 * engines >= 0)
    elif twist == "revenue":
        model.add_constraints(extra <= 5)
        cost -= (5 * extra).sum()
    model.add_constraints(supply == LOAD)
    model.add_objective(cost)
    return Program.of(model)


REFUSED_BY_REFINE = {
    "cost by step": "costs differ",
    "coefficient by step": "coefficients",
    "lossy link": "linked",
    "link between years": "linked",
    "masked rows": "some time steps only",
    "weighted yearly row": "weighs time steps",
    "floor": "zero",
}


def true_optimum(lp):
    solver = highs.load(lp, {"mip_rel_gap": 0})
    solver.run()
    return solver.getObjectiveValue()


@pytest.mark.parametrize("twist", [None, "integer", "minimum load", "revenue", *REFUSED_BY_REFINE])
def test_every_method_finds_the_true_optimum_or_says_why_it_hands_over(twist):
    program = system(twist)
    found = {
        method: solve_program(program, SolveOptions(method=method, integer_gap=0), Watch())
        for method in ("direct", "refine", "interior")
    }
    for solution in found.values():
        assert solution.objective == pytest.approx(true_optimum(program.lp), rel=1e-6)
    refused = twist == "link between years"
    assert found["interior"].method == ("direct" if refused else "interior")
    assert len(found["interior"].notes) == refused
    if twist in REFUSED_BY_REFINE:
        assert found["refine"].method == "direct"
        assert REFUSED_BY_REFINE[twist] in found["refine"].notes[0]
    else:
        assert (found["refine"].method, found["refine"].notes) == ("refine", ())


@pytest.mark.parametrize("twist", ["cost by step", "coefficient by step", "weighted yearly row"])
def test_a_method_that_runs_where_it_does_not_apply_is_not_believed(monkeypatch, twist):
    monkeypatch.setattr(Layout, "_check_costs_and_bounds", lambda *_: None)
    monkeypatch.setattr(Layout, "_check_matrix", lambda *_: None)
    program = system(twist)
    found = solve_program(program, SolveOptions(method="refine"), Watch())
    assert found.objective == pytest.approx(true_optimum(program.lp), rel=1e-6)


@pytest.mark.parametrize(
    ("twist", "asked", "used", "notes"),
    [
        (None, "auto", "refine", 0),
        ("lossy link", "auto", "interior", 0),
        ("cost by step", "auto", "interior", 0),
        ("link between years", "auto", "direct", 1),
        ("integer", "auto", "refine", 0),
        ("lossy link", "refine", "interior", 1),
        (None, "interior", "interior", 0),
        (None, "direct", "direct", 0),
    ],
)
def test_a_large_lp_gets_the_fastest_method_that_applies(monkeypatch, twist, asked, used, notes):
    monkeypatch.setattr(methods, "STRUCTURED_FROM", 100)
    found = solve_program(system(twist), SolveOptions(method=asked), Watch())
    assert (found.method, len(found.notes)) == (used, notes)


def test_the_methods_for_many_steps_refuse_integers():
    for layout in (Layout, methods.Structure):
        with pytest.raises(NotApplicable, match="whole numbers"):
            layout.of(system("integer"))


def test_a_long_series_is_branched_on_without_highs(monkeypatch):
    monkeypatch.setattr(methods, "OWN_BRANCHING_FROM", STEPS)
    monkeypatch.setattr(methods, "search_with_highs", None)
    program = system("integer")
    found = solve_program(program, SolveOptions(method="interior"), Watch())
    assert found.objective == pytest.approx(true_optimum(program.lp), rel=1e-4)


@pytest.mark.parametrize("seed", range(8))
def test_our_own_branching_agrees_with_highs_and_no_bound_is_wrong(seed):
    lp = knapsack(items=7, rows=2, seed=seed).lp
    lp = replace(lp, upper=lp.upper * (1 + seed % 3), row_upper=lp.row_lower * (1.3 if seed else 1))
    found = IntegerSolver(lp, None, highs.solve, SolveOptions(integer_gap=0), Watch()).solutions()
    if not seed:
        with pytest.raises(highs.ProvenInfeasible):
            list(found)
        return
    solutions, optimum = list(found), true_optimum(lp)
    assert max(solution.branch_bound for solution in solutions) <= optimum + 1e-6
    assert (solutions[-1].objective, solutions[-1].bound) == pytest.approx((optimum, optimum))


def test_a_small_lp_is_solved_directly():
    assert solve_program(system(None), SolveOptions(), Watch()).method == "direct"


def test_a_method_that_stalls_hands_over_and_the_results_say_so(monkeypatch):
    def stalls(*_):
        raise highs.NoOptimum("it stalled")

    monkeypatch.setattr(methods, "solve_interior", stalls)
    results = energy_cli.solve(wind_and_gas(4), method="interior")
    assert (results.attrs["method"], results.attrs["status"]) == ("direct", "optimal")
    notes = [problem.message for problem in problems_of(results) if problem.severity == "note"]
    assert "The method interior gave up, and another took over: it stalled." in notes


CHEAP_OR_DEAR = small([1, 2], [(1, [1, 1], INF)])
DEAR = np.array([0.0, 1])


@pytest.mark.parametrize(
    ("forge", "bound"),
    [
        (lambda lp: Solution(lp, DEAR, np.array([2.0])), -INF),
        (lambda lp: Solution(lp, DEAR, np.array([1.001])), -INF),
        (lambda lp: Solution(lp, DEAR, np.array([np.nan])), 0),
        (lambda lp: Solution(lp, DEAR, np.array([-5.0])), 0),
        (lambda lp: Solution(lp, DEAR, np.array([1.0]), branch_bound=2), 1),
        (lambda lp: Solution(replace(lp, upper=DEAR), DEAR, np.array([2.0])), -INF),
    ],
)
def test_a_forged_bound_is_not_accepted(monkeypatch, forge, bound):
    monkeypatch.setattr(methods, "solve_direct", lambda lp, *_: [forge(lp)])
    assert [s.bound for s in find_solutions(CHEAP_OR_DEAR, SolveOptions(), Watch())] == [bound]
    with pytest.raises(highs.NoOptimum, match="gap did not close"):
        solve_program(CHEAP_OR_DEAR, SolveOptions(), Watch())


def test_rounding_in_the_duals_counts_against_the_bound():
    found = CHEAP_OR_DEAR.lp.solution(np.array([1.0, 0]), np.array([1 + 1e-9]))
    assert 1 - 1e-8 < found.bound < 1


def test_a_branching_bound_above_a_solution_is_refuted():
    lp = replace(CHEAP_OR_DEAR.lp, integers=np.array([0]))
    assert Solution(lp, DEAR, np.zeros(1), branch_bound=2.1).bound == -INF


@pytest.mark.parametrize("values", [[0.5, 0.5], [0, 0.99], [2, -1], [1, np.nan]])
def test_a_fraction_a_missed_row_and_a_missed_bound_are_infeasible(values):
    lp = replace(CHEAP_OR_DEAR.lp, integers=np.array([0]))
    assert not lp.solution(np.array(values, float), np.zeros(1)).feasible


@pytest.mark.parametrize(("revenue", "gap"), [(0, 1e-3), (1000, 0.05), (3000, 5e-4)])
def test_the_gap_makes_sense_where_the_optimum_is_zero_or_negative(revenue, gap):
    lp = small([1000, -revenue], [(1, [1, 0], INF)], upper=[INF, 1]).lp
    assert lp.solution(np.ones(2), np.array([999.0])).gap == pytest.approx(gap)


def test_the_plain_way_for_small_lps_refuses_integers():
    with pytest.raises(ValueError, match="MILP"):
        highs.solve(system("integer").lp)


def test_unbounded_is_not_believed_where_costs_cannot_fall(monkeypatch):
    def confused(lp, *_):
        if lp.cost.any():
            raise highs.ProvenUnbounded
        yield highs.solve(lp)

    monkeypatch.setattr(methods, "solve_direct", confused)
    with pytest.raises(highs.NoOptimum, match="numerical trouble"):
        solve_program(CHEAP_OR_DEAR, SolveOptions(), Watch())
