"""One run of a study: what is asked of a worker, and what comes of it."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

import xarray as xr

from energy_cli.basics.problems import Problem
from energy_cli.lp.options import SolveOptions
from energy_cli.output.summary import summary
from energy_cli.report.annual import annual_part
from energy_cli.results.certainty import FINISHED, is_rough
from energy_cli.results.record import problems_of
from energy_cli.scenario.scenario import Scenario
from energy_cli.version import __version__

if TYPE_CHECKING:
    from energy_cli.studies.solves import Solves


class Aim(Protocol):
    """What a run looks for, if not the least cost. Its `repr` must tell it from any other."""

    def __call__(self, scenario: Scenario, solves: Solves) -> xr.Dataset: ...


@dataclass(frozen=True)
class Job:
    label: str
    scenario: Scenario
    aim: Aim | None = None
    purpose: str = ""
    """A sentence for the results, on what sets them apart from those of `energy run`."""

    def key(self, options: SolveOptions) -> str:
        """Equal for two jobs only if the results of one will do for the other."""
        scenario = self.scenario
        return fingerprint(
            scenario.data,
            (__version__, scenario.name, scenario.title, scenario.units, self.aim, self.purpose),
            (options.solver, sorted(options.solver_options.items()), options.method),
            (options.gap, options.integer_gap, options.machine_gap),
        )


def fingerprint(data: xr.Dataset, *more: object) -> str:
    digest = hashlib.sha256(repr((data.attrs, more)).encode())
    for name, array in data.variables.items():
        values = array.values
        digest.update(repr((name, values.shape)).encode())
        is_text = values.dtype == object
        digest.update(json.dumps(values.tolist()).encode() if is_text else values.tobytes())
    return digest.hexdigest()


@dataclass(frozen=True)
class Run:
    """What a study keeps of a run: no time series, so that any number of runs fit in memory."""

    label: str
    scenario: str
    status: str
    problems: tuple[Problem, ...] = ()
    annual: xr.Dataset | None = None
    path: Path | None = None
    reused: bool = False
    figures: Mapping[str, Any] = field(default_factory=dict)
    """The study's own keys of the JSON object."""

    @classmethod
    def of(cls, label: str, results: xr.Dataset) -> Run:
        attrs, problems = results.attrs, tuple(problems_of(results))
        # A copy, as slices of stored results would keep the whole file in memory.
        annual = annual_part(results).copy(deep=True)
        return cls(label, attrs["scenario"], attrs["status"], problems, annual)

    @property
    def optimum(self) -> xr.Dataset | None:
        return self.annual if self.status in FINISHED else None

    @property
    def is_rough(self) -> bool:
        return self.annual is not None and is_rough(self.annual)

    def to_json(self) -> dict[str, Any]:
        answer: dict[str, Any] = {"status": self.status, "run": self.label, **self.figures}
        answer["scenario"] = self.scenario
        if self.annual is not None:
            answer |= summary(self.annual)
        answer["problems"] = [problem.to_json() for problem in self.problems]
        return answer | ({"results": str(self.path)} if self.path else {})


def cumulative_emissions(results: xr.Dataset) -> float:
    """Each modelled year counts until the next, as its running costs do."""
    return float(results["Total_annual_co2_emission"].values @ results["year_weight"].values)
