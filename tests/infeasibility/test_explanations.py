import re

import numpy as np
import pytest

import energy_cli
from energy_cli.basics.problems import Cell, Infeasible
from energy_cli.checks.citing import Citations
from energy_cli.infeasibility import elastic
from energy_cli.infeasibility.arithmetic import find_conflicts
from energy_cli.infeasibility.elastic import elastic_conflicts
from energy_cli.infeasibility.messages import problems_of
from energy_cli.lp import direct
from energy_cli.lp.options import SolveOptions
from energy_cli.lp.watch import Watch
from tests.builders import make_scenario, unit
from tests.conflicts import as_advised, demand, is_feasible, tightened
from tests.random_models import LARGE_UNITS, in_units


def by_the_solver(scenario):
    given = Citations(scenario)
    return problems_of(given, elastic_conflicts(given, Watch()))


def explained(scenario):
    """The problems, once their advice has been seen to work."""
    problems = by_the_solver(scenario)
    assert problems
    assert all(problem.cell and problem.value and problem.remedy for problem in problems)
    assert is_feasible(as_advised(scenario, problems))
    return problems


def wind_and_fuels(**limits):
    return {
        "load": demand("power"),
        "wind": unit("Dummy", "power", cap_max=150, availability_profile=[1, 0.2]),
        "coal": unit("Dummy", "power", spec_co2=1, **limits),
        "gas": unit("Dummy", "power", spec_co2=0.4, opex_cost_energy=20, **limits),
    }


def small_battery(commodity):
    return {
        f"{commodity} load": demand(commodity),
        f"{commodity} sun": unit("Dummy", commodity, availability_profile=[1, 1, 0, 0]),
        f"{commodity} store": unit(commodity, commodity, True, c_rate=1, cap_max=150),
    }


def test_a_run_gives_the_lowest_reachable_emissions():
    limits = [np.inf, 1e5, 0]
    scenario = make_scenario(wind_and_fuels(), (2030, 2040, 2050), 2, annual_co2_limit=limits)
    scenario = in_units(scenario, LARGE_UNITS)
    with pytest.raises(Infeasible) as raised:
        energy_cli.solve(scenario)
    (problem,) = (p for p in raised.value.problems if p.severity == "error")
    # 70 MW of gas in half of the year: 306,600 MWh at 0.4 t.
    assert "In 2040, annual_co2_limit 0.1 Mt is out of reach" in problem.message
    assert "lowest reachable emissions are 0.1226 Mt" in problem.message
    assert "'gas' (100 %)" in problem.message
    assert "to at least 0.1227 Mt in 2040 and 2050." in problem.remedy
    assert Cell("cap_max", "B3") in problem.related
    assert is_feasible(as_advised(scenario, [problem]))


def test_a_shortfall_and_a_co2_limit_are_both_told():
    scenario = make_scenario(wind_and_fuels(cap_max=30), steps=2, annual_co2_limit=0)
    supply, emissions = explained(scenario)
    assert "at time step 2, 'power' is at least 10 MW short" in supply.message
    assert emissions.message.startswith("Once the above is mended")


@pytest.mark.parametrize("interior", [False, True])
def test_separate_conflicts_are_separate_problems(interior, monkeypatch):
    if interior:
        monkeypatch.setattr(direct, "SIMPLEX_UP_TO", 0)
        monkeypatch.setattr(direct, "CROSSOVER_UP_TO", 0)
    bystander = {"oil load": demand("oil"), "oil": unit("Dummy", "oil", cap_max=500)}
    made = {**small_battery("power"), **small_battery("heat"), **bystander}
    scenario = make_scenario(made, (2030, 2040), steps=4)
    assert find_conflicts(scenario) == []
    power, heat = by_the_solver(scenario) if interior else explained(scenario)
    assert "In 2030, at time steps 3 and 4," in power.message
    assert "'power' is at least" in power.message
    assert "c_rate of 'power store' (1 per hour, c_rate!B4)" in power.message
    assert "Raise cap_max of 'heat store' to at least 200" in heat.remedy
    assert "heat" not in str(power)
    assert "oil" not in str(power) + str(heat)


def test_the_losses_of_a_store_make_energy_short():
    made = {
        "load": demand("power"),
        "solar": unit("Dummy", "power", availability_profile=[1, 0], cap_max=150),
        "battery": unit("power", "power", True, c_rate=1, efficiency=0.8),
    }
    (problem,) = explained(make_scenario(made, steps=2))
    assert "In 2030, 'power' is at least 262800 MWh short." in problem.message
    assert "Raise cap_max of 'solar' to at least 225 MW in 2030." in problem.remedy


def test_a_share_against_a_capacity():
    made = {
        "load": demand("power", shape=[1, 3]),
        "grid": unit("Dummy", "power"),
        "plant": unit("Dummy", "power", out_frac_min=0.2, cap_max=25),
    }
    (problem,) = explained(make_scenario(made, steps=2))
    assert "at time step 2" in problem.message
    assert {problem.cell, *problem.related} >= {Cell("cap_max", "B4"), Cell("out_frac_min", "B4")}
    assert problem.remedy.endswith(
        "30 MW in 2030. Or lower out_frac_min of 'plant' to at most 0.1666 in 2030."
    )


def test_clusters_of_time_steps_still_show_the_peak(monkeypatch):
    monkeypatch.setattr(elastic, "SolveOptions", lambda: SolveOptions(method="refine"))
    shape = np.random.default_rng(0).uniform(0.5, 1, 96)
    shape[40] = 1.2
    made = {
        "load": demand("heat", shape.mean() * 100, shape),
        "boiler": unit("Dummy", "heat", cap_max=110),
    }
    (problem,) = explained(make_scenario(made, steps=96))
    assert "at time step 41, 'heat' is at least 10 MW short" in problem.message


def test_a_rigid_chp_plant_needs_an_outlet():
    made = {
        "load": demand("power", shape=[1, 3]),
        "homes": demand("heat", shape=[3, 1]),
        "boiler": unit("Dummy", "steam"),
        "turbine": unit("steam", "power", in_frac_min=0.4, in_frac_max=0.4),
        "exchanger": unit("steam", "heat"),
    }
    (problem,) = explained(make_scenario(made, steps=2))
    assert "in surplus" in problem.message
    surplus = re.match("Add a subprocess that takes '(heat|power)'", problem.remedy)[1]
    assert is_feasible(make_scenario({**made, "outlet": unit(surplus, "Dummy")}, steps=2))


def test_a_conflict_across_three_years():
    limits = {"cap_min": [0, 100, 0], "cap_max": [30, np.inf, 50], "technical_lifetime": 15}
    made = {"load": demand("power", 10), "coal": unit("Dummy", "power", **limits)}
    (problem,) = explained(make_scenario(made, (2030, 2040, 2050)))
    assert "In 2030, 2040 and 2050, the limits on 'coal' cannot all hold." in problem.message
    assert "technical_lifetime of 'coal' (15 years" in problem.message


def test_a_feasible_model_has_nothing_to_explain():
    scenario = make_scenario(wind_and_fuels(), steps=2, annual_co2_limit=122640)
    assert by_the_solver(scenario) == []


def test_a_random_infeasible_model_gets_a_located_cause_and_a_mend():
    explained(tightened(3))
