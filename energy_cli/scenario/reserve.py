"""Who calls for reserve, of which commodity, and who may hold it."""

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from energy_cli.scenario import derived
from energy_cli.scenario.flows import commodity_positions
from energy_cli.scenario.parameters import COMMODITY, OUTSIDE, STEP, YEAR


def reserved_commodity(data: xr.Dataset) -> NDArray[np.intp]:
    """By subprocess, as a position: its output, or its input if that goes to the outside world.

    A study that reroutes a subprocess keeps the commodity in `reserve_of`.
    """
    inputs, outputs = (data.variables[end].values for end in ("input", "output"))
    names = np.where(outputs == OUTSIDE, inputs, outputs)
    if "reserve_of" in data:
        names = np.where(data["reserve_of"].values == "", names, data["reserve_of"].values)
    return commodity_positions(data, names)


def needs_reserve(data: xr.Dataset) -> NDArray[np.bool_]:
    return derived.has(data, "reserve_need") & (reserved_commodity(data) < data.sizes[COMMODITY])


def holds_reserve(data: xr.Dataset) -> NDArray[np.bool_]:
    """By subprocess: whether it may hold reserve of a commodity for which some is needed."""
    commodity = reserved_commodity(data)
    is_wanted = np.isin(commodity, commodity[needs_reserve(data)])
    return derived.has(data, "reserve_share") & is_wanted & (data["output"].values != OUTSIDE)


def by_commodity(data: xr.Dataset, power: np.ndarray, chosen: NDArray[np.bool_]) -> xr.Variable:
    """The sum of a power over the chosen subprocesses, by the commodity of their reserve."""
    total = np.zeros((data.sizes[COMMODITY], *power.shape[1:]))
    np.add.at(total, reserved_commodity(data)[chosen], power[chosen])
    return xr.Variable((COMMODITY, YEAR, STEP), total)


def needed(data: xr.Dataset, output: np.ndarray) -> xr.Variable:
    return by_commodity(data, derived.grid(data, "reserve_need") * output, needs_reserve(data))
