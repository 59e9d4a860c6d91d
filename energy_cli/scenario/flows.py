"""The table of flows: what each subprocess takes from a commodity, or gives to one."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from energy_cli.scenario import derived
from energy_cli.scenario.parameters import COMMODITY, OUTSIDE, PORTS, STEP
from energy_cli.scenario.timeline import Timeline

Side = Literal["in", "out"]
SIDES: tuple[Side, ...] = ("in", "out")
Kind = Literal["main", "reverse", "extra", "inflow", "spill"]
"""From input to output; the way back of a two-way subprocess; an `extra_input` or `extra_output`;
and the parts of a store's inflow that reach its content, and that do not."""


class Flow(NamedTuple):
    """`subprocess` is a position. `far_end` is where the energy comes from, or goes on to.

    It `is_primary` if it is energy that enters the system. The `coefficient` of an extra flow is
    its size for each unit of Pout, by year.
    """

    subprocess: int
    commodity: str
    side: Side
    kind: Kind
    far_end: str
    is_primary: bool = False
    coefficient: tuple[float, ...] = (1.0,)

    @property
    def sign(self) -> int:
        """Of what the commodity gains by it."""
        return 1 if self.side == "out" else -1

    @property
    def is_traded(self) -> bool:
        """Whether it counts in its commodity's balance and shares. Inflow and spill do not."""
        return self.kind not in ("inflow", "spill")

    def power(self, plan: xr.Dataset) -> np.ndarray:
        """By year and step."""
        names = "Pout", f"P{self.side}", "inflow_profile", "Spill"
        return self._amount(plan, np.array(self.coefficient)[:, None], *names)

    def energy(self, annual: xr.Dataset) -> np.ndarray:
        """By year, of results `with_yearly_totals`."""
        names = "Eouttot", f"E{self.side}tot", "inflow_energy", "spilt_energy"
        return self._amount(annual, np.array(self.coefficient), *names)

    def _amount(
        self, plan: xr.Dataset, factor: np.ndarray, output: str, own: str, inflow: str, spill: str
    ) -> np.ndarray:
        def of(name: str) -> np.ndarray:
            return plan.variables[name].values[self.subprocess]

        if self.kind == "extra":
            return factor * of(output)
        if not self.is_traded:
            return of(spill) if self.kind == "spill" else of(inflow) - of(spill)
        if f"{own}_reverse" not in plan.variables:
            return of(own)
        # A plan's variables hold both directions together, and the way back once more.
        back = of(f"{own}_reverse")
        return back if self.kind == "reverse" else (of(own) - back).clip(min=0)


def flows_of(data: xr.Dataset) -> list[Flow]:
    """Of a scenario's data, or of results. The main flows come first, and then the reverse ones."""
    inputs, outputs = (data.variables[end].values for end in ("input", "output"))
    fed = derived.has_inflow(data)
    flows = []
    for s, (source, target) in enumerate(zip(inputs, outputs, strict=True)):
        taken, given = both_ends(s, source, target)
        if fed[s]:  # What it puts out is partly its inflow, which counts by itself.
            taken, given = (
                taken._replace(is_primary=given.is_primary),
                given._replace(is_primary=False),
            )
        flows += [taken, given]
    for s in np.flatnonzero(derived.is_two_way(data).values).tolist():
        flows += both_ends(s, outputs[s], inputs[s], "reverse")
    for side, far_ends in zip(SIDES, (outputs, inputs), strict=True):
        if (factors := data.variables.get(f"extra_{side}put")) is not None:
            commodities = data.variables[PORTS[f"extra_{side}put"]].values
            for s, port in np.argwhere((factors.values != 0).any(axis=2)).tolist():
                ends = s, commodities[s, port], side, "extra", far_ends[s]
                is_primary = side == "out" and inputs[s] == OUTSIDE
                flows.append(Flow(*ends, is_primary, tuple(factors.values[s, port].tolist())))  # type: ignore[arg-type]
    for s in np.flatnonzero(fed).tolist():
        flows.append(Flow(s, OUTSIDE, "in", "inflow", outputs[s], is_primary=True))
        flows.append(Flow(s, OUTSIDE, "out", "spill", inputs[s]))
    return flows


def both_ends(subprocess: int, source: str, target: str, kind: Kind = "main") -> list[Flow]:
    return [
        Flow(subprocess, source, "in", kind, target),
        Flow(subprocess, target, "out", kind, source, is_primary=source == OUTSIDE),
    ]


def commodity_positions(data: xr.Dataset, names: Iterable[str]) -> NDArray[np.intp]:
    """The outside world comes after the last commodity."""
    position = {name: c for c, name in enumerate(data.variables[COMMODITY].values)}
    return np.array([position.get(name, len(position)) for name in names], dtype=np.intp)


def by_commodity(plan: xr.Dataset, data: xr.Dataset, side: Side) -> np.ndarray:
    """The power put "out" to each commodity, or taken "in" from it. The outside world is last."""
    flows = [flow for flow in flows_of(data) if flow.side == side and flow.is_traded]
    total = np.zeros((data.sizes[COMMODITY] + 1, *plan.variables["Pout"].shape[1:]))
    for flow, c in zip(flows, commodity_positions(data, (f.commodity for f in flows)), strict=True):
        total[c] += flow.power(plan)
    return total


def with_yearly_totals(results: xr.Dataset) -> xr.Dataset:
    """With the yearly energies that results hold only by time step, if they still have steps."""
    if STEP not in results.dims or "Pout_reverse" not in results:
        return results
    arrays, timeline, totals = results.variables, Timeline(results), {}
    for side in SIDES:
        both, back = (timeline.mean(arrays[f"P{side}{way}"].values) for way in ("", "_reverse"))
        totals[f"E{side}tot_reverse"] = arrays[f"E{side}tot"] * (back / np.where(both > 0, both, 1))
    return results.assign(totals)
