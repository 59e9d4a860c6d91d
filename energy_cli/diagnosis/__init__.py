"""Why the solver found no plan."""

from energy_cli.checks import find_conflicts
from energy_cli.problems import Problem
from energy_cli.scenario.scenario import Scenario
from energy_cli.solving.watch import Watch


def explain_infeasibility(scenario: Scenario, watch: Watch) -> list[Problem]:
    """The causes that arithmetic can find."""
    watch.check()
    return find_conflicts(scenario)
