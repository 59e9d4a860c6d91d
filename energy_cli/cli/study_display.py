"""A study on the terminal: a line for each run as it ends, and then the tables."""

import time
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from rich.live import Live
from rich.spinner import Spinner

from energy_cli.cli.outcome import shown_problems
from energy_cli.cli.progress import QUIET_SECONDS, describe
from energy_cli.cli.tables import number, print_table
from energy_cli.cli.terminal import counted, err, in_full, plain, print_problems, say, tell
from energy_cli.lp.options import Progress
from energy_cli.problems import Problem
from energy_cli.report.blocks import Entry
from energy_cli.results.record import units_of
from energy_cli.studies.jobs import Run, cumulative_emissions
from energy_cli.studies.runner import Observer
from energy_cli.studies.study import Study

MOST_REMARKS = 10


class _Display(Observer):
    def __init__(self) -> None:
        self.spinner = Spinner("line" if err.options.ascii_only or err.legacy_windows else "dots")
        self.count = 0
        self._last_line = time.monotonic()

    def news(self, text: str, style: str = "") -> None:
        self._last_line = time.monotonic()
        tell(text, style)

    def warnings(self, problems: Sequence[Problem]) -> None:
        print_problems(problems)

    def progress(self, progress: Progress) -> None:
        self.spinner.update(text=plain(describe(progress)))
        if not err.is_interactive and time.monotonic() - self._last_line > QUIET_SECONDS:
            self.news(describe(progress))

    def finished(self, run: Run, count: int, total: int) -> None:
        self.count = count
        line = f"[{count}/{total}] {run.label}: {run.status}"
        style = "" if run.status == "optimal" else "yellow"
        self.news(f"{line} (kept from before)" if run.reused else line, style)


@contextmanager
def following() -> Iterator[Observer]:
    display = _Display()
    live = Live(display.spinner, console=err, transient=True, redirect_stdout=False)
    try:
        if err.is_interactive:
            live.start()
        yield display
    except KeyboardInterrupt:
        tell(f"{counted(display.count, 'run')} finished. The same command goes on from there.")
        raise
    finally:
        live.stop()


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
        shown_problems.difference_update(errors)
        print_problems(errors)


def print_study(study: Study) -> None:
    say("")
    _print_runs(study.runs)
    if (finding := study.finding) and finding.table.rows:
        header = [finding.table.header[column] for column in finding.in_terminal]
        rows = [[_text(row[c]) for c in finding.in_terminal] for row in finding.table.rows]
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
        figures = ["-", "-"]
        if run.annual is not None:
            units, totex = units_of(run.annual), float(run.annual["TOTEX"])
            emitted = number(cumulative_emissions(run.annual))
            figures = [f"{in_full(totex)} {units['money']}", f"{emitted} {units['co2']}"]
        rows.append([run.label, run.status, *figures])
    print_table("Runs", ["run", "status", "TOTEX", "CO2, all years"], rows)


def _text(entry: Entry) -> str:
    if isinstance(entry, float):
        return number(entry)
    return "-" if entry is None else str(entry)
