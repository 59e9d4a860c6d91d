"""Peak shaving, solved by hand."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import energy_cli
from energy_cli.results.months import in_parts, parts_of_year
from energy_cli.scenario.timeline import Timeline
from energy_cli.verify.verdict import verify
from tests.builders import make_scenario, unit

METHODS = pytest.mark.parametrize("method", ["direct", "interior"])
HOURS = pd.date_range("2030-01-31 20:00", periods=8, freq="h").values
LOAD = [2, 2, 10, 2, 2, 2, 6, 2]
"""The last four hours of January, and the first four of February."""


def site(*charges, load=LOAD, steps=HOURS, battery=None, **rest):
    """A lossless battery of one hour costs `battery` a year for each MW."""
    hours = np.broadcast_to(rest.get("w", 8760 / len(load)), len(load))
    made = {
        "grid": unit("Dummy", "power", opex_cost_energy=1, peak_charges=charges),
        "works": unit("power", "Dummy", demand=hours @ load, output_profile=load),
    }
    if battery:
        made["battery"] = unit("power", "power", True, c_rate=1, opex_cost_power=battery)
    return make_scenario(made, steps=steps, **rest)


def figures(results):
    grid = results["Pout"].loc["grid", 2030].values
    return results["Cap_active"].loc["battery"].item(), grid[:4].max(), grid[4:].max()


@METHODS
def test_by_year_only_the_highest_peak_pays(method):
    """Each MW of the battery saves 100, until the load is flat at 3.5 MW."""
    results = energy_cli.solve(site(("year", True, 100), battery=60), method=method)
    assert results.attrs["method"] == method
    assert figures(results) == approx((6.5, 3.5, 3.5), abs=1e-3)
    assert results["TOTEX"].item() == approx(3.5 * 8760 + 3.5 * 100 + 6.5 * 60)
    unshaved = energy_cli.solve(site(("year", True, 100), battery=110), method=method)
    assert unshaved["TOTEX"].item() == approx(3.5 * 8760 + 10 * 100)


@METHODS
def test_by_month_one_battery_earns_twice(method):
    """Up to 4 MW, each saves 100 in both months. One more would save 100 in January, and its
    MWh would lower February's four flat hours by a quarter each: 125 in all."""
    results = energy_cli.solve(site(("month", True, 100), battery=150), method=method)
    assert results.attrs["method"] == method
    assert figures(results) == approx((4, 6, 2), abs=1e-3)
    assert results["cost_peak"].sum().item() == approx(800, abs=0.1)
    assert results["TOTEX"].item() == approx(3.5 * 8760 + (6 + 2) * 100 + 4 * 150)


def test_only_picked_steps_count_and_rows_add_up():
    february = np.arange(8) >= 4
    results = energy_cli.solve(site(("year", february, 100), ("month", True, 10)))
    assert results["cost_peak"].loc["grid"].item() == approx(6 * 100 + (10 + 6) * 10)
    weight = 8760 / 8
    at_the_peaks = results["price"].loc["power", 2030].values[[0, 2, 6]]
    assert at_the_peaks == approx([1, 1 + 10 / weight, 1 + 110 / weight])


@pytest.mark.parametrize("per", ["month", "year"])
def test_a_month_or_year_that_comes_twice_is_averaged_by_its_hours(per):
    steps = np.concatenate([HOURS[:4], HOURS[:4] + np.timedelta64(365, "D")])
    periods = {"w": np.repeat([1, 3], 4) * 8760 / 16, "period": np.repeat(["a", "b"], 4)}
    results = energy_cli.solve(site((per, True, 100), steps=steps, **periods))
    assert results["cost_peak"].sum().item() == approx(100 * (10 + 3 * 6) / 4)
    assert results["period_cost"].values.ravel() == approx([4 * 8760 + 1000, 3 * 8760 + 600])


def test_months_are_those_of_the_wall_clock():
    """At 23:00 standard time on 31 January it is February in Sydney's summer."""
    scenario = site(("month", True, 100), load=[2, 2, 2, 10, 2, 2, 6, 2])
    scenario.data.attrs["time_zone"] = "Australia/Sydney"
    assert energy_cli.solve(scenario)["cost_peak"].sum().item() == approx((2 + 10) * 100)


def test_it_is_a_running_cost_of_each_year():
    scenario = site(("year", True, [100, 200]), years=(2030, 2035), discount_rate=0.1)
    paid = energy_cli.solve(scenario)["cost_peak"].loc["grid"]
    assert paid.values == approx([5 * 1000, 2000 / 1.1**5])


def test_the_check_notices_a_charge_that_was_not_paid():
    results = energy_cli.solve(site(("year", True, 100)))
    assert not verify(results, site(("month", True, 100))).passed


def test_stored_results_keep_the_charges_and_a_fixed_plan_pays_them(tmp_path):
    scenario = site(("month", True, 100), battery=150)
    results = energy_cli.solve(scenario)
    for name in ("results.xlsx", "results.nc"):
        stored = energy_cli.read_results(energy_cli.write(results, tmp_path / name))
        assert stored.identical(results)
    data = scenario.data.assign(peak_charges=scenario.data["peak_charges"] / 10)
    fixed = energy_cli.solve(replace(scenario, data=data), fix_capacity=stored)
    assert fixed["TOTEX"].item() == approx(3.5 * 8760 + (6 + 2) * 10 + 4 * 150)


def test_a_range_counts_the_charges_in_its_limit_on_cost(tmp_path):
    """Each MW less than the best 4 costs 50 more, so 100 more allow 2 MW."""
    slack = 100 / (3.5 * 8760 + 800 + 600)
    scenario = site(("month", True, 100), battery=150)
    answer = energy_cli.ranges(scenario, tmp_path, slack=slack, of="battery").to_json()
    assert answer["ranges"][0]["least"] == approx(2, abs=1e-2)


def test_each_month_shows_its_own_energy_and_peak():
    days = pd.date_range("2030", periods=365)
    load = np.where(days.day == 1, days.month + 1, 1)
    scenario = site(("month", True, 100), load=load, steps=days.values, dt=24, w=1)
    scenario.data["demand"].loc["works"] *= 24
    results = energy_cli.solve(scenario)
    months = in_parts(results, parts_of_year(Timeline(results))).sel(subprocess="grid")
    month, length = np.arange(1, 13), days.days_in_month[days.day == 1].values
    assert months["Eouttot"].values == approx(24 * (length + month))
    assert months["cost_variable"].values == approx(24 * (length + month))
    assert months["cost_peak"].values == approx(100 * (month + 1))
    assert parts_of_year(Timeline(site().data)) is None
