"""A file of any usual encoding, or each sheet of a spreadsheet, as lines of fields."""

import codecs
import csv
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path

from energy_cli.basics.wording import quoted
from energy_cli.reading.cells import Unreadable
from energy_cli.reading.series import numbers
from energy_cli.reading.series.stamps import looks_like_stamp, looks_like_time
from energy_cli.reading.spreadsheet.grid import Grid, Value
from energy_cli.reading.spreadsheet.opening import read_sheets

_MARKS = (
    *((codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32")),
    *((codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16")),
)
_SPREADSHEETS = (b"PK\x03\x04", bytes.fromhex("d0cf11e0"))
_SAMPLE = 200
_WIDEST = 5_000
_DATED = re.compile(
    r"\d[./-] ?\d\d?[./-] ?\d|\d:\d\d|(?<![\d.,])\d{8}[T ]\d|\d[ -][^\W\d]{3,9}[ -]\d"
)
_NUMBERED = re.compile(r"[\s\"]*[+\u2212-]?[.,]?\d")
_OPEN_QUOTE = re.compile(r'(?:^|[,;\t|])"[^"]*$')
SPACES, NONE = " ", "\n"
"""As separators: runs of blanks, and a single column."""


@dataclass(frozen=True)
class Lines:
    """Line n of a file, or row n of a sheet, is `texts[n - 1]`."""

    texts: list[str]
    separator: str
    sheet: str = ""

    def fields(self, text: str) -> list[str]:
        return _fields(text, self.separator)

    def sample(self) -> list[list[str]]:
        return [self.fields(text) for text in _sample(self.texts)]


def read_lines(path: Path, content: bytes) -> list[Lines]:
    if content.startswith(_SPREADSHEETS):
        grids = read_sheets(path, content, lambda _: True)
        return [Lines(_as_text(grid), "\t", grid.name) for grid in grids if grid.rows]
    text = decoded(content)
    if "\0" in text.rstrip("\0"):
        message = f"{quoted(path.name)} is neither text nor a spreadsheet."
        raise Unreadable(message, "Unpack it if it is packed, or save it as .csv or .xlsx.")
    texts = re.split(r"\r*\n|\r", text.rstrip("\0")) if "\r" in text else text.split("\n")
    _join_wrapped(texts)
    filled = [text for text in texts[:_SAMPLE] if text.strip()]
    if len(filled) == 1 and all(
        map(numbers.is_number, row := re.split(r"[\s;]+", filled[0].strip()))
    ):
        return [Lines(row, NONE)]
    return [Lines(texts, _separator(texts))]


def decoded(content: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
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


def _fields(text: str, separator: str) -> list[str]:
    if '"' not in text:
        return text.split() if separator == SPACES else [f.strip() for f in text.split(separator)]
    if separator == NONE:
        return [text.strip().strip('"')]
    try:
        fields = next(csv.reader([text.strip(" ")], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return [text]
    return [field.strip() for field in fields]


def _sample(texts: Sequence[str]) -> list[str]:
    """Lines from all over the table, and as few as can be from the text around it."""
    filled = [text for text in texts if text and not text.isspace()]
    spread = filled[:: len(filled) // _SAMPLE + 1]
    dated = [text for text in spread if _DATED.search(text[:200])]
    numbered = [text for text in spread if _NUMBERED.match(text)]
    return dated if 2 * len(dated) > len(numbered) else numbered or spread


def _separator(texts: Sequence[str]) -> str:
    sample = _sample(texts)
    for separator in "\t;|":
        if 2 * sum(separator in text for text in sample) > len(sample):
            return separator
    if 2 * sum(numbers.is_number(_fields(text, NONE)[0]) for text in sample) > len(sample):
        # 0,5 is one number, unless the header has a comma too.
        first = next(n for n, text in enumerate(texts) if numbers.is_number(_fields(text, NONE)[0]))
        has_two = (
            first and len(_fields(texts[first - 1], ",")) == 2 and ", " not in texts[first - 1]
        )
        return "," if has_two and all("," in text for text in sample[1:-1]) else NONE

    def understood(separator: str) -> float:
        fields = [field for text in sample[:40] for field in _fields(text, separator)[:20]]
        kinds = (numbers.is_number, numbers.is_missing, looks_like_time, looks_like_stamp)
        return sum(any(kind(field) for kind in kinds) for field in fields) / max(len(fields), 1)

    has_commas = 2 * sum("," in text for text in sample) > len(sample)
    return max((",", SPACES) if has_commas else (SPACES, ","), key=understood)


def _join_wrapped(texts: list[str]) -> None:
    """Excel keeps the line break of a wrapped header, within quotes."""
    for number, text in enumerate(texts[:_SAMPLE]):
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
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return " ".join(str(value).replace('"', "'").split())
