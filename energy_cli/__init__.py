"""Least-cost planning of energy systems from a spreadsheet.

What is exported here is the public API. The modules below it may change between releases.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from energy_cli.api import appraise, load, pareto, ranges, read_results, solve, sweep, write
from energy_cli.basics.problems import (
    EnergyError,
    Infeasible,
    InvalidInput,
    Problem,
    Stopped,
    Unbounded,
    UsageError,
)
from energy_cli.version import __version__

if TYPE_CHECKING:
    from energy_cli.scenario.scenario import Scenario
    from energy_cli.studies.study import Study

__all__ = [
    "EnergyError",
    "Infeasible",
    "InvalidInput",
    "Problem",
    "Scenario",
    "Stopped",
    "Study",
    "Unbounded",
    "UsageError",
    "__version__",
    "appraise",
    "load",
    "pareto",
    "ranges",
    "read_results",
    "solve",
    "sweep",
    "write",
]
_HEAVY = {"Scenario": "energy_cli.scenario.scenario", "Study": "energy_cli.studies.study"}


def __getattr__(name: str) -> type:
    # Importing xarray takes longer than `energy --help` may.
    if module := _HEAVY.get(name):
        return getattr(import_module(module), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
