"""What can be said about a scenario without solving it."""

import numpy as np

from energy_cli.checks import magnitudes, mistakes, validity
from energy_cli.checks.remarks import Remarks
from energy_cli.problems import Problem
from energy_cli.scenario.scenario import Scenario

__all__ = ["check_scenario"]

_ERRORS = (
    validity.check_minima,
    validity.check_fractions,
    validity.check_stores,
    validity.check_shapes,
    validity.check_salvage,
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
    validity.check_structure(remarks)
    if remarks.findings.problems:
        return remarks.findings.problems
    with np.errstate(all="ignore"):
        validity.check_values(remarks)
        # Conclusions from numbers that are out of range would only mislead.
        warnings = () if remarks.findings.problems else _WARNINGS
        for check in (*_ERRORS, *warnings):
            check(remarks)
    return sorted(remarks.findings.problems, key=lambda problem: problem.severity != "error")
