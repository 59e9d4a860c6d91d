"""Stamps, years and regions on the profile sheets."""

from datetime import datetime

import pandas as pd
import pytest

from tests.reading.books import errors, read, remarks, values
from tests.reading.series.made_up import PRICE

BERLIN = [["name", "value"], ["format_version", 2], ["time_zone", "Europe/Berlin"]]


def sheet(name, stamps, form=None):
    """Values count up from 0, in thousandths."""
    texts = stamps.strftime(form) if form else stamps.tz_localize(None).to_pydatetime()
    return [["t", name], *([t, n / 1000] for n, t in enumerate(texts))]


def span(start, periods, freq="h", zone=None):
    return pd.date_range(start, periods=periods, freq=freq, tz=zone)


def steps(scenario):
    return [f"{step:%d %H:%M}" for step in scenario.data.indexes["t"]]


def test_an_offset_keeps_its_sign_and_bare_stamps_beside_it_are_doubted(minimal):
    sheets = {
        "availability_profile": sheet("wind", span("2024-06-03 08:00", 3)),
        "output_profile": sheet("demand", span("2024-06-03 10:00", 3), "%d %b %Y %R UTC+02:00"),
    }
    scenario = read(minimal(**sheets))
    assert steps(scenario) == ["03 08:00", "03 09:00", "03 10:00"]
    assert "clocks may differ" in remarks(scenario)["availability_profile!A2"]
    sheets["availability_profile"] = sheet("wind", span("2024-06-03 10:00", 3))
    scenario = read(minimal(**sheets, settings=BERLIN))
    assert (steps(scenario), scenario.problems) == (["03 09:00", "03 10:00", "03 11:00"], ())


def test_a_doubled_hour_is_named_and_with_a_zone_read_whole(minimal):
    shape = sheet("demand", span("2024-10-27", 6, zone="Europe/Berlin"))
    [(cell, error)] = errors(minimal(output_profile=shape)).items()
    assert cell == "output_profile!A5"
    assert "clock change" in error and "Keep both rows" in error
    scenario = read(minimal(output_profile=shape, settings=BERLIN))
    assert values(scenario, "output_profile", "demand") == [n / 1000 for n in range(6)]
    assert steps(scenario) == ["26 23:00", *(f"27 0{hour}:00" for hour in range(5))]
    assert scenario.problems == ()


def test_an_hour_left_out_in_spring(minimal):
    shape = sheet("demand", span("2024-03-31", 6, zone="Europe/Berlin"))
    assert "clock change" in remarks(read(minimal(output_profile=shape)))["output_profile!A4"]
    scenario = read(minimal(output_profile=shape, settings=BERLIN))
    assert (steps(scenario), scenario.problems) == ([f"31 0{h}:00" for h in range(6)], ())


def test_steps_are_picked_on_the_clock_that_the_sheets_keep(minimal):
    shape = sheet("demand", span("2024-03-31", 30))
    picked = [["t"], [datetime(2024, 4, 1, 2)]]
    scenario = read(minimal(output_profile=shape, time_steps=picked, settings=BERLIN))
    assert values(scenario, "output_profile", "demand") == [0.026]
    assert "standard time" in remarks(scenario)["output_profile!A1"]


def test_a_change_of_spacing_is_an_error_at_its_row_but_sample_days_are_none(minimal):
    stamps = span("2025-09-30 16:00", 8).append(span("2025-10-01", 8, "15min"))
    found = errors(minimal(output_profile=sheet("demand", stamps)))
    assert "from 1 hour to 15 minutes" in found["output_profile!A10"]
    days = span("2025-01-15", 24).append(span("2025-07-15", 24))
    assert read(minimal(output_profile=sheet("demand", days))).problems == ()


def test_a_span_is_its_start(minimal):
    shape = [["t", "demand"], *([f"2024-06-01 {h}:00-{h + 1}:00", 1] for h in (12, 13, 14))]
    assert steps(read(minimal(output_profile=shape))) == ["01 12:00", "01 13:00", "01 14:00"]


def test_sheets_that_are_ten_minutes_apart(minimal):
    late = sheet("wind", span("2024-06-01 00:10", 3), "%Y%m%d:%H%M")
    shape = sheet("demand", span("2024-06-01", 3))
    scenario = read(minimal(availability_profile=late, output_profile=shape))
    assert steps(scenario) == ["01 00:00", "01 01:00", "01 02:00"]
    [remark] = remarks(scenario).values()
    assert "10 minutes apart" in remark
    assert steps(read(minimal(availability_profile=late)))[0] == "01 00:10"


def test_a_profile_that_only_another_scenario_has(minimal):
    path = minimal(availability_profile=[["t", "wind", "scenario"], [1, 0.5, "dull"]])
    assert "none in 'base'" in remarks(read(path))["availability_profile!B1"]
    assert read(path, "dull").problems == ()


def test_a_header_without_rows(minimal):
    scenario = read(minimal(availability_profile=[["t", "wind"]]))
    assert "empty" in remarks(scenario)["availability_profile!B1"]


def test_rounding_noise_is_zero_and_an_overshoot_is_to_be_capped(minimal):
    wind = [["t", "wind"], [1, -1e-17], [2, 1 + 2e-16], [3, 1.2e-16]]
    shape = [["t", "demand"], [1, 6e-17], [2, 1], [3, 1e-9]]
    scenario = read(minimal(availability_profile=wind, output_profile=shape))
    assert values(scenario, "availability_profile", "wind") == [0, 1, 0]
    assert values(scenario, "output_profile", "demand") == [0, 1, 1e-9]
    [error] = errors(minimal({"availability_profile!B3": 1.02}, availability_profile=wind)).values()
    assert "Cap" in error and "0.0102" not in error


def test_prices_may_be_negative_but_an_efficiency_not_zero(minimal):
    assert values(read(minimal(**{PRICE: [["t", "wind"], [1, -4]]})), PRICE, "wind") == [-4]
    assert (
        "above 0"
        in errors(minimal(efficiency_profile=[["t", "wind"], [1, 0]]))["efficiency_profile!B2"]
    )


BY_YEAR = [
    ["t", "wind", "demand", "year", "scenario"],
    *([1, 0.1, 0.5], [2, 0.2, 0.6]),
    *([1, 0.3, None, 2040], [2, 0.4, None, 2040]),
    *([1, 0.7, None, None, "a"], [2, 0.8, None, None, "a"]),
]


def test_rows_that_name_a_year_hold_for_it_in_the_columns_that_they_fill(minimal):
    path = minimal(availability_profile=BY_YEAR, output_profile=[["t", "demand"], [1, 1], [2, 1]])
    scenario = read(path)
    assert values(scenario, "availability_profile", "wind") == [[0.1, 0.2], [0.1, 0.2], [0.3, 0.4]]
    assert values(scenario, "availability_profile", "demand") == [[0.5, 0.6]] * 3
    assert (scenario.data["output_profile"].dims, scenario.problems) == (("subprocess", "t"), ())
    cells = [scenario.sources.cell("availability_profile", "wind", y, 1) for y in (2030, 2040)]
    assert [cell.address for cell in cells] == ["B3", "B5"]
    assert values(read(path, "a"), "availability_profile", "wind")[1:] == [[0.7, 0.8], [0.3, 0.4]]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([[1, 0.5], [1, 0.3, 2019]], "2019 is not a modelled year"),
        ([[1, 0.3, 2040]], "not in 2020 and 2030, where it is 1"),
    ],
)
def test_a_year_that_does_nothing_or_leaves_others_without(minimal, rows, words):
    [problem] = read(minimal(availability_profile=[["t", "wind", "year"], *rows])).problems
    assert words in problem.message


def test_a_column_serves_each_region_unless_one_has_its_own(project):
    project.file(["0.7", "0.8"], header="coast")
    row = {"parameter": "availability_profile", "subprocess": "wind@coast"}
    scenario = project.read(
        row,
        regions=[["region"], ["north"], ["south"], ["coast"]],
        availability_profile=[["t", "wind@north", "wind"], [1, 0.1, 0.3], [2, 0.2, 0.4]],
    )
    names = ["wind@north", "wind@south", "wind@coast"]
    assert values(scenario, "availability_profile", names) == [[0.1, 0.2], [0.3, 0.4], [0.7, 0.8]]
    cells = [str(scenario.sources.cell("availability_profile", name, step=1)) for name in names]
    assert cells == ["availability_profile!B3", "availability_profile!C3", "series!C2"]
