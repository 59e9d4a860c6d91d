"""Check a whole file, scenario by scenario, without solving."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from energy_cli.basics.problems import InvalidInput, Problem
from energy_cli.basics.wording import listed
from energy_cli.checks import check_scenario
from energy_cli.infeasibility.arithmetic import find_conflicts, left_out
from energy_cli.reading import Book, open_book
from energy_cli.scenario.scenario import Scenario

_WORST_FIRST = ("invalid", "infeasible", "valid")


@dataclass(frozen=True)
class Validation:
    scenarios: dict[str, str]
    """The status of each scenario that was checked."""
    problems: tuple[Problem, ...]

    @property
    def status(self) -> str:
        return min(self.scenarios.values(), key=_WORST_FIRST.index)

    def to_json(self) -> dict[str, Any]:
        return {
            "status": self.status,
            "scenario": next(iter(self.scenarios)),
            "scenarios": self.scenarios,
            "problems": [problem.to_json() for problem in self.problems],
        }


def checked_scenario(book: Book, name: str | None) -> Scenario:
    """With the warnings of reading and checking, or `InvalidInput` with all that they found."""
    scenario, problems = book.attempt(name)
    if scenario is None:
        raise InvalidInput(problems)
    # A cell that the reader refused holds a stand-in, about which the checks have nothing to add.
    refused = {p.cell for p in problems if p.severity == "error" and p.cell}
    found = [*problems, *(p for p in check_scenario(scenario) if p.cell not in refused)]
    if any(problem.severity == "error" for problem in found):
        raise InvalidInput(found)
    return replace(scenario, problems=tuple(found))


def validate_file(
    path: Path, scenario: str | None, series_dir: Path | None, approximate: bool = False
) -> Validation:
    return validate_book(open_book(path, series_dir, approximate), scenario)


def validate_book(book: Book, scenario: str | None) -> Validation:
    """One scenario if named; else all of a workbook's, or a techmap's first."""
    names = [scenario or book.default_scenario]
    if scenario is None and book.kind == "workbook":
        names = list(dict.fromkeys([*names, *book.scenario_names]))

    statuses: dict[str, str] = {}
    found_in: dict[Problem, list[str]] = {}
    for asked in names:
        name, statuses[name], problems = _check(book, asked)
        for problem in dict.fromkeys(problems):
            found_in.setdefault(problem, []).append(name)
    placed = (_placed(problem, where, len(names)) for problem, where in found_in.items())
    return Validation(statuses, tuple(placed))


def _check(book: Book, name: str) -> tuple[str, str, list[Problem]]:
    try:
        scenario = checked_scenario(book, name)
    except InvalidInput as invalid:
        return name, "invalid", list(invalid.problems)
    conflicts = find_conflicts(scenario)
    if not conflicts and (skipped := left_out(scenario)):
        message = f"Only solving can tell whether a plan meets {listed(skipped)}."
        return scenario.name, "valid", [*scenario.problems, Problem("note", message)]
    return scenario.name, "infeasible" if conflicts else "valid", [*conflicts, *scenario.problems]


def _placed(problem: Problem, scenarios: list[str], checked: int) -> Problem:
    """Say which scenarios have the problem, unless all do."""
    if len(scenarios) == checked:
        return problem
    label = "scenario" if len(scenarios) == 1 else "scenarios"
    return replace(problem, message=f"In {label} {', '.join(scenarios)}: {problem.message}")
