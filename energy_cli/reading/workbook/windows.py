"""The columns months, days and hours, by which a row picks time steps."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from energy_cli.basics.clock import DAY_NAMES, DAYS, MONTH_NAMES, MONTHS
from energy_cli.basics.problems import Cell
from energy_cli.basics.wording import quoted
from energy_cli.reading import cells
from energy_cli.reading.cells import Unreadable
from energy_cli.reading.findings import Findings
from energy_cli.reading.names import key, nearest
from energy_cli.reading.series.resampling import WEEKDAYS_SHIFT
from energy_cli.reading.spreadsheet.grid import Value
from energy_cli.reading.table import Row
from energy_cli.scenario.sources import Sources
from energy_cli.scenario.timeline import Timeline

WINDOW_COLUMNS = ("months", "days", "hours")
MINUTES = 24 * 60
_FOLLOW_THE_WEEK = ("output_profile", "opex_cost_energy_profile")
_EXAMPLES = {
    "months": "Nov-Feb or 6-9",
    "days": "Mon-Fri or Sat, Sun",
    "hours": "8-20 or 22:00-06:00",
}
_DAY_WORDS = {"weekday": "mon-fri", "workday": "mon-fri", "weekend": "sat-sun"}
_DASH = re.compile(r"\s*(?:[-\u2010-\u2015\u2212]|\.\.+|\bto\b)\s*")
_TIME = re.compile(r"(\d{1,2})(?:[:.h](\d\d)(?::00)?)?\s*(am|pm|h)?")


@dataclass(frozen=True)
class Window:
    """The months (January is 0), days (Monday is 0) and minutes of the day that it holds."""

    months: frozenset[int]
    days: frozenset[int]
    minutes: frozenset[int]

    def picks(
        self, times: pd.DatetimeIndex, columns: Sequence[str] = WINDOW_COLUMNS
    ) -> NDArray[np.bool_]:
        """The steps that begin in it, on the wall clock."""
        tests = {
            "months": (times.month - 1, self.months),
            "days": (times.day_of_week, self.days),
            "hours": (60 * times.hour + times.minute, self.minutes),
        }
        return np.all([np.isin(tests[name][0], list(tests[name][1])) for name in columns], axis=0)

    def __str__(self) -> str:
        """Empty if it holds all the time."""

        def named(held: frozenset[int], names: Sequence[str]) -> list[str]:
            ends = _stretches(held, len(names))
            return ["-".join(dict.fromkeys((names[a], names[b]))) for a, b in ends]

        hours = [f"{_clock(a)}-{_clock(b + 1)}" for a, b in _stretches(self.minutes, MINUTES)]
        return ", ".join([*named(self.months, MONTHS), *named(self.days, DAYS), *hours])


@dataclass(frozen=True)
class TypedWindow:
    """With the cell of each column. One that the sheet lacks has that of the subprocess."""

    window: Window
    cells: dict[str, Cell]

    @classmethod
    def of(cls, row: Row) -> "TypedWindow | None":
        """None if a fault has been reported."""
        readers = {"months": (_months, 12), "days": (_days, 7), "hours": (_minutes, MINUTES)}
        held = []
        for column, (read, count) in readers.items():
            if not row.has(column) or key(str(row.raw(column))) in ("", "all", "*"):
                held.append(frozenset(range(count)))
            elif found := row.read(column, _reader(column, read)):
                held.append(found)
        places = {c: row.cell(c if c in row.table.columns else "subprocess") for c in readers}
        return cls(Window(*held), places) if len(held) == len(readers) else None

    def picks(self, timeline: Timeline, findings: Findings) -> NDArray[np.bool_] | None:
        """None if it picks no step, which is reported."""
        times = timeline.wall_clock
        for count, column in enumerate(WINDOW_COLUMNS, 1):
            if not (picked := self.window.picks(times, WINDOW_COLUMNS[:count])).any():
                findings.error(
                    self.cells[column],
                    f"The row picks no time step: none begins in {quoted(self.window)}. The steps "
                    f"last {timeline.lengths()}, and run from {times.min():%Y-%m-%d %H:%M} to "
                    f"{times.max():%Y-%m-%d %H:%M}.",
                    "Correct the row, model other time steps, or delete the row.",
                    self.window,
                )
                return None
        return picked


def warn_of_shifted_weekdays(
    windows: Iterable[TypedWindow], sources: Sources, findings: Findings
) -> None:
    """A load or a price from another year than the steps' has its weekends on other dates."""
    by_days = [each.cells["days"] for each in windows if len(each.window.days) < len(DAYS)]
    shifted = {
        sources.cells[place]: place[0]
        for place, treatment in sources.treatments.items()
        if by_days and place[0] in _FOLLOW_THE_WEEK and WEEKDAYS_SHIFT in treatment
    }
    for cell, parameter in shifted.items():
        findings.warn(
            cell,
            f"This {parameter} is from another year than the time steps, so its weekends are not "
            f"those that the days on {by_days[0]} go by.",
            "Put this row first on the sheet 'series', so that its year gives the dates. Several "
            "weather years bring their own dates, so give each of those a scenario instead.",
        )


def has_dates(timeline: Timeline, cell: Cell, findings: Findings) -> bool:
    if not timeline.is_dated:
        findings.error(
            cell,
            f"The sheet {quoted(cell.sheet)} goes by the calendar, but the steps have no dates.",
            "On the sheet 'settings', add a row 'start' with the date and time of the first step, "
            "such as 2030-01-01 00:00.",
        )
    return timeline.is_dated


def _reader(column: str, read: Callable[[str], Iterator[int]]) -> Callable[[Value], frozenset[int]]:
    def convert(value: Value) -> frozenset[int]:
        # Pasted as a value, a date is a number of five digits, and a time a fraction of a day.
        is_serial = isinstance(value, float) and (value > 366 or 0 < value < 1)
        if isinstance(cells.sound(value), datetime | timedelta) or is_serial:
            raise Unreadable(
                f"Excel has turned the {column} into the date or time {quoted(value)}.",
                f"Format the cell as text, and type it again, such as {_EXAMPLES[column]}.",
            )
        if isinstance(value, float) and value % 1:
            raise Unreadable(
                f"The {column} have become the decimal number {quoted(value)}.",
                f"Format the cell as text, and type it again, such as {_EXAMPLES[column]}.",
            )
        parts = [part.strip() for part in re.split(r"[,;&]|\band\b", key(cells.text(value)))]
        found = frozenset(number for part in parts if part for number in read(part))
        if not found:
            raise Unreadable(f"{quoted(value)} names no {column}.", _how(column))
        return found

    return convert


def _how(column: str) -> str:
    return f"Type the {column} as in {_EXAMPLES[column]}, or leave the cell blank for all."


def _months(text: str) -> Iterator[int]:
    return _range(text, MONTH_NAMES, "month")


def _days(text: str) -> Iterator[int]:
    return _range(_DAY_WORDS.get(text.removesuffix("s"), text), DAY_NAMES, "day")


def _range(text: str, names: Sequence[str], what: str) -> Iterator[int]:
    """With both ends, and round the ring. Days take no numbers, as weeks begin variously."""
    names = [name.lower() for name in names]

    def position(word: str) -> int:
        word = word.rstrip(".")
        if what == "month" and word.isdecimal() and 1 <= int(word) <= len(names):
            return int(word) - 1
        if len(word) >= 2 and len(fits := [n for n in names if n.startswith(word)]) == 1:
            return names.index(fits[0])
        match = nearest(word, [*names, *(name[:3] for name in names)])
        hint = f"Did you mean {quoted(match[:3].capitalize())}? " if match else ""
        raise Unreadable(f"{quoted(word or text)} is not a {what}.", hint + _how(f"{what}s"))

    ends = _DASH.split(text, maxsplit=1)
    first, last = position(ends[0]), position(ends[-1])
    return (n % len(names) for n in range(first, first + (last - first) % len(names) + 1))


def _minutes(text: str) -> Iterator[int]:
    """From the first time up to, not including, the second. A lone one stands for its hour."""
    ends = [_minute(end, text) for end in _DASH.split(text, maxsplit=1)]
    start, end = ends if len(ends) > 1 else (ends[0], ends[0] + 60)
    if start == end:
        raise Unreadable(f"The hours {quoted(text)} end as they begin.", _how("hours"))
    return (n % MINUTES for n in range(start, start + ((end - start) % MINUTES or MINUTES)))


def _minute(word: str, text: str) -> int:
    if match := _TIME.fullmatch(word):
        hour, minute, half = int(match[1]), int(match[2] or 0), match[3]
        if half in ("am", "pm"):
            hour = hour % 12 + 12 * (half == "pm") if 1 <= hour <= 12 else 25
        if minute < 60 and 60 * hour + minute <= MINUTES:
            return 60 * hour + minute
    raise Unreadable(f"{quoted(word or text)} is not a time of day.", _how("hours"))


def _stretches(held: frozenset[int], count: int) -> list[tuple[int, int]]:
    """The first and the last of each unbroken run, round the ring. None if all are held."""
    firsts = sorted(n for n in held if (n - 1) % count not in held)
    lasts = sorted(n for n in held if (n + 1) % count not in held)
    return [(a, min(lasts, key=lambda b: (b - a) % count)) for a in firsts]


def _clock(minute: int) -> str:
    return f"{minute // 60:02}:{minute % 60:02}"
