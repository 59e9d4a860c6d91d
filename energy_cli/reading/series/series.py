"""One column of a data file, with its periods in UTC."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from energy_cli.basics.wording import listed, quoted
from energy_cli.reading.cells import Unreadable
from energy_cli.reading.series import clock, stamps, zones
from energy_cli.reading.series.clock import Mask, Seconds
from energy_cli.reading.series.files import Column
from energy_cli.reading.series.periods import Periods, duration, year_start
from energy_cli.reading.series.table import DataTable

_ENERGY_UNIT = re.compile(r"(?<![/\w])[kMG]?Wh\b")


class Doubt(NamedTuple):
    """Something that was settled one way, and that the user should look at."""

    message: str
    remedy: str


class WrongZone(Unreadable):
    """The stamps do not fit the zone that they were read in. They may fit another."""

    def __init__(self, message: str, fitting: str | None) -> None:
        example = f"such as {fitting or 'Europe/Berlin'}"
        super().__init__(message, f"Type the zone of the stamps in 'time_zone', {example}.")
        self.fitting = fitting


@dataclass
class Series:
    column: Column
    values: NDArray[np.float64]
    """By position in the table. NaN where there is none."""
    periods: Periods | None = None
    clock: str = "no stamps"
    """How the stamps were read, in words."""
    is_zone_assumed: bool = False
    doubts: list[Doubt] = field(default_factory=list)

    def year(self, typed: int | None) -> int:
        """The calendar year to take, of a series with stamps."""
        assert self.periods
        years, whole = self.periods.years(), self.periods.whole_years()
        only = whole or years
        if typed in years or (typed is None and len(only) == 1):
            return typed or only[0]
        name = quoted(self.column.table.file_name)
        if typed is not None:
            message = f"{name} has no values of {typed}."
        elif whole:
            message = f"{name} has {len(whole)} whole years."
        else:
            message = f"{name} has no whole calendar year, but parts of {len(years)}."
        raise Unreadable(message, f"Type {listed(only, 12, 'or')} in 'data_year'.")


def read_series(column: Column, typed_zone: str | None, setting: str | None) -> Series:
    """The zone of bare stamps is the typed one, else the file's, else the setting, else UTC."""
    table = column.table
    series = Series(column, table.values(column.number))
    if np.isnan(series.values).all():
        message = f"The column {quoted(column.name)} of {quoted(table.file_name)} has no values."
        raise Unreadable(message, "Choose another. 'energy inspect' lists them.")
    if (unread := table.unread_stamps) is not None:
        message = (
            f"The column {quoted(table.header(unread))} of {quoted(table.file_name)} cannot be "
            "read as stamps, so each row is taken for one time step."
        )
        remedy = f"If that is not meant, give date and time in one column, as {stamps.EXAMPLE}."
        series.doubts.append(Doubt(message, remedy))
    if not table.has_stamps:
        return series
    filled = ~np.isnan(series.values)
    zone, origin = _zone(table, typed_zone, setting)
    series.is_zone_assumed = origin == "assumed"
    timekeeping = table.stamps.timekeeping(zone, filled)
    offsets = table.stamps.offsets(zone, timekeeping)
    if timekeeping != "summer time":
        _refuse_clock_change(table, zone, is_stated=origin in ("as typed", "as the file states"))
    real = _real_times(table, zone, offsets, filled)
    series.periods = Periods.of(table.stamps.wall[real], offsets[real].astype(np.int64), real)
    series.clock = f"stamps in {zone} ({origin})" if origin else "stamps with offsets"
    if timekeeping == "standard time":
        standard = zones.offset_name(int(offsets[table.stamps.is_bare][0]))
        series.clock = f"stamps in {standard}, the standard time of {zone} ({origin})"
        if origin != "as the file states":
            message = (
                f"The stamps of {quoted(table.file_name)} run straight through the clock changes "
                f"of {zone}, so they are read as its standard time."
            )
            remedy = f"Type {standard} in 'time_zone' if that is right, or else UTC or their zone."
            series.doubts.append(Doubt(message, remedy))
    if origin == "as typed" and table.zone and not _agree(table, zone, table.zone):
        message = f"{quoted(table.file_name)} says that its stamps are in {table.zone}, not {zone}."
        series.doubts.append(Doubt(message, "Clear 'time_zone', unless the file is wrong."))
    series.doubts += [*_doubt_order(table), *_doubt_unit(column, series.periods)]
    series.doubts += _doubt_ends(table, series.periods)
    return series


def _zone(table: DataTable, typed: str | None, setting: str | None) -> tuple[str, str]:
    if not table.stamps.is_bare.any():
        return zones.UTC, ""
    if typed or table.zone:
        return (typed, "as typed") if typed else (str(table.zone), "as the file states")
    if stamps.is_in_utc_notation(table.stamp_texts[0]) and not table.stamps.clock_change():
        return zones.UTC, "as is usual for their notation"
    return (setting, "the setting time_zone") if setting else (zones.UTC, "assumed")


def _agree(table: DataTable, zone: str, other: str) -> bool:
    year = stamps.as_datetime(table.stamps.wall[0]).year
    return zones.standard_offset(zone, year) == zones.standard_offset(other, year)


def _refuse_clock_change(table: DataTable, zone: str, is_stated: bool) -> None:
    """In a zone that was stated, one missing hour is a hole, whenever it falls."""
    change = table.stamps.clock_change()
    if change and (change.is_doubled or not is_stated):
        known = f" That does not fit {zone}." if is_stated or zone != zones.UTC else ""
        raise WrongZone(f"In {table.place(change.position)}, {change}.{known}", change.zone)


def _real_times(table: DataTable, zone: str, offsets: NDArray[np.float64], filled: Mask) -> Seconds:
    """The positions of the rows whose time exists. A blank may stand for the hour left out."""
    wall = table.stamps.wall
    if (void := np.flatnonzero(np.isnan(offsets) & filled)).size:
        raise Unreadable(
            f"There is a value for {stamps.as_text(wall[void[0]])} in {table.place(void[0])}, "
            f"but the clock change in {zone} skips that time.",
            "Delete the line, or correct 'time_zone'.",
        )
    real = np.flatnonzero(~np.isnan(offsets))
    if repeats := clock.repeats(wall[real] - offsets[real].astype(np.int64)):
        again, first = real[list(repeats[0])]
        is_date_alone = not (wall % stamps.DAY).any()
        raise Unreadable(
            f"{quoted(table.stamp_texts[again])} in {table.place(again)} is the same time as in "
            f"line {table.lines[first]}.",
            "Give the time of day too, as 14:00, in a column beside the date."
            if is_date_alone and len(repeats) > len(real) / 2
            else "Keep one line for each time. Several places need a column each.",
        )
    return real


def _doubt_order(table: DataTable) -> list[Doubt]:
    steps = np.sign(np.diff(table.stamps.wall // stamps.DAY))
    against = np.flatnonzero(steps == (-1 if steps.sum() >= 0 else 1))
    if not against.size:
        return []
    message = f"The dates are out of order from {table.place(against[0] + 1)} on"
    if len({text[:4].isdigit() for text in table.stamp_texts}) > 1:
        raise Unreadable(
            f"{message}, and are written in two ways.",
            "A spreadsheet has probably swapped day and month in some. Use the file as delivered.",
        )
    return [Doubt(f"{message}, and have been sorted.", "Check that day and month are not swapped.")]


def _doubt_ends(table: DataTable, periods: Periods) -> list[Doubt]:
    """Meters often stamp a period with its end, so that a year runs from 00:15 to 24:00."""
    first, last = (periods.start + periods.offset)[[0, -1]]
    new_years = {year_start(stamps.as_datetime(moment).year) for moment in (first, last)}
    if periods.resolution[0] > stamps.HOUR or new_years != {first - periods.resolution[0], last}:
        return []
    message = (
        f"The stamps of {quoted(table.file_name)} run from {stamps.as_text(first)} to "
        f"{stamps.as_text(last)}, as if they marked the ends of periods. They count as starts."
    )
    return [
        Doubt(
            message, f"If they do mark the end, move them back {duration(periods.resolution[0])}."
        )
    ]


def _doubt_unit(column: Column, periods: Periods) -> list[Doubt]:
    changes = np.flatnonzero(np.diff(periods.resolution))
    if not (changes.size and (unit := _ENERGY_UNIT.search(column.name))):
        return []
    place = column.table.place(periods.position[changes[0] + 1])
    message = f"The resolution changes in {place}, and with it what a value in {unit[0]} means."
    return [Doubt(message, "Values are averaged as power. Convert them to power in the file.")]
