"""The sheets of the parameters that are given by subprocess, by year, or by both."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from energy_cli.problems import Cell
from energy_cli.reading import cells
from energy_cli.reading.anchors import interpolate
from energy_cli.reading.findings import Findings
from energy_cli.reading.layout import (
    MISSPELT,
    OWN_COLUMN_REMEDY,
    report_repeated_column,
    report_unknown_column,
)
from energy_cli.reading.names import key, nearest
from energy_cli.reading.spreadsheet.grid import Value, column_letters
from energy_cli.reading.table import Row, Table
from energy_cli.reading.workbook.layers import BASE, Layers, stacked
from energy_cli.reading.workbook.sheets import is_year_like
from energy_cli.reading.workbook.structure import Spellings, report_unknown_subprocess
from energy_cli.scenario.parameters import YEAR, Parameter
from energy_cli.scenario.sources import Sources
from energy_cli.wording import quoted

_FAR_YEARS = 150


@dataclass(frozen=True, slots=True)
class Number:
    value: float
    row: int
    column: int


Numbers = dict[int | None, Number]
"""Values by anchor year, or one under None for all years. None at all means the default."""


@dataclass(frozen=True)
class ParameterSheet:
    parameter: Parameter
    table: Table
    layers: dict[str, dict[str | int, Numbers]]
    """Each layer's rows by their key: a subprocess, or a year."""

    def fill(
        self,
        target: NDArray[np.float64],
        chain: Sequence[str],
        positions: Mapping[str, int],
        years: Sequence[int],
        sources: Sources,
        findings: Findings,
    ) -> None:
        rows = stacked(self.layers, chain)
        if self.parameter.dims == (YEAR,):
            anchors = {year: n for numbers in rows.values() for year, n in numbers.items()}
            self._fill_one(target, None, anchors, years, sources, findings)
            return
        for name, numbers in rows.items():
            if name in positions:
                values = target[positions[str(name)], ...]
                self._fill_one(values, str(name), numbers, years, sources, findings)
            elif numbers and chain[-1] != BASE and name in self.layers.get(chain[-1], ()):
                first = next(iter(numbers.values()))
                findings.warn(
                    self._span(first, first),
                    f"The row has no effect: {quoted(chain[-1])} has no subprocess {quoted(name)}.",
                    "Check the scenario's name, and its 'based_on'.",
                )

    def _fill_one(
        self,
        target: NDArray[np.float64],
        subprocess: str | None,
        numbers: Numbers,
        years: Sequence[int],
        sources: Sources,
        findings: Findings,
    ) -> None:
        name = self.parameter.name
        anchors = {year: number.value for year, number in numbers.items() if year is not None}
        if None in numbers:
            target[...] = numbers[None].value
            sources.cells[name, subprocess, None] = self._span(numbers[None], numbers[None])
        elif anchors:
            for index, (value, before, after) in enumerate(interpolate(anchors, years)):
                target[index] = value
                cell = self._span(numbers[before], numbers[after])
                sources.cells[name, subprocess, years[index]] = cell
        for year in anchors:
            if not years[0] - _FAR_YEARS <= year <= years[-1] + _FAR_YEARS:
                message = f"The value is for the year {year}, far from the modelled years."
                findings.warn(self._span(numbers[year], numbers[year]), message, "Check the year.")

    def _span(self, one: Number, other: Number) -> Cell:
        corners = sorted({(one.row, one.column), (other.row, other.column)})
        address = ":".join(f"{column_letters(column)}{row}" for row, column in corners)
        return Cell(self.table.grid.name, address)


def read_by_year(parameter: Parameter, table: Table, layers: Layers) -> ParameterSheet:
    sheet = ParameterSheet(parameter, table, defaultdict(dict))
    seen: dict[tuple[str, int], int] = {}
    for layer, row in layers.rows(table):
        year = row.require("year", cells.year)
        numbers = _numbers(row, parameter, {table.columns["value"]: year})
        if year is not None and not row.is_repeat((layer, year), seen, "year", f"the year {year}"):
            sheet.layers[layer][year] = numbers
    return sheet


def read_by_subprocess(
    parameter: Parameter, table: Table, layers: Layers, names: Spellings
) -> ParameterSheet:
    sheet = ParameterSheet(parameter, table, defaultdict(dict))
    columns = _year_columns(table, layers.findings) if YEAR in parameter.dims else {}
    if "value" in table.columns:
        columns[table.columns["value"]] = None
    _report_rows_above(table, names, layers.findings)
    seen: dict[tuple[str, str], int] = {}
    for layer, row in layers.rows(table, columns):
        name = row.require("subprocess", cells.name)
        numbers = _numbers(row, parameter, columns)
        is_filled = not columns.keys().isdisjoint(row.values)
        if name is None:
            continue
        if key(name) not in names:
            if len(row.values) == 1 and not nearest(name, islice(names.values(), 200), MISSPELT):
                message = (
                    f"{quoted(name)} is no subprocess. The row holds nothing else, and is ignored."
                )
                row.findings.warn(row.cell("subprocess"), message, "Check the name.", name)
            elif names:
                report_unknown_subprocess(name, row.cell("subprocess"), names, row.findings)
        elif not row.is_repeat((layer, key(name)), seen, "subprocess", quoted(name)):
            sheet.layers[layer][names[key(name)]] = numbers
            if layer != BASE and not is_filled:
                message = (
                    f"The row is blank, so {parameter.name} of {quoted(name)} "
                    f"has its default in {quoted(layer)}."
                )
                remedy = "To inherit the value instead, delete the row."
                row.findings.add("note", row.cell("subprocess"), message, remedy, name)
    return sheet


def _numbers(row: Row, parameter: Parameter, columns: Mapping[int, int | None]) -> Numbers:
    numbers: Numbers = {}
    for column in row.values:
        if column in columns and (value := row.parameter(column, parameter)) is not None:
            numbers[columns[column]] = Number(value, row.number, column)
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


def _year_columns(table: Table, findings: Findings) -> dict[int, int | None]:
    header = table.header_as_row(findings)
    first_columns: dict[int, int] = {}
    for column, value in table.others.items():
        if not is_year_like(value):
            report_unknown_column(table, column, ("value", "scenario"), findings)
        elif (year := header.read(column, _year_in_header)) is None:
            continue
        elif first_columns.setdefault(year, column) != column:
            report_repeated_column(table, column, first_columns[year], findings)
    if not first_columns and "value" not in table.columns and table.body:
        message = "The header has neither a column 'value' nor a year."
        findings.error(table.header("subprocess"), message, "Add one.")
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
