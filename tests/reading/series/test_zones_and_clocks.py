"""The zone that a file states, what its stamps mark, and the advice when neither is known."""

import pandas as pd
import pytest

from energy_cli.reading.cells import Unreadable
from energy_cli.reading.series.stated_zones import StatedZone, zone_in
from tests.reading.series.made_up import (
    assert_holds,
    days_from,
    hours,
    lines,
    power_at,
    read_file,
)

BERLIN = "Europe/Berlin"
FIRST = {"time_steps": [["t"], [30]]}

# fmt: off
WHOLE = {
    "MTU (CET/CEST)": "CET", "utc_timestamp": "UTC", "Time (UTC+1)": "UTC+01:00", "HourUTC": "UTC",
    "Minutes5UTC": "UTC", "DATETIMEUTC": "UTC", "utcTime": "UTC", "START_GMT": "UTC",
    "time (Etc/GMT+5)": "Etc/GMT+5", "time (UTC\u221205:00)": "UTC-05:00", "UTC+5.5": "UTC+05:30",
    "Time (GMT/BST)": "Europe/London", "Date/Time (EST/EDT)": "America/New_York",
    "America/Port-au-Prince": "America/Port-au-Prince", "time_utc_minus_3": "UTC-03:00",
    "UTC + 1 h": "UTC+01:00", "time (US/Pacific)": "US/Pacific", "UTC+1, no DST": "UTC+01:00",
}
UNCLEAR = [
    "Time (EST)", "UTC+1/+2", "UTC+1/UTC+2", "UTC+5.3", "UTC+15", "CET+1", "GMT Standard Time",
    "(UTC+01:00) Amsterdam", "UTC+1 with DST", "Europe/Berln", "UTC offset", "time_ept",
]
# fmt: on


def test_a_zone_is_read_whole_or_not_at_all():
    assert {text: zone_in(text).names for text in WHOLE} == {t: (z,) for t, z in WHOLE.items()}
    assert [text for text in UNCLEAR if zone_in(text).names or not zone_in(text).unclear] == []
    others = ["outcome", "Wetter", "Day/Night", "TIMESTAMP", "Last", "mgmt date", "02:00 DST"]
    assert set(map(zone_in, others)) == {StatedZone()}


def test_a_zone_that_is_not_understood_is_a_warning_unless_the_setting_fits_it(project):
    project.file(lines(hours()[:48]), header="Time (EST),value")
    warning = project.warning(settings={"time_zone": "America/Chicago"}, **FIRST)
    assert "'EST', which does not settle it. They are read in America/Chicago" in warning
    assert not project.problems("warning", settings={"time_zone": "America/Toronto"}, **FIRST)
    assert not project.problems("warning", {"time_zone": "UTC-5"}, **FIRST)
    project.file(lines(hours()[:48]), header="Time zone: Eastern\ntime,value")
    assert "'Eastern'" in project.warning(**FIRST)


@pytest.mark.parametrize("zone", ["America/Los_Angeles", "Europe/London"])
def test_the_abbreviation_of_summer_time_in_the_stamps_tells_the_zone(project, zone):
    starts = days_from("2023-10-25", zone, count=14)
    project.file(lines(starts, power_at(starts), "%m/%d/%Y %H:%M %Z"))
    assert_holds(read_file(project.folder / "data.csv"), starts, power_at(starts))


def test_a_stated_offset_may_be_just_the_winters_of_the_sites_zone(project):
    starts = days_from("2023-10-28", BERLIN)
    project.file(lines(starts, power_at(starts)), header="Time (UTC+1),value")
    assert_holds(read_file(project.folder / "data.csv", setting=BERLIN), starts, power_at(starts))


def test_all_zones_that_fit_are_offered(project):
    project.file(lines(days_from("2023-11-04", "America/Los_Angeles")))
    assert "New_York, America/Chicago, America/Denver, America/Los_Angeles" in project.error()
    starts = days_from("2019-03-30", "Europe/London", "30min")
    rows = [f"{s:%F},{(s - s.normalize()).seconds // 1800 + 1},{s.hour}.5" for s in starts]
    project.file(rows, header="date,period,value")
    assert "fit Europe/Berlin, Europe/London or Europe/Helsinki." in project.error()


@pytest.mark.parametrize("first", ["2023-03-25", "2023-10-28"])
@pytest.mark.parametrize("freq", ["15min", "h"])
def test_ends_over_a_clock_change_are_named_as_the_cause(project, first, freq):
    starts = days_from(first, BERLIN, freq)
    project.file(lines(starts.tz_localize(None) + (starts[1] - starts[0])))
    for row in ({"time_zone": BERLIN}, {}):
        error = project.error(row)
        assert "If the stamps mark the ends of periods, type end in 'stamps'" in error
        assert BERLIN in error and "elete" not in error


@pytest.mark.parametrize("stamps", ["start", "end"])
def test_zeros_in_the_skipped_hour_are_left_out(project, stamps):
    starts = days_from("2023-03-25", BERLIN, "15min")
    power = pd.Series(power_at(starts), starts.tz_localize(None))
    padded = power.reindex(days_from("2023-03-25", None, "15min"), fill_value=0)
    project.file(lines(padded.index + pd.Timedelta(minutes=15 * (stamps == "end")), padded))
    series = read_file(project.folder / "data.csv", zone=BERLIN, stamps=stamps)
    assert_holds(series, starts, power)
    assert ["is blank or 0 in line 106" in doubt.message for doubt in series.doubts] == [True]


def test_a_hole_that_covers_the_skipped_hour_is_a_doubtful_sign_of_summer_time(project):
    starts = days_from("2023-03-25", "Etc/GMT-1")
    project.file(lines(starts, [-999 if 25 <= n <= 27 else n + 2 for n in range(48)]))
    [doubt] = read_file(project.folder / "data.csv", zone=BERLIN).doubts
    assert "type UTC+01:00 in 'time_zone'" in doubt.remedy


def test_a_night_of_zeros_says_nothing_of_summer_time(project):
    starts = days_from("2023-03-25", "Etc/GMT-1")
    sun = (starts.hour - 8).to_numpy().clip(min=0)
    project.file(lines(starts, sun))
    assert_holds(read_file(project.folder / "data.csv", zone=BERLIN), starts, sun)


@pytest.mark.parametrize(
    "stamps",
    [
        hours()[1:73],
        hours(freq="30min")[1:100],
        hours()[5:49],
        hours(freq="15min")[93:189],
    ],
)
def test_a_hint_at_ends_is_a_warning_until_it_is_settled(project, stamps):
    project.file(lines(stamps))
    assert "as if they marked the ends of periods" in project.warning(**FIRST)
    as_starts, as_ends = (project.read({"stamps": edge}, **FIRST) for edge in ("start", "End"))
    assert [problem.severity for problem in (*as_starts.problems, *as_ends.problems)] == [
        "note"
    ] * 2
    assert "each stamp marks the end of its period (as typed)" in as_ends.problems[0].message
    difference = project.prices({"stamps": "end"}, **FIRST) - project.prices(**FIRST)
    assert difference.tolist() == [1]


def test_what_is_typed_against_the_file_is_a_warning(project):
    project.file(lines(hours()[:48]), header="Hour Ending,value")
    assert "says that its stamps mark the end" in project.warning({"stamps": "start"}, **FIRST)
    project.file([f"{h:%F %H}:00-{h.hour + 1:02}:00,{h.hour}" for h in hours()[:48]])
    assert "'stamps' has no effect" in project.warning({"stamps": "end"}, **FIRST)
    assert project.prices({"stamps": "end"}, **FIRST).tolist() == [5]


YEARS = [1988, 1996, 1990, 1980, 1986, 1989, 1981, 2001, 2003, 1980, 1994, 1980]


def test_a_typical_year_is_one_year_and_leaves_the_calendar_to_a_real_one(project):
    rows = [
        f"{h:%m/%d}/{YEARS[h.month - 1]},{h.hour + 1:02}:00,{n}" for n, h in enumerate(hours(), 2)
    ]
    project.file(rows, header="Date,Time,value")
    project.file(lines(hours(2021, freq="D")), "real.csv")
    book = project.book({"data_year": 1990}, {"subprocess": "wind", "file": "real.csv"})
    scenario = book.scenario()
    prices = scenario.data["opex_cost_energy_profile"].sel(subprocess="grid").to_series()
    assert (prices.tolist(), set(prices.index.year)) == (list(range(2, 8762)), {2021})
    warnings = " ".join(p.message for p in scenario.problems if p.severity == "warning")
    assert "'data_year' has no effect" in warnings and "read as period ends" in warnings


def test_months_and_days_without_a_year_are_stamps_if_they_fill_one(project):
    stamps = hours(freq="6h")
    rows = [f"{h.month},{h.day},{h.hour},{n}" for n, h in enumerate(stamps, 2)]
    project.file([*rows, ",,,9"], header="Month,Day,Hour,value")
    assert project.prices(settings={"dt": 12}).tolist()[:2] == [2.5, 4.5]
    project.file(rows[:8], header="Month,Day,Hour,value")
    assert "cannot be read as stamps" in project.warning({"column": "value"})


def test_a_year_from_july_to_june_is_no_typical_one(project):
    project.file(lines(pd.date_range("2019-07-01", "2020-06-30")))
    assert "parts of 2" in project.error()


@pytest.mark.parametrize(
    ("header", "line", "words"),
    [
        ("date;Uhrzeit;v", "{0:%F;%H.%M};{1}", "'00.30' under 'Uhrzeit' cannot be read as a time"),
        ("t;v", "{0:%F %I:%M};{1}", "with AM and PM"),
        ("t;v", "{0:%F};{1}", "Give the time of day"),
        ("t;v", "{0:%F %R};{1} kW", "has stamps, but no column of numbers"),
    ],
)
def test_a_refusal_names_its_true_cause(project, header, line, words):
    stamps = days_from("2019-01-01", None, "30min")
    project.file([line.format(h, n * 7 % 45) for n, h in enumerate(stamps)], header=header)
    with pytest.raises(Unreadable) as refused:
        read_file(project.folder / "data.csv", "v")
    assert words in f"{refused.value.message} {refused.value.remedy}"
