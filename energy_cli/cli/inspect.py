"""`energy inspect`"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from energy_cli.basics.problems import UsageError
from energy_cli.cli.outcome import EXIT_STATUS, failures_reported

_FILE = "A file of time series: text, such as .csv, or a spreadsheet."
_COLUMN = "Only the columns with this in their header."
_ZONE = "The zone of stamps that carry no offset, such as Europe/Berlin."


def inspect(
    file: Annotated[Path, Argument(metavar="FILE", help=_FILE, readable=False)],
    column: Annotated[str | None, Option(metavar="NAME", help=_COLUMN)] = None,
    time_zone: Annotated[str | None, Option(metavar="ZONE", help=_ZONE)] = None,
) -> None:
    """Show what a file of time series holds.

    Gives its columns, span, resolution, time zone, holes and ranges, and the row to type on
    the sheet 'series' to use it.

    \b
    Examples:
      energy inspect load.csv
      energy inspect generation.csv --column onshore
    """
    with failures_reported():
        from energy_cli.cli.tables import number, print_table
        from energy_cli.cli.terminal import print_problems, say
        from energy_cli.reading.cells import Unreadable
        from energy_cli.reading.series.inspection import inspect_file
        from energy_cli.reading.series.zones import zone_name

        try:
            zone = zone_name(time_zone) if time_zone else None
        except Unreadable as fault:
            raise UsageError(f"--time-zone {fault.message} {fault.remedy}") from None
        found = inspect_file(file, column, zone)
        for label, text in found.facts.items():
            say(f"{label:<12} {text}")
        say("")
        rows = [
            [c.header, *map(number, (c.least, c.mean, c.most)), f"{c.holes:,}", c.longest_hole]
            for c in found.columns
        ]
        print_table("Columns", ["header", "least", "mean", "most", "holes", "longest"], rows)
        which = "the first (--column picks another)" if len(rows) > 1 else "it"
        say(f"To use {which}, add a row to the sheet 'series':", "bold")
        for label, text in found.row.items():
            say(f"  {label:<10} {text}")
        print_problems(found.problems)
    has_errors = any(problem.severity == "error" for problem in found.problems)
    raise Exit(EXIT_STATUS["invalid" if has_errors else "valid"])
