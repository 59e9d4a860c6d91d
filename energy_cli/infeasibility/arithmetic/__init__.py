"""Conflicts that bound propagation proves, with no solver."""

import numpy as np

from energy_cli.basics.problems import Problem
from energy_cli.basics.wording import listed, quoted
from energy_cli.checks.citing import Citations
from energy_cli.infeasibility.arithmetic.causes import find_causes
from energy_cli.infeasibility.arithmetic.conflicts import conflict_of
from energy_cli.infeasibility.arithmetic.emissions import emission_conflicts
from energy_cli.infeasibility.arithmetic.propagation import Propagation
from energy_cli.infeasibility.messages import ON_CO2, Conflict, problems_of
from energy_cli.scenario.parameters import GROUP_LIMITS
from energy_cli.scenario.scenario import Scenario
from energy_cli.scenario.shortcuts import Shortcut, features_used, unknown_to

_LEFT_OUT = {
    **{name: name for name in ("min_load", "ramp_max", "cap_new_min", "unit_size")},
    **dict.fromkeys(GROUP_LIMITS.values(), "the limits of groups"),
}
"""These only narrow the choice, so a proof holds without them."""
_REMOVALS = "negative spec_co2"


def find_conflicts(scenario: Scenario) -> list[Problem]:
    """Proofs that a scenario without errors has no plan. Finding none proves nothing."""
    given = Citations(scenario)
    return problems_of(given, proven_conflicts(given)[0])


def proven_conflicts(given: Citations) -> tuple[list[Conflict], bool]:
    """And whether their figures are final: if not, only the solver can say what is enough."""
    if unknown_to(Shortcut.PROPAGATION, given.data):
        return [], False
    with np.errstate(over="ignore"):
        propagation = Propagation(given)
        if propagation.violations:
            causes, settled = find_causes(propagation)
            return [conflict_of(cause, settled) for cause in causes], settled
        used = features_used(given.data).keys()
        has_bound = used & set(ON_CO2) and _REMOVALS not in used
        return list(emission_conflicts(propagation)) if has_bound else [], False


def left_out(scenario: Scenario) -> list[str]:
    """What `find_conflicts` does not weigh in this scenario, in words."""
    if unknown := unknown_to(Shortcut.PROPAGATION, scenario.data):
        return [f"all limits, since this model uses {listed(map(quoted, unknown))}"]
    used = features_used(scenario.data).keys()
    skipped = {_LEFT_OUT[name] for name in used & _LEFT_OUT.keys()}
    return sorted(skipped | (used & set(ON_CO2) if _REMOVALS in used else set()))
