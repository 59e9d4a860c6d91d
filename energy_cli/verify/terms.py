"""A scenario's inputs as they were given, and a plan, as plain arrays in coherent units."""

from copy import copy

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from energy_cli.scenario.parameters import COMMODITY, DECLARED, STEP, STRUCTURE, SUBPROCESS, YEAR
from energy_cli.scenario.scenario import Scenario
from energy_cli.scenario.variables import VARIABLES

Array = NDArray[np.float64]


class Terms:
    """Parameters and variables by name. It notes which were asked for, in `evaluated`.

    Arrays by subprocess alone are (subprocess, 1), so that they combine with the others. One that
    may vary by year has that axis whether it does or not, except in the terms of one year.
    """

    def __init__(self, results: xr.Dataset, scenario: Scenario) -> None:
        self.results, self.data, self.units = results, scenario.data, scenario.units
        self.evaluated: set[str] = set()
        self._year: int | None = None
        self._known: dict[str, Array] = {}
        data = self.data
        self.years, self.steps = data[YEAR].values, data[STEP].values
        self.storage, self.two_way = (self._column(n).astype(bool) for n in ("storage", "two_way"))
        period = self._column("period") if "period" in data else np.zeros(len(self.steps))
        self.periods = np.split(
            np.arange(len(period)), np.flatnonzero(period[1:] != period[:-1]) + 1
        )
        """The positions of each one's steps."""
        # The outside world comes after the last commodity.
        self.outside = data.sizes[COMMODITY]
        position = {name: i for i, name in enumerate(data[COMMODITY].values)}
        self.input, self.output = (
            np.array([position.get(name, self.outside) for name in data[side].values], np.intp)
            for side in ("input", "output")
        )

    def _column(self, name: str) -> np.ndarray:
        self.evaluated.add(name)
        return self.data.variables[name].values

    def in_year(self, position: int) -> "Terms":
        terms = copy(self)
        terms._year, terms._known = position, {}
        return terms

    def __getitem__(self, name: str) -> Array:
        if name not in self._known:
            self.evaluated.add(name)
            if name in DECLARED:
                quantity, dims = DECLARED[name].quantity, DECLARED[name].widest_dims
                array = self.data.variables[name].set_dims({d: self.data.sizes[d] for d in dims})
            else:
                quantity, dims = VARIABLES[name].quantity, VARIABLES[name].dims
                array = self.results.variables[name]
            array = array.transpose(*dims)
            if self._year is not None and YEAR in dims:
                array = array.isel({YEAR: self._year})
            factor = self.units.factor(quantity)
            values = array.values if factor == 1 else array.values * factor
            self._known[name] = values[:, None] if array.dims == (SUBPROCESS,) else values
        return self._known[name]

    @property
    def step_hours(self) -> Array:
        """How many hours of the year each step stands for."""
        return self["dt"] * np.where(np.isnan(self["w"]), 8760 / self["dt"].sum(), self["w"])

    @property
    def year_weight(self) -> Array:
        return np.diff(self.years, append=self.years[-1] + 1).astype(float)

    def standing(self, new: Array) -> Array:
        """By subprocess and year: the sum of what was built and is still within its lifetime."""
        year, built = self.years[:, None], self.years[None, :]
        lives = (year - self["technical_lifetime"][:, :, None] < built) & (built <= year)
        return (lives * new[:, None, :]).sum(axis=2)

    def unevaluated(self) -> list[str]:
        """The scenario's columns and parameters that no equation has asked for."""
        given = {n: self.data.variables[n].values for n in DECLARED if n in self.data}
        columns = [name for name in STRUCTURE if name in self.data and name not in self.evaluated]
        return columns + [
            name
            for name, values in given.items()
            if name not in self.evaluated
            and ((values != DECLARED[name].default) & ~np.isnan(values)).any()
        ]
