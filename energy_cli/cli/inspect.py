"""`energy inspect`"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from energy_cli.basics.problems import UsageError
from energy_cli.basics.wording import listed, quoted
from energy_cli.cli.outcome import EXIT_STATUS, failures_reported

_FILE = "A file of time series: text, such as .csv, or a spreadsheet."
_COLUMN = "Only the columns with this in their header."
_ZONE = "The zone of stamps that carry no offset, such as Europe/Berlin."
_WHERE = 'Of several places below each other, the one to show, such as "Area = DK1".'


def inspect(
    file: Annotated[Path, Argument(metavar="FILE", help=_FILE, readable=False)],
    column: Annotated[str | None, Option(metavar="NAME", help=_COLUMN)] = None,
    time_zone: Annotated[str | None, Option(metavar="ZONE", help=_ZONE)] = None,
    where: Annotated[str | None, Option(metavar="FILTER", help=_WHERE)] = None,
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
        from energy_cli.reading.weather.quantities import is_weather
        from energy_cli.reading.workbook.sheets import LATER_COLUMNS

        try:
            zone = zone_name(time_zone) if time_zone else None
        except Unreadable as fault:
            raise UsageError(f"--time-zone {fault.message} {fault.remedy}") from None
        found = inspect_file(file, column, zone, where)
        for label, text in found.facts.items():
            say(f"{label:<12} {text}")
        say("")
        rows = [
            [c.header, *map(number, (c.least, c.mean, c.most)), f"{c.holes:,}", c.longest_hole]
            for c in found.columns
        ]
        print_table("Columns", ["header", "least", "mean", "most", "holes", "longest"], rows)
        if found.row:
            which = "this one (--column picks another)" if len(rows) > 1 else "it"
            say(f"To use {which}, add a row to the sheet 'series':", "bold")
        for label, text in found.row.items():
            say(f"  {label:<10} {text}")
        if later := {c: since for c, since in LATER_COLUMNS["series"].items() if c in found.row}:
            needed = f"format_version {max(later.values())} on the sheet 'settings'"
            say(f"The workbook needs {needed} for {listed(map(quoted, later))}.")
        if file.suffix.lower() == ".epw" or any(is_weather(c.header) for c in found.columns):
            say("It holds weather, from which the sheet 'weather' can make a profile.", "bold")
        print_problems(found.problems)
    has_errors = any(problem.severity == "error" for problem in found.problems)
    raise Exit(EXIT_STATUS["invalid" if has_errors else "valid"])
