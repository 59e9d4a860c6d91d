"""The table of a data file as text: its headers, its columns and the remarks around it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from energy_cli.basics.wording import quoted
from energy_cli.reading.series.lines import Lines

Positions = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class TextTable:
    """Columns are counted from 0, and positions are those of the table's rows."""

    file_name: str
    remarks: Lines
    """The first lines above and below the data."""
    headers: list[tuple[str, ...]]
    """Of each column, a part for each row of the header."""
    packed_columns: list[list[str]]
    """Each as a few long texts, which take a tenth of the memory of its fields."""
    lines: Positions
    """The number of each row's line in the file."""
    numeric: list[int]
    dated: list[int]
    timed: list[int]
    """The columns of numbers, of dates with or without a time, and of times of day."""
    date_parts: dict[str, int]
    """The columns of the year, month and day, where the date has none of its own."""
    decimal_mark: str | None
    picked: Positions | None = None
    """The rows of `packed_columns` that count, if not all do."""

    def header(self, column: int) -> str:
        return " ".join(self.headers[column]) or f"column {column + 1}"

    def texts(self, column: int) -> list[str]:
        texts = "\n".join(self.packed_columns[column]).split("\n")
        if self.picked is not None:
            texts = [texts[row] for row in self.picked.tolist()]
        return list(map(str.strip, texts))

    def first_text(self, column: int) -> str:
        if self.picked is not None:
            return self.texts(column)[0]
        return self.packed_columns[column][0].partition("\n")[0].strip()

    def only(self, positions: Positions) -> "TextTable":
        picked = positions if self.picked is None else self.picked[positions]
        return replace(self, lines=self.lines[positions], picked=picked)

    def place(self, position: int, last: int | None = None) -> str:
        """Such as "line 12 of 'load.csv'"."""
        ends = self.lines[[position, position if last is None else last]]
        return place_in(self.file_name, self.remarks.sheet, ends.tolist())


def place_in(file_name: str, sheet: str, lines: Sequence[int]) -> str:
    ends = sorted(set(lines))
    unit = ("row" if sheet else "line") + "s" * (len(ends) > 1)
    on_sheet = f"the sheet {quoted(sheet)} in " if sheet else ""
    return f"{unit} {' to '.join(map(str, ends))} of {on_sheet}{quoted(file_name)}"
