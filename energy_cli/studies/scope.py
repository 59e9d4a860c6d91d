"""A study that takes a scenario apart refuses a feature that it was not written for."""

from energy_cli.basics.problems import InvalidInput, Problem
from energy_cli.basics.wording import listed
from energy_cli.scenario.scenario import Scenario
from energy_cli.scenario.shortcuts import Shortcut, unknown_to


def refuse_unknown(scenario: Scenario, option: str) -> None:
    if unknown := unknown_to(Shortcut.STUDIES, scenario.data):
        message = f"{option} does not understand {listed(unknown)}, and could give a wrong plan."
        raise InvalidInput([Problem("error", message, remedy=f"Leave that out, or {option}.")])
