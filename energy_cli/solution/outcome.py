"""A plan with its inputs and duals as plain arrays in coherent units, for the economics."""

from functools import cached_property

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from energy_cli.scenario.parameters import COMMODITY, PARAMETERS, STEP, SUBPROCESS, YEAR
from energy_cli.scenario.units import Units
from energy_cli.solution.variables import VARIABLES

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]

NOISE = 1e-8
"""Of the largest flow: what is smaller is the solver's rounding, and counts as nothing."""


def ratio(top: Array, bottom: Array) -> Array:
    """NaN where the bottom is zero."""
    return top / np.where(bottom != 0, bottom, np.nan)


class Outcome:
    """Arrays have their declared axes, and those by subprocess alone are (subprocess, 1)."""

    def __init__(self, results: xr.Dataset, units: Units, duals: xr.Dataset) -> None:
        self.results, self.units, self._duals = results, units, duals
        self._known: dict[str, Array] = {}
        self.names: list[str] = list(results[SUBPROCESS].values)
        self.years: list[int] = results[YEAR].values.tolist()
        self.storage: Mask = results["storage"].values.astype(bool)
        self.outside = results.sizes[COMMODITY]
        position = {name: i for i, name in enumerate(results[COMMODITY].values)}
        self.input, self.output = (
            np.array([position.get(name, self.outside) for name in results[side].values], int)
            for side in ("input", "output")
        )
        self.step_hours = float(self["dt"] * self["w"])
        self.hours = self.step_hours * results.sizes[STEP]
        self.weight = self["discount_factor"] * self["year_weight"]
        self.peak = results["Pout"].values.max(axis=2) * units.factor("power")
        self.noise = NOISE * float(self.peak.max(initial=0))
        self.runs: Mask = self.peak > self.noise
        self.has_capacity: Mask = self["Cap_active"] > self.noise

    def __getitem__(self, name: str) -> Array:
        if name not in self._known:
            declared = PARAMETERS[name] if name in PARAMETERS else VARIABLES[name]
            array = self.results.variables[name].transpose(*declared.dims)
            values = array.values * self.units.factor(declared.quantity)
            self._known[name] = values[:, None] if array.dims == (SUBPROCESS,) else values
        return self._known[name]

    def flow(self, name: str, subprocess: int) -> Array:
        """Pin or Pout by year and step, without a copy of the whole array."""
        return self.results.variables[name].values[subprocess] * self.units.factor("power")

    def dual(self, name: str) -> Array:
        return self._duals.variables[name].transpose(..., *self._tail(name)).values

    def _tail(self, name: str) -> list[str]:
        return [dim for dim in (YEAR, STEP) if dim in self._duals.variables[name].dims]

    @cached_property
    def usable(self) -> Array:
        """The share of capacity that can run, by subprocess and step."""
        return np.minimum(self["availability_profile"], self["technical_availability"])

    @cached_property
    def standing(self) -> Mask:
        """By subprocess, year, and year of building: whether that capacity is in service."""
        age = np.subtract.outer(self.years, self.years)
        return (age >= 0) & (age < self["technical_lifetime"][:, :, None])
