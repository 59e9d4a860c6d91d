"""`energy sweep`, `energy pareto` and `energy range`"""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Exit, Option

from energy_cli import api
from energy_cli.cli import interrupts, options
from energy_cli.cli.outcome import EXIT_STATUS, failures_reported, print_json
from energy_cli.lp.options import DEFAULT_GAP, Method, Progress, SolveOptions

if TYPE_CHECKING:
    from energy_cli.studies.runner import Setup
    from energy_cli.studies.study import Study

_OUTPUT = "The folder for each run's results, the comparison workbook and the report."
_VARY = (
    "NAME=1,2 sets a parameter, and NAME*=0.8,1.2 scales it. NAME[SUBPROCESS] and "
    "NAME[SUBPROCESS,YEAR] narrow it down; names may hold * and ?. May be repeated."
)
_OF = "May hold * and ?, and be repeated. Default: all whose capacity has a cost."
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
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    as_json: options.AsJson = False,
    solver: options.Solver = "highs",
    solver_option: options.SolverOptions = None,
    time_limit: TimeLimit = None,
    gap: options.Gap = DEFAULT_GAP,
    method: options.MethodName = "auto",
    series_dir: options.SeriesDir = None,
) -> None:
    """Run many scenarios and variations, and compare them.

    The same command resumes a sweep that was stopped, and reruns only what has changed.

    \b
    Examples:
      energy sweep town.xlsx --output scenarios --jobs 2
      energy sweep town.xlsx --scenario base --output wind
          --vary "capex_cost_power[wind]*=0.8,1,1.2" --vary discount_rate=0.02,0.06
    """

    def study(setup: Setup) -> Study:
        from energy_cli.reading import open_book
        from energy_cli.studies.sweep import read_scenarios, sweep
        from energy_cli.studies.variations import Variation

        variations = [Variation.parse(spec) for spec in vary or ()]
        readings = read_scenarios(open_book(file, series_dir), scenario or ())
        return sweep(readings, variations, one_at_a_time, setup)

    solving = (solver, solver_option, time_limit, gap, method)
    _conduct(study, output, jobs, scheduler, as_json, solving)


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
    solver_option: options.SolverOptions = None,
    time_limit: TimeLimit = None,
    gap: options.Gap = DEFAULT_GAP,
    method: options.MethodName = "auto",
    series_dir: options.SeriesDir = None,
) -> None:
    """Trace the cost of CO2 cuts, from the cheapest plan to the cleanest.

    \b
    Example:
      energy pareto town.xlsx --scenario no_co2_limit --output front --jobs 2
    """

    def study(setup: Setup) -> Study:
        from energy_cli.studies.pareto import pareto

        return pareto(api.load(file, scenario, series_dir=series_dir), points, setup)

    solving = (solver, solver_option, time_limit, gap, method)
    _conduct(study, output, jobs, scheduler, as_json, solving)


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
    solver_option: options.SolverOptions = None,
    time_limit: TimeLimit = None,
    gap: options.Gap = DEFAULT_GAP,
    method: options.MethodName = "auto",
    series_dir: options.SeriesDir = None,
) -> None:
    """Find what must, may and cannot be built near the least cost.

    \b
    Example:
      energy range town.xlsx --slack 0.02 --of wind --of "*heat_pump" --output firm
    """

    def study(setup: Setup) -> Study:
        from energy_cli.studies.ranges import capacity_ranges

        loaded = api.load(file, scenario, series_dir=series_dir)
        return capacity_ranges(loaded, slack, of or (), year or (), setup)

    solving = (solver, solver_option, time_limit, gap, method)
    _conduct(study, output, jobs, scheduler, as_json, solving)


def _conduct(
    conduct: Callable[[Setup], Study],
    output: Path,
    jobs: int | None,
    scheduler: str | None,
    as_json: bool,
    solving: tuple[str, list[str] | None, float | None, float, Method],
) -> None:
    with failures_reported(as_json):
        solver, listed = solving[:2]
        chosen = SolveOptions(solver.lower(), options.parse_solver_options(listed), *solving[2:])
        from energy_cli.cli.study_display import following, print_problems_of, print_study
        from energy_cli.studies.runner import Setup

        with following() as observer:
            observer.progress(Progress("Reading"))
            study = conduct(Setup(output, chosen, jobs, scheduler, observer))
            interrupts.ignore()
        print_problems_of(study)
        if as_json:
            print_json(study.to_json())
        else:
            print_study(study)
    raise Exit(EXIT_STATUS[study.status])
