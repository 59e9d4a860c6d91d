"""Reading the sheets of the parameters that are given by subprocess, by year, or by both."""

import sys
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import islice
from math import inf

from energy_cli.basics.wording import listed_names, quoted
from energy_cli.reading import cells
from energy_cli.reading.findings import Findings
from energy_cli.reading.layout import (
    MISSPELT,
    OWN_COLUMN_REMEDY,
    report_repeated_column,
    report_unknown_column,
)
from energy_cli.reading.names import Spellings, key, nearest
from energy_cli.reading.spreadsheet.grid import Value
from energy_cli.reading.table import Row, Table
from energy_cli.reading.workbook.layers import BASE, Layers
from energy_cli.reading.workbook.parameter_rows import Number, Numbers, SubprocessSheet, YearSheet
from energy_cli.reading.workbook.sheets import is_year_like
from energy_cli.reading.workbook.structure import report_unknown_subprocess
from energy_cli.scenario.parameters import GROUP_LIMITS, SIGNED_LIMIT, YEAR, Parameter, Range
from energy_cli.scenario.regions import AT

_FLOOR = Range(-inf, sys.float_info.max, unlimited=True)
"""For a group, a minimum of 0 is a limit, so it takes -inf to say that a year has none."""


def read_by_year(parameter: Parameter, table: Table, layers: Layers) -> YearSheet:
    sheet = YearSheet(parameter, defaultdict(dict))
    seen: dict[tuple[str, int], int] = {}
    for layer, row in layers.rows(table):
        year = row.require("year", cells.year)
        numbers = numbers_of(row, parameter, {table.columns["value"]: year})
        if year is not None and not row.is_repeat((layer, year), seen, "year", f"the year {year}"):
            sheet.layers[layer][year] = numbers
    return sheet


def read_by_subprocess(
    parameter: Parameter, table: Table, layers: Layers, subprocesses: Spellings, groups: Spellings
) -> SubprocessSheet:
    sheet = SubprocessSheet(parameter, defaultdict(dict))
    seen: dict[tuple[str, str], int] = {}
    for layer, row, name, numbers in rows_by_subprocess(
        parameter, table, layers, subprocesses, groups
    ):
        if not row.is_repeat(
            (layer, name), seen, "subprocess", quoted(row.read("subprocess", cells.name))
        ):
            sheet.layers[layer][name] = numbers
    return sheet


def rows_by_subprocess(
    parameter: Parameter,
    table: Table,
    layers: Layers,
    subprocesses: Spellings,
    groups: Spellings | None = None,
) -> Iterator[tuple[str, Row, str, Numbers]]:
    """Each row that names a known subprocess or group, with its layer, that name and its values."""
    columns = value_columns(table, layers.findings, YEAR in parameter.widest_dims)
    names, of_group, groups = subprocesses, parameter, groups or Spellings()
    if parameter.name in GROUP_LIMITS and groups:
        names = Spellings(subprocesses | groups)
        of_group = replace(parameter, range=SIGNED_LIMIT if parameter.range.unlimited else _FLOOR)
    _report_rows_above(table, names, layers.findings)
    for layer, row in layers.rows(table, columns):
        name = row.require("subprocess", cells.name)
        numbers = numbers_of(row, of_group if name and key(name) in groups else parameter, columns)
        if name is None:
            continue
        if key(name) not in names:
            _report_unknown(name, row, names, groups)
            continue
        yield layer, row, names[key(name)], numbers
        replaces = layer != BASE or key(name.rpartition(AT)[0]) in names
        if replaces and columns.keys().isdisjoint(row.values):
            message = (
                f"The row is blank, so {parameter.name} of {quoted(name)} "
                f"has its default in {quoted(layer)}."
            )
            remedy = "To inherit the value instead, delete the row."
            row.findings.add("note", row.cell("subprocess"), message, remedy, name)


def _report_unknown(name: str, row: Row, names: Spellings, groups: Spellings) -> None:
    cell = row.cell("subprocess")
    if key(name) in groups:
        message = f"{quoted(name)} is a group, and only {listed_names(GROUP_LIMITS)} take groups."
        row.findings.error(cell, message, "Give each of its subprocesses a row.", name)
    elif len(row.values) == 1 and not nearest(name, islice(names.values(), 200), MISSPELT):
        message = f"{quoted(name)} is no subprocess. The row holds nothing else, and is ignored."
        row.findings.warn(cell, message, "Check the name.", name)
    elif names:
        report_unknown_subprocess(name, cell, names, row.findings)


def numbers_of(row: Row, parameter: Parameter, columns: Mapping[int, int | None]) -> Numbers:
    numbers: Numbers = {}
    for column in row.values:
        if column in columns and (value := row.parameter(column, parameter)) is not None:
            numbers[columns[column]] = Number(value, row.table, row.number, column)
    if None in numbers and len(numbers) > 1:
        row.findings.error(
            row.cell("value"),
            "The row has both a 'value' for all years, and values for single years.",
            "Clear one or the other.",
            row.raw("value"),
            [row.cell(next(n.column for year, n in numbers.items() if year is not None))],
        )
        return {}
    return numbers


def value_columns(table: Table, findings: Findings, by_year: bool = True) -> dict[int, int | None]:
    """The year that each is for, by its number on the sheet. The column `value` is for all."""
    columns = _year_columns(table, findings) if by_year else {}
    return columns | ({table.columns["value"]: None} if "value" in table.columns else {})


def _year_columns(table: Table, findings: Findings) -> dict[int, int | None]:
    header = table.header_as_row(findings)
    first_columns: dict[int, int] = {}
    for column, value in table.others.items():
        if not is_year_like(value):
            report_unknown_column(table, column, ("value", "scenario", *table.columns), findings)
        elif (year := header.read(column, _year_in_header)) is None:
            continue
        elif first_columns.setdefault(year, column) != column:
            report_repeated_column(table, column, first_columns[year], findings)
    is_misspelt = nearest("value", map(str, table.others.values()), MISSPELT)
    if not (first_columns or "value" in table.columns or is_misspelt) and table.body:
        message = "The header has neither a column 'value' nor a year."
        findings.error(table.header(min(table.columns.values())), message, "Add one.")
    return {column: year for year, column in first_columns.items()}


def _year_in_header(value: Value) -> int:
    try:
        return cells.year(value)
    except cells.Unreadable as fault:
        raise cells.Unreadable(fault.message, f"{fault.remedy} {OWN_COLUMN_REMEDY}") from None


def _report_rows_above(table: Table, names: Spellings, findings: Findings) -> None:
    """Sorting a sheet can take the header along, and leave rows above it."""
    column = table.columns["subprocess"]
    for number, values in table.grid.rows.items():
        if number < table.header_row and float in map(type, values.values()):
            name = values.get(column)
            if isinstance(name, str) and key(name) in names:
                message = f"The row of {quoted(name)} stands above the header."
                remedy = f"Move it below row {table.header_row}."
                findings.error(table.grid.cell(number, column), message, remedy, name)
