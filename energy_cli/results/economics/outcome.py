"""A plan with its inputs and duals as plain arrays in coherent units, for the economics."""

from functools import cached_property

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from energy_cli.scenario.parameters import COMMODITY, STEP, SUBPROCESS, YEAR
from energy_cli.scenario.units import Units
from energy_cli.verify.terms import Array, Terms

Mask = NDArray[np.bool_]

NOISE = 1e-7
"""Of the system's size: what is smaller is the solver's rounding, and counts as nothing."""


def ratio(top: Array, bottom: Array) -> Array:
    """NaN where the bottom is zero."""
    return top / np.where(bottom != 0, bottom, np.nan)


class Outcome(Terms):
    """Masks and figures are by subprocess and year, unless they say otherwise."""

    def __init__(self, results: xr.Dataset, units: Units, duals: xr.Dataset) -> None:
        super().__init__(results, units)
        self._duals = duals.transpose(SUBPROCESS, COMMODITY, YEAR, STEP)
        self.names: list[str] = list(results[SUBPROCESS].values)
        self.step_hours = float(self["dt"] * self["w"])
        self.weight = self["discount_factor"] * self["year_weight"]
        self.peak = results["Pout"].values.max(axis=2) * units.factor("power")
        self.noise = NOISE * self.system_size()
        self.runs: Mask = self.peak > self.noise
        self.has_capacity: Mask = self["Cap_active"] > self.noise
        self.shaped: Mask = ~np.isnan(self["output_profile"][:, 0])

    def flow(self, name: str, subprocess: int) -> Array:
        """Pin or Pout by year and step, without a copy of the whole array."""
        return self.results.variables[name].values[subprocess] * self.units.factor("power")

    def dual(self, name: str) -> Array:
        return self._duals.variables[name].values

    def commodity(self, side: str) -> NDArray[np.intp]:
        return self.input if side == "in" else self.output

    def members(self, commodity: int, side: str) -> list[int]:
        """The subprocesses that take the commodity "in", or put it "out"."""
        return np.flatnonzero(self.commodity(side) == commodity).tolist()

    def total(self, commodity: int, side: str) -> Array:
        """The power of all those members together, by year and step."""
        return np.sum([self.flow(f"P{side}", s) for s in self.members(commodity, side)], axis=0)

    @cached_property
    def idle(self) -> Mask:
        """By commodity (the outside world last), year and step: whether none of it flows."""
        idle = self["Enetcons"] <= self.noise * self.step_hours
        return np.concatenate([idle, np.zeros((1, *idle.shape[1:]), bool)])

    @cached_property
    def balance(self) -> Array:
        """The balance's dual per unit of energy, by commodity, year and step.

        Where all that flows follows a profile, only what each profile pays over those steps is
        determined, and single steps can be off by millions. Take the evenest duals that pay it.
        """
        balance = self.dual("balance") / self.step_hours
        for c in np.intersect1d(self.input[self.shaped], self.output[self.shaped]).tolist():
            if c == self.outside:
                continue
            rigid = ~self.idle[c]
            for side in ("in", "out"):
                for s in self.members(c, side):
                    if not self.shaped[s] or (self.storage[s] and side == "in"):
                        rigid &= self.flow(f"P{side}", s) <= self.noise
            following = self.shaped & ((self.input == c) | (self.output == c))
            for y in np.flatnonzero(rigid.sum(axis=1) > 1):
                steps = rigid[y]
                root = np.sqrt(self["Enetcons"][c, y, steps])
                shapes = (self["output_profile"][following & self.runs[:, y]][:, steps] / root).T
                fit = np.linalg.lstsq(shapes, balance[c, y, steps] * root, rcond=1e-6)[0]
                balance[c, y, steps] = shapes @ fit / root
        return balance

    @cached_property
    def usable(self) -> Array:
        """The share of capacity that can run, by subprocess and step."""
        return np.minimum(self["availability_profile"], self["technical_availability"])

    @cached_property
    def standing(self) -> Mask:
        """By subprocess, year, and year of building: whether that capacity is in service."""
        age = np.subtract.outer(self.years, self.years)
        return (age >= 0) & (age < self["technical_lifetime"][:, :, None])

    @cached_property
    def bans(self) -> dict[str, Mask]:
        """The limits of zero, each of which stops a subprocess altogether."""
        return {name: self[name] == 0 for name in ("max_eout", "in_frac_max", "out_frac_max")}

    @cached_property
    def crowded_out(self) -> Mask:
        """Whether the least shares of its peers leave it none."""
        crowded = np.zeros_like(self.runs)
        for side in ("in", "out"):
            least, commodity = self[f"{side}_frac_min"], self.commodity(side)
            crowded |= (commodity[:, None] == commodity) @ least - least > 1 - 1e-9
        return crowded

    @cached_property
    def permitted(self) -> Mask:
        """Whether it would be allowed to run if it had capacity."""
        return ~(self.crowded_out | np.any(list(self.bans.values()), axis=0))

    @cached_property
    def open(self) -> Mask:
        return self.permitted & (self["cap_max"] > 0)

    @cached_property
    def can_revive(self) -> Mask:
        """Whether older capacity stands that the plan has retired."""
        return self["cap_res_max"] > self["Cap_res"] + self.noise

    @cached_property
    def ready(self) -> Mask:
        """Whether it has capacity, or can get some for nothing."""
        costless = (self.standing & (self["capex_cost_power"] == 0)[:, None, :]).any(axis=2)
        return self.has_capacity | ((costless | self.can_revive) & (self["opex_cost_power"] == 0))
