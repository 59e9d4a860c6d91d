"""Columns of numbers that give the time of day: hours, minutes, or a count of the day's periods."""

import re
from dataclasses import dataclass, replace

import numpy as np

from energy_cli.reading.series import header_words
from energy_cli.reading.series.clock import Seconds
from energy_cli.reading.series.stamps import DAY, HOUR, MINUTE
from energy_cli.reading.series.text_table import TextTable

_PERIODS_A_DAY = (24, 48, 96, 144, 288)
_COUNT = re.compile(r"(\d{1,4})(?:\.0+)? ?[a-z*]?", re.IGNORECASE)
"""3B and 02X are the hour that comes twice."""


@dataclass(frozen=True)
class Numbering:
    column: int
    period: int
    """Seconds for each number, or 0 where 1430 is half past two."""
    starts_at_1: bool
    finer_column: int | None = None
    finer_period: int = MINUTE
    """Where the first column has hours, a second may have minutes, or quarters from 1 to 4."""


def numbering_of(table: TextTable) -> Numbering | None:
    """The finest that the table has."""
    columns = [column for column in table.numeric if column not in table.date_parts.values()]
    # Hour 7 heads the values of that hour.
    columns = [c for c in columns if not (table.headers[c] and table.header(c)[-1].isdigit())]
    found = filter(None, (_numbering(table, column) for column in columns))
    return min(found, key=lambda n: n.period if n.finer_column is None else 0, default=None)


def whole_numbers(texts: list[str]) -> Seconds:
    """-1 for a text that is none."""
    found = {text: int(m[1]) if (m := _COUNT.fullmatch(text)) else -1 for text in set(texts)}
    return np.array([found[text] for text in texts])


def periods_a_day(count: int) -> int | None:
    """The usual number that this one is, give or take the hour of a clock change."""
    return next((usual for usual in _PERIODS_A_DAY if abs(count - usual) <= usual // 24), None)


def _numbering(table: TextTable, column: int) -> Numbering | None:
    """Known by the way it counts, which takes less where its header names the hour."""
    header, found = table.header(column), whole_numbers(table.texts(column))
    if (found < 0).mean() > 0.1:
        return None
    found = found[found >= 0]
    least, most, steps = int(found.min()), int(found.max()), np.abs(np.diff(found))
    steps = steps[steps > 0]
    is_regular = steps.size and (steps == np.median(steps)).mean() > 0.7
    counts_by_1 = is_regular and np.median(steps) == 1 and least <= 1
    if counts_by_1 and (a_day := periods_a_day(most + 1 - least)) and a_day > 24:
        return Numbering(column, DAY // a_day, least == 1)
    names_hours = header_words.mentions(header, "hour") and len(header_words.words(header)) <= 3
    if is_regular and most <= 25 and (names_hours or (counts_by_1 and most >= 23)):
        starts_at_1 = least > 0 and (most >= 24 or bool(counts_by_1))
        return _with_finer(table, Numbering(column, HOUR, starts_at_1))
    if header_words.may_tell_time(header) and 1000 <= most <= 2400 and (found % 100 < 60).all():
        return Numbering(column, 0, False)
    return None


def _with_finer(table: TextTable, hours: Numbering) -> Numbering:
    for column in (column for column in table.numeric if column != hours.column):
        header, is_next = table.header(column), column == hours.column + 1
        is_minutes = header_words.part_named(header) == "minute"
        may_be_minutes = is_minutes or (is_next and table.headers[column] in ((), ("mm",)))
        is_periods = header_words.mentions(header, "period")
        if not (may_be_minutes or is_periods):
            continue
        found = np.unique(whole_numbers(table.texts(column)))
        if HOUR % len(found) or not 0 <= found[0] <= found[-1] <= 60:
            continue
        is_even = (np.diff(found) * len(found) == 60).all()
        if may_be_minutes and is_even and (len(found) > 1 or table.headers[column]):
            return replace(hours, finer_column=column)
        if is_periods and 1 < len(found) <= 12 and (found[0], found[-1]) == (1, len(found)):
            return replace(hours, finer_column=column, finer_period=HOUR // len(found))
    return hours
