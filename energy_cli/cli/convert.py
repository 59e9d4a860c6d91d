"""`energy convert`"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from energy_cli.cli import options
from energy_cli.cli.outcome import failures_reported

_FILE = "A CESM techmap, or a PyPSA network (.nc, or a folder)."


def convert(
    file: Annotated[Path, Argument(metavar="FILE", help=_FILE, readable=False)],
    output: Annotated[
        Path, Option(metavar="PATH", help="The new workbook (.xlsx).", readable=False)
    ],
    series_dir: options.SeriesDir = None,
    approximate: options.Approximate = False,
) -> None:
    """Turn a CESM techmap or a PyPSA network into a scenario workbook.

    All its scenarios and series go into the one workbook, and each keeps its optimum. An existing
    file is never overwritten.

    \b
    Examples:
      energy convert DEModel.xlsx --output germany.xlsx
      energy convert network.nc --output network.xlsx
    """
    with failures_reported():
        from energy_cli import authoring
        from energy_cli.cli.terminal import print_problems, say, typed

        print_problems(authoring.convert(file, output, series_dir, approximate))
        say(f"Wrote {output}. Check it: energy validate {typed(output)}")
