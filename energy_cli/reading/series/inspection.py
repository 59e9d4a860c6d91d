"""What a data file holds, for a user who is about to name it on the sheet `series`."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from energy_cli.basics.problems import InvalidInput, Problem
from energy_cli.basics.wording import counted, listed
from energy_cli.reading.cells import Unreadable
from energy_cli.reading.series import resampling, stamps
from energy_cli.reading.series.files import Column, DataFile
from energy_cli.reading.series.periods import Periods, duration
from energy_cli.reading.series.ranges import largest_factor
from energy_cli.reading.series.series import Series, WrongZone, read_series
from energy_cli.reading.series.table import DataTable


@dataclass(frozen=True)
class ColumnSummary:
    header: str
    least: float
    mean: float
    most: float
    holes: int
    longest_hole: str


@dataclass(frozen=True)
class Inspection:
    """All but `columns` is about the one column that `row` names, and its stamps."""

    facts: dict[str, str]
    columns: list[ColumnSummary]
    row: dict[str, str]
    """What to type on the sheet `series`."""
    problems: list[Problem]


def inspect_file(path: Path, typed_column: str | None, zone: str | None) -> Inspection:
    """Of the columns with `typed_column` in their header, or else of all."""
    try:
        file = DataFile.read(path)
        columns = file.value_columns
        if typed_column:
            columns = file.matching(typed_column) or [file.column(typed_column)]
    except Unreadable as fault:
        raise InvalidInput([_as_error(fault)]) from None
    problems: list[Problem] = []
    leading: dict[DataTable, Series] = {}
    summaries, zones = [], {}
    for column in columns:
        try:
            values = column.table.values(column.number)
            if column.table not in leading:
                leading[column.table] = Series(column, values)
                leading[column.table], zones[column.table] = _read(column, zone)
        except Unreadable as fault:
            problems.append(_as_error(fault))
        else:
            summaries.append(_summary(column.name, values, leading[column.table].periods))
    if not summaries:
        raise InvalidInput(problems)
    first = next(iter(leading.values()))
    problems += [Problem("warning", d.message, remedy=d.remedy) for d in first.doubts]
    row = _row(file, first, zones.get(first.column.table))
    return Inspection(_facts(first), summaries, row, problems)


def _read(column: Column, zone: str | None) -> tuple[Series, str | None]:
    """With the zone to type. Where none is known, one that fits the clock changes is tried."""
    try:
        return read_series(column, zone, None), zone
    except WrongZone as wrong:
        if zone or column.table.zone:
            raise
        series = read_series(column, wrong.fitting, None)
        series.clock = f"not stated; the clock changes fit {wrong.fitting}, among others"
        return series, wrong.fitting


def _facts(series: Series) -> dict[str, str]:
    table, periods = series.column.table, series.periods
    rows = {"Table": f"{counted(len(table.lines), 'row')}, in {table.place(0, -1)}"}
    if periods is None:
        return rows | {"Stamps": "none, so each value is for one time step"}
    ends = periods.start[0] + periods.offset[0], periods.end[-1] + periods.offset[-1]
    lag = f", stamped {duration(periods.lag)} after the start" if periods.lag else ""
    unknown = "not stated, and no clock change shows"
    return rows | {
        "Span": " to ".join(map(stamps.as_text, ends)),
        "Whole years": listed(periods.whole_years(), None) or "none",
        "Resolution": resampling.resolutions(periods) + lag,
        "Time zone": unknown if series.is_zone_assumed else series.clock.removeprefix("stamps in "),
    }


def _summary(header: str, values: np.ndarray, periods: Periods | None) -> ColumnSummary:
    if periods is None:
        holes = resampling.holes_in(np.arange(len(values) + 1), values)
    else:
        edges, period = periods.pieces(periods.start[0], periods.end[-1])
        holes = resampling.holes_in(edges, np.append(values[periods.position], np.nan)[period])
    longest = max((hole.length for hole in holes), default=0)
    length = duration(longest) if periods else counted(longest, "row")
    known = values[~np.isnan(values)]
    sizes = [float(f(known)) if known.size else np.nan for f in (np.min, np.mean, np.max)]
    return ColumnSummary(header, sizes[0], sizes[1], sizes[2], len(holes), length if holes else "")


def _row(file: DataFile, series: Series, zone: str | None) -> dict[str, str]:
    row = {"parameter": "(the profile)", "subprocess": "(its name)", "file": file.name}
    if file.value_columns != [series.column]:
        row["column"] = _shortest_name(file, series.column)
    if (largest := float(np.fmax.reduce(series.values))) > 1:
        row["factor"] = f"(for an availability: 1 / capacity, at most {largest_factor(largest)})"
    if zone or series.is_zone_assumed:
        row["time_zone"] = zone or "(that of the stamps, such as UTC)"
    if series.periods and len(years := series.periods.whole_years() or series.periods.years()) > 1:
        row["data_year"] = str(years[-1])
    return row


def _shortest_name(file: DataFile, column: Column) -> str:
    """The fewest leading words of its header that name it."""
    starts = (column.name[: word.end()] for word in re.finditer(r"\S+", column.name))
    return next((name for name in starts if file.matching(name) == [column]), column.name)


def _as_error(fault: Unreadable) -> Problem:
    return Problem("error", fault.message, remedy=fault.remedy)
