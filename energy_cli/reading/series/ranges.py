"""Profile values that lie outside their range: by rounding alone, or by a slip of scale."""

import math
from decimal import ROUND_DOWN, Context

import numpy as np
from numpy.typing import NDArray

from energy_cli.basics.tolerances import INPUT_NOISE
from energy_cli.reading.cells import OVERSHOOT
from energy_cli.scenario.parameters import Range


def without_noise(values: NDArray[np.float64], allowed: Range) -> NDArray[np.float64]:
    """The sine of pi is 1.2e-16 in a spreadsheet, and means 0."""
    size = allowed.high if allowed.high < math.inf else np.fmax.reduce(np.abs(values), initial=0)
    noise = INPUT_NOISE * size
    values = np.where(np.abs(values) < noise, 0.0, values)
    return np.where((values > allowed.high) & (values < allowed.high + noise), allowed.high, values)


def largest_factor(largest: float) -> str:
    """One that brings `largest` to 1 or just below, in three digits."""
    return f"{Context(3, ROUND_DOWN).create_decimal(repr(1 / largest)):f}"


def factor_to_mend(largest: float) -> str:
    """The remedy for a file whose values are to be shares of a capacity."""
    highest = largest_factor(largest)
    if largest <= 1:
        return "The values are shares already: clear the factor."
    if largest <= OVERSHOOT:
        return f"Cap the values at 1 in the file, or type the factor {highest}."
    advice = "The factor is 1 over the capacity that the values are for"
    power = math.ceil(math.log10(largest))
    if largest > 10**power / 2:
        unit = "per cent" if power == 2 else f"a capacity of {10**power:,}"
        return f"{advice}: type {10.0**-power:.{power}f} for {unit}, and at most {highest}."
    return f"{advice}: at most {highest}."
