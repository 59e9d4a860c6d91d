"""`energy run`"""

from __future__ import annotations

import gc
import math
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Exit, Option

from energy_cli import api
from energy_cli.basics.wording import counted
from energy_cli.cli import interrupts, options
from energy_cli.cli.outcome import EXIT_STATUS, failures_reported, print_json
from energy_cli.lp.options import Progress

if TYPE_CHECKING:
    import xarray as xr

    from energy_cli.scenario.scenario import Scenario

_OUTPUT = (
    "Default: NAME.results.xlsx beside the input, or NAME.SCENARIO.results.xlsx with --scenario. "
    "May also end in .nc, .csv, .iamc.csv, .iamc.xlsx or .series.xlsx."
)
_FORESIGHT = "Plan with only N modelled years in view, and see what that costs."


def run(
    file: options.InputFile,
    scenario: options.ScenarioName = None,
    output: Annotated[Path | None, Option(metavar="PATH", help=_OUTPUT, readable=False)] = None,
    report: Annotated[bool, Option("--report", help="Write the HTML report too.")] = False,
    foresight: Annotated[int | None, Option("--foresight", metavar="N", help=_FORESIGHT)] = None,
    fix_capacity: options.FixCapacity = None,
    as_json: options.AsJson = False,
    solver: options.Solver = "highs",
    solver_option: options.SolverOption = None,
    time_limit: options.TimeLimit = None,
    gap: options.Gap = None,
    method: options.MethodName = "auto",
    series_dir: options.SeriesDir = None,
    approximate: options.Approximate = False,
) -> None:
    """Find the least-cost plan, check it, and write the results.

    Ctrl-C stops the solver, and the best checked plan so far is written.

    \b
    Examples:
      energy run town.xlsx
      energy run town.xlsx --scenario dear_gas --report
      energy run country.xlsx --gap 0.001 --time-limit 600
    """
    # Collecting takes an eighth of a small run. Only a study lives long enough to need it.
    gc.set_threshold(100_000)
    with failures_reported(as_json) as known:
        solving = options.solving(solver, solver_option, time_limit, gap, method)
        from energy_cli.cli.progress import showing_progress
        from energy_cli.cli.terminal import print_problems, tell

        with showing_progress() as progress:
            progress(Progress("Reading", file.name))
            from energy_cli.output.delivery import plan_delivery

            loaded = api.load(file, scenario, series_dir=series_dir, approximate=approximate)
            known["scenario"] = loaded.name
            named = loaded.name if scenario else None
            delivery = plan_delivery(file, named, output, report, fix_capacity)
            tell(f"Running scenario {loaded.name}: {_size_of(loaded)}")
            print_problems(loaded.problems)
            progress(Progress("Building"))
            results = api.solve(
                loaded, foresight=foresight, fix_capacity=fix_capacity, progress=progress, **solving
            )
            progress(Progress("Writing"))
            written, problems = delivery.write(results)
            interrupts.ignore()
        from energy_cli.results.record import with_problems

        _print_results(with_problems(results, problems), written, as_json)
        failed = any(problem.severity == "error" for problem in problems)
    raise Exit(EXIT_STATUS[results.attrs["status"]] or int(failed))


def _size_of(scenario: Scenario) -> str:
    sizes = scenario.data.sizes
    subprocesses = counted(sizes["subprocess"], "subprocess", "subprocesses")
    return f"{subprocesses}, {counted(sizes['year'], 'year')}, {counted(sizes['t'], 'time step')}"


def _print_results(results: xr.Dataset, written: Mapping[str, Path], as_json: bool) -> None:
    from energy_cli.cli.tables import print_plan
    from energy_cli.cli.terminal import in_full, print_problems, say
    from energy_cli.output.summary import summary
    from energy_cli.results.certainty import how_near
    from energy_cli.results.record import problems_of

    if as_json:
        print_problems(problems_of(results))
        files: dict[str, Any] = {role: str(path) for role, path in written.items()}
        return print_json(summary(results) | files)
    say("")
    print_plan(results)
    print_problems(problems_of(results))
    totex, scenario = results["TOTEX"], results.attrs["scenario"]
    cost = f"TOTEX {in_full(float(totex))} {totex.attrs['units']}"
    purpose = results.attrs.get("purpose")
    if "unserved" in results:
        say(str(purpose), "bold red" if results["unserved"].any() else "bold")
    if results.attrs["status"] == "optimal":
        say(f"Scenario {scenario}: optimal. {cost}", "bold green")
    elif results.attrs["status"] == "feasible":
        say(f"Scenario {scenario}: feasible. {cost}", "bold green")
        say(f"It meets every limit, but {how_near(results)}.", "bold")
    else:
        say(f"Scenario {scenario}: stopped early. {cost}", "bold yellow")
    if purpose and "unserved" not in results:
        say(purpose, "bold")
    gap, violation = results.attrs["gap"], results.attrs["max_violation"]
    proven = f"Proven gap {gap:.2g}" if math.isfinite(gap) else "No gap is proven"
    say(f"{proven}. Checked against every equation: worst violation {violation:.2g}.")
    if warnings := sum(problem.severity == "warning" for problem in problems_of(results)):
        say(f"See {counted(warnings, 'warning')} above.", "yellow")
    for role, path in written.items():
        say(f"{role.capitalize()}: {path}")
    return None
