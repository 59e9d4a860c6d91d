"""The tables of the tutorial and the recipes, typed in and solved, give what the pages claim."""

import re
from contextlib import suppress
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_allclose

import energy_cli
from energy_cli.authoring import write_template
from energy_cli.authoring.draft import Draft, Layer
from energy_cli.authoring.writer import write_draft
from energy_cli.scenario.scenario import Subprocess

DOCS = Path(__file__).parents[2] / "docs"


def tables(page):
    """Each table as the last word in code before it, its header, and its rows."""
    text = (DOCS / page).read_text(encoding="utf-8")
    for match in re.finditer(r"(^\|.*\n)+", text, re.MULTILINE):
        header, _, *rows = (
            [typed(cell) for cell in line.split("|")[1:-1]] for line in match[0].splitlines()
        )
        yield re.findall(r"`(\w+)`", text[: match.start()])[-1], header, rows


def typed(cell):
    text = cell.strip(" `")
    with suppress(ValueError):
        return np.array(text.split(","), dtype=float) if "," in text else float(text)
    return text


def solved(path, scenario=None):
    loaded = energy_cli.load(path, scenario)
    assert loaded.problems == ()
    return energy_cli.solve(loaded)


def test_the_tutorial(tmp_path):
    path = write_template(tmp_path / "village.xlsx", [2030, 2040], 4)
    book = openpyxl.load_workbook(path)
    for name, header, rows in tables("tutorial.md"):
        sheet = book[name]
        top = int(sheet.freeze_panes[1:]) - 1
        for row in rows:
            keys = [cell.value for cell in sheet["A"][top:]]
            number = top + 1 + (keys.index(row[0]) if row[0] in keys else len(keys))
            for column, value in zip(header, row, strict=True):
                names = [cell.value for cell in sheet[top]]
                index = 1 + names.index(column if column in names else None)
                sheet.cell(top, index, column)
                sheet.cell(number, index, value)
    book.save(path)
    page = (DOCS / "tutorial.md").read_text(encoding="utf-8")
    base, battery = solved(path), solved(path, "with_battery")
    assert f"{float(base['Cap_active'].loc['solar', 2030]):.2f} MW of solar" in page
    assert_allclose(battery["Eouttot"].loc["grid"], 0, atol=1e-3)
    for results in (base, battery):
        assert f"{float(results['TOTEX']):,.0f} EUR" in page


@pytest.fixture
def recipe(tmp_path):
    def solve(*wanted):
        draft = Draft("", Layer(years=[2030], settings={"dt": 6}), steps=[1, 2, 3, 4])
        for _, header, rows in tables("recipes.md"):
            for index, name in enumerate(header[1:] if {"demand", *wanted} & {*header} else (), 1):
                cells = {row[0]: row[index] for row in rows if str(row[index])}
                ends = cells.pop("input"), cells.pop("output"), bool(cells.pop("storage", ""))
                draft.add(Subprocess(name, name, *ends), "", **cells)
        return solved(write_draft(draft, tmp_path / "recipe.xlsx")).sel(year=2030)

    return solve


def test_demand(recipe):
    assert_allclose(recipe()["Pout"].loc["grid"], [5, 12.5, 12.5, 10])


def test_chp(recipe):
    results = recipe("chp")
    fuel = results["Pin"].loc["chp"]
    assert (fuel > 1).all()
    assert_allclose(results["Pout"].loc["chp_power"], 0.36 * fuel)
    assert_allclose(results["Pout"].loc["chp_heat"], 0.54 * fuel)


def test_decentral_heat(recipe):
    output = recipe("home_boiler")["Pout"]
    assert_allclose(output.loc["home_demand"].max(), 10)
    assert_allclose(output.loc["home_heat_pump"], 0.6 * output.loc["home_demand"])


def test_solar_is_curtailed(recipe):
    results = recipe("solar")
    assert_allclose(results["Cap_active"].loc["solar"], 12.5 / 0.3)
    assert_allclose(results["Pout"].loc["solar"], [0, 12.5, 12.5, 0], atol=1e-6)


def test_battery(recipe):
    battery = recipe("solar", "battery").sel(subprocess="battery")
    assert battery["Cap_active"] > 1
    assert_allclose(battery["E_storage_level"].max(), 8 * battery["Cap_active"])
    assert_allclose(battery["Eouttot"], 0.95**2 * battery["Eintot"])


def test_power_and_energy_sized_apart(recipe):
    results = recipe("solar", "tank")
    size = results["Cap_active"].loc["tank"]
    assert size > 10 * results["Cap_active"].loc["fuel_cell"] > 1
    assert_allclose(results["E_storage_level"].loc["tank"].max(), size)
