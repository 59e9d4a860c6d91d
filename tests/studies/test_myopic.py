from math import inf

import pytest

import energy_cli
from energy_cli.results.record import problems_of
from energy_cli.scenario.parameters import DECLARED, STRUCTURE
from energy_cli.scenario.shortcuts import KNOWN_TO, Shortcut
from energy_cli.studies import fixed_capacity, myopic
from tests.builders import make_scenario, unit
from tests.random_models import LARGE_UNITS, SMALL_UNITS, in_units

DEMAND = unit("power", "Dummy", min_eout=8760, output_profile=1)


def planned(scenario, in_view):
    return energy_cli.solve(scenario, foresight=in_view)


def test_short_sight_builds_what_it_must_abandon():
    """Both plants last all 21 years. Coal is cheaper, but is barred from 2040."""
    plants = {
        "coal": unit(
            "Dummy", "power", capex_cost_power=30, technical_lifetime=21, max_eout=[inf, 0, 0]
        ),
        "wind": unit("Dummy", "power", capex_cost_power=42, technical_lifetime=21),
        "demand": DEMAND,
    }
    scenario = in_units(make_scenario(plants, years=(2030, 2040, 2050)), LARGE_UNITS)
    short = planned(scenario, 1)
    assert short["Cap_new"].values[:2].ravel() * 1e3 == pytest.approx([1, 0, 0, 0, 1, 0])
    assert short["Cap_active"].loc["coal"].values * 1e3 == pytest.approx([1, 1, 1])
    assert not short["Cap_res"].any()
    # All of coal, and 11 of wind's 21 years.
    assert float(short["TOTEX"]) * 1e6 == pytest.approx(30 + 22)
    assert short.attrs["full_foresight_totex"] * 1e6 == pytest.approx(42)
    assert float(planned(scenario, 3)["TOTEX"]) * 1e6 == pytest.approx(42)


def test_a_window_pays_interest_and_counts_its_years_in_full():
    """Ten years of fuel cost 100. A plant that lasts for ever costs interest until 2039."""
    interest = 1 - 1.05**-9
    plants = {
        "fuel": unit("Dummy", "power", opex_cost_energy=10 / 8760),
        "dam": unit(
            "Dummy", "power", capex_cost_power=99 / interest, technical_lifetime=inf, cap_max=0.25
        ),
        "dearer dam": unit(
            "Dummy", "power", capex_cost_power=101 / interest, technical_lifetime=inf
        ),
        "demand": DEMAND,
    }
    results = planned(make_scenario(plants, years=(2030, 2040), discount_rate=0.05), 1)
    assert results["Cap_new"].values[1:3, 0] == pytest.approx([0.25, 0])
    assert results["mean_price"].values[0, 0] == pytest.approx(10 / 8760)


def test_a_dead_end_names_its_cell():
    plants = {
        "coal": unit("Dummy", "power", capex_cost_power=1, cap_max=[inf, 0.4]),
        "wind": unit("Dummy", "power", capex_cost_power=2),
        "demand": DEMAND,
    }
    with pytest.raises(energy_cli.Infeasible, match="dead end in 2040") as raised:
        planned(make_scenario(plants, years=(2030, 2040)), 1)
    cause = raised.value.problems[1]
    assert str(cause.cell) == "cap_max!B2"
    assert "1 MW of 'coal' still stand" in cause.message


def test_a_dead_end_by_building_too_late_is_explained():
    """Only a plant built in 2030 can serve 2040 and be gone by 2050."""
    plants = {
        "plant": unit(
            "Dummy",
            "power",
            capex_cost_power=[9, 1, 1],
            technical_lifetime=15,
            cap_max=[inf, inf, 0],
        ),
        "demand": unit("power", "Dummy", min_eout=[0, 8760, 0], output_profile=1),
    }
    with pytest.raises(energy_cli.Infeasible, match=r"(?s)dead end in 2040.*cap_max of 'plant'"):
        planned(make_scenario(plants, years=(2030, 2040, 2050)), 2)


def test_on_the_command_line(energy, workbook):
    workbook(years=[["year"], [2030], [2031]])
    answer = energy("run plant.xlsx --foresight 1 --json").json
    assert answer["totex"] == answer["full_foresight_totex"] == pytest.approx(2 * 87600)
    assert energy("run plant.xlsx --foresight 0").status == 2

    limits = {"annual_co2_limit": [["year", "value"], [2030, 1e4], [2031, 0]]}
    workbook(
        years=[["year"], [2030], [2031]], cap_max=[["subprocess", "value"], ["wind", 0]], **limits
    )
    ended = energy("run plant.xlsx --foresight 1")
    assert ended.status == 3
    assert "lowest reachable" in ended.err
    assert "dead end" not in ended.err


def test_windows_share_the_budget_pay_annuities_and_inherit_stores():
    """Over 21 years, 2030 and 2040 stand for ten each. Gas is needed in 2030 for a tenth only."""
    plants = {
        "gas": unit("Dummy", "power", opex_cost_energy=10, spec_co2=1),
        "wind": unit("Dummy", "power", opex_cost_energy=30),
        "demand": unit("power", "Dummy", demand=[10, 1000, 1000]),
        "sun": unit("Dummy", "heat", availability_profile=[1, 0]),
        "oil": unit("Dummy", "heat", opex_cost_energy=[3 / 4380, 0, 0]),
        "tank": unit(
            "heat", "heat", True, capex_cost_storage=21, opex_cost_storage=1, technical_lifetime=21
        ),
        "night": unit("heat", "Dummy", demand=4380, output_profile=[0, 1]),
    }
    scenario = make_scenario(plants, (2030, 2040, 2050), 2, "annuity", co2_budget=2300)
    results = planned(in_units(scenario, SMALL_UNITS), 1)
    assert results["Total_annual_co2_emission"].values == pytest.approx([1e4, 2e5, 2e5])
    assert results["co2_budget_price"].values == pytest.approx([0, 0.02, 0.02])
    assert results["mean_price"].loc["power"].values == pytest.approx([0.01, 0.03, 0.03])
    assert "2,000,000\N{NO-BREAK SPACE}kg for 2040" in problems_of(results)[-1].message
    # The tank pays in the first window, and must be kept when oil has become free.
    assert results["E_storage_level_max"].loc["tank"].values == pytest.approx([1000] * 3)
    assert float(results["TOTEX"]) == pytest.approx(1000 + 11 * 26000 + 21 + 21)


def test_a_share_of_the_budget_that_is_out_of_reach_is_stated():
    plants = {
        "coal": unit("Dummy", "power", spec_co2=1),
        "demand": unit("power", "Dummy", demand=[9, 1]),
    }
    with pytest.raises(energy_cli.Infeasible, match=r"for 2030 is 5.t, .* is 9.t") as raised:
        planned(make_scenario(plants, (2030, 2031), co2_budget=10), 1)
    assert str(raised.value.problems[1].cell) == "co2_budget!B2"


def test_a_window_in_which_building_pays_without_limit_says_so():
    plants = {
        "wind": unit("Dummy", "power", opex_cost_power=8760, technical_lifetime=2),
        "sale": unit("power", "Dummy", opex_cost_energy=[-1.5, 0]),
    }
    with pytest.raises(energy_cli.Unbounded, match="With only 2030 in view"):
        planned(make_scenario(plants, (2030, 2031)), 1)


@pytest.mark.parametrize("study", [myopic, fixed_capacity])
def test_a_feature_that_a_study_does_not_know_is_refused(study, monkeypatch):
    assert all(Shortcut.STUDIES in KNOWN_TO[name] for name in (*DECLARED, *STRUCTURE))
    monkeypatch.delitem(KNOWN_TO, "efficiency by year")
    scenario = make_scenario({"a": unit("Dummy", "b", efficiency=[1, 0.5])}, (2030, 2040))
    with pytest.raises(energy_cli.InvalidInput, match="does not understand efficiency by year"):
        if study is myopic:
            planned(scenario, 1)
        else:
            study.FixedCapacity(scenario.data, "plan")(scenario, solves=None)
