"""A file of any usual encoding, or each sheet of a spreadsheet, as lines of fields."""

import codecs
import re
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

from energy_cli.basics.wording import quoted
from energy_cli.reading.cells import Unreadable
from energy_cli.reading.series import numbers, separators
from energy_cli.reading.series.separators import SAMPLE_SIZE, SINGLE_COLUMN
from energy_cli.reading.spreadsheet.grid import Grid, Value
from energy_cli.reading.spreadsheet.opening import read_sheets

_BYTE_ORDER_MARKS = (
    *((codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32")),
    *((codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16")),
)
_SPREADSHEETS = (b"PK\x03\x04", bytes.fromhex("d0cf11e0"))
_END_OF_DAY = datetime(1900, 1, 1), datetime(1904, 1, 2)
"""What 24:00 is in either calendar of a spreadsheet."""
_WIDEST = 5_000
_QUOTED_LINE = re.compile(r'"(?:[^"]|"")*+"(?<=""")')
_OPEN_QUOTE = re.compile(r'(?:^|[,;\t|])"[^"]*$')


@dataclass(frozen=True)
class Lines:
    """Line n of a file, or row n of a sheet, is `texts[n - 1]`."""

    texts: list[str]
    separator: str
    sheet: str = ""

    def fields(self, text: str) -> list[str]:
        return separators.fields(text, self.separator)

    def sample(self) -> list[list[str]]:
        return [self.fields(text) for text in separators.sample_of(self.texts)]


def read_lines(path: Path, content: bytes) -> list[Lines]:
    if content.startswith(_SPREADSHEETS):
        grids = read_sheets(path, content, lambda _: True)
        return [Lines(_as_text(grid), "\t", grid.name) for grid in grids if grid.rows]
    text = decoded(content)
    if "\0" in text.rstrip("\0"):
        message = f"{quoted(path.name)} is neither text nor a spreadsheet."
        raise Unreadable(message, "Unpack it if it is an archive, or save it as .csv or .xlsx.")
    texts = re.split(r"\r*\n|\r", text.rstrip("\0")) if "\r" in text else text.split("\n")
    _join_wrapped(texts)
    filled = [text for text in texts[:SAMPLE_SIZE] if text.strip()]
    if len(filled) == 1 and all(
        map(numbers.is_number, row := re.split(r"[\s;]+", filled[0].strip()))
    ):
        return [Lines(row, SINGLE_COLUMN)]
    # A spreadsheet that did not part the fields saves each line as one, in quotes.
    if filled and all(map(_QUOTED_LINE.fullmatch, filled)):
        texts = [text[1:-1].replace('""', '"') for text in texts]
    return [Lines(texts, separators.separator_of(texts))]


def decoded(content: bytes) -> str:
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if content.startswith(mark)), None)
    if encoding is None and b"\0" in content[:2]:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    try:
        text = content.decode(encoding or "utf-8-sig")
    except UnicodeDecodeError:
        # Digits are the same in every code page, so a wrong guess can only garble a header.
        text = content.decode(encoding or "cp1252", errors="replace")
    return text.rstrip("\x1a")


def refuse_too_wide(columns: int, subject: str) -> None:
    if columns > _WIDEST:
        message = f"{subject} has {columns:,} columns, and the limit is {_WIDEST:,}."
        raise Unreadable(message, "Give each series as a column, with one row for each time.")


def _join_wrapped(texts: list[str]) -> None:
    """Excel keeps the line break of a wrapped header, within quotes."""
    for number, text in enumerate(texts[:SAMPLE_SIZE]):
        if text.count('"') % 2 and _OPEN_QUOTE.search(text):
            for last in range(number + 1, min(number + 20, len(texts))):
                joined = " ".join(texts[number : last + 1])
                if joined.count('"') % 2 == 0:
                    texts[number : last + 1] = [*[""] * (last - number), joined]
                    return


def _as_text(grid: Grid) -> list[str]:
    used = sorted({column for values in grid.rows.values() for column in values})
    refuse_too_wide(len(used), f"The sheet {quoted(grid.name)}")
    texts = [""] * max(grid.rows)
    for number, values in grid.rows.items():
        texts[number - 1] = "\t".join(_field(values.get(column, "")) for column in used)
    return texts


def _field(value: Value) -> str:
    if isinstance(value, float):
        return numbers.stored(value)
    if isinstance(value, datetime) and value in _END_OF_DAY:
        return "24:00:00"
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return " ".join(str(value).replace('"', "'").split())
