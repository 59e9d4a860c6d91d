"""Energy for each period, markers for no value, and values that cannot be right."""

import numpy as np
import pandas as pd
import pytest

from energy_cli.reading.series.no_values import markers
from tests.reading.series.made_up import PRICE, hours, lines

WIND = {"parameter": "availability_profile", "subprocess": "wind"}
SHAPE = {"parameter": "output_profile", "subprocess": "demand"}
DAY = {"time_steps": [["t"], *([n] for n in range(1, 25))]}
QUARTERS = hours(freq="15min")[:96]


def test_energy_is_divided_by_the_hours_of_its_period_before_the_factor(project):
    stamps = hours()[:12].append(QUARTERS[48:])
    project.file(lines(stamps, [8] * 12 + [2] * 48), header="time,Load [kWh]")
    assert project.prices({"values": "energy", "factor": 3}, **DAY).tolist() == [24] * 24
    assert "line 14" in project.warning(SHAPE, **DAY)
    months = hours(freq="MS")[:2]
    project.file(lines(months, [744, 672], "%Y-%m-%d"))
    steps = [["t"], ["2019-01-31 00:00"], ["2019-02-28 00:00"]]
    assert project.prices({"values": "energy"}, time_steps=steps).tolist() == [1, 1]
    project.file(["5", "6"], header="price")
    assert "length of its periods is not known" in project.error({"values": "energy"})


@pytest.mark.parametrize(
    ("header", "suffix"),
    [
        ("t,Solar [MWh]", ""),
        ("t,Solar in megawatt-hours", ""),
        ("t,solar,unit", ",MWh"),
        ("Unit: MWh\nt,solar", ""),
    ],
)
def test_a_unit_of_energy_is_a_warning_that_names_both_readings(project, header, suffix):
    project.file([line + suffix for line in lines(QUARTERS, [0.2] * 96)], header=header)
    assert "0.2 MWh in it are a power of 0.8 MW" in project.warning(WIND, **DAY)
    assert project.prices(**DAY).tolist() == pytest.approx([0.2] * 24)
    for row in (WIND | {"values": "power"}, WIND | {"values": "energy"}, SHAPE):
        assert project.problems("warning", row, **DAY) == []


def test_a_meters_running_total_is_a_warning(project):
    project.file(lines(hours()[:48], (np.arange(48) % 7).cumsum()), header="t,Total [kWh]")
    assert "running total" in project.warning(SHAPE, **DAY)


def test_a_price_for_each_mwh_is_no_energy(project):
    project.file(lines(QUARTERS), header="t,Spot [EUR/MWh]")
    assert project.problems("warning", **DAY) == []


def test_the_new_columns_are_inherited_and_need_format_3(project):
    project.file(lines(QUARTERS + pd.Timedelta("15min"), [2] * 95 + [6]), header="t,Load [kWh]")
    rows = {"stamps": "end", "values": "energy"}, {"file": None, "factor": 2, "scenario": "high"}
    assert project.prices(*rows, scenario="high", **DAY).tolist() == [16] * 23 + [24]
    older = {"settings": {"format_version": 2}, **DAY}
    warnings = project.problems("warning", *rows, **older)
    assert "The column 'stamps' is ignored" in warnings[0]
    assert "add the column 'values' to this sheet, and set format_version to 3" in warnings[3]
    assert "format_version" not in " ".join(project.problems("warning", **DAY))


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        ({"stamps": "middle"}, "series!J2: 'middle' is not what a stamp marks of its period. Type"),
        ({"values": "kWh"}, "series!J2: 'kWh' is not a kind of value. Type power or energy"),
        ({"no_value": "-999, -9999"}, "series!J2: '-999, -9999' is not a number"),
    ],
)
def test_a_wrong_cell_is_named(project, cell, words):
    project.file(["5", "6"], header="price")
    assert project.error(cell).startswith(words)


@pytest.mark.parametrize(
    ("values", "found"),
    [
        ([5, -999, -9900, -9999, -999.9, -99999], [-999, -9900, -9999, -999.9, -99999]),
        ([40, -500, -999], [-999]),
        ([40, -1000, -999.99], []),
        ([-3000, -999, 3000, -9999], [-9999]),
        ([30, 9999, -99], []),
    ],
)
def test_a_marker_counts_only_far_below_the_other_values(values, found):
    values = np.array(values, float)
    assert values[markers(values)].tolist() == found


def with_one(project, odd, usual=100):
    values = [usual + n for n in range(48)]
    project.file(lines(hours()[:48], [*values[:7], odd, *values[8:]]))


def test_a_marker_is_a_hole_unless_the_user_says_that_it_is_real(project):
    for marker in ("ND", -999):
        with_one(project, marker)
        assert project.prices(**DAY).tolist() == list(range(100, 124))
    assert "The file's -999 counts as no value" in project.warning(**DAY)
    real = project.read({"no_value": "none"}, **DAY)
    assert (real.data[PRICE].values[1][7], len(real.problems)) == (-999, 1)
    with_one(project, -500)
    assert (project.prices(**DAY).iloc[7], project.problems("warning", **DAY)) == (-500, [])


@pytest.mark.parametrize(
    ("odd", "typed"), [(9999, 9999), (7654.3, "7654,3"), (7654.3, "> 500; bad"), ("Bad", "bad")]
)
def test_an_impossible_value_is_named_and_can_be_made_a_hole(project, odd, typed):
    with_one(project, odd)
    [problem] = project.problems("error" if odd == "Bad" else "warning", **DAY)
    assert "line 9" in problem and "'no_value'" in problem
    assert project.prices({"no_value": typed}, **DAY).tolist() == list(range(100, 124))


def test_a_lone_value_counts_only_where_it_is_used_and_never_sets_the_factor(project):
    with_one(project, 1900, 800)
    assert project.problems("warning", SHAPE, time_steps=[["t"], [1], [2]]) == []
    assert "type 1900 in 'no_value'" in project.warning(SHAPE, **DAY)
    error = project.error(WIND, **DAY)
    assert "type 1900 in 'no_value'" in error and "at most 0.00121" in error
    assert "at most" not in project.error(WIND | {"factor": 0.001}, **DAY)
