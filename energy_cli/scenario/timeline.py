"""The time steps of a year: how long each lasts, how much it counts, and which comes before it."""

from functools import cached_property

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from energy_cli.basics.axes import STEP, steps_before
from energy_cli.basics.clock import UTC, rules, standard_offset

HOURS_PER_YEAR = 8760


class Timeline:
    """Of a scenario's data, or of results. Its arrays are by step.

    `hours` is the time of a year that a step stands for, and `share` the same as a part of it.
    Each period's steps are a ring: `before` gives the position of the step before each. `starts`
    has each period's first position, and `periods` its name. Unnamed steps are one ring.
    """

    def __init__(self, data: xr.Dataset) -> None:
        self.steps, self._zone = data.indexes[STEP], data.attrs.get("time_zone", UTC)
        self.count = count = len(self.steps)
        self.dt: NDArray[np.float64] = np.broadcast_to(data.variables["dt"].values, count) * 1.0
        given = data.variables["w"].values
        self.w = np.where(np.isnan(given), np.full(count, HOURS_PER_YEAR / self.dt.sum()), given)
        self.hours = self.dt * self.w
        self.year_hours = float(self.hours.sum())
        self.share = self.hours / self.year_hours
        names = data.variables["period"].values if "period" in data else np.zeros(count)
        self.is_first = np.append(True, names[1:] != names[:-1])
        self.is_last, self.starts = np.roll(self.is_first, -1), np.flatnonzero(self.is_first)
        self.periods: list[str] = names[self.starts].tolist() if "period" in data else []
        self.period_lengths = np.add.reduceat(self.dt, self.starts)
        self.before = steps_before(self.starts, count)

    def total(self, power: np.ndarray) -> np.ndarray:
        """The energy of a year, or the hours for which something holds. The step comes last."""
        return np.asarray(power @ self.hours)

    def mean(self, values: np.ndarray) -> np.ndarray:
        """Over the year. What is the same in all steps may have a last axis of length 1."""
        return values[..., 0] if values.shape[-1] == 1 else np.asarray(values @ self.share)

    def total_by_period(self, power: np.ndarray) -> np.ndarray:
        """The energy of a whole year that is like each period. The period comes first."""
        energy, share = (
            np.add.reduceat(x, self.starts, axis=-1) for x in (power * self.hours, self.share)
        )
        return np.moveaxis(energy / share, -1, 0)

    @cached_property
    def is_dated(self) -> bool:
        return isinstance(self.steps, pd.DatetimeIndex)

    @cached_property
    def wall_clock(self) -> pd.DatetimeIndex:
        """When each dated step begins, with summer time. Their labels are in standard time."""
        years, own = np.unique(self.steps.year, return_inverse=True)
        ahead = np.array([standard_offset(self._zone, year) for year in years.tolist()])[own]
        utc = (self.steps - ahead.astype("timedelta64[s]")).tz_localize("UTC")
        return pd.DatetimeIndex(utc.tz_convert(rules(self._zone)).tz_localize(None))

    @cached_property
    def counts_steps(self) -> bool:
        """Whether numbers count steps, and not hours: if a step of other than 1 h counts 1."""
        return bool(((np.diff(self.steps.values) == 1) & (self.dt[:-1] != 1)).any())

    @cached_property
    def follows_on(self) -> NDArray[np.bool_]:
        """Whether a step begins as the one before it ends: no period's first, none after a gap.

        Stamps follow on if just 29 February is left out between them.
        """
        steps, length = self.steps, self.dt[:-1]
        apart = np.diff(steps.values)
        if self.is_dated:
            over_leap_day = (steps.month[:-1] == 2) & (steps.day[:-1] == 28)
            dropped = 24 * (over_leap_day & (steps.month[1:] == 3) & steps.is_leap_year[1:])
            follows = np.isclose(apart / np.timedelta64(1, "h") - dropped, length, rtol=1e-3)
        else:
            follows = apart == (1 if self.counts_steps else length)
        return np.append(False, follows) & ~self.is_first

    def label(self, position: int) -> str:
        step = self.steps[position]
        return f"{step:%Y-%m-%d %H:%M}" if self.is_dated else str(step)

    def lengths(self) -> str:
        """Such as "1 h", "1 to 3 h" or "1 h, in 4 periods"."""
        ends = " to ".join(dict.fromkeys(f"{dt:.4g}" for dt in (self.dt.min(), self.dt.max())))
        return f"{ends} h" + (f", in {len(self.periods):,} periods" if self.periods else "")
