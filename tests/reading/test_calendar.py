"""Schedules, peak charges and the setting `start`, from cells to the steps that they pick."""

from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import energy_cli
from energy_cli.cli.app import execute
from tests.reading.books import SUBPROCESSES, errors, read, remarks, values

PRICE = "opex_cost_energy_profile"
SCHEDULES = ["parameter", "subprocess", "months", "days", "hours", "value", "scenario"]
CHARGES = ["subprocess", "months", "days", "hours", "per", "value", "scenario"]


@pytest.fixture
def site(minimal):
    def write(*schedules, charges=(), start="2030-01-01 00:00", zone=None, dt=1, **sheets):
        settings = {"format_version": 3, "start": start, "time_zone": zone, "dt": dt}
        return minimal(
            settings=[["name", "value"], *(row for row in settings.items() if row[1])],
            schedules=[SCHEDULES, *schedules],
            peak_charges=[CHARGES, *charges],
            **{"scenarios": [["scenario"], ["other"]], **sheets},
        )

    return write


def price(months=None, days=None, hours=None, value=1, scenario=None):
    return [PRICE, "wind", months, days, hours, value, scenario]


def prices(path, scenario=None):
    return np.array(values(read(path, scenario), PRICE, "wind"))


def on_the_wall(zone, count=8760):
    """Hour by hour from New Year, by the standard library alone."""
    first = datetime(2030, 1, 1, tzinfo=ZoneInfo(zone)).astimezone(ZoneInfo("UTC"))
    return [(first + timedelta(hours=n)).astimezone(ZoneInfo(zone)) for n in range(count)]


@pytest.mark.parametrize(
    ("zone", "short_day", "long_day"),
    [
        ("Europe/Berlin", date(2030, 3, 31), date(2030, 10, 27)),
        ("America/New_York", date(2030, 3, 10), date(2030, 11, 3)),
        ("Australia/Sydney", date(2030, 10, 6), date(2030, 4, 7)),
        ("Pacific/Auckland", date(2030, 9, 29), date(2030, 4, 7)),
    ],
)
def test_windows_follow_the_wall_clock_on_both_days_of_its_change(site, zone, short_day, long_day):
    path = site(price(hours="8-20"), price(days="Sun", hours="1-4", value=2), zone=zone)
    found, times = prices(path), on_the_wall(zone)
    expected = [2 if t.weekday() == 6 and 1 <= t.hour < 4 else 8 <= t.hour < 20 for t in times]
    assert found.tolist() == expected
    for day, night_hours in ((short_day, 2), (long_day, 4)):
        own = found[[t.date() == day for t in times]].tolist()
        assert own == [0, *[2] * night_hours, *[0] * 4, *[1] * 12, *[0] * 4]


@pytest.mark.parametrize("zone", ["Europe/Berlin", "Australia/Sydney"])
def test_the_steps_of_a_file_are_picked_by_its_local_time(site, tmp_path, zone):
    times = on_the_wall(zone)
    rows = {"time": [t.isoformat() for t in times], "load": [1 + t.hour for t in times]}
    pd.DataFrame(rows).to_csv(tmp_path / "meter.csv", index=False)
    series = [["parameter", "subprocess", "file"], ["output_profile", "demand", "meter.csv"]]
    scenario = read(site(price(hours="22:00-06:00"), start=None, zone=zone, series=series))
    hour = np.array(values(scenario, "output_profile", "demand")) - 1
    assert values(scenario, PRICE, "wind") == ((hour >= 22) | (hour < 6)).tolist()


@pytest.mark.parametrize(
    ("window", "picks"),
    [
        ({"months": "Nov-Feb"}, lambda t: t.month in (11, 12, 1, 2)),
        ({"months": "6\N{EN DASH}9, december"}, lambda t: t.month in (6, 7, 8, 9, 12)),
        ({"months": 3}, lambda t: t.month == 3),
        ({"days": "Fri-Mon"}, lambda t: t.weekday() in (4, 5, 6, 0)),
        ({"days": "Sat, Sun", "hours": "0-24"}, lambda t: t.weekday() > 4),
        ({"hours": "7:30-9:30, 5 pm to 7 pm"}, lambda t: t.hour in (8, 9, 17, 18)),
        ({"days": "Fri", "hours": "22-6"}, lambda t: t.weekday() == 4 and not 6 <= t.hour < 22),
    ],
)
def test_what_a_window_picks(site, window, picks):
    assert prices(site(price(**window))).tolist() == list(map(picks, on_the_wall("UTC")))


def test_start_fills_a_year_and_unpicked_steps_have_the_default(site):
    rows = (
        ["availability_profile", "wind", "Jul", None, None, 0],
        ["output_profile", "demand", None, None, "12-24", 3],
    )
    scenario = read(site(*rows, start=datetime(2031, 7, 1), dt=12))
    assert values(scenario, "availability_profile", "wind") == [0] * 62 + [1] * 2 * (366 - 31)
    assert values(scenario, "output_profile", "demand") == [0, 3] * 366


def test_start_dates_sample_days_by_their_numbers(site):
    sheets = {"time_steps": [["t"], [1], [2], [24 * 31 + 1], [24 * 31 + 2]]}
    assert prices(site(price("Feb", hours="1-2"), **sheets)).tolist() == [0, 0, 0, 1]


def test_a_scenario_changes_one_window_and_years_are_interpolated(site):
    path = site(price(value=5), price(hours="12-24", value=7, scenario="other"), dt=12)
    assert (prices(path)[:2].tolist(), prices(path, "other")[:2].tolist()) == ([5, 5], [5, 7])
    path = site(
        price(value=5),
        [*price(hours="12-24", value=None), 10, 30],
        dt=12,
        cells={"schedules!H1": 2020, "schedules!I1": 2040},
    )
    assert prices(path)[:, :2].tolist() == [[5, 10], [5, 20], [5, 30]]


@pytest.mark.parametrize(
    ("row", "cell", "words"),
    [
        (price("Okt-Mar"), "C2", "'okt' is not a month"),
        (price("13"), "C2", "'13' is not a month"),
        (price(datetime(2026, 6, 9)), "C2", "Excel has turned the months into the date"),
        (price(days="1-5"), "D2", "as in Mon-Fri"),
        (price(hours=datetime(2026, 8, 20)), "E2", "Format the cell as text"),
        (price(hours=time(8)), "E2", "Format the cell as text"),
        (price(hours=46254), "E2", "Format the cell as text"),
        (price(hours="8-25"), "E2", "'25' is not a time of day"),
        (price(hours="8-8"), "E2", "end as they begin"),
        (price(hours="8:15-8:45"), "E2", "picks no time step"),
        (price(value=None), "F2", "value"),
        (["cap_max", "wind", None, None, None, 1], "A2", "profile"),
        ([PRICE, "wnd", None, None, None, 1], "B2", "'wind'"),
        (["availability_profile", "wind", None, None, None, 80], "F2", "80"),
    ],
)
def test_a_bad_row_gets_its_cell_and_a_remedy(site, row, cell, words):
    with pytest.raises(energy_cli.InvalidInput) as refused:
        energy_cli.load(site(row))
    (problem,) = (p for p in refused.value.problems if p.severity == "error")
    assert str(problem.cell) == f"schedules!{cell}"
    assert words in str(problem)
    assert problem.remedy


def test_steps_without_dates_ask_for_start(site):
    assert "add a row 'start'" in errors(site(price(), start=None))["schedules!F2"]
    path = site(charges=[["wind", None, None, None, "year", 5]], start=None)
    assert "add a row 'start'" in errors(path)["peak_charges!F2"]


@pytest.mark.parametrize(
    ("start", "words"),
    [("01/02/2030", "day or its month"), ("soon", "not a date"), ("2030-03-31 02:30", "skips it")],
)
def test_a_start_that_is_no_single_time_is_refused(site, start, words):
    assert words in errors(site(price(), start=start, zone="Europe/Berlin"))["settings!B3"]


def test_a_scenario_s_row_for_a_subprocess_that_it_lacks_is_warned_of(site):
    path = site(
        [PRICE, "sun", None, None, None, 1, "other"],
        charges=[["sun", None, None, None, "year", 5, "other"]],
        dt=24,
        scenarios=[["scenario"], ["other"], ["sunny"]],
        subprocesses=[
            [*SUBPROCESSES[0], "scenario"],
            *SUBPROCESSES[1:],
            ["sun", "Dummy", "power", "sunny"],
        ],
    )
    found = remarks(read(path, "other"))
    assert set(found) == {"schedules!F2", "peak_charges!B2"}
    assert all("'other' has no subprocess 'sun'" in text for text in found.values())


def test_a_general_row_typed_last_is_warned_of(site):
    scenario = read(site(price(hours="8-20", value=9), price()))
    assert "Put the general rows first" in remarks(scenario)["schedules!F2"]


def test_a_day_s_profile_beside_a_yearly_file_points_to_schedules(site, tmp_path):
    rows = {"time": [t.isoformat() for t in on_the_wall("UTC")], "load": np.arange(8760) % 7}
    pd.DataFrame(rows).to_csv(tmp_path / "meter.csv", index=False)
    sheets = {
        "series": [["parameter", "subprocess", "file"], ["output_profile", "demand", "meter.csv"]],
        PRICE: [["t", "wind"], *([hour, 30 + hour] for hour in range(1, 25))],
    }
    assert "'schedules'" in " ".join(errors(site(start=None, **sheets)).values())


def test_a_load_whose_weekends_fall_on_other_dates_is_warned_of(site, tmp_path):
    for name, year in (("sun", 2019), ("meter", 2023)):
        days = pd.date_range(str(year), periods=365)
        rows = {"time": days.strftime("%Y-%m-%d"), "value": 1.0 * (days.day_of_week < 5)}
        pd.DataFrame(rows).to_csv(tmp_path / f"{name}.csv", index=False)
    header = ["parameter", "subprocess", "file"]
    sun, load = (
        ["availability_profile", "wind", "sun.csv"],
        ["output_profile", "demand", "meter.csv"],
    )

    def warned(*rows, **sheets):
        scenario = read(site(*rows, start=None, dt=24, **sheets))
        return scenario, [str(p.cell) for p in scenario.problems if p.severity == "warning"]

    assert warned(price("Jan"), series=[header, sun, load])[1] == []
    assert warned(price(days="Mon-Fri"), series=[header, sun, load])[1] == ["series!C3"]
    charges = [["wind", None, "Mon-Fri", None, "year", 5]]
    assert warned(charges=charges, series=[header, sun, load])[1] == ["series!C3"]
    mended, warnings = warned(price(days="Mon-Fri"), series=[header, load, sun])
    assert warnings == []
    assert values(mended, PRICE, "wind") == values(mended, "output_profile", "demand")


def test_the_page_of_inputs_shows_the_calendar_in_each_region(site):
    charges = [["wind", "Jan", None, None, "month", 5], ["wind@b", None, None, None, "year", 7]]
    regions = [["region"], ["a"], ["b"]]
    path = site(price(hours="8-20"), charges=charges, zone="Europe/Berlin", regions=regions)
    assert execute(["report", str(path)]) == 0
    page = path.with_suffix(".inputs.html").read_text("utf-8")
    for words in ("peak_charges per month, Jan", "peak_charges per year", "of the wall clock"):
        assert words in page


def test_peak_charges_add_up_and_a_scenario_replaces_the_same_window(site):
    rows = [
        ["wind", None, None, None, "month", 5],
        ["wind", None, None, None, "month", 2],
        ["wind", "Jan", None, "12-24", "year", 30],
        ["wind", "1-12", None, None, "month", 9, "other"],
    ]
    path = site(charges=rows, dt=12)
    for name, monthly in ((None, 7), ("other", 9)):
        data = read(path, name).data
        assert_allclose(data["peak_charges"], [[monthly] * 3, [30] * 3])
        assert data["peak_picks"].sum("t").values.tolist() == [730, 31]


@pytest.mark.parametrize(
    ("row", "cell", "words"),
    [
        (["wind", None, None, None, "month", 5], "B2", "no time step in Feb, Mar"),
        (["wind", "Jul", None, None, "year", 5], "B2", "picks no time step"),
        (["wind", "Jan", None, None, "week", 5], "E2", "month"),
        (["wind", "Jan", None, None, None, 5], "E2", "Type month or year"),
        (["wind", "Jan", None, None, "month", -5], "F2", "-5"),
    ],
)
def test_a_bad_peak_charge_gets_its_cell(site, row, cell, words):
    with pytest.raises(energy_cli.InvalidInput) as refused:
        energy_cli.load(site(charges=[row], time_steps=[["t"], [1], [2]]))
    (problem,) = (p for p in refused.value.problems if p.severity == "error")
    assert str(problem.cell) == f"peak_charges!{cell}"
    assert words in str(problem)


def test_an_older_workbook_keeps_a_start_and_schedules_of_its_own(minimal):
    settings = [["name", "value"], ["format_version", 2], ["start", "2030-01-01"]]
    scenario = read(minimal(settings=settings, schedules=[["who", "when"], ["Ann", "May"]]))
    assert scenario.data["t"].values.tolist() == [1]
    assert [problem.severity for problem in scenario.problems] == ["warning"] * 2
