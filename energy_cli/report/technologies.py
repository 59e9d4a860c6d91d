"""Subprocesses as a reader thinks of them: one technology, however many regions have it.

All of this takes a scenario's data, or results.
"""

from dataclasses import dataclass, field

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from energy_cli.scenario import derived, regions
from energy_cli.scenario.parameters import OUTSIDE, SUBPROCESS

Mask = NDArray[np.bool_]

_POWER_COSTS = ("capex_cost_power", "opex_cost_power", "capex_cost_base", "cap_res_max")
_POWER_LIMITS = ("c_rate", "cap_min", "cap_max", "cap_new_min", "cap_new_max", "unit_size")


@dataclass(frozen=True)
class Technology:
    """`input` and `output` are carriers. `members` are positions among the subprocesses.

    All lines of one carrier are one technology.
    """

    name: str
    process: str
    input: str
    output: str
    storage: bool
    two_way: bool
    is_line: bool
    members: list[int] = field(default_factory=list, compare=False)


def technologies_of(data: xr.Dataset) -> list[Technology]:
    """In the order of the workbook. Without regions, each subprocess is one."""
    carrier = regions.carrier_of(data)
    columns = [data[name].values for name in (SUBPROCESS, "process", "input", "output", "storage")]
    columns += [regions.technologies(data), derived.is_two_way(data).values, regions.is_line(data)]
    found: dict[Technology, Technology] = {}
    for s, (own, process, source, target, storage, name, two_way, line) in enumerate(
        zip(*columns, strict=True)
    ):
        if line:
            name = process = f"{carrier[source]} lines"
        key = Technology(
            str(name),
            str(name if process == own else process),
            carrier[source],
            carrier[target],
            bool(storage),
            bool(two_way and not line),
            bool(line),
        )
        found.setdefault(key, key).members.append(s)
    return list(found)


def has_rated_power(data: xr.Dataset) -> Mask:
    """False for a store whose power is free: that only mirrors its peak, and its size counts."""
    return ~data["storage"].values.astype(bool) | derived.has(data, *_POWER_COSTS, *_POWER_LIMITS)


def is_plant(data: xr.Dataset) -> Mask:
    """Whether its power is a decision: where that is free, it only mirrors the peak flow."""
    stores = data["storage"].values.astype(bool) & has_rated_power(data)
    return (derived.has(data, *_POWER_COSTS) | stores) & (data["output"].values != OUTSIDE)
