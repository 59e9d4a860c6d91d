"""Each study on seeded models that draw on all parameters, against the transcription.

Set ENERGY_RANDOM_MODELS=20 to try that many.
"""

import os
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

import energy_cli
from energy_cli.results.costs import turnover
from energy_cli.results.record import problems_of
from energy_cli.scenario.derived import is_demand
from energy_cli.scenario.stocks import POWER, SIZE, has_cost, is_free_to_keep
from energy_cli.studies.solves import with_values
from tests import transcription
from tests.random_models import random_scenario

SEEDS = range(int(os.environ.get("ENERGY_RANDOM_MODELS", "0")))
GAP = 1e-7
pytestmark = pytest.mark.skipif(not SEEDS, reason="ENERGY_RANDOM_MODELS is not set")


@pytest.fixture(scope="module", params=SEEDS)
def case(request):
    scenario = random_scenario(request.param, wide=True, widest=request.param % 2 == 1)
    try:
        return scenario, energy_cli.solve(scenario, gap=GAP)
    except energy_cli.Infeasible:
        pytest.skip("this seed has no plan")


def close_to(totex, plan):
    return pytest.approx(float(totex), abs=3e-6 * turnover(plan))


def warnings(results):
    """By their cells, and without those on single steps: the dispatch is not unique."""
    found = (problem for problem in problems_of(results) if problem.severity == "warning")
    return {problem.cell for problem in found if "at time step" not in problem.message}


def test_a_plan_fixed_to_itself_is_unchanged(case):
    scenario, plan = case
    again = energy_cli.solve(scenario, fix_capacity=plan, gap=GAP)
    assert float(again["TOTEX"]) == close_to(plan["TOTEX"], plan)
    assert not again["unserved"].any()
    assert warnings(again) <= warnings(plan)


def test_a_plan_under_more_demand_keeps_its_capacities_and_its_balances(case):
    scenario, plan = case
    data = scenario.data
    factor = 1 + 2 * is_demand(data)
    closed = data["max_eout"].where(~data["subprocess"].str.contains("import|oil"), 0)
    harder = with_values(
        scenario,
        demand=data["demand"] * factor,
        min_eout=data["min_eout"] * factor,
        max_eout=closed,
    )
    try:
        results = energy_cli.solve(harder, fix_capacity=plan)
    except energy_cli.Infeasible as failure:
        assert any(problem.cell for problem in failure.problems if problem.severity == "error")
        assert transcription.optimum(harder) == np.inf
        return
    for stock in (POWER, SIZE):
        held = data["subprocess"].values[has_cost(data, stock)]
        built = plan[stock.new].loc[held].values
        assert results[stock.new].loc[held].values == pytest.approx(built, rel=1e-6, abs=1e-9)
    made, taken = results["Enetgen"].values, results["Enetcons"].values
    assert made == pytest.approx(taken, abs=1e-6 * made.max())
    assert (results["Total_annual_co2_emission"] <= data["annual_co2_limit"] * (1 + 1e-6)).all()


def test_a_myopic_plan_is_no_cheaper_and_runs_what_it_has_at_least_cost(case):
    scenario, plan = case
    try:
        myopic = energy_cli.solve(scenario, foresight=1 + plan.sizes["year"] // 4, gap=GAP)
    except energy_cli.Infeasible as failure:
        dead_end, cause, *_ = failure.problems
        assert "dead end" in dead_end.message
        assert cause.cell
        return
    least = transcription.optimum(scenario)
    assert myopic.attrs["full_foresight_totex"] == close_to(least, plan)
    assert myopic["TOTEX"] >= least - 3e-6 * turnover(plan)
    emitted = myopic["Total_annual_co2_emission"]
    if np.isfinite(scenario.data["co2_budget"]):
        scenario = with_values(scenario, annual_co2_limit=emitted + 1e-8 * abs(emitted).max())
    again = energy_cli.solve(scenario, fix_capacity=myopic, gap=GAP)
    assert float(again["TOTEX"]) == close_to(myopic["TOTEX"], plan)


def test_a_front_rises_to_the_least_co2(case, tmp_path):
    scenario, plan = case
    runs = energy_cli.pareto(scenario, tmp_path, points=3, gap=GAP).to_json()["runs"]
    assert {run["status"] for run in runs} == {"optimal"}
    for before, after in pairwise(runs):
        assert after["totex"] >= before["totex"] - 3e-6 * turnover(plan)

    def within(budget):
        return transcription.optimum(
            replace(scenario, data=scenario.data.assign(co2_budget=budget))
        )

    emitted = [run["cumulative_emissions"] for run in runs]
    assert within(emitted[-1] - 1e-4 * max(map(abs, emitted)) - 1e-6) == np.inf
    if len(runs) == 3:
        assert runs[1]["totex"] == close_to(within((emitted[0] + emitted[2]) / 2), plan)


def test_a_range_ends_where_the_slack_does(case, tmp_path):
    scenario, plan = case
    data, year = scenario.data, int(plan["year"][0])
    name = data["subprocess"].values[has_cost(data, POWER) & ~is_demand(data)][-1]
    position = data.indexes["subprocess"].get_loc(name)
    answer = energy_cli.ranges(scenario, tmp_path, of=name, years=[year], gap=GAP).to_json()
    limit, (span, *_) = answer["totex_limit"], answer["ranges"]
    for run in answer["runs"]:
        assert run["status"] == "unbounded" or run["totex"] <= limit + 3e-6 * turnover(plan)
    step = 1e-3 * max(float(plan["Cap_active"].max()), span.get("most", 0))
    for sheet, beyond in (
        ("cap_max", span["least"] - step),
        ("cap_min", span.get("most", -1) + step),
    ):
        changed = data.copy(deep=True)
        changed[sheet].loc[name, year] = beyond
        at = changed.sel(subprocess=name, year=year)
        only_closes = beyond < span["existing"] and is_free_to_keep(data, POWER)[position]
        if 0 <= at["cap_min"] <= at["cap_max"] and not only_closes:
            cost = transcription.optimum(replace(scenario, data=changed))
            assert cost > limit
