"""The public Python API. Each function imports what it needs, so that start-up stays quick."""

from __future__ import annotations

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from energy_cli.lp.options import DEFAULT_GAP, Listener, Method, SolveOptions

if TYPE_CHECKING:
    import xarray as xr

    from energy_cli.scenario.scenario import Scenario

StrPath = str | PathLike[str]


def load(
    path: StrPath, scenario: str | None = None, *, series_dir: StrPath | None = None
) -> Scenario:
    """Read and check one scenario of a workbook or CESM techmap.

    Raises `InvalidInput` with all problems at once. Warnings are in the scenario's `problems`.
    """
    from energy_cli.reading import open_book
    from energy_cli.validation import checked_scenario

    book = open_book(Path(path), Path(series_dir) if series_dir else None)
    return checked_scenario(book, scenario)


def solve(
    scenario: Scenario,
    *,
    solver: str = "highs",
    solver_options: Mapping[str, str | int | float | bool] | None = None,
    time_limit: float | None = None,
    gap: float = DEFAULT_GAP,
    method: Method = "auto",
    progress: Listener | None = None,
) -> xr.Dataset:
    """Find the least-cost plan, and verify it against every equation.

    At the time limit (in seconds) or on Ctrl-C, the best verified plan so far is returned, and its
    `attrs["status"]` is "stopped", not "optimal". Raises `Stopped` if there is none, and
    `Infeasible`, with the cause, if there can be none.
    """
    from energy_cli.lp.watch import Watch

    options = SolveOptions(solver.lower(), dict(solver_options or {}), time_limit, gap, method)
    watch = Watch(time_limit, progress)

    from energy_cli.planning.run import run

    return run(scenario, options, watch).results


def write(results: xr.Dataset, path: StrPath) -> Path:
    """Store results in the format that the file's ending names, and return the path written."""
    from energy_cli.output import write_results

    return write_results(results, Path(path))


def read_results(path: StrPath) -> xr.Dataset:
    """Read stored results back, whole."""
    from energy_cli.output import read_results

    return read_results(Path(path))
