"""Why a scenario has no least-cost plan, once that is known."""

from contextlib import suppress

from energy_cli.basics.problems import Problem
from energy_cli.checks.citing import Citations
from energy_cli.infeasibility import trials
from energy_cli.infeasibility.arithmetic import proven_conflicts
from energy_cli.infeasibility.elastic import elastic_conflicts
from energy_cli.infeasibility.machines import as_fleets, too_coarse
from energy_cli.infeasibility.messages import Conflict, problems_of
from energy_cli.infeasibility.unbounded import explain_unboundedness
from energy_cli.lp import highs
from energy_cli.lp.watch import Watch
from energy_cli.scenario.commitment import has_machines
from energy_cli.scenario.scenario import Scenario

__all__ = ["explain_infeasibility", "explain_unboundedness"]
_AS_FLEETS = Problem(
    "note", "These figures let machines run in fractions. Whole ones may need a larger change."
)


def explain_infeasibility(scenario: Scenario, watch: Watch) -> list[Problem]:
    """Arithmetic tells a conflict more plainly, but only the solver's mends are sure to work."""
    given = Citations(scenario)
    proven, settled = proven_conflicts(given)
    if settled and _will_do(given, proven, watch):
        return problems_of(given, proven)
    # Whole machines would make the search a MILP of the whole year, whose duals tell little.
    has_any = has_machines(scenario.data).any()
    smooth = Citations(as_fleets(scenario)) if has_any else given
    for careful in (False, True):
        with suppress(highs.NoOptimum):
            if conflicts := elastic_conflicts(smooth, watch, careful):
                return problems_of(given, conflicts) + [_AS_FLEETS] * bool(has_any)
            if has_any and careful:
                return [too_coarse(given)]
    message = (
        "The solver found no plan, but no limit is missed by more than its rounding. Some limit "
        "leaves no room at all, or the inputs differ in size by more than it can resolve."
    )
    remedy = "Loosen limits that are just met by 0.01 %, and set values that are nearly 0 to 0."
    return problems_of(given, proven) or [Problem("error", message, remedy=remedy)]


def _will_do(given: Citations, conflicts: list[Conflict], watch: Watch) -> bool:
    """A missing subprocess has no figure to try, and a large model is not solved for a check."""
    if trials.size_of(given) > trials.FOR_ONE_TRIAL or not all(c.mends for c in conflicts):
        return True
    return trials.works(given, {e: v for c in conflicts for e, v in c.mends.items()}, watch)
