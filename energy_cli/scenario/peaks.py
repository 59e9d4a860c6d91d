"""Peak charges: which steps each one bills together, and how much each such bill counts."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from energy_cli.scenario.parameters import CHARGE, STEP, SUBPROCESS, YEAR
from energy_cli.scenario.timeline import Timeline

PER = ("month", "year")


class PeakCharge(NamedTuple):
    """`picks` marks the steps whose output counts. `value` is one number, or one for each year."""

    name: str
    subprocess: str
    per: str
    picks: ArrayLike
    value: ArrayLike


class Bill(NamedTuple):
    """One month or year of one charge. `charge` and `subprocess` are positions.

    `steps` are all that it lasts for, and `picked` those whose highest output is charged. Its
    `weight` is 1 unless the steps hold the same month, or a year, several times.
    """

    charge: int
    subprocess: int
    steps: NDArray[np.intp]
    picked: NDArray[np.intp]
    weight: float


def with_peak_charges(data: xr.Dataset, charges: Sequence[PeakCharge]) -> xr.Dataset:
    if not charges:
        return data
    names, owners, per, picks, values = zip(*charges, strict=True)

    def spread(rows: Sequence[ArrayLike], dim: str, kind: type) -> np.ndarray:
        return np.array([np.broadcast_to(row, data.sizes[dim]) for row in rows], dtype=kind)

    return data.assign_coords({CHARGE: np.array(names, dtype=object)}).assign(
        peak_charges=((CHARGE, YEAR), spread(values, YEAR, float)),
        peak_subprocess=(CHARGE, np.array(owners, dtype=object)),
        peak_per=(CHARGE, np.array(per, dtype=object)),
        peak_picks=((CHARGE, STEP), spread(picks, STEP, bool)),
    )


def charged(data: xr.Dataset) -> NDArray[np.bool_]:
    """By subprocess: whether it has a peak charge."""
    if CHARGE not in data.dims:
        return np.zeros(data.sizes[SUBPROCESS], dtype=bool)
    costs = data.variables["peak_charges"].values.any(axis=1)
    return data.indexes[SUBPROCESS].isin(data.variables["peak_subprocess"].values[costs])


def bills_of(data: xr.Dataset) -> Iterator[Bill]:
    """Charge by charge, in the order of time."""
    if CHARGE not in data.dims:
        return
    timeline, given = Timeline(data), data.variables
    owners = data.indexes[SUBPROCESS].get_indexer(given["peak_subprocess"].values)
    numbers = {per: _numbered(timeline.wall_clock, per) for per in PER}
    for k, (per, picks) in enumerate(
        zip(given["peak_per"].values, given["peak_picks"].values, strict=True)
    ):
        billed = np.unique(numbers[per][picks])
        steps = [np.flatnonzero(numbers[per] == number) for number in billed]
        hours = np.array([timeline.hours[own].sum() for own in steps])
        alike = billed % 12 if per == "month" else 0 * billed
        weights = hours / np.bincount(alike, hours)[alike]
        for own, weight in zip(steps, weights.tolist(), strict=True):
            yield Bill(k, int(owners[k]), own, own[picks[own]], weight)


def _numbered(times: pd.DatetimeIndex, per: str) -> NDArray[np.int64]:
    """Each step's month, or its year: a year is twelve months from the earliest step."""
    if per == "month":
        return np.asarray(12 * times.year + times.month - 1, dtype=np.int64)
    first = times.min()
    starts = [first + pd.DateOffset(years=n) for n in range(1, times.max().year - first.year + 1)]
    return np.asarray(pd.DatetimeIndex(starts).searchsorted(times, side="right"), dtype=np.int64)
