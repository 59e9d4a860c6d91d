"""The table of flows: what each subprocess takes from a commodity, or gives to one."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from energy_cli.scenario.derived import is_two_way
from energy_cli.scenario.parameters import COMMODITY, OUTSIDE, STEP
from energy_cli.scenario.timeline import Timeline

Side = Literal["in", "out"]
SIDES: tuple[Side, ...] = ("in", "out")
Kind = Literal["main", "reverse"]
"""From input to output, or the way back of a two-way subprocess."""


class Flow(NamedTuple):
    """`subprocess` is a position. `far_end` is where the energy comes from, or goes on to."""

    subprocess: int
    commodity: str
    side: Side
    kind: Kind
    far_end: str

    @property
    def sign(self) -> int:
        """Of what the commodity gains by it."""
        return 1 if self.side == "out" else -1

    @property
    def is_primary(self) -> bool:
        """Whether it is energy that enters the system."""
        return self.side == "out" and self.far_end == OUTSIDE

    def power(self, plan: xr.Dataset) -> np.ndarray:
        """By year and step."""
        return self._part(plan, f"P{self.side}")

    def energy(self, annual: xr.Dataset) -> np.ndarray:
        """By year, of results `with_yearly_totals`."""
        return self._part(annual, f"E{self.side}tot")

    def _part(self, plan: xr.Dataset, both_ways: str) -> np.ndarray:
        """A plan's variables hold both directions together, and the way back once more."""
        whole = plan.variables[both_ways].values[self.subprocess]
        if f"{both_ways}_reverse" not in plan.variables:
            return whole
        back = plan.variables[f"{both_ways}_reverse"].values[self.subprocess]
        return back if self.kind == "reverse" else (whole - back).clip(min=0)


def commodity_positions(data: xr.Dataset, names: Iterable[str]) -> NDArray[np.intp]:
    """The outside world comes after the last commodity."""
    position = {name: c for c, name in enumerate(data.variables[COMMODITY].values)}
    return np.array([position.get(name, len(position)) for name in names], dtype=np.intp)


def by_commodity(plan: xr.Dataset, data: xr.Dataset, side: Side) -> np.ndarray:
    """The power put "out" to each commodity, or taken "in" from it. The outside world is last."""
    flows = [flow for flow in flows_of(data) if flow.side == side]
    total = np.zeros((data.sizes[COMMODITY] + 1, *plan.variables["Pout"].shape[1:]))
    for flow, c in zip(flows, commodity_positions(data, (f.commodity for f in flows)), strict=True):
        total[c] += flow.power(plan)
    return total


def with_yearly_totals(results: xr.Dataset) -> xr.Dataset:
    """With the yearly energies that results hold only by time step, if they still have steps."""
    if STEP not in results.dims or "Enetcons" not in results:
        return results
    arrays, timeline = results.variables, Timeline(results)
    totals = {"consumption": arrays["Enetcons"].sum(STEP)}
    for side in SIDES if "Pout_reverse" in arrays else ():
        both, back = (timeline.mean(arrays[f"P{side}{way}"].values) for way in ("", "_reverse"))
        totals[f"E{side}tot_reverse"] = arrays[f"E{side}tot"] * (back / np.where(both > 0, both, 1))
    return results.assign(totals)


def flows_of(data: xr.Dataset) -> list[Flow]:
    """Of a scenario's data, or of results. The main flows come first, by subprocess."""
    ends = list(enumerate(zip(data["input"].values, data["output"].values, strict=True)))
    flows = [flow for s, (a, b) in ends for flow in both_ends(s, a, b)]
    two_way = is_two_way(data).values
    return flows + [
        flow for s, (a, b) in ends if two_way[s] for flow in both_ends(s, b, a, "reverse")
    ]


def both_ends(subprocess: int, source: str, target: str, kind: Kind = "main") -> list[Flow]:
    return [
        Flow(subprocess, source, "in", kind, target),
        Flow(subprocess, target, "out", kind, source),
    ]
