"""Conflicts that bound propagation proves, with no solver."""

import numpy as np

from energy_cli.checks.citing import Citations
from energy_cli.infeasibility.arithmetic.conflicts import find_causes
from energy_cli.infeasibility.arithmetic.messages import cause_problem, emission_problems
from energy_cli.infeasibility.arithmetic.moments import Moments
from energy_cli.infeasibility.arithmetic.propagation import Propagation
from energy_cli.problems import Problem
from energy_cli.scenario.scenario import Scenario


def find_conflicts(scenario: Scenario, *, with_emissions: bool = True) -> list[Problem]:
    """Proofs that a scenario without errors has no plan. Finding none does not prove that it has.

    A caller that is about to solve leaves out emissions: the diagnosis gives their exact least.
    """
    with np.errstate(over="ignore"):
        propagation = Propagation(Moments(Citations(scenario)))
        problems = [cause_problem(cause) for cause in find_causes(propagation)]
        return problems or (emission_problems(propagation) if with_emissions else [])
