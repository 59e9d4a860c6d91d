"""The sheet `series`."""

import calendar
import pickle
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest

from energy_cli.reading.series import files
from tests.reading.books import read
from tests.reading.series.made_up import PRICE, Project, hours, lines

BERLIN = "Europe/Berlin"
WIND = {"parameter": "availability_profile", "subprocess": "wind"}
YEAR = lines(hours())
LOCAL = lines(hours(zone=BERLIN))
SPRING, AUTUMN = 2138, 7177
"""Where Berlin's 2019 goes on at 03:00, and where it has the first of its two 02:00."""


def days(first, until=None):
    """Daily values that tell their date: 20190131."""
    stamps = hours(first, freq="D", until=until)
    return lines(stamps, stamps.strftime("%Y%m%d"), "%Y-%m-%d")


def test_a_clock_change_loses_and_doubles_nothing(project):
    blank = [*LOCAL[:SPRING], "2019-03-31 02:00,", *LOCAL[SPRING:]]
    project.file(blank)
    assert project.prices(settings={"time_zone": BERLIN}).tolist() == list(range(2, 8762))
    in_utc = project.prices({"time_zone": BERLIN})
    assert in_utc.tolist() == [*range(3, 8762), 2]


def test_a_clock_change_in_no_known_zone_asks_for_it(project):
    project.file(LOCAL)
    error = project.error()
    assert error.startswith("series!F2: In line 7180 of 'data.csv', 2019-10-27 02:00 comes twice")
    assert "The clock changes fit Europe/Berlin." in error
    assert "does not fit Europe/London" in project.error({"time_zone": "Europe/London"})
    project.file(LOCAL[:AUTUMN] + LOCAL[AUTUMN + 1 :])
    assert "2019-03-31 03:00 follows an hour that is left out" in project.error()
    assert "1 hour from 2019-10-27 02:00" in project.warning({"time_zone": BERLIN})
    project.file([*LOCAL[:SPRING], "2019-03-31 02:00,5", *LOCAL[SPRING:]])
    assert "line 2140" in project.error({"time_zone": BERLIN})


def test_stamps_without_clock_changes_are_standard_time_and_said_to_be(project):
    project.file(YEAR)
    scenario = project.read(settings={"time_zone": BERLIN})
    assert scenario.data[PRICE].values[1].tolist() == list(range(2, 8762))
    assert "Type UTC+01:00" in scenario.problems[0].remedy
    project.file(lines(hours(), form="%Y%m%d:%H10"))
    assert project.prices(settings={"time_zone": BERLIN}).iloc[:2].tolist() == [8761, 2]


def test_a_typed_zone_against_the_files_own_and_clocks_that_may_differ(project):
    project.file(days(2019), header="Time (UTC),value")
    assert "says that its stamps are in UTC" in project.warning({"time_zone": "UTC+3"})
    project.file(days(2019), "bare.csv")
    other = {"subprocess": "wind", "file": "bare.csv"}
    assert project.warning({}, other).startswith("series!F3: The stamps of 'bare.csv' have no")


def test_a_local_year_with_stamps_in_utc_is_whole(project):
    project.file(lines(hours(zone="America/Denver").tz_convert("UTC"), form="%FT%TZ"))
    scenario = project.read(settings={"time_zone": "America/Denver"})
    assert scenario.data[PRICE].values[1].tolist() == list(range(2, 8762))


def test_years_are_matched_by_day_and_the_leap_day_stays_only_if_all_have_it(project):
    project.file([*days(2016, 2018), "time,value", *days(2018, 2021)])
    daily = {"settings": {"dt": 24}}
    assert "Type 2016, 2017, 2018, 2019 or 2020 in 'data_year'" in project.error(**daily)
    assert "no values of 2030" in project.error({"data_year": 2030}, **daily)
    for first, second in ((2020, 2016), (2020, 2019), (2019, 2020)):
        rows = {"subprocess": "wind", "data_year": first}, {"data_year": second}
        prices = project.prices(*rows, **daily)
        assert len(prices) == 365 + (calendar.isleap(first) and calendar.isleap(second))
        assert prices.tolist() == [int(f"{second}{day:%m%d}") for day in prices.index]
        assert set(prices.index.year) == {first}
    note = project.problems("note", *rows, **daily)[1]
    assert "29 February dropped" in note
    assert "1 January is a Wednesday here and a Tuesday in 2019" in note


def test_a_step_is_the_mean_over_time_and_coarser_periods_are_held(project):
    project.file(lines(hours(freq="MS"), range(2, 14), "%Y-%m-%d"))
    prices = project.prices(settings={"dt": 7 * 24})
    assert prices.iloc[[0, 4, 52]].tolist() == pytest.approx([2, (3 * 2 + 4 * 3) / 7, 13])
    assert "held constant" in project.problems("note")[0]


def test_short_holes_are_interpolated_and_long_ones_name_their_lines(project):
    def blank(rows):
        return [row.split(",")[0] + ",n/e" for row in rows]

    project.file([*YEAR[1:10], *blank(YEAR[10:13]), *YEAR[13:20], *YEAR[23:]])
    scenario = project.read()
    assert scenario.data[PRICE].values[1].tolist() == [3, *range(3, 8762)]
    assert "3 holes interpolated" in scenario.problems[1].message
    project.file([*YEAR[:10], *blank(YEAR[10:14]), *YEAR[14:]])
    assert "4 hours from 2019-01-01 10:00, in lines 12 to 15 of 'data.csv'" in project.error()
    project.file(YEAR[:10] + YEAR[14:100])
    assert "4 hours from 2019-01-01 10:00, at lines 11 to 12" in project.error()
    assert project.prices(time_steps=[["t"], [20], [21]]).tolist() == [21, 22]


def test_an_availability_above_1_gets_a_factor_that_mends_it(project):
    def error(largest, factor=None):
        project.file(lines(hours(freq="D"), np.linspace(0, largest, 365).round(4)))
        return project.problems("error", WIND | {"factor": factor}, settings={"dt": 8760})

    assert error(862.31)[0].startswith("series!E2: 'value' is 862.31 in line 366")
    assert "type 0.001 for a capacity of 1,000, and at most 0.00115." in error(862.31)[0]
    assert error(862.31, 0.00115) == []
    assert "0.01 for per cent" in error(97)[0]
    assert "Cap the values at 1" in error(1.02)[0]
    project.file(lines(hours(), [1900] + [800] * 8759))
    assert "That value stands out" in project.error(WIND | {"factor": 0.001})


def test_solar_output_that_peaks_at_night(project):
    sun = np.sin((np.arange(8760) % 24 - 6) * np.pi / 12).clip(min=0)
    project.file(lines(hours(), sun))
    assert "peaks at about 02:00" in project.warning(WIND | {"time_zone": "UTC+10"})
    assert project.problems("warning", WIND | {"time_zone": "UTC+2"}) == []


def test_scenarios_and_years_take_other_data_years_from_a_file_read_once(project, monkeypatch):
    project.file(days(2017, 2020))
    reads, read_bytes = [], files.read_bytes
    monkeypatch.setattr(files, "read_bytes", lambda *given: reads.append(1) or read_bytes(*given))
    book = project.book(
        {"data_year": 2019, "factor": 2},
        {"file": None, "data_year": 2017, "scenario": "dull"},
        {"data_year": 2018, "year": 2040, "scenario": "later"},
        time_steps=[["t"], ["2019-03-05 00:00"], ["2019-03-05 01:00"]],
        settings={"dt": 24},
    )
    base, dull, later = map(book.scenario, ["base", "dull", "later"])
    assert base.data[PRICE].values[1].tolist() == [2 * 20190305]
    assert dull.data[PRICE].values[1].tolist() == [2 * 20170305]
    assert later.data[PRICE].values[1].tolist() == [[2 * 20190305], [20180305]]
    assert [str(later.sources.cell(PRICE, "grid", y, 0)) for y in (2030, 2040)] == [
        *("series!C2", "series!C4")
    ]
    assert len(reads) == 1


def test_sheets_beside_files_are_resampled_alike(project):
    project.file(days(2019))
    stamps = pd.date_range("2030-01-02", periods=4, freq="12h").to_pydatetime()
    shape = [["t", "demand"], *zip(stamps, [1, 3, 5, 9], strict=True)]
    rest = {"settings": {"dt": 24}, "time_steps": [["t"], [2], [3]]}
    scenario = project.read(output_profile=shape, **rest)
    assert scenario.data["output_profile"].values[2].tolist() == [2, 7]
    assert str(scenario.sources.cell("output_profile", "demand", step=1)) == "output_profile!B4"
    assert "no row for the time step 2019-01-03" in project.error(output_profile=shape[:3], **rest)
    numbered = [["t", "demand"], [2, 4], [3, 6]]
    assert project.read(output_profile=numbered, **rest).data["output_profile"][2, 1] == 6
    assert "from 1 to 365" in project.error(output_profile=[*numbered, [366, 1]], **rest)


def test_a_file_without_stamps_is_one_value_for_each_step(project):
    project.file(["5", "6", "7"], header="price")
    assert project.prices().to_dict() == {1: 5, 2: 6, 3: 7}
    assert project.prices(time_steps=[["t"], [3], [1]]).tolist() == [7, 5]
    shape = [["t", "demand"], [10, 1], [20, 1]]
    assert "each of the 2 time steps, but it has 3" in project.error(output_profile=shape)
    assert "no effect" in project.warning({"data_year": 2019})
    project.file(["5", "", "7", "8"], header="price")
    assert "no value in line 3" in project.error()


def test_the_hash_follows_the_files_and_the_scenario_needs_them_no_more(project):
    project.file(["5", "6"], header="price")
    path = project.book({}).path
    first, again = read(path), read(path)
    project.file(["5", "7"], header="price")
    assert first.input_hash == again.input_hash != read(path).input_hash
    (project.folder / "data.csv").unlink()
    assert pickle.loads(pickle.dumps(first)).data[PRICE].values[1].tolist() == [5, 6]


def test_only_files_in_or_below_the_allowed_folders_are_read(tmp_path, monkeypatch):
    project = Project(tmp_path / "model")
    (project.folder / "Data").mkdir(parents=True)
    inside = project.folder / project.file(["5", "6"], "Data/in.csv", "price")
    outside = tmp_path / Project(tmp_path).file(["7", "8"], "out.csv", "price")
    for name in ("Data/in.csv", "data\\IN.csv", "./Data/in.csv", f'"{inside.resolve()}"'):
        assert project.prices({"file": name}).tolist() == [5, 6]
    for name in (
        "../out.csv",
        "Data\\..\\..\\out.csv",
        str(outside),
        "C:out.csv",
        "\\\\pc\\a\\b.csv",
    ):
        assert "leads outside" in project.error({"file": name})
    assert "is a URL" in project.error({"file": "https://example.invalid/a.csv"})
    assert "Did you mean 'in.csv'?" in project.error({"file": "Data/in.cvs"})
    assert project.prices({"file": "out.csv"}, series_dir=tmp_path).tolist() == [7, 8]
    monkeypatch.setattr(files, "LARGEST_FILE", 5)
    assert "too large" in project.error({"file": "Data/in.csv"})
    with suppress(OSError):  # Windows lets few users make links.
        (project.folder / "link.csv").symlink_to(outside)
        assert "leads outside" in project.error({"file": "link.csv"})


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([{"parameter": "availability"}], "series!A2: 'availability' is not a profile. Did you"),
        ([{"subprocess": "grd"}], "series!B2: There is no subprocess 'grd'"),
        ([{"file": None}], "series!C2: The row has no 'file'"),
        ([{"column": "cost"}], "series!D2: 'data.csv' has no column 'cost'"),
        ([{"factor": "half"}], "series!E2: 'half' is not a number"),
        ([{"time_zone": "Europe/Berln"}], "series!F2: 'Europe/Berln' is not a time zone"),
        ([{}, {}], "series!B3: Duplicate row"),
        ([{"parameter": "efficiency_profile", "factor": -1}], "series!C2: 'price' is -5 in line 2"),
    ],
)
def test_a_wrong_row_names_its_cell(project, rows, words):
    project.file(["5", "6"], header="price")
    assert project.error(*rows).startswith(words)


def test_a_column_comes_from_one_place(project):
    project.file(["5", "6"], header="price")
    assert "one place only" in project.error(**{PRICE: [["t", "grid"], [1, 3], [2, 4]]})
    assert project.problems("warning", **{PRICE: [["t", "grid"]]}) == []


REGIONS = {"regions": [["region"], ["north"], ["south"]]}


@pytest.mark.parametrize("general", ["grid", "grid@north"])
def test_another_data_year_keeps_each_region_s_own_row(project, general):
    project.file(days(2018, 2020))
    book = project.book(
        {"subprocess": general, "data_year": 2018},
        {"subprocess": "grid@south", "data_year": 2018, "factor": 2},
        {"file": None, "data_year": 2019, "scenario": "later"},
        time_steps=[["t"], [1]],
        settings={"dt": 24},
        **REGIONS,
    )
    prices = book.scenario("later").data[PRICE].loc[["grid@north", "grid@south"]]
    assert prices.values.ravel().tolist() == [20190101, 2 * 20190101]


def test_a_scenario_s_column_replaces_an_instance_s_only_in_its_own_steps(project):
    rows = [["t", "grid", "grid@south", "scenario"], [1, 1, 2], [2, 1, 2], [1, 9, None, "spike"]]
    scenario = project.book(**REGIONS, **{PRICE: rows}).scenario("spike")
    assert scenario.data[PRICE].loc[["grid@north", "grid@south"]].values.tolist() == [
        [9, 1],
        [9, 2],
    ]
    assert any("also replaces that of 'grid@south'" in p.message for p in scenario.problems)


def test_a_year_that_a_scenario_s_column_does_not_reach_is_noted(project):
    rows = [["t", "grid", "year", "scenario"], [1, 1], [1, 2, 2040], [1, 9, None, "dear"]]
    scenario = project.book(**{PRICE: rows}).scenario("dear")
    assert scenario.data[PRICE].loc["grid"].values.tolist() == [[9], [2]]
    assert any("2040 keeps its own from 'base'" in p.message for p in scenario.problems)


@pytest.mark.parametrize(
    ("header", "form"), [("time,value", "%Y%m%d%H"), ("year,month,day,hour,value", "%Y,%m,%d,%H")]
)
def test_an_older_workbook_keeps_a_week_whose_dates_it_did_not_know(project, header, form):
    project.file(lines(hours()[2000:2168], form=form), header=header)
    row, older = {"column": "value"}, {"settings": {"format_version": 2}}
    assert project.prices(row, **older).to_dict() == {t: t + 1 for t in range(1, 169)}
    assert "taken for one time step" in project.warning(row, **older)
    assert project.error(row)
