"""Small workbooks and techmaps, written from lists of rows."""

import zipfile

import openpyxl
import pytest

from energy_cli.basics.problems import InvalidInput
from energy_cli.reading import open_book

SUBPROCESSES = [
    ["subprocess", "input", "output"],
    ["wind", "Dummy", "power"],
    ["demand", "power", "Dummy"],
]
MINIMAL = {"years": [["year"], [2020], [2030], [2040]], "subprocesses": SUBPROCESSES}
FULL = MINIMAL | {
    "settings": [["name", "value"], ["format_version", 1], ["discount_rate", 0.05], ["dt", 2]],
    "units": [["quantity", "unit"], ["power", "GW"], ["money", "MEUR"]],
    "commodities": [["commodity", "color"], ["power", "#ffcc00"]],
    "scenarios": [["scenario", "based_on"], ["dear"], ["dearer", "dear"]],
    "time_steps": [["t"], [1], [3]],
    "efficiency": [["subprocess", "value", "scenario"], ["wind", 0.9], ["wind", 0.8, "dear"]],
    "cap_max": [["subprocess", "value", 2020, 2040], ["wind", None, 10, 30], ["demand", "inf"]],
    "co2_price": [["year", "value", "scenario"], [2020, 10], [2040, 50], [2040, 90, "dearer"]],
    "availability_profile": [["t", "wind"], [1, 0.2], [2, 0.5], [3, 0.8]],
    "output_profile": [["t", "demand"], [1, 3], [2, 4], [3, 5]],
}

TECHMAP_HEADER = ["conversion_process_name", "commodity_in", "commodity_out", "scenario"]
TECHMAP = {
    "Units": [
        ["quantity", "input", "scale_factor", "output"],
        ["power", "GW", 1, "GW"],
        ["energy", "TWh", 1000, "GWh"],
        ["co2_emissions", "Mio t", 1, "Mio t"],
        ["cost_energy", "EUR/MWh", 0.001, "Mio EUR/GWh"],
        ["cost_power", "EUR/kW", 1, "Mio EUR/GW"],
        ["co2_spec", "kg/kWh", 0.001, "Mio t/GWh"],
        ["money", "Mio EUR", 1, "Mio EUR"],
    ],
    "Scenario": [
        [
            "scenario_name",
            "discount_rate",
            "co2_price",
            "from_year",
            "until_year",
            "year_step",
            "TSS",
        ],
        ["First", 0.05, "[2020 10; 2040 50]", 2020, 2045, 10, "some"],
        ["Second", 0, None, 2030, 2030, 1, "some"],
    ],
    "Commodity": [["commodity_name", "color"], ["Dummy"], ["power", "#FFCC00"]],
    "ConversionProcess": [["conversion_process_name", "color"], ["wind", "#0000ff"], ["use"]],
    "ConversionSubProcess": [
        [*TECHMAP_HEADER, "cap_max", "min_eout", "availability_profile"],
        [None, None, None, None, "Most capacity"],
        [None, None, None, None, "#NAME?", "TWh"],
        ["wind", "Dummy", "power", "First", "[2020 10; 2040 30]", None, "breeze"],
        ["use", "power", "Dummy", "First", None, 2],
    ],
    "TSS": [["TSS_name", "dt"], ["some", 3]],
}


def write(path, sheets, cells=None, edit=None):
    """`cells` overrides single cells, as {"cap_max!C2": 5}. A sheet of None is left out."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        if rows is not None:
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
    for place, value in (cells or {}).items():
        name, address = place.split("!")
        book[name][address] = value
    if edit:
        edit(book)
    book.save(path)
    return path


def rewrite(path, change):
    """Passes each part of a workbook through `change(name, content)`."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, change(name, content))
    return path


def read(path, name=None):
    return open_book(path).scenario(name)


def errors(path, name=None):
    """The errors as text, by their place."""
    with pytest.raises(InvalidInput) as refused:
        read(path, name)
    return {str(p.cell): str(p) for p in refused.value.problems if p.severity == "error"}


def remarks(scenario):
    return {str(problem.cell): str(problem) for problem in scenario.problems}


def values(scenario, parameter, subprocess=None):
    array = scenario.data[parameter]
    return (array.sel(subprocess=subprocess) if subprocess else array).values.tolist()
