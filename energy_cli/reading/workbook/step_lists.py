"""The `t` columns of a workbook, and the clock that their stamps are on."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime, time
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from energy_cli.basics.clock import UTC
from energy_cli.basics.problems import Cell
from energy_cli.basics.wording import quoted
from energy_cli.reading import cells
from energy_cli.reading.cells import Unreadable
from energy_cli.reading.findings import Findings
from energy_cli.reading.series import clock, stamps
from energy_cli.reading.series.clock import Seconds, Stamps, Timekeeping
from energy_cli.reading.series.stamps import Stamp, StampReader
from energy_cli.reading.spreadsheet.grid import Value
from energy_cli.reading.table import Row, Table
from energy_cli.reading.workbook.layers import Layers
from energy_cli.scenario.parameters import PARAMETERS

Step = int | Stamp

SET_ZONE = "Give the setting time_zone, such as Europe/Berlin, on the sheet 'settings'."
WEEK = 7 * 24 * 4
"""Rows. A profile with no more, beside longer ones, is probably meant to repeat."""
REPEATS = " For a pattern that repeats each day or week, use the sheet 'schedules' instead."
_LARGEST = 10**15


@dataclass(eq=False)
class StepList:
    """The steps that one layer has on one sheet, for one year or for all, each with its row."""

    table: Table
    steps: list[Step] = field(default_factory=list)
    rows: list[int] = field(default_factory=list)
    is_utc: bool = False
    """The notation of its stamps says so."""
    typed: dict[str, list[float | None]] = field(default_factory=lambda: defaultdict(list))
    periods: list[str | None] = field(default_factory=list)
    """With `typed`, what the columns period, dt and w of `time_steps` hold for each step."""

    def add(self, step: Step, row: Row) -> None:
        self.is_utc = self.is_utc if self.steps else stamps.is_in_utc_notation(row.raw("t") or "")
        self.steps.append(step)
        self.rows.append(row.number)
        for name in ("dt", "w"):
            if name in self.table.columns:
                self.typed[name].append(row.parameter(name, PARAMETERS[name]))
        if "period" in self.table.columns:
            self.periods.append(row.read("period", _period))

    def numbers(self, name: str) -> NDArray[np.float64]:
        """Of the column dt or w. NaN for a blank."""
        return np.array(self.typed.get(name) or [None] * len(self.steps), dtype=float)

    def cell(self, position: int, column: str = "t") -> Cell:
        return self.table.grid.cell(self.rows[position], self.table.columns[column])

    def shown(self, position: int) -> object:
        step = self.steps[position]
        return stamps.as_datetime(step.wall) if isinstance(step, Stamp) else step

    @cached_property
    def kinds(self) -> Counter[type]:
        return Counter(map(type, self.steps))

    @cached_property
    def stamps(self) -> Stamps:
        return Stamps.of([step for step in self.steps if isinstance(step, Stamp)])


@dataclass(frozen=True)
class Labels:
    """What a list's steps are called in the model: their numbers, or seconds in standard time."""

    values: Seconds
    positions: Seconds
    """In the list. Steps that have been reported as wrong are left out."""
    offsets: Seconds | None = None
    """Of each stamp's own clock. Numbers have none."""


class StepColumns:
    """Reads the steps of one workbook. Whether 01/02 is in January is settled by all of them."""

    def __init__(self, tables: Iterable[Table], layers: Layers) -> None:
        self._layers = layers
        self._day_first = stamps.is_day_first([_step_cells(table) for table in tables])

    def rows(self, table: Table, more: Iterable[int] = ()) -> Iterator[tuple[str, Step, Row]]:
        """Each row that has a step, with its layer."""
        read = partial(_step, StampReader(_step_cells(table), self._day_first))
        for layer, row in self._layers.rows(table, more):
            if (step := row.require("t", read)) is not None:
                yield layer, step, row

    def lists(self, table: Table | None) -> dict[str, StepList]:
        found: dict[str, StepList] = {}
        if table:
            for layer, step, row in self.rows(table):
                (found.get(layer) or found.setdefault(layer, StepList(table))).add(step, row)
        return found


def are_of_one_kind(lists: Sequence[StepList], findings: Findings) -> bool:
    counts = sum((steps.kinds for steps in lists), Counter[type]())
    if len(counts) < 2:
        return True
    usual = counts.most_common(1)[0][0]
    kinds = ("a number", "dates") if usual is Stamp else ("a date", "numbers")
    for steps in lists:
        for position, step in enumerate(steps.steps):
            if type(step) is not usual:
                odd = steps.shown(position)
                message = f"The time step {quoted(odd)} is {kinds[0]}, but most are {kinds[1]}."
                remedy = "Use numbers on all sheets, or dates on all. Check the cell's format."
                remedy += REPEATS * (len(steps.kinds) == 1 and len(steps.steps) <= WEEK)
                findings.error(steps.cell(position), message, remedy, odd)
                break
    return False


def labelled(
    lists: Sequence[StepList],
    zone: str | None,
    findings: Findings,
    usual: Timekeeping | None = None,
) -> dict[StepList, Labels]:
    """Each list is of one kind. One that meets no clock change keeps time as the others do."""
    timekeeping_of = {
        steps: steps.stamps.timekeeping(zone) if zone else None
        for steps in lists
        if Stamp in steps.kinds and not steps.is_utc
    }
    if set(timekeeping_of.values()) - {None} == {"standard time"}:
        usual = "standard time"
    found = {}
    for steps in lists:
        if Stamp not in steps.kinds:
            labels = Labels(np.array(steps.steps, dtype=np.int64), np.arange(len(steps.steps)))
        else:
            labels = _in_standard_time(steps, zone, timekeeping_of.get(steps) or usual, findings)
        found[steps] = _without_repeats(steps, labels, zone, findings)
    for steps, timekeeping in timekeeping_of.items():
        if timekeeping == "standard time" and steps.table.grid.name.casefold() != "time_steps":
            message = (
                f"The stamps run straight through the clock changes of {zone}, "
                "so they are read as its standard time."
            )
            findings.add("note", steps.table.header("t"), message)
    return found


def _in_standard_time(
    steps: StepList, zone: str | None, timekeeping: Timekeeping | None, findings: Findings
) -> Labels:
    zone, wall = zone or UTC, steps.stamps.wall
    own = UTC if steps.is_utc and steps.stamps.timekeeping(zone) != "summer time" else zone
    offsets = steps.stamps.offsets(own, timekeeping)
    for position in np.flatnonzero(np.isnan(offsets)).tolist():
        findings.error(
            steps.cell(position),
            f"There is no {stamps.as_text(wall[position])} in {zone}: the clock change skips it.",
            "Delete the row, or correct the setting time_zone.",
        )
    real = np.flatnonzero(~np.isnan(offsets))
    ahead = offsets[real].astype(np.int64)
    return Labels(wall[real] - ahead + clock.standard_offsets(wall, zone)[real], real, ahead)


def _without_repeats(
    steps: StepList, labels: Labels, zone: str | None, findings: Findings
) -> Labels:
    if not (repeats := clock.repeats(labels.values)):
        return labels
    change = steps.stamps.clock_change() if Stamp in steps.kinds else None
    if (
        change
        and change.is_doubled
        and (not zone or steps.stamps.timekeeping(zone) != "summer time")
    ):
        remedy = f"Correct the setting time_zone, which is {zone}." if zone else SET_ZONE
        findings.error(steps.cell(change.position), f"{change}.", f"Keep both rows. {remedy}")
    else:
        for again, first in labels.positions[np.array(repeats)].tolist():
            step = steps.shown(again)
            message = (
                f"Duplicate row: the time step {quoted(step)} is in row {steps.rows[first]} too."
            )
            remedy = "Keep one of the two rows."
            findings.error(steps.cell(again), message, remedy, step, [steps.cell(first)])
    kept = np.delete(np.arange(len(labels.values)), [again for again, _ in repeats])
    offsets = None if labels.offsets is None else labels.offsets[kept]
    return Labels(labels.values[kept], labels.positions[kept], offsets)


def _step(read: StampReader, value: Value) -> Step:
    if stamp := read(cells.sound(value)):
        return stamp
    try:
        return cells.whole(value, "a time step", -_LARGEST, _LARGEST)
    except Unreadable:
        hint = " If it is a date, format the cell as one." if isinstance(value, float) else ""
        remedy = f"Type a whole number, or a date and time such as {stamps.EXAMPLE}.{hint}"
        raise Unreadable(f"{quoted(value)} is not a time step.", remedy) from None


def _period(value: Value) -> str:
    """A typical day may well be named by its date."""
    is_day = isinstance(value, datetime) and value.time() == time()
    return f"{value:%Y-%m-%d}" if is_day else cells.name(value)


def _step_cells(table: Table) -> list[Value]:
    column = table.columns["t"]
    return [values[column] for values in table.body.values() if column in values]
