"""`energy report`"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from energy_cli import api
from energy_cli.cli.outcome import failures_reported

_RESULTS = "Results of energy run (.xlsx or .nc). Several are compared."
_OUTPUT = "Default: NAME.results.html beside the results, or comparison.html for several."


def report(
    results: Annotated[list[Path], Argument(metavar="RESULTS", help=_RESULTS, readable=False)],
    output: Annotated[Path | None, Option(metavar="PATH", help=_OUTPUT, readable=False)] = None,
) -> None:
    """Write an HTML page of charts from stored results.

    Nothing is solved anew. The page is one file that needs no network, and can be sent on.

    \b
    Examples:
      energy report town.results.xlsx
      energy report town.results.xlsx town.dear_gas.results.xlsx
    """
    with failures_reported():
        from energy_cli.cli.terminal import say
        from energy_cli.output.delivery import report_destination

        page = report_destination(results, output)
        runs = [api.read_results(path) for path in results]
        from energy_cli.report import write_report

        write_report(runs, page)
        say(f"Wrote {page}")
