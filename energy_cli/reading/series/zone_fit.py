"""The rows of a table on the clock of one zone, and whether they fit its clock changes."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from energy_cli.reading.series import clock
from energy_cli.reading.series.clock import Mask, Seconds, Stamps, Timekeeping
from energy_cli.reading.series.row_times import RowTimes
from energy_cli.reading.series.stamps import DAY, as_text

_SELDOM = 0.005
"""Where a smaller share of the values is 0, a 0 in just the skipped hour is no chance."""


class Remark(NamedTuple):
    position: int
    text: str


@dataclass(frozen=True)
class ZoneFit:
    zone: str
    offsets: NDArray[np.float64]
    """Seconds ahead of UTC. NaN for a row that only pads a day."""
    timekeeping: Timekeeping | None
    change: Remark | None
    """A clock change of the zone that the rows show."""
    misfit: Remark | None
    """A value at a time that the zone does not have."""
    has_repeats: bool
    padded_at: int | None
    """Where zeros or blanks in the skipped hour are the only, weak, sign of summer time."""

    @property
    def is_sound(self) -> bool:
        return not (self.misfit or self.has_repeats)

    @property
    def explains_changes(self) -> bool:
        return bool(self.is_sound and self.change)


def fit(times: RowTimes, values: NDArray[np.float64], zone: str, marks_end: bool) -> ZoneFit:
    wall, filled = times.stamps.wall, ~np.isnan(values)
    counts = filled & (values != 0)
    on_odd_days, is_surplus = _days_counted_through(times, filled, zone)
    is_counted = ~np.isnan(on_odd_days)
    inside = _inside_periods(wall, counts, zone) if marks_end else wall
    rows = np.flatnonzero(~is_surplus)
    stamps = Stamps(inside[rows], np.where(is_counted, on_odd_days, times.stamps.offset)[rows])
    offsets = np.full(len(wall), np.nan)
    offsets[rows] = stamps.offsets(zone, "summer time")
    is_skipped = np.isnan(offsets) & ~is_surplus
    change = stamps.change_in(zone)
    timekeeping = "summer time" if is_counted.any() else stamps.timekeeping(zone, filled[rows])
    padded_at = None
    if timekeeping == "standard time" and is_skipped.any() and not counts[is_skipped].any():
        is_padded = (values[~np.isnan(offsets)] == 0).mean() < _SELDOM
        timekeeping = "summer time" if is_padded else timekeeping
        padded_at = int(is_skipped.argmax()) if is_padded else None
    elif timekeeping == "summer time" and is_skipped.any() and not (change or is_counted.any()):
        # A hole may lie there by chance, if it is a longer one or autumn's hour comes only once.
        after = min(int(np.flatnonzero(is_skipped)[-1]) + 1, len(wall) - 1)
        if not filled[after] or np.greater(*clock.zone_offsets(inside, zone)).any():
            padded_at = int(is_skipped.argmax())
    if timekeeping == "standard time":
        offsets[rows] = stamps.offsets(zone, timekeeping)

    shown = misfit = None
    if change:
        row = int(rows[change.position])
        shown = Remark(row, str(clock.ClockChange(row, change.is_doubled, int(wall[row]))))
    elif is_counted.any():
        row = int(is_counted.argmax())
        shown = Remark(row, "a day has an hour more or less than others, as at a clock change")
    for row in np.flatnonzero(np.isnan(offsets) & counts)[:1].tolist():
        skipped = f"there is a value for {as_text(wall[row])}, which the clocks skip in {zone}"
        misfit = Remark(row, "a day has too many periods" if is_surplus[row] else skipped)
    real = np.flatnonzero(~np.isnan(offsets))
    repeats = clock.repeats(wall[real] - offsets[real].astype(np.int64))
    return ZoneFit(zone, offsets, timekeeping, shown, misfit, bool(repeats), padded_at)


def _inside_periods(wall: Seconds, counts: Mask, zone: str) -> Seconds:
    """For each end, a time that is on the same clock.

    The moment at which 02:00 becomes 03:00 is written as either. Most files stay on the clock of
    the period that ends, so the second before counts. A night that is written on the new clock
    lacks the 02:00 of spring, and has the 02:00 of autumn twice.
    """
    (summer, winter), (summer_before, winter_before) = (
        clock.zone_offsets(wall - earlier, zone) for earlier in (0, 1)
    )
    opens_gap = np.isnan(summer) & ~np.isnan(summer_before)
    closes_gap = ~np.isnan(summer) & np.isnan(summer_before)
    is_twice, was_twice = summer > winter, summer_before > winter_before
    night, inside = (wall + DAY // 2) // DAY, wall - 1
    for row in np.flatnonzero(closes_gap):
        is_opening = opens_gap & (night == night[row])
        if not is_opening.any() or (counts[row] and not counts[is_opening].any()):
            inside[row], inside[is_opening] = wall[row], wall[is_opening]
    nights, times_opened = np.unique(night[is_twice & ~was_twice], return_counts=True)
    is_on_new_clock = (is_twice != was_twice) & np.isin(night, nights[times_opened > 1])
    return np.where(is_on_new_clock, wall, inside)


def _days_counted_through(
    times: RowTimes, filled: Mask, zone: str
) -> tuple[NDArray[np.float64], Mask]:
    """The offsets on days whose periods are numbered straight through a clock change, else NaN.

    Such a day has 46 or 50 half hours, all on the clock of its midnight. With the offsets come
    the rows whose numbers lie beyond the end of their day.
    """
    wall = times.stamps.wall
    offsets = np.full(len(wall), np.nan)
    if times.midnights is None:
        return offsets, np.zeros(len(wall), bool)
    ends = wall - times.midnights
    if times.certain_edge != "end" and not times.closes_days:
        ends = (ends // times.period + 1) * times.period
    days, day_of = np.unique(times.midnights, return_inverse=True)
    morning, night = (clock.zone_offsets(days + later - 1, zone)[1] for later in (0, DAY))
    lengths = np.full(len(wall), float(DAY))
    for day in np.flatnonzero(morning != night):
        rows = np.flatnonzero(day_of == day)
        steps, length = np.diff(wall[rows]), DAY + morning[day] - night[day]
        is_in_order = (steps > 0).all() or (steps < 0).all()
        last = ends[rows][filled[rows] | (length > DAY)].max(initial=0)
        if is_in_order and last == length:
            offsets[rows], lengths[rows] = morning[day], length
    return offsets, ends > lengths
