"""A data file, read once, and the column of it that a user names."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from energy_cli.basics.problems import InvalidInput
from energy_cli.basics.wording import listed, quoted
from energy_cli.reading import limits
from energy_cli.reading.cells import Unreadable
from energy_cli.reading.names import key, nearest
from energy_cli.reading.series.lines import read_lines
from energy_cli.reading.series.table import DataTable
from energy_cli.reading.series.table_search import find_table
from energy_cli.reading.series.unpacking import unpacked
from energy_cli.reading.spreadsheet.opening import read_bytes

LARGEST_FILE = 200 * limits.MEGABYTE


@contextmanager
def _as_fault_of_a_cell() -> Iterator[None]:
    try:
        yield
    except InvalidInput as refused:
        problem = refused.problems[0]
        raise Unreadable(problem.message, problem.remedy or "") from None


def content_of(path: Path) -> tuple[bytes, str]:
    """Unpacked, and with the digest of the file as it is."""
    with _as_fault_of_a_cell():
        content = read_bytes(path, LARGEST_FILE)
    return unpacked(path.name, content, LARGEST_FILE), hashlib.sha256(content).hexdigest()


@dataclass(frozen=True)
class Column:
    table: DataTable
    number: int
    name: str
    """Its header, after the name of its sheet if several sheets have a table."""


@dataclass(frozen=True)
class DataFile:
    name: str
    digest: str
    tables: list[DataTable]

    @classmethod
    def read(cls, path: Path) -> "DataFile":
        return cls.of(path, *content_of(path))

    @classmethod
    def of(cls, path: Path, content: bytes, digest: str) -> "DataFile":
        with _as_fault_of_a_cell():
            sheets = read_lines(path, content)
        tables, faults = [], [Unreadable(f"{quoted(path.name)} is empty.", "Put its values in.")]
        for lines in sheets:
            try:
                tables.append(DataTable(find_table(path.name, lines)))
            except Unreadable as fault:
                faults.append(fault)
        if not tables:
            raise faults[-1]
        stamped = [table for table in tables if table.has_stamps]
        return cls(path.name, digest, stamped or tables)

    @property
    def columns(self) -> list[Column]:
        prefix = "{.text.remarks.sheet}: " if len(self.tables) > 1 else ""
        return [
            Column(table, number, prefix.format(table) + " ".join(header))
            for table in self.tables
            for number, header in table.headers.items()
        ]

    @property
    def value_columns(self) -> list[Column]:
        return [column for column in self.columns if column.number in column.table.value_columns]

    def column(self, typed: str | None) -> Column:
        """The one with that header, else the only one with that part, else the only one at all."""
        found = self.value_columns if typed is None else self.matching(typed)
        if len(found) == 1:
            return found[0]
        names = [column.name for column in found or self.value_columns]
        choice = listed(map(quoted, names), word="or")
        if typed is None:
            message = f"{quoted(self.name)} has {len(found)} columns of values."
            raise Unreadable(message, f"Name one in 'column': {choice}.")
        if found:
            message = f"{quoted(typed)} is part of {len(found)} headers in {quoted(self.name)}."
            raise Unreadable(message, f"Type more of the one you mean: {choice}.")
        match = nearest(typed, names)
        raise Unreadable(
            f"{quoted(self.name)} has no column {quoted(typed)}.",
            (f"Did you mean {quoted(match)}?" if match else f"Choose {choice}.")
            + " 'energy inspect' lists them all.",
        )

    def matching(self, typed: str) -> list[Column]:
        columns, wanted = self.columns, key(typed)
        return (
            [column for column in columns if typed == column.name]
            or [c for c in columns if wanted in map(key, (c.name, *c.table.headers[c.number]))]
            or [column for column in columns if wanted in key(column.name)]
        )
