"""Each profile as a heat map by day and hour, where a wrong zone, hole or scale shows at once."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from energy_cli.basics.clock import MONTHS
from energy_cli.basics.wording import amount, listed, number
from energy_cli.reading.series.stamps import DAY, HOUR
from energy_cli.report.annual import Array
from energy_cli.report.blocks import Block, Case, Chart, Section
from energy_cli.report.entries import place_of
from energy_cli.report.inputs.subprocesses import names_in
from energy_cli.report.technologies import technologies_of
from energy_cli.scenario.parameters import PARAMETERS, PROFILES, STEP, SUBPROCESS, YEAR
from energy_cli.scenario.regions import region_names
from energy_cli.scenario.scenario import Scenario
from energy_cli.scenario.timeline import Timeline

_MOST_TICKS = 6
_RISING: list[list[Any]] = [[0, "#f7f9fc"], [0.35, "#9cc3e4"], [0.7, "#2b6cb0"], [1, "#14284b"]]
_BELOW_ZERO = "#d9730d"


@dataclass(frozen=True)
class _Shown:
    """One chart, of the subprocesses that have these values or whose mean they are."""

    label: str
    names: np.ndarray
    values: Array
    region: str | None = None
    """The view that shows it, as in a `Case`."""


def varies_by_year(scenario: Scenario) -> bool:
    return any(YEAR in scenario.data[name].dims for name in PROFILES)


def profile_section(scenario: Scenario) -> Section:
    data, blocks = scenario.data, list[Block]()
    for name in PROFILES:
        is_by_year = YEAR in data[name].dims
        for year in data[YEAR].values.tolist() if is_by_year else [None]:
            values = (data[name].sel({YEAR: year}) if is_by_year else data[name]).values
            for shown in _charted(scenario, name, values):
                blocks.append(
                    Case([_chart(scenario, name, year, shown)], year, region=shown.region)
                )
    intro = "In the modelled steps. Full-load hours are those of a whole year."
    if region_names(data):
        intro += " Choose a region above for its own."
    return Section("Profiles", blocks, intro)


def _charted(scenario: Scenario, parameter: str, values: Array) -> Iterator[_Shown]:
    """A profile that several technologies have everywhere is drawn once."""
    data = scenario.data
    names = data[SUBPROCESS].values
    is_given = ((values != PARAMETERS[parameter].default) & ~np.isnan(values)).any(axis=1)
    regions = {region: set(names_in(data, region)) for region in region_names(data)}
    everywhere: dict[bytes, dict[str, list[int]]] = {}
    by_region = []
    for technology in technologies_of(data):
        if not (given := [s for s in technology.members if is_given[s]]):
            continue
        if given == technology.members and (values[given] == values[given[0]]).all():
            everywhere.setdefault(values[given[0]].tobytes(), {})[technology.name] = given
            continue
        label = f"{technology.name}, mean of {len(given)}" if given[1:] else names[given[0]]
        by_region.append(_Shown(label, names[given], values[given].mean(axis=0), ""))
        for region, there in regions.items():
            by_region += [
                _Shown(names[s], names[[s]], values[s], region) for s in given if names[s] in there
            ]
    for sharing in everywhere.values():
        members = [s for given in sharing.values() for s in given]
        yield _Shown(listed(sharing, 3), names[members], values[members[0]])
    yield from by_region


def _chart(scenario: Scenario, parameter: str, year: int | None, shown: _Shown) -> Chart:
    data, sources = scenario.data, scenario.sources
    unit = scenario.units.label(PARAMETERS[parameter].quantity)
    cells = [*filter(None, (sources.cell(parameter, name, year) for name in shown.names))]
    treatments = {sources.treatments.get((parameter, name, year)) for name in shown.names}
    origin = [f"From {place_of(cells)}.", (len(treatments) == 1 and treatments.pop()) or ""]
    title = f"{shown.label}: {parameter}" + ("" if year is None else f" in {year}")
    note = " ".join([_figures(scenario, parameter, shown.values, unit), *origin])
    values = _rounded(shown.values)
    is_schedule = place_of(cells).casefold().startswith("schedules")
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


def _figures(scenario: Scenario, parameter: str, values: Array, unit: str) -> str:
    timeline = Timeline(scenario.data)
    hours, mean = timeline.year_hours, float(timeline.mean(values))
    if parameter == "availability_profile":
        return f"{number(mean * hours)} full-load hours, at most {number(values.max())}."
    if parameter == "output_profile" and values.max() > 0:
        return f"{number(mean / values.max() * hours)} full-load hours, of its own peak."
    extremes = f"from {number(values.min())} to {number(values.max())}"
    return f"Mean {amount(mean, unit)}, {extremes}."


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
