"""Limits on power, minimum load and ramps."""

from collections.abc import Iterator

import numpy as np

from energy_cli.verify.features.commitment import of_switched, stops, switched
from energy_cli.verify.residuals import CS_T, Residual
from energy_cli.verify.sizes import Sizes
from energy_cli.verify.terms import Terms


def in_year(v: Terms, sizes: Sizes) -> Iterator[Residual]:
    rows = np.flatnonzero((v["power_min"] != 0) | (v["power_max"] != np.inf))
    output = v["Pout"][rows]
    peak = sizes.peak(output, sizes.floor[rows])
    yield Residual("power_min", CS_T, v["power_min"][rows] - output, peak, rows)
    yield Residual("power_max", CS_T, output - v["power_max"][rows], peak, rows)

    rows = np.flatnonzero((v["min_load"] != 0) | (v["ramp_max"] != np.inf))
    output, capacity = v["Pout"][rows], v["Cap_active"][rows]
    peak = sizes.peak(output, sizes.floor[rows])
    available = np.minimum(v["technical_availability"][rows], v["availability_profile"][rows])
    yield Residual(
        "min_load", CS_T, v["min_load"][rows] * available * capacity - output, peak, rows
    )

    rise = np.diff(output, prepend=output[:, :1]) * _follows_on(v)
    change = abs(rise)
    ramp = v["ramp_max"][rows]
    allowed = np.where(ramp == np.inf, np.inf, ramp * v["dt"] * capacity)
    if switched(v).size:
        start_or_stop = np.where(rise > 0, of_switched(v, "Start", 0.0)[rows], stops(v)[rows])
        allowed = allowed + v["stable_load"][rows] * start_or_stop
    yield Residual("ramp_max", CS_T, change - allowed, np.maximum(peak, change), rows)


def _follows_on(v: Terms) -> np.ndarray:
    apart, length = np.diff(v.steps, prepend=v.steps[0]), np.roll(v["dt"], 1)
    if apart.dtype.kind == "m":
        day = v.steps.astype("M8[D]")
        yesterday = np.datetime_as_string(day - 1)
        lost = np.char.endswith(yesterday, "02-29") & (day - np.roll(day, 1) == np.timedelta64(2))
        follows = abs((apart / np.timedelta64(1, "h") - 24 * lost) / length - 1) <= 1e-3
    else:
        follows = apart == (1 if (length[apart == 1] != 1).any() else length)
    follows[[steps[0] for steps in v.periods]] = False
    return follows
