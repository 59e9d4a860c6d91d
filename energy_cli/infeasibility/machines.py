"""A model that has a plan if machines may run in fractions, and none if they may not."""

from dataclasses import replace

import numpy as np

from energy_cli.basics.problems import Problem
from energy_cli.basics.wording import listed
from energy_cli.checks.citing import MOST_NAMED, Citations, Entry
from energy_cli.scenario.commitment import has_machines
from energy_cli.scenario.scenario import Scenario

_STIFF = ("stable_load", "min_up_time", "min_down_time", "idle_input", "unit_size")


def as_fleets(scenario: Scenario) -> Scenario:
    sizes = scenario.data["unit_size"].where(~has_machines(scenario.data))
    return replace(scenario, data=scenario.data.assign(unit_size=sizes))


def too_coarse(given: Citations) -> Problem:
    owners = np.flatnonzero(has_machines(given.data)).tolist()
    entries = [Entry(name, s) for name in _STIFF for s in owners if given.has(name)[s]]
    cell = given.cell(entries[0])
    return Problem(
        "error",
        f"No plan can run {listed(map(given.who, owners), MOST_NAMED)} in whole machines, though "
        f"fractions of them would do. This comes from {given.cite_all(entries)}.",
        cell,
        remedy="Most often one machine gives more than is needed at times. Then add a store, or a "
        "subprocess that takes the surplus to Dummy, or lower stable_load or unit_size. If whole "
        "machines do not fit under a limit, raise that limit.",
        related=given.related(entries, cell),
    )
