"""What is switched on and off, and how far back its minimum times reach."""

from collections.abc import Iterator

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from energy_cli.basics.tolerances import SAME_INPUT
from energy_cli.scenario import derived
from energy_cli.scenario.parameters import ON_AND_OFF, STEP, SUBPROCESS
from energy_cli.scenario.timeline import Timeline


def is_switched(data: xr.Dataset) -> NDArray[np.bool_]:
    """By subprocess: whether it has a Cap_on of its own."""
    return derived.has(data, *ON_AND_OFF)


def has_machines(data: xr.Dataset) -> NDArray[np.bool_]:
    """By subprocess: whether it is switched in whole units. Otherwise it is a fleet."""
    return is_switched(data) & derived.has(data, "unit_size")


def steps_within(data: xr.Dataset, name: str) -> xr.Variable:
    """By subprocess and step: how many steps a minimum time covers, back from each and with it."""
    timeline, hours = Timeline(data), data.variables[name].values[:, None] * (1 - SAME_INPUT)
    lengths = np.diff([*timeline.starts, timeline.count])
    counts, ring = np.ones((len(hours), timeline.count), int), np.repeat(lengths, lengths)
    earlier, since = timeline.before, np.zeros(timeline.count)
    for lag in range(1, lengths.max()):
        since = since + timeline.dt[earlier]
        if not (counts_too := (since < hours) & (lag < ring)).any():
            break
        counts, earlier = counts + counts_too, timeline.before[earlier]
    return xr.Variable((SUBPROCESS, STEP), counts)


def steps_back(timeline: Timeline, most: int) -> Iterator[tuple[int, NDArray[np.intp]]]:
    """Each lag from 0 to `most`, with the position of the step that lies so far before each."""
    earlier = np.arange(timeline.count)
    for lag in range(most + 1):
        yield lag, earlier
        earlier = timeline.before[earlier]
