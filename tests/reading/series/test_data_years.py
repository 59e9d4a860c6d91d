"""Several data years in one model."""

import numpy as np
import pytest

from energy_cli.scenario.timeline import Timeline
from tests.reading.series.made_up import PRICE, hours, lines

DAILY = {"settings": {"dt": 24}}
WIND = {"subprocess": "wind"}


@pytest.fixture
def dated(project):
    """Each day's value tells its date: 20190131."""
    stamps = hours(2015, freq="D", until=2021)
    project.file(lines(stamps, stamps.strftime("%Y%m%d"), "%Y-%m-%d"))
    return project


def first_days(scenario, subprocess="grid"):
    return scenario.data[PRICE].loc[subprocess].values[Timeline(scenario.data).starts].tolist()


@pytest.mark.parametrize(
    ("typed", "years"),
    [
        ("2015-2017", [2015, 2016, 2017]),
        ("2015 \u2013 2016", [2015, 2016]),
        ("2019; 2015", [2015, 2019]),
        ("2015, 2018 to 2019", [2015, 2018, 2019]),
    ],
)
def test_each_year_is_a_period_and_all_weigh_the_same(dated, typed, years):
    scenario = dated.read({"data_year": typed}, **DAILY)
    timeline = Timeline(scenario.data)
    assert timeline.periods == [str(year) for year in years]
    assert timeline.w.tolist() == pytest.approx([1 / len(years)] * 365 * len(years))
    days = scenario.data[PRICE].loc["grid"].to_series()
    assert days.tolist() == [int(f"{day:%Y%m%d}") for day in days.index]


def test_one_year_and_a_profile_sheet_are_repeated_in_each_period(dated):
    shape = [["t", "demand"], *([day, day] for day in range(1, 366))]
    rows = {"data_year": "2015-2017"}, WIND | {"data_year": 2019}
    scenario = dated.read(*rows, output_profile=shape, **DAILY)
    assert first_days(scenario, "wind") == [20190101] * 3
    assert scenario.data["output_profile"].loc["demand"].values.tolist() == [*range(1, 366)] * 3
    assert scenario.sources.cell("output_profile", "demand", step=365).address == "B2"


def test_other_years_are_paired_in_order_with_a_warning(dated):
    rows = {"data_year": "2016, 2015"}, WIND | {"data_year": "2019-2020"}
    assert first_days(dated.read(*rows, **DAILY), "wind") == [20200101, 20190101]
    assert "the period 2016 gets this row's 2019" in dated.warning(*rows, **DAILY)


def test_typical_days_are_taken_from_each_year(dated):
    steps = [["t", "w", "period"], [15, 165, "winter"], [196, 200, "summer"]]
    scenario = dated.read({"data_year": "2017-2018"}, time_steps=steps, **DAILY)
    timeline = Timeline(scenario.data)
    assert timeline.periods == ["2017 winter", "2017 summer", "2018 winter", "2018 summer"]
    assert first_days(scenario) == [20170115, 20170715, 20180115, 20180715]
    assert timeline.w.tolist() == [82.5, 100] * 2


def test_a_longer_step_is_the_mean_of_what_it_covers(dated):
    steps = [["t", "dt"], [1, 72], [4, 24]]
    prices = dated.prices({"data_year": 2019}, time_steps=steps, **DAILY)
    np.testing.assert_allclose(prices, [20190102, 20190104], rtol=1e-12)


@pytest.mark.parametrize(
    ("first", "second", "place", "words"),
    [
        ("2015-2017", "2015-2016", "G3", "gives 2 years, but series!G2 gives 3"),
        ("2015, 2015", 2015, "G2", "stands twice"),
        ("2017-2015", 2015, "G2", "neither a year nor several"),
        ("2019-2021", 2015, "G2", "no values of 2021"),
    ],
)
def test_years_that_do_not_fit_are_told_once(dated, first, second, place, words):
    error = dated.error({"data_year": first}, WIND | {"data_year": second}, **DAILY)
    assert error.startswith(f"series!{place}: ")
    assert words in error
