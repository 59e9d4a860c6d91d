"""Conflicts that bound propagation proves, with no solver."""

import numpy as np

from energy_cli.checks.citing import Citations
from energy_cli.infeasibility.arithmetic.conflicts import find_causes
from energy_cli.infeasibility.arithmetic.messages import cause_problem, emission_problems
from energy_cli.infeasibility.arithmetic.moments import Moments
from energy_cli.infeasibility.arithmetic.propagation import Propagation
from energy_cli.problems import Problem
from energy_cli.scenario.derived import features_used
from energy_cli.scenario.parameters import ACCOUNTING
from energy_cli.scenario.scenario import Scenario

_UNDERSTOOD = {
    *("dt", "w", "min_eout", "max_eout", "cap_min", "cap_max", "cap_res_min", "cap_res_max"),
    *("efficiency", "technical_lifetime", "technical_availability", "availability_profile"),
    *("output_profile", "out_frac_min", "out_frac_max", "in_frac_min", "in_frac_max"),
    *("storage", "c_rate", "efficiency_charge", "spec_co2", "annual_co2_limit"),
}
_COSTS = {
    *(f"accounting {kind}" for kind in ACCOUNTING),
    *("discount_rate", "discount_factor", "interest_rate", "co2_price"),
    *("opex_cost_energy", "opex_cost_energy_profile", "opex_cost_power", "opex_cost_storage"),
    *("capex_cost_power", "capex_cost_base", "capex_cost_storage"),
    *("negative opex_cost_energy", "negative opex_cost_energy_profile"),
    "opex_cost_energy_profile by year",
}


def not_understood(scenario: Scenario) -> list[str]:
    """The features for which `find_conflicts` claims nothing of this scenario."""
    return sorted(features_used(scenario.data) - _UNDERSTOOD - _COSTS)


def find_conflicts(scenario: Scenario, *, with_emissions: bool = True) -> list[Problem]:
    """Proofs that a scenario without errors has no plan. Finding none does not prove that it has.

    A caller that is about to solve leaves out emissions: the diagnosis gives their exact least.
    """
    if not_understood(scenario):
        return []
    with np.errstate(over="ignore"):
        propagation = Propagation(Moments(Citations(scenario)))
        problems = [cause_problem(cause) for cause in find_causes(propagation)]
        return problems or (emission_problems(propagation) if with_emissions else [])
