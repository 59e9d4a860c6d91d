"""From what stamps read to UTC, so that a clock change loses and doubles nothing."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from energy_cli.basics.clock import rules, standard_offset
from energy_cli.reading.series import zones
from energy_cli.reading.series.stamps import DAY, HOUR, Stamp, as_datetime, as_text

Seconds = NDArray[np.int64]
Mask = NDArray[np.bool_]
Timekeeping = Literal["summer time", "standard time"]
"""Whether stamps follow their zone's clock changes, or run straight through them."""


@dataclass(frozen=True)
class ClockChange:
    position: int
    """Of the stamp that is doubled, or that follows the hour left out."""
    is_doubled: bool
    wall: int

    def __str__(self) -> str:
        seen = "comes twice" if self.is_doubled else "follows an hour that is left out"
        return f"{as_text(self.wall)} {seen}, as at a clock change"


@dataclass(frozen=True)
class Stamps:
    """A column of stamps in the order of its rows. An offset of NaN is none."""

    wall: Seconds
    offset: NDArray[np.float64]

    @classmethod
    def of(cls, stamps: Sequence[Stamp]) -> "Stamps":
        wall, offset = zip(*stamps, strict=True)
        return cls(np.array(wall, dtype=np.int64), np.array(offset, dtype=float))

    @property
    def is_bare(self) -> Mask:
        """Without an offset."""
        return np.isnan(self.offset)

    def beside_odd_gaps(self) -> Seconds:
        """The bare stamps at which the spacing changes, as it does at a clock change."""
        wall = np.sort(self.wall[self.is_bare])
        gaps = np.diff(wall)
        is_odd = (gaps != np.roll(gaps, 1)) | (gaps != np.roll(gaps, -1)) | (gaps == 0)
        return wall[1:][is_odd]

    def timekeeping(self, zone: str, filled: Mask | None = None) -> Timekeeping | None:
        """That of the bare stamps, or None if they meet no clock change.

        Rows that are not `filled` may stand for the hour that is left out.
        """
        summer, winter = zone_offsets(self.wall, zone)
        is_skipped = np.isnan(summer) & self.is_bare
        is_filled = np.ones(len(self.wall), bool) if filled is None else filled
        change = self._change_in(summer, winter)
        if change and change.is_doubled:
            return "summer time"
        if (is_skipped & is_filled).any():
            return "standard time"
        if change or is_skipped.any():
            return "summer time"
        is_hourly = (np.abs(np.diff(self.wall)) <= HOUR).any()
        # Some files give an offset in just one of the two hours that read the same.
        are_bare = self.is_bare[summer > winter]
        return "standard time" if is_hourly and are_bare.size and are_bare.all() else None

    def offsets(self, zone: str, timekeeping: Timekeeping | None) -> NDArray[np.float64]:
        """Seconds ahead of UTC. NaN for a time that the zone's clocks leave out."""
        if timekeeping == "standard time":
            return np.where(self.is_bare, standard_offsets(self.wall, zone), self.offset)
        summer, winter = zone_offsets(self.wall, zone)
        is_second = self._is_second(summer > winter)
        return np.where(self.is_bare, np.where(is_second, winter, summer), self.offset)

    def clock_change(self) -> ClockChange | None:
        """One that the bare stamps show, in whatever zone."""
        odd = self.beside_odd_gaps()
        changing = (zone for zone in zones.WITH_SUMMER_TIME if changes_near(odd, zone))
        shown = filter(None, map(self.change_in, changing))
        return max(shown, key=lambda change: change.is_doubled, default=None)

    def change_in(self, zone: str) -> ClockChange | None:
        """One of that zone's, if the bare stamps follow them."""
        change = self._change_in(*zone_offsets(self.wall, zone))
        return change if change and self.timekeeping(zone) == "summer time" else None

    def _is_second(self, is_ambiguous: Mask) -> Mask:
        """Where the clock has been set back already."""
        positions = np.flatnonzero(is_ambiguous & self.is_bare)
        is_second = np.zeros(len(self.wall), bool)
        latest: dict[int, int] = {}
        descends = np.sign(np.diff(self.wall)).sum() < 0
        for position in positions[::-1] if descends else positions:
            wall = int(self.wall[position])
            is_second[position] = wall <= latest.get(wall // DAY, wall - 1)
            latest[wall // DAY] = max(wall, latest.get(wall // DAY, wall))
        return is_second

    def _change_in(
        self, summer: NDArray[np.float64], winter: NDArray[np.float64]
    ) -> ClockChange | None:
        doubled = np.flatnonzero(self._is_second(summer > winter))
        bare = np.flatnonzero(self.is_bare)
        order = bare[np.argsort(self.wall[bare], kind="stable")]
        gaps, forward = np.diff(self.wall[order]), np.diff(summer[order])
        skipped = order[1:][(forward > 0) & (gaps - forward <= HOUR + 1)]
        for found in (doubled, skipped):
            if found.size:
                return ClockChange(int(found[0]), found is doubled, int(self.wall[found[0]]))
        return None


def standard_offsets(moments: Seconds, zone: str) -> Seconds:
    """One offset for all, that of their middle year, so that evenly spaced steps stay so."""
    year = as_datetime(int(np.median(moments))).year
    return np.full(len(moments), standard_offset(zone, year))


def repeats(moments: Seconds) -> list[tuple[int, int]]:
    """The position of each value that came before, with the position of its first."""
    _, firsts, inverse = np.unique(moments, return_index=True, return_inverse=True)
    again = np.flatnonzero(firsts[inverse] != np.arange(len(moments)))
    return list(zip(again.tolist(), firsts[inverse[again]].tolist(), strict=True))


def zone_offsets(wall: Seconds, zone: str) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The larger and the smaller offset that each time can have. They differ once a year."""
    # Looking up a zone's rules is slow, so only the days beside a change are done by the stamp.
    if zones.is_fixed(zone):
        fixed = np.full(len(wall), float(standard_offset(zone, 2000)))
        return fixed, fixed
    days, day_of = np.unique(wall // DAY, return_inverse=True)
    before, after = _around(days, zone)
    summer, winter = before[day_of], before[day_of]
    if (is_near := (before != after)[day_of]).any():
        found = [_localized(wall[is_near], zone, is_summer) for is_summer in (True, False)]
        summer[is_near], winter[is_near] = np.maximum(*found), np.minimum(*found)
    return summer, winter


def changes_near(wall: Seconds, zone: str) -> bool:
    """Whether the zone changes its clocks on the day of any of these times, or the night beside."""
    before, after = _around(np.unique(wall // DAY), zone)
    return bool((before != after).any())


def _around(days: Seconds, zone: str) -> list[NDArray[np.float64]]:
    """The offsets at noon on the day before each, and on the day after."""
    noons = np.append(days - 1, days + 1) * DAY + DAY // 2
    return np.split(_localized(noons, zone, False), 2)


def _localized(wall: Seconds, zone: str, is_summer: bool) -> NDArray[np.float64]:
    index = pd.DatetimeIndex(wall.astype("datetime64[s]"))
    local = index.tz_localize(rules(zone), np.full(len(wall), is_summer), "NaT")
    return (index - local.tz_convert(None)).total_seconds().to_numpy()
