from dataclasses import replace
from functools import cache

import numpy as np
import openpyxl
import pytest

import energy_cli
from energy_cli.authoring import EXAMPLES, write_example
from energy_cli.authoring.examples.weather import made_up_year
from energy_cli.authoring.reference import with_reference
from energy_cli.basics.problems import InvalidInput, UsageError
from energy_cli.checks import check_scenario
from energy_cli.infeasibility.arithmetic import find_conflicts
from energy_cli.reading import open_book
from scenarios.regenerate import REFERENCE, WORKBOOKS, is_current, write_fresh

STALE = "Run: python scenarios/regenerate.py"


@pytest.mark.parametrize("name", WORKBOOKS)
def test_the_kept_workbooks_are_what_the_code_writes(name, tmp_path):
    assert is_current(WORKBOOKS[name], write_fresh(name, tmp_path)), STALE


def test_the_reference_page_follows_the_declarations():
    page = REFERENCE.read_text(encoding="utf-8")
    assert page == with_reference(page), STALE


@cache
def example(name):
    return open_book(WORKBOOKS[name])


@pytest.mark.parametrize("name", EXAMPLES)
def test_no_scenario_has_a_warning(name):
    book = example(name)
    assert len(book.scenario_names) > 1
    for scenario in map(book.scenario, book.scenario_names):
        told = [problem for problem in scenario.problems if problem.severity != "note"]
        assert [*told, *check_scenario(scenario), *find_conflicts(scenario)] == []


@pytest.mark.parametrize(("scenario", "totex"), [("base", 4_828_000), ("co2_tax", 6_580_000)])
def test_tiny_costs_what_its_readme_works_out(scenario, totex):
    results = energy_cli.solve(energy_cli.load(WORKBOOKS["tiny"], scenario))
    assert float(results["TOTEX"]) == pytest.approx(totex)
    assert f"{totex:,} EUR" in str(list(openpyxl.load_workbook(WORKBOOKS["tiny"])["README"].values))


def test_the_town_builds_a_battery_under_a_binding_limit():
    results = energy_cli.solve(energy_cli.load(WORKBOOKS["town"]))
    emitted, limit = results["Total_annual_co2_emission"], results["annual_co2_limit"]
    np.testing.assert_allclose(emitted, limit, rtol=1e-5)
    last = results["Cap_active"].isel(year=-1)
    assert (last.sel(subprocess=["battery", "wind", "solar", "home_heat_pump"]) > 20).all()


def test_the_house_builds_pv_and_both_stores_and_sells_its_surplus():
    house = energy_cli.load(WORKBOOKS["house"])
    every_ninth_day = house.data.isel(t=np.arange(8760) // 24 % 9 == 0)
    plan = energy_cli.solve(replace(house, data=every_ninth_day)).isel(year=0)
    assert 5 < plan["Cap_active"].sel(subprocess="pv") <= 15
    assert (plan["E_storage_level_max"].sel(subprocess=["battery", "hot_water_tank"]) > 3).all()
    assert plan["cost_revenue"].sel(subprocess="feed_in") < -100


def test_the_regions_send_their_wind_south_and_use_up_their_budget():
    regions = energy_cli.load(WORKBOOKS["regions"])
    every_seventh_day = regions.data.isel(t=np.arange(224) // 8 % 7 == 0)
    results = energy_cli.solve(replace(regions, data=every_seventh_day))
    line = results.sel(subprocess="coast-city", year=2050)
    assert line["Cap_active"] > 2 * line["cap_res_max"]
    assert line["line_forward"] > 3 * line["line_reverse"]
    assert (results["co2_budget_price"] > 0).all()


def test_the_country_has_every_hour_and_stores_only_on_request():
    book = example("country")
    base, storage, sample = (book.scenario(name).data for name in book.scenario_names)
    assert (base.sizes["t"], storage.sizes["t"], sample.sizes["t"]) == (8760, 8760, 4 * 168)
    assert (base["storage"].sum(), storage["storage"].sum()) == (0, 2)


def test_the_district_is_one_table_and_a_weather_file(tmp_path):
    path = write_example("district", tmp_path / "a.xlsx")
    (weather,) = tmp_path.glob("*.csv")
    assert weather.read_text() == WORKBOOKS["district"].with_name(weather.name).read_text(), STALE
    shown = [s.title for s in openpyxl.load_workbook(path) if s.sheet_state == "visible"]
    assert shown[:4] == ["README", "subprocesses", "catalogue", "weather"]
    assert len(shown) == 10
    district = example("district").scenario()
    every_ninth_day = district.data.isel(t=np.arange(8760) // 24 % 9 == 0)
    heat = energy_cli.solve(replace(district, data=every_ninth_day))["Eouttot"].isel(year=0)
    assert (heat.loc[["heat_pump", "wood_boiler", "chp", "tank"]] > 1000).all()

    write_example("district", tmp_path / "b.xlsx")
    weather.write_text("my own measurements")
    with pytest.raises(InvalidInput, match="exists already"):
        write_example("district", tmp_path / "c.xlsx")
    assert weather.read_text() == "my own measurements"
    assert not (tmp_path / "c.xlsx").exists()


def test_the_island_runs_whole_sets_and_holds_its_reserve_in_stores():
    island = energy_cli.load(WORKBOOKS["island"])
    days = island.data.isel(t=np.isin(np.arange(4 * 168) // 24, (0, 14)))
    plan = energy_cli.solve(replace(island, data=days), gap=0.02).isel(year=0)
    sets_on = set((plan["Cap_on"].loc["diesel_sets"] / 0.6).values.round(6))
    assert {0, 1, 2} <= sets_on <= {0, 1, 2, 3}
    assert (plan["mean_reserve"].loc[["dam", "battery"]] > 0.01).all()
    assert plan["Cap_active"].loc["pv"] > 1


def test_the_weather_is_plausible():
    year = made_up_year(3)
    january, july = slice(0, 744), slice(4344, 5088)
    assert 900 < year.solar.sum() < 1150
    assert 2200 < year.wind.sum() < 3000 < year.offshore_wind.sum() < 4600
    assert not year.solar[::24].any()
    assert year.solar[july].mean() > 3 * year.solar[january].mean()
    assert year.heat[january].mean() > 4 * year.heat[july].mean()
    assert 2 < year.cop.min() < year.heat.sum() / (year.heat / year.cop).sum() < 3.6
    assert 60 < year.market_price.mean() < 90 and 50 < (year.market_price < 0).sum() < 500
    assert np.corrcoef(year.wind[1:], year.wind[:-1])[0, 1] > 0.9


def test_an_unknown_example_lists_the_known(tmp_path):
    with pytest.raises(UsageError, match="tiny, house, factory, district, island, town, regions"):
        write_example("city", tmp_path / "a.xlsx")
