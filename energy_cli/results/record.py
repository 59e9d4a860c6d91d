"""What a results Dataset says about its run, in its attributes.

All attributes are numbers or text, so that every file format can hold them:

    format_version, status ("optimal", "feasible" or "stopped"), scenario, title, accounting,
    cut_short_by (if the time limit ended a feasible run),
    gap, max_violation, method, solver, input_file, input_hash, time_zone (if one is set),
    and as JSON text: units, versions, solver_options, problems, limits, and catalogue (if any
    input came from it).
"""

import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple

import xarray as xr

from energy_cli.basics.problems import Cell, Problem
from energy_cli.scenario.sources import Sources

RESULTS_FORMAT = 3


@dataclass(frozen=True)
class BindingLimit:
    """A limit that holds the plan back.

    `saving_per_unit` is the fall in TOTEX per `unit` that the limit is relaxed. `saving` is that
    for relaxing it by 1 % (of a typical size, where the limit is zero), which ranks the limits.
    `parameter` is the sheet or setting that gives it. `year` is None if it holds for all years.
    """

    parameter: str
    subprocess: str | None
    year: int | None
    value: float
    unit: str
    saving_per_unit: float
    saving: float
    cell: Cell | None
    group: str | None = None

    @property
    def subject(self) -> str | None:
        """The subprocess or group that is limited. None is the whole system."""
        return self.subprocess or self.group


class CatalogueInput(NamedTuple):
    name: str
    subprocess: str
    technology: str
    source: str


def catalogue_inputs(sources: Sources) -> list[CatalogueInput]:
    return [CatalogueInput(*at, c.technology, c.source) for at, c in sources.catalogued.items()]


def catalogue_inputs_of(results: xr.Dataset) -> list[CatalogueInput]:
    return [CatalogueInput(*fields) for fields in json.loads(results.attrs.get("catalogue", "[]"))]


def units_of(results: xr.Dataset) -> dict[str, str]:
    return dict(json.loads(results.attrs["units"]))


def problems_of(results: xr.Dataset) -> list[Problem]:
    return [Problem.from_json(fields) for fields in json.loads(results.attrs["problems"])]


def with_problems(results: xr.Dataset, problems: Iterable[Problem]) -> xr.Dataset:
    """Add to the warnings and notes that the results carry."""
    known = json.loads(results.attrs.get("problems", "[]"))
    return results.assign_attrs(problems=json.dumps(known + [p.to_json() for p in problems]))


def limits_of(results: xr.Dataset) -> list[BindingLimit]:
    stored: list[dict[str, Any]] = json.loads(results.attrs["limits"])
    return [BindingLimit(**{**f, "cell": f["cell"] and Cell(**f["cell"])}) for f in stored]


def with_limits(results: xr.Dataset, limits: Iterable[BindingLimit]) -> xr.Dataset:
    return results.assign_attrs(limits=json.dumps([asdict(limit) for limit in limits]))
