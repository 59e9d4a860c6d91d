"""Where a shortcut of the compact LP does not apply, the answer is still right."""

import numpy as np
import pytest

import energy_cli
from energy_cli.basics.problems import Infeasible
from energy_cli.lp import highs
from energy_cli.model.build import build
from energy_cli.model.export import export_model
from energy_cli.model.netting import netted
from energy_cli.model.primal import read_decisions
from energy_cli.model.scale import Scale
from energy_cli.scenario.parameters import OUTSIDE
from energy_cli.scenario.timeline import Timeline
from tests.builders import make_scenario, unit
from tests.model.islands import capex, demand, source, store


def totex(system, **settings):
    results = energy_cli.solve(make_scenario(system, w=1, **settings))
    assert results.attrs["status"] == "optimal"
    return float(results["TOTEX"])


def test_a_real_maximum_that_seemed_out_of_reach_is_put_back():
    system = {
        "wind": source(10, cap_max=2000),
        "grid": source(90),
        "mill": unit("power", "steel", efficiency=2.5e-7),
        "demand": demand(1e-3, commodity="steel"),
    }
    assert totex(system) == pytest.approx(2000 * 10 + 2000 * 90)


def test_a_far_maximum_still_ends_a_trade():
    sale = unit("power", OUTSIDE, opex_cost_energy=-3, cap_max=1e8)
    assert totex({"demand": demand(1), "plant": source(1), "sale": sale}) == pytest.approx(1 - 2e8)


def test_a_trace_of_co2_counts_under_a_limit_of_zero():
    plants = {"coal": source(10, spec_co2=1), "sun": source(20, spec_co2=1e-10), "wind": source(30)}
    assert totex({"demand": demand(1), **plants}, annual_co2_limit=0) == pytest.approx(30)


@pytest.mark.parametrize("noise", [6e-17, -6e-17])
def test_noise_in_a_profile_is_zero(noise):
    system = {
        "demand": unit("power", OUTSIDE, demand=1, output_profile=[1, noise]),
        "sun": source(availability_profile=[1 + 2e-16, 0], **capex(5)),
    }
    assert totex(system, steps=2) == pytest.approx(5)


def beside_a_continent(**island):
    return {"grid": source(1, "far"), "continent": demand(1e6, 1e6, commodity="far"), **island}


@pytest.mark.parametrize("method", ["direct", "refine", "interior"])
def test_a_tiny_island_is_not_lost_beside_a_continent(method):
    sun = source(availability_profile=[1, 0], **capex(1))
    system = beside_a_continent(demand=demand(1e-3, 1e-3), sun=sun, store=store(4, cap_max=2e-3))
    with pytest.raises(Infeasible):
        energy_cli.solve(make_scenario(system, steps=2, w=1), method=method)
    system["store"] = store(4, **capex(1))
    results = energy_cli.solve(make_scenario(system, steps=2, w=1), method=method)
    assert float(results["Cap_active"].loc["store", 2030]) >= 4e-3 * (1 - 1e-4)


def test_no_emitter_cannot_meet_a_limit_below_zero():
    with pytest.raises(Infeasible):
        totex({"demand": demand(1), "plant": source(1)}, annual_co2_limit=-1)


@pytest.mark.parametrize(("wind", "left"), [({}, 0), ({"min_eout": 4}, 1)])
def test_flow_both_ways_is_netted_unless_it_takes_a_surplus(wind, left):
    system = {
        "demand": demand(1, max_eout=1),
        "wind": source(**wind),
        "line": unit("power", "yonder", two_way=True, efficiency=0.5),
    }
    model = build(make_scenario(system, w=1).coherent, Scale())
    lp, columns = model.program.lp, model.program.columns
    wasteful = np.zeros(len(lp.cost))
    wasteful[columns["flow"].values.ravel()] = 7, 4
    wasteful[columns["reverse_flow"].values], wasteful[columns["mean_flow"].values] = 2, 1
    assert lp.solution(wasteful, np.zeros(len(lp.row_lower))).feasible
    decisions = read_decisions(model, netted(model, wasteful))
    assert decisions["Pout_reverse"].values.ravel() == pytest.approx([0, 0, left])
    assert decisions["Pout"].values.ravel() == pytest.approx([1, 1 + 3 * left, 3 * left])


@pytest.mark.parametrize("ending", [".lp", ".mps"])
def test_an_exported_model_keeps_its_whole_units_and_its_budget(tmp_path, ending):
    plants = {"plant": source(spec_co2=1, unit_size=2, **capex(1)), "clean": source(9)}
    scenario = make_scenario({"demand": demand(3.5), **plants}, w=1, co2_budget=3)
    solver = highs.configured({})
    solver.readModel(str(export_model(scenario, tmp_path / f"model{ending}")))
    solver.run()
    assert solver.getObjectiveValue() == pytest.approx(4 + 4.5)


@pytest.mark.parametrize(
    ("steps", "dt", "expected"),
    [
        ([1, 2, 5, 6], 3, "-+-+"),
        ([1, 4, 7, 13], 3, "-++-"),
        (["2020-02-28T22", "2020-02-28T23", "2020-03-01T00", "2020-03-02T01"], 1, "-++-"),
        (["2019-02-28T23", "2019-03-02T00"], 1, "--"),
    ],
)
def test_which_steps_a_ramp_joins(steps, dt, expected):
    steps = np.array(steps, "M8[ns]" if isinstance(steps[0], str) else int)
    data = make_scenario({"plant": source()}, steps=steps, dt=dt).data
    assert "".join("-+"[flag] for flag in Timeline(data).follows_on.tolist()) == expected
