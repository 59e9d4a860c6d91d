"""The time steps of a scenario whose sheets list them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from energy_cli.basics.problems import Cell
from energy_cli.basics.wording import quoted
from energy_cli.reading.findings import Findings
from energy_cli.reading.series.clock import Seconds
from energy_cli.reading.series.periods import duration, runs
from energy_cli.reading.series.resampling import Resampled, one_for_each_step
from energy_cli.reading.series.series import Series
from energy_cli.reading.series.stamps import DAY, HOUR, Stamp
from energy_cli.reading.workbook.step_lists import SET_ZONE, StepList, labelled
from energy_cli.scenario.sources import Sources
from energy_cli.scenario.timeline import Timeline

_RUN = 4
"""So many equal gaps in a row are a spacing. Fewer may lie between sample periods."""


class ListedSteps:
    """Those of `time_steps`, else all that the profile sheets have, else 1 to `count`."""

    def __init__(
        self,
        chosen: StepList | None,
        lists: Sequence[StepList],
        count: int,
        zone: str | None,
        findings: Findings,
    ) -> None:
        self._findings, self.years = findings, ()
        self._origins = [chosen] if chosen else lists
        self._labels = labelled([*lists, *([chosen] if chosen else [])], zone, findings)
        are_stamps = any(Stamp in steps.kinds for steps in self._labels)
        self._type = "datetime64[s]" if are_stamps else "int64"
        if are_stamps:
            self._align(lists)
        offered = [self._labels[steps].values for steps in lists] or [np.arange(1, count + 1)]
        self._offered = np.unique(np.concatenate(offered))
        self._values = self._labels[chosen].values if chosen else self._offered
        if lists and not chosen:
            self._warn_of_lost_row()
            self._values = self._offered = self._in_order(lists)
        self.chosen_positions = self._labels[chosen].positions if chosen else self._values[:0]
        if are_stamps and not (chosen and any(chosen.typed.get("dt", ()))):
            self._report_uneven(is_chosen=bool(chosen))
        self.labels = self._values.astype(self._type)
        self.cell = self._origins[0].table.header("t") if self._origins else Cell("time_steps")

    def take(
        self, steps: StepList, values: NDArray[np.float64]
    ) -> tuple[NDArray[np.float64], Seconds]:
        """Each modelled step's value, of those of a list, and its position there or -1."""
        labels = self._labels[steps]
        found = pd.Index(labels.values).get_indexer(self._values)
        positions = np.append(labels.positions, -1)[found]
        return np.append(values, np.nan)[positions], positions

    def from_file(self, series: Series, _years: Sequence[int]) -> Resampled:
        """Of a file without stamps. Raises `Unreadable`."""
        return one_for_each_step(series, self._pick(len(series.values)), len(self.labels))

    def _pick(self, count: int) -> Seconds | None:
        """Which of `count` values without stamps the modelled steps are, if that can be told."""
        positions = pd.Index(self._offered).get_indexer(self._values)
        if count == len(self._offered) and (positions >= 0).all():
            return positions
        return np.arange(count) if count == len(self._values) else None

    def origin(self, step: int) -> Cell:
        """The cell that asks for the modelled step at this position."""
        return self._cell_of(self._values[step])

    def _cell_of(self, label: int) -> Cell:
        for steps in self._origins:
            labels = self._labels[steps]
            if (found := labels.positions[labels.values == label]).size:
                return steps.cell(found[0])
        return Cell("time_steps")

    def _shown(self, label: int) -> object:
        return np.int64(label).astype(self._type).item()

    def _align(self, lists: Sequence[StepList]) -> None:
        """Beside a sheet that is stamped on the hour, 10:10 belongs to the hour from 10:00."""
        lags = {steps: _lag(self._labels[steps].values) for steps in lists}
        on_time = next((steps for steps, lag in lags.items() if lag == 0), None)
        for steps, lag in lags.items():
            if not (lag and on_time):
                continue
            late = self._labels[steps]
            self._findings.warn(
                steps.cell(0),
                f"These stamps and those of {quoted(on_time.table.grid.name)} are "
                f"{duration(lag)} apart. Each is taken for the period that it lies in.",
                "If that is not meant, give both sheets the same stamps.",
            )
            for other, labels in self._labels.items():
                if other is steps or (
                    other not in lags and np.isin(labels.values, late.values).all()
                ):
                    self._labels[other] = replace(labels, values=labels.values - lag)

    def _in_order(self, lists: Sequence[StepList]) -> Seconds:
        order = self._labels[lists[0]].values
        if not (late := np.flatnonzero(np.diff(order) < 0)).size:
            return self._offered
        keeps_order = all(np.array_equal(self._labels[steps].values, order) for steps in lists)
        self._findings.warn(
            self._cell_of(order[late[0] + 1]),
            "The time steps do not ascend. They are modelled in "
            + ("the order of the rows." if keeps_order else "ascending order."),
            "The order matters to storage. To choose it, list the steps on the sheet 'time_steps'.",
            self._shown(order[late[0] + 1]),
        )
        return order if keeps_order else self._offered

    def _warn_of_lost_row(self) -> None:
        """Sample days leave long gaps. A single step missing from an even series is a slip."""
        for steps in self._origins:
            is_local = Stamp in steps.kinds and np.array_equal(
                self._labels[steps].values, steps.stamps.wall
            )
            if is_local and (change := steps.stamps.clock_change()):
                self._findings.warn(steps.cell(change.position), f"{change}.", SET_ZONE)
                return
        gaps = np.diff(self._offered)
        lost = np.flatnonzero(gaps == 2 * gaps.min()).tolist() if len(gaps) > 2 else []
        if lost and (gaps == gaps.min()).mean() > 0.6 and not _changes_of_spacing(gaps).size:
            before, after = self._offered[lost[0] : lost[0] + 2]
            self._findings.warn(
                self._cell_of(after),
                "A time step seems to be missing between "
                f"{quoted(self._shown(before))} and {quoted(self._shown(after))}.",
                "Add its row. If the gap is meant, list the steps on the sheet 'time_steps'.",
                self._shown(after),
            )

    def _report_uneven(self, is_chosen: bool) -> None:
        """Every step counts the same, so a day in quarter hours would count four times."""
        ascending = np.sort(self._values)
        gaps = np.diff(ascending)
        for before, at in _changes_of_spacing(gaps)[:1]:
            self._findings.add(
                "warning" if is_chosen else "error",
                self._cell_of(ascending[at]),
                f"The spacing of the time steps changes here, from {duration(gaps[before])} to "
                f"{duration(gaps[at])}, but every step lasts dt and counts the same.",
                "Give all rows one spacing, or each step its own dt on the sheet 'time_steps'. Or "
                "keep them in a file named on the sheet 'series', which takes the mean in a step.",
                self._shown(ascending[at]),
            )


def warn_of_spacing(timeline: Timeline, sources: Sources, cell: Cell, findings: Findings) -> None:
    """Quarter-hourly dates with dt left at 1 would give every store a quarter of its size."""
    if not timeline.is_dated or timeline.count < 3:
        return
    within = np.flatnonzero(~timeline.is_first[1:])
    apart = (np.diff(timeline.steps.values) / np.timedelta64(1, "h"))[within]
    lengths = timeline.dt[within]
    if np.ptp(timeline.dt):
        for step in np.flatnonzero((apart > 0) & (apart < lengths * (1 - 1e-3)))[:1]:
            findings.warn(
                sources.cell("dt", step=within[step]) or cell,
                f"The time step {timeline.label(within[step])} lasts {lengths[step]:g} h, but the "
                f"next begins after {apart[step]:g} h.",
                f"If it lasts until the next, set its dt to {apart[step]:g}.",
            )
        return
    if not within.size:
        return
    dt, cell = lengths[0], sources.cell("dt") or cell
    gaps, counts = np.unique(apart, return_counts=True)
    usual = float(gaps[counts.argmax()])
    if usual > 0 and counts.max() > counts.sum() / 2 and not np.isclose(usual, dt, rtol=1e-3):
        findings.warn(
            cell,
            f"The time steps are {usual:g} h apart, but dt, the length of a step, is {dt:g} h.",
            f"If each step lasts until the next, set dt to {usual:g} on the sheet 'settings'.",
        )


def _changes_of_spacing(gaps: Seconds) -> Seconds:
    """Pairs of positions: where a spacing begins, and where the next, other one does."""
    starts, lengths = runs(gaps)
    starts = starts[(lengths >= _RUN) & (gaps[starts] < DAY)]
    pairs = np.column_stack([starts[:-1], starts[1:]])
    return pairs[gaps[pairs[:, 0]] != gaps[pairs[:, 1]]]


def _lag(labels: Seconds) -> int | None:
    """By how much all stamps come after the hour, or the quarter hour if that is their spacing."""
    lags = np.unique(labels % np.gcd.reduce([HOUR, *np.unique(np.diff(labels))]))
    return int(lags[0]) if len(labels) > 1 and len(lags) == 1 else None
