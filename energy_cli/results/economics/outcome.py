"""A plan with its inputs as plain arrays in coherent units, for the economics."""

from functools import cached_property

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from energy_cli.basics.tolerances import PLAN_NOISE
from energy_cli.results.flows import Side
from energy_cli.scenario import derived, regions
from energy_cli.scenario.parameters import COMMODITY, DECLARED, GROUP, STEP, SUBPROCESS, YEAR
from energy_cli.scenario.units import Units
from energy_cli.scenario.variables import COSTS, VARIABLES

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
SIDES: tuple[Side, ...] = ("in", "out")
_ORDER = (GROUP, SUBPROCESS, COMMODITY, YEAR, STEP)


def ratio(top: Array, bottom: Array) -> Array:
    """NaN where the bottom is zero."""
    return top / np.where(bottom != 0, bottom, np.nan)


class Outcome:
    """Masks and figures are by subprocess and year, unless they say otherwise.

    Energy flows along links. Link `s` is subprocess `s`, from its input to its output. After those
    come the ways back of the two-way subprocesses. `owner` gives each link's subprocess.
    """

    def __init__(self, results: xr.Dataset, units: Units) -> None:
        self.results, self.units = results, units
        self._known: dict[str, Array] = {}
        self.names: list[str] = list(results[SUBPROCESS].values)
        self.years = results[YEAR].values
        self.storage: Mask = results["storage"].values.astype(bool)
        self.own_size: Mask = derived.has_own_size(results).values
        self.two_way: Mask = derived.is_two_way(results).values
        self.is_line: Mask = self.two_way | regions.is_line(results)

        # The outside world comes after the last commodity.
        self.outside = results.sizes[COMMODITY]
        position = {name: i for i, name in enumerate(results[COMMODITY].values)}
        self.input, self.output = (
            np.array([position.get(name, self.outside) for name in results[end].values], np.intp)
            for end in ("input", "output")
        )
        lines = np.flatnonzero(self.two_way)
        self.owner = np.append(np.arange(len(self.names)), lines)
        self.ends: dict[Side, NDArray[np.intp]] = {
            "in": np.append(self.input, self.output[lines]),
            "out": np.append(self.output, self.input[lines]),
        }

        # By subprocess, year and step.
        self.usable = derived.grid(results, derived.usable(results))
        self.efficiency = derived.grid(results, derived.efficiency(results))
        price = derived.energy_price(results) * units.factor("cost_energy")
        self.energy_price = derived.grid(results, price)
        self.shape = derived.grid(results, "output_profile")

        self.step_hours = float(self["dt"] * self["w"])
        self.weight = self["discount_factor"] * self["year_weight"]
        self.turnover = sum(float(abs(self[item.name]).sum()) for item in COSTS)
        """What money is measured by, since costs and revenues may cancel in TOTEX."""
        self.peak = results["Pout"].values.max(axis=2) * units.factor("power")
        demanded = self["min_eout"].max(initial=0) / derived.hours(results)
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
            array = derived.parameter(self.results, name).variable
            values = array.transpose(*(d for d in _ORDER if d in array.dims)).values
            if (factor := self.units.factor(declared.quantity)) != 1:
                values = values * factor
            if array.dims == (SUBPROCESS,):
                values = values[:, None].repeat(len(self.years), axis=1)
            self._known[name] = values
        return self._known[name]

    def series(self, name: str, s: int) -> Array:
        """A power by year and step, without a copy of the whole array."""
        return self.results.variables[name].values[s] * self.units.factor("power")

    def flow(self, link: int, side: Side) -> Array:
        s = self.owner[link]
        if not self.two_way[s]:
            return self.series(f"P{side}", s)
        back = self.series(f"P{side}_reverse", s)
        return self.series(f"P{side}", s) - back if link == s else back

    def links(self, s: int) -> list[int]:
        return np.flatnonzero(self.owner == s).tolist()

    def members(self, commodity: int, side: Side) -> list[int]:
        """The links that take the commodity "in", or put it "out"."""
        return np.flatnonzero(self.ends[side] == commodity).tolist()

    def total(self, commodity: int, side: Side) -> Array:
        """The power of all those members together, by year and step."""
        return np.sum([self.flow(link, side) for link in self.members(commodity, side)], axis=0)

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
    def features(self) -> set[str]:
        return derived.features_used(self.results)

    @cached_property
    def size_per_power(self) -> Array:
        return np.where(self.storage[:, None], np.nan_to_num(1 / self["c_rate"]), 0)

    @cached_property
    def alive(self) -> Mask:
        """By subprocess, year, and year of building."""
        return derived.alive(self.results).transpose(SUBPROCESS, YEAR, "built").values

    @cached_property
    def idle(self) -> Mask:
        """By commodity (the outside world last), year and step: whether none of it flows."""
        idle = self["Enetcons"] <= self.noise * self.step_hours
        return np.concatenate([idle, np.zeros((1, *idle.shape[1:]), bool)])

    @cached_property
    def in_units(self) -> Mask:
        return ~np.isnan(self["unit_size"])

    @cached_property
    def integer(self) -> Mask:
        """By subprocess: whether what it builds is a decision in whole numbers."""
        return np.any(self.in_units | (self["capex_cost_base"] > 0), axis=1)
