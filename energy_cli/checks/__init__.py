"""What can be said about a scenario without solving it."""

from typing import get_args

import numpy as np

from energy_cli.basics.problems import Problem, Severity
from energy_cli.checks import (
    contradictions,
    idle,
    investments,
    machines,
    magnitudes,
    mistakes,
    operation,
    power_flow,
    regional,
    steps,
    stores,
    tariffs,
    values,
)
from energy_cli.checks.remarks import Remarks
from energy_cli.scenario.parameters import OF_NETWORKS
from energy_cli.scenario.scenario import Scenario

__all__ = ["check_scenario"]

_ERRORS = (
    contradictions.check_minima,
    contradictions.check_fractions,
    stores.check_stores,
    stores.check_levels,
    contradictions.check_shapes,
    contradictions.check_salvage,
    contradictions.check_units,
    contradictions.check_demands,
    contradictions.check_two_way,
    power_flow.check_reactances,
    contradictions.check_extra_flows,
    contradictions.check_investments,
    tariffs.check_peak_charges,
    machines.check_switched,
    machines.check_reserve,
)
_WARNINGS = (
    regional.warn_of_cut_off_regions,
    regional.warn_of_missing_profiles,
    mistakes.warn_of_demands,
    mistakes.warn_of_loose_ends,
    mistakes.warn_of_percentages,
    mistakes.warn_of_efficiencies,
    mistakes.warn_of_emissions_counted_twice,
    mistakes.warn_of_sales,
    mistakes.warn_of_costless_plants,
    mistakes.warn_of_profiles,
    steps.warn_of_step_length,
    steps.warn_of_weights,
    steps.warn_of_stores_in_periods,
    stores.warn_of_free_energy,
    operation.warn_of_barred_plants,
    machines.warn_of_machines,
    machines.warn_of_reserve,
    idle.warn_of_unmarked_stores,
    idle.warn_of_free_capacity,
    idle.warn_of_empty_capacity,
    idle.warn_of_overruled_limits,
    idle.warn_of_idle_efficiencies,
    idle.warn_of_idle_shares,
    idle.warn_of_idle_co2_rules,
    idle.note_idle_groups,
    investments.warn_of_discounting,
    investments.warn_of_lost_interest,
    investments.warn_of_lifetimes,
    investments.warn_of_falling_limits,
    investments.warn_of_building_limits,
    investments.warn_of_old_stores,
    magnitudes.warn_of_costs,
    tariffs.warn_of_peak_charges,
    magnitudes.warn_of_emissions,
    magnitudes.warn_of_losses,
    magnitudes.warn_of_capacities,
)
_OF_TYPING = (mistakes.warn_of_percentages, magnitudes.warn_of_capacities)
"""In a PyPSA network, buses have units of their own, and capacities stand for no limit at all."""


def check_scenario(scenario: Scenario) -> list[Problem]:
    """Errors, for what is surely wrong, and then warnings of likely mistakes."""
    remarks = Remarks(scenario)
    values.check_structure(remarks)
    if remarks.problems:
        return remarks.problems
    with np.errstate(all="ignore"):
        values.check_values(remarks)
        # Conclusions from numbers that are out of range would only mislead.
        warnings = () if remarks.problems else _WARNINGS
        skipped = _OF_TYPING if OF_NETWORKS[0] in scenario.data else ()
        for check in (*_ERRORS, *(check for check in warnings if check not in skipped)):
            check(remarks)
    return sorted(remarks.problems, key=lambda problem: get_args(Severity).index(problem.severity))
