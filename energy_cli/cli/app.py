"""The commands, and what happens when their arguments are wrong."""

import os
import sys
from collections.abc import Iterator, Sequence
from glob import glob
from itertools import pairwise
from typing import Annotated

import typer

from energy_cli.basics.problems import UsageError
from energy_cli.cli.appraise import appraise
from energy_cli.cli.convert import convert
from energy_cli.cli.export import export
from energy_cli.cli.inspect import inspect
from energy_cli.cli.outcome import report_failure, wants_json
from energy_cli.cli.report import report
from energy_cli.cli.run import run
from energy_cli.cli.studies import capacity_range, pareto, sweep
from energy_cli.cli.template import template
from energy_cli.cli.validate import validate
from energy_cli.version import __version__

SHELL_EXPANDS = os.name != "nt"
_TAKE_NAMES = (
    "--of",
    "--vary",
    "--scenario",
    "--against",
    "--variable",
    "--column",
    "--solver-option",
)
_TYPER_INTERRUPTED = 130

# Help is plain text, because importing rich for it would double its time.
app = typer.Typer(
    add_completion=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for command in (template, inspect, validate, run, appraise, report, export, convert, sweep, pareto):
    app.command()(command)
app.command("range")(capacity_range)


def _print_version(asked: bool) -> None:
    if asked:
        print(f"energy {__version__}")
        raise typer.Exit


@app.callback()
def energy(
    version: Annotated[
        bool,
        typer.Option("--version", help="Show the version.", callback=_print_version, is_eager=True),
    ] = False,
) -> None:
    """Least-cost planning of power, heat, fuel and storage from a spreadsheet.

    \b
    A first run:
      energy template --example town
      energy run town.xlsx --report

    \b
    Exit status: 0 done, 1 invalid input, 2 wrong usage,
    3 infeasible or unbounded, 4 stopped without a verified optimum.
    """


def execute(arguments: Sequence[str] | None = None) -> int:
    """Run a command line, by default the process's own, and return its exit status."""
    given = sys.argv[1:] if arguments is None else arguments
    if not SHELL_EXPANDS:
        given = list(_with_files_expanded(given))
    try:
        status = typer.main.get_command(app).main(
            given or ["--help"], "energy", standalone_mode=False
        )
    except typer.TyperException as error:
        path = getattr(getattr(error, "ctx", None), "command_path", "energy")
        reason = error.format_message().replace("Value error, ", "")
        message = f"{reason}{'' if reason.endswith(('.', '?', ')')) else '.'} See: {path} --help"
        return report_failure(UsageError(message), wants_json(given))
    if status == _TYPER_INTERRUPTED:
        return report_failure(KeyboardInterrupt(), wants_json(given))
    return status or 0


def _with_files_expanded(arguments: Sequence[str]) -> Iterator[str]:
    """Typer would do this too, but would also make a file's name of `--of "gas*"`."""
    for before, argument in pairwise(["", *arguments]):
        if before in _TAKE_NAMES or argument.startswith("-"):
            yield argument
        else:
            path = os.path.expandvars(os.path.expanduser(argument))  # noqa: PTH111
            yield from sorted(glob(path.replace("[", "[[]"))) or [path]  # noqa: PTH207
