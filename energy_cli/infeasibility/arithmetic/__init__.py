"""Conflicts that bound propagation proves, with no solver."""

import numpy as np

from energy_cli.basics.problems import Problem
from energy_cli.checks.citing import Citations
from energy_cli.infeasibility.arithmetic.causes import find_causes
from energy_cli.infeasibility.arithmetic.conflicts import conflict_of
from energy_cli.infeasibility.arithmetic.emissions import emission_conflicts
from energy_cli.infeasibility.arithmetic.propagation import Propagation
from energy_cli.infeasibility.messages import ON_CO2, Conflict, problems_of
from energy_cli.scenario.derived import features_used
from energy_cli.scenario.parameters import ACCOUNTING, GROUP_LIMITS
from energy_cli.scenario.scenario import Scenario

_BY_YEAR = (
    "efficiency",
    "efficiency_profile",
    "availability_profile",
    "output_profile",
    "spec_co2",
)
_PROPAGATED = {
    *("dt", "w", "demand", "min_eout", "max_eout", "storage", "two_way"),
    *("cap_min", "cap_max", "cap_res_min", "cap_res_max", "cap_new_max", "technical_lifetime"),
    *("technical_availability", "out_frac_min", "out_frac_max", "in_frac_min", "in_frac_max"),
    *("c_rate", "efficiency_charge", "self_discharge", "storage_max", "storage_res_max"),
    *(f"{name}{shape}" for name in _BY_YEAR for shape in ("", " by year")),
    *(f"{sign}{name}" for name in ON_CO2 for sign in ("", "negative ")),
}
_HARMLESS = {
    *(f"accounting {kind}" for kind in ACCOUNTING),
    *("discount_rate", "discount_factor", "interest_rate", "co2_price", "opex_cost_power"),
    *("opex_cost_storage", "capex_cost_power", "capex_cost_base", "capex_cost_storage"),
    *("opex_cost_energy", "opex_cost_energy_profile", "opex_cost_energy_profile by year"),
    *("negative opex_cost_energy", "negative opex_cost_energy_profile"),
    *("negative availability_profile", "negative output_profile"),
    *("group_factor", "negative group_factor"),
}
"""These have no bearing on whether there is a plan. A negative profile is rounding noise."""
_LEFT_OUT = {
    **{name: name for name in ("min_load", "ramp_max", "cap_new_min", "unit_size")},
    **{
        f"{sign}{name}": "the limits of groups"
        for name in GROUP_LIMITS.values()
        for sign in ("", "negative ")
    },
}
"""These only narrow the choice, so a proof holds without them."""
_REMOVALS = "negative spec_co2"


def find_conflicts(scenario: Scenario) -> list[Problem]:
    """Proofs that a scenario without errors has no plan. Finding none proves nothing."""
    given = Citations(scenario)
    return problems_of(given, proven_conflicts(given)[0])


def proven_conflicts(given: Citations) -> tuple[list[Conflict], bool]:
    """And whether their figures are final: if not, only the solver can say what is enough."""
    used = features_used(given.data)
    if _unknown(used):
        return [], False
    with np.errstate(over="ignore"):
        propagation = Propagation(given)
        if propagation.violations:
            causes, settled = find_causes(propagation)
            return [conflict_of(cause, settled) for cause in causes], settled
        has_bound = used & set(ON_CO2) and _REMOVALS not in used
        return list(emission_conflicts(propagation)) if has_bound else [], False


def left_out(scenario: Scenario) -> list[str]:
    """What `find_conflicts` does not weigh in this scenario, in words."""
    used = features_used(scenario.data)
    if unknown := _unknown(used):
        return [f"any limit beside {name}" for name in sorted(unknown)]
    skipped = {_LEFT_OUT[name] for name in used & _LEFT_OUT.keys()}
    return sorted(skipped | (used & set(ON_CO2) if _REMOVALS in used else set()))


def _unknown(used: set[str]) -> set[str]:
    return used - _PROPAGATED - _HARMLESS - _LEFT_OUT.keys() - {_REMOVALS}
