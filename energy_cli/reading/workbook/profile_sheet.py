"""A sheet with one row per time step and one column per subprocess."""

from array import array
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from math import inf, nan

import numpy as np
from numpy.typing import NDArray

from energy_cli.basics.problems import Cell
from energy_cli.reading import cells
from energy_cli.reading.findings import Findings
from energy_cli.reading.layout import (
    OWN_COLUMN_REMEDY,
    is_numeric,
    is_own,
    report_repeated_column,
    report_unknown_column,
)
from energy_cli.reading.names import Spellings, key
from energy_cli.reading.series.ranges import without_noise
from energy_cli.reading.table import Row, Table
from energy_cli.reading.workbook.step_lists import StepColumns, StepList
from energy_cli.reading.workbook.structure import report_unknown_subprocess
from energy_cli.scenario.parameters import SIGNED, Parameter


@dataclass
class _Cells:
    """The filled cells of one column, by position in their list. An unreadable one is NaN."""

    positions: "array[int]" = field(default_factory=lambda: array("i"))
    values: "array[float]" = field(default_factory=lambda: array("d"))


@dataclass
class Block:
    """The rows of one layer that name one year, or none."""

    layer: str
    year: int | None
    steps: StepList
    findings: Findings
    cells: dict[int, _Cells] = field(default_factory=lambda: defaultdict(_Cells))

    def column(self, number: int) -> tuple[NDArray[np.float64], NDArray[np.bool_]]:
        """Its values in the order of the rows, and which of its cells are filled."""
        values, is_filled = np.full(len(self.steps.rows), nan), np.zeros(len(self.steps.rows), bool)
        positions = np.asarray(self.cells[number].positions)
        values[positions], is_filled[positions] = self.cells[number].values, True
        return values, is_filled


class ProfileSheet:
    def __init__(
        self,
        parameter: Parameter,
        table: Table,
        step_columns: StepColumns,
        names: Spellings,
        findings: Findings,
    ) -> None:
        self.parameter, self.table = parameter, table
        self._year_column = _year_column(table, names)
        self.columns = _subprocess_columns(table, names, findings)
        self._blocks: dict[tuple[str, int | None], Block] = {}
        self._read(step_columns)
        for block in self._blocks.values():
            for column in block.cells:
                self._check_range(block, column)

    @property
    def blocks(self) -> list[Block]:
        return list(self._blocks.values())

    def blocks_in(
        self, chain: Sequence[str], names: Collection[str], years: Collection[int]
    ) -> list[Block]:
        """Nothing if the sheet holds no profile for these layers, subprocesses and years."""
        blocks = [b for b in self.blocks if b.layer in chain and b.year in (None, *years)]
        columns = [column for name, column in self.columns.items() if name in names]
        is_used = any(column in block.cells for block in blocks for column in columns)
        return sorted(blocks, key=lambda block: chain.index(block.layer)) if is_used else []

    def year_cell(self, block: Block) -> Cell:
        return self.table.grid.cell(block.steps.rows[0], self._year_column or 1)

    def _read(self, step_columns: StepColumns) -> None:
        wanted, any_number = set(self.columns.values()), replace(self.parameter, range=SIGNED)
        for layer, step, row in step_columns.rows(self.table, wanted) if wanted else ():
            if (block := self._block_of(layer, row)) is None:
                continue
            position = len(block.steps.rows)
            block.steps.add(step, row)
            for column, value in row.values.items():
                if column in wanted:
                    # Nearly every cell is a plain number, and this loop runs millions of times.
                    is_plain = type(value) is float and -inf < value < inf
                    number = value if is_plain else row.parameter(column, any_number)
                    filled = block.cells[column]
                    filled.positions.append(position)
                    filled.values.append(nan if number is None else number)  # type: ignore[arg-type]

    def _block_of(self, layer: str, row: Row) -> Block | None:
        year = row.read(self._year_column, cells.year)
        if year is None and row.has(self._year_column):
            return None
        if (layer, year) not in self._blocks:
            self._blocks[layer, year] = Block(layer, year, StepList(self.table), row.findings)
        return self._blocks[layer, year]

    def _check_range(self, block: Block, column: int) -> None:
        filled, allowed = block.cells[column], self.parameter.range
        values = without_noise(np.asarray(filled.values), allowed)
        for index in np.flatnonzero(~allowed.holds(values) & ~np.isnan(values)):
            row = block.steps.rows[filled.positions[index]]
            cell = Row(self.table, row, {column: float(values[index])}, block.findings)
            number = cell.parameter(column, self.parameter)
            values[index] = nan if number is None else number
        filled.values = array("d", values.tobytes())


def _year_column(table: Table, names: Spellings) -> int:
    """0 if there is none. Beside a subprocess called `year`, that column is its profile."""
    headers = table.grid.rows[table.header_row]
    found = next((c for c, header in headers.items() if key(str(header)) == "year"), 0)
    table.columns.pop("year", None)
    if found and "year" in names:
        table.others[found] = headers[found]
        return 0
    table.others.pop(found, None)
    return found


def _subprocess_columns(table: Table, names: Spellings, findings: Findings) -> dict[str, int]:
    header = table.header_as_row(findings)
    columns: dict[str, int] = {}

    def has_numbers(column: int) -> bool:
        return any(is_numeric(values.get(column)) for values in islice(table.body.values(), 1000))

    if "scenario" in names and has_numbers(table.columns.get("scenario", 0)):
        message = "The column 'scenario' chooses scenarios, so it cannot hold a profile."
        findings.error(table.header("scenario"), message, "Rename the subprocess.", "scenario")
    for column, value in table.others.items():
        # A subprocess may well be called `source`.
        if is_own(value) and not (key(str(value)) in names and has_numbers(column)):
            continue
        if (name := header.read(column, cells.name)) is None or not names:
            continue
        if key(name) in names:
            first = columns.setdefault(names[key(name)], column)
            if first != column:
                report_repeated_column(table, column, first, findings)
        elif has_numbers(column):
            cell = table.header(column)
            report_unknown_subprocess(name, cell, names, findings, OWN_COLUMN_REMEDY)
        else:
            report_unknown_column(table, column, ("scenario", "year"), findings)
    return columns
