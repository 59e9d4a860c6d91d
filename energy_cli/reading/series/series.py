"""One column of a data file, with its periods in UTC."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from energy_cli.basics.wording import listed, quoted
from energy_cli.reading.cells import Unreadable
from energy_cli.reading.series import no_values, stamps
from energy_cli.reading.series.clock import Mask
from energy_cli.reading.series.dating import dating_of
from energy_cli.reading.series.doubts import Doubt, WrongChoice
from energy_cli.reading.series.edges import EdgeChoice, choose_edge
from energy_cli.reading.series.files import Column
from energy_cli.reading.series.no_values import NoValue
from energy_cli.reading.series.periods import Periods
from energy_cli.reading.series.table import DataTable
from energy_cli.reading.series.time_columns import Edge


@dataclass(frozen=True)
class Conventions:
    """What the cells of these names on the sheet `series` say about a file."""

    stamps: Edge | None = None
    values: Literal["power", "energy"] | None = None
    where: str | None = None
    no_value: NoValue | None = None


_NONE_TYPED = Conventions()


@dataclass
class Series:
    column: Column
    conventions: Conventions
    written: NDArray[np.float64]
    """The file's own numbers, by position in the table."""
    is_marker: Mask
    """Where one was taken for no value, without the user saying so."""
    values: NDArray[np.float64]
    """As power. NaN where there is none."""
    periods: Periods | None = None
    clock: str = "no stamps"
    """How the stamps were read, in words."""
    edge: EdgeChoice = field(default_factory=EdgeChoice)
    is_zone_assumed: bool = False
    is_typical_year: bool = False
    doubts: list[Doubt] = field(default_factory=list)

    def year(self, typed: int | None) -> int:
        """The calendar year to take, of a series with stamps. A typical year serves for any."""
        assert self.periods
        years, whole = self.periods.years(), self.periods.whole_years()
        only = whole or years
        if self.is_typical_year:
            return only[0]
        if typed in years or (typed is None and len(only) == 1):
            return typed or only[0]
        name = quoted(self.column.table.file_name)
        if typed is not None:
            message = f"{name} has no values of {typed}."
        elif whole:
            message = f"{name} has {len(whole)} whole years."
        else:
            message = f"{name} has no whole calendar year, but parts of {len(years)}."
        several = (
            f" For one plan over all of them, type {whole[0]}-{whole[-1]}." if whole[1:] else ""
        )
        raise Unreadable(message, f"Type {listed(only, 12, 'or')} in 'data_year'.{several}")


def read_series(
    column: Column,
    typed_zone: str | None,
    setting: str | None,
    conventions: Conventions = _NONE_TYPED,
) -> Series:
    """`setting` is the workbook's time zone."""
    series = read_values(column, conventions)
    table = series.column.table
    if np.isnan(series.values).all():
        message = f"The column {quoted(column.name)} of {quoted(table.file_name)} has no values."
        raise Unreadable(message, "Choose another. 'energy inspect' lists them.")
    series.doubts += _doubt_header(table)
    if not table.has_stamps:
        return _without_stamps(series)
    table.refuse_several_places(conventions.where, [series.column.number])
    series.edge = choose_edge(table, conventions.stamps)
    dating = dating_of(table, series.values, series.edge, typed_zone, setting)
    series.periods, series.clock = dating.periods, dating.clock
    series.is_zone_assumed = dating.is_zone_assumed
    series.is_typical_year = dating.is_typical_year
    series.doubts += [*dating.doubts, *filter(None, [series.edge.doubt])]
    if conventions.values == "energy":
        series.values[series.periods.position] /= series.periods.hours()
    return series


def read_values(column: Column, conventions: Conventions) -> Series:
    """Without a look at the stamps."""
    table, number = column.table.narrowed(column.number, conventions.where)
    no_value = conventions.no_value or NoValue()
    written = table.values(number, no_value.words)
    values = np.where(no_value.named(written), np.nan, written)
    is_marker = no_values.markers(values) & (not no_value.trusts_others)
    values[is_marker] = np.nan
    return Series(Column(table, number, column.name), conventions, written, is_marker, values)


def _doubt_header(table: DataTable) -> list[Doubt]:
    *others, last = headers = table.text.headers
    if last or len(others) < 2 or not all(others) or len(others) not in table.text.numeric:
        return []
    message = (
        f"The header of {quoted(table.file_name)} has {len(others)} names, but its lines have "
        f"{len(headers)} fields, so a name may stand over the wrong column."
    )
    return [Doubt(message, "Name each column. A number with a comma in it needs quotes around it.")]


def _without_stamps(series: Series) -> Series:
    table = series.column.table
    name = quoted(table.file_name)
    if series.conventions.values == "energy":
        message = f"{name} has no stamps, so the length of its periods is not known."
        remedy = "Clear 'values', and divide 'factor' by the hours of one period."
        raise WrongChoice("values", message, remedy)
    if (unread := table.unread_time_column) is not None:
        message = (
            f"The column {quoted(table.text.header(unread))} of {name} cannot be read as stamps, "
            "so each row is taken for one time step."
        )
        remedy = f"If that is not meant, give date and time in one column, as {stamps.EXAMPLE}."
        series.doubts.append(Doubt(message, remedy))
    return series
