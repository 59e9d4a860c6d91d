"""Tables with a row for each day and a column for each time of day."""

import re
from dataclasses import replace

import numpy as np

from energy_cli.reading.series import header_words, stamps
from energy_cli.reading.series.period_numbers import periods_a_day
from energy_cli.reading.series.text_table import TextTable
from energy_cli.reading.series.time_columns import (
    TimeColumns,
    date_texts,
    dates_alone,
)

NAME = "all times of day"
VALUES = 2
"""The column of the values in `as_row_for_each_period`."""

_NUMBERED = re.compile(r"(\D*?)[ _]?(\d{1,3}[ab]?)", re.IGNORECASE)
_WITH_TIME = re.compile(r"(\D*?)[ _]?(\d.*?)(?: ?[(\[]?[kMG]?Wh?[)\]]?)?")


def times_of_day(table: TextTable, columns: TimeColumns | None) -> dict[int, str]:
    """The time or the number that heads each such column. None in a table of another kind."""
    if columns is None or columns.time is not None or columns.numbering or len(table.headers) < 12:
        return {}
    headers = {c: parts[-1] for c, header in enumerate(table.headers) if (parts := _timely(header))}
    timed = {c: m[2] for c, h in headers.items() if (m := _WITH_TIME.fullmatch(h))}
    found = {column: time for column, time in timed.items() if stamps.looks_like_time(time)}
    if len(found) < 12:
        found = {
            column: match[2]
            for column, header in headers.items()
            if (match := _NUMBERED.fullmatch(header))
            and (not match[1] or header_words.mentions(match[1], "hour", "period"))
        }
        if not periods_a_day(len(found)):
            return {}
    elif re.fullmatch(r"0?0:00(:00)?|12(:00)? ?a\.?m\.?", found[last := max(found)], re.I):
        found[last] = "24:00"
    return found if dates_alone(date_texts(table, columns.date)) else {}


def as_row_for_each_period(
    table: TextTable, columns: TimeColumns, times: dict[int, str]
) -> TextTable:
    """Blank cells are left out, as most days have no use for a 25th hour."""
    cells = np.array([table.texts(column) for column in times], dtype=object).T
    day, time = np.nonzero(cells != "")
    dates = np.array(date_texts(table, columns.date), dtype=object)
    labels = np.array([*times.values()], dtype=object)
    is_timed = stamps.looks_like_time(labels[0])
    # What stands before the first time, such as Hour Ending, holds for them all.
    label = table.header(min(times)).partition(labels[0])[0].strip() or "period"
    return replace(
        table,
        headers=[table.headers[columns.used(table)[0]], (label,), (NAME,)],
        packed_columns=[
            ["\n".join(texts)] for texts in (dates[day], labels[time], cells[day, time])
        ],
        lines=table.lines[day],
        numeric=[VALUES] if is_timed else [1, VALUES],
        dated=[0],
        timed=[1] if is_timed else [],
        date_parts={},
        picked=None,
    )


def _timely(header: tuple[str, ...]) -> list[str]:
    return [part for part in header if re.search(r"\d", part)]
