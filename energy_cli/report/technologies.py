"""Subprocesses as a reader thinks of them: one technology, however many regions have it.

All of this takes a scenario's data, or results.
"""

from dataclasses import dataclass, field

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from energy_cli.scenario import derived, regions
from energy_cli.scenario.parameters import SUBPROCESS

Mask = NDArray[np.bool_]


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
