"""What the estimates understand. Outside that, their figures are left blank.

The estimates are all that is worked out from prices instead of read from the solver: the price in
a step without flow, the cut to build, and what the first unit beyond a limit of zero would save.
"""

import numpy as np

from energy_cli.results.economics.outcome import Mask, Outcome
from energy_cli.scenario.parameters import GROUP_PARAMETERS

# fmt: off
UNDERSTOOD = {
    "accounting standard", "accounting literal", "accounting annuity", "storage", "two_way",
    "discount_rate", "discount_factor", "dt", "w", "interest_rate", "technical_lifetime",
    "opex_cost_power", "capex_cost_power", "capex_cost_base", "unit_size",
    "opex_cost_energy", "negative opex_cost_energy", "opex_cost_energy_profile",
    "opex_cost_energy_profile by year", "negative opex_cost_energy_profile",
    "spec_co2", "spec_co2 by year", "negative spec_co2", "co2_price",
    "annual_co2_limit", "negative annual_co2_limit", "co2_budget", "negative co2_budget",
    "demand", "min_eout", "max_eout", "out_frac_min", "out_frac_max", "in_frac_min", "in_frac_max",
    "cap_min", "cap_max", "cap_res_min", "cap_res_max", "cap_new_min", "cap_new_max",
    "efficiency", "efficiency by year", "efficiency_profile", "efficiency_profile by year",
    "technical_availability", "availability_profile", "availability_profile by year",
    "output_profile", "output_profile by year", "min_load", "ramp_max",
    "c_rate", "efficiency_charge", "self_discharge",
    "capex_cost_storage", "opex_cost_storage", "storage_max", "storage_res_max",
    *GROUP_PARAMETERS, *(f"negative {name}" for name in GROUP_PARAMETERS),
}
# fmt: on


def unknown_features(o: Outcome) -> list[str]:
    return sorted(o.features - UNDERSTOOD)


def ties_steps(o: Outcome) -> Mask:
    """By subprocess: whether a minimum load or a ramp keeps it from running just when it pays."""
    return (o["min_load"][:, 0] > 0) | np.isfinite(o["ramp_max"][:, 0])


def can_be_valued(o: Outcome) -> Mask:
    """By subprocess: whether the earnings of a first unit of its capacity can be worked out."""
    profile_with_more = o.shaped & (ties_steps(o) | o.storage)
    return ~(o.integer | o.own_size | profile_with_more | bool(unknown_features(o)))
