"""Solar output that peaks at night, which is what a wrong time zone looks like."""

import numpy as np
from numpy.typing import NDArray

_DARK_HOURS = 4
"""Solar output is nothing for at least so many hours of every day, short of the polar circles."""
_FROM_NOON = 5
"""Hours. Wide zones and panels that face east or west stay within that."""


def peak_at_night(steps: np.ndarray, availability: NDArray[np.float64]) -> int | None:
    """The hour of the peak, if the values have the shape of solar output and it is not by day."""
    hours = steps.astype("datetime64[h]").astype(np.int64) % 24
    counts = np.bincount(hours, minlength=24)
    by_hour = np.bincount(hours, availability, 24)[counts > 0] / counts[counts > 0]
    is_dark = by_hour <= 1e-3 * by_hour.max()
    # A night tariff or a curfew switches between a few values.
    if is_dark.mean() < _DARK_HOURS / 24 or len(np.unique(availability)) < 6:
        return None
    angle = np.angle((availability * np.exp(2j * np.pi * hours / 24)).sum())
    peak = round(float(angle) * 12 / np.pi) % 24
    return peak if abs(peak - 12) > _FROM_NOON else None
