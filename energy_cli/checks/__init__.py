"""What can be said about a scenario without solving it."""

import numpy as np

from energy_cli.checks import contradictions, magnitudes, mistakes, values
from energy_cli.checks.remarks import Remarks
from energy_cli.problems import Problem
from energy_cli.scenario.scenario import Scenario

__all__ = ["check_scenario"]

_ERRORS = (
    contradictions.check_minima,
    contradictions.check_fractions,
    contradictions.check_stores,
    contradictions.check_shapes,
    contradictions.check_salvage,
    contradictions.check_units,
    contradictions.check_demands,
    contradictions.check_two_way,
    contradictions.check_investments,
)
_WARNINGS = (
    mistakes.warn_of_demands,
    mistakes.warn_of_loose_ends,
    mistakes.warn_of_efficiencies,
    mistakes.warn_of_lifetimes,
    mistakes.warn_of_idle_inputs,
    mistakes.warn_of_settings,
    magnitudes.warn_of_costs,
    magnitudes.warn_of_emissions,
    magnitudes.warn_of_capacities,
)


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
        for check in (*_ERRORS, *warnings):
            check(remarks)
    return sorted(remarks.problems, key=lambda problem: problem.severity != "error")
