"""Numbers that stand for no value: markers such as -999, and those that a user names."""

import math
import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from energy_cli.reading import cells
from energy_cli.reading.names import key
from energy_cli.reading.series.clock import Mask
from energy_cli.reading.spreadsheet.grid import Value

NONE = "none"
PRICE_LEAP = 30.0
"""Real prices can leap to many times their usual size."""
SHARE_LEAP = cells.OVERSHOOT - 1
"""A plant's output stays near its capacity."""

_NINES = np.array(
    [10.0**digits - rest for digits in range(3, 10) for rest in (1, 0.1, 0.01, 0.001)]
)
_CERTAIN = -np.append(_NINES, [9900, 9990, 99900, 99990])
_POSSIBLE = np.append(_NINES, [99.9, 99.99, -99, -99.9, -99.99])
"""A planner may well type 9999 as a price that bars trade, and a real price can be -99."""
_NEAR = 0.25
"""Of a marker's size. A value that is closer to it shows that the series gets there."""
_BOUND = re.compile(r"(>|above|<|below) ?(.+)")


@dataclass(frozen=True)
class NoValue:
    """What the cell `no_value` says."""

    numbers: tuple[float, ...] = ()
    words: tuple[str, ...] = ()
    above: float = math.inf
    below: float = -math.inf
    trusts_others: bool = False
    """No other number is a marker or a fault."""

    @classmethod
    def typed(cls, value: Value) -> "NoValue":
        if not isinstance(value, str):
            return cls((cells.number(value),))
        items = [item for item in map(key, cells.text(value).split(";")) if item]
        bounds = [match for match in map(_BOUND.fullmatch, items) if match]
        rest = [item for item in items if item != NONE and not _BOUND.fullmatch(item)]
        words = [
            item for item in rest if re.search(r"[^\W\de]", item) or not re.search(r"\d", item)
        ]
        above = [cells.number(match[2]) for match in bounds if match[1] in (">", "above")]
        below = [cells.number(match[2]) for match in bounds if match[1] in ("<", "below")]
        return cls(
            tuple(cells.number(item) for item in rest if item not in words),
            tuple(words),
            min(above, default=math.inf),
            max(below, default=-math.inf),
            NONE in items,
        )

    def named(self, values: NDArray[np.float64]) -> Mask:
        return _among(values, self.numbers) | (values > self.above) | (values < self.below)


def markers(values: NDArray[np.float64]) -> Mask:
    """-999 and its like, where they lie far below all other values."""
    is_marker = _among(values, _CERTAIN)
    lowest = np.fmin.reduce(values[~is_marker], initial=math.inf)
    return is_marker & (values * (1 - _NEAR) < lowest)


def suspects(values: NDArray[np.float64], leap: float) -> Mask:
    """Possible markers, and lone values that exceed all others by `leap` times their size."""
    found = np.zeros(len(values), bool)
    for marker in np.unique(values[_among(values, np.append(_CERTAIN, _POSSIBLE))]):
        is_marker = values == marker
        others = values[~is_marker & ~np.isnan(values)]
        _, near = np.unique(others[np.abs(others / marker - 1) < _NEAR], return_counts=True)
        is_beyond = others.size and (others / marker < 1 - _NEAR).all()
        if is_beyond or (marker <= -999 and is_marker.sum() > 3 * near.max(initial=1)):
            found |= is_marker
    rest = np.sort(values[~found & ~np.isnan(values)])
    few = min(1 + len(rest) // 2000, 10)
    if len(rest) >= 24 and (size := np.abs(rest[[few, -few - 1]]).max()):
        for sign, times in ((1, leap), (-1, PRICE_LEAP)):
            outer = (sign * rest)[::sign][-few - 1 :]
            for gap in np.flatnonzero(np.diff(outer) > times * size)[:1]:
                found |= sign * values > outer[gap]
    return found


def _among(values: NDArray[np.float64], numbers: ArrayLike) -> Mask:
    """To the digits that messages show."""
    found = np.zeros(len(values), bool)
    if np.size(numbers):
        large = np.flatnonzero(np.abs(values) >= np.abs(numbers).min() * (1 - 1e-9))
        known = np.sort(np.asarray(numbers, float))
        after = np.searchsorted(known, values[large]).clip(max=len(known) - 1)
        for nearest in (known[after], known[after - 1]):
            found[large] |= np.isclose(values[large], nearest, 1e-11, 0)
    return found
