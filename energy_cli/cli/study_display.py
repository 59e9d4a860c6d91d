"""A study on the terminal: a line for each run as it ends, and then the tables."""

import time
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext

from rich.live import Live

from energy_cli.basics.problems import Problem
from energy_cli.basics.wording import counted, number, percent
from energy_cli.cli.progress import QUIET_SECONDS, describe, spinner
from energy_cli.cli.tables import print_table, text_of
from energy_cli.cli.terminal import err, in_full, plain, print_problems, say, tell
from energy_cli.lp.options import Listener, Progress
from energy_cli.results.record import units_of
from energy_cli.scenario.parameters import COMMODITY
from energy_cli.studies.execution.jobs import Run, cumulative_emissions
from energy_cli.studies.execution.runner import News
from energy_cli.studies.study import Study

MOST_REMARKS = 10


@contextmanager
def following() -> Iterator[Listener]:
    """News stays on the screen. Other progress is one live line, or now and then one in a log."""
    now, finished, last_line = spinner(), 0, time.monotonic()

    def show(progress: Progress) -> None:
        nonlocal finished, last_line
        style = ""
        if not isinstance(progress, News):
            now.update(text=plain(describe(progress)))
            if err.is_interactive or time.monotonic() - last_line < QUIET_SECONDS:
                return
        elif progress.problems:
            print_problems(progress.problems)
            return
        elif progress.run:
            finished += 1
            style = "" if progress.run.status == "optimal" else "yellow"
        last_line = time.monotonic()
        tell(describe(progress), style)

    live = Live(now, console=err, transient=True, redirect_stdout=False)
    try:
        with live if err.is_interactive else nullcontext():
            yield show
    except KeyboardInterrupt:
        tell(f"{counted(finished, 'run')} finished. The same command goes on from there.")
        raise


def print_problems_of(study: Study) -> None:
    """All errors, under their run's name. Of warnings that runs share, the first few."""
    warnings = dict.fromkeys(p for r in study.runs for p in r.problems if p.severity == "warning")
    print_problems([*study.problems, *list(warnings)[:MOST_REMARKS]])
    if len(warnings) > MOST_REMARKS:
        tell("The comparison workbook lists all warnings.")
    alike: dict[tuple[Problem, ...], list[str]] = {}
    for run in study.runs:
        if errors := tuple(p for p in run.problems if p.severity == "error"):
            alike.setdefault(errors, []).append(run.label)
    for errors, (first, *others) in alike.items():
        more = f" and {counted(len(others), 'other run')}" if others else ""
        tell(f"No plan for {first}{more}:", "bold")
        print_problems(errors)


def print_study(study: Study) -> None:
    say("")
    _print_runs(study.runs)
    if (finding := study.finding) and finding.table.rows:
        header = [finding.table.header[column] for column in finding.in_terminal]
        rows = [[text_of(row[c]) for c in finding.in_terminal] for row in finding.table.rows]
        print_table(finding.table.title, header, rows)
    statuses = Counter(run.status for run in study.runs)
    tally = ", ".join(f"{count} {status}" for status, count in statuses.items())
    style = "bold green" if study.status == "optimal" else "bold yellow"
    say(f"{counted(len(study.runs), 'run')}: {tally}.", style)
    for role, path in study.files.items():
        say(f"{role.capitalize()}: {path}")


def _print_runs(runs: Sequence[Run]) -> None:
    rows = []
    for run in runs:
        figures = ["-"] * 3
        if run.annual is not None:
            units, totex = units_of(run.annual), float(run.annual["TOTEX"])
            emitted = number(cumulative_emissions(run.annual))
            figures[:2] = [f"{in_full(totex)} {units['money']}", f"{emitted} {units['co2']}"]
            if "unserved_energy" in run.annual:
                most = float(run.annual["unserved_energy"].sum(COMMODITY).max())
                figures[2] = f"{number(most)} {units['energy']}"
        status = run.status
        if run.is_rough and run.annual is not None:
            status += f", within {percent(run.annual.attrs['gap'])}"
        rows.append([run.label, status, *figures])
    header = ["run", "status", "TOTEX", "CO2, all years", "unserved, worst year"]
    width = 4 + any(row[4] != "-" for row in rows)
    print_table("Runs", header[:width], [row[:width] for row in rows])
