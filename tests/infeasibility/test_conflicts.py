import os
from dataclasses import replace

import numpy as np
import pytest

import energy_cli
from energy_cli.basics.problems import Cell, Infeasible
from energy_cli.basics.wording import typable
from energy_cli.checks.citing import digits_to_tell, rounded
from energy_cli.infeasibility.arithmetic import find_conflicts
from tests.builders import CESM, make_scenario, needs_cesm, unit
from tests.conflicts import as_advised, demand, is_feasible, tightened
from tests.random_models import LARGE_UNITS, in_units, random_scenario

# Subprocesses and settings, the cell to blame, and words of the message.
MENDED_BY_A_NUMBER = {
    "peak": (
        {"load": demand("heat", shape=[1, 3]), "boiler": unit("Dummy", "heat", cap_max=120)},
        "cap_max!B3",
        "In 2030, at time step 2, 'heat' is 30 MW short: 150 MW is needed, and at most 120 MW",
    ),
    "upstream": (
        {
            "load": demand("heat"),
            "boiler": unit("gas", "heat", efficiency=0.8),
            "pipe": unit("Dummy", "gas", cap_max=100),
        },
        "cap_max!B4",
        "Raise cap_max of 'pipe' to at least 125 MW in 2030.",
    ),
    "shared fuel": (
        {
            "load": demand("power"),
            "homes": demand("gas"),
            "plant": unit("gas", "power", efficiency=0.5),
            "well": unit("Dummy", "gas", max_eout=2e6),
        },
        "max_eout!B5",
        "'gas' is 628000 MWh short: 2628000 MWh is needed",
    ),
    "the worst step asks less than another": (
        {
            "load": demand("power", shape=[3, 1]),
            "wind": unit("Dummy", "power", cap_max=10, availability_profile=[1, 0.1]),
        },
        "cap_max!B3",
        "to at least 500 MW",
    ),
    "firm supply before more wind": (
        {
            "load": demand("power"),
            "wind": unit("Dummy", "power", cap_max=1000, availability_profile=[1, 0.05]),
            "gas": unit("Dummy", "power", cap_max=10),
        },
        "cap_max!B4",
        "Raise cap_max of 'gas' to at least 50 MW",
    ),
    "own limits": (
        {
            "sink": unit("power", "Dummy"),
            "plant": unit(
                "Dummy", "power", min_eout=876e3, cap_max=100, technical_availability=0.8
            ),
        },
        "cap_max!B3",
        "'plant' must put out 876000 MWh, but can give at most 700800 MWh",
    ),
    "surplus": (
        {"load": demand("power", max_eout=876e3), "plant": unit("Dummy", "power", min_eout=1e6)},
        "max_eout!B2",
        "'power' is 124000 MWh in surplus",
    ),
    "largest share": (
        {
            "load": demand("power"),
            "grid": unit("Dummy", "power", out_frac_max=0.5),
            "plant": unit("Dummy", "power", cap_max=30),
        },
        "cap_max!B4",
        "out_frac_max of 'grid' (0.5, out_frac_max!B3)",
    ),
    "least share": (
        {
            "load": demand("power"),
            "grid": unit("Dummy", "power"),
            "plant": unit("Dummy", "power", out_frac_min=0.2, cap_max=10),
        },
        "cap_max!B4",
        "out_frac_min 0.2 asks 20 MW of 'plant', which can give at most 10 MW",
    ),
    "share at night": (
        {
            "load": demand("power"),
            "grid": unit("Dummy", "power"),
            "solar": unit("Dummy", "power", out_frac_min=0.2, availability_profile=[1, 0]),
        },
        "availability_profile!B4",
        "Lower out_frac_min of 'solar' to 0 in 2030.",
    ),
}


@pytest.mark.parametrize("kind", MENDED_BY_A_NUMBER)
def test_a_conflict_is_located_and_its_mend_works(kind):
    made, cell, words = MENDED_BY_A_NUMBER[kind]
    scenario = make_scenario(made, steps=2)
    (problem,) = find_conflicts(scenario)
    assert str(problem.cell) == cell
    assert words in str(problem)
    assert is_feasible(as_advised(scenario, [problem]))


def test_a_share_can_be_lowered_instead_in_any_units():
    made = MENDED_BY_A_NUMBER["least share"][0]
    scenario = in_units(make_scenario(made, steps=2), LARGE_UNITS)
    (problem,) = find_conflicts(scenario)
    assert "to at least 0.02 GW in 2030" in problem.remedy
    assert "lower out_frac_min of 'plant' to at most 0.1 in 2030" in problem.remedy
    assert is_feasible(as_advised(scenario, [problem], alternative=True))


def test_years_with_one_cause_are_one_problem():
    made = {"load": demand("heat", [90, 110, 130]), "boiler": unit("Dummy", "heat", cap_max=100)}
    (problem,) = find_conflicts(make_scenario(made, (2030, 2040, 2050), steps=2))
    assert "The same goes for 2050." in problem.message
    assert "to at least 110 MW in 2040, 130 MW in 2050." in problem.remedy


@pytest.mark.parametrize("need", [{"cap_min": [100, 0]}, {"min_eout": [876e3, 0]}])
def test_what_is_built_early_still_stands_later(need):
    def coal(lifetime):
        plant = unit("Dummy", "power", cap_max=[np.inf, 60], technical_lifetime=lifetime, **need)
        return make_scenario({"sink": unit("power", "Dummy"), "coal": plant}, (2030, 2040))

    (problem,) = find_conflicts(coal(11))
    assert "cap_max of 'coal' in 2040 (60 MW" in problem.message
    assert Cell("technical_lifetime", "B3") in problem.related
    assert is_feasible(as_advised(coal(11), [problem]))
    assert find_conflicts(coal(10)) == []


def test_demand_with_no_supplier_is_infeasible_whatever_stores_it():
    made = {
        "load": demand("heat"),
        "boiler": unit("natural gaz", "heat"),
        "tank": unit("heat", "heat", True, c_rate=1),
        "well": unit("Dummy", "natural gas"),
    }
    with pytest.raises(Infeasible) as raised:
        energy_cli.solve(make_scenario(made, steps=2))
    problem = raised.value.problems[0]
    assert (problem.cell, problem.value) == (Cell("subprocesses", "C3"), "natural gaz")
    assert "Nothing supplies 'natural gaz'." in problem.message
    assert problem.remedy.startswith("Write 'natural gas'")


def test_a_tiny_demand_beside_a_huge_one_still_needs_a_supplier():
    made = {"big": demand("a", 1e9), "source": unit("Dummy", "a"), "small": demand("b", 1e-9)}
    (problem,) = find_conflicts(make_scenario(made, steps=2))
    assert "Nothing supplies 'b'." in problem.message


def test_a_loop_that_creates_energy_is_a_supplier():
    made = {"load": demand("a"), "there": unit("a", "b", efficiency=2), "back": unit("b", "a")}
    assert find_conflicts(make_scenario(made, steps=2)) == []


def test_energy_may_go_round_a_loop_without_losses():
    def loop(efficiency):
        made = {"there": unit("a", "b", min_eout=5), "back": unit("b", "a", efficiency=efficiency)}
        return make_scenario(made)

    assert find_conflicts(loop(1)) == []
    assert find_conflicts(loop(0.9)) != []


def test_the_night_needs_a_store():
    made = {"load": demand("power"), "solar": unit("Dummy", "power", availability_profile=[1, 0])}
    (problem,) = find_conflicts(make_scenario(made, steps=2))
    assert "at time step 2, 'power' is 100 MW short" in problem.message
    made["battery"] = unit("power", "power", True, c_rate=1)
    assert find_conflicts(make_scenario(made, steps=2)) == []


def test_emissions_that_no_plan_avoids():
    made = {
        "load": demand("power"),
        "wind": unit("Dummy", "power", cap_max=150, availability_profile=[1, 0.2]),
        "gas": unit("Dummy", "power", spec_co2=0.4),
    }
    scenario = make_scenario(made, steps=2, annual_co2_limit=1000)
    (problem,) = find_conflicts(scenario)
    assert "no plan emits less than 122640 t" in problem.message
    assert problem.cell == Cell("annual_co2_limit", "B2")


def test_emissions_of_the_cleanest_mix_where_no_one_plant_must_run():
    made = {
        "load": demand("power"),
        "coal": unit("Dummy", "power", spec_co2=1),
        "oil": unit("Dummy", "power", spec_co2=0.8),
        "gas": unit("Dummy", "power", spec_co2=0.4, cap_max=50),
    }
    least = 8760 * (50 * 0.4 + 50 * 0.8)
    (problem,) = find_conflicts(make_scenario(made, annual_co2_limit=1000))
    assert f"no plan emits less than {least:.0f} t" in problem.message
    assert find_conflicts(make_scenario(made, annual_co2_limit=least)) == []


def test_a_long_year_is_searched_for_its_hardest_step():
    load, wind = np.random.default_rng(0).uniform(0.6, 1, (2, 8760))
    load[[100, 7000]], wind[[200, 7000]], load[200] = (1.2, 1.1), (0.1, 0.2), 0.6
    made = {
        "load": demand("power", load.mean() * 100, load),
        "wind": unit("Dummy", "power", cap_max=100, availability_profile=wind),
        "gas": unit("Dummy", "power", cap_max=80),
    }
    scenario = make_scenario(made, range(2030, 2060), 8760)
    times = np.datetime64("2030-01-01T00") + np.arange(8760)
    (problem,) = find_conflicts(replace(scenario, data=scenario.data.assign_coords(t=times)))
    assert "at time step 2030-10-19 16:00, 'power' is 10 MW short" in problem.message


@pytest.mark.parametrize("seed", range(11, 11 + int(os.environ.get("ENERGY_RANDOM_MODELS", 2))))
def test_limits_drawn_tight_around_a_real_plan_raise_no_alarm(seed):
    scenario = random_scenario(seed, storage=seed % 2 == 0, wide=seed != 12, integers=False)
    try:
        plan = energy_cli.solve(scenario)
    except Infeasible:
        pytest.skip("the drawn model has no plan")
    assert find_conflicts(around(scenario, plan)) == []


def around(scenario, plan):
    """With every yearly limit set to just what the plan does."""
    tight = dict.fromkeys(("min_eout", "max_eout"), plan["Eouttot"])
    tight |= dict.fromkeys(("cap_min", "cap_max"), plan["Cap_active"])
    tight |= dict.fromkeys(("cap_res_min", "cap_res_max"), plan["Cap_res"])
    tight["annual_co2_limit"] = plan["Total_annual_co2_emission"]
    tight["cap_new_max"] = plan["Cap_new"]
    tight["storage_max"] = plan["E_storage_level_max"].where(plan["storage"], np.inf)
    data = scenario.data.copy(deep=True)
    data["demand"].values[...] = np.nan
    for name, values in tight.items():
        data[name].values[...] = values.transpose(*data[name].dims).values
    for side, power in (("in", "Pin"), ("out", "Pout")) if not data["two_way"].any() else ():
        flows, commodity = plan[power].values, data[f"{side}put"].values
        totals = np.einsum("sp,pyt->syt", commodity[:, None] == commodity, flows)
        shares = flows / np.where(totals > 0, totals, 1)
        data[f"{side}_frac_min"].values[...] = shares.min(axis=2, where=totals > 0, initial=1)
        data[f"{side}_frac_max"].values[...] = shares.max(axis=2)
    return replace(scenario, data=data)


def test_every_alarm_on_random_models_is_true_and_located():
    scenarios = [tightened(seed) for seed in range(5)]
    alarms = [(s, find_conflicts(s)) for s in scenarios]
    assert 2 <= sum(bool(problems) for _, problems in alarms) < len(alarms)
    for scenario, problems in alarms:
        assert all(problem.cell and problem.remedy for problem in problems)
        assert not (problems and is_feasible(scenario))


@pytest.mark.parametrize(
    ("value", "up", "down"),
    [(137.83, "137.9", "137.8"), (0.1 * 3, "0.3", "0.3"), (1234567, "1235000", "1234000")],
)
def test_mends_are_rounded_to_the_safe_side(value, up, down):
    assert (typable(rounded(value, True)), typable(rounded(value, False))) == (up, down)


def test_near_numbers_get_the_digits_that_tell_them_apart():
    assert typable(135.0004, digits_to_tell(135.0004, 135)) == "135.0004"


@needs_cesm
def test_the_german_model_at_all_hours():
    scenario = energy_cli.load(CESM / "Techmap" / "DEModel.xlsx", "Base8760h")
    district, gas = problems = find_conflicts(scenario)
    for problem in problems:
        assert "In 2015, at time step 510, the production of 'Decentral_Heat'" in problem.message
        assert "281.3 GW" in problem.message
    assert "0.49 asks 137.8 GW of 'Decentral_Gas_Heater', which can give at most 135" in gas.message
    assert "0.1 asks 28.13 GW of 'District_Heating', which can give at most 28" in district.message
    assert [problem.cell.address for problem in problems] == ["N51", "N54"]
    assert Cell("ConversionSubProcess", "U54") in gas.related
    for alternative in (False, True):
        assert find_conflicts(as_advised(scenario, problems, alternative)) == []
