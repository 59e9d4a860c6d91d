import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import energy_cli
from energy_cli.basics.problems import UsageError
from energy_cli.basics.wording import MISSING
from energy_cli.report import write_report
from energy_cli.report.annual import annual_part
from energy_cli.report.comparison import comparison_page
from energy_cli.report.comparison.inputs import differences
from energy_cli.report.comparison.runs import compared
from energy_cli.scenario.parameters import EXTRA_FLOWS, PARAMETERS
from energy_cli.scenario.scenario import with_extra_flows
from energy_cli.scenario.units import DEFAULT_UNITS, Units
from tests.builders import make_scenario, unit
from tests.random_models import in_units
from tests.report.plans import (
    series,
    solved,
    titled,
    trader,
    trader_plan,
    two_region_plan,
    two_regions,
    village,
    village_plan,
)


def against_village(other):
    return comparison_page([village_plan(), other], "", None, [])


def differing(scenario):
    return [tuple(d) for d in differences(*compared([village_plan(), solved(scenario)], None))]


def test_a_dearer_fuel_shows_as_the_cause_and_in_the_costs():
    page = against_village(solved(village(gas_price=50), "dear"))
    cause = ["dear", "opex_cost_energy (EUR/MWh)", "gas", "40", "50"]
    assert titled(page, "What differs").rows == [cause]
    # 10 EUR/MWh more, on 87,600 MWh in each of 11 years.
    assert series(titled(page, "Change in cost")) == {"gas": [0, 9_636_000]}
    assert titled(page, "The runs").rows[1][4] == "+9,636,000"
    assert titled(page, "Change in capacity for power in 2040").traces == []
    assert not page.alerts


@pytest.mark.parametrize(
    ("scenario", "expected"),
    [
        (village(), []),
        (village(discount_rate=0.05), [("discount_rate", "", "0", "0.05")]),
        (village(gas_price=40.0001), [("opex_cost_energy (EUR/MWh)", "gas", "40", "40.0001")]),
        (
            village(annual_co2_limit=[float("inf"), 9e4]),
            [("annual_co2_limit (t)", "", "no limit", "2040:\N{NO-BREAK SPACE}90,000")],
        ),
        (village(sun=(1, 0)), [("availability_profile", "solar", "mean 0.5", "another shape")]),
        (village(years=(2030, 2050)), [("Modelled years", "", "2030, 2040", "2030, 2050")]),
        (village(w=100), [("w", "", "4,380", "100")]),
    ],
)
def test_only_what_was_changed_is_listed(scenario, expected):
    assert differing(scenario) == expected


def test_other_steps_and_subprocesses_are_listed():
    other = village(sun=(0, 1, 1))
    found = differing(replace(other, data=other.data.drop_sel(subprocess="reactor")))
    assert ("Time steps", "", "2 of 1 h", "3 of 1 h") in found
    assert ("Subprocess", "reactor", "Dummy → power", "absent") in found


def test_the_same_system_in_other_units_does_not_differ():
    labels = {"power": "kW", "energy": "GWh", "money": "MEUR", "co2": "kt", "cost_power": "EUR/kW"}
    factors = {"power": 1e-3, "energy": 1e3, "money": 1e6, "co2": 1e3, "cost_power": 1e3}
    units = Units(DEFAULT_UNITS | labels, factors)
    page = against_village(solved(in_units(village(), units), "other"))
    assert titled(page, "What differs").rows[0][1] == "No difference found"
    assert titled(page, "Change in cost").traces == []
    assert series(titled(page, "Capacity for power in 2030"))["solar"] == approx([10, 10])
    assert series(titled(page, "CO₂ emissions"))["other"] == approx([17520, 17520])


def test_another_currency_is_never_set_against_ours():
    units = json.loads(village_plan().attrs["units"].replace("EUR", "USD"))
    page = against_village(village_plan().assign_attrs(units=json.dumps(units), scenario="us"))
    total, change = titled(page, "The runs").rows[1][3:5]
    assert total.endswith("USD")
    assert change == MISSING
    assert titled(page, "The runs").rows[1][-2:] == [approx(20), "0"]
    assert titled(page, "Total cost").traces[0]["y"] == ["base"]
    assert [heading for heading, _ in page.alerts] == ["Some units cannot be converted."]


def test_a_year_that_a_run_lacks_is_not_shown_as_zero():
    page = against_village(solved(village(years=(2030, 2050)), "late"))
    chart = titled(page, "Capacity for power in 2050")
    assert chart.traces[0]["y"] == ["late"]
    assert chart.note == "2050 is not modelled in base."
    assert page.year == 2030
    assert page.alerts[0][0] == "The runs model different years."


def test_a_stopped_run_is_marked():
    page = against_village(village_plan().assign_attrs(status="stopped", gap=0.02, scenario="cut"))
    titles = [title for title, _ in page.alerts]
    assert titles == ["cut is not optimal.", "Some runs cannot be ranked."]
    assert titled(page, "The runs").rows[1][2] == "Not optimal, gap 2\N{NO-BREAK SPACE}%"


def test_runs_of_one_name_are_told_apart():
    def labels(*files):
        runs = [village_plan().assign_attrs(input_file=file) for file in files]
        return [run.label for run in compared(runs, None)]

    assert labels("a.xlsx", "b.xlsx") == ["base (a.xlsx)", "base (b.xlsx)"]
    assert labels("a.xlsx", "a.xlsx") == ["base #1", "base #2"]
    with pytest.raises(UsageError):
        compared([village_plan()], ["one", "two"])


def test_the_annual_part_is_all_that_a_comparison_needs():
    runs = [village_plan(), solved(village(sun=(1, 0)), "late")]
    parts = [annual_part(results) for results in runs]
    assert "t" not in parts[0].dims
    assert repr(comparison_page(parts, "", None, [])) == repr(comparison_page(runs, "", None, []))


def test_a_change_of_any_parameter_is_listed():
    changed = village_plan().copy(deep=True)
    for name in EXTRA_FLOWS:
        changed = with_extra_flows(changed, name, {(-1, "power"): 0})
    for name in PARAMETERS:
        # A demand would hide the limits on energy beside it.
        changed[name].values.flat[0 if name == "demand" else -1] = 0.375
    found = differences(*compared([village_plan(), changed], None))
    assert [d.input.partition(" ")[0] for d in found] == list(PARAMETERS)
    assert {d.subprocess for d in found} == {"", "gas", "homes"}


def inputs_differing(before, after):
    """Inputs alone need no solve."""
    plan = village_plan()
    runs = [plan.assign(s.resolved.data_vars) for s in (before, after)]
    return [tuple(d) for d in differences(*compared(runs, None))]


def test_wider_shapes_are_compared_with_plain_ones_year_by_year():
    def variant(efficiency, sun, **rest):
        units = {name: unit("Dummy", "power") for name in village_plan()["subprocess"].values}
        units["turbine"] = unit("fuel", "power", efficiency=efficiency)
        units["solar"] = unit("Dummy", "power", availability_profile=sun)
        units["homes"] = unit("power", "Dummy", **rest)
        return make_scenario(units, years=(2030, 2040), steps=2)

    plain = variant(0.5, [0, 1], demand=10)
    assert inputs_differing(plain, variant([0.5, 0.5], [[0, 1], [0, 1]], demand=10)) == []
    assert inputs_differing(plain, variant([0.5, 0.6], [[0, 1], [1, 0]], demand=12)) == [
        ("demand (MWh)", "homes", "10", "12"),
        ("efficiency", "turbine", "0.5", "2040:\N{NO-BREAK SPACE}0.6"),
        ("availability_profile", "solar", "mean 0.5", "2040:\N{NO-BREAK SPACE}another shape"),
    ]


def test_groups_are_compared():
    before = village(groups={"land": ({"solar": 1}, {"cap_max": 5})})
    after = village(groups={"land": ({"solar": 1, "reactor": 2}, {"cap_max": 7})})
    assert inputs_differing(before, after) == [
        ("Members and factors", "group land", MISSING, "reactor (2)"),
        ("cap_max (MW)", "group land", "5", "7"),
    ]
    assert ("cap_max (MW)", "group land", MISSING, "5") in inputs_differing(village(), before)


def test_a_greater_gain_is_a_fall_in_cost():
    page = comparison_page([trader_plan(), solved(trader(200), "boom")], "", None, [])
    change, share = titled(page, "The runs").rows[1][4:6]
    assert (change, share) == ("\N{MINUS SIGN}4,599,000", "\N{MINUS SIGN}82")
    cause = ["opex_cost_energy_profile (EUR/MWh)", "sell", "mean \N{MINUS SIGN}50"]
    assert [row[1:4] for row in titled(page, "What differs").rows] == [cause]
    assert series(titled(page, "Storage for power in 2030")) == {"tank": approx([11, 11])}


def test_regions_are_compared_by_technology():
    plan = two_region_plan()
    page = comparison_page([plan, solved(two_regions((110, 50)), "dear")], "", None, [])
    assert series(titled(page, "Change in cost")) == {"gas": approx([0, 10 * 5 * 4380])}
    north = titled(page, "Cost by region (EUR)").rows[0]
    assert north == ["north", approx(100 * 5 * 4380), approx(110 * 5 * 4380)]
    dirty = plan.assign(spec_co2=plan["spec_co2"] + (plan["technology"] == "gas"))
    (found,) = differences(*compared([plan, dirty], None))
    assert found.subprocess == "gas in all its 2 regions"


@pytest.mark.parametrize("order", [1, -1])
def test_results_of_format_1_compare_with_new_ones(order, tmp_path):
    root = Path(__file__).parents[2]
    old = energy_cli.read_results(root / "tests/output/format_1/inside.xlsx")
    tiny = energy_cli.load(root / "scenarios/tiny.xlsx")
    new = solved(replace(tiny, data=tiny.data.assign(co2_budget=np.float64(1e6))), "new")
    page = comparison_page([old, new][::order], "", None, [])
    values = ["no limit", "1,000,000"][::order]
    assert [row[1:] for row in titled(page, "What differs").rows] == [
        ["co2_budget (t)", "", *values]
    ]
    assert titled(page, "Change in cost").traces == []
    assert "4,828,000" in write_report([old], tmp_path / "old.html").read_text("utf-8")
