"""The two things that a plan builds and keeps: power, and the size of stores without a c_rate."""

from typing import NamedTuple

import numpy as np
import xarray as xr

from energy_cli.scenario import derived
from energy_cli.scenario.parameters import YEAR


class Stock(NamedTuple):
    """The names of its variables, of its limits, and of its unit."""

    new: str
    old: str
    active: str
    old_max: str
    most: str
    quantity: str


POWER = Stock("Cap_new", "Cap_res", "Cap_active", "cap_res_max", "cap_max", "power")
SIZE = Stock(
    "E_storage_new",
    "E_storage_res",
    "E_storage_level_max",
    "storage_res_max",
    "storage_max",
    "energy",
)


def has_cost(data: xr.Dataset, stock: Stock) -> xr.Variable:
    """By subprocess. With a c_rate, what the size costs is a cost of the power."""
    by_size = derived.has(data, "capex_cost_storage", "opex_cost_storage")
    own = derived.has_own_size(data)
    if stock is SIZE:
        return own & by_size
    by_power = derived.has(data, "capex_cost_power", "opex_cost_power", "capex_cost_base")
    return (~own & data.variables["storage"].astype(bool) & by_size) | by_power


def upkeep(data: xr.Dataset, stock: Stock) -> xr.Variable:
    """By subprocess and year, of coherent data: what a unit costs in each year that it stands."""
    of_size = derived.parameter(data, "opex_cost_storage") * data.variables["storage"]
    if stock is SIZE:
        return of_size * derived.has_own_size(data)
    return data.variables["opex_cost_power"] + (of_size / data.variables["c_rate"]).fillna(0)


def is_free_to_keep(data: xr.Dataset, stock: Stock) -> xr.Variable:
    """By subprocess: whether a stated amount stands that neither costs anything nor has to run."""
    stated = np.isfinite(data.variables[stock.old_max].values).all(axis=1)
    must_run = derived.has(data, "min_load") & (stock is POWER)
    return (upkeep(data, stock) == 0).all(YEAR) & stated & ~must_run
