"""A series in the modelled steps, and an account of what was done to it on the way."""

import calendar
from dataclasses import dataclass, field
from datetime import date

import numpy as np
from numpy.typing import NDArray

from energy_cli.basics.clock import DAY_NAMES
from energy_cli.basics.wording import counted, listed, quoted, shown
from energy_cli.reading.cells import Unreadable
from energy_cli.reading.series.clock import Seconds
from energy_cli.reading.series.doubts import Doubt
from energy_cli.reading.series.model_year import ModelYear
from energy_cli.reading.series.periods import LONGEST_FILLED, MONTH, Periods, duration, runs
from energy_cli.reading.series.series import Series
from energy_cli.reading.series.stamps import as_text

WEEKDAYS_SHIFT = "matched by day and hour, so weekdays shift"


@dataclass
class Resampled:
    values: NDArray[np.float64]
    used: Seconds
    """The positions in the table that went into the values."""
    done: list[str]
    doubts: list[Doubt] = field(default_factory=list)


@dataclass(frozen=True)
class Hole:
    start: int
    end: int
    """In UTC."""
    pieces: slice

    @property
    def length(self) -> int:
        return self.end - self.start


def holes_in(edges: Seconds, values: NDArray[np.float64]) -> list[Hole]:
    is_hole = np.isnan(values)
    return [
        Hole(int(edges[start]), int(edges[start + count]), slice(start, start + count))
        for start, count in zip(*runs(is_hole), strict=True)
        if is_hole[start]
    ]


def resampled(series: Series, year: int, model: ModelYear, picks: Seconds) -> Resampled:
    """The mean in the steps at `picks`. A hole that none of them touches is no fault."""
    periods = series.periods
    assert periods
    edges, period = periods.pieces_of(year)
    values = np.append(series.values[periods.position], np.nan)[period]
    overlap = model.overlap(edges, year)
    is_used = np.zeros(len(values), bool)
    is_used[overlap.piece[np.isin(overlap.step, picks)]] = True
    holes = [hole for hole in holes_in(edges, values) if is_used[hole.pieces].any()]
    if long := [hole for hole in holes if hole.length > LONGEST_FILLED]:
        more = f" There are {len(long)} such holes." if len(long) > 1 else ""
        marked, unmark = _of_markers(series, periods.position[_within(long[0], period)])
        raise Unreadable(
            f"{quoted(series.column.name)} has no values for {describe(long[0], series)}.{more}"
            + marked,
            f"Holes of up to {duration(LONGEST_FILLED)} are interpolated. Fill this one in the "
            "file, take another 'data_year', or leave these steps out on 'time_steps'." + unmark,
        )
    used = period[is_used & (period >= 0)]
    done = _account(series, used, year, model)
    found = Resampled(
        overlap.mean(_filled(series, edges, values))[picks], periods.position[used], done
    )
    if holes:
        filled = f"{counted(len(holes), 'hole')} interpolated"
        first = f"{'the first is ' * (len(holes) > 1)}{describe(holes[0], series)}"
        marked, unmark = _of_markers(series, found.used)
        message = f"{quoted(series.column.name)} has had {filled}: {first}.{marked}"
        remedy = f"If other values are meant, type them into the file.{unmark}"
        found.doubts.append(Doubt(message, remedy))
        found.done.append(f"{filled}, {duration(sum(hole.length for hole in holes))} in all")
    return found


def one_for_each_step(series: Series, picks: Seconds | None, steps: int) -> Resampled:
    table = series.column.table
    if picks is None:
        raise Unreadable(
            f"{quoted(table.file_name)} has no stamps that could be read, so it needs one value "
            f"for each of the {steps:,} time steps, but it has {len(series.values):,}.",
            "Add a column of stamps such as 2030-01-31 14:00, or give that many values.",
        )
    if (blank := picks[np.isnan(series.values[picks])]).size:
        marked, unmark = _of_markers(series, blank[:1])
        message = f"{quoted(series.column.name)} has no value in {table.place(blank[0])}.{marked}"
        raise Unreadable(
            message, f"Fill it in. Holes are interpolated only between stamps.{unmark}"
        )
    return Resampled(
        series.values[picks], picks, [f"one value for each of {counted(steps, 'step')}"]
    )


def describe(hole: Hole, series: Series) -> str:
    """Such as "2 hours from 2019-05-01 10:00, in lines 12 to 13 of 'load.csv'"."""
    periods = series.periods
    assert periods
    table, count = series.column.table, len(periods.start)
    first, after = np.searchsorted(periods.start, [hole.start, hole.end]).tolist()
    if first < after:
        where = f"in {table.place(periods.position[first], periods.position[after - 1])}"
    elif 0 < first < count:
        where = f"at {table.place(periods.position[first - 1], periods.position[first])}"
    else:
        where = f"beyond {table.place(periods.position[min(first, count - 1)])}"
    start = as_text(hole.start + periods.offset[min(first, count - 1)])
    return f"{duration(hole.length)} from {start}, {where}"


def resolutions(periods: Periods, used: Seconds | slice = slice(None)) -> str:
    lengths = dict.fromkeys(periods.resolution[used].tolist())
    return listed(("a month" if length == MONTH else duration(length) for length in lengths), 3)


def _within(hole: Hole, period: Seconds) -> Seconds:
    return period[hole.pieces][period[hole.pieces] >= 0]


def _of_markers(series: Series, positions: Seconds) -> tuple[str, str]:
    """What to add to the message and to the remedy of a hole, if a marker made it."""
    if not (marked := positions[series.is_marker[positions]]).size:
        return "", ""
    marker = shown(float(series.written[marked[0]]))
    return (
        f" The file's {marker} counts as no value, since it lies far from the others.",
        f" If {marker} is real, type none in 'no_value'.",
    )


def _filled(series: Series, edges: Seconds, values: NDArray[np.float64]) -> NDArray[np.float64]:
    periods = series.periods
    assert periods
    known = series.values[periods.position]
    has_value = ~np.isnan(known)
    middles = (periods.start + periods.end)[has_value] / 2
    between = np.interp((edges[:-1] + edges[1:]) / 2, middles, known[has_value])
    return np.where(np.isnan(values), between, values)


def _account(series: Series, used: Seconds, year: int, model: ModelYear) -> list[str]:
    periods = series.periods
    assert periods
    done = ["a typical year" if series.is_typical_year else f"the year {year}"]
    if series.edge.account:
        done.append(series.edge.account)
    if series.conventions.values == "energy":
        done.append("each value divided by the hours of its period")
    if periods.lag:
        done.append(f"stamps moved back {duration(periods.lag)}, to the start of their period")
    lengths = periods.resolution[used]
    ways = ["averaged"] * int((lengths < model.step).any())
    ways += ["held constant"] * int((lengths > model.step).any())
    into = f" {' or '.join(ways)} in steps of {duration(model.step)}" if ways else ""
    done.append(f"periods of {resolutions(periods, used)}{into}")
    if calendar.isleap(year) and not model.has_leap_day:
        done.append("29 February dropped")
    for month, day in () if series.is_typical_year else ((1, "1 January"), (3, "1 March")):
        own, modelled = (DAY_NAMES[date(y, month, 1).weekday()] for y in (year, model.year))
        if own != modelled:
            shift = f"{day} is a {own} here and a {modelled} in {model.year}"
            return [*done, f"{WEEKDAYS_SHIFT}: {shift}"]
    return done
