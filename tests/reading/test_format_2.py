"""What format 2 adds, but for regions and series, and how an older workbook is spared it."""

import numpy as np
import pytest

from energy_cli.basics.problems import Cell
from energy_cli.reading.workbook.other_tools import OURS
from energy_cli.reading.workbook.sheets import SHEETS
from tests.reading.books import SUBPROCESSES, TECHMAP, errors, read, remarks, values

VERSION_2 = [["name", "value"], ["format_version", 2]]
GROUPS = [
    ["group", "subprocess", "factor", "scenario"],
    ["share", "wind"],
    ["Share", "demand", -0.8],
    ["share", "demand", -0.9, "more"],
]


def test_settings_and_the_unit_of_a_stores_cost(minimal):
    scenario = read(
        minimal(
            settings=[*VERSION_2, ["accounting", "Annuity"], ["co2_budget", -5]],
            units=[["quantity", "unit"], ["cost_storage", "USD/kWh"]],
        )
    )
    assert (scenario.data.attrs["accounting"], values(scenario, "co2_budget")) == ("annuity", -5)
    assert scenario.units.factor("cost_storage") == 1000
    assert scenario.sources.cell("co2_budget") == Cell("settings", "B4")


def test_efficiency_has_years_only_where_a_row_fills_them(minimal):
    rows = [["subprocess", "value", 2020, 2040, "scenario"], ["demand", 0.9]]
    path = minimal(efficiency=[*rows, ["wind", None, 0.4, 0.6, "better"]])
    assert values(read(path), "efficiency") == [1, 0.9]
    better = read(path, "better")
    assert values(better, "efficiency") == [[0.4, 0.5, 0.6], [0.9] * 3]
    assert better.sources.cell("efficiency", "wind", 2030) == Cell("efficiency", "C3:D3")


def test_a_group_has_its_factors_and_only_the_limits_given(minimal):
    limits = [["subprocess", "value"], ["SHARE", 0], ["wind", 5]]
    path = minimal(groups=GROUPS, min_eout=limits, cap_max=[limits[0], ["share", -2]])
    base = read(path)
    assert values(base, "group_factor") == [[1, -0.8]]
    assert values(read(path, "more"), "group_factor") == [[1, -0.9]]
    assert values(base, "group_min_eout") == [[0] * 3]
    assert values(base, "group_cap_max") == [[-2] * 3]
    assert values(base, "min_eout") == [[5] * 3, [0] * 3]
    assert np.isnan(values(base, "group_cap_min")).all()
    assert base.sources.cell("group_min_eout", "share", 2030) == Cell("min_eout", "B2")
    assert base.sources.cell("group_factor", "share") == Cell("groups", "A2")


def test_a_group_s_minimum_can_start_in_a_later_year(minimal):
    first, _, last = read(minimal()).data["year"].values.tolist()
    path = minimal(groups=GROUPS, min_eout=[["subprocess", first, last], ["share", "-inf", 0]])
    np.testing.assert_equal(values(read(path), "group_min_eout"), [[np.nan, np.nan, 0]])
    path = minimal(groups=GROUPS, min_eout=[["subprocess", "value"], ["share", "inf"]])
    assert "any number, or -inf" in errors(path)["min_eout!B2"]


@pytest.mark.parametrize(
    ("cells", "place", "words"),
    [
        ({"groups!A2": "Wind"}, "groups!A2", "name of a subprocess"),
        ({"groups!B2": "wnd"}, "groups!B2", "Did you mean 'wind'"),
        ({"groups!B3": "share"}, "groups!B3", "cannot hold a group"),
        ({"groups!B3": "wind"}, "groups!B3", "Duplicate"),
        ({"groups!C3": "inf"}, "groups!C3", "any number"),
        ({"cap_max!A2": "shar"}, "cap_max!A2", "Did you mean 'share'"),
        ({"cap_max!A2": "wind", "cap_max!B2": -1}, "cap_max!B2", "0 or more"),
        ({"efficiency!A2": "share"}, "efficiency!A2", "is a group"),
    ],
)
def test_one_fault_of_a_group_gives_one_error(minimal, cells, place, words):
    header = ["subprocess", "value"]
    sheets = {"cap_max": [header, ["share", 1]], "efficiency": [header, ["wind", 1]]}
    found = errors(minimal(cells, groups=GROUPS, **sheets))
    assert list(found) == [place]
    assert words in found[place]


def test_new_sheets_work_in_a_workbook_that_states_no_version(minimal):
    scenario = read(
        minimal(
            demand=[["subprocess", 2020, "note"], ["demand", 7]],
            efficiency_profile=[["t", "wind"], [1, 3]],
            subprocesses=[[*SUBPROCESSES[0], "two_way"], [*SUBPROCESSES[1], "x"], SUBPROCESSES[2]],
        )
    )
    assert values(scenario, "demand", "demand") == [7] * 3
    assert values(scenario, "efficiency_profile", "wind") == [3]
    assert (values(scenario, "two_way"), scenario.problems) == ([True, False], ())


@pytest.mark.parametrize(
    ("sheet", "rows"),
    [
        ("demand", [["hour", "MW"], [1, 5]]),
        ("demand", [["subprocess", "peak"], ["demand", 5]]),
        ("Regions", [["region", "population"], ["north", 5]]),
        ("groups", [["Who does what"]]),
        ("series", [["t", "load"], [1, 5]]),
        ("efficiency_profile", [["t", "outside"], [1, 5]]),
        ("demands", [["subprocess", "value"], ["demand", 5]]),
        ("CO2 budget", [["year", "value"], [2020, 5]]),
    ],
)
def test_in_format_1_a_sheet_that_does_not_fit_stays_the_users_own(minimal, sheet, rows):
    expected = read(minimal()).data
    scenario = read(minimal(**{sheet: rows}))
    assert scenario.data.identical(expected)
    assert list(remarks(scenario)) == [sheet]
    assert "ignored" in remarks(scenario)[sheet]


def test_in_format_2_such_a_sheet_is_an_error(minimal):
    assert "no header" in errors(minimal(settings=VERSION_2, demand=[["MW"], [5]]))["demand"]
    assert "'demand'" in errors(minimal(settings=VERSION_2, demands=[["MW"]]))["demands"]


@pytest.mark.parametrize("column", ["region", "regions"])
def test_so_it_is_with_columns(minimal, column):
    rows = [[*SUBPROCESSES[0], column], [*SUBPROCESSES[1], "north"], SUBPROCESSES[2]]
    assert "ignored" in remarks(read(minimal(subprocesses=rows)))["subprocesses!D1"]
    assert list(errors(minimal(subprocesses=rows, settings=VERSION_2))) == ["subprocesses!D1"]


@pytest.mark.parametrize(
    ("theirs", "ours"),
    [
        ("standing_loss", "self_discharge"),
        ("Marginal cost", "opex_cost_energy"),
        ("p_min_pu", "min_load"),
        ("lifetime", "technical_lifetime"),
    ],
)
def test_another_tools_name_for_a_sheet(minimal, theirs, ours):
    sheet = {theirs: [["subprocess", "value"], ["wind", 1]]}
    assert ours in remarks(read(minimal(**sheet)))[theirs]
    assert ours in errors(minimal(settings=VERSION_2, **sheet))[theirs]


def test_other_tools_names_lead_to_sheets():
    assert set(OURS.values()) <= SHEETS.keys()


def test_a_techmap_has_none_of_the_new_columns(techmap):
    column = {"ConversionSubProcess!H1": "self_discharge", "ConversionSubProcess!H4": 0.5}
    scenario = read(techmap(column))
    assert "ignored" in remarks(scenario)["ConversionSubProcess!H1"]
    assert values(scenario, "self_discharge") == [0, 0]
    assert scenario.units.label("cost_storage") == TECHMAP["Units"][4][1]
