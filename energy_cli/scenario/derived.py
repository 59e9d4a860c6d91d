"""What follows from the data alone. Each function takes a scenario's data, or results.

Arrays have the year and the step among their dimensions only where the data vary by them.
"""

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from energy_cli.basics.tolerances import INPUT_NOISE
from energy_cli.scenario.parameters import DECLARED, OUTSIDE, STEP, SUBPROCESS, YEAR

AXES = (SUBPROCESS, YEAR, STEP)


def parameter(data: xr.Dataset, name: str) -> xr.DataArray:
    """Its default, where the data lack it, as results of an earlier format do."""
    if name in data:
        return data[name]
    declared = DECLARED[name]
    shape = [data.sizes.get(dim, 0) for dim in declared.dims]
    coords = {dim: data[dim] for dim in declared.dims if dim in data.coords}
    return xr.DataArray(np.broadcast_to(float(declared.default), shape), coords, declared.dims)


def grid(data: xr.Dataset, what: str | xr.DataArray) -> NDArray[np.float64]:
    """Any parameter, or array made of them, by (subprocess, year, step): a read-only view."""
    array = (parameter(data, what) if isinstance(what, str) else what).variable
    values = array.set_dims([dim for dim in AXES if dim not in array.dims] + list(array.dims))
    return np.broadcast_to(values.transpose(*AXES).values, [data.sizes[dim] for dim in AXES])


def is_given(data: xr.Dataset, name: str) -> xr.DataArray:
    """Where a parameter differs from its default."""
    values = parameter(data, name)
    return values.notnull() & (values != DECLARED[name].default)


def features_used(data: xr.Dataset) -> set[str]:
    """All that a shortcut must understand before it may speak of these data.

    That is each parameter that is given; "<name> by year" where one has its wider shape;
    "negative <name>"; and "storage", "two_way" and "accounting <kind>".
    """
    used = {f"accounting {data.attrs['accounting']}"}
    used |= {flag for flag in ("storage", "two_way") if flag in data and data[flag].values.any()}
    for name, declared in DECLARED.items():
        values = data.variables[name].values if name in data else np.zeros(0)
        if ((values != declared.default) & ~np.isnan(values)).any():
            used.add(name)
            if data.variables[name].dims != declared.dims:
                used.add(f"{name} by year")
            if (values < 0).any():
                used.add(f"negative {name}")
    return used


def hours(data: xr.Dataset) -> float:
    """Length of a modelled year, from resolved data: 8,760 unless `w` is given."""
    return data.sizes[STEP] * float(data["dt"]) * float(data["w"])


def usable(data: xr.Dataset) -> xr.DataArray:
    """The share of capacity that can run. The two availabilities do not multiply."""
    return data["availability_profile"].clip(max=data["technical_availability"])


def alive(data: xr.Dataset) -> xr.DataArray:
    """Whether what a subprocess `built` in one year is active in another."""
    age = data[YEAR] - data[YEAR].rename({YEAR: "built"})
    return (age < data["technical_lifetime"]) & (age >= 0)


def standing(built: xr.DataArray, data: xr.Dataset) -> xr.DataArray:
    """What is left in each year of what was built in each."""
    return _in_order((built.rename({YEAR: "built"}) * alive(data)).sum("built"))


def efficiency(data: xr.Dataset) -> xr.DataArray:
    if not is_given(data, "efficiency_profile").any():
        return data["efficiency"]
    return _in_order(data["efficiency"] * data["efficiency_profile"])


def energy_price(data: xr.Dataset) -> xr.DataArray:
    """The running cost of a unit of output, without the CO2 charge."""
    if not is_given(data, "opex_cost_energy_profile").any():
        return data["opex_cost_energy"]
    return _in_order(data["opex_cost_energy"] + data["opex_cost_energy_profile"])


def least_energy(data: xr.Dataset) -> xr.DataArray:
    return parameter(data, "demand").fillna(data["min_eout"])


def most_energy(data: xr.Dataset) -> xr.DataArray:
    return parameter(data, "demand").fillna(data["max_eout"])


def is_sink(data: xr.Dataset) -> xr.DataArray:
    """Whether it takes a commodity out of the system, as a demand, an export or a dump does."""
    return (data["output"] == OUTSIDE) & (data["input"] != OUTSIDE)


def is_demand(data: xr.Dataset) -> xr.DataArray:
    """A sink that must be served in some year."""
    return is_sink(data) & (least_energy(data) > 0).any(YEAR)


def is_two_way(data: xr.Dataset) -> xr.DataArray:
    return (data["two_way"] if "two_way" in data else xr.zeros_like(data["storage"])).astype(bool)


def has_own_size(data: xr.Dataset) -> xr.DataArray:
    """Whether it is a store whose size is decided apart from its power."""
    return data["storage"].astype(bool) & data["c_rate"].isnull()


def has_integers(data: xr.Dataset) -> bool:
    return any(is_given(data, name).any() for name in ("unit_size", "capex_cost_base"))


def follows_on(data: xr.Dataset) -> xr.DataArray:
    """Whether a step comes right after the one before it: not the first, nor one after a gap.

    Stamps follow on if they are `dt` apart, or if just 29 February is left out between them.
    Numbers count steps if any two are 1 apart, and otherwise hours.
    """
    steps, dt = data.indexes[STEP], float(data["dt"])
    apart = np.diff(steps.values)
    if isinstance(steps, pd.DatetimeIndex):
        over_leap_day = (steps.month[:-1] == 2) & (steps.day[:-1] == 28) & (steps.month[1:] == 3)
        dropped = 24 * (over_leap_day & steps.is_leap_year[1:])
        follows = np.isclose(apart / np.timedelta64(1, "h") - dropped, dt, rtol=1e-3)
    else:
        follows = apart == (1 if (apart == 1).any() else dt)
    return xr.DataArray(np.append(False, follows), {STEP: data[STEP]}, STEP)


def without_noise(profile: xr.DataArray) -> xr.DataArray:
    sizes = abs(profile.values)
    noise = sizes <= INPUT_NOISE * sizes.max(axis=profile.get_axis_num(STEP), keepdims=True)
    return profile.copy(data=np.where(noise, 0, profile.values))


def without_costs(data: xr.Dataset) -> xr.Dataset:
    """The same system and limits, with nothing to pay or earn."""
    money = ("money", "cost_energy", "cost_power", "cost_storage", "co2_price")
    costs = [name for name, declared in DECLARED.items() if declared.quantity in money]
    return data.assign({name: xr.zeros_like(data[name]) for name in costs})


def _in_order(array: xr.DataArray) -> xr.DataArray:
    return array.transpose(*AXES, missing_dims="ignore")
