"""Steps with their own length, weight and period; extra flows; inflow and limits on levels."""

import numpy as np
import pytest

from energy_cli.basics.problems import Cell
from energy_cli.scenario.parameters import DECLARED, LABELS, STRUCTURE
from energy_cli.scenario.timeline import Timeline
from tests.builders import by_commodity
from tests.reading.books import errors, read, remarks, values

VERSION_3 = [["name", "value"], ["format_version", 3]]
STEPS = [
    ["t", "dt", "w", "period"],
    [1, 8, 100, "winter"],
    [2, 16, 100, "Winter "],
    [3, 8, 265, "summer"],
    [4, 16, 265, "summer"],
]
SHAPE = [["t", "demand"], *([t, t] for t in range(1, 5))]
SUBPROCESSES = [
    ["subprocess", "input", "output", "storage", "two_way"],
    ["chp", "Dummy", "power"],
    ["demand", "power", "Dummy"],
    ["rooms", "heat", "Dummy"],
    ["dam", "Dummy", "power", True],
]
EXTRA = [["subprocess", "commodity", "value", 2020, 2040, "scenario"], ["chp", "heat", 1.2]]


@pytest.fixture
def timed(minimal):
    usual = {"settings": VERSION_3, "time_steps": STEPS, "output_profile": SHAPE}
    return lambda cells=None, **sheets: minimal(cells, **usual | sheets)


@pytest.fixture
def joint(minimal):
    usual = {"settings": VERSION_3, "subprocesses": SUBPROCESSES, "extra_output": EXTRA}
    return lambda cells=None, **sheets: minimal(cells, **usual | sheets)


def test_steps_have_their_own_length_weight_and_period(timed):
    scenario = read(timed())
    timeline = Timeline(scenario.data)
    assert timeline.hours.tolist() == [800, 1600, 2120, 4240]
    assert (timeline.periods, timeline.before.tolist()) == (["winter", "summer"], [1, 0, 3, 2])
    assert scenario.sources.cell("w", step=2) == Cell("time_steps", "C4")
    assert not scenario.problems


def test_a_blank_takes_the_setting_and_w_fills_the_year(timed):
    steps = [["t", "dt"], [1, 6], [2], [3, 6], [4]]
    timeline = Timeline(read(timed(time_steps=steps, settings=[*VERSION_3, ["dt", 2]])).data)
    assert timeline.dt.tolist() == [6, 2, 6, 2]
    assert timeline.w.tolist() == [8760 / 16] * 4


def test_a_column_that_is_the_same_in_all_steps_keeps_the_older_shape(timed):
    steps = [["t", "dt", "w", "period"], *([t, 3, 730, "all"] for t in range(1, 5))]
    scenario = read(timed(time_steps=steps))
    assert (values(scenario, "dt"), values(scenario, "w")) == (3, 730)
    assert "period" not in scenario.data


def test_an_older_workbook_keeps_such_columns_as_its_own(timed):
    scenario = read(timed({"settings!B2": 2}))
    assert values(scenario, "dt") == 1
    assert "period" not in scenario.data
    assert "format_version" in remarks(scenario)["time_steps!B1"]


@pytest.mark.parametrize(
    ("cells", "place", "words"),
    [
        ({"time_steps!B3": 0}, "time_steps!B3", "above 0"),
        ({"time_steps!C3": -1}, "time_steps!C3", "above 0"),
        ({"time_steps!C3": "often"}, "time_steps!C3", "not a number"),
        ({"time_steps!D3": None}, "time_steps!D3", "no period, but others"),
        ({"time_steps!D5": "winter"}, "time_steps!D5", "ended in row 3"),
    ],
)
def test_a_fault_in_those_columns_is_told_once(timed, cells, place, words):
    found = errors(timed(cells))
    assert list(found) == [place]
    assert words in found[place]


def test_extra_flows_have_anchor_years_and_scenarios(joint):
    rows = [*EXTRA, ["chp", "Heat", None, 1, 2, "hot"], ["chp", "ash", 0.1, None, None, "hot"]]
    path = joint(extra_output=rows)
    base, hot = read(path), read(path, "hot")
    assert by_commodity(base.data, "extra_output").loc["chp", "heat"].values.tolist() == [1.2] * 3
    assert by_commodity(hot.data, "extra_output").loc["chp", "heat"].values.tolist() == [1, 1.5, 2]
    assert float(by_commodity(hot.data, "extra_output").sum()) == pytest.approx(4.8)
    assert ("ash" in base.data["commodity"], "ash" in hot.data["commodity"]) == (False, True)
    assert "extra_input" not in hot.data


def test_an_extra_flow_stays_in_its_region(joint):
    subprocesses = [["subprocess", "input", "output", "regions"]]
    subprocesses += [[*row[:3], "north, south"] for row in SUBPROCESSES[1:4]]
    path = joint(
        regions=[["region"], ["north"], ["south"]],
        subprocesses=subprocesses,
        extra_output=[*EXTRA, ["chp@south", "heat", 0.5]],
    )
    flows = by_commodity(read(path).data, "extra_output").isel(year=0).to_series()
    assert flows[flows > 0].to_dict() == {
        ("chp@north", "heat@north"): 1.2,
        ("chp@south", "heat@south"): 0.5,
    }


@pytest.mark.parametrize(
    ("row", "place", "words"),
    [
        (["chp", "heat", 2], "extra_output!B3", "Duplicate"),
        (["chp", "Dummy", 2], "extra_output!B3", "no balance"),
        (["chp", None, 2], "extra_output!B3", "commodity"),
        (["chp", "ash", -2], "extra_output!C3", "0 or more"),
        (["chq", "ash", 2], "extra_output!A3", "Did you mean 'chp'"),
    ],
)
def test_a_fault_in_an_extra_flow_is_told_once(joint, row, place, words):
    found = errors(joint(extra_output=[*EXTRA, row]))
    assert list(found) == [place]
    assert words in found[place]


def test_an_older_workbook_may_use_the_new_sheets_or_have_its_own_of_that_name(joint):
    older = {"settings!B2": 2}
    assert "extra_output" in read(joint(older)).data
    scenario = read(joint(older, extra_output=[["my notes"], ["ask about heat"]]))
    assert "extra_output" not in scenario.data
    assert any(place.startswith("extra_output") for place in remarks(scenario))


def test_a_store_reads_its_inflow_and_levels_and_no_array_goes_undeclared(joint):
    def one(value):
        return [["subprocess", "value"], ["dam", value]]

    def by_step(*profile):
        return [["t", "dam"], *enumerate(profile, 1)]

    scenario = read(
        joint(
            regions=None,
            time_steps=STEPS,
            inflow_profile=by_step(5, 0, 70, 2),
            level_max_profile=by_step(1, 1, 0.8, 1),
            charge_ratio=one(0),
            level_start=one(0.5),
        )
    )
    assert values(scenario, "inflow_profile", "dam") == [5, 0, 70, 2]
    assert values(scenario, "level_max_profile", "dam") == [1, 1, 0.8, 1]
    assert values(scenario, "charge_ratio") == [1, 1, 1, 0]
    np.testing.assert_equal(values(scenario, "level_start"), [np.nan] * 3 + [0.5])
    # The shortcuts look only at what is declared, and would overlook any other array.
    assert set(scenario.data) <= {*DECLARED, *STRUCTURE, *LABELS}
