"""Refuse a model that cannot fit into this computer, before the memory is spent."""

from math import prod

from energy_cli.basics import machine
from energy_cli.basics.problems import InvalidInput, Problem
from energy_cli.basics.wording import counted, number
from energy_cli.scenario.parameters import STEP, SUBPROCESS, YEAR
from energy_cli.scenario.scenario import Scenario

BYTES_PER_FLOW = 500
"""For each subprocess, year and step, at the least. Storage and `direct` need a few times more."""


def check_memory(scenario: Scenario) -> None:
    needed = BYTES_PER_FLOW * prod(scenario.data.sizes[dim] for dim in (SUBPROCESS, YEAR, STEP))
    if needed > machine.memory():
        raise too_large(scenario, needed, "at least")


def too_large(scenario: Scenario, needed: float, how_near: str = "about") -> InvalidInput:
    subprocesses, years, steps = (scenario.data.sizes[dim] for dim in (SUBPROCESS, YEAR, STEP))
    message = (
        f"{counted(subprocesses, 'subprocess', 'subprocesses')}, {counted(years, 'year')} and "
        f"{counted(steps, 'time step')} need {how_near} {number(needed / 1e9, 2)} GB of memory, "
        f"and energy may use {number(machine.memory() / 1e9, 2)} GB here."
    )
    remedy = "Model fewer years, time steps, regions or stores, or use a larger computer."
    cell = scenario.sources.cell("year", None, int(scenario.data[YEAR][-1]))
    return InvalidInput([Problem("error", message, cell, remedy=remedy)])
