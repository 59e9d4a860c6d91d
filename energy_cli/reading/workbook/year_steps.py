"""The time steps of a scenario with series files: one year, evenly spaced."""

import calendar
from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from energy_cli.basics.clock import UTC, standard_offset
from energy_cli.basics.problems import Cell
from energy_cli.basics.wording import quoted
from energy_cli.reading import limits
from energy_cli.reading.findings import Findings
from energy_cli.reading.series.clock import Seconds
from energy_cli.reading.series.model_year import ModelYear
from energy_cli.reading.series.periods import Periods, duration
from energy_cli.reading.series.stamps import HOUR, Stamp
from energy_cli.reading.workbook.start import in_seconds
from energy_cli.reading.workbook.step_lists import Labels, StepList, labelled


class YearSteps:
    """Stamps on a sheet are resampled as a file's are. Numbers there count the year's steps."""

    def __init__(
        self,
        year: int,
        are_leap_years: bool,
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
        step = in_seconds(dt)
        self._periods = {
            steps: _periods(steps, labels, step, year)
            for steps, labels in self._labels.items()
            if labels.offsets is not None and labels.positions.size
        }
        has_leap_day = are_leap_years and all(calendar.isleap(y) for _, y in self._periods.values())
        self.model = ModelYear(year, step, standard_offset(zone or UTC, year), has_leap_day)
        self._overlaps = {}
        self.picks = self.chosen_positions = np.zeros(0, np.int64)
        self.labels = self.picks.astype("datetime64[s]")
        if self.model.count > 10 * limits.STEPS:
            message = f"Steps of {duration(step)} are too many for a year of series."
            findings.error(cell, message, "Give the setting dt, in hours, a larger value.")
            return
        for steps, (periods, own) in self._periods.items():
            edges, period = periods.pieces_of(own)
            positions = np.append(periods.position, -1)[period]
            self._overlaps[steps] = self.model.overlap(edges, own), positions
        for steps, labels in self._labels.items():
            if labels.offsets is None:
                self._positions(steps, labels)
        self.picks = np.arange(self.model.count)
        if chosen:
            labels = labelled([chosen], zone, findings, "standard time")[chosen]
            positions = self._positions(chosen, labels)
            first = (positions >= 0) & ~pd.Index(positions).duplicated()
            self.picks, self.chosen_positions = positions[first], labels.positions[first]
        self.labels = self.model.labels()[self.picks].astype("datetime64[s]")
        spans = self._spans(chosen) if chosen else np.ones(len(self.picks), np.int64)
        self._firsts = np.cumsum(spans) - spans
        within = np.arange(spans.sum()) - np.repeat(self._firsts, spans)
        self.covered = (np.repeat(self.picks, spans) + within) % self.model.count
        """The year's even steps that the modelled ones last for. One with its own dt has more."""

    def mean(self, values: NDArray[np.float64]) -> NDArray[np.float64]:
        """In each modelled step, of those values in the `covered` steps that are known."""
        sums, counts = (
            np.add.reduceat(x, self._firsts) for x in (np.nan_to_num(values), 1 - np.isnan(values))
        )
        return sums / np.where(counts > 0, counts, np.nan)

    def _spans(self, chosen: StepList) -> Seconds:
        lengths = chosen.numbers("dt")[self.chosen_positions]
        spans = np.nan_to_num(lengths * HOUR / self.model.step, nan=1)
        is_odd = (abs(spans - spans.round()) > 1e-3 * spans) | (spans > self.model.count)
        for position, length in zip(self.chosen_positions[is_odd], lengths[is_odd], strict=True):
            self._findings.error(
                chosen.cell(position, "dt"),
                f"A time step of {length:g} h is not made up of a year's steps of "
                f"{duration(self.model.step)}, in which the series files are read.",
                "Give the setting dt a length of which every step's is a whole multiple.",
                length,
            )
        return np.where(is_odd, 1, spans.round()).astype(np.int64)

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
        means = self.mean(overlap.mean(by_piece)[self.covered])
        return means, positions[overlap.leading(by_piece)][self.picks]

    def origin(self, step: int) -> Cell:
        return self._chosen.cell(self.chosen_positions[step]) if self._chosen else self.cell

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


def _periods(steps: StepList, labels: Labels, step: int, year: int) -> tuple[Periods, int]:
    """With the year to take of them: that of the steps if they have it."""
    assert labels.offsets is not None
    periods = Periods.of(
        steps.stamps.wall[labels.positions], labels.offsets, labels.positions, step
    )
    years = periods.whole_years() or periods.years()
    return periods, year if year in years else years[0]
