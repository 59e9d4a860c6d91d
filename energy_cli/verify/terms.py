"""A results Dataset as plain arrays in coherent units."""

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from energy_cli.scenario.parameters import COMMODITY, PARAMETERS, STEP, SUBPROCESS, YEAR
from energy_cli.scenario.units import Units
from energy_cli.scenario.variables import VARIABLES

Array = NDArray[np.float64]


class Terms:
    """Parameters and variables by name, with their axes in the declared order.

    Arrays by subprocess alone are (subprocess, 1), so that they combine with the others. With a
    `year` (a position), that axis is gone.
    """

    def __init__(self, results: xr.Dataset, units: Units, year: int | None = None) -> None:
        self.results, self.units, self._year = results, units, year
        self._known: dict[str, Array] = {}
        self.years = results[YEAR].values
        self.storage = results["storage"].values.astype(bool)
        # The outside world comes after the last commodity.
        self.outside = results.sizes[COMMODITY]
        position = {name: i for i, name in enumerate(results[COMMODITY].values)}
        self.input, self.output = (
            np.array([position.get(name, self.outside) for name in results[side].values], np.intp)
            for side in ("input", "output")
        )

    def __getitem__(self, name: str) -> Array:
        if name not in self._known:
            declared = PARAMETERS[name] if name in PARAMETERS else VARIABLES[name]
            array = self.results.variables[name].transpose(*declared.dims)
            if self._year is not None and YEAR in array.dims:
                array = array.isel({YEAR: self._year})
            values = array.values * self.units.factor(declared.quantity)
            self._known[name] = values[:, None] if array.dims == (SUBPROCESS,) else values
        return self._known[name]

    def system_size(self) -> float:
        """The power that rounding is measured by: the largest flow that the demands account for.

        Flows that cost nothing may run up to any limit, however large, and must not count.
        """
        unit = self.units.factor("power")
        hours = self.results.sizes[STEP] * self["dt"] * self["w"]
        demanded = float(self["min_eout"].max(initial=0) / hours)
        largest = float(self.results["Pout"].values.max(initial=0)) * unit
        return min(largest, 10 * demanded) if demanded else unit
