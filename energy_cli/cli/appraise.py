"""`energy appraise`"""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Exit, Option

from energy_cli import api
from energy_cli.basics.problems import UsageError
from energy_cli.basics.wording import counted
from energy_cli.cli import interrupts, options
from energy_cli.cli.outcome import EXIT_STATUS, failures_reported, print_json
from energy_cli.lp.options import Progress

if TYPE_CHECKING:
    from energy_cli.studies.appraisal.case import Appraisal

_AGAINST = "The scenario to hold the plan against. Default: today, the same with no new investment."
_HORIZON = "The years of the cash flow. Default: 20, or the modelled span if that is longer."
_OUTPUT = (
    "The workbook, or a folder. The page is written beside it. Default: NAME.appraisal.xlsx beside "
    "the input."
)


def appraise(
    file: options.InputFile,
    scenario: options.ScenarioName = None,
    against: Annotated[str | None, Option("--against", metavar="NAME", help=_AGAINST)] = None,
    horizon: Annotated[int | None, Option("--horizon", metavar="YEARS", help=_HORIZON)] = None,
    output: Annotated[Path | None, Option(metavar="PATH", help=_OUTPUT, readable=False)] = None,
    as_json: options.AsJson = False,
    solver: options.Solver = "highs",
    solver_option: options.SolverOption = None,
    time_limit: options.TimeLimit = None,
    gap: options.Gap = None,
    method: options.MethodName = "auto",
    series_dir: options.SeriesDir = None,
    approximate: options.Approximate = False,
) -> None:
    """Work out the business case: investment, NPV, IRR and payback.

    It writes a workbook with the cash flow, and a page for the client.

    \b
    Examples:
      energy appraise factory.xlsx
      energy appraise factory.xlsx --against pv_only --horizon 15
    """
    with failures_reported(as_json) as known:
        solving = options.solving(solver, solver_option, time_limit, gap, method)
        from energy_cli.cli.progress import showing_progress
        from energy_cli.cli.terminal import print_problems

        with showing_progress() as progress:
            progress(Progress("Reading", file.name))
            from energy_cli.output.delivery import default_name
            from energy_cli.planning.validation import checked_scenario
            from energy_cli.reading import open_book

            book = open_book(file, series_dir, approximate)
            plan = checked_scenario(book, scenario)
            known["scenario"] = plan.name
            other = None if against is None else checked_scenario(book, against)
            if other and other.name == plan.name:
                raise UsageError(f"--against names the plan's own scenario, {plan.name}.")
            print_problems(plan.problems)
            names = [plan.name] * bool(scenario) + ([f"against_{other.name}"] if other else [])
            output = output or default_name(file, names, ".appraisal.xlsx")
            case = api.appraise(
                plan, output, against=other, horizon=horizon, progress=progress, **solving
            )
            interrupts.ignore()
        print_problems(case.problems)
        if as_json:
            print_json(case.to_json())
        else:
            _print_case(case)
        failed = any(problem.severity == "error" for problem in case.problems)
    raise Exit(EXIT_STATUS[case.status] or int(failed))


def _print_case(case: Appraisal) -> None:
    from energy_cli.cli.tables import number, print_table
    from energy_cli.cli.terminal import say
    from energy_cli.studies.appraisal import wording

    def plain(text: str) -> str:
        return text.replace("₂", "2").replace("\N{NO-BREAK SPACE}", " ")

    say("")
    money = case.scenario.units.label("money")
    built = [
        [each.name, str(each.year), plain(wording.size_of(case, each)), number(each.amount)]
        for each in case.flow.investments
        if not each.is_avoided
    ]
    if built:
        print_table("What to build", ["subprocess", "year", "size", f"investment ({money})"], built)
    figures = [
        [plain(f.label), plain(f"{f.value} {f.unit}").strip()] for f in wording.key_figures(case)
    ]
    print_table(f"Against {wording.other_name(case)}", ["figure", "value"], figures)
    say(plain(wording.verdict(case)), "bold green" if case.npv > 0 else "bold")
    if case.status == "stopped":
        say("The search was stopped early, so a better plan may exist.", "bold yellow")
    if warnings := sum(problem.severity == "warning" for problem in case.problems):
        say(f"See {counted(warnings, 'warning')} above.", "yellow")
    for role, path in case.files.items():
        say(f"{role.capitalize()}: {path}")
