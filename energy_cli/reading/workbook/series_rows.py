"""From a row of the sheet `series` to its values in the modelled steps."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from energy_cli.basics.problems import Cell
from energy_cli.basics.wording import quoted, shown
from energy_cli.reading.cells import Unreadable
from energy_cli.reading.findings import Findings
from energy_cli.reading.series import value_doubts
from energy_cli.reading.series.clock import Mask
from energy_cli.reading.series.doubts import Doubt, WrongChoice
from energy_cli.reading.series.files import Column, DataFile
from energy_cli.reading.series.folders import Folders
from energy_cli.reading.series.no_values import PRICE_LEAP, SHARE_LEAP
from energy_cli.reading.series.ranges import factor_to_mend, without_noise
from energy_cli.reading.series.resampling import WEEKDAYS_SHIFT, Resampled
from energy_cli.reading.series.series import Series, read_series, read_values
from energy_cli.reading.weather.site import Site
from energy_cli.reading.workbook.data_years import DataYears
from energy_cli.reading.workbook.profile_stack import Part, Steps
from energy_cli.reading.workbook.series_sheet import SeriesRow
from energy_cli.scenario.parameters import PARAMETERS

T = TypeVar("T")
_WHERE = "Series are looked for in --series-dir and in the workbook's folder, and below them."
_SHAPE = "output_profile"
_LEAPS = {"availability_profile": SHARE_LEAP, "opex_cost_energy_profile": PRICE_LEAP}
"""By how many times the size of the others a lone value must exceed them to be doubted."""


@dataclass(frozen=True)
class Made:
    """Of a series that a model has made from the weather."""

    account: str
    site: Site | None
    first_cell: Cell
    """Of the first row that reads this file in this way."""


@dataclass(frozen=True)
class Opened:
    row: SeriesRow
    series: Series
    digest: str
    data_years: DataYears
    """Empty without stamps."""
    made: Made | None = None

    @property
    def years_cell(self) -> Cell:
        return self.row.cells["data_year"]


class SeriesFiles:
    """Reads each file and each column once, however many rows and scenarios name it."""

    def __init__(self, workbook: Path, series_dir: Path | None) -> None:
        self._folders = Folders(series_dir, [workbook.absolute().parent], _WHERE)
        self._read: dict[Hashable, Any] = {}

    def open(
        self, row: SeriesRow, setting: str | None, are_steps_dated: bool, findings: Findings
    ) -> Opened | None:
        """None if a fault has been reported, at the cell that can mend it."""
        if not (row.file and row.is_sound):
            return None
        blamed = "file"
        try:
            file = self.once(DataFile.read, self.find(row.file))
            blamed = "column"
            column = file.column(row.column)
            blamed = "file"
            if are_steps_dated or not self._keeps_its_rows_as_steps(row, column, setting):
                series = self.once(read_series, column, row.time_zone, setting, row.conventions)
            else:
                series = self.once(read_values, column, row.conventions)
                findings.warn(
                    row.cells["file"],
                    f"The dates in {quoted(file.name)} do not make a whole year, so each row is "
                    "taken for one time step, in the order of the file.",
                    "To go by the dates, list the modelled ones on the sheet 'time_steps'.",
                    row.file,
                )
            blamed = "data_year"
            years = years_of(row, series, findings)
        except Unreadable as fault:
            blamed = fault.column if isinstance(fault, WrongChoice) else blamed
            remedy = row.advice(fault.remedy)
            findings.error(row.cells[blamed], fault.message, remedy, getattr(row, blamed))
            return None
        for idle in ("time_zone", "data_year", "stamps"):
            if getattr(row, idle) is not None and not years:
                message = f"{quoted(file.name)} has no stamps, so {quoted(idle)} has no effect."
                findings.warn(
                    row.cells[idle], message, "Clear the cell, or add stamps to the file."
                )
        return Opened(row, series, file.digest, years)

    def find(self, name: str) -> Path:
        return self._folders.find(name)[1]

    def _keeps_its_rows_as_steps(self, row: SeriesRow, column: Column, setting: str | None) -> bool:
        """Before format 3, dates in plain numbers were not read, and a part of a year would do."""
        if row.version >= 3 or not column.table.has_numbers_for_stamps:
            return False
        try:
            series = self.once(read_series, column, row.time_zone, setting, row.conventions)
        except Unreadable:
            return True
        return not (series.periods and series.periods.whole_years())

    def once(self, read: Callable[..., T], *arguments: Hashable) -> T:
        if (call := (read, *arguments)) not in self._read:
            try:
                self._read[call] = read(*arguments)
            except Unreadable as fault:
                self._read[call] = fault
        if isinstance(found := self._read[call], Unreadable):
            raise found.with_traceback(None)
        return found


def years_of(row: SeriesRow, series: Series, findings: Findings) -> DataYears:
    """Raises `Unreadable` if the series lacks one that the row asks for."""
    years = DataYears(map(series.year, row.data_year or [None]) if series.periods else ())
    if row.data_year is not None and series.is_typical_year:
        name = quoted(series.column.table.file_name)
        message = f"{name} holds a typical year, so 'data_year' has no effect."
        findings.warn(row.cells["data_year"], message, "Clear the cell.")
    return DataYears(years[:1]) if series.is_typical_year else years


def part_of(row: SeriesRow, opened: Opened | None, steps: Steps, findings: Findings) -> Part:
    """After a fault its values are NaN, as those of an unreadable cell are."""
    count = len(steps.labels)
    values, treatment = (opened and _in_steps(opened, steps, findings)) or (
        np.full(count, np.nan),
        "",
    )
    place = row.name, row.layer, row.year, row.cells["file"]
    return Part(
        *place, values, np.ones(count, bool), np.zeros(count, np.int32), treatment=treatment
    )


def _in_steps(opened: Opened, steps: Steps, findings: Findings) -> tuple[np.ndarray, str] | None:
    """The values, and what was done to get them. None if a fault has been reported."""
    row, series = opened.row, opened.series
    try:
        found = steps.from_file(series, opened.data_years)
    except Unreadable as fault:
        findings.error(row.cells["file"], fault.message, row.advice(fault.remedy), row.file)
        return None
    factor = 1.0 if row.factor is None else row.factor
    doubts = [*series.doubts, *found.doubts] if opened.made else _doubts(opened, found, findings)
    if doubts is None:
        return None
    for message, remedy in doubts:
        # Several rows may make their profiles from one file, whose faults are told once.
        cell = opened.made.first_cell if opened.made else row.cells["file"]
        findings.warn(cell, message, row.advice(remedy), row.file)
    done = [series.clock, *found.done, *([f"times {shown(factor)}"] if factor != 1 else [])]
    source = f"{quoted(series.column.name)} in {quoted(series.column.table.file_name)}"
    if opened.made:
        # The weather has no weekdays that could shift.
        source, done = opened.made.account, [text for text in done if WEEKDAYS_SHIFT not in text]
    source += f", where {row.where}" if row.where else ""
    treatment = f"{source}: {'; '.join(done)}."
    when = "" if row.year is None else f" in {row.year}"
    origin = "made from the weather. " if opened.made else ""
    message = f"The {row.parameter} of {quoted(row.name)}{when} is {origin}{treatment}"
    findings.add("note", row.cells["file"], message, value=row.file)
    return without_noise(factor * found.values, PARAMETERS[row.parameter].range), treatment


def _doubts(opened: Opened, found: Resampled, findings: Findings) -> list[Doubt] | None:
    """Of a file's own values. None if they are out of range, which has been reported."""
    row, series = opened.row, opened.series
    factor = 1.0 if row.factor is None else row.factor
    is_suspect = value_doubts.suspects(series, _LEAPS.get(row.parameter, 1))
    doubts = [*series.doubts, *value_doubts.doubt_totals(series)]
    doubts += value_doubts.doubt_unit(series, row.parameter == _SHAPE)
    if _is_in_range(row, series, factor, found.used, is_suspect, findings):
        return [
            *doubts,
            *found.doubts,
            *value_doubts.doubt_suspects(series, is_suspect, found.used),
        ]
    for message, remedy in doubts:
        findings.warn(row.cells["file"], message, row.advice(remedy), row.file)
    return None


def _is_in_range(
    row: SeriesRow,
    series: Series,
    factor: float,
    used: np.ndarray,
    is_suspect: Mask,
    findings: Findings,
) -> bool:
    """The file's own values are judged, as a mean over a long step would hide a wrong one."""
    allowed, raw = PARAMETERS[row.parameter].range, series.values[used]
    with np.errstate(over="ignore"):
        values = without_noise(factor * raw, allowed)
    is_wrong = ~allowed.holds(values) & ~np.isnan(values)
    if not is_wrong.any():
        return True
    is_high = np.nanmax(values) > allowed.high
    worst = int(np.nanargmax(values) if is_high else is_wrong.argmax())
    remedy = "Correct the file, or choose another column."
    if is_suspect[used[worst]]:
        faults = value_doubts.to_make_holes(series, used[is_suspect[used]])
        remedy = f"That value stands out from all others. {faults}"
        if (values[~is_suspect[used]] > allowed.high).any() and factor > 0:
            remedy += f" {factor_to_mend(float(np.nanmax(raw[~is_suspect[used]])))}"
    elif is_high and factor > 0:
        remedy = factor_to_mend(float(np.nanmax(raw)))
    elif np.nanmax(values) <= 0 and np.nanmin(values) < 0:
        remedy = "All values are below 0. To turn them round, change the sign of 'factor'."
    findings.error(
        row.cells["factor" if is_high else "file"],
        f"{quoted(series.column.name)} is {shown(float(values[worst]))} in "
        f"{series.column.table.place(used[worst])}{', with the factor' * (factor != 1)}, but "
        f"{row.parameter} must be {allowed}. Values out of range: {is_wrong.sum():,}.",
        row.advice(remedy),
        row.factor,
    )
    return False
