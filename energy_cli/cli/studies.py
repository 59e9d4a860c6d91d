"""`energy sweep`, `energy pareto` and `energy range`"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NoReturn

from typer import Exit, Option

from energy_cli import api
from energy_cli.cli import interrupts, options
from energy_cli.cli.outcome import EXIT_STATUS, failures_reported, print_json
from energy_cli.lp.options import Progress

if TYPE_CHECKING:
    from energy_cli.studies.study import Study

_OUTPUT = "The folder for each run's results, the comparison workbook and the report."
_VARY = (
    "NAME=1,2 sets a parameter, and NAME*=0.8,1.2 scales it. NAME[SUBPROCESS] and "
    "NAME[SUBPROCESS,YEAR] narrow it down. Groups, * and ? work too. May be repeated."
)
_OF = "Or a group. May hold * and ?, and be repeated. Default: all whose capacity has a cost."
_YEAR = "The year whose capacity counts. May be repeated. Default: the last."
Output = Annotated[Path, Option("--output", metavar="DIR", help=_OUTPUT, readable=False)]
Jobs = Annotated[
    int | None,
    Option("--jobs", metavar="N", help="Solve N runs at a time, if cores and memory allow."),
]
Scheduler = Annotated[
    str | None, Option("--scheduler", metavar="ADDRESS", help="Solve on this Dask cluster.")
]
TimeLimit = Annotated[
    float | None, Option("--time-limit", metavar="S", help="Stop each run after S seconds.")
]


def sweep(
    file: options.InputFile,
    output: Output,
    scenario: Annotated[
        list[str] | None,
        Option("--scenario", metavar="NAME", help="May be repeated. Default: all scenarios."),
    ] = None,
    vary: Annotated[list[str] | None, Option("--vary", metavar="SPEC", help=_VARY)] = None,
    one_at_a_time: Annotated[
        bool, Option("--one-at-a-time", help="Vary each input alone, and draw a tornado chart.")
    ] = False,
    fix_capacity: options.FixCapacity = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    as_json: options.AsJson = False,
    solver: options.Solver = "highs",
    solver_option: options.SolverOption = None,
    time_limit: TimeLimit = None,
    gap: options.Gap = None,
    method: options.MethodName = "auto",
    series_dir: options.SeriesDir = None,
    approximate: options.Approximate = False,
) -> None:
    """Run many scenarios and variations, and compare them.

    The same command resumes a sweep that was stopped, and reruns only what has changed.

    \b
    Examples:
      energy sweep town.xlsx --output scenarios --jobs 2
      energy sweep town.xlsx --scenario base --output wind
          --vary "capex_cost_power[wind]*=0.8,1,1.2" --vary discount_rate=0.02,0.06
    """
    with failures_reported(as_json):
        study = partial(
            api.sweep,
            file,
            output,
            scenarios=scenario or (),
            vary=vary or (),
            one_at_a_time=one_at_a_time,
            fix_capacity=fix_capacity,
            series_dir=series_dir,
            approximate=approximate,
            **options.solving(solver, solver_option, time_limit, gap, method),
        )
        _conduct(study, jobs, scheduler, as_json)


def pareto(
    file: options.InputFile,
    output: Output,
    points: Annotated[
        int, Option("--points", metavar="N", help="How many plans, with both ends.")
    ] = 6,
    scenario: options.ScenarioName = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    as_json: options.AsJson = False,
    solver: options.Solver = "highs",
    solver_option: options.SolverOption = None,
    time_limit: TimeLimit = None,
    gap: options.Gap = None,
    method: options.MethodName = "auto",
    series_dir: options.SeriesDir = None,
    approximate: options.Approximate = False,
) -> None:
    """Trace the cost of CO2 cuts, from the cheapest plan to the cleanest.

    \b
    Example:
      energy pareto town.xlsx --scenario no_co2_limit --output front --jobs 2
    """
    with failures_reported(as_json):
        solving = options.solving(solver, solver_option, time_limit, gap, method)
        loaded = api.load(file, scenario, series_dir=series_dir, approximate=approximate)
        study = partial(api.pareto, loaded, output, points=points, **solving)
        _conduct(study, jobs, scheduler, as_json)


def capacity_range(
    file: options.InputFile,
    output: Output,
    slack: Annotated[
        float, Option("--slack", metavar="SHARE", help="The extra cost allowed: 0.05 is 5 %.")
    ] = 0.05,
    of: Annotated[list[str] | None, Option("--of", metavar="SUBPROCESS", help=_OF)] = None,
    year: Annotated[list[int] | None, Option("--year", metavar="YEAR", help=_YEAR)] = None,
    scenario: options.ScenarioName = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    as_json: options.AsJson = False,
    solver: options.Solver = "highs",
    solver_option: options.SolverOption = None,
    time_limit: TimeLimit = None,
    gap: options.Gap = None,
    method: options.MethodName = "auto",
    series_dir: options.SeriesDir = None,
    approximate: options.Approximate = False,
) -> None:
    """Find what must, may and cannot be built near the least cost.

    \b
    Example:
      energy range town.xlsx --slack 0.02 --of wind --of "*heat_pump" --output firm
    """
    with failures_reported(as_json):
        solving = options.solving(solver, solver_option, time_limit, gap, method)
        loaded = api.load(file, scenario, series_dir=series_dir, approximate=approximate)
        study = partial(
            api.ranges, loaded, output, slack=slack, of=of or (), years=year or (), **solving
        )
        _conduct(study, jobs, scheduler, as_json)


def _conduct(
    conduct: Callable[..., Study], jobs: int | None, scheduler: str | None, as_json: bool
) -> NoReturn:
    from energy_cli.cli.study_display import following, print_problems_of, print_study

    with following() as progress:
        progress(Progress("Starting"))
        study = conduct(jobs=jobs, scheduler=scheduler, progress=progress)
        interrupts.ignore()
    print_problems_of(study)
    if as_json:
        print_json(study.to_json())
    else:
        print_study(study)
    raise Exit(EXIT_STATUS[study.status])
