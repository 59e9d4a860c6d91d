"""Rows of a table, read cell by cell into values or into problems that name the cell."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeVar

from energy_cli.basics.problems import Cell, Severity
from energy_cli.basics.wording import quoted
from energy_cli.reading import cells
from energy_cli.reading.cells import Unreadable
from energy_cli.reading.findings import Findings
from energy_cli.reading.spreadsheet.grid import Grid, Value
from energy_cli.scenario.parameters import Parameter

T = TypeVar("T")
Column = str | int
"""A column's name, or its number on the sheet."""


@dataclass
class Table:
    grid: Grid
    header_row: int
    columns: dict[str, int]
    """The number of each column that has one of the expected names."""
    others: dict[int, Value] = field(default_factory=dict)
    """The remaining headers by column: years, subprocesses, or something unknown."""
    body: dict[int, dict[int, Value]] = field(default_factory=dict)
    version: int = 1
    """The format that the file states. A name that only resembles a later one is the user's own."""

    def rows(self, findings: Findings) -> Iterator["Row"]:
        return (Row(self, number, values, findings) for number, values in self.body.items())

    def header_as_row(self, findings: Findings) -> "Row":
        return Row(self, self.header_row, self.grid.rows[self.header_row], findings)

    def header(self, column: Column) -> Cell:
        number = self.columns[column] if isinstance(column, str) else column
        return self.grid.cell(self.header_row, number)

    def release(self) -> None:
        """Frees the cells once they are read. Addresses can still be asked for."""
        self.body, self.grid.rows = {}, {}

    @cached_property
    def decimal_marks(self) -> set[str | None]:
        """The decimal marks that the table's numbers stored as text are seen to use."""
        texts = (v for row in self.body.values() for v in row.values() if isinstance(v, str))
        return set(map(cells.decimal_mark_of, texts)) - {None}


@dataclass(slots=True)
class Row:
    table: Table
    number: int
    values: dict[int, Value]
    findings: Findings

    def _position(self, column: Column) -> int:
        return self.table.columns.get(column, 0) if isinstance(column, str) else column

    def raw(self, column: Column) -> Value | None:
        return self.values.get(self._position(column))

    def has(self, column: Column) -> bool:
        return self._position(column) in self.values

    def cell(self, column: Column) -> Cell:
        position = self._position(column)
        grid = self.table.grid
        return grid.cell(self.number, position) if position else Cell(grid.name)

    def read(
        self, column: Column, convert: Callable[[Value], T], severity: Severity = "error"
    ) -> T | None:
        """None if the cell is blank, or is unreadable and has been reported."""
        value = self.raw(column)
        if value is None:
            return None
        try:
            return convert(value)
        except Unreadable as fault:
            self.findings.add(severity, self.cell(column), fault.message, fault.remedy, value)
            return None

    def insist_on(self, column: str, remedy: str = "") -> None:
        if not self.has(column):
            message = f"The row has no {quoted(column)}."
            remedy = remedy or "Fill it in, or clear the row."
            self.findings.error(self.cell(column), message, remedy)

    def require(self, column: str, convert: Callable[[Value], T], remedy: str = "") -> T | None:
        self.insist_on(column, remedy)
        return self.read(column, convert)

    def parameter(self, column: Column, parameter: Parameter) -> float | None:
        return self.read(
            column, lambda value: cells.in_range(self._number(column, value), parameter)
        )

    def _number(self, column: Column, value: Value) -> float:
        """Text such as 1.125 is a decimal unless something suggests that 1125 may be meant."""
        try:
            return cells.number(value)
        except Unreadable:
            marks = self.table.decimal_marks
            looks_round = isinstance(value, str) and value.rstrip().endswith("0")
            if "," in marks or (looks_round and not marks):
                raise
        found = cells.number(value, ".")
        if not marks:
            self.findings.warn(
                self.cell(column),
                f"The text {quoted(value)} is read as a decimal number, {found:g}.",
                "If the point parts thousands, type the number without it.",
                value,
            )
        return found

    def is_repeat(self, identity: object, seen: dict, column: Column, what: str) -> bool:
        """Reports the row if `seen` has its identity already, and otherwise adds it there."""
        first = seen.setdefault(identity, self.number)
        if first != self.number:
            self.findings.error(
                self.cell(column),
                f"Duplicate row: {what} is in row {first} too.",
                "Keep one of the two rows. Letter case and spaces do not tell names apart.",
                self.raw(column),
                [self.table.grid.cell(first, self._position(column))],
            )
        return first != self.number
