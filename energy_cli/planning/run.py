"""One run: check the scenario, solve it, and if it has no plan, say why."""

from dataclasses import replace

from energy_cli.checks import check_scenario
from energy_cli.infeasibility.arithmetic import find_conflicts
from energy_cli.infeasibility.elastic import explain_infeasibility
from energy_cli.lp.options import Progress, SolveOptions
from energy_cli.lp.watch import Watch
from energy_cli.model.build import Amendment
from energy_cli.planning.plan import Plan, find_plan
from energy_cli.problems import Infeasible, InvalidInput, Problem
from energy_cli.scenario.scenario import Scenario


def run(
    scenario: Scenario,
    options: SolveOptions,
    watch: Watch,
    amendment: Amendment | None = None,
) -> Plan:
    scenario = checked(scenario)
    try:
        return find_plan(scenario, options, watch, amendment)
    except Infeasible as bare:
        raise explained(bare, scenario, watch) from None


def explained(bare: Infeasible, scenario: Scenario, watch: Watch) -> Infeasible:
    causes: list[Problem] = []
    watch.report(Progress("Looking for the cause"))
    watch.run(lambda: causes.extend(explain_infeasibility(scenario, watch)))
    return Infeasible([*(causes or bare.problems), *scenario.problems])


def checked(scenario: Scenario) -> Scenario:
    """With its warnings. A scenario may have been changed since it was loaded, so check anew."""
    problems = tuple(dict.fromkeys([*scenario.problems, *check_scenario(scenario)]))
    if any(problem.severity == "error" for problem in problems):
        raise InvalidInput(problems)
    # A CO2 limit is left to the solver, which can tell the lowest that is reachable.
    if conflicts := find_conflicts(scenario, with_emissions=False):
        raise Infeasible([*conflicts, *problems])
    return replace(scenario, problems=problems)
