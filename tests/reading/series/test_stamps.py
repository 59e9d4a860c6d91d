from datetime import datetime

import pytest

from energy_cli.reading.cells import Unreadable
from energy_cli.reading.series.stamps import StampReader, as_datetime, is_day_first
from energy_cli.reading.series.zones import zone_name

# fmt: off
SPELLINGS = [
    "2028-02-29 14:00", "2028-02-29T14:00:00", "2028-02-29T14:00:00.000Z", "2028/2/29 14:00",
    "2028-02-29 15:00+01:00", "29.02.2028 14:00", "29.2.28 14.00 Uhr", "29/02/2028 14:00:00",
    "2/29/2028 2:00 PM", "2/29/28 14:00", "29-02-2028 14:00", "29 Feb 2028 14:00",
    "February 29, 2028 2 pm", "29. Februar 2028 14:00", "29-Feb-28 14:00", "20280229T1400",
    "Di, 29.02.2028 14:00", "Tuesday 2/29/2028 2:00 PM EST", "29.02.2028 15:00 CET",
    "29.02.2028 16:00 (MESZ)", "2028/02/29 09:00:00 -0500", "2028-2-29T14:00:00.000Z",
    "29 Feb 2028 15:00 CET", "29.02.2028 14:00 - 29.02.2028 15:00", "20280229:1400",
    "29 Feb 2028 16:00 UTC+02:00", "29 Feb 2028 09:00 GMT-5", "2028-02-29 16:00 (UTC+2)",
    "Tue Feb 29 16:00:00 2028 UTC+02:00", "Tue, 29 Feb 2028 15:00:00 +0100",
    "2028-02-29T19:30+05:30", "2/29/2028 2 p.m. PST", "29-02-2028 14 - 15", "29.02.2028 14A:00",
    "2028-02-29 14:00-15:00", "29.02.2028 14:00 \u2013 14:15", "2028-02-29T13:59:59.9",
    "2028-02-29T14:00Z/2028-02-29T15:00Z", "29/02/2028 15:00:00 (CET) - 29/02/2028 16:00:00 (CET)",
]
ZONES = {
    "europe/berlin": "Europe/Berlin", "America/New York": "America/New_York", "gmt": "UTC",
    "UTC+1": "UTC+01:00", "GMT-05:30": "UTC-05:30", 2.0: "UTC+02:00", "MEZ": "CET", "UTC+0": "UTC",
    5.5: "UTC+05:30",
}
# fmt: on


def steps(*column):
    read = StampReader(column, is_day_first([column]))
    return [s and as_datetime(s.wall - (s.offset or 0)) for s in map(read, column)]


@pytest.mark.parametrize("text", SPELLINGS)
def test_dates_in_usual_spellings(text):
    assert steps(text) == [datetime(2028, 2, 29, 14)]


@pytest.mark.parametrize("value", ["March 2030", "14:00", 1.5, "at 01.02.2030", "20300201"])
def test_what_is_no_whole_date_is_no_stamp(value):
    assert steps(value) == [None]


@pytest.mark.parametrize("value", ["29.02.2030", "01/02/2030", "2030-01-01 25:00", "0001-01-01"])
def test_what_cannot_be_or_could_be_two_is_refused(value):
    with pytest.raises(Unreadable):
        steps(value)


def test_other_dates_settle_whether_day_or_month_comes_first():
    assert steps("01/02/2030", "13/02/2030")[0] == datetime(2030, 2, 1)
    assert steps("01/02/2030", "01/13/2030")[0] == datetime(2030, 1, 2)
    assert steps("01/01/2030 23:00", "02/01/2030 00:00")[1] == datetime(2030, 1, 2)
    with pytest.raises(Unreadable):
        steps("01/01/2030", "02/01/2030", "03/01/2030")


@pytest.mark.parametrize("form", ["{} 00:00 GMT", "Fri {} 00:00", "{} 01:00+01:00"])
def test_a_weekday_or_a_zone_does_not_swap_day_and_month(form):
    assert steps(form.format("01.02.2030")) == [datetime(2030, 2, 1)]
    with pytest.raises(Unreadable, match="ambiguous"):
        steps(form.format("01/02/2030"))


def test_an_hour_from_and_to_is_not_taken_for_an_offset():
    assert steps("2030-02-01 03:00-05:00") == [datetime(2030, 2, 1, 8)]
    hours = [datetime(2030, 2, 1, hour) for hour in range(24)]
    assert steps(*(f"{h:%F %R}-{(h.hour + 1) % 24:02}:00" for h in hours)) == hours
    assert steps(*(f"{h:%F %T}-{h.hour + 1:02}:00:00" for h in hours)) == hours
    assert steps(*(f"{h:%F %R}-05:00" for h in hours))[4] == hours[9]


def test_the_end_of_a_day_is_the_start_of_the_next():
    assert steps("31.12.2030 24:00") == [datetime(2031, 1, 1)]


def test_zones_as_they_are_typed():
    assert {typed: zone_name(typed) for typed in ZONES} == ZONES
    with pytest.raises(Unreadable) as refused:
        zone_name("Berlin")
    assert "Europe/Berlin'?" in refused.value.remedy
