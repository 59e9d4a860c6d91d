"""What a well-formed scenario workbook means."""

from math import inf

import numpy as np
import pytest

from energy_cli.reading import open_book
from tests.reading.books import SUBPROCESSES, errors, read, remarks, values


def test_two_sheets_are_enough(minimal):
    scenario = read(minimal())
    assert dict(scenario.data.sizes) == {"subprocess": 2, "year": 3, "t": 1, "commodity": 1}
    assert (scenario.name, scenario.problems, scenario.units.factors) == ("base", (), {})
    assert values(scenario, "process") == ["wind", "demand"]


def test_every_kind_of_sheet(full):
    scenario = read(full())
    assert scenario.problems == ()
    assert (values(scenario, "discount_rate"), values(scenario, "dt")) == (0.05, 2)
    assert values(scenario, "efficiency") == [0.9, 1]
    assert values(scenario, "cap_max") == [[10, 20, 30], [inf] * 3]
    assert values(scenario, "co2_price") == [10, 30, 50]
    assert values(scenario, "availability_profile") == [[0.2, 0.8], [1, 1]]
    assert values(scenario, "output_profile", "demand") == [3, 5]
    assert values(scenario, "commodity_color") == ["#ffcc00"]


def test_values_know_their_cells(full):
    cell = read(full(), "dearer").sources.cell
    found = [
        *(cell("cap_max", "wind", year) for year in (2020, 2030)),
        *(cell("cap_max", "demand", 2030), cell("efficiency", "wind"), cell("dt")),
        *(cell("co2_price", None, 2030), cell("availability_profile", "wind", step=1)),
        *(cell("output", "wind"), cell("year", None, 2030), cell("cap_min", "wind", 2030)),
    ]
    assert list(map(str, found)) == [
        *("cap_max!C2", "cap_max!C2:D2", "cap_max!B3", "efficiency!B3", "settings!B4"),
        *("co2_price!B2:B4", "availability_profile!B4", "subprocesses!C2", "years!A3", "None"),
    ]


def test_the_hash_follows_the_file(full):
    assert read(full()).input_hash != read(full({"efficiency!B2": 0.5})).input_hash


def test_units_become_factors_into_the_system_of_power_money_and_co2(minimal):
    chosen = {"power": "GW", "energy": "TWh", "money": "MUSD", "cost_power": "USD/kW", "co2": "Mt"}
    units = read(minimal(units=[["quantity", "unit"], *map(list, chosen.items())])).units
    assert units.factors == {"energy": 1000} | dict.fromkeys(
        ("cost_energy", "cost_storage", "spec_co2"), 0.001
    )
    assert units.label("cost_energy") == "USD/MWh"


def test_scenarios_build_on_each_other(full):
    book = open_book(full())
    assert (book.kind, book.scenario_names) == ("workbook", ["base", "dear", "dearer"])
    dearer = book.scenario(" DEARER")
    assert (dearer.name, values(dearer, "efficiency", "wind")) == ("dearer", 0.8)
    assert values(dearer, "co2_price") == [10, 50, 90]
    assert values(book.scenario(), "efficiency", "wind") == 0.9


def test_a_row_replaces_the_whole_row(minimal):
    rows = [["subprocess", "scenario", 2020, 2040], ["wind", None, 1, 3], ["wind", "a", None, 7]]
    path = minimal(cap_max=[*rows, ["wind", "b"]])
    assert values(read(path, "a"), "cap_max", "wind") == [7, 7, 7]
    assert values(read(path, "b"), "cap_max", "wind") == [inf] * 3
    assert "has its default" in remarks(read(path, "b"))["cap_max!A4"]


def test_years_and_time_steps_are_replaced_whole(full):
    path = full(
        years=[["year", "scenario"], [2030], [2020], [2035, "dear"]],
        time_steps=[["t", "scenario"], [1], [3, "dear"], [2, "dear"]],
    )
    assert values(read(path), "year") == [2020, 2030]
    assert values(read(path, "dearer"), "year") == [2035]
    assert values(read(path, "dearer"), "availability_profile", "wind") == [0.8, 0.5]


def test_a_scenario_adds_a_subprocess_whose_parameters_are_in_base(minimal):
    path = minimal(
        subprocesses=[
            [*SUBPROCESSES[0], "scenario"],
            *SUBPROCESSES[1:],
            ["pv", "Dummy", "power", "a"],
        ],
        efficiency=[["subprocess", "value", "scenario"], ["pv", 0.5], ["pv", 0.6, "b"]],
    )
    assert (values(read(path), "efficiency"), read(path).problems) == ([1, 1], ())
    assert values(read(path, "a"), "efficiency") == [1, 1, 0.5]
    assert "no effect" in remarks(read(path, "b"))["efficiency!B3"]


def test_a_blank_profile_column_is_inherited(minimal):
    rows = [[1, 0.1, 0.2], [2, 0.3, 0.4], [1, 0.5, None, "a"], [2, 0.6, None, "a"]]
    profile = [["t", "wind", "demand", "scenario"], *rows]
    scenario = read(minimal(availability_profile=profile), "a")
    assert values(scenario, "availability_profile") == [[0.5, 0.6], [0.2, 0.4]]
    assert scenario.problems == ()

    partly = read(minimal({"availability_profile!C4": 0.9}, availability_profile=profile), "a")
    assert values(partly, "availability_profile", "demand") == [0.9, 0.4]
    assert "inherited" in remarks(partly)["availability_profile!C5"]


def test_profile_sheets_are_matched_by_step_not_by_row(full):
    scenario = read(full(time_steps=None, output_profile=[["t", "demand"], [3, 5], [1, 3], [2, 4]]))
    assert values(scenario, "output_profile", "demand") == [3, 4, 5]


def test_rows_out_of_order_keep_it_with_a_warning(minimal):
    scenario = read(minimal(output_profile=[["t", "demand"], [2, 5], [1, 3]]))
    assert values(scenario, "t") == [2, 1]
    assert "do not ascend" in remarks(scenario)["output_profile!A3"]


def test_a_leap_year_of_dates_in_two_spellings(minimal):
    days = np.arange("2028-01-01", "2029-01-01", dtype="datetime64[D]").astype("datetime64[s]")
    scenario = read(
        minimal(
            output_profile=[["t", "demand"], *([day, 1] for day in days.tolist())],
            availability_profile=[["t", "wind"], *([f"{d:%d/%m/%Y}", 1] for d in days.tolist())],
        )
    )
    assert (scenario.data["t"].values == days).all()
    assert "set dt to 24" in remarks(scenario)["output_profile!A1"]


def test_empty_tables_count_as_absent(minimal):
    scenario = read(
        minimal(
            settings=[["name", "value"], ["w"], ["title"]],
            commodities=[["commodity"]],
            time_steps=[["t"]],
            cap_max=[["subprocess", "value", 2030], ["wind"]],
            cap_min=[],
            output_profile=[["t"], [1], [2]],
        )
    )
    assert scenario.data.identical(read(minimal()).data)
    assert scenario.problems == ()


def test_an_empty_profile_column_is_no_profile_but_a_warning(minimal):
    scenario = read(minimal(availability_profile=[["t", "wind"], [1], [2]]))
    assert values(scenario, "availability_profile", "wind") == [1]
    assert "empty" in remarks(scenario)["availability_profile!B1"]


def test_settings_in_words(minimal):
    scenario = read(
        minimal(settings=[["name", "value"], ["Title", " My  town"], ["accounting", "Literal"]])
    )
    assert (scenario.title, scenario.data.attrs["accounting"]) == ("My town", "literal")


def test_a_fault_in_one_scenario_leaves_the_others(full):
    path = full({"co2_price!B4": "high"})
    assert values(read(path, "dear"), "co2_price") == [10, 30, 50]
    assert list(errors(path, "dearer")) == ["co2_price!B4"]


def test_an_attempt_keeps_what_is_readable(full):
    scenario, problems = open_book(
        full({"efficiency!B2": "x", "output_profile!B2": None})
    ).attempt()
    assert [str(problem.cell) for problem in problems] == ["efficiency!B2", "output_profile!B2"]
    assert values(scenario, "efficiency") == [1, 1]
    assert values(scenario, "cap_max", "wind") == pytest.approx([10, 20, 30])
