"""Which columns of a table give the time, and what their headers say about it."""

import re
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from energy_cli.reading.series import header_words, stamps, stated_zones
from energy_cli.reading.series.period_numbers import Numbering, numbering_of, whole_numbers
from energy_cli.reading.series.stated_zones import StatedZone
from energy_cli.reading.series.text_table import TextTable

Edge = Literal["start", "end"]
"""What a stamp marks of its period."""

TYPICAL_YEAR, TYPICAL_LEAP_YEAR = 2018, 2024
"""They stand in where a file has no year of its own. Both begin on a Monday."""

_SINCE_1970 = re.compile(r"([12]\d{9})(?:000|\.0+)?")


@dataclass(frozen=True)
class TimeColumns:
    date: int | None
    """None where the table's `date_parts` give it."""
    time: int | None = None
    numbering: Numbering | None = None
    zone: StatedZone = field(default_factory=StatedZone)
    header_says: Edge | None = None
    has_both_edges: bool = False
    """Another column has the ends of the periods that these start."""

    def used(self, table: TextTable) -> list[int]:
        numbered = [self.numbering.column, self.numbering.finer_column] if self.numbering else []
        columns = [self.date, *table.date_parts.values(), self.time, *numbered]
        return [column for column in columns if column is not None]


def time_columns(table: TextTable) -> TimeColumns | None:
    """Of several ways to tell the time, the finest with a stated zone, and starts before ends."""
    dates: list[int | None] = [*(table.dated or _counting_from_1970(table))]
    if not dates and table.date_parts:
        is_whole = "year" in table.date_parts or len(set(date_texts(table, None))) >= 365
        dates = [None] if is_whole else []
    found = [_with_time_of_day(table, date) for date in dates]
    if len(found) < 2:
        return found[0] if found else None
    counts = [len({*zip(*map(table.texts, columns.used(table)), strict=True)}) for columns in found]

    def rank(number: int) -> tuple[bool, ...]:
        columns = found[number]
        is_of_publishing = header_words.is_about_publishing(table.header(columns.date or 0))
        is_coarse = 2 * counts[number] <= max(counts)
        return is_of_publishing, is_coarse, not columns.zone.names, columns.header_says == "end"

    return found[min(range(len(found)), key=rank)]


def date_texts(table: TextTable, column: int | None) -> list[str]:
    """In a spelling that `stamps` reads."""
    if column is None:
        parts = list(zip(*map(table.texts, table.date_parts.values()), strict=True))
        dates = {row: _date(dict(zip(table.date_parts, row, strict=True))) for row in set(parts)}
        if "year" not in table.date_parts and f"{TYPICAL_YEAR}-2-29" in dates.values():
            dates = {row: f"{TYPICAL_LEAP_YEAR}{date[4:]}" for row, date in dates.items()}
        return [dates[row] for row in parts]
    texts = table.texts(column)
    if stamps.from_digits(texts[0]):
        return [stamps.from_digits(text) or text for text in texts]
    if column not in table.dated:
        found = map(_SINCE_1970.fullmatch, texts)
        moments = (f"{stamps.as_datetime(int(m[1]))}Z" if m else None for m in found)
        return [moment or text for moment, text in zip(moments, texts, strict=True)]
    return texts


def dates_alone(texts: list[str]) -> list[str] | None:
    """None if any of them has a time of day."""
    dates: dict[str, str] = {}
    for text in (text for text in texts if text not in dates):
        if (date := stamps.date_alone(text)) is None and stamps.looks_like_stamp(text):
            return None
        dates[text] = date or text
    return [dates[text] for text in texts]


def _date(parts: dict[str, str]) -> str:
    found = dict(zip(parts, whole_numbers([*parts.values()]).tolist(), strict=True))
    if min(found.values()) < 0:
        return " ".join(parts.values())
    year = found.get("year", TYPICAL_YEAR)
    year += 0 if year >= 100 else 2000 if year < 70 else 1900
    if "day of year" in found:
        return str(np.datetime64(f"{year:04}-01-01") + found["day of year"] - 1)
    return f"{year}-{found['month']}-{found['day']}"


def _counting_from_1970(table: TextTable) -> list[int]:
    timely = (c for c in table.numeric if header_words.is_about_time(table.header(c)))
    return [c for c in timely if _SINCE_1970.fullmatch(table.first_text(c))][:1]


def _with_time_of_day(table: TextTable, date: int | None) -> TimeColumns:
    texts, columns = date_texts(table, date), TimeColumns(date)
    days = dates_alone(texts)
    if days and table.timed:
        ends = {c: header_words.says_end(table.header(c)) for c in table.timed}
        time = min(table.timed, key=lambda c: (ends[c], c < (date or 0), c))
        columns, texts = replace(columns, time=time), table.texts(time)
    elif days and len(set(days)) < len(days):
        columns = replace(columns, numbering=numbering_of(table))
    used = columns.used(table)
    headers = [" ".join(table.headers[column]) for column in used]
    # Under Start date and End time, it is the time that tells.
    says: Edge | None = None
    for header in headers if not days or len(used) > max(len(table.date_parts), 1) else ():
        is_start, is_end = header_words.says_start(header), header_words.says_end(header)
        says = "start" if is_start else "end" if is_end else says
    others = (table.header(c) for c in (*table.dated, *table.timed) if c not in used)
    return replace(
        columns,
        zone=_zone(table, headers, texts),
        header_says=says,
        has_both_edges=says == "start" and any(map(header_words.says_end, others)),
    )


def _zone(table: TextTable, headers: list[str], texts: list[str]) -> StatedZone:
    spread = texts[:: len(texts) // 50 + 1] + texts[-1:]
    header = next((header for header in headers if stated_zones.zone_in(header)), headers[0])
    labelled = (c for c in range(len(table.headers)) if stated_zones.is_zone_label(table.header(c)))
    in_rows = (stated_zones.in_own_column(table.header(c), {*table.texts(c)}) for c in labelled)
    return stated_zones.zone_stated(header, spread, table.remarks) or next(in_rows, StatedZone())
