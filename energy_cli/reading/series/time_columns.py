"""Which columns of a table give the time, and what their headers say about it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from energy_cli.reading.series import header_words, stamps, stated_zones
from energy_cli.reading.series.clock import Seconds
from energy_cli.reading.series.stamps import DAY, HOUR, MINUTE
from energy_cli.reading.series.stated_zones import StatedZone
from energy_cli.reading.series.text_table import TextTable

Edge = Literal["start", "end"]
"""What a stamp marks of its period."""

TYPICAL_YEAR, TYPICAL_LEAP_YEAR = 2018, 2024
"""They stand in where a file has no year of its own. Both begin on a Monday."""

_PERIODS_A_DAY = (24, 48, 96, 144, 288)
_COUNT = re.compile(r"(\d{1,4})(?:\.0+)? ?[a-z*]?", re.IGNORECASE)
"""3B and 02X are the hour that comes twice."""
_SINCE_1970 = re.compile(r"([12]\d{9})(?:000|\.0+)?")


@dataclass(frozen=True)
class Numbering:
    """Columns of numbers that give the time of day."""

    column: int
    period: int
    """Seconds for each number, or 0 where 1430 is half past two."""
    starts_at_1: bool
    finer_column: int | None = None
    finer_period: int = MINUTE
    """Where the first column has hours, a second may have minutes, or quarters from 1 to 4."""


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
    counts = [
        len(table.lines if c.time is not None or c.numbering else set(date_texts(table, c.date)))
        for c in found
    ]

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
    dates = {}
    for text in dict.fromkeys(texts):
        if (date := stamps.date_alone(text)) is None and stamps.looks_like_stamp(text):
            return None
        dates[text] = date or text
    return [dates[text] for text in texts]


def whole_numbers(texts: list[str]) -> Seconds:
    """-1 for a text that is none."""
    found = {text: int(m[1]) if (m := _COUNT.fullmatch(text)) else -1 for text in set(texts)}
    return np.array([found[text] for text in texts])


def periods_a_day(count: int) -> int | None:
    """The usual number that this one is, give or take the hour of a clock change."""
    return next((usual for usual in _PERIODS_A_DAY if abs(count - usual) <= usual // 24), None)


def _date(parts: dict[str, str]) -> str:
    if not all(map(_COUNT.fullmatch, parts.values())):
        return " ".join(parts.values())
    found = dict(zip(parts, whole_numbers([*parts.values()]).tolist(), strict=True))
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
        columns = replace(columns, numbering=max(_numberings(table), key=_fineness, default=None))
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


def _numberings(table: TextTable) -> Iterator[Numbering]:
    """The columns that count a day's periods, by their header or by the way they count."""
    others = (c for c in range(len(table.headers)) if c not in table.date_parts.values())
    for column in (c for c in others if _COUNT.fullmatch(table.first_text(c))):
        header, found = table.header(column), whole_numbers(table.texts(column))
        if (found < 0).mean() > 0.1:
            continue
        least, most = int(found[found >= 0].min()), int(found.max())
        is_hours = header_words.mentions(header, "hour") or header_words.is_about_time(header)
        steps = np.diff(found)[np.diff(found) != 0]
        step = np.median(np.abs(steps)) if steps.size else 0
        is_regular = step > 0 and (np.abs(steps) == step).mean() > 0.7
        counts_by_1 = is_regular and step == 1 and least <= 1
        if counts_by_1 and (a_day := periods_a_day(most + 1 - least)) and a_day > 24:
            yield Numbering(column, DAY // a_day, least == 1)
        elif is_regular and most <= 25 and (_names_hours(header) or (counts_by_1 and most >= 23)):
            starts_at_1 = least > 0 and (most >= 24 or (least == 1 and most == len({*found})))
            yield _with_finer(table, Numbering(column, HOUR, starts_at_1))
        elif is_hours and 1000 <= most <= 2400 and (found[found >= 0] % 100 < 60).all():
            yield Numbering(column, 0, False)


def _names_hours(header: str) -> bool:
    return header_words.mentions(header, "hour") and len(header_words.words(header)) <= 3


def _with_finer(table: TextTable, hours: Numbering) -> Numbering:
    for column in (c for c in table.numeric if c > hours.column):
        header = table.header(column)
        if not (column == hours.column + 1 or header_words.mentions(header, "minute", "period")):
            continue
        found = set(whole_numbers(table.texts(column)).tolist())
        is_named = header_words.parts_named(["mm", header]).get("minute") == 1
        is_counted = len(found) in (2, 4, 6, 12)
        step = 60 // len(found) or 1
        in_minutes = is_counted and found in ({*range(0, 60, step)}, {*range(step, 61, step)})
        if (is_named and found <= {*range(61)}) or (in_minutes and not table.headers[column]):
            return replace(hours, finer_column=column)
        is_of_periods = header_words.mentions(header, "period")
        if is_of_periods and is_counted and found == {*range(1, len(found) + 1)}:
            return replace(hours, finer_column=column, finer_period=HOUR // len(found))
    return hours


def _fineness(numbering: Numbering) -> int:
    return -numbering.period if numbering.finer_column is None else 0
