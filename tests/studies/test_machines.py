"""Studies of plans with single machines carry the gap of those plans."""

import pytest

import energy_cli
from energy_cli.results.certainty import too_close
from tests.machines import island


def test_only_plans_within_the_dearer_ones_gap_are_too_close():
    plan = energy_cli.solve(island(1))

    def costing(factor, gap):
        return plan.assign(TOTEX=plan["TOTEX"] * factor).assign_attrs(gap=gap)

    assert "'a' against 'b'" in too_close({"b": costing(1.01, 0.02), "a": costing(1, 0)})
    assert too_close({"a": costing(1, 0.02), "b": costing(1.01, 0)}) is None
    assert too_close({"a": costing(1, 0.02), "b": costing(1.03, 0.02)}) is None
    assert too_close({"a": costing(1, 1e-7), "b": costing(1, 1e-7)}) is None


def test_a_sweep_warns_of_runs_that_it_cannot_rank(windows_alone, tmp_path):
    vary = "opex_cost_energy[fuel]=100,100.1,200"
    study = energy_cli.sweep(island(2), tmp_path, vary=[vary], gap=1e-4, jobs=1)
    answer = study.to_json()
    assert {answer["status"], *(run["status"] for run in answer["runs"])} == {"feasible"}
    (doubt,) = (problem for problem in study.problems if "proven gap" in problem.message)
    assert "100.1" in doubt.message and "200" not in doubt.message


def test_the_ends_of_a_range_stay_within_its_slack(windows_alone, tmp_path):
    scenario = island(2, battery={"cap_max": 4})
    answer = energy_cli.ranges(scenario, tmp_path, of="battery", slack=0.01, jobs=1).to_json()
    assert len(answer["runs"]) == 3
    assert max(run["totex"] for run in answer["runs"]) <= answer["totex_limit"] * (1 + 1e-6)


def test_a_business_case_gives_the_range_of_its_npv(windows_alone):
    settings = {"accounting": "annuity", "discount_rate": 0.05}
    plan, other = (island(2, settings=settings, battery={"cap_max": most}) for most in (9, 0.1))
    answer = energy_cli.appraise(plan, against=other, gap=1e-4).to_json()
    low, high = answer["npv_range"]
    assert answer["status"] == "feasible"
    assert low < answer["npv"] < high
    assert any("best NPV may differ" in problem["message"] for problem in answer["problems"])


def test_fixed_capacities_serve_their_own_demand_and_shed_a_higher_one():
    plan = energy_cli.solve(island(1))
    again = energy_cli.solve(island(1), fix_capacity=plan)
    assert float(again["TOTEX"]) == pytest.approx(float(plan["TOTEX"]))
    short = energy_cli.solve(island(1, load={"demand": 30_000}), fix_capacity=plan)
    assert short["unserved_energy"].loc["power"] > 1000
    assert short["Cap_on"].loc["sets"].max() == pytest.approx(3)
