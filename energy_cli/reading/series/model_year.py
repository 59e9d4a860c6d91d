"""The evenly spaced steps of one year, and the mean of any series in each of them."""

import calendar
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from energy_cli.reading.series.clock import Seconds
from energy_cli.reading.series.periods import year_length, year_start
from energy_cli.reading.series.stamps import DAY

_LEAP_DAY = 59 * DAY
"""When 29 February begins, from the start of the year."""


@dataclass(frozen=True)
class Overlap:
    """Which piece of a series lies in which step, and for what share of the step."""

    piece: Seconds
    step: Seconds
    share: NDArray[np.float64]

    def mean(self, values: NDArray[np.float64]) -> NDArray[np.float64]:
        """By step, from values by piece. NaN wherever a step has one."""
        means = np.bincount(self.step, self.share * values[self.piece])
        # Shares that add up to a hair above 1 must not take an availability there.
        return means.clip(np.fmin.reduce(values), np.fmax.reduce(values))

    def leading(self, values: NDArray[np.float64]) -> Seconds:
        """Each step's first piece without a value, or else its first."""
        order = np.lexsort((~np.isnan(values[self.piece]), self.step))
        return self.piece[order][np.unique(self.step[order], return_index=True)[1]]


@dataclass(frozen=True)
class ModelYear:
    year: int
    step: int
    """In seconds."""
    offset: int
    """Seconds by which the steps' clock is ahead of UTC."""
    has_leap_day: bool

    @property
    def length(self) -> int:
        return (365 + self.has_leap_day) * DAY

    @property
    def count(self) -> int:
        return -(-self.length // self.step)

    @cached_property
    def _starts(self) -> Seconds:
        return np.arange(0, self.length, self.step)

    def labels(self) -> Seconds:
        return year_start(self.year) + self._in_calendar(self._starts, self.year)

    def positions(self, labels: Seconds) -> Seconds:
        """The step that holds each one's day and hour, whatever its year, or -1."""
        years = labels.astype("datetime64[s]").astype("datetime64[Y]")
        since = labels - years.astype("datetime64[s]").astype(np.int64)
        is_leap = np.array([calendar.isleap(year) for year in years.astype(int) + 1970])
        surplus = (is_leap.astype(int) - self.has_leap_day) * (since >= _LEAP_DAY)
        is_dropped = (surplus > 0) & (since < _LEAP_DAY + DAY)
        return np.where(is_dropped, -1, (since - DAY * surplus) // self.step)

    def overlap(self, edges: Seconds, year: int) -> Overlap:
        """`edges`, in UTC, part one whole `year` into pieces. What sticks out wraps round."""
        length, edges = year_length(year), edges + self.offset - year_start(year)
        starts = self._in_calendar(self._starts, year)
        cuts = np.unique(np.concatenate([starts, edges % length, [_LEAP_DAY, _LEAP_DAY + DAY]]))
        sizes = np.diff(cuts, append=length)
        if length > self.length:
            is_kept = (cuts < _LEAP_DAY) | (cuts >= _LEAP_DAY + DAY)
            cuts, sizes = cuts[is_kept], sizes[is_kept]
        piece = np.searchsorted(edges, (cuts - edges[0]) % length + edges[0], "right") - 1
        step = np.searchsorted(starts, cuts, "right") - 1
        return Overlap(piece, step, sizes / np.bincount(step, sizes)[step])

    def _in_calendar(self, since: Seconds, year: int) -> Seconds:
        return since + (year_length(year) - self.length) * (since >= _LEAP_DAY)
