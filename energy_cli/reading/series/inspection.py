"""What a data file holds, for a user who is about to name it on the sheet `series`."""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from energy_cli.basics.problems import InvalidInput, Problem
from energy_cli.basics.wording import counted, listed, quoted
from energy_cli.reading.cells import Unreadable
from energy_cli.reading.series import header_words, numbers, resampling, stamps, value_doubts
from energy_cli.reading.series.clock import Mask
from energy_cli.reading.series.edges import choose_edge
from energy_cli.reading.series.files import Column, DataFile
from energy_cli.reading.series.no_values import PRICE_LEAP, SHARE_LEAP
from energy_cli.reading.series.other_clocks import WrongClock
from energy_cli.reading.series.periods import Periods, duration
from energy_cli.reading.series.places import SeveralPlaces
from energy_cli.reading.series.ranges import largest_factor
from energy_cli.reading.series.series import Conventions, Series, read_series, read_values
from energy_cli.reading.series.table import DataTable
from energy_cli.reading.series.zones import is_fixed

_VARIED = 12
"""So many different values are measurements."""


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


def inspect_file(
    path: Path, typed_column: str | None, zone: str | None, where: str | None = None
) -> Inspection:
    """Of the columns with `typed_column` in their header, or else of all."""
    try:
        file = DataFile.read(path)
        columns = file.value_columns
        if typed_column:
            columns = file.matching(typed_column) or [file.column(typed_column)]
    except Unreadable as fault:
        raise InvalidInput([_as_error(fault)]) from None
    problems: list[Problem] = []
    readable: dict[Column, Series] = {}
    places: dict[DataTable, list[str]] = {}
    for column in columns:
        try:
            if column.table not in places:
                places[column.table] = _places(column, where)
            first_place = next(iter(places[column.table]), where)
            readable[column] = read_values(column, Conventions(where=first_place))
        except Unreadable as fault:
            problems.append(_as_error(fault))
    if not readable:
        raise InvalidInput(list(dict.fromkeys(problems)))
    chosen = max(readable, key=lambda column: _variety(readable[column]))
    trial = _Trial(chosen, readable[chosen], zone, places[chosen.table])
    try:
        trial.settle()
    except Unreadable as fault:
        problems.append(_as_error(fault))
    series = trial.series
    summaries = [
        _summary(found, series.periods if found.column.table is series.column.table else None)
        for found in readable.values()
    ]
    is_price = header_words.is_about_money(chosen.name)
    is_suspect = value_doubts.suspects(series, PRICE_LEAP if is_price else SHARE_LEAP)
    everywhere = np.arange(len(series.values))
    doubts = [*series.doubts, *value_doubts.doubt_totals(series)]
    doubts += value_doubts.doubt_suspects(series, is_suspect, everywhere)
    problems += [Problem("warning", d.message, remedy=d.remedy) for d in doubts]
    is_read = series.periods or not series.column.table.has_stamps
    row = _row(file, trial, is_suspect) if is_read else {}
    return Inspection(_facts(trial), summaries, row, problems)


def _variety(series: Series) -> int:
    """The first columns often hold a station's number, a flag or a part of the date."""
    is_of_time = header_words.may_tell_time(series.column.name)
    return 0 if is_of_time else min(len(np.unique(series.values)), _VARIED)


def _places(column: Column, where: str | None) -> list[str]:
    """The filters to choose from, a useful one first. Other faults are met again later."""
    try:
        column.table.narrowed(column.number, where)[0].refuse_several_places(where)
    except Unreadable as fault:
        filters = fault.filters if isinstance(fault, SeveralPlaces) else []
        first = next((text for text in filters[:30] if _has_values(column, text)), None)
        return sorted(filters, key=lambda text: text != first)
    return []


def _has_values(column: Column, where: str) -> bool:
    table, number = column.table.narrowed(column.number, where)
    return not all(map(numbers.is_missing, table.text.texts(number)))


@dataclass
class _Trial:
    """A column, read with what its file suggests typing."""

    column: Column
    series: Series
    zone: str | None
    places: list[str]
    fitting_zones: list[str] = field(default_factory=list)

    def settle(self) -> None:
        table, conventions = self.series.column.table, self.series.conventions
        if table.has_stamps and choose_edge(table, None).ends_are == "likely":
            conventions = replace(conventions, stamps="end")
        try:
            self._read(conventions)
        except WrongClock as wrong:
            assert table.time_columns
            stated = table.time_columns.zone
            if wrong.column == "time_zone":
                if self.zone or not all(map(is_fixed, stated.names)):
                    raise
                self.fitting_zones = [*filter(stated.may_be, wrong.fitting)] or wrong.fitting
                self.zone = self.fitting_zones[0]
            self._read(replace(conventions, stamps="end") if wrong.marks_end else conventions)
        if value_doubts.unit_of_energy(self.series) and not value_doubts.doubt_totals(self.series):
            self._read(replace(self.series.conventions, values="energy"))

    def _read(self, conventions: Conventions) -> None:
        self.series = read_series(self.column, self.zone, None, conventions)


def _facts(trial: _Trial) -> dict[str, str]:
    series = trial.series
    table, periods = series.column.table, series.periods
    lines = table.text.lines
    facts = {"Table": f"{counted(len(np.unique(lines)), 'row')}, in {table.place(0, -1)}"}
    if trial.places:
        choice = listed(map(quoted, trial.places), 12)
        facts["Series"] = f"{choice}. This is about the first (--where picks another)."
    if not table.has_stamps:
        return facts | {"Stamps": "none, so each value is for one time step"}
    if periods is None:
        return facts
    ends = periods.start[0] + periods.offset[0], periods.end[-1] + periods.offset[-1]
    facts["Span"] = " to ".join(map(stamps.as_text, ends))
    facts["Whole years"] = listed(periods.whole_years(), None) or "none"
    if series.is_typical_year:
        facts["Whole years"] = f"a typical year, which is given the dates of {series.year(None)}"
    lag = f", stamped {duration(periods.lag)} after the start" if periods.lag else ""
    facts["Resolution"] = resampling.resolutions(periods) + lag
    if series.conventions.stamps:
        facts["Stamps"] = "each seems to mark the end of its period; the publisher can confirm that"
    elif series.edge.account:
        facts["Stamps"] = series.edge.account
    facts["Time zone"] = series.clock.removeprefix("stamps in ")
    if trial.fitting_zones:
        fitting = listed(trial.fitting_zones, None, "or")
        facts["Time zone"] = f"the clock changes fit {fitting}"
    elif series.is_zone_assumed:
        facts["Time zone"] = "not known, and no clock change shows"
    if series.conventions.values:
        unit = value_doubts.unit_of_energy(series)
        facts["Values"] = f"{unit} in each period, which is energy and not power"
    if series.is_marker.any():
        markers = value_doubts.as_typed(series, np.flatnonzero(series.is_marker))
        facts["No value"] = f"{markers}, which lies far from the other values"
    return facts


def _summary(series: Series, periods: Periods | None) -> ColumnSummary:
    values = series.values
    if periods is None:
        holes = resampling.holes_in(np.arange(len(values) + 1), values)
    else:
        edges, period = periods.pieces(periods.start[0], periods.end[-1])
        holes = resampling.holes_in(edges, np.append(values[periods.position], np.nan)[period])
    longest = max((hole.length for hole in holes), default=0)
    length = duration(longest) if periods else counted(longest, "row")
    known = values[~np.isnan(values)]
    least, mean, most = (
        float(f(known)) if known.size else np.nan for f in (np.min, np.mean, np.max)
    )
    return ColumnSummary(series.column.name, least, mean, most, len(holes), length if holes else "")


def _row(file: DataFile, trial: _Trial, is_suspect: Mask) -> dict[str, str]:
    """What stands in brackets is for the user to decide."""
    column, series, conventions = trial.column, trial.series, trial.series.conventions
    row = {"parameter": "(the profile)", "subprocess": "(its name)", "file": file.name}
    if file.value_columns != [column]:
        row["column"] = _shortest_name(file, column)
    if (largest := float(np.fmax.reduce(series.values[~is_suspect]))) > 1:
        row["factor"] = f"(for an availability: 1 / capacity, at most {largest_factor(largest)})"
    if len(trial.fitting_zones) > 1:
        row["time_zone"] = f"(one of {listed(trial.fitting_zones, None, 'or')})"
    elif trial.zone or series.is_zone_assumed:
        row["time_zone"] = trial.zone or "(that of the stamps, such as UTC)"
    if series.periods and len(years := series.periods.whole_years() or series.periods.years()) > 1:
        row["data_year"] = str(years[-1])
    if conventions.stamps or series.edge.ends_are:
        row["stamps"] = conventions.stamps or "(start or end: what each stamp marks)"
    if conventions.values:
        row["values"] = conventions.values
    if conventions.where:
        row["where"] = conventions.where
    if is_suspect.any():
        faults = value_doubts.as_typed(series, np.flatnonzero(is_suspect))
        row["no_value"] = f"({faults} if that is not real, or else none)"
    return row


def _shortest_name(file: DataFile, column: Column) -> str:
    """The fewest leading words of its header that name it."""
    starts = (column.name[: word.end()] for word in re.finditer(r"\S+", column.name))
    return next((name for name in starts if file.matching(name) == [column]), column.name)


def _as_error(fault: Unreadable) -> Problem:
    return Problem("error", fault.message, remedy=fault.remedy)
