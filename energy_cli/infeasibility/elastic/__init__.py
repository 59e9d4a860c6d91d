"""Why the solver found no plan."""

import numpy as np

from energy_cli.checks.citing import Citations
from energy_cli.infeasibility.arithmetic import find_conflicts
from energy_cli.infeasibility.elastic.certificate import Certificate
from energy_cli.infeasibility.elastic.messages import conflict_problems, emission_problem
from energy_cli.infeasibility.elastic.relaxation import Elastic
from energy_cli.lp import highs
from energy_cli.lp.methods import solve_program
from energy_cli.lp.options import SolveOptions
from energy_cli.lp.program import Solution
from energy_cli.lp.watch import Watch
from energy_cli.model.primal import read_decisions
from energy_cli.problems import Problem
from energy_cli.scenario.parameters import STEP, SUBPROCESS, YEAR
from energy_cli.scenario.scenario import Scenario

__all__ = ["explain_infeasibility"]

MOST_PROBLEMS = 20


def explain_infeasibility(scenario: Scenario, watch: Watch) -> list[Problem]:
    """The conflicts, from one more solve. Their mends, made together, give a feasible model.

    The list is empty if the scenario has a plan after all. If the solve fails, it holds what
    arithmetic can prove.
    """
    elastic = Elastic.of(scenario.coherent)
    try:
        solution = solve_program(elastic.program, SolveOptions(), watch)
    except highs.NoOptimum:
        return find_conflicts(scenario)
    given = Citations(scenario)
    certificate = Certificate(given, elastic, solution)
    problems = conflict_problems(given, certificate.conflicts())
    if len(problems) > MOST_PROBLEMS:
        rest = problems[MOST_PROBLEMS:]
        message = f"{len(rest)} more conflicts are not listed. The first of them is here."
        problems[MOST_PROBLEMS:] = [
            Problem("error", message, rest[0].cell, remedy="Mend the others first.")
        ]
    if conflicts := certificate.emission_conflicts():
        emissions = _emissions(elastic, solution)
        problems.append(emission_problem(given, conflicts, emissions, follows=bool(problems)))
    return problems


def _emissions(elastic: Elastic, solution: Solution) -> np.ndarray:
    output = read_decisions(elastic.model, solution.values)["Pout"]
    return (output.mean(STEP) * elastic.data["spec_co2"]).transpose(SUBPROCESS, YEAR).values
