"""The two things that a plan builds and keeps: power, and the size of stores without a c_rate."""

from typing import NamedTuple

import xarray as xr

from energy_cli.scenario import derived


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
