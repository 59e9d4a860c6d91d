"""Snapshots as time steps, investment periods as years, and scenarios as periods."""

from contextlib import suppress

import numpy as np
import pandas as pd

from energy_cli.basics.tolerances import INPUT_NOISE
from energy_cli.reading.findings import refusal
from energy_cli.reading.pypsa.remarks import Remarks, place
from energy_cli.reading.pypsa.stored import Stored

UNDATED_YEAR = 2030
"""What the one year of a network without dates is called."""
_ROUNDING = 1e-12
_WEIGHTINGS, _PERIODS = "snapshot_weightings", "investment_period_weightings"


class Snapshots:
    """`dt`, `w` and `periods` are by step. Each scenario has a run of steps of its own.

    `cost_weights` and `spans` are by year: PyPSA's `objective` and `years` of an investment period.
    `energy_weight` is PyPSA's `generators` over its `objective`, or None if that varies.
    """

    def __init__(self, stored: Stored, remarks: Remarks) -> None:
        frame = stored.snapshots if len(stored.snapshots) else pd.DataFrame(index=[0])
        self._frame, self._remarks = frame, remarks
        self.count = len(frame)
        self.has_periods = "period" in frame and "timestep" in frame
        years = self._years() if self.has_periods else []
        self._length = self.count // max(len(years), 1)
        self.dates = self._dates()
        dated = UNDATED_YEAR if self.dates is None else self.dates[0].year
        self.years = years or [dated]
        self.cost_weights, self.spans = (
            self._of_periods(stored.periods, name) for name in ("objective", "years")
        )

        self.scenarios = np.array(list(stored.scenarios.values()) or [1.0])
        if not (self.scenarios > 0).all():
            cell = place("scenario_weightings", "weight")
            raise refusal("A scenario's weight is not above 0.", "Leave that scenario out.", cell)
        objective, stores, generators = map(self._weights, ("objective", "stores", "generators"))
        has_stores = any(name in stored.tables for name in ("stores", "storage_units"))
        self._insist_on_positive("objective", objective)
        if has_stores:
            self._insist_on_positive("stores", stores)
        dt = stores if (stores > 0).all() else objective
        self.dt = np.tile(dt, len(self.scenarios))
        self.w = np.outer(self.scenarios, objective / dt).ravel()
        self.hours = self.dt * self.w
        self.energy_weight = constant(generators / objective) or None
        self.periods = np.repeat(np.array(list(stored.scenarios), object), self._length)

    def by_step(self, values: np.ndarray) -> np.ndarray:
        """From (scenario, snapshot) to (year, step), with one year if all are alike."""
        apart = values.reshape(len(values), len(self.years), -1).swapaxes(0, 1)
        by_year = apart.reshape(len(self.years), -1)
        return by_year[:1] if (by_year == by_year[0]).all() else by_year

    def steps(self, must_follow_on: bool) -> np.ndarray:
        """Dates, where they tell the steps apart. Ramps need steps that follow on."""
        if self.dates is not None and len(self.scenarios) == 1:
            apart = np.diff(self.dates.values) / np.timedelta64(1, "h")
            if not must_follow_on or np.allclose(apart, self.dt[:-1]):
                return self.dates.values.astype("datetime64[s]")
        return np.arange(1, len(self.dt) + 1)

    def _years(self) -> list[int]:
        periods = pd.to_numeric(self._frame["period"], errors="coerce").to_numpy(float)
        years, counts = np.unique(periods, return_counts=True)
        cell = place("snapshots", "period")
        if not ((periods == periods.round()).all() and (np.diff(periods) >= 0).all()):
            message = "The investment periods are not years in ascending order."
            raise refusal(message, "Set them again in PyPSA.", cell)
        if np.ptp(counts):
            message = (
                f"The investment periods have from {counts.min():,} to {counts.max():,} "
                "snapshots, but all modelled years have the same time steps here."
            )
            raise refusal(message, "Give each as many. Leap years may leave out 29 February.", cell)
        return years.astype(int).tolist()

    def _dates(self) -> pd.DatetimeIndex | None:
        name = next((name for name in ("timestep", "snapshot") if name in self._frame), None)
        labels = pd.Index(self._frame[name] if name else self._frame.index)[: self._length]
        if labels.dtype.kind != "M" and not all("-" in str(label)[4:5] for label in labels):
            return None
        with suppress(ValueError, TypeError):
            dates = pd.DatetimeIndex(pd.to_datetime(labels, format="ISO8601", utc=True))
            dates = dates.tz_localize(None).floor("s")
            if dates.is_monotonic_increasing and dates.is_unique and not dates.hasnans:
                return dates
        return None

    def _weights(self, name: str) -> np.ndarray:
        """Of one investment period. The oldest files have one weight for all purposes."""
        given = self._frame.get(name, self._frame.get("weightings"))
        weights = _numbers(given, self.count, _WEIGHTINGS, name).reshape(-1, self._length)
        if not np.allclose(weights, weights[0], rtol=INPUT_NOISE, atol=0):
            reason = "all modelled years have the same time steps here"
            self._remarks.refuse(_WEIGHTINGS, name, None, reason, "The first period's is used.")
        return weights[0]

    def _of_periods(self, periods: pd.DataFrame, name: str) -> np.ndarray:
        given = None
        if self.has_periods and name in periods:
            by_year = periods[name].set_axis(pd.to_numeric(periods.index, errors="coerce"))
            given = by_year[~by_year.index.duplicated()].reindex(self.years)
        return _numbers(given, len(self.years), _PERIODS, name)

    def _insist_on_positive(self, name: str, weights: np.ndarray) -> None:
        if not (weights > 0).all():
            message = f"The snapshot number {weights.argmin() + 1} has a weight of 0."
            raise refusal(message, "Leave that snapshot out.", place(_WEIGHTINGS, name))


def _numbers(given: pd.Series | None, count: int, table: str, name: str) -> np.ndarray:
    if given is None:
        return np.ones(count)
    numbers = pd.to_numeric(given, errors="coerce").to_numpy(float)
    if (odd := ~(np.isfinite(numbers) & (numbers >= 0))).any():
        message = f"The weight in row {odd.argmax() + 1} is '{given.iloc[odd.argmax()]}'."
        raise refusal(message, "Give a number that is 0 or more.", place(table, name))
    return numbers


def constant(values: np.ndarray | float) -> float | None:
    """The one value that they all have, but for rounding."""
    if not isinstance(values, np.ndarray):
        return values
    low, high = float(values.min()), float(values.max())
    return high if low == high or high - low <= _ROUNDING * min(abs(low), abs(high)) else None
