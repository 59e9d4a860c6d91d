"""The sheets on machines and on reserve."""

import numpy as np
import xarray as xr

from energy_cli.output.workbook.grid import ANSWER, Column, Page, numbers, write_table
from energy_cli.report.annual import Run
from energy_cli.report.operation import machine_table, reserve_table
from energy_cli.scenario.parameters import YEAR

_SHEETS = (
    ("machines", "Running hours, starts and efficiency of what is switched", machine_table),
    ("reserves", "Who holds the reserve, and its price", reserve_table),
)


def add_operation(page: Page, results: xr.Dataset) -> None:
    if "Cap_on" not in results and "Reserve" not in results:
        return
    run = Run(results)
    for name, about, table_of in _SHEETS:
        tables = {year: table for y, year in enumerate(run.years) if (table := table_of(run, y))}
        rows = [(year, *row) for year, table in tables.items() for row in table.rows]
        if not rows:
            continue
        first = tables[run.years[0]]
        columns = [
            Column(header, cells)
            if header == YEAR or any(isinstance(cell, str) for cell in cells)
            else numbers(header, np.array(cells, float))
            for header, cells in zip((YEAR, *first.header), zip(*rows, strict=True), strict=True)
        ]
        write_table(page.sheet(name, about, ANSWER), page.styles, about, [first.note], columns)
