"""What each line does in each year. Any two-way subprocess counts as one."""

from dataclasses import dataclass

import numpy as np

from energy_cli.basics.wording import number
from energy_cli.report.annual import Array, Run
from energy_cli.report.technologies import Mask
from energy_cli.results.capacity import is_only_a_peak, real_capacity
from energy_cli.scenario.regions import carrier_of, is_line, region_of


@dataclass(frozen=True)
class Line:
    """`start` and `end` are regions, or commodities where it does not join two.

    The arrays are by year. `forward` and `reverse` are the energy that arrives. A capacity
    `is_peak` where it is neither paid for nor given. `loading` is the mean flow over the capacity.
    """

    position: int
    name: str
    start: str
    end: str
    carrier: str | None
    two_way: bool
    capacity: Array
    is_peak: Mask
    new: Array
    forward: Array
    reverse: Array
    loading: Array
    congested_hours: Array
    rent: Array
    regions: set[str]

    def rating(self, y: int) -> float | str:
        return f"peak {number(self.capacity[y])}" if self.is_peak[y] else float(self.capacity[y])

    def is_in_service(self, y: int) -> bool:
        return bool(self.capacity[y] or self.forward[y] or self.reverse[y])


def lines_of(run: Run) -> list[Line]:
    carrier, region = carrier_of(run.data), region_of(run.data)
    joins, two_way = is_line(run.data), run.two_way
    energy = run.clean("Eouttot")
    reverse = np.minimum(np.nan_to_num(run.optional("Eouttot_reverse", "Eouttot")), energy)
    real, found = real_capacity(run.data), []
    is_peak = is_only_a_peak(run.data, "Cap_active", real)
    hours, rent, used = (
        run.optional(name, "Eouttot")
        for name in ("congested_hours", "congestion_rent", "full_load_hours")
    )
    loading = np.where(is_peak, np.nan, used / run.attrs["hours"])
    for s in np.flatnonzero(joins | two_way).tolist():
        ends = run["input"][s], run["output"][s]
        start, end = (region[c] if joins[s] else c for c in ends)
        line = Line(
            position=s,
            name=run.names[s],
            start=start,
            end=end,
            carrier=carrier[ends[0]] if joins[s] else None,
            two_way=bool(two_way[s]),
            capacity=run.clean("Cap_active")[s],
            is_peak=is_peak[s],
            new=np.minimum(run.clean("Cap_new")[s], real["Cap_new"][s]),
            forward=energy[s] - reverse[s],
            reverse=reverse[s],
            loading=loading[s],
            congested_hours=hours[s],
            rent=rent[s],
            regions={region[c] for c in ends if c in region},
        )
        found.append(line)
    return found


def busiest_first(lines: list[Line], y: int) -> list[Line]:
    in_service = [line for line in lines if line.is_in_service(y)]
    return sorted(in_service, key=lambda line: -(line.forward[y] + line.reverse[y]))
