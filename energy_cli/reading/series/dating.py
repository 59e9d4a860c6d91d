"""From the times of a table's rows to periods in UTC, or to the reason why they are none."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from energy_cli.basics.clock import UTC, standard_offset
from energy_cli.basics.wording import quoted
from energy_cli.reading.cells import Unreadable
from energy_cli.reading.series import clock, stamps, typical_year, zones
from energy_cli.reading.series.clock import Seconds
from energy_cli.reading.series.doubts import Doubt
from energy_cli.reading.series.edges import EdgeChoice
from energy_cli.reading.series.other_clocks import refuse_other_clock
from energy_cli.reading.series.periods import Periods
from energy_cli.reading.series.stamps import DAY, HOUR
from energy_cli.reading.series.table import DataTable
from energy_cli.reading.series.zone_fit import ZoneFit, fit

_TYPED, _STATED = "as typed", "as the file states"
_SETTING, _ASSUMED = "the setting time_zone", "assumed"


@dataclass
class Dating:
    periods: Periods
    clock: str
    """How the stamps were read, in words."""
    is_zone_assumed: bool
    is_typical_year: bool
    doubts: list[Doubt] = field(default_factory=list)


def dating_of(
    table: DataTable,
    values: NDArray[np.float64],
    edge: EdgeChoice,
    typed_zone: str | None,
    setting: str | None,
) -> Dating:
    """The zone of bare stamps is the typed one, else the file's, else the setting, else UTC."""
    assert table.time_columns
    times, marks_end = table.times, edge.edge == "end"
    found, origin = _in_its_zone(table, values, marks_end, typed_zone, setting)
    if times.stamps.is_bare.any() and not found.explains_changes:
        refuse_other_clock(table, values, found, edge, origin in (_TYPED, _STATED))
    if found.misfit:
        raise Unreadable(
            f"In {table.place(found.misfit.position)}, {found.misfit.text}.",
            "Check 'time_zone' and 'stamps'. If both are right, correct that line's time.",
        )
    moved = typical_year.in_one_year(times.stamps.wall)
    wall = times.stamps.wall if moved is None else moved
    real = np.flatnonzero(~np.isnan(found.offsets))
    offsets = found.offsets[real].astype(np.int64)
    if repeats := clock.repeats(wall[real] - offsets):
        raise _repeated(table, values, real[np.array(repeats)])
    periods = (Periods.ending_at if marks_end else Periods.of)(wall[real], offsets, real)
    is_typical = moved is not None or (
        table.time_columns.date is None and "year" not in table.text.date_parts
    )
    words = f"stamps in {found.zone} ({origin})" if origin else "stamps with offsets"
    doubts = [*_doubt_zone(table, found, origin), *(() if is_typical else _doubt_order(table))]
    if found.timekeeping == "standard time":
        standard = zones.offset_name(int(offsets[times.stamps.is_bare[real]][0]))
        words = f"stamps in {standard}, the standard time of {found.zone} ({origin})"
        if origin != _STATED:
            message = (
                f"The stamps of {quoted(table.file_name)} run straight through the clock changes "
                f"of {found.zone}, so they are read as its standard time."
            )
            remedy = f"Type {standard} in 'time_zone' if that is right, or else UTC or their zone."
            doubts.insert(0, Doubt(message, remedy))
    return Dating(periods, words, origin == _ASSUMED, is_typical, doubts)


def _in_its_zone(
    table: DataTable,
    values: NDArray[np.float64],
    marks_end: bool,
    typed: str | None,
    setting: str | None,
) -> tuple[ZoneFit, str]:
    """With where the zone comes from."""
    assert table.time_columns
    times, stated = table.times, table.time_columns.zone.names

    def in_zone(zone: str) -> ZoneFit:
        return fit(times, values, zone, marks_end)

    if not times.stamps.is_bare.any():
        return in_zone(UTC), ""
    if typed:
        return in_zone(typed), _TYPED
    if stated:
        first, *others = map(in_zone, stated)
        # The file may name only the winter's offset of the site's zone.
        is_winter_only = setting and not first.is_sound and _agree(table, setting, stated[0])
        if is_winter_only and (local := in_zone(str(setting))).explains_changes:
            return local, _SETTING
        return next((f for f in (first, *others) if f.explains_changes), first), _STATED
    if stamps.is_in_utc_notation(times.texts[0]) and not times.stamps.clock_change():
        return in_zone(UTC), "as is usual for their notation"
    return (in_zone(setting), _SETTING) if setting else (in_zone(UTC), _ASSUMED)


def _agree(table: DataTable, zone: str, other: str) -> bool:
    year = stamps.as_datetime(table.times.stamps.wall[0]).year
    return standard_offset(zone, year) == standard_offset(other, year)


def _repeated(table: DataTable, values: NDArray[np.float64], pairs: Seconds) -> Unreadable:
    again, first = pairs[0]
    wall = table.times.stamps.wall
    message = (
        f"{stamps.as_text(wall[again])} in {table.place(again)} is the same time as in line "
        f"{table.text.lines[first]}."
    )
    is_common, unread = len(pairs) >= len(wall) / 2, table.unread_time_column
    if is_common and unread is not None:
        header, text = table.text.header(unread), table.text.texts(unread)[again]
        message += f" {quoted(text)} under {quoted(header)} cannot be read as a time of day."
    if is_common and (unread is not None or not (wall % DAY).any()):
        return Unreadable(message, "Give the time of day as 14:00, in a column beside the date.")
    if np.array_equal(values[pairs[:, 0]], values[pairs[:, 1]], equal_nan=True):
        return Unreadable(f"{message} The value is the same too.", "Keep one line for each time.")
    if (wall % DAY < 13 * HOUR).all() and len(pairs) > len(wall) / 3:
        return Unreadable(message, "Write the hours from 0 to 23, or with AM and PM.")
    return Unreadable(
        message,
        "Correct the stamp that is wrong. If the lines are for different places, pick one in "
        "'where', by a column that names them.",
    )


def _doubt_zone(table: DataTable, found: ZoneFit, origin: str) -> list[Doubt]:
    assert table.time_columns
    name, stated, doubts = quoted(table.file_name), table.time_columns.zone, []
    if origin == _TYPED and stated.names:
        if not any(_agree(table, found.zone, zone) for zone in stated.names):
            message = f"{name} says that its stamps are in {stated.names[0]}, not {found.zone}."
            doubts.append(Doubt(message, "Clear 'time_zone', unless the file is wrong."))
    elif origin not in ("", _TYPED) and stated.unclear and not stated.may_be(found.zone):
        message = (
            f"{name} gives the zone of its stamps as {quoted(stated.unclear)}, which does not "
            f"settle it. They are read in {found.zone}."
        )
        doubts.append(
            Doubt(message, "Type their zone in 'time_zone', such as Asia/Tokyo or UTC-6.")
        )
    if found.padded_at is not None:
        standard = zones.offset_name(int(np.nanmin(found.offsets)))
        message = (
            f"The hour that the clocks skip in {found.zone} is blank or 0 in "
            f"{table.place(found.padded_at)}, so the stamps are read as following summer time."
        )
        doubts.append(Doubt(message, f"If they do not, type {standard} in 'time_zone'."))
    return doubts


def _doubt_order(table: DataTable) -> list[Doubt]:
    times = table.times
    days = times.stamps.wall - times.closes_days if times.midnights is None else times.midnights
    steps = np.sign(np.diff(days // DAY))
    against = np.flatnonzero(steps == (-1 if steps.sum() >= 0 else 1))
    if not against.size:
        return []
    message = f"The dates are out of order from {table.place(against[0] + 1)} on"
    if len({text[:4].isdigit() for text in times.texts}) > 1:
        raise Unreadable(
            f"{message}, and are written in two ways.",
            "A spreadsheet has probably swapped day and month in some. Use the file as delivered.",
        )
    return [Doubt(f"{message}, and have been sorted.", "Check that day and month are not swapped.")]
