"""What follows from the data alone. Each function takes a scenario's data, or results.

Arrays have the year and the step among their dimensions only where the data vary by them. They
are xarray's plain `Variable`s: all are in the order of the data, and aligning them again would
take most of the time of a small solve.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from energy_cli.basics.tolerances import INPUT_NOISE
from energy_cli.scenario.parameters import DECLARED, OUTSIDE, STEP, SUBPROCESS, YEAR

AXES = (SUBPROCESS, YEAR, STEP)
BUILT = "built"
"""The year of building, beside the year of service."""
LEAST_LEVELS = ("level_min", "level_min_profile", "level_start", "level_end")
"""With these, a store must hold energy just because it has a size."""


def parameter(data: xr.Dataset, name: str) -> xr.Variable:
    """Its default, where the data lack it, as results of an earlier format do."""
    if name in data.variables:
        return data.variables[name]
    declared = DECLARED[name]
    shape = [data.sizes.get(dim, 0) for dim in declared.dims]
    return xr.Variable(declared.dims, np.broadcast_to(float(declared.default), shape))


def grid(data: xr.Dataset, what: str | xr.Variable) -> NDArray[np.float64]:
    """Any parameter, or array made of them, by (subprocess, year, step): a read-only view."""
    array = parameter(data, what) if isinstance(what, str) else what
    return array.set_dims({dim: data.sizes[dim] for dim in AXES}).values


def is_given(data: xr.Dataset, name: str) -> xr.Variable:
    """Where a parameter differs from its default."""
    array = parameter(data, name)
    values = array.values
    return xr.Variable(array.dims, (values != DECLARED[name].default) & ~np.isnan(values))


def has(data: xr.Dataset, *names: str) -> NDArray[np.bool_]:
    """By subprocess, or by group: whether any of these parameters is given at all."""
    return np.any([anywhere(is_given(data, name).values) for name in names], axis=0)


def anywhere(marked: np.ndarray) -> NDArray[np.bool_]:
    """By the first axis: whether any place is marked."""
    return np.asarray(marked.any(axis=tuple(range(1, marked.ndim))))


def years(data: xr.Dataset) -> xr.Variable:
    return xr.Variable(YEAR, data.variables[YEAR].values)


def usable(data: xr.Dataset) -> xr.Variable:
    """The share of capacity that can run. The two availabilities do not multiply."""
    given = data.variables
    return given["availability_profile"].clip(max=given["technical_availability"])


def alive(data: xr.Dataset) -> xr.Variable:
    """By subprocess, year and `BUILT`: whether what was built then is active."""
    age = years(data) - xr.Variable(BUILT, years(data).values)
    return (data.variables["technical_lifetime"] > age) & (age >= 0)


def standing(built: xr.Variable | xr.DataArray, data: xr.Dataset) -> xr.Variable:
    """What is left in each year of what was built in each."""
    by_year_built = built.transpose(SUBPROCESS, YEAR).values[:, None, :]
    return xr.Variable((SUBPROCESS, YEAR), np.nansum(by_year_built * alive(data).values, axis=2))


def efficiency(data: xr.Dataset) -> xr.Variable:
    if not has(data, "efficiency_profile").any():
        return data.variables["efficiency"]
    return in_order(data.variables["efficiency"] * data.variables["efficiency_profile"])


def energy_price(data: xr.Dataset) -> xr.Variable:
    """The running cost of a unit of output, without the CO2 charge."""
    given = data.variables
    if not has(data, "opex_cost_energy_profile").any():
        return given["opex_cost_energy"]
    return in_order(given["opex_cost_energy"] + given["opex_cost_energy_profile"])


def least_energy(data: xr.Dataset) -> xr.Variable:
    return parameter(data, "demand").fillna(data.variables["min_eout"])


def most_energy(data: xr.Dataset) -> xr.Variable:
    return parameter(data, "demand").fillna(data.variables["max_eout"])


def is_sink(data: xr.Dataset) -> xr.Variable:
    """Whether it takes a commodity out of the system, as a demand, an export or a dump does."""
    return (data.variables["output"] == OUTSIDE) & (data.variables["input"] != OUTSIDE)


def is_demand(data: xr.Dataset) -> xr.Variable:
    """A sink that must be served in some year."""
    return is_sink(data) & (least_energy(data) > 0).any(YEAR)


def is_two_way(data: xr.Dataset) -> xr.Variable:
    flags = data.variables["two_way"].values if "two_way" in data else False
    return xr.Variable(SUBPROCESS, np.full(data.sizes[SUBPROCESS], flags, dtype=bool))


def has_own_size(data: xr.Dataset) -> xr.Variable:
    """Whether it is a store whose size is decided apart from its power."""
    return data.variables["storage"].astype(bool) & data.variables["c_rate"].isnull()


def has_inflow(data: xr.Dataset) -> NDArray[np.bool_]:
    """By subprocess. Results without their steps tell by the year's inflow."""
    if "inflow_energy" in data:
        return anywhere(data.variables["inflow_energy"].values > 0)
    return has(data, "inflow_profile") & data.variables["storage"].values


def least_level(data: xr.Dataset) -> xr.Variable:
    """As a share of the size, after each step."""
    return data.variables["level_min_profile"].clip(min=data.variables["level_min"])


def level_end(data: xr.Dataset) -> xr.Variable:
    """NaN for a store whose steps are a ring."""
    return data.variables["level_end"].fillna(data.variables["level_start"])


def store_sizes(plan: Mapping[Any, xr.Variable], data: xr.Dataset) -> dict[str, xr.Variable]:
    """Of a coherent plan, which has the new and the old size only of stores without a c_rate."""
    c_rate = data.variables["c_rate"]
    tied = data.variables["storage"] & c_rate.notnull()
    new, old, active = (plan[name] / c_rate for name in ("Cap_new", "Cap_res", "Cap_active"))
    own_new, own_old = plan["E_storage_new"], plan["E_storage_res"]
    return {
        "E_storage_new": new.where(tied, own_new),
        "E_storage_res": old.where(tied, own_old),
        "E_storage_level_max": active.where(tied, own_old + standing(own_new, data)),
    }


def is_integer(data: xr.Dataset) -> NDArray[np.bool_]:
    """By subprocess: whether it has decisions in whole numbers."""
    return has(data, *(name for name, declared in DECLARED.items() if declared.is_integer))


def without_noise(profile: xr.Variable) -> xr.Variable:
    sizes = abs(profile.values)
    noise = sizes <= INPUT_NOISE * sizes.max(axis=profile.get_axis_num(STEP), keepdims=True)
    return xr.Variable(profile.dims, np.where(noise, 0, profile.values))


def without_costs(data: xr.Dataset) -> xr.Dataset:
    """The same system and limits, with nothing to pay or earn."""
    money = ("money", "cost_energy", "cost_power", "cost_storage", "co2_price")
    costs = [name for name, declared in DECLARED.items() if declared.quantity in money]
    costs = [name for name in costs if name in data]
    return data.assign({name: xr.zeros_like(data.variables[name]) for name in costs})


def labelled_like(data: xr.Dataset, arrays: Mapping[str, xr.Variable]) -> xr.Dataset:
    """The arrays, with the coordinates that the data have for their dimensions."""
    dims = {dim for array in arrays.values() for dim in array.dims}
    return data[[dim for dim in data.coords if dim in dims]].drop_attrs(deep=False).assign(arrays)


def in_order(array: xr.Variable) -> xr.Variable:
    return array.transpose(*AXES, missing_dims="ignore")
