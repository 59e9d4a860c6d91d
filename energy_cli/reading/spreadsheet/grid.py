"""A sheet as its filled cells, whatever kind of file it came from."""

import re
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from functools import cache

from energy_cli.basics.problems import Cell, Problem
from energy_cli.reading import limits
from energy_cli.reading.findings import refusal

ERROR_TEXT = re.compile(
    r"#(DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!|SPILL!|CALC!|WERT!|BEZUG!|NV|ZAHL!)|Err:\d{3}"
)
CONSTANTS = ("TRUE()", "FALSE()")
"""LibreOffice saves a typed TRUE or FALSE as a formula."""
RECALCULATE = (
    "Open the workbook, recalculate all (Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice) "
    "and save it, or type the value."
)


@dataclass(frozen=True)
class ErrorValue:
    """What a spreadsheet shows for a formula that failed, such as #DIV/0!."""

    text: str

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Uncomputed:
    """A formula for which the file holds no value, or only one `stored` that is not trusted."""

    formula: str
    is_date: bool = False
    obstacle: str = ""
    stored: str = ""

    def __str__(self) -> str:
        return f"={self.formula or '...'}"


Value = str | float | bool | datetime | timedelta | ErrorValue | Uncomputed
Area = tuple[int, int, int, int]
"""First row, first column, last row, last column."""


@dataclass
class Grid:
    """Values by row and column, both counted from 1. Blank cells take no room."""

    name: str
    rows: dict[int, dict[int, Value]] = field(default_factory=dict)
    merged: list[Area] = field(default_factory=list)
    formulas: dict[tuple[int, int], Uncomputed] = field(default_factory=dict)
    """Kept only until their values are settled."""
    remarks: list[Problem] = field(default_factory=list)

    def put(self, row: int, column: int, value: Value | None) -> None:
        if value is not None:
            self.rows.setdefault(row, {})[column] = value
        elif self.rows.get(row, {}).pop(column, None) is not None and not self.rows[row]:
            del self.rows[row]

    def cell(self, row: int, column: int) -> Cell:
        return Cell(self.name, f"{column_letters(column)}{row}")


class CellBudget:
    """Counts the filled cells of one file, and stops the reading at the limit."""

    def __init__(self) -> None:
        self._left = limits.FILLED_CELLS

    def spend(self, count: int, sheet: str | None) -> None:
        self._left -= count
        if self._left < 0:
            raise refusal(
                f"The workbook has more than {limits.FILLED_CELLS:,} filled cells, the limit.",
                "Remove what the model does not need, or split the workbook.",
                Cell(sheet) if sheet else None,
            )


@cache
def column_letters(column: int) -> str:
    before, last = divmod(column - 1, 26)
    return (column_letters(before) if before else "") + chr(ord("A") + last)


@cache
def column_number(letters: str) -> int:
    if not (len(letters) <= 3 and letters.isascii() and letters.isalpha()):
        raise ValueError(f"{letters!r} is not a column")
    before = column_number(letters[:-1]) if len(letters) > 1 else 0
    return before * 26 + ord(letters[-1].upper()) - ord("A") + 1


def to_second(moment: datetime) -> datetime:
    """Rounded, as times filled down by adding 1/24 drift; in UTC if it names a time zone."""
    if moment.tzinfo:
        moment = moment.astimezone(UTC).replace(tzinfo=None)
    return (moment + timedelta(seconds=0.5)).replace(microsecond=0)
