"""Capacity as a planner means it: what is paid for, or given.

The equations give every subprocess a capacity. That of a demand, a fuel supply or a helper row
costs nothing, and only mirrors its peak flow. It is neither built nor standing.
"""

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from energy_cli.scenario import derived
from energy_cli.scenario.parameters import SUBPROCESS, YEAR
from energy_cli.scenario.stocks import POWER, SIZE, has_cost

Array = NDArray[np.float64]
STOCK_VARIABLES = (POWER.active, POWER.new, SIZE.active, SIZE.new)


def real_capacity(results: xr.Dataset) -> dict[str, Array]:
    """Each of `STOCK_VARIABLES` by subprocess and year, without what is only a peak."""

    def given(name: str) -> Array:
        return derived.parameter(results, name).values

    def stands(built: Array) -> Array:
        return derived.standing(xr.Variable((SUBPROCESS, YEAR), built), results).values

    active, new, size = (given(name) for name in (POWER.active, POWER.new, SIZE.active))
    # Results of format 1 have only stores whose size follows from their power.
    c_rate = given("c_rate")[:, None]
    new_size = given(SIZE.new) if SIZE.new in results else np.nan_to_num(new / c_rate)
    old_size = given(SIZE.old) if SIZE.old in results else 0 * size

    is_paid = has_cost(results, POWER).values[:, None]
    real_new = np.where(is_paid, new, np.minimum(new, given("cap_new_min")))
    old = np.where(np.isfinite(given(POWER.old_max)), given(POWER.old), given("cap_res_min"))
    stated = np.maximum(old + stands(real_new), given("cap_min"))
    real_active = np.where(is_paid, active, np.minimum(active, stated))

    own, size_is_paid = (
        mask.values[:, None] for mask in (derived.has_own_size(results), has_cost(results, SIZE))
    )
    stated_size = np.where(np.isfinite(given(SIZE.old_max)), old_size, 0)
    # Without a cost, storage_max is the way to state a size.
    stated_size = np.where(np.isclose(size, given(SIZE.most)), size, stated_size)
    own_active, own_new = np.where(size_is_paid, size, stated_size), new_size * size_is_paid
    # A PyPSA store has no limit on its power. Its capacity here only carries those on its size.
    has_power = ~(given("size_per_nominal")[:, None] > 0) if "size_per_nominal" in results else True
    return {
        POWER.active: real_active * has_power,
        POWER.new: real_new * has_power,
        SIZE.active: np.where(own, own_active, size * _share(real_active, active)),
        SIZE.new: np.where(own, own_new, new_size * _share(real_new, new)),
    }


def is_only_a_peak(
    results: xr.Dataset, name: str, real: dict[str, Array] | None = None
) -> NDArray[np.bool_]:
    """By subprocess and year: whether one of `STOCK_VARIABLES` holds more than is real."""
    return ~np.isclose((real or real_capacity(results))[name], results[name].values, atol=0)


def has_peaks(results: xr.Dataset, name: str) -> NDArray[np.bool_]:
    """The same by subprocess, for any year."""
    return derived.anywhere(is_only_a_peak(results, name))


def _share(part: Array, whole: Array) -> Array:
    return part / np.where(whole > 0, whole, 1)
