"""The setting `start`, which gives dates to numbered time steps."""

import math

import numpy as np
import pandas as pd
import xarray as xr

from energy_cli.basics.clock import UTC
from energy_cli.basics.problems import Cell
from energy_cli.basics.wording import quoted
from energy_cli.reading import cells
from energy_cli.reading.cells import Unreadable
from energy_cli.reading.findings import Findings
from energy_cli.reading.series import clock, stamps
from energy_cli.reading.series.stamps import HOUR, Stamp, StampReader
from energy_cli.reading.spreadsheet.grid import Value
from energy_cli.scenario.parameters import STEP
from energy_cli.scenario.timeline import Timeline

_YEARS = range(1900, 2200)


def read_start(value: Value) -> Stamp:
    remedy = f"Type a date, or a date and time such as {stamps.EXAMPLE}."
    orders = {StampReader([value], first)(cells.sound(value)) for first in (True, False)}
    if len(found := orders - {None}) > 1:
        raise Unreadable(f"{quoted(value)} could have its day or its month first.", remedy)
    stamp = next(iter(found), None)
    if stamp is None or stamps.as_datetime(stamp.wall).year not in _YEARS:
        raise Unreadable(f"{quoted(value)} is not a date from 1900 to 2199.", remedy)
    return stamp


def steps_in_a_year(start: Stamp, dt: float) -> int:
    first = pd.Timestamp(stamps.as_datetime(start.wall))
    return math.ceil((first + pd.DateOffset(years=1) - first).total_seconds() / in_seconds(dt))


def dated(
    data: xr.Dataset, start: Stamp, zone: str | None, cell: Cell, findings: Findings
) -> xr.Dataset:
    """`start` is on the wall clock, and the steps are labelled in standard time, as stamps are."""
    timeline, zone = Timeline(data), zone or UTC
    if timeline.is_dated:
        message = "start has no effect: the time steps have dates of their own."
        findings.warn(cell, message, "Clear the cell.")
        return data
    typed = clock.Stamps.of([start])
    if np.isnan(offset := typed.offsets(zone, "summer time")[0]):
        message = f"There is no {stamps.as_text(start.wall)} in {zone}: the clock change skips it."
        findings.error(cell, message, "Start an hour later, or correct the setting time_zone.")
        return data
    apart, lengths = np.diff(timeline.steps.values), [in_seconds(dt) for dt in timeline.dt[:-1]]
    seconds = np.append(0, np.cumsum(apart * np.array(lengths if timeline.counts_steps else HOUR)))
    if np.ptp(seconds) > 100 * 366 * 24 * HOUR or len(np.unique(seconds)) < len(seconds):
        message = "The numbers of the time steps do not tell how far apart they are."
        findings.error(cell, message, "Number the steps 1, 2, 3 and so on, or give them dates.")
        return data
    first = start.wall - int(offset) + int(clock.standard_offsets(typed.wall, zone)[0])
    return data.assign_coords({STEP: (first + seconds.astype(np.int64)).astype("datetime64[s]")})


def in_seconds(dt: float) -> int:
    """0.1667 is ten minutes."""
    seconds = min(dt, 366 * 24) * HOUR
    minutes = 60 * round(seconds / 60)
    return minutes if abs(minutes - seconds) < 1e-3 * seconds else max(round(seconds), 1)
