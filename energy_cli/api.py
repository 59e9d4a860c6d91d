"""The public Python API. Each function imports what it needs, so that start-up stays quick."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypedDict, Unpack

from energy_cli.basics.problems import UsageError
from energy_cli.lp.options import Listener, Method, SolveOptions

if TYPE_CHECKING:
    import xarray as xr

    from energy_cli.scenario.scenario import Scenario
    from energy_cli.studies.appraisal.case import Appraisal
    from energy_cli.studies.execution.runner import Setup
    from energy_cli.studies.study import Study

StrPath = str | PathLike[str]


class SolverOptions(TypedDict, total=False):
    solver: str
    solver_options: Mapping[str, str | int | float | bool] | None
    time_limit: float | None
    gap: float | None
    method: Method


class StudyOptions(SolverOptions, total=False):
    """The time limit is for each run."""

    jobs: int | None
    scheduler: str | None
    progress: Listener | None


def load(
    path: StrPath,
    scenario: str | None = None,
    *,
    series_dir: StrPath | None = None,
    approximate: bool = False,
) -> Scenario:
    """Read and check one scenario of a workbook, a CESM techmap or a PyPSA network.

    With `approximate`, what a network has and energy lacks is a warning, and not an error.

    Raises `InvalidInput` with all problems at once. Warnings are in the scenario's `problems`.
    """
    from energy_cli.planning.validation import checked_scenario
    from energy_cli.reading import open_book

    book = open_book(path, series_dir, approximate)
    return checked_scenario(book, scenario)


def solve(
    scenario: Scenario,
    *,
    solver: str = "highs",
    solver_options: Mapping[str, str | int | float | bool] | None = None,
    time_limit: float | None = None,
    gap: float | None = None,
    method: Method = "auto",
    progress: Listener | None = None,
    foresight: int | None = None,
    fix_capacity: xr.Dataset | StrPath | None = None,
) -> xr.Dataset:
    """Find the least-cost plan, and verify it against every equation.

    `foresight` is the number of modelled years in view. `fix_capacity` takes the capacities from
    earlier results, or their file, and reports what goes unserved.

    At the time limit (in seconds) or on Ctrl-C, the best verified plan so far is returned, and its
    `attrs["status"]` is "stopped", not "optimal". With single machines it may be
    "feasible": a checked plan whose proven gap is wider than was asked for. Raises `Stopped` if
    there is no plan yet, and `Infeasible`, with the cause, if there can be none.
    """
    options = _solve_options(solver, solver_options, time_limit, gap, method)
    if foresight is not None and fix_capacity is not None:
        raise UsageError("Give --foresight or --fix-capacity, not both.")
    from energy_cli.lp.watch import Watch

    watch = Watch(time_limit, progress)

    from energy_cli.studies.solves import Solves

    solves = Solves(options, watch)
    if foresight is not None:
        from energy_cli.studies.myopic import plan_myopically

        return plan_myopically(scenario, foresight, solves)
    if fix_capacity is not None:
        from energy_cli.studies.fixed_capacity import FixedCapacity

        return FixedCapacity.of(fix_capacity)(scenario, solves)
    return solves.explained(scenario).results


def sweep(
    source: StrPath | Scenario | Iterable[Scenario],
    output: StrPath,
    *,
    scenarios: str | Sequence[str] = (),
    vary: str | Sequence[str] = (),
    one_at_a_time: bool = False,
    fix_capacity: xr.Dataset | StrPath | None = None,
    series_dir: StrPath | None = None,
    approximate: bool = False,
    **options: Unpack[StudyOptions],
) -> Study:
    """Solve the `scenarios` of a file, by default all, or scenarios that are loaded already.

    Each is crossed with the variations, written as in `vary="capex_cost_power[wind]*=0.8,1.2"`.
    As in every study, results go into the folder `output`, and a run that fails is only recorded.
    """
    from energy_cli.reading import open_book
    from energy_cli.studies import sweep
    from energy_cli.studies.variations import Variation

    setup = _setup(output, options)
    variations = [Variation.parse(spec) for spec in _several(vary)]
    if isinstance(source, str | PathLike):
        book = open_book(source, series_dir, approximate)
        readings = sweep.read_scenarios(book, _several(scenarios))
    elif scenarios or series_dir:
        raise UsageError("scenarios and series_dir are for a file, not for what is loaded already.")
    else:
        readings = sweep.by_name(source if isinstance(source, Iterable) else [source])
    return sweep.sweep(readings, variations, one_at_a_time, fix_capacity, setup)


def pareto(
    scenario: Scenario, output: StrPath, *, points: int = 6, **options: Unpack[StudyOptions]
) -> Study:
    """Trace total cost against CO2 over all years, from the cheapest plan to the cleanest."""
    from energy_cli.studies.pareto import pareto

    return pareto(scenario, points, _setup(output, options))


def ranges(
    scenario: Scenario,
    output: StrPath,
    *,
    slack: float = 0.05,
    of: str | Sequence[str] = (),
    years: int | Sequence[int] = (),
    **options: Unpack[StudyOptions],
) -> Study:
    """Find the least and the most capacity among the plans that cost at most `slack` more."""
    from energy_cli.studies.ranges import capacity_ranges

    return capacity_ranges(scenario, slack, _several(of), _several(years), _setup(output, options))


def appraise(
    scenario: Scenario,
    output: StrPath | None = None,
    *,
    against: Scenario | str | None = None,
    horizon: int | None = None,
    progress: Listener | None = None,
    **options: Unpack[SolverOptions],
) -> Appraisal:
    """Work out the business case of a scenario's plan: investment, NPV, IRR and payback.

    It is held `against` another scenario, loaded or named, or else against today: the same scenario
    with no new investment. With an `output`, a workbook and a page are written there.
    """
    from energy_cli.lp.watch import Watch
    from energy_cli.studies.appraisal import appraise
    from energy_cli.studies.solves import Solves

    if isinstance(against, str):
        if scenario.path is None:
            raise UsageError("This scenario comes from no file, so give against as a scenario.")
        against = load(scenario.path, against)
    solves = Solves(_solve_options(**options), Watch(options.get("time_limit"), progress))
    return appraise(scenario, against, horizon, None if output is None else Path(output), solves)


def write(results: xr.Dataset, path: StrPath) -> Path:
    """Store results in the format that the file's ending names, and return the path written."""
    from energy_cli.output import write_results

    return write_results(results, Path(path))


def read_results(path: StrPath) -> xr.Dataset:
    """Read stored results back, whole."""
    from energy_cli.output import read_results

    return read_results(Path(path))


def _solve_options(
    solver: str = "highs",
    solver_options: Mapping[str, str | int | float | bool] | None = None,
    time_limit: float | None = None,
    gap: float | None = None,
    method: Method = "auto",
) -> SolveOptions:
    options = SolveOptions(solver.lower(), dict(solver_options or {}), time_limit, method=method)
    return options if gap is None else replace(options, gap=gap, integer_gap=gap, machine_gap=gap)


def _setup(output: StrPath, options: StudyOptions) -> Setup:
    from energy_cli.studies.execution.runner import Setup

    if unknown := options.keys() - StudyOptions.__optional_keys__:
        raise TypeError(f"A study takes no argument '{min(unknown)}'.")
    jobs, scheduler = options.pop("jobs", None), options.pop("scheduler", None)
    listener = options.pop("progress", None) or (lambda _: None)
    return Setup(Path(output), _solve_options(**options), jobs, scheduler, listener)  # type: ignore[misc]


def _several(given: Any) -> list[Any]:
    return [given] if isinstance(given, str | int) else list(given)
