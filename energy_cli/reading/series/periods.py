"""How long the value of each stamp holds, where the resolution may change and rows be missing."""

import calendar
from dataclasses import dataclass
from datetime import datetime

import numpy as np
from numpy.typing import NDArray

from energy_cli.reading.series.clock import Seconds
from energy_cli.reading.series.stamps import DAY, HOUR, MINUTE, as_datetime

LONGEST_FILLED = 3 * HOUR
"""Of a hole that is interpolated."""
MONTH = 31 * DAY
"""As a resolution."""

_RUN = 6
"""So many equal gaps in a row are a resolution. Fewer are missing rows."""
_SLACK = 1.15
"""Months, and days with a clock change, differ in length by less."""
_FARTHEST_ZONE = 14 * HOUR


@dataclass(frozen=True)
class Periods:
    """They ascend, in UTC, and do not overlap."""

    start: Seconds
    end: Seconds
    offset: Seconds
    """Of the series' own clock."""
    position: Seconds
    """Of each period's stamp in its column."""
    resolution: Seconds
    lag: int
    """By how much most stamps come after the start of their period."""

    @classmethod
    def of(
        cls, wall: Seconds, offset: Seconds, position: Seconds, lone_length: int = HOUR
    ) -> "Periods":
        """The stamps are distinct in UTC. `lone_length` is that of a period that has no other."""
        order = np.argsort(wall - offset)
        wall, offset = wall[order], offset[order]
        # Loggers stamp a few seconds early or late.
        rounded = (wall + MINUTE // 2) // MINUTE * MINUTE
        wall = rounded if (np.diff(rounded - offset) > 0).all() else wall
        resolution = _resolutions(wall, offset, lone_length)
        unit = np.where(resolution >= DAY, DAY, np.gcd(resolution, HOUR))
        lag = wall % unit
        lag = lag if (np.diff(wall - lag - offset) > 0).all() else 0 * lag
        start = wall - lag - offset
        gap = np.append(np.diff(start), resolution[-1])
        longest = _SLACK * resolution + np.abs(np.diff(offset, append=offset[-1]))
        is_adjacent = gap <= np.where(resolution > HOUR, longest, resolution)
        end = start + np.where(is_adjacent, gap, resolution)
        return cls(start, end, offset, position[order], resolution, int(np.median(lag)))

    @classmethod
    def ending_at(cls, wall: Seconds, offset: Seconds, position: Seconds) -> "Periods":
        """Of stamps that mark the ends: with time running backwards, they are starts."""
        back = cls.of(-wall, -offset, position)
        resolution = back.resolution[::-1]
        lag = back.lag and int(np.median(resolution)) - back.lag
        start, end = -back.end[::-1], -back.start[::-1]
        return cls(start, end, -back.offset[::-1], back.position[::-1], resolution, lag)

    def hours(self) -> NDArray[np.float64]:
        """The length of each. A month at an edge is taken from the calendar."""
        middle = ((self.start + self.end) // 2 + self.offset).astype("datetime64[s]")
        month = middle.astype("datetime64[M]")
        days = ((month + 1).astype("datetime64[D]") - month).astype(int)
        return np.where(self.end - self.start == MONTH, days * DAY, self.end - self.start) / HOUR

    def years(self) -> list[int]:
        """The calendar years that it has more than the fringe of."""
        wall = np.array([self.start[0] + self.offset[0], self.end[-1] + self.offset[-1] - 1])
        inner = wall + np.array([1, -1]) * _FARTHEST_ZONE
        first, last = inner if inner[0] <= inner[1] else [wall.mean()] * 2
        return list(range(as_datetime(first).year, as_datetime(last).year + 1))

    def whole_years(self) -> list[int]:
        """Those that it spans, but for what is interpolated at either end."""
        return [
            year
            for year in self.years()
            if (begin := self.new_year(year)) >= self.start[0] - LONGEST_FILLED
            and begin + year_length(year) <= self.end[-1] + LONGEST_FILLED
        ]

    def new_year(self, year: int) -> int:
        """When the year begins on the series' own clock, in UTC.

        A year that was cut on another clock, as a local year with stamps in UTC is, lacks hours at
        one end that it has at the other. It is taken as it was cut.
        """
        midnight = year_start(year)
        nearest = min(int(np.searchsorted(self.start, midnight)), len(self.start) - 1)
        begin = midnight - int(self.offset[nearest])
        earliest, latest = int(self.start[0]), int(self.end[-1]) - year_length(year)
        moved = min(max(begin, earliest), latest)
        return moved if earliest <= latest and abs(moved - begin) <= _FARTHEST_ZONE else begin

    def pieces_of(self, year: int) -> tuple[Seconds, Seconds]:
        begin = self.new_year(year)
        return self.pieces(begin, begin + year_length(year))

    def pieces(self, begin: int, end: int) -> tuple[Seconds, Seconds]:
        """That time in pieces without gaps: their edges, and each one's period, or -1 for none."""
        gaps = self.start[1:] - self.end[:-1]
        short = np.flatnonzero((gaps > 0) & (gaps <= LONGEST_FILLED))
        inside = [np.arange(self.end[i], self.start[i + 1], self.resolution[i]) for i in short]
        edges = np.concatenate([[begin, end], self.start, self.end, *inside])
        edges = np.unique(edges[(edges >= begin) & (edges <= end)])
        period = np.searchsorted(self.start, edges[:-1], "right") - 1
        return edges, np.where(edges[:-1] < self.end[period], period, -1)


def year_start(year: int) -> int:
    return calendar.timegm(datetime(year, 1, 1).timetuple())


def year_length(year: int) -> int:
    return (365 + calendar.isleap(year)) * DAY


def runs(values: np.ndarray) -> tuple[Seconds, Seconds]:
    """Where each run of equal values starts, and its length."""
    starts = np.flatnonzero(np.append(True, values[1:] != values[:-1])[: len(values)])
    return starts, np.diff(starts, append=len(values))


def duration(seconds: float) -> str:
    for unit, name in ((DAY, "day"), (HOUR, "hour"), (MINUTE, "minute"), (1, "second")):
        if seconds % unit == 0:
            return f"{seconds // unit:,.0f} {name}{'' if seconds == unit else 's'}"
    return f"{seconds:g} seconds"


def _resolutions(wall: Seconds, offset: Seconds, lone_length: int) -> Seconds:
    """Of each stamp: the gap of its run, or of the last run before it."""
    gaps = np.diff(wall - offset)
    if not gaps.size:
        return np.array([lone_length])
    if np.median(gaps) >= 28 * DAY:
        return np.full(len(wall), MONTH)
    starts, lengths = runs(gaps)
    # Where a finer series has one value a day for a while, the others are missing.
    is_run = (lengths >= _RUN) & (gaps[starts] <= max(HOUR, np.median(gaps)))
    if not is_run.any():
        return np.full(len(wall), gaps.min())
    run = np.searchsorted(starts[is_run], np.arange(len(wall)), "right") - 1
    return gaps[starts[is_run]][run.clip(min=0)]
