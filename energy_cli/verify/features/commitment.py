"""On and off: what is on, its starts and stops, and the minimum times."""

from collections.abc import Iterator

import numpy as np

from energy_cli.basics.tolerances import SAME_INPUT
from energy_cli.scenario.parameters import ON_AND_OFF
from energy_cli.verify.residuals import CS_T, Residual
from energy_cli.verify.sizes import Sizes
from energy_cli.verify.terms import Array, Terms


def switched(v: Terms) -> np.ndarray:
    """The positions of those that have a Cap_on, in any year."""
    given = [v.data.variables[name].values.reshape(len(v.input), -1) for name in ON_AND_OFF]
    return np.flatnonzero(np.hstack(given).any(axis=1))


def of_switched(v: Terms, name: str, otherwise: Array | float) -> Array:
    """Cap_on or Start by subprocess and step, with `otherwise` for those that have none."""
    values = np.broadcast_to(otherwise, v["Pout"].shape)
    if (rows := switched(v)).size:
        values = values.copy()
        values[rows] = v[name][rows] if name in v.results else np.nan
    return values


def stops(v: Terms) -> Array:
    on = of_switched(v, "Cap_on", 0.0)
    before = np.concatenate([np.roll(steps, 1) for steps in v.periods])
    return of_switched(v, "Start", 0.0) - on + on[:, before]


def in_year(v: Terms, sizes: Sizes) -> Iterator[Residual]:
    if not (rows := switched(v)).size:
        return
    on, start = (of_switched(v, name, 0.0)[rows] for name in ("Cap_on", "Start"))
    output, stop, unit = v["Pout"][rows], stops(v)[rows], v["unit_size"][rows]
    peak = sizes.peak(on, sizes.floor[rows])
    usable = np.minimum(v["technical_availability"][rows], v["availability_profile"][rows])
    off = v["Cap_active"][rows] - on
    for equation, excess in (
        ("Cap_on is not negative", -on),
        ("starts and stops are not negative", -np.minimum(start, stop)),
        ("stable_load", v["stable_load"][rows] * on - output),
        ("output within what is on", output - usable * on),
        (
            "whole machines are on",
            np.where(np.isnan(unit), 0, abs(on - np.round(on / unit) * unit)),
        ),
        ("min_up_time", _recent(v, start, v["min_up_time"][rows, 0]) - on),
        ("min_down_time", _recent(v, stop, v["min_down_time"][rows, 0]) - off),
    ):
        yield Residual(equation, CS_T, excess, peak, rows)


def _recent(v: Terms, each: Array, hours: Array) -> Array:
    """Its sum over each step and those that began less than `hours` before it, in its ring."""
    sums = np.empty_like(each)
    for steps in v.periods:
        count, twice = len(steps), np.tile(steps, 2)
        begins, own = np.append(0, v["dt"][twice].cumsum()[:-1]), count + np.arange(count)
        for row, (values, span) in enumerate(zip(each, hours * (1 - SAME_INPUT), strict=True)):
            first = np.searchsorted(begins, begins[own] - span, "right").clip(own - count + 1, own)
            so_far = np.append(0, values[twice].cumsum())
            sums[row, steps] = so_far[own + 1] - so_far[first]
    return sums
