"""`energy export`"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from energy_cli import api
from energy_cli.basics.problems import UsageError
from energy_cli.cli import options
from energy_cli.cli.outcome import failures_reported

_FILE = "A workbook, techmap or network, to export its model; or stored results, to export those."
_OUTPUT = "The file to write. Its ending sets the format."
_VARIABLE = "Export only this variable of the results, such as Pout. May be repeated."
_MODEL_ENDINGS = (".mps", ".lp")


def export(
    file: Annotated[Path, Argument(metavar="FILE", help=_FILE, readable=False)],
    output: Annotated[Path, Option(metavar="PATH", help=_OUTPUT, readable=False)],
    scenario: options.ScenarioName = None,
    variable: Annotated[list[str] | None, Option(metavar="NAME", help=_VARIABLE)] = None,
    series_dir: options.SeriesDir = None,
    approximate: options.Approximate = False,
) -> None:
    """Write a model, or stored results, for other tools.

    \b
    From a workbook, techmap or network:
      .mps, .lp               the linear program, for any solver
    From results, with no new solve:
      .nc                     NetCDF, for xarray
      .csv                    one tidy table
      .iamc.csv, .iamc.xlsx   an IAMC table, for pyam
      .series.xlsx            the time series for Excel, however long
      .xlsx                   the results workbook

    \b
    Examples:
      energy export town.xlsx --output town.mps
      energy export town.results.xlsx --output town.series.xlsx --variable Pout
    """
    with failures_reported():
        from energy_cli.cli.terminal import print_problems, say

        if output.suffix.lower() in _MODEL_ENDINGS:
            if variable:
                raise UsageError("--variable selects from results. A model is exported whole.")
            loaded = api.load(file, scenario, series_dir=series_dir, approximate=approximate)
            print_problems(loaded.problems)
            from energy_cli.model.export import export_model

            say(f"Wrote scenario {loaded.name} to {export_model(loaded, output)}")
        else:
            from energy_cli.output.delivery import export_results

            if scenario or series_dir:
                raise UsageError(
                    "--scenario and --series-dir are for exporting a model, to .mps or .lp."
                )
            written, problems = export_results(file, output, variable or ())
            print_problems(problems)
            say(f"Wrote {written}")
