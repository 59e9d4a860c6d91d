"""Values that can be read, but may not mean what they are taken for."""

import re

import numpy as np

from energy_cli.basics.wording import counted, number, quoted, shown, typable
from energy_cli.reading.series import header_words, no_values
from energy_cli.reading.series.clock import Mask, Seconds
from energy_cli.reading.series.doubts import Doubt
from energy_cli.reading.series.periods import MONTH, duration
from energy_cli.reading.series.series import Series
from energy_cli.reading.series.stamps import HOUR

_OTHER_UNIT = re.compile(r"(?<![a-z])[kMG]?W(?![a-z])|%|°|/")


def unit_of_energy(series: Series) -> str | None:
    """Such as kWh, where the file gives that for periods that are not an hour long."""
    if series.periods is None or (series.periods.resolution == HOUR).all():
        return None
    name, text = series.column.name, series.column.table.text
    if (unit := header_words.energy_unit(name)) or _OTHER_UNIT.search(name):
        return unit
    if header_words.is_about_money(name):
        return None
    # The unit may have a column of its own, or stand above the table.
    beside = (text.first_text(c) for c in range(len(text.headers)) if c not in text.numeric)
    headers = {part for header in text.headers for part in header}
    above = (
        f for line in text.remarks.texts for f in text.remarks.fields(line) if f not in headers
    )
    return next(filter(None, map(header_words.energy_unit, (*beside, *above))), None)


def doubt_totals(series: Series) -> list[Doubt]:
    """A meter's readings only ever rise, and by other amounts each time."""
    if series.periods is None or not header_words.energy_unit(series.column.name):
        return []
    rows = series.periods.position
    rises = np.diff(series.written[rows][~np.isnan(series.values[rows])])
    if len(rises) < 24 or rises.min() < 0 or len(np.unique(rises.round(9))) < 5:
        return []
    message = f"{quoted(series.column.name)} never falls, as if it held a meter's running total."
    return [Doubt(message, "Use a column with each period's own amount: the rise of the total.")]


def doubt_unit(series: Series, is_shape: bool) -> list[Doubt]:
    """A shape is the same as power or as energy, while its periods are equally long."""
    if series.conventions.values or not (unit := unit_of_energy(series)):
        return []
    assert series.periods
    periods, name = series.periods, quoted(series.column.name)
    lengths = periods.resolution
    odd = np.flatnonzero(lengths != (lengths[0] if is_shape and MONTH not in lengths else HOUR))
    if not odd.size:
        return []
    first = odd[np.argmax(np.nan_to_num(series.values[periods.position[odd]]) != 0)]
    row, length = periods.position[first], periods.resolution[first]
    value, period = series.values[row], "a month" if length == MONTH else duration(length)
    message = (
        f"{name} is in {unit}, but is read as power. In {series.column.table.place(row)}, a period "
        f"is {period} long: {number(value)} {unit} in it are a power of "
        f"{number(value / periods.hours()[first])} {unit.removesuffix('h')}."
    )
    remedy = (
        "Type energy in 'values' to divide each value by the hours of its period. Type power if "
        "they are power already, or if 'factor' makes them so."
    )
    return [Doubt(message, remedy)]


def suspects(series: Series, leap: float) -> Mask:
    """See `no_values.suspects`."""
    if series.conventions.no_value and series.conventions.no_value.trusts_others:
        return np.zeros(len(series.values), bool)
    return no_values.suspects(np.where(np.isnan(series.values), np.nan, series.written), leap)


def doubt_suspects(series: Series, is_suspect: Mask, used: Seconds) -> list[Doubt]:
    if not (rows := used[is_suspect[used]]).size:
        return []
    others = series.written[~is_suspect & ~np.isnan(series.values)]
    more = f" It has {counted(len(rows), 'such value')}." * (len(rows) > 1)
    message = (
        f"{quoted(series.column.name)} is {shown(float(series.written[rows[0]]))} in "
        f"{series.column.table.place(rows[0])}, which looks like a fault or a marker for no value: "
        f"the others lie between {typable(others.min())} and {typable(others.max())}.{more}"
    )
    return [Doubt(message, f"{to_make_holes(series, rows)} If it is real, type none there.")]


def to_make_holes(series: Series, rows: Seconds) -> str:
    return f"If it is not real, type {as_typed(series, rows)} in 'no_value' to make it a hole."


def as_typed(series: Series, rows: Seconds) -> str:
    return "; ".join(map(shown, np.unique(series.written[rows])[::-1][:10].tolist()))
