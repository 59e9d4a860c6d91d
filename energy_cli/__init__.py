"""Least-cost planning of energy systems from a spreadsheet.

What is exported here is the public API. The modules below it may change between releases.
"""

from typing import TYPE_CHECKING

from energy_cli.api import load, read_results, solve, write
from energy_cli.problems import (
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

__all__ = [
    "EnergyError",
    "Infeasible",
    "InvalidInput",
    "Problem",
    "Scenario",
    "Stopped",
    "Unbounded",
    "UsageError",
    "__version__",
    "load",
    "read_results",
    "solve",
    "write",
]


def __getattr__(name: str) -> type:
    # Importing xarray takes longer than `energy --help` may.
    if name == "Scenario":
        from energy_cli.scenario.scenario import Scenario

        return Scenario
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
