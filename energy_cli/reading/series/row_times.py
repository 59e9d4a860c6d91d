"""The time that each row of a table gives, on the file's own clock."""

from dataclasses import dataclass

import numpy as np

from energy_cli.basics.wording import quoted
from energy_cli.reading.cells import Unreadable
from energy_cli.reading.series import stamps
from energy_cli.reading.series.clock import Seconds, Stamps
from energy_cli.reading.series.period_numbers import Numbering, whole_numbers
from energy_cli.reading.series.stamps import DAY, HOUR, MINUTE
from energy_cli.reading.series.text_table import TextTable
from energy_cli.reading.series.time_columns import (
    Edge,
    TimeColumns,
    date_texts,
    dates_alone,
)


@dataclass(frozen=True)
class RowTimes:
    stamps: Stamps
    texts: list[str]
    certain_edge: Edge | None = None
    """Spans and numbered periods leave no choice of what `stamps` mark."""
    closes_days: bool = False
    """Midnight is the last time of each date, as 24:00 is, and not the first."""
    midnights: Seconds | None = None
    """Where periods are numbered, when each row's day begins."""
    period: int = 0
    """Their length."""


def row_times(table: TextTable, columns: TimeColumns) -> RowTimes:
    texts = date_texts(table, columns.date)
    if columns.numbering:
        return _numbered(table, texts, columns.numbering)
    if columns.time is not None:
        pairs = zip(dates_alone(texts) or texts, table.texts(columns.time), strict=True)
        texts = [f"{date} {time}" for date, time in pairs]
    read = stamps.StampReader(texts, stamps.is_day_first([texts]))
    found = _read(table, texts, read)
    if columns.has_both_edges or read.is_span(texts[0]):
        return RowTimes(found, texts, "start")
    is_midnight = found.wall % DAY == 0
    # Some meters end a date with 00:00, after its 23:45.
    gaps = np.diff(found.wall, prepend=found.wall[0])
    is_late = is_midnight & (gaps < -DAY // 2) & (gaps > -DAY) & (np.sign(gaps).sum() > 0)
    at_midnight = [texts[row] for row in np.flatnonzero(is_midnight)[:50]]
    closing = max(is_late[is_midnight][:50].sum(), sum(map(stamps.is_written_as_24, at_midnight)))
    if 2 * closing <= len(at_midnight):
        return RowTimes(found, texts)
    return RowTimes(Stamps(found.wall + DAY * is_late, found.offset), texts, closes_days=True)


def _read(table: TextTable, texts: list[str], read: stamps.StampReader) -> Stamps:
    """Dates and times both recur, so most rows are put together from those of earlier rows."""
    days: dict[str, int] = {}
    times: dict[str, stamps.Stamp] = {}
    first = stamps.date_and_time(texts[0])
    joint = next((mark for mark in " T:" if texts[0].partition(mark)[::2] == first), None)
    walls, offsets = [], []
    for position, text in enumerate(texts):
        date, _, time = text.partition(joint or "\n")
        if date in days and time in times:
            since, offset = times[time]
            wall = days[date] + since
        else:
            wall, offset = _stamp(table, position, text, read)
            if (
                joint
                and stamps.date_and_time(text) == (date, time)
                and (day := read(f"{date} 00:00"))
            ):
                days[date], times[time] = day.wall, stamps.Stamp(wall - day.wall, offset)
        walls.append(wall)
        offsets.append(offset)
    return Stamps(np.array(walls), np.array(offsets, float))


def _stamp(table: TextTable, position: int, text: str, read: stamps.StampReader) -> stamps.Stamp:
    try:
        if stamp := read(text):
            return stamp
        message = f"{quoted(text)} is not a date and time."
        remedy = f"Write it as {stamps.EXAMPLE}. A line that holds no data may be removed."
    except Unreadable as fault:
        message, remedy = fault.message, fault.remedy
    raise Unreadable(f"In {table.place(position)}: {message}", remedy)


def _numbered(table: TextTable, texts: list[str], numbering: Numbering) -> RowTimes:
    dates = list(dict.fromkeys(texts))
    read = stamps.StampReader(dates, _is_day_first(dates))
    days = _read(table, texts, read)
    count, period = _numbers(table, numbering.column), numbering.period
    since = count * period if period else count // 100 * HOUR + count % 100 * MINUTE
    edge: Edge | None = "end" if numbering.starts_at_1 else None
    if numbering.finer_column is not None:
        finer = _numbers(table, numbering.finer_column) * numbering.finer_period
        if len(distinct := np.unique(finer)) > 1:
            period = int(np.diff(distinct).min())
        if finer.min() > 0 and finer.max() == HOUR:
            since, edge = since + finer - HOUR * numbering.starts_at_1, "end"
        elif not numbering.starts_at_1:
            since = since + finer
        elif len(distinct) > 1:
            since, edge = since + finer - HOUR, "start"
    closes_days = edge is None and since.min() > 0 and since.max() == DAY
    found = Stamps(days.wall + since, days.offset)
    return RowTimes(found, texts, edge, closes_days, days.wall if period else None, period)


def _is_day_first(dates: list[str]) -> bool | None:
    """Days that are parted into periods follow each other, which 01/02 and 01/03 may not."""
    if (shown := stamps.is_day_first([dates])) is not None:
        return shown
    as_hours = [f"{date} {hour}:00" for date in dates_alone(dates[:12]) or () for hour in (0, 12)]
    return stamps.is_day_first([as_hours])


def _numbers(table: TextTable, column: int) -> Seconds:
    found = whole_numbers(texts := table.texts(column))
    for row in np.flatnonzero(found < 0)[:1]:
        raise Unreadable(
            f"In {table.place(row)}, {quoted(texts[row])} under {quoted(table.header(column))} "
            "is not the number of a period.",
            "Correct it in the file. A line that holds no data may be removed.",
        )
    return found
