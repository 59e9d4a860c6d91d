import json
from dataclasses import replace

import pytest
from pytest import approx

from energy_cli.problems import UsageError
from energy_cli.report.annual import annual_part
from energy_cli.report.comparison import comparison_page
from energy_cli.report.comparison.inputs import differences
from energy_cli.report.comparison.runs import compared
from energy_cli.scenario.units import DEFAULT_UNITS, Units
from energy_cli.wording import MISSING
from tests.random_models import in_units
from tests.report.plans import series, solved, titled, village, village_plan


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
    assert page.alerts[0][0] == "cut is not optimal."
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
