"""The tables of the tutorial and the recipes, typed in and solved, give what the pages claim."""

import re
from contextlib import suppress
from itertools import count
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import energy_cli
from energy_cli.authoring import write_example, write_template
from energy_cli.authoring.draft import CalendarRow, Draft, Layer
from energy_cli.authoring.writer import write_draft
from energy_cli.scenario.scenario import Subprocess
from tests.reading.weather_files import plain, sky

DOCS = Path(__file__).parents[2] / "docs"
SOLAR = "Wind and solar"


def page(name):
    return (DOCS / name).read_text(encoding="utf-8")


def tables(text):
    """Each table as the last word in code before it, its header, and its rows."""
    for match in re.finditer(r"(^\|.*\n)+", text, re.MULTILINE):
        header, _, *rows = (
            [typed(cell) for cell in line.split("|")[1:-1]] for line in match[0].splitlines()
        )
        yield ["", *re.findall(r"`(\w+)`", text[: match.start()])][-1], header, rows


def typed(cell):
    text = cell.strip(" `")
    with suppress(ValueError):
        return np.array(text.split(","), dtype=float) if "," in text else float(text)
    return text


def solved(path, scenario=None):
    loaded = energy_cli.load(path, scenario)
    assert [problem for problem in loaded.problems if problem.severity != "note"] == []
    return energy_cli.solve(loaded)


def type_in(path, text):
    book = openpyxl.load_workbook(path)
    for name, header, rows in tables(text):
        sheet = book[name]
        top = int(sheet.freeze_panes[1:]) - 1
        for row in rows:
            keys = [cell.value for cell in sheet["A"][top:]]
            is_there = row[0] in keys and "scenario" not in header
            number = top + 1 + (keys.index(row[0]) if is_there else len(keys))
            for column, value in zip(header, row, strict=True):
                names = [cell.value for cell in sheet[top]]
                index = 1 + names.index(column if column in names else None)
                sheet.cell(top, index, column)
                sheet.cell(number, index, None if value == "" else value)
    return book


def sections(name):
    return dict(re.findall(r"^## (.*?)\n(.*?)(?=^## |\Z)", page(name), re.M | re.S))


@pytest.fixture(scope="module")
def village(tmp_path_factory):
    folder = tmp_path_factory.mktemp("village")
    write_example("district", folder / "district.xlsx")
    path = write_template(folder / "village.xlsx", [2030])
    type_in(path, page("tutorial.md").partition("## 7.")[0]).save(path)
    return path


@pytest.mark.parametrize("scenario", ["base", "dear_gas"])
def test_the_tutorial(village, scenario):
    text, results = page("tutorial.md"), solved(village, scenario)
    capacity = results["Cap_active"].sel(year=2030)
    assert f"{float(capacity.loc['heat_pump']):.2f} MW" in text
    assert capacity.loc["boiler"] > 0.3
    assert f"{round(float(results['TOTEX']), -2):,.0f} EUR" in text


def test_the_village_with_real_files_other_weather_and_coarse_steps(village, tmp_path):
    (tmp_path / "site.csv").write_text(plain(sky(2018, 2019)))
    local = pd.date_range("2023", "2024", freq="h", inclusive="left", tz="Europe/Berlin")
    meter = pd.DataFrame({"Zeit": local.strftime("%d.%m.%Y %H:%M"), "kWh": 1.5 + local.hour})
    meter.to_csv(tmp_path / "meter.csv", index=False, sep=";", decimal=",")
    recipes, path = sections("recipes.md"), tmp_path / "village.xlsx"
    text = sections("tutorial.md")["7. Use real data"]
    type_in(village, text + recipes["Weather years"] + recipes["A quick, coarse run"]).save(path)

    for name, steps in (("base", 8760), ("weather", 2 * 8760), ("coarse", 2190)):
        scenario = energy_cli.load(path, name)
        assert {problem.severity for problem in scenario.problems} == {"note"}
        assert scenario.data.sizes["t"] == steps
    energy = energy_cli.solve(scenario)["Eouttot"].sel(year=2030)
    assert_allclose(energy.loc[["homes", "households"]], [4000, 1500])
    assert (energy.loc[["solar", "grid"]] > 500).all()


def enter(draft, sheet, header, rows):
    base = draft.base
    if header[0] == "group":
        base.groups[rows[0][0]] = {member: factor for _, member, factor in rows}
    elif header[0] == "name":
        base.settings |= dict(rows)
    elif "hours" in header:
        base.calendar += [CalendarRow(**dict(zip(header, row, strict=True))) for row in rows]
    elif header[0] == "year":
        base.by_year[sheet] = {int(year): value for year, value in rows}
    elif header[0] == "region":
        base.regions = {name: place for name, *place in rows}
    elif header[0] == "subprocess":
        for name, commodity, factor in rows:
            base.set(name, **{sheet: {commodity: factor}})
    elif header[0] == "t":
        steps, *columns = zip(*rows, strict=True)
        base.time_steps = list(map(int, steps))
        base.step_columns = dict(zip(header[1:], columns, strict=True))
    for index, name in enumerate(header[1:] if not header[0] else (), 1):
        cells = {row[0]: row[index] for row in rows if str(row[index])}
        if "input" in cells:
            ends, regions = (cells.pop("input"), cells.pop("output")), cells.pop("regions", "")
            flags = {flag: bool(cells.pop(flag, "")) for flag in ("storage", "two_way")}
            draft.add(Subprocess(name, name, *ends, **flags), "", regions=regions.split())
        base.set(name, **cells)


@pytest.fixture
def recipe(tmp_path):
    recipes = sections("recipes.md")
    paths = (tmp_path / f"{number}.xlsx" for number in count())

    def solve(*headings, added=(), **changes):
        settings = {"dt": 6, "accounting": "annuity", "discount_rate": 0.05}
        draft = Draft("", Layer(years=[2030], settings=settings), steps=[1, 2, 3, 4])
        for subprocess in added:
            draft.add(subprocess, "")
        for heading in ("Demand", *headings):
            for table in tables(recipes[heading]):
                enter(draft, *table)
        for name, values in changes.items():
            draft.base.set(name, **values)
        return solved(write_draft(draft, next(paths))).sel(year=2030)

    return solve


def test_demand(recipe):
    assert_allclose(recipe()["Pout"].loc["grid"], [5, 12.5, 12.5, 10])


def test_chp_runs_only_for_its_heat_even_if_power_is_dear(recipe):
    results = recipe("Combined heat and power", grid={"opex_cost_energy": 300})
    fuel = results["Pin"].loc["chp"]
    assert (fuel > 1).all()
    assert_allclose(results["Pout"].loc["chp"], 0.36 * fuel)
    heat = results["Pout"].loc["heat_demand"] - results["Pout"].loc["boiler"]
    assert_allclose(heat, 0.54 * fuel)
    assert_allclose(results["Eouttot"].loc["heat_demand"], 87600)
    assert results["Eouttot"].loc["grid"] > 1000


def test_heat_pump(recipe):
    assert_allclose(recipe("Heat pump")["Pin"].loc["heat_pump"], [1.2, 1, 0.75, 1])


def test_decentral_heat(recipe):
    output = recipe("Decentral heat")["Pout"]
    assert_allclose(output.loc["home_demand"].max(), 10)
    assert_allclose(output.loc["home_heat_pump"], 0.6 * output.loc["home_demand"])


def test_a_heat_network_is_built_or_not(recipe):
    headings = "Decentral heat", "A heat network that is built or not"
    assert_allclose(recipe(*headings)["Eouttot"].loc["network"], 43800)
    dear = recipe(*headings, network={"capex_cost_base": 60e6})
    assert_allclose(dear["Cap_active"].loc["network"], 0, atol=1e-6)


def test_solar_is_curtailed(recipe):
    results = recipe(SOLAR)
    assert_allclose(results["Cap_active"].loc["solar"], 12.5 / 0.3)
    assert_allclose(results["Pout"].loc["solar"], [0, 12.5, 12.5, 0], atol=1e-6)


def test_trading(recipe):
    results = recipe(SOLAR, "Trading")
    assert_allclose(results["Pout"].loc["purchase"], [5, 0, 0, 10], atol=1e-6)
    sold = results["Pout"].loc["sale"]
    assert_allclose(sold[[0, 2, 3]], [0, 15, 0], atol=1e-6)
    assert sold[1] > 1


def test_a_tariff_with_peak_charges_and_a_shift_pattern(recipe):
    tariff = "A time-of-use tariff"
    assert_allclose(recipe(tariff)["price"].loc["electricity"], [140, 180, 180, 270])
    assert_allclose(recipe(tariff, "Peak charges")["cost_peak"].sum(), 1_205_000)
    assert_allclose(recipe(tariff, "A shift pattern")["Pout"].loc["works"], [0.8, 4, 4, 4])


def test_battery(recipe):
    battery = recipe(SOLAR, "Battery").sel(subprocess="battery")
    assert battery["Cap_active"] > 1
    assert_allclose(battery["E_storage_level"].max(), 8 * battery["Cap_active"])
    assert_allclose(battery["Eouttot"], 0.95**2 * battery["Eintot"])


def test_power_and_size_apart(recipe):
    results = recipe(SOLAR, "Power and size apart")
    size = results["E_storage_level_max"].loc["tank"]
    assert size > 5 * results["Cap_active"].loc["fuel_cell"] > 1
    assert_allclose(results["E_storage_level"].loc["tank"].max(), size)


def test_hydro(recipe):
    dam = recipe(SOLAR, "Trading", "Hydro").sel(subprocess="dam")
    assert_allclose(dam["Pout"][[0, 2]], 0, atol=1e-6)
    assert_allclose(dam["Eouttot"], 0.9 * 4 * 8760)
    assert_allclose(dam["E_storage_level_max"], 100)
    assert dam["E_storage_level"].min() > 30 - 1e-6
    flood = recipe(SOLAR, "Trading", "Hydro", dam={"inflow_profile": np.full(4, 20)})
    assert flood["Spill"].loc["dam"].mean() >= 20 - 10 / 0.9 - 1e-6


def test_shiftable_demand(recipe):
    waiting = recipe(SOLAR, "Trading", "Shiftable demand").sel(subprocess="waiting")
    assert_allclose(waiting["Pin"] - waiting["Pout"], [2, 0, 0, -2], atol=1e-6)


def test_electric_cars(recipe):
    charging = recipe(SOLAR, "Trading", "Electric cars")["Pout"].loc["charger"]
    assert_allclose(6 * charging, [8, 0, 16, 0], atol=1e-6)


def test_typical_days(recipe):
    results = recipe(SOLAR, "Battery", "Typical days")
    assert_allclose(results["period_share"].loc[["winter", "summer"]], [165 / 365, 200 / 365])
    battery = results.sel(subprocess="battery")
    taken, given = ((battery[x] * results["dt"]).values.reshape(2, 2) for x in ("Pin", "Pout"))
    assert given.sum(axis=1).min() > 1
    assert_allclose(given.sum(axis=1), 0.95**2 * taken.sum(axis=1))


def test_diesel_sets_and_their_reserve(recipe):
    sets = recipe("Diesel sets").sel(subprocess="sets")
    assert_allclose(sets["Cap_on"], [5, 15, 15, 10])
    assert_allclose((sets["Pout"] / sets["Pin"])[0], 0.36, atol=0.005)
    assert_allclose(sets["cost_start"], 365 * 2 * 100)
    assert_allclose(recipe("Diesel sets", "Reserve")["Cap_on"].loc["sets"], [10, 15, 15, 15])


def test_a_chp_with_a_minimum_load(recipe):
    results = recipe("Combined heat and power", "A CHP with a minimum load")
    assert_allclose(results["Pout"].loc["chp"], [0, 8, 0, 8], atol=1e-6)


def test_hourly_matching(recipe):
    output = recipe(SOLAR, "Battery", "Hourly matching")["Pout"]
    assert_allclose((output.loc["grid"] / output.loc["homes"]).max(), 0.1)


def test_a_shared_grid_connection(recipe):
    both = recipe(SOLAR, "A shared grid connection").sel(subprocess=["solar", "wind"])
    assert_allclose(both["Pout"].sum("subprocess").max(), 11)
    assert (both["Cap_active"] > 11).all()


def test_removal(recipe):
    assert_allclose(recipe("Removal")["Eouttot"].loc["air_capture"], 52560)


def test_renewable_share(recipe):
    assert_allclose(recipe("Renewable share")["Eouttot"].loc["biogas"], 0.8 * 87600)
    dump = Subprocess("dump", "dump", "electricity", "Dummy")
    energy = recipe(SOLAR, "Renewable share", added=[dump])["Eouttot"]
    assert energy.loc["grid"] <= 0.2 * 87600 * (1 + 1e-6)


def test_firm_capacity(recipe):
    capacity = recipe(SOLAR, "Firm capacity")["Cap_active"]
    assert capacity.loc["turbine"] > 1
    assert_allclose(0.95 * capacity.loc["turbine"] + 0.1 * capacity.loc["solar"], 15)


def test_regions_and_lines(recipe):
    results = recipe("Regions and lines")
    assert_allclose(results["Eouttot"].loc[["homes@north", "homes@south"]], [87600, 175200])
    assert_allclose(results["Pout"].loc["line"], [10, 15, 15, 15])
    assert "wind@south" not in results["subprocess"]
