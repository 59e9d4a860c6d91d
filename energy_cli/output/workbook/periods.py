"""The sheet of a model with periods."""

import xarray as xr

from energy_cli.basics.wording import titled
from energy_cli.output.workbook.grid import ANSWER, Column, Page, numbers, write_table
from energy_cli.output.workbook.variables import for_each_year
from energy_cli.report.annual import Run
from energy_cli.report.periods import ABOUT, ABOUT_LEVELS, Periods
from energy_cli.scenario.parameters import PERIOD, YEAR


def add_periods(page: Page, results: xr.Dataset) -> None:
    if PERIOD not in results.dims:
        return
    periods, years = Periods(Run(results), most_stores=None), results[YEAR].values
    columns = for_each_year([Column("period", periods.names)], years)
    columns.append(Column("share of the year", periods.shares.repeat(len(years)).tolist(), "0.0%"))
    columns += [numbers(titled(f.title, f.unit), f.values.ravel()) for f in periods.figures]
    notes = [*(f"{sentence.rstrip('.')}." for sentence in ABOUT.split(". ")), periods.verdict(-1)]
    notes += [ABOUT_LEVELS] * ("period_lowest_level" in results)
    sheet = page.sheet("periods", "Cost, CO2 and the lowest store levels in each period", ANSWER)
    write_table(sheet, page.styles, "Periods", notes, columns, frozen_columns=2, filtered=True)
