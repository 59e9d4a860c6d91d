import numpy as np
import pytest

import energy_cli
from energy_cli.basics.cycles import joined
from energy_cli.checks import check_scenario
from energy_cli.results.record import problems_of
from energy_cli.scenario.parameters import OUTSIDE
from energy_cli.scenario.power_flow import independent_loops
from tests.builders import make_scenario, unit


@pytest.mark.parametrize("seed", range(5))
def test_the_loops_are_closed_independent_and_enough(seed):
    rng = np.random.default_rng(seed)
    starts = rng.integers(30, size=40)
    ends = (starts + rng.integers(1, 30, size=40)) % 30
    loops = independent_loops(starts.tolist(), ends.tolist())
    matrix = np.array([[loop.get(line, 0) for line in range(40)] for loop in loops])
    assert not (matrix @ (np.eye(30)[starts] - np.eye(30)[ends])).any()
    parts = len(set(joined(starts, ends, 30)))
    assert np.linalg.matrix_rank(matrix) == len(loops) == 40 - 30 + parts


def test_the_loops_of_a_lattice_are_its_squares():
    nodes = np.arange(100).reshape(10, 10)
    starts, ends = (
        np.append(nodes[part], nodes[:, part]).tolist() for part in (slice(-1), slice(1, None))
    )
    assert {len(loop) for loop in independent_loops(starts, ends)} == {4}


def two_lines(years=(2030,), **second):
    line = {"two_way": True, "reactance": 1}
    system = {
        "demand": unit("town", OUTSIDE, demand=6),
        "cheap": unit(OUTSIDE, "coast", opex_cost_energy=1),
        "dear": unit(OUTSIDE, "town", opex_cost_energy=10),
        "first": unit("coast", "town", **line),
        "second": unit("town", "coast", **line | second),
    }
    return make_scenario(system, years, w=1)


def test_a_line_is_in_the_loop_only_in_years_in_which_it_may_stand():
    results = energy_cli.solve(two_lines((2030, 2031), cap_max=[0, 2]))
    flows = results["line_flow"].loc[["first", "second"]].values[..., 0]
    assert flows == pytest.approx(np.array([[6, 2], [0, -2]]))


def test_a_line_that_is_not_built_is_warned_of_and_stays_in_its_loop_with_fixed_capacity():
    scenario = two_lines(opex_cost_power=100)
    plan = energy_cli.solve(scenario)
    (warning,) = (p for p in problems_of(plan) if "ties the voltage angles" in p.message)
    assert ("'second'" in warning.message, str(warning.cell)) == (True, "reactance!B6")
    again = energy_cli.solve(scenario, fix_capacity=plan)
    assert [float(results["TOTEX"]) for results in (plan, again)] == pytest.approx([60, 60])


def test_a_line_of_set_capacity_that_gains_by_running_both_ways_still_shares_it():
    line = {"two_way": True, "cap_res_min": 4, "cap_res_max": 4, "cap_max": 4}
    system = {"line": unit("here", "there", opex_cost_energy=-1, **line)}
    assert float(energy_cli.solve(make_scenario(system, w=1))["TOTEX"]) == pytest.approx(-4)


@pytest.mark.parametrize(
    ("given", "cell", "words"),
    [
        ({"two_way": False}, "reactance!B6", "is not two_way"),
        ({"efficiency": 0.97}, "efficiency!B6", "efficiency other than 1"),
    ],
)
def test_a_reactance_needs_a_two_way_line_without_losses(given, cell, words):
    (error,) = (p for p in check_scenario(two_lines(**given)) if p.severity == "error")
    assert str(error.cell) == cell
    assert words in error.message
