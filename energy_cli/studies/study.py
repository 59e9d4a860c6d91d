"""A finished study."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from energy_cli.basics.problems import Problem
from energy_cli.report.blocks import Chart, Table
from energy_cli.scenario.scenario import Scenario
from energy_cli.studies.execution.jobs import Run

_WORST_FIRST = ("stopped", "infeasible", "unbounded", "invalid", "feasible")


@dataclass(frozen=True)
class SheetChart:
    """An Excel chart of a finding's table: a curve of one column over another, or bars."""

    labels: int
    values: Sequence[int]
    axis_title: str
    is_curve: bool = False
    overlaid: bool = False


@dataclass(frozen=True)
class Finding:
    """The answer to a study's own question, for the terminal, the workbook and the page."""

    sheet: str
    table: Table
    charts: Sequence[Chart]
    sheet_chart: SheetChart
    in_terminal: Sequence[int]
    """The columns that are worth the room there."""


@dataclass(frozen=True)
class Study:
    title: str
    runs: Sequence[Run]
    finding: Finding | None = None
    problems: Sequence[Problem] = ()
    figures: Mapping[str, Any] = field(default_factory=dict)
    files: Mapping[str, Path] = field(default_factory=dict)

    @property
    def status(self) -> str:
        """That of the worst run."""
        statuses = {run.status for run in self.runs}
        return next((status for status in _WORST_FIRST if status in statuses), "optimal")

    def to_json(self) -> dict[str, Any]:
        return {
            "status": self.status,
            "runs": [run.to_json() for run in self.runs],
            **self.figures,
            "problems": [problem.to_json() for problem in self.problems],
            **{role: str(path) for role, path in self.files.items()},
        }


def title_of(kind: str, scenario: Scenario) -> str:
    name = scenario.title or (scenario.path.stem if scenario.path else "")
    return f"{kind} · {name}" if name else kind
