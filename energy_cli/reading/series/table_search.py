"""Finding the table among the lines of a data file, and what kind of thing each column holds."""

import re
from array import array
from collections.abc import Callable, Iterator, Sequence
from itertools import islice, pairwise, zip_longest

import numpy as np

from energy_cli.basics.wording import quoted
from energy_cli.reading.cells import Unreadable
from energy_cli.reading.names import tidy
from energy_cli.reading.series import header_words, numbers, separators, stamps
from energy_cli.reading.series.lines import Lines, refuse_too_wide
from energy_cli.reading.series.separators import BLANKS, SAMPLE_SIZE
from energy_cli.reading.series.text_table import TextTable, place_in

_CHUNK = 2_000
_HEADER_ROWS = 3
_NO_RESULT = re.compile(r"#[A-Z/0]+[!?]|-?inf", re.IGNORECASE)
_UNIT = re.compile(r"[\[(].*[\])]|[kMG]?Wh?|\S+/[kMG]?Wh?|%|-|")
_RULE = re.compile(r"(?=.*[-=*_]{3})[\s,;|+=*_-]+$")
_RANGES = {"year": (0, 2100), "month": (1, 12), "day": (1, 31), "day of year": (1, 366)}


def find_table(file_name: str, lines: Lines) -> TextTable:
    return _Search(file_name, lines).table()


class _Search:
    def __init__(self, file_name: str, lines: Lines) -> None:
        self._file_name, self._lines = file_name, lines
        self._filled = [n for n, t in enumerate(lines.texts) if t.strip(f" {lines.separator}")]
        sample = lines.sample()
        self._width = _usual_width([len(row) for row in sample])
        refuse_too_wide(self._width, quoted(file_name))
        self._samples = list(zip_longest(*sample, fillvalue=""))[: self._width]
        self._dated = self._columns_of(stamps.looks_like_stamp)
        self._timed = self._columns_of(stamps.looks_like_time)
        self._numeric = self._columns_of(numbers.is_number)
        self._is_stamp: Callable[[str], object] = stamps.looks_like_stamp
        if not self._dated:
            self._is_stamp = stamps.from_digits
            # A station's number may look like a date too, but it is the same in every row.
            in_digits = self._columns_of(stamps.from_digits, share=0.9)
            self._dated = [c for c in in_digits if len(set(self._samples[c])) > 1 < self._width]
        self._numeric = [c for c in self._numeric if c not in (*self._dated, *self._timed)]

    def table(self) -> TextTable:
        texts = self._lines.texts
        first, last = self._outermost(self._filled), self._outermost(self._filled[::-1])
        headers = self._headers(first)
        date_parts = {} if self._dated else self._date_parts(headers, first, last)
        for column in date_parts.values():
            # A row of totals has numbers, but no date.
            while last > first and not any(self._lines.fields(texts[last])[column : column + 1]):
                last -= 1
        columns: list[list[str]] = [[] for _ in headers]
        line_numbers = array("q")
        rows = self._rows(first, last, len(headers), bool(self._dated or date_parts), line_numbers)
        while chunk := list(islice(rows, _CHUNK)):
            for column_texts, fields in zip(columns, zip(*chunk, strict=True), strict=True):
                column_texts.append("\n".join(fields))
        around = [text[:2000] for text in [*texts[:first], *texts[last + 1 :]][:SAMPLE_SIZE]]
        return TextTable(
            self._file_name,
            Lines(around, self._lines.separator, self._lines.sheet),
            headers,
            columns,
            np.array(line_numbers),
            self._numeric,
            self._dated,
            self._timed,
            date_parts,
            self._decimal_mark(),
        )

    def _columns_of(self, is_of_kind: Callable[[str], object], share: float = 0.5) -> list[int]:
        found = []
        for column, sample in enumerate(self._samples):
            filled = [text for text in sample if not numbers.is_missing(text)]
            filled = filled[:: len(filled) // 20 + 1]
            if sum(bool(is_of_kind(text)) for text in filled) > share * len(filled):
                found.append(column)
        return found

    def _decimal_mark(self) -> str | None:
        columns = [self._samples[column] for column in self._numeric]
        texts = [text for column in columns for text in column]
        if self._lines.separator == "," and not any("," in text for text in texts):
            return "."
        if shown := numbers.mark_shown_by(texts):
            return shown
        implied = set(filter(None, map(numbers.mark_implied_by, columns)))
        return implied.pop() if len(implied) == 1 else None

    def _is_data(self, line: int) -> bool:
        fields = self._lines.fields(self._lines.texts[line])
        if self._dated:
            column = self._dated[0]
            return len(fields) > max(column, 1) and bool(self._is_stamp(fields[column]))
        # A first or last value that failed must not pass for a header or a remark.
        values = [fields[c] if c < len(fields) else "" for c in self._numeric]
        kinds = numbers.is_number, numbers.is_missing, _NO_RESULT.fullmatch
        is_units = len(values) > 1 and not any(map(numbers.is_number, values))
        return any(values) and not is_units and all(any(k(t) for k in kinds) for t in values)

    def _outermost(self, order: Sequence[int]) -> int:
        """The first line of data in that order. A date in a title stands alone."""
        data = ((line, self._is_data(line)) for line in order)
        if self._dated:
            data = ((line, one and other) for (line, one), (_, other) in pairwise(data))
        found = next((line for line, is_data in data if is_data), None)
        if found is not None and self._numeric:
            return found
        name = quoted(self._file_name)
        if found is not None:
            raise Unreadable(
                f"{name} has stamps, but no column of numbers.",
                "Check that the download holds values, and that they are written without a unit.",
            )
        raise Unreadable(
            f"No table of numbers was found in {name}.",
            "The file needs a row for each time, with its stamp and numbers without units.",
        )

    def _headers(self, first: int) -> list[tuple[str, ...]]:
        """By column. The last row above the data counts, and those above it that add names."""
        above = (self._lines.texts[n] for n in reversed(self._filled[: self._filled.index(first)]))
        is_blank_parted = self._lines.separator == BLANKS
        rows: list[list[str]] = []
        for text in islice((text for text in above if not _RULE.match(text)), _HEADER_ROWS):
            fields = [tidy(field) for field in self._lines.fields(text.lstrip("#"))]
            if 2 * len(fields) < self._width and any(map(numbers.is_number, fields)):
                break  # settings above a table that has no header
            lacking = [""] * (self._width - len(fields))
            # Parted by blanks, a date and a time are two fields under one header.
            fields = lacking + fields if is_blank_parted else fields + lacking
            if rows and not self._adds_names(text, fields, rows):
                break
            rows.insert(0, fields)
        # Rows may end before a column that is seldom filled.
        named = [c for row in rows[-1:] for c, name in enumerate(row) if name]
        width = self._width if is_blank_parted else max([self._width, *(c + 1 for c in named)])
        refuse_too_wide(width, quoted(self._file_name))
        return [
            tuple(name for row in rows for name in row[c : c + 1] if name) for c in range(width)
        ]

    def _adds_names(self, text: str, fields: list[str], below: list[list[str]]) -> bool:
        if len(below) == 1 and all(map(_UNIT.fullmatch, below[0][1:] or below[0])):
            return True
        names = [fields[column] for column in self._numeric]
        if not all(names) or text.startswith("#") or len(fields) != len(below[0]):
            return False
        return len(names) > 1 or any(fields[c] and not below[0][c] for c in self._dated)

    def _date_parts(self, headers: list[tuple[str, ...]], first: int, last: int) -> dict[str, int]:
        """By their headers, or else as three columns that can only be year, month and day."""
        data = self._lines.texts[first:last] or self._lines.texts[first : first + 1]
        rows = [self._lines.fields(text) for text in data[:: len(data) // SAMPLE_SIZE + 1]]
        by_column = list(zip_longest(*rows, fillvalue=""))

        def holds(column: int, low: int, high: int) -> bool:
            if column not in self._numeric or column >= len(by_column):
                return False
            found = [re.fullmatch(r"(\d{1,4})(\.0+)?", text) for text in by_column[column]]
            return sum(bool(m and low <= int(m[1]) <= high) for m in found) > 0.9 * len(found)

        parts: dict[str, int] = {}
        for column, header in enumerate(headers):
            part = header_words.part_named("".join(header[:1]))
            if part in _RANGES and holds(column, *_RANGES[part]):
                parts.setdefault(part, column)
        for needed in (("year", "month", "day"), ("year", "day of year"), ("month", "day")):
            if all(part in parts for part in needed):
                return {part: parts[part] for part in needed}
        for c in self._numeric[:8]:
            is_date = holds(c, 1900, 2100) and holds(c + 1, 1, 12) and holds(c + 2, 1, 31)
            if is_date and len(set(by_column[c + 2])) > 1:
                return {"year": c, "month": c + 1, "day": c + 2}
        return {}

    def _rows(
        self, first: int, last: int, width: int, has_dates: bool, line_numbers: "array[int]"
    ) -> Iterator[list[str]]:
        texts, separator = self._lines.texts, self._lines.separator
        # Files that were joined repeat their header. Without dates, a blank line is a hole.
        skipped = set(texts[:first]) if has_dates else set()
        skips_blanks = has_dates or not any(texts[first + 1 : last + 1 : 2])
        for number, text in enumerate(texts[first : last + 1], first + 1):
            fields = separators.split(text, separator)
            if text in skipped or (skips_blanks and not any(map(str.strip, fields))):
                continue
            line_numbers.append(number)
            if len(fields) != width:
                if any(map(str.strip, fields[width:])):
                    place = place_in(self._file_name, self._lines.sheet, [number])
                    raise Unreadable(
                        f"There are more fields in {place} than in the other lines.",
                        "Correct the line. A number with a comma in it needs quotes around it.",
                    )
                fields = (fields + [""] * width)[:width]
            yield fields


def _usual_width(counts: Sequence[int]) -> int:
    """That of most rows, or of a tenth if the others end early."""
    return sorted(counts)[len(counts) * 9 // 10] if counts else 0
