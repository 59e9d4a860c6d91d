"""A file that has been read once, and gives any of its scenarios."""

from abc import ABC, abstractmethod
from dataclasses import replace
from pathlib import Path
from typing import ClassVar, Literal

from energy_cli.basics.problems import InvalidInput, Problem
from energy_cli.basics.wording import quoted
from energy_cli.reading.names import key, suggestion
from energy_cli.scenario.scenario import Scenario

MOST_PROBLEMS = 200
_ORDER = ("error", "warning", "note")


class Book(ABC):
    kind: ClassVar[Literal["workbook", "techmap", "network"]]
    path: Path
    scenario_names: list[str]
    """Never empty. The first is the default."""

    @property
    def default_scenario(self) -> str:
        return self.scenario_names[0]

    def scenario(self, name: str | None = None) -> Scenario:
        """Raises InvalidInput with all problems if any is an error. Warnings stay on the result."""
        scenario, problems = self.attempt(name)
        if scenario is None or any(problem.severity == "error" for problem in problems):
            raise InvalidInput(problems)
        return scenario

    def attempt(self, name: str | None = None) -> tuple[Scenario | None, list[Problem]]:
        """The scenario with unreadable cells at their defaults, and all problems, errors first.

        There is no scenario if its years, time steps or subprocesses are not known. Faults in the
        rows of other scenarios are left to those scenarios.
        """
        wanted = self.default_scenario if name is None else name
        found = next((known for known in self.scenario_names if key(known) == key(wanted)), None)
        if found is None:
            message = f"{quoted(self.path.name)} has no scenario {quoted(wanted)}."
            remedy = suggestion(wanted, self.scenario_names)
            return None, [Problem("error", message, value=wanted, remedy=remedy)]
        scenario, problems = self._assemble(found)
        problems = _capped(problems)
        if scenario is not None:
            remarks = tuple(problem for problem in problems if problem.severity != "error")
            scenario = replace(scenario, name=found, path=self.path, problems=remarks)
        return scenario, problems

    @abstractmethod
    def _assemble(self, name: str) -> tuple[Scenario | None, list[Problem]]: ...


def _capped(problems: list[Problem]) -> list[Problem]:
    ordered = sorted(dict.fromkeys(problems), key=lambda problem: _ORDER.index(problem.severity))
    kept, rest = ordered[:MOST_PROBLEMS], ordered[MOST_PROBLEMS:]
    if rest:
        message = f"{len(rest):,} more problems are not listed. The first of them is here."
        kept.append(
            Problem(rest[0].severity, message, rest[0].cell, remedy="Mend the others first.")
        )
    return kept
