"""The coherent data as the features take them: with each subprocess's role in the compact LP."""

from collections.abc import Collection

import numpy as np
import xarray as xr

from energy_cli.model.scale import LARGEST_DEMAND, OUT_OF_REACH, Scale
from energy_cli.scenario import derived
from energy_cli.scenario.parameters import (
    GROUP,
    GROUP_LIMITS,
    PARAMETERS,
    SIZE_PARAMETERS,
    STEP,
    SUBPROCESS,
    YEAR,
)

FLOW_PARAMETERS = {
    "opex_cost_energy", "opex_cost_energy_profile", "spec_co2", "demand", "min_eout", "max_eout",
    "efficiency", "efficiency_profile", "efficiency_charge", "self_discharge", "output_profile",
    "out_frac_min", "out_frac_max", "in_frac_min", "in_frac_max",
}  # fmt: skip
"""These have no bearing on capacity."""
PLAIN_CAPACITY_PARAMETERS = {
    "capex_cost_power", "opex_cost_power", "interest_rate", "technical_lifetime", "cap_min",
    "cap_max", "cap_res_min", "cap_res_max", "technical_availability", "availability_profile",
    "c_rate",
}  # fmt: skip
"""With only these, capacity that has no cost and no maximum can be worked out after the solve."""
MAXIMA = ("cap_max", "cap_new_max", "max_eout", "storage_max")
"""Those that the LP may leave out, where they are out of reach."""


def lp_inputs(data: xr.Dataset, scale: Scale, sized: Collection[str] = ()) -> xr.Dataset:
    """`sized` names subprocesses that need capacity variables even if capacity is free."""
    lp = data.assign(follows_on=derived.follows_on(data))
    lp = lp.assign_coords({STEP: np.arange(data.sizes[STEP])})
    named = lp[SUBPROCESS].isin(list(sized))
    if not scale.careful:
        lp = _without_far_maxima(lp, scale, named | any_given(lp, {"capex_cost_base"}))

    lp["usable"] = derived.usable(lp)
    lp["shape"] = lp["output_profile"] * lp.sizes[STEP]
    lp["shaped"] = ~ever(lp["shape"].isnull())
    lp["load_factor"] = (lp["usable"] / lp["shape"].where(lp["shape"] > 0)).fillna(np.inf).min(STEP)
    lp["running_weight"] = lp["discount_factor"] * lp["year_weight"]
    lp["sized"] = _capacity_matters(lp) | ever(lp["load_factor"] == 0) | named
    return lp


def ever(holds: xr.DataArray) -> xr.DataArray:
    """By subprocess: whether it holds in any year or step."""
    return holds.any([dim for dim in holds.dims if dim != SUBPROCESS])


def any_given(data: xr.Dataset, names: Collection[str]) -> xr.DataArray:
    """By subprocess: whether it has any of these parameters."""
    found = np.zeros(data.sizes[SUBPROCESS], dtype=bool)
    for name in names:
        values = data.variables[name].values.reshape(len(found), -1)
        found |= ((values != PARAMETERS[name].default) & ~np.isnan(values)).any(axis=1)
    return data["storage"].copy(data=found)


def beyond(data: xr.Dataset, understood: Collection[str]) -> xr.DataArray:
    """By subprocess: whether more than these parameters, or a group, bear on its capacity."""
    by_subprocess = {name for name, p in PARAMETERS.items() if SUBPROCESS in p.dims}
    found = any_given(data, by_subprocess - FLOW_PARAMETERS - set(understood))
    for sheet, limit in GROUP_LIMITS.items():
        if limit in data and sheet not in FLOW_PARAMETERS:
            found |= ((data["group_factor"] != 0) & data[limit].notnull().any(YEAR)).any(GROUP)
    return found


def _capacity_matters(lp: xr.Dataset) -> xr.DataArray:
    costs = lp["capex_cost_power"] * lp["investment_weight"] != 0
    costs |= lp["opex_cost_power"] * lp["running_weight"] != 0
    sets_size = any_given(lp, SIZE_PARAMETERS) & ~derived.has_own_size(lp)
    not_plain = beyond(lp, {*PLAIN_CAPACITY_PARAMETERS, *SIZE_PARAMETERS})
    return ever(costs | (lp["cap_max"] < np.inf)) | sets_size | not_plain


def _without_far_maxima(lp: xr.Dataset, scale: Scale, exempt: xr.DataArray) -> xr.Dataset:
    hours = derived.hours(lp)
    minima = lp["min_eout"].max() / hours, lp["cap_min"].max(), lp["cap_res_min"].max()
    reach = OUT_OF_REACH * max(*map(float, minima), LARGEST_DEMAND * scale.power)
    far = {name: reach * (hours if PARAMETERS[name].quantity == "energy" else 1) for name in MAXIMA}
    return lp.assign({n: lp[n].where((lp[n] < far[n]) | exempt, np.inf) for n in MAXIMA})
