"""The features that a study which takes a scenario apart was written for. It refuses any other."""

from collections.abc import Collection

from energy_cli.basics.problems import InvalidInput, Problem
from energy_cli.basics.wording import listed
from energy_cli.scenario.derived import features_used
from energy_cli.scenario.scenario import Scenario

_BY_YEAR = (
    "efficiency", "efficiency_profile", "spec_co2", "opex_cost_energy_profile",
    "availability_profile", "output_profile",
)  # fmt: skip
_SIGNED = (
    "opex_cost_energy", "opex_cost_energy_profile", "spec_co2", "annual_co2_limit", "group_factor",
    "group_min_eout", "group_max_eout",
)  # fmt: skip
DISPATCH = {
    *_BY_YEAR, *(f"{name} by year" for name in _BY_YEAR),
    *_SIGNED, *(f"negative {name}" for name in _SIGNED),
    "dt", "w", "co2_price", "demand", "min_eout", "max_eout", "technical_availability", "min_load",
    "ramp_max", "out_frac_min", "out_frac_max", "in_frac_min", "in_frac_max", "storage",
    "efficiency_charge", "self_discharge", "two_way",
}  # fmt: skip
"""These bear on the flows of one year, and on no capacity but that which is active in it."""

_OF_GROUPS = ("group_cap_min", "group_cap_max", "group_cap_new_min", "group_cap_new_max")
INVESTMENT = {
    *_OF_GROUPS, *(f"negative {name}" for name in _OF_GROUPS),
    "capex_cost_power", "opex_cost_power", "capex_cost_base", "technical_lifetime", "unit_size",
    "cap_min", "cap_max", "cap_new_min", "cap_new_max", "cap_res_min", "cap_res_max", "c_rate",
    "capex_cost_storage", "opex_cost_storage", "storage_max", "storage_res_max",
    "discount_rate", "discount_factor", "interest_rate",
    "accounting standard", "accounting annuity", "accounting literal",
}  # fmt: skip
"""These price or limit the two stocks, power and the size of stores, year by year."""

BUDGET = {"co2_budget", "negative co2_budget"}


def refuse_unknown(scenario: Scenario, understood: Collection[str], option: str) -> None:
    if unknown := sorted(features_used(scenario.data) - set(understood)):
        message = f"{option} does not understand {listed(unknown)}, and could give a wrong plan."
        raise InvalidInput([Problem("error", message, remedy=f"Leave that out, or {option}.")])
