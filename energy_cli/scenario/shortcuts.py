"""What each shortcut knows. What it does not know may cost speed or detail, never correctness.

A feature is a parameter or a column that is given, such a one in a wider shape or with a negative
value, or a kind of accounting. A new feature is unknown to all shortcuts until it is listed here.
"""

from enum import Flag, auto

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from energy_cli.scenario import derived
from energy_cli.scenario.parameters import DECLARED, GROUP, STEP, STRUCTURE, SUBPROCESS


class Shortcut(Flag):
    FREE_CAPACITY = auto()
    """Capacity with no cost and no maximum is left out of the LP."""
    LEAST_CAPACITY = auto()
    """After the solve, free capacity becomes what stands and what the plan needs beyond that."""
    PROPAGATION = auto()
    """Bound propagation proves, without a solver, that there is no plan."""
    ESTIMATES = auto()
    """The economics work figures out from prices, where the solver's duals are arbitrary."""
    STUDIES = auto()
    """Foresight and fixed capacity take a scenario apart, and put the plan together again."""


_ALL = ~Shortcut(0)
_KNOWN = {
    _ALL: """
        storage, two_way, dt, w, accounting standard, accounting annuity, accounting literal,
        discount_rate, discount_factor, interest_rate, technical_lifetime, co2_price,
        capex_cost_power, opex_cost_power, capex_cost_storage, opex_cost_storage,
        opex_cost_energy, negative opex_cost_energy, opex_cost_energy_profile,
        opex_cost_energy_profile by year, negative opex_cost_energy_profile,
        spec_co2, spec_co2 by year, negative spec_co2,
        annual_co2_limit, negative annual_co2_limit, co2_budget, negative co2_budget,
        demand, min_eout, max_eout, cap_min, cap_max, cap_res_min, cap_res_max,
        efficiency, efficiency by year, efficiency_profile, efficiency_profile by year,
        technical_availability, availability_profile, availability_profile by year,
        negative availability_profile, output_profile, output_profile by year,
        negative output_profile, out_frac_min, out_frac_max, in_frac_min, in_frac_max,
        c_rate, efficiency_charge, self_discharge, storage_max, storage_res_max,
        group_factor, negative group_factor, group_min_eout, negative group_min_eout,
        group_max_eout, negative group_max_eout, peak_charges
    """,
    ~Shortcut.ESTIMATES: "reactance",
    ~Shortcut.PROPAGATION: "period, dt by step, w by step, extra_output, extra_input",
    Shortcut.LEAST_CAPACITY | Shortcut.STUDIES: """
        charge_ratio, level_min, level_min_profile, level_min_profile by year, level_max_profile,
        level_max_profile by year, level_start, level_end, stable_load, start_cost, idle_input,
        min_up_time, min_down_time, reserve_share
    """,
    ~(Shortcut.PROPAGATION | Shortcut.ESTIMATES): """
        inflow_profile, inflow_profile by year, reserve_need, power_min, power_max,
        group_power_min, negative group_power_min, group_power_max, negative group_power_max
    """,
    ~Shortcut.FREE_CAPACITY: """
        cap_new_min, cap_new_max, capex_cost_base, min_load, ramp_max,
        unit_size, group_cap_min, negative group_cap_min, group_cap_max, negative group_cap_max,
        group_cap_new_min, negative group_cap_new_min, group_cap_new_max,
        negative group_cap_new_max
    """,
}
"""A negative share or shape is what rounding leaves of a zero."""
KNOWN_TO = {name.strip(): known for known, names in _KNOWN.items() for name in names.split(",")}


def features_used(data: xr.Dataset) -> dict[str, NDArray[np.bool_]]:
    """Each feature of these data, with the subprocesses that it bears on."""
    everyone = np.ones(data.sizes[SUBPROCESS], dtype=bool)
    used = {f"accounting {data.attrs['accounting']}": everyone}
    for name in filter(data.variables.__contains__, (*STRUCTURE, *DECLARED)):
        array = data.variables[name]
        given = derived.is_given(data, name).values if name in DECLARED else array.values != 0
        if not given.any():
            continue
        owners = everyone
        if array.dims[:1] == (SUBPROCESS,):
            owners = derived.anywhere(given)
        elif array.dims[:1] == (GROUP,):
            owners = derived.anywhere(
                data.variables["group_factor"].values[derived.anywhere(given)].T
            )
        used[name] = owners
        if name in DECLARED:
            wider = [dim for dim in array.dims if dim not in DECLARED[name].dims]
            used |= {f"{name} by {'step' if dim == STEP else dim}": owners for dim in wider}
            used |= {f"negative {name}": owners} if (array.values < 0).any() else {}
    return used


def unknown_to(shortcut: Shortcut, data: xr.Dataset) -> dict[str, NDArray[np.bool_]]:
    used = sorted(features_used(data).items())
    return {name: owners for name, owners in used if shortcut not in KNOWN_TO.get(name, ~_ALL)}


def is_beyond(shortcut: Shortcut, data: xr.Dataset) -> xr.Variable:
    """By subprocess: whether a feature bears on it that the shortcut does not know."""
    none = np.zeros(data.sizes[SUBPROCESS], dtype=bool)
    return xr.Variable(SUBPROCESS, np.any([none, *unknown_to(shortcut, data).values()], axis=0))
