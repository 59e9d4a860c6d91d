"""Who makes and takes each commodity. A two-way subprocess does both, at both of its ends."""

from typing import Literal

import numpy as np
import xarray as xr

from energy_cli.scenario.derived import is_two_way
from energy_cli.scenario.parameters import COMMODITY, STEP, SUBPROCESS, YEAR

Side = Literal["in", "out"]
_ENDS = {"out": ("output", "input"), "in": ("input", "output")}


def by_subprocess(results: xr.Dataset, commodity: str, side: Side) -> xr.DataArray:
    """The power that is put "out" to a commodity, or taken "in" from it, by those that can."""
    forward, backward = (results[end] == commodity for end in _ENDS[side])
    members = {SUBPROCESS: np.flatnonzero(forward | (backward & is_two_way(results)))}
    power = results[f"P{side}"].isel(members)
    if f"P{side}_reverse" not in results:
        return power
    reverse = results[f"P{side}_reverse"].isel(members)
    return (power - reverse) * forward.isel(members) + reverse * backward.isel(members)


def by_commodity(plan: xr.Dataset, data: xr.Dataset, side: Side) -> xr.DataArray:
    """The same, summed, for every commodity."""
    forward, backward = ((data[COMMODITY] == data[end]).values * 1.0 for end in _ENDS[side])
    total = np.tensordot(forward, plan[f"P{side}"].values, 1)
    if f"P{side}_reverse" in plan:
        total += np.tensordot(backward - forward, plan[f"P{side}_reverse"].values, 1)
    coords = {dim: data[dim] for dim in (COMMODITY, YEAR, STEP)}
    return xr.DataArray(total.clip(min=0), coords, dims=list(coords))
