"""By how much an equation is missed, and what to measure that by."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from energy_cli.scenario.parameters import COMMODITY, STEP, SUBPROCESS, YEAR
from energy_cli.verify.terms import Array

CS, CS_Y, CS_T, CO_T = (SUBPROCESS,), (SUBPROCESS, YEAR), (SUBPROCESS, STEP), (COMMODITY, STEP)


class Residual(NamedTuple):
    """`excess` is zero or less where the equation holds.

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
