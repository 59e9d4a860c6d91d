"""Yearly results in the IAMC's table format, which pyam and the scenario explorers load."""

import csv
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import xarray as xr

from energy_cli.files import atomic_write
from energy_cli.output.figures import COST_LABELS, unit_of
from energy_cli.output.formats import Format
from energy_cli.output.label import add_label
from energy_cli.output.tidy import as_text
from energy_cli.scenario.parameters import COMMODITY, OUTSIDE, SUBPROCESS, YEAR
from energy_cli.sheets import add_sheet, new_workbook, text_width

MODEL, REGION = "energy-cli", "World"
_HEADER = ["Model", "Scenario", "Region", "Variable", "Unit"]


def write_csv(results: xr.Dataset, path: Path) -> None:
    with (
        atomic_write(path) as temporary,
        temporary.open("w", encoding="utf-8", newline="") as file,
    ):
        csv.writer(file).writerows([map(as_text, row) for row in _table(results)])


def write_xlsx(results: xr.Dataset, path: Path) -> None:
    header, *rows = _table(results)
    with new_workbook(path) as (book, styles):
        sheet = add_sheet(book, "data")
        sheet.write_row(0, 0, header, styles.header)
        for number, row in enumerate(rows, 1):
            sheet.write_row(number, 0, row)
        for column in range(len(_HEADER)):
            sheet.set_column(column, column, text_width(row[column] for row in rows))
        sheet.freeze_panes(1, 0)
        add_label(book, Format.IAMC_XLSX.value)


def is_ours(path: Path) -> bool:
    with path.open(encoding="utf-8-sig", errors="replace") as file:
        header, first = file.readline(10_000), file.readline(10_000)
    return header.startswith(",".join(_HEADER)) and first.startswith(f"{MODEL},")


def _table(results: xr.Dataset) -> list[list[Any]]:
    table: list[list[Any]] = [[*_HEADER, *results[YEAR].values.tolist()]]
    for path, unit, values in _variables(results):
        cells = [value + 0.0 if math.isfinite(value) else None for value in values.tolist()]
        if any(cell is not None for cell in cells):
            # A bar parts the levels of a variable, so one inside a name becomes a broken bar.
            variable = "|".join(str(level).replace("|", "\N{BROKEN BAR}") for level in path)
            table.append([MODEL, results.attrs["scenario"], REGION, variable, unit, *cells])
    return table


def _variables(results: xr.Dataset) -> Iterator[tuple[tuple[str, ...], str, Any]]:
    """Each level that is given is the sum of those below it."""
    for title, name, side, unit_end in (
        ("Capacity", "Cap_active", "output", ""),
        ("Capacity Additions", "Cap_new", "output", ""),
        ("Production", "Eouttot", "output", "/yr"),
        ("Consumption", "Eintot", "input", "/yr"),
    ):
        for commodity in results[COMMODITY].values:
            members = results[name].isel({SUBPROCESS: results[side].values == commodity})
            yield from _with_total((title, commodity), members, unit_end)
    for title, name, side in (
        ("Primary Energy", "Eouttot", "input"),
        ("Final Energy", "Eintot", "output"),
    ):
        members = results[name].isel({SUBPROCESS: results[side].values == OUTSIDE})
        yield from _with_total((title,), members, "/yr")
    emitters = results["emissions"].isel({SUBPROCESS: results["spec_co2"].values != 0})
    yield ("Emissions", "CO2"), *_figures(results["Total_annual_co2_emission"], "/yr")
    yield from _members(("Emissions", "CO2"), emitters, "/yr")
    for commodity in results[COMMODITY].values:
        yield ("Price", commodity), *_figures(results["mean_price"].sel({COMMODITY: commodity}))
    yield ("Shadow Price", "CO2"), *_figures(results["co2_shadow_price"])
    costs = {label: results[name].sum(SUBPROCESS).values for name, label in COST_LABELS.items()}
    money = unit_of(results["TOTEX"])
    yield ("Discounted Cost",), money, sum(costs.values())
    for label, cost in costs.items():
        yield ("Discounted Cost", label[0].upper() + label[1:]), money, cost


def _with_total(
    path: tuple[str, ...], array: xr.DataArray, unit_end: str
) -> Iterator[tuple[tuple[str, ...], str, Any]]:
    if array.sizes[SUBPROCESS]:
        yield path, unit_of(array) + unit_end, array.values.sum(axis=0)
    yield from _members(path, array, unit_end)


def _members(
    path: tuple[str, ...], array: xr.DataArray, unit_end: str
) -> Iterator[tuple[tuple[str, ...], str, Any]]:
    for name, values in zip(array[SUBPROCESS].values, array.values, strict=True):
        yield (*path, name), unit_of(array) + unit_end, values


def _figures(array: xr.DataArray, unit_end: str = "") -> tuple[str, Any]:
    return unit_of(array) + unit_end, array.values
