"""What a plan is held against by default: the same scenario, with no investment."""

import numpy as np

from energy_cli.basics.problems import Infeasible, Problem
from energy_cli.infeasibility.arithmetic import find_conflicts
from energy_cli.planning.plan import Plan
from energy_cli.planning.run import explained
from energy_cli.scenario import derived
from energy_cli.scenario.commitment import is_switched
from energy_cli.scenario.parameters import GROUP, SUBPROCESS, YEAR
from energy_cli.scenario.scenario import Scenario
from energy_cli.studies.solves import Solves, with_values

TODAY = "today"


def without_investment(scenario: Scenario) -> Scenario:
    """Least capacities that only an investment could meet give way. All other limits hold."""
    data = scenario.data
    by_size = (data["capex_cost_storage"] > 0) & data["storage"]
    own_size = derived.has_own_size(data)
    barred = (data["capex_cost_power"] > 0) | (data["capex_cost_base"] > 0) | (by_size & ~own_size)
    most_new = data["cap_new_max"].where(~barred, 0)
    may_stand = data["cap_res_max"] + derived.standing(most_new.clip(max=1e30), data)
    size_barred = by_size.any(YEAR) & own_size
    values = {
        "cap_new_max": most_new,
        "cap_new_min": data["cap_new_min"].where(~barred, 0),
        "cap_min": data["cap_min"].clip(max=may_stand),
        "storage_max": data["storage_max"].clip(
            max=data["storage_res_max"].where(size_barred, np.inf)
        ),
        # With nothing left to decide in whole numbers, it is an LP. Machines stay whole.
        "capex_cost_base": 0.0,
        "unit_size": data["unit_size"].where(~barred.all(YEAR) | is_switched(data)),
    }
    if GROUP in data.dims:
        needs_them = ((data["group_factor"] > 0) & barred.any(YEAR)).any(SUBPROCESS)
        values |= {n: data[n].where(~needs_them) for n in ("group_cap_min", "group_cap_new_min")}
    return with_values(scenario, **values)  # type: ignore[arg-type]


def solve_today(scenario: Scenario, solves: Solves) -> Plan:
    today = without_investment(scenario)
    try:
        if conflicts := find_conflicts(today):
            raise Infeasible(conflicts)
        return solves.optimum(today)
    except Infeasible as bare:
        solves.explained(scenario)  # A scenario with no plan of its own is not today's fault.
        causes = bare.problems if conflicts else explained(bare, today, solves.watch).problems
        raise Infeasible([_no_today(today, causes[0])]) from None


def _no_today(today: Scenario, cause: Problem) -> Problem:
    """The rest of the cause would blame limits that nobody has set."""
    headline = cause.message.partition(". ")[0].removesuffix(".")
    return Problem(
        "error",
        "Today, with nothing new that has an investment cost, the demand or a limit cannot be met, "
        f"so there is nothing to hold the plan against. {headline}.",
        cause.cell if cause.cell in today.sources.cells.values() else None,
        remedy="Add a scenario for what would be done otherwise, such as a new gas boiler, and "
        "name it with --against. Or give what stands already as cap_res_max.",
    )
