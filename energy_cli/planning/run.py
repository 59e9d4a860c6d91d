"""One run: check the scenario, solve it, and if it has no plan, say why."""

from dataclasses import replace

from energy_cli.basics.problems import EnergyError, Infeasible, InvalidInput, Problem, Unbounded
from energy_cli.checks import check_scenario
from energy_cli.infeasibility.arithmetic import find_conflicts
from energy_cli.infeasibility.explain import explain_infeasibility, explain_unboundedness
from energy_cli.lp.options import Progress, SolveOptions
from energy_cli.lp.watch import Watch
from energy_cli.model.build import Amendment
from energy_cli.planning.plan import Plan, find_plan
from energy_cli.scenario.scenario import Scenario


def run(
    scenario: Scenario, options: SolveOptions, watch: Watch, amendment: Amendment | None = None
) -> Plan:
    scenario = checked(scenario)
    try:
        if conflicts := find_conflicts(scenario):
            raise Infeasible(conflicts)
        return find_plan(scenario, options, watch, amendment)
    except (Infeasible, Unbounded) as bare:
        raise explained(bare, scenario, watch) from None


def explained(bare: Infeasible | Unbounded, scenario: Scenario, watch: Watch) -> EnergyError:
    """The same error, with its causes."""
    explain = explain_infeasibility if isinstance(bare, Infeasible) else explain_unboundedness
    causes: list[Problem] = []
    watch.report(Progress("Looking for the cause"))
    watch.run(lambda: causes.extend(explain(scenario, watch)))
    stopped = "The search for the cause was stopped. Run it again, with more time."
    known = [replace(problem, remedy=problem.remedy or stopped) for problem in bare.problems]
    hints = [problem for problem in bare.problems if problem.severity == "note"]
    return type(bare)([*(causes + hints if causes else known), *scenario.problems])


def checked(scenario: Scenario) -> Scenario:
    """With its warnings. A scenario may have been changed since it was loaded, so check anew."""
    problems = tuple(dict.fromkeys([*scenario.problems, *check_scenario(scenario)]))
    if any(problem.severity == "error" for problem in problems):
        raise InvalidInput(problems)
    return replace(scenario, problems=problems)
