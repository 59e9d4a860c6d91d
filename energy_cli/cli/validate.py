"""`energy validate`"""

from typing import Annotated

from typer import Exit, Option

from energy_cli.basics.wording import counted
from energy_cli.cli import options
from energy_cli.cli.outcome import EXIT_STATUS, failures_reported, print_json

_SCENARIO = "Default: every scenario of a workbook, or a techmap's first."


def validate(
    file: options.InputFile,
    scenario: Annotated[str | None, Option(metavar="NAME", help=_SCENARIO)] = None,
    as_json: options.AsJson = False,
    series_dir: options.SeriesDir = None,
    approximate: options.Approximate = False,
) -> None:
    """Check a workbook without solving it.

    Lists all problems at once, each with its sheet, cell, value and remedy. Limits that
    arithmetic shows to be out of reach are found too.

    \b
    Example:
      energy validate town.xlsx
    """
    with failures_reported(as_json):
        from energy_cli.cli.terminal import print_problems, say
        from energy_cli.planning.validation import validate_file

        found = validate_file(file, scenario, series_dir, approximate)
        print_problems(found.problems)
        if as_json:
            print_json(found.to_json())
        else:
            severities = [problem.severity for problem in found.problems]
            counts = ", ".join(counted(severities.count(s), s) for s in ("error", "warning"))
            for name, status in found.scenarios.items():
                say(f"Scenario {name}: {status}")
            style = "bold green" if found.status == "valid" else "bold red"
            say(f"{file.name} is {found.status}: {counts}.", style)
    raise Exit(EXIT_STATUS[found.status])
