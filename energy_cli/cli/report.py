"""`energy report`"""

from contextlib import suppress
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from energy_cli import api
from energy_cli.basics.problems import UsageError
from energy_cli.cli import options
from energy_cli.cli.outcome import failures_reported

_FILES = (
    "Results of energy run (.xlsx or .nc), of which several are compared. "
    "Or one scenario workbook, techmap or network."
)
_OUTPUT = (
    "Default: beside the file, NAME.results.html, or NAME.inputs.html for a workbook, "
    "or comparison.html for several."
)
_INPUTS = ".inputs.html"


def report(
    files: Annotated[list[Path], Argument(metavar="FILE", help=_FILES, readable=False)],
    output: Annotated[Path | None, Option(metavar="PATH", help=_OUTPUT, readable=False)] = None,
    scenario: options.ScenarioName = None,
    series_dir: options.SeriesDir = None,
    approximate: options.Approximate = False,
) -> None:
    """Write an HTML page of stored results, or of a workbook's inputs.

    Nothing is solved. The page is one file that needs no network, and can be sent on.

    \b
    Examples:
      energy report town.results.xlsx
      energy report town.results.xlsx town.dear_gas.results.xlsx
      energy report town.xlsx --scenario dear_gas
    """
    with failures_reported():
        from energy_cli.cli.terminal import say

        if len(files) == 1 and _holds_inputs(files[0]):
            page = _report_inputs(files[0], output, scenario, series_dir, approximate)
        elif scenario is not None or series_dir is not None:
            raise UsageError(
                "--scenario and --series-dir go with one scenario workbook, techmap or network. "
                "Results hold one scenario, with its series."
            )
        else:
            page = _report_results(files, output)
        say(f"Wrote {page}")


def _holds_inputs(path: Path) -> bool:
    """Results that are damaged are still best explained by the reader of results."""
    from energy_cli.output import netcdf
    from energy_cli.output.label import read_label
    from energy_cli.reading import holds_network

    if holds_network(path):
        return path.is_dir() or not netcdf.is_ours(path)
    if {".results", ".nc", ".csv"} & {suffix.lower() for suffix in path.suffixes}:
        return False
    with suppress(OSError):
        return not read_label(path)[0]
    return True


def _report_results(files: list[Path], output: Path | None) -> Path:
    from energy_cli.output.delivery import report_destination
    from energy_cli.report import write_report

    page = report_destination(files, output)
    return write_report([api.read_results(path) for path in files], page)


def _report_inputs(
    file: Path,
    output: Path | None,
    scenario: str | None,
    series_dir: Path | None,
    approximate: bool,
) -> Path:
    from energy_cli.cli.terminal import print_problems
    from energy_cli.output.delivery import default_name, report_destination
    from energy_cli.reading import open_book
    from energy_cli.report.inputs import write_inputs

    book = open_book(file, series_dir, approximate)
    beside = default_name(file, [scenario] if scenario else [], _INPUTS)
    page = report_destination([file], output or beside)
    print_problems(write_inputs(book, page, scenario).problems)
    return page
