"""The time steps of a scenario with series files: one year, evenly spaced."""

import calendar
from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from energy_cli.basics.problems import Cell
from energy_cli.basics.wording import quoted
from energy_cli.reading import limits
from energy_cli.reading.findings import Findings
from energy_cli.reading.series import zones
from energy_cli.reading.series.clock import Seconds
from energy_cli.reading.series.model_year import ModelYear
from energy_cli.reading.series.periods import Periods, duration
from energy_cli.reading.series.stamps import HOUR, Stamp
from energy_cli.reading.workbook.step_lists import Labels, StepList, labelled


class YearSteps:
    """Stamps on a sheet are resampled as a file's are. Numbers there count the year's steps."""

    def __init__(
        self,
        data_years: Sequence[int],
        dt: float,
        zone: str | None,
        chosen: StepList | None,
        lists: Sequence[StepList],
        cell: Cell,
        findings: Findings,
    ) -> None:
        self._findings, self._chosen = findings, chosen
        self.cell = chosen.table.header("t") if chosen else cell
        self._labels = labelled(lists, zone, findings)
        step = _in_seconds(dt)
        self._periods = {
            steps: _periods(steps, labels, step, data_years[0])
            for steps, labels in self._labels.items()
            if labels.offsets is not None and labels.positions.size
        }
        years = [*data_years, *(year for _, year in self._periods.values())]
        offset = zones.standard_offset(zone or zones.UTC, years[0])
        self.model = ModelYear(years[0], step, offset, all(map(calendar.isleap, years)))
        self._overlaps = {}
        self.picks = self._origins = np.zeros(0, np.int64)
        self.labels = self.picks.astype("datetime64[s]")
        if self.model.count > 10 * limits.STEPS:
            message = f"Steps of {duration(step)} are too many for a year of series."
            findings.error(cell, message, "Give the setting dt, in hours, a larger value.")
            return
        for steps, (periods, year) in self._periods.items():
            edges, period = periods.pieces_of(year)
            positions = np.append(periods.position, -1)[period]
            self._overlaps[steps] = self.model.overlap(edges, year), positions
        for steps, labels in self._labels.items():
            if labels.offsets is None:
                self._positions(steps, labels)
        self.picks = np.arange(self.model.count)
        if chosen:
            labels = labelled([chosen], zone, findings, "standard time")[chosen]
            positions = self._positions(chosen, labels)
            first = (positions >= 0) & ~pd.Index(positions).duplicated()
            self.picks, self._origins = positions[first], labels.positions[first]
        self.labels = self.model.labels()[self.picks].astype("datetime64[s]")

    def take(
        self, steps: StepList, values: NDArray[np.float64]
    ) -> tuple[NDArray[np.float64], Seconds]:
        padded = np.append(values, np.nan)
        if steps not in self._overlaps:
            labels = self._labels[steps]
            found = pd.Index(labels.values).get_indexer(self.picks + 1)
            positions = np.append(labels.positions, -1)[found]
            return padded[positions], positions
        overlap, positions = self._overlaps[steps]
        by_piece = padded[positions]
        return overlap.mean(by_piece)[self.picks], positions[overlap.leading(by_piece)][self.picks]

    def pick(self, count: int) -> Seconds | None:
        if count == self.model.count:
            return self.picks
        return np.arange(count) if count == len(self.picks) else None

    def origin(self, step: int) -> Cell:
        return self._chosen.cell(self._origins[step]) if self._chosen else self.cell

    def _positions(self, steps: StepList, labels: Labels) -> Seconds:
        """Among the year's steps, or -1 for one that is reported as none of them."""
        if Stamp in steps.kinds:
            positions = self.model.positions(labels.values)
            reason, remedy = "29 February is dropped, as a series lacks it", "Delete its rows."
        else:
            count = self.model.count
            positions = np.where(labels.values <= count, labels.values - 1, -1).clip(min=-1)
            reason = f"beside series files, numbers count the year's steps, from 1 to {count:,}"
            remedy = "Check the setting dt, or give dates and times, which suit any dt."
        for position in labels.positions[positions < 0][:1]:
            message = f"There is no time step {quoted(steps.shown(position))}: {reason}."
            self._findings.error(steps.cell(position), message, remedy, steps.shown(position))
        return positions


def _in_seconds(dt: float) -> int:
    """0.1667 is ten minutes."""
    seconds = min(dt, 366 * 24) * HOUR
    minutes = 60 * round(seconds / 60)
    return minutes if abs(minutes - seconds) < 1e-3 * seconds else max(round(seconds), 1)


def _periods(steps: StepList, labels: Labels, step: int, year: int) -> tuple[Periods, int]:
    """With the year to take of them: that of the steps if they have it."""
    assert labels.offsets is not None
    periods = Periods.of(
        steps.stamps.wall[labels.positions], labels.offsets, labels.positions, step
    )
    years = periods.whole_years() or periods.years()
    return periods, year if year in years else years[0]
