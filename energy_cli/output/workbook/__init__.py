"""The results workbook. Its visible sheets are for people: nothing is read back from them."""

from pathlib import Path

import xarray as xr

from energy_cli.basics.sheets import new_workbook
from energy_cli.output import embedding
from energy_cli.output.formats import Format
from energy_cli.output.label import add_label
from energy_cli.output.workbook import (
    analysis,
    dashboard,
    inputs,
    overview,
    periods,
    regions,
    series,
    variables,
)
from energy_cli.output.workbook.grid import ANSWER, Page
from energy_cli.output.workbook.operation import add_operation
from energy_cli.output.workbook.unserved import add_unserved
from energy_cli.report.annual import annual_part
from energy_cli.report.pooling import by_technology
from energy_cli.results.record import problems_of

MOST_SERIES_CELLS = 150_000
"""Writing more takes over half a second, and makes the workbook slow to open."""


def write_workbook(results: xr.Dataset, path: Path) -> None:
    beside = series.count_cells(results) > MOST_SERIES_CELLS
    with (
        embedding.stored(results, path, beside=beside) as label,
        new_workbook(path) as (book, styles),
    ):
        page = Page(book, styles, {})
        charts = page.sheet(
            "dashboard", "This sheet: charts of capacity, supply, CO2 and costs", ANSWER
        )
        summary = page.sheet(
            "summary", "Whether the plan is optimal, its total cost, and its CO2", ANSWER
        )
        analysis.add_notes(page, problems_of(results))
        add_unserved(page, results)
        system = by_technology(annual_part(results))
        regions.add_regions(page, results, system)
        regions.add_lines(page, results)
        periods.add_periods(page, results)
        add_operation(page, results)
        analysis.add_costs(page, results)
        analysis.add_economics(page, results)
        analysis.add_limits(page, results)
        variables.add_long_table(page, results)
        variables.add_variables(page, results)
        if not beside:
            series.add_series(page, results)
        inputs.add_inputs(page, results)
        below = dashboard.fill_dashboard(charts, page, results, system)
        overview.add_run(page, results)
        overview.fill_summary(summary, page, results, path, label.get("side_file"))
        dashboard.list_sheets(charts, page, below)
        add_label(book, Format.WORKBOOK.value, label)
