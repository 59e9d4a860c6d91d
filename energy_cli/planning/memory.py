"""Refuse a model that cannot fit into this computer, before the memory is spent."""

from math import prod

from energy_cli.basics import machine
from energy_cli.basics.problems import InvalidInput, Problem
from energy_cli.scenario.parameters import STEP, SUBPROCESS, YEAR
from energy_cli.scenario.scenario import Scenario

BYTES_PER_FLOW = 500
"""For each subprocess, year and step, at the least. Storage and `direct` need a few times more."""


def check_memory(scenario: Scenario) -> None:
    subprocesses, years, steps = sizes = [scenario.data.sizes[d] for d in (SUBPROCESS, YEAR, STEP)]
    needed = BYTES_PER_FLOW * prod(sizes)
    if needed > (present := machine.memory()):
        message = (
            f"{subprocesses:,} subprocesses, {years:,} years and {steps:,} time steps need at "
            f"least {needed / 1e9:.0f} GB of memory, and this computer has {present / 1e9:.0f} GB."
        )
        remedy = "Model fewer years or time steps, or use a larger computer."
        cell = scenario.sources.cell("year", None, int(scenario.data[YEAR][-1]))
        raise InvalidInput([Problem("error", message, cell, remedy=remedy)])
