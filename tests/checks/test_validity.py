from dataclasses import replace

import numpy as np
import pytest

import energy_cli
from energy_cli.basics.problems import Cell, InvalidInput
from energy_cli.checks import check_scenario
from energy_cli.scenario.parameters import EXTRA_FLOWS, PARAMETERS
from tests.builders import make_scenario, unit

YEARS = (2030, 2040, 2050)


def system(plant=None, other=None, storage=False, **rest):
    made = {
        "load": unit("power", "Dummy", min_eout=1000, output_profile=[1, 2]),
        "plant": unit("Dummy", "power", storage, **(plant or {})),
        "other": unit("Dummy", "power", **(other or {})),
    }
    return make_scenario(made, YEARS, steps=2, **rest)


def errors(scenario):
    return [problem for problem in check_scenario(scenario) if problem.severity == "error"]


def only_error(scenario):
    (problem,) = errors(scenario)
    assert problem.remedy
    return problem


def test_a_sound_scenario_has_no_problem():
    assert check_scenario(system()) == []


def test_rounding_noise_in_a_profile_is_in_range():
    assert errors(system({"availability_profile": [-1e-17, 1 + 2e-16]})) == []


@pytest.mark.parametrize("name", [n for n, p in PARAMETERS.items() if not p.range.holds(-2)])
def test_every_parameter_refuses_a_negative_value_once(name):
    is_own = "subprocess" in PARAMETERS[name].dims
    given = {name: {"power": -2} if name in EXTRA_FLOWS else -2}
    problem = only_error(system(given) if is_own else system(**given))
    assert (problem.cell.sheet, problem.value) == (name, "-2")
    assert "out of range" in problem.message


@pytest.mark.parametrize(
    ("plant", "words"),
    [
        ({"cap_max": [1, np.nan, np.nan]}, "cap_max of 'plant' has no value in 2040 and 2050."),
        ({"output_profile": [1, np.nan]}, "has no value at time step 2."),
        ({"availability_profile": [1, 1.5]}, "is 1.5 at time step 2, which is out of range"),
        ({"capex_cost_power": np.inf}, "out of range"),
        ({"capex_cost_power": 1e25}, "too large for a solver"),
        ({"efficiency": 1e-12}, "too small for a solver"),
        ({"opex_cost_energy": -1e25}, "too large for a solver"),
        ({"efficiency": [1, -1, 1]}, "is -1 in 2040, which is out of range"),
        ({"efficiency_profile": [[1, 1], [1, 0], [1, 1]]}, "is 0 in 2040 at time step 2"),
        ({"output_profile": [[1, 2], [np.nan] * 2, [1, 2]]}, "has no value in 2040."),
        ({"output_profile": [[1, 2], [0, 0], [1, 2]]}, "every modelled time step of 2040"),
        ({"interest_rate": 0.05}, "accounting is standard"),
        ({"demand": 5, "min_eout": 1}, "both a demand and min_eout"),
        ({"demand": [np.nan, 5, 5], "max_eout": 9}, "both a demand and max_eout in 2040 and 2050"),
        ({"capex_cost_base": 1, "cap_max": [5, 5, 1e30]}, "cap_max or cap_new_max in 2050"),
        ({"cap_new_min": 6, "unit_size": 5, "cap_new_max": 9}, "takes 10 MW in units of 5 MW"),
        ({"min_load": 0.5, "two_way": True}, "is two_way, so it cannot have min_load"),
        ({"ramp_max": 0.5, "two_way": True}, "cannot have ramp_max"),
        ({"output_profile": 1, "two_way": True}, "cannot have output_profile"),
        ({"out_frac_max": 0.5, "two_way": True}, "cannot have out_frac_max"),
        ({"efficiency": [1, 0, 1], "two_way": True}, "efficiency cannot be 0 in 2040"),
        ({"output_profile": [0, 0]}, "is 0 in every modelled time step"),
    ],
)
def test_unusable_values(plant, words):
    problem = only_error(system(plant))
    assert words in problem.message
    assert problem.cell == Cell(next(iter(plant)), "B3")


def test_a_huge_maximum_is_just_no_limit():
    assert check_scenario(system({"cap_max": 1e30, "max_eout": 1e99})) == []


@pytest.mark.parametrize(
    ("least", "most", "also"),
    [
        ("min_eout", "max_eout", {}),
        ("cap_min", "cap_max", {}),
        ("cap_new_min", "cap_new_max", {}),
        ("cap_new_min", "cap_max", {}),
        ("cap_res_min", "cap_res_max", {}),
        ("cap_res_min", "cap_max", {"cap_res_max": 1}),
        ("out_frac_min", "out_frac_max", {}),
        ("in_frac_min", "in_frac_max", {}),
    ],
)
def test_minimum_above_maximum(least, most, also):
    problem = only_error(system({least: [0.1, 0.6, 0.7], most: 0.5, **also}))
    assert (problem.cell, problem.value) == (Cell(least, "B3"), "0.6")
    assert problem.related == (Cell(most, "B3"),)
    assert "in 2040 and 2050" in problem.message


def test_rounding_does_not_put_a_minimum_above_its_maximum():
    assert errors(system({"cap_min": 0.1 + 0.2, "cap_max": 0.3})) == []


def test_cap_res_min_alone_is_told_of_the_default():
    assert "its default is 0" in only_error(system({"cap_res_min": 5})).remedy


@pytest.mark.parametrize(
    ("name", "shares", "words"),
    [
        ("out_frac_min", (0.7, 0.4), "production of 'power' add up to 1.1, more than 1"),
        ("out_frac_max", (0.5, 0.4), "production of 'power' add up to 0.9, less than 1"),
        ("in_frac_min", (0.5, 0.50001), "use of 'Dummy' add up to 1.00001, more than 1"),
    ],
)
def test_shares_that_cannot_sum_to_one(name, shares, words):
    problem = only_error(system({name: shares[0]}, {name: shares[1]}))
    assert words in problem.message
    assert (problem.cell, *problem.related) == (Cell(name, "B3"), Cell(name, "B4"))


@pytest.mark.parametrize("shares", [(1 / 3, 2 / 3), (0, 0)])
def test_shares_may_sum_to_one_or_switch_a_commodity_off(shares):
    plant, other = ({"out_frac_min": share, "out_frac_max": share} for share in shares)
    assert errors(system(plant, other)) == []


def test_a_store_needs_a_c_rate_and_an_efficiency():
    problem = only_error(system(storage=True))
    assert (problem.cell, problem.value) == (Cell("subprocesses", "A3"), "plant")
    assert "c_rate" in problem.message
    assert only_error(system({"c_rate": 1, "efficiency": 0}, storage=True)).value == "0"


@pytest.mark.parametrize("name", ["capex_cost_storage", "opex_cost_storage", "storage_max"])
def test_a_store_may_have_a_size_of_its_own(name):
    assert errors(system({name: 5, "storage_res_max": 1}, storage=True)) == []


@pytest.mark.parametrize(
    ("store", "cell", "words"),
    [
        ({"storage_res_max": 1}, "storage_res_max!B3", "as cap_res_max instead"),
        ({"cap_min": 6, "storage_max": 10}, "cap_min!B3", "allows 5 MW"),
        ({"two_way": True}, "subprocesses!F3", "both as two_way and as storage"),
        ({"extra_output": {"heat": 1}}, "extra_output!C3", "store"),
        ({"level_end": 0.5}, "level_end!B3", "no level_start"),
        ({"level_min": 0.5, "level_max_profile": [1, 0.4]}, "level_max_profile!B3", "is 0.5"),
        ({"level_start": 0.5, "level_max_profile": [1, 0.4]}, "level_max_profile!B3", "end with"),
    ],
)
def test_what_a_store_with_a_c_rate_cannot_have(store, cell, words):
    problem = only_error(system({"c_rate": 0.5, **store}, storage=True))
    assert str(problem.cell) == cell
    assert words in str(problem)


@pytest.mark.parametrize(
    ("factor", "limits", "cell", "words"),
    [
        (
            1,
            {"min_eout": -1, "max_eout": -2},
            "min_eout!B5",
            "of the group 'g' is above its max_eout",
        ),
        (1, {"cap_min": np.inf}, "cap_min!B5", "out of range"),
        (np.nan, {"cap_min": 1}, "groups!A2", "factor of the group 'g' is missing"),
    ],
)
def test_groups(factor, limits, cell, words):
    problem = only_error(system(groups={"g": ({"plant": factor}, limits)}))
    assert str(problem.cell) == cell
    assert words in problem.message


def test_solving_checks_data_that_were_changed_in_python():
    scenario = system()
    scenario.data["demand"].loc["load"] = 5
    with pytest.raises(InvalidInput, match="both a demand and min_eout"):
        energy_cli.solve(scenario)


def test_salvage_above_cost():
    rising = {"discount_factor": [1, 2, 4]}
    assert "salvage" in only_error(system({"capex_cost_power": 1}, **rising)).message
    assert errors(system(**rising)) == []
    assert errors(system({"capex_cost_power": 1}, accounting="literal", **rising)) == []


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda data: data.isel(subprocess=[]), "no subprocesses"),
        (lambda data: data.isel(year=[]), "no years"),
        (lambda data: data.isel(t=[]), "no time steps"),
        (lambda data: data.isel(year=[1, 0]), "do not ascend"),
        (lambda data: data.isel(subprocess=[0, 1, 1]), "2 subprocesses are called 'plant'"),
        (lambda data: data.assign(cap_max=5), "cap_max is not numbers over (subprocess, year)"),
        (lambda data: data.isel(commodity=[]), "'power' is not among the commodities"),
        (lambda data: data.drop_vars("dt"), "dt is not a number"),
        (lambda data: data.assign_attrs(accounting="creative"), "no accounting 'creative'"),
    ],
)
def test_data_that_was_bent_in_code(change, words):
    scenario = system()
    assert words in only_error(replace(scenario, data=change(scenario.data))).message


def test_all_errors_come_at_once_and_long_lists_are_capped():
    made = {f"plant {n}": unit("Dummy", "power", cap_min=2, cap_max=1) for n in range(50)}
    problems = errors(make_scenario({**made, "store": unit("power", "power", True)}))
    assert len(problems) == 22
    assert any("30 more of this kind" in problem.message for problem in problems)
    assert any("c_rate" in problem.message for problem in problems)
