"""Which subprocesses buy a commodity from the outside world, and which sell it back."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from energy_cli.scenario import derived
from energy_cli.scenario.parameters import EXTRA_FLOWS, OUTSIDE
from energy_cli.scenario.peaks import charged


def is_purchase(data: xr.Dataset, may_stand: bool = False) -> NDArray[np.bool_]:
    """A supply from outside that has a price, and is no plant. One that stands may be either."""
    by_step = derived.has(data, "opex_cost_energy_profile") | charged(data)
    is_plant = derived.has(data, "capex_cost_power", "availability_profile")
    is_plant |= derived.has(data, "cap_res_max") & (not may_stand)
    is_priced = by_step | (derived.has(data, "opex_cost_energy") & ~is_plant)
    return _is_plain(data) & (data.variables["input"].values == OUTSIDE) & is_priced


def is_outlet(data: xr.Dataset) -> NDArray[np.bool_]:
    """A sale or a dump: it takes a commodity out of the system, and need not."""
    return _is_plain(data) & (derived.is_sink(data) & ~derived.is_demand(data)).values


def meters(data: xr.Dataset) -> Iterator[tuple[int, int]]:
    """Each purchase with each outlet of the same commodity."""
    inputs, outputs = (data.variables[end].values for end in ("input", "output"))
    outlets = is_outlet(data) & ~derived.has(data, "spec_co2")
    sales = defaultdict(list)
    for sale in np.flatnonzero(outlets).tolist():
        sales[inputs[sale]].append(sale)
    for purchase in np.flatnonzero(is_purchase(data)).tolist():
        yield from ((purchase, sale) for sale in sales[outputs[purchase]])


def _is_plain(data: xr.Dataset) -> NDArray[np.bool_]:
    special = data.variables["storage"].values.astype(bool) | derived.is_two_way(data).values
    return ~(special | derived.has(data, *EXTRA_FLOWS))
