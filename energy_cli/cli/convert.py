"""`energy convert`"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from energy_cli.cli import options
from energy_cli.cli.outcome import failures_reported


def convert(
    techmap: Annotated[Path, Argument(metavar="TECHMAP", help="A CESM techmap.", readable=False)],
    output: Annotated[
        Path, Option(metavar="PATH", help="The new workbook (.xlsx).", readable=False)
    ],
    series_dir: options.SeriesDir = None,
) -> None:
    """Turn a CESM techmap into a scenario workbook.

    All its scenarios and series go into the one workbook, and each keeps its optimum. An existing
    file is never overwritten.

    \b
    Example:
      energy convert DEModel.xlsx --output germany.xlsx
    """
    with failures_reported():
        from energy_cli import authoring
        from energy_cli.cli.terminal import print_problems, say, typed

        print_problems(authoring.convert(techmap, output, series_dir))
        say(f"Wrote {output}. Check it: energy validate {typed(output)}")
