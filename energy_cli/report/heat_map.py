"""A value in each time step, as a heat map by day and hour."""

from typing import Any

import numpy as np
import xarray as xr

from energy_cli.basics.clock import MONTHS
from energy_cli.reading.series.stamps import DAY, HOUR
from energy_cli.report.annual import Array
from energy_cli.report.blocks import Chart
from energy_cli.scenario.parameters import STEP
from energy_cli.scenario.timeline import Timeline

_MOST_TICKS = 6
_RISING: list[list[Any]] = [[0, "#f7f9fc"], [0.35, "#9cc3e4"], [0.7, "#2b6cb0"], [1, "#14284b"]]
_BELOW_ZERO = "#d9730d"


def over_time(
    data: xr.Dataset, title: str, note: str, values: Array, unit: str, is_schedule: bool = False
) -> Chart:
    """A line, where the steps make no days. A schedule is shown on the wall clock."""
    values = _rounded(values)
    if (times := _seconds(data, is_schedule)) is None:
        trace = {
            "type": "scatter",
            "mode": "lines",
            "line": {"shape": "hvh", "color": _RISING[2][1]},
        }
        steps = {"x": list(range(1, len(values) + 1)), "y": values}
        return Chart(title, [trace | steps], "Modelled step", unit, note, height=200)
    if is_schedule and not HOUR % round(HOUR * Timeline(data).dt[0]):
        note += " The hours are those of the wall clock."
    return _heat_map(title, note, times, values, data[STEP].dtype.kind == "M")


def _seconds(data: xr.Dataset, on_wall_clock: bool) -> np.ndarray | None:
    """When each step starts. None if the steps do not make days of several hours."""
    timeline = Timeline(data)
    steps, step = data[STEP].values, round(HOUR * timeline.dt[0])
    if steps.dtype.kind == "M":
        # Summer time would take longer steps off their grid.
        steps = timeline.wall_clock.values if on_wall_clock and not HOUR % step else steps
        seconds = steps.astype("datetime64[s]").astype(np.int64)
    else:
        seconds = (steps - min(steps.min(), 1)) * (step if timeline.counts_steps else HOUR)
    days, times = np.unique(seconds // DAY), np.unique(seconds % DAY)
    is_grid = (
        len(days) > 1 and len(set(np.diff(times))) == 1 and len(days) * len(times) < 2 * len(steps)
    )
    return seconds if is_grid else None


def _heat_map(title: str, note: str, seconds: np.ndarray, values: Array, are_dates: bool) -> Chart:
    days, column = np.unique(seconds // DAY, return_inverse=True)
    times, row = np.unique(seconds % DAY, return_inverse=True)
    grid = np.full((len(times), len(days)), None)
    grid[row, column] = values
    labels, ticks = _day_axis(days, are_dates)
    height = (times[1] - times[0]) / HOUR
    trace = {
        # With a start and a step in place of a list, the page adds no table of all the numbers.
        **{"type": "heatmap", "z": grid, "x": labels, "y0": times[0] / HOUR, "dy": height},
        **_colors(float(values.min()), float(values.max())),
        "colorbar": {"thickness": 10, "outlinewidth": 0, "exponentformat": "none", "ypad": 0},
        "hovertemplate": "%{x}, from hour %{y}: %{z}<extra></extra>",
        "hoverongaps": False,
    }
    hours = np.arange(0, 25, 6)
    layout = {
        "xaxis": {"tickvals": list(ticks), "ticktext": list(ticks.values()), "tickangle": 0},
        # A row is drawn around its value, but starts at that hour.
        "yaxis": {"tickvals": hours - height / 2, "ticktext": hours, "zeroline": False},
    }
    return Chart(title, [trace], "", "Hour of the day", note, layout, height=220)


def _day_axis(days: np.ndarray, are_dates: bool) -> tuple[list[str], dict[int, str]]:
    """Each day's label, and those by position that the axis shows."""
    dates = days.astype("datetime64[D]").tolist()
    short = [f"{d.day} {MONTHS[d.month - 1]}" for d in dates]
    labels = [f"{text} {date.year}" for text, date in zip(short, dates, strict=True)]
    if not are_dates:
        labels = short = [f"day {day + 1}" for day in days]
    months = {n: MONTHS[date.month - 1] for n, date in enumerate(dates) if date.day == 1}
    if are_dates and len(months) == 12 and len(days) > 360:
        return labels, months
    stretches = np.flatnonzero(np.diff(days, prepend=days[0] - 2) > 1).tolist()
    if are_dates and days[-1] - days[0] > 366:
        short = [str(date.year) for date in dates]
        stretches = np.unique(short, return_index=True)[1].tolist()
    starts = stretches if len(stretches) > 1 else range(len(days))
    return labels, {n: short[n] for n in starts[:: -(-len(starts) // _MOST_TICKS)]}


def _colors(low: float, high: float) -> dict[str, Any]:
    """Below zero there is another colour, so that negative prices stand out."""
    if low >= 0:
        return {"colorscale": _RISING, "zmin": low if high / 5 < low < high else 0, "zmax": high}
    zero = -low / (max(high, 0) - low)
    above = ([min(zero + (1 - zero) * at, 1), color] for at, color in _RISING)
    return {"colorscale": [[0, _BELOW_ZERO], *above], "zmin": low, "zmax": max(high, 0)}


def _rounded(values: Array) -> Array:
    """To four digits of the largest, which keeps the page small."""
    largest = np.abs(values).max() or 1
    return np.array([float(f"{v:.4g}") for v in values.round(3 - int(np.floor(np.log10(largest))))])
