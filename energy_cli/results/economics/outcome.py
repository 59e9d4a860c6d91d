"""A plan with its inputs as plain arrays in coherent units, for the economics."""

from functools import cached_property

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from energy_cli.basics.cycles import joined
from energy_cli.basics.tolerances import PLAN_NOISE
from energy_cli.results.costs import turnover
from energy_cli.scenario import derived, regions
from energy_cli.scenario.arrays import Arrays, positions_by
from energy_cli.scenario.flows import SIDES, Flow, Side, commodity_positions
from energy_cli.scenario.parameters import DECLARED, OUTSIDE, STEP, SUBPROCESS
from energy_cli.scenario.peaks import charged
from energy_cli.scenario.shortcuts import Shortcut, unknown_to
from energy_cli.scenario.units import Units
from energy_cli.scenario.variables import VARIABLES

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
_TOLLS = (
    "efficiency", "efficiency_profile", "opex_cost_energy", "opex_cost_energy_profile", "spec_co2",
    "max_eout", "power_max",
)  # fmt: skip
"""With these, the prices at the ends of a line that is not full may differ."""


def ratio(top: Array, bottom: Array) -> Array:
    """NaN where the bottom is zero."""
    return top / np.where(bottom != 0, bottom, np.nan)


class Outcome(Arrays):
    """Masks and figures are by subprocess and year, unless they say otherwise.

    Energy flows along links. Link `s` is subprocess `s`, from its input to its output. After those
    come the ways back of the two-way subprocesses. `owner` gives each link's subprocess.
    """

    def __init__(self, results: xr.Dataset, units: Units) -> None:
        super().__init__(results)
        self.units, self._known = units, dict[str, Array]()
        self.storage: Mask = results["storage"].values.astype(bool)
        self.is_line: Mask = self.two_way | regions.is_line(results)

        self.outside = len(self.commodities)
        links = [flow for flow in self.flows if flow.kind in ("main", "reverse")]
        self._links = {side: [flow for flow in links if flow.side == side] for side in SIDES}
        self.extras = [flow for flow in self.flows if flow.kind == "extra"]
        self.owner = np.array([flow.subprocess for flow in self._links["out"]], np.intp)
        self.ends = {
            side: commodity_positions(results, (flow.commodity for flow in flows))
            for side, flows in self._links.items()
        }
        self.input, self.output = (self.ends[side][: len(self.names)] for side in SIDES)
        self._by_owner = positions_by(self.owner.tolist())
        self._by_end = {side: positions_by(ends.tolist()) for side, ends in self.ends.items()}
        self._by_place = positions_by((f.commodity, f.side, f.is_traded) for f in self.flows)

        # By subprocess, year and step.
        self.usable = derived.grid(results, derived.usable(results))
        self.efficiency = derived.grid(results, derived.efficiency(results))
        price = derived.energy_price(results) * units.factor("cost_energy")
        self.energy_price = derived.grid(results, price)
        relative = xr.Variable(STEP, self.timeline.share * self.timeline.count)
        self.shape = derived.grid(results, results.variables["output_profile"] * relative)
        """The share of each step in the year's output, where a profile gives that."""

        self.step_hours = self.timeline.hours
        self.weight = self["discount_factor"] * self["year_weight"]
        self.turnover = turnover(results) * units.factor("money")
        """What money is measured by, since costs and revenues may cancel in TOTEX."""
        self.peak = results["Pout"].values.max(axis=2) * units.factor("power")
        demanded = self["min_eout"].max(initial=0) / self.timeline.year_hours
        # Flows that cost nothing may run up to any limit, however large, and must not count.
        size = min(self.peak.max(), 10 * demanded) if demanded else units.factor("power")
        self.noise = PLAN_NOISE * size
        self.runs: Mask = self.peak > self.noise
        self.has_capacity: Mask = self["Cap_active"] > self.noise
        self.shaped: Mask = ~np.isnan(self.shape[:, 0, 0])
        self.emissions = self["Eouttot"] * self["spec_co2"]

    def __getitem__(self, name: str) -> Array:
        """A variable or parameter. One by subprocess alone is repeated for each year."""
        if name not in self._known:
            declared = DECLARED.get(name) or VARIABLES[name]
            values = super().__getitem__(name)
            if (factor := self.units.factor(declared.quantity)) != 1:
                values = values * factor
            if self.dims(name) == (SUBPROCESS,):
                values = values[:, None].repeat(len(self.years), axis=1)
            self._known[name] = values
        return self._known[name]

    def series(self, name: str, s: int) -> Array:
        """A power by year and step, without a copy of the whole array."""
        return self.data.variables[name].values[s] * self.units.factor("power")

    def flow(self, link: int, side: Side) -> Array:
        return self.power(self._links[side][link])

    def power(self, flow: Flow) -> Array:
        return flow.power(self.data) * self.units.factor("power")

    def charges(self, s: int) -> Array:
        """By year and step, undiscounted: what it pays for each unit of output, CO2 included."""
        return self.energy_price[s] + (self["spec_co2"][s] * self["co2_price"])[:, None]

    def links(self, s: int) -> list[int]:
        return self._by_owner[s]

    def members(self, commodity: int, side: Side) -> list[int]:
        """The links that take the commodity "in", or put it "out"."""
        return self._by_end[side][commodity]

    def total(self, commodity: int, side: Side) -> Array:
        """The power of all that takes the commodity in, or puts it out, by year and step."""
        name = OUTSIDE if commodity == self.outside else self.commodities[commodity]
        flows = [self.flows[k] for k in self._by_place[name, side, True]]
        return np.sum([self.power(flow) for flow in flows], axis=0)

    def shares(self, side: Side) -> tuple[Array, Array]:
        """The least and the largest fraction, by link and year."""
        return self[f"{side}_frac_min"][self.owner], self[f"{side}_frac_max"][self.owner]

    def over_life(self, yearly: Array | Mask) -> Array:
        """By year of building: the sum over the years in which that capacity is in service."""
        return np.where(self.alive, yearly[:, :, None], 0.0).sum(axis=1)

    def with_size(self, of_power: str, of_size: str) -> Array:
        """A cost per unit of capacity, with that of the size which a c_rate ties to it."""
        return self[of_power] + self[of_size] * self.size_per_power

    @cached_property
    def unknown(self) -> list[str]:
        """What keeps the estimates from being made. They take an extra flow at its plain price."""
        found = list(unknown_to(Shortcut.ESTIMATES, self.data))
        shares = {side: self.shares(side) for side in SIDES}
        for flow in self.extras:
            c, (least, most) = self.position_of[flow.commodity], shares[flow.side]
            members = self.members(c, flow.side)
            if self.idle[c].any() or least[members].any() or (most[members] < 1).any():
                found.append("an extra flow of a commodity that has shares, or at times no flow")
        for s in np.flatnonzero(charged(self.data)).tolist():
            # Its first unit would pay for a peak too, which no offer takes into account.
            if not self.runs[s].all() or self.idle[[self.input[s], self.output[s]]].any():
                found.append("a peak charge on what is unused, or on a commodity at times unused")
        return list(dict.fromkeys(found))

    @cached_property
    def size_per_power(self) -> Array:
        return np.where(self.storage[:, None], np.nan_to_num(1 / self["c_rate"]), 0)

    @cached_property
    def idle(self) -> Mask:
        """By commodity (the outside world last), year and step: whether none of it flows."""
        idle = self["Enetcons"] <= self.noise * self.step_hours
        return np.concatenate([idle, np.zeros((1, *idle.shape[1:]), bool)])

    @cached_property
    def is_in_live_grid(self) -> Mask:
        """By commodity, year and step: whether any flows in its grid of lines without losses.

        Its price then follows from that of the others, even where none of it flows itself.
        """
        live = np.zeros(self.idle[:-1].shape, bool)
        is_plain = (
            self.two_way & ~self.has(*_TOLLS) & (np.maximum(self.input, self.output) < self.outside)
        )
        in_service = is_plain[:, None] & self.has_capacity & self.usable.all(axis=2)
        for y, lines in enumerate(in_service.T):
            if lines.any():
                grid = joined(self.input[lines], self.output[lines], self.outside)
                np.logical_or.at(live[:, y], grid, ~self.idle[:-1, y])
                live[:, y] = live[grid, y]
        return live

    @cached_property
    def in_units(self) -> Mask:
        return ~np.isnan(self["unit_size"])

    @cached_property
    def integer(self) -> Mask:
        """By subprocess: whether what it builds is a decision in whole numbers."""
        return derived.is_integer(self.data)
