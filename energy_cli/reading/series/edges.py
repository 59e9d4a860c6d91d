"""Whether a file's stamps mark the starts or the ends of their periods."""

import re
from dataclasses import dataclass
from typing import Literal

import numpy as np

from energy_cli.basics.wording import quoted
from energy_cli.reading.series import typical_year
from energy_cli.reading.series.doubts import Doubt
from energy_cli.reading.series.periods import duration
from energy_cli.reading.series.stamps import DAY, HOUR, MINUTE
from energy_cli.reading.series.table import DataTable
from energy_cli.reading.series.time_columns import Edge

_ENDS = "each stamp marks the end of its period"
_REMARK = re.compile(
    r"\b(hour|interval|period)[ -]ending(?!\W*\d)|\bend of (the |each )?(hour|interval|period)",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class EdgeChoice:
    edge: Edge = "start"
    is_stated: bool = False
    account: str = ""
    """For the user, where it is not the usual start."""
    doubt: Doubt | None = None
    ends_are: Literal["likely", "possible"] | None = None
    """If nothing is stated, and the file hints at them."""


def choose_edge(table: DataTable, typed: Edge | None) -> EdgeChoice:
    """What the rows leave no choice of, else what is typed, else what the header says."""
    assert table.time_columns
    name, times, says = quoted(table.file_name), table.times, table.time_columns.header_says
    doubt = None
    if edge := times.certain_edge:
        if typed not in (None, edge):
            message = f"{name} gives spans or numbered periods, so 'stamps' has no effect."
            doubt = Doubt(message, "Clear the cell.")
        return EdgeChoice(edge, True, "each day's periods are numbered" * bool(times.period), doubt)
    if typed and says not in (None, typed):
        message = f"The header of {name} says that its stamps mark the {says} of each period."
        doubt = Doubt(message, "Clear 'stamps', unless the header is wrong.")
    if edge := typed or says:
        account = f"{_ENDS} ({'as typed' if typed else 'as the file states'})"
        return EdgeChoice(edge, True, account * (edge == "end"), doubt)
    if times.closes_days:
        message = f"Each day of {name} closes with midnight, so its stamps are read as period ends."
        doubt = Doubt(message, "Type end in 'stamps' if that is right, or else start.")
        return EdgeChoice("end", True, _ENDS, doubt, "likely")
    return _by_default(table)


def _by_default(table: DataTable) -> EdgeChoice:
    stamps = table.times.stamps
    moved = typical_year.in_one_year(stamps.wall)
    wall = np.unique(((stamps.wall if moved is None else moved) + MINUTE // 2) // MINUTE * MINUTE)
    if len(wall) < 2 or (period := int(np.diff(wall[:8]).min())) >= DAY:
        return EdgeChoice()
    first, last = int(wall[0]), int(wall[-1])
    # A day that was cut on another clock still begins and ends on a full hour.
    fits_hours = period < HOUR and first % HOUR == period and last % HOUR == 0
    begins_late, ends_at_midnight = first % DAY == period, last % DAY == 0 < first % DAY
    if begins_late or fits_hours:
        sign = (
            f"begin at {_time(first)}, one period past {'midnight' if begins_late else 'the hour'}"
        )
    elif ends_at_midnight:
        sign = f"begin at {_time(first)} and stop at midnight"
    elif remark := next(filter(None, map(_REMARK.search, table.text.remarks.texts)), None):
        sign = f"come with the words {quoted(remark[0])}"
    else:
        return EdgeChoice()
    doubt = Doubt(
        f"The stamps of {quoted(table.file_name)} {sign}, as if they marked the ends of periods. "
        f"They count as starts, which would make each value {duration(period)} late.",
        "Type end in 'stamps' if they mark the ends, or else start.",
    )
    # Hours from 01:00+01:00 on are also what a year of UTC looks like on a local clock.
    is_likely = fits_hours or (begins_late and ends_at_midnight and stamps.offset[0] != period)
    return EdgeChoice(doubt=doubt, ends_are="likely" if is_likely else "possible")


def _time(wall: int) -> str:
    return f"{wall % DAY // HOUR:02}:{wall % HOUR // MINUTE:02}"
