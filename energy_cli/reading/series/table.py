"""The table in a data file: its header, its stamps and its columns, among the text around it."""

import re
from array import array
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import islice, pairwise, zip_longest

import numpy as np
from numpy.typing import NDArray

from energy_cli.basics.wording import quoted
from energy_cli.reading.cells import Unreadable
from energy_cli.reading.names import tidy
from energy_cli.reading.series import numbers, stamps, zones
from energy_cli.reading.series.clock import Stamps
from energy_cli.reading.series.lines import SPACES, Lines, refuse_too_wide

_CHUNK = 2_000
_HEADER_ROWS = 3
_MIDNIGHT = re.compile(r"[ T]0?0:00(:00)?$")
_ABOUT_DATES = re.compile(r"^(date|time|datum|zeit|month|monat)", re.IGNORECASE)
_SOME_TIME = re.compile(r"\d:\d\d")
_NO_RESULT = re.compile(r"#[A-Z/0]+[!?]|-?inf", re.IGNORECASE)
_ZONE_LABEL = r"time ?zone|zeitzone|\btimes?(?: ?stamps?)?(?: are| is)?(?: given)? in"


class DataTable:
    """Columns are counted from 0, and positions are those of the table's rows."""

    def __init__(self, file_name: str, lines: Lines) -> None:
        self.file_name, self.sheet = file_name, lines.sheet
        sample = lines.sample()
        self._width = _usual([len(row) for row in sample])
        refuse_too_wide(self._width, quoted(file_name))
        by_column = list(zip_longest(*sample, fillvalue=""))[: self._width]
        dated = [c for c, texts in enumerate(by_column) if _mostly(stamps.looks_like_stamp, texts)]
        timed = [c for c, texts in enumerate(by_column) if _mostly(stamps.looks_like_time, texts)]
        others = [c for c in range(self._width) if c not in (*dated, *timed)]
        self._numeric = [c for c in others if _mostly(numbers.is_number, by_column[c])]
        self._first_dated = dated[0] if dated else None
        first, last = self._extent(lines)
        header, around = (
            self._header(lines, first),
            [*lines.texts[:first], *lines.texts[last + 1 :]],
        )
        self.headers = {c: header[c] or (f"column {c + 1}",) for c in others}
        """The parts of each header that has several rows. Columns of stamps are left out."""
        self.lines = array("i")
        self._columns = self._read(lines, first, last)
        self._usual_mark = numbers.mark_shown_by(t for c in self._numeric for t in by_column[c])
        if lines.separator == "," and not any(
            "," in t for c in self._numeric for t in by_column[c]
        ):
            self._usual_mark = "."
        stated = {c: _stated_zone(" ".join(header[c]), by_column[c], around) for c in dated}
        self._dates = next((c for c in dated if stated[c]), self._first_dated)
        self.zone = None if self._dates is None else stated[self._dates]
        """The one that the file states for its stamps."""
        self._times = min(timed, key=lambda c: (c < (self._dates or 0), c), default=None)
        if self._dates is not None and self._times is not None:
            self.zone = self.zone or zones.zone_in(" ".join(header[self._times]))

    def place(self, position: int, last: int | None = None) -> str:
        """Such as "line 12 of 'load.csv'"."""
        ends = sorted({self.lines[position], self.lines[position if last is None else last]})
        unit = ("row" if self.sheet else "line") + "s" * (len(ends) > 1)
        sheet = f"the sheet {quoted(self.sheet)} in " if self.sheet else ""
        return f"{unit} {' to '.join(map(str, ends))} of {sheet}{quoted(self.file_name)}"

    def header(self, column: int) -> str:
        return " ".join(self.headers[column])

    def values(self, column: int) -> NDArray[np.float64]:
        return numbers.read_numbers(self._texts(column), self._usual_mark, self.place)

    @cached_property
    def value_columns(self) -> list[int]:
        """Those that hold numbers, other than a count of the rows."""
        return [c for c in self._numeric if not _counts_up(self._texts(c))] or self._numeric

    @property
    def has_stamps(self) -> bool:
        return self._dates is not None

    @property
    def unread_stamps(self) -> int | None:
        """A column that seems to be about dates, in a table that has no stamps."""
        for column in () if self.has_stamps or len(self.headers) < 2 else self.headers:
            texts = self._texts(column)
            is_dated = _ABOUT_DATES.search(self.header(column)) or _SOME_TIME.search(texts[0])
            if is_dated and not _counts_up(texts):
                return column
        return None

    @cached_property
    def stamp_texts(self) -> list[str]:
        dates = [] if self._dates is None else self._texts(self._dates)
        if self._times is None:
            return dates
        days = [_MIDNIGHT.sub("", text) for text in dates]
        if any(":" in day for day in days):
            return dates
        return [f"{day} {time}" for day, time in zip(days, self._texts(self._times), strict=False)]

    @cached_property
    def stamps(self) -> Stamps:
        texts = self.stamp_texts
        read, found = stamps.StampReader(texts, stamps.is_day_first([texts])), []
        for position, text in enumerate(texts):
            try:
                if (stamp := read(text)) is None:
                    message = f"{quoted(text)} is not a date and time."
                    raise Unreadable(message, f"Write it as {stamps.EXAMPLE}, or delete the line.")
            except Unreadable as fault:
                raise Unreadable(
                    f"In {self.place(position)}: {fault.message}", fault.remedy
                ) from None
            found.append(stamp)
        return Stamps.of(found)

    def _texts(self, column: int) -> list[str]:
        return "\n".join(self._columns[column]).split("\n")

    def _is_data(self, fields: Sequence[str]) -> bool:
        values = [fields[c] if c < len(fields) else "" for c in self._numeric]
        if self._first_dated is None:
            # A first or last value that failed must not pass for a header or a remark.
            kinds = numbers.is_number, numbers.is_missing, _NO_RESULT.fullmatch
            is_units = len(values) > 1 and not any(map(numbers.is_number, values))
            return (
                any(values) and not is_units and all(any(k(text) for k in kinds) for text in values)
            )
        return len(fields) > max(self._first_dated, 1) and stamps.looks_like_stamp(
            fields[self._first_dated]
        )

    def _extent(self, lines: Lines) -> tuple[int, int]:
        """The first and the last line of data. A date in a title stands alone."""
        filled = [n for n, text in enumerate(lines.texts) if text.strip(f" {lines.separator}")]

        def outermost(order: Sequence[int]) -> int | None:
            data = ((n, self._is_data(lines.fields(lines.texts[n]))) for n in order)
            if self._first_dated is None:
                return next((n for n, is_data in data if is_data), None)
            return next((n for (n, one), (_, other) in pairwise(data) if one and other), None)

        first, last = outermost(filled), outermost(filled[::-1])
        if first is None or last is None or not self._numeric:
            raise Unreadable(
                f"No table of numbers was found in {quoted(self.file_name)}.",
                "The file needs a row for each time, with its stamp and numbers without units.",
            )
        return first, last

    def _header(self, lines: Lines, first: int) -> list[tuple[str, ...]]:
        """By column. Rows above the first count if they too name every column of numbers."""
        above = (
            text for text in reversed(lines.texts[:first]) if text.strip(f" {lines.separator}")
        )
        rows: list[list[str]] = []
        for text in islice(above, _HEADER_ROWS):
            fields = [tidy(field) for field in lines.fields(text.lstrip("#"))]
            lacking = [""] * (self._width - len(fields))
            # Parted by blanks, a date and a time are two fields under one header.
            fields = lacking + fields if lines.separator == SPACES else fields + lacking
            names = [fields[c] for c in self._numeric]
            is_header = all(names) and not text.startswith("#") and len(fields) == self._width
            if rows and not (is_header and len(names) > 1) and not _are_units(rows):
                break
            rows.insert(0, fields)
        return [tuple(row[c] for row in rows if row[c]) for c in range(self._width)]

    def _read(self, lines: Lines, first: int, last: int) -> list[list[str]]:
        """Each column as a few long texts, which take a tenth of the memory of its fields."""
        columns: list[list[str]] = [[] for _ in range(self._width)]
        rows = self._rows(lines, first, last)
        while chunk := list(islice(rows, _CHUNK)):
            for column, texts in zip(columns, zip(*chunk, strict=True), strict=True):
                column.append("\n".join(texts))
        return columns

    def _rows(self, lines: Lines, first: int, last: int) -> Iterator[list[str]]:
        # Files that were joined repeat their header. Without stamps, a blank line is a hole.
        skipped = set(lines.texts[:first]) if self._first_dated is not None else set()
        is_double_spaced = not any(lines.texts[first + 1 : last + 1 : 2])
        for number in range(first, last + 1):
            fields = lines.fields(text := lines.texts[number])
            if text in skipped or (
                not any(fields) and (self._first_dated is not None or is_double_spaced)
            ):
                continue
            self.lines.append(number + 1)
            if any(fields[self._width :]):
                raise Unreadable(
                    f"There are more fields in {self.place(-1)} than in the other lines.",
                    "Correct the line. A number with a comma in it needs quotes around it.",
                )
            yield (fields + [""] * (self._width - len(fields)))[: self._width]


def _usual(counts: Sequence[int]) -> int:
    """The width of the table: that of most rows, or of a tenth if the others end early."""
    return sorted(counts)[len(counts) * 9 // 10] if counts else 0


def _mostly(test: Callable[[str], bool], texts: Sequence[str]) -> bool:
    filled = [text for text in texts if not numbers.is_missing(text)]
    filled = filled[:: len(filled) // 20 + 1]
    return 2 * sum(map(test, filled)) > len(filled)


def _counts_up(texts: Sequence[str]) -> bool:
    return texts[0] in ("0", "1") and all(t == str(n) for n, t in enumerate(texts, int(texts[0])))


def _are_units(rows: Sequence[Sequence[str]]) -> bool:
    """Whether the only header row so far holds units, with the names still above it."""
    unit = r"[\[(].*[\])]|[kMG]?Wh?|%|-|"
    return len(rows) == 1 and all(re.fullmatch(unit, text) for text in rows[0][1:] or rows[0])


def _stated_zone(header: str, sample: Sequence[str], around: Sequence[str]) -> str | None:
    label = f"{_ZONE_LABEL}|(?<!\\w){re.escape(header)} in" if header else _ZONE_LABEL
    if "local" in header.lower():
        label = f"time ?zone|zeitzone|{re.escape(header)} in"
    remarks = (re.search(rf"(?:{label})\W+(.{{3,32}})", text[:2000], re.I) for text in around[:200])
    texts = [header, *(remark[1].split(",")[0] for remark in remarks if remark), sample[-1]]
    return next(filter(None, map(zones.zone_in, texts)), None)
