"""What the independent check writes its equations in: plain arrays, and residuals."""

from typing import NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from energy_cli.scenario.parameters import COMMODITY, PARAMETERS, STEP, SUBPROCESS, YEAR
from energy_cli.scenario.units import Units
from energy_cli.solution.variables import VARIABLES

Array = NDArray[np.float64]


class Terms:
    """Parameters and variables by name, in coherent units, with axes in the declared order.

    For one `year` (a position), every array by subprocess is (subprocess, step) or (subprocess, 1).
    For all years, it is (subprocess, year) or (subprocess, 1).
    """

    def __init__(self, results: xr.Dataset, units: Units, year: int | None = None) -> None:
        self._results, self._units, self._year = results, units, year
        self._known: dict[str, Array] = {}
        self.years = results[YEAR].values.astype(float)
        self.storage = results["storage"].values.astype(bool)
        self.commodities = results.sizes[COMMODITY]
        # The outside world comes after the last commodity.
        position = {name: i for i, name in enumerate(results[COMMODITY].values)}
        self.input, self.output = (
            np.array([position.get(name, self.commodities) for name in results[side].values], int)
            for side in ("input", "output")
        )

    def __getitem__(self, name: str) -> Array:
        if name not in self._known:
            declared = PARAMETERS[name] if name in PARAMETERS else VARIABLES[name]
            array = self._results.variables[name].transpose(*declared.dims)
            if self._year is not None and YEAR in array.dims:
                array = array.isel({YEAR: self._year})
            values = array.values * self._units.factor(declared.quantity)
            self._known[name] = values[:, None] if array.dims == (SUBPROCESS,) else values
        return self._known[name]


class Residual(NamedTuple):
    """By how much an equation is missed (zero or less where it holds), and what to measure that by.

    `rows` are the positions of the subprocesses, where the equation applies to only some.
    """

    equation: str
    dims: tuple[str, ...]
    excess: Array
    scale: Array | float
    rows: NDArray[np.intp] | None = None
    year: int | None = None

    def relative(self) -> Array:
        """What cannot be evaluated, such as an equation with a NaN input, counts as infinite."""
        ratio = np.asarray(self.excess / np.maximum(self.scale, np.finfo(float).tiny))
        ratio[np.isnan(ratio)] = np.inf
        if ratio.ndim > len(self.dims):
            return ratio[:, 0]
        return ratio


def equal(
    equation: str, dims: tuple[str, ...], left: Array, right: Array, floor: Array | float
) -> Residual:
    return Residual(equation, dims, abs(left - right), np.maximum(abs(right), floor))


def at_most(
    equation: str, dims: tuple[str, ...], left: Array, right: Array, floor: Array | float
) -> Residual:
    """Measured by the side that is too large, so that a generous limit loosens nothing."""
    return Residual(equation, dims, left - right, np.maximum(abs(left), floor))


CS, CS_Y, CS_T, CO_T = (SUBPROCESS,), (SUBPROCESS, YEAR), (SUBPROCESS, STEP), (COMMODITY, STEP)
