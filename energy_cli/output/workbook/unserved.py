"""The time steps in which fixed capacities leave demand unserved."""

import numpy as np
import xarray as xr

from energy_cli.basics.sheets import MAX_ROWS
from energy_cli.output.figures import unit_of
from energy_cli.output.workbook.grid import ANSWER, Column, Page, numbers, write_table
from energy_cli.scenario.parameters import COMMODITY, STEP, YEAR


def add_unserved(page: Page, results: xr.Dataset) -> None:
    if "unserved" not in results:
        return
    power = results["unserved"].transpose(COMMODITY, YEAR, STEP)
    places = np.argwhere(power.values > 0)
    notes = ["Only the time steps that fall short." if len(places) else "All demand is served."]
    if len(places) > (most := MAX_ROWS - 10):
        notes.append(f"These are {most:,} of {len(places):,}. Export to .csv to get them all.")
    c, y, t = places[:most].T
    columns = [
        Column(COMMODITY, results[COMMODITY].values[c]),
        Column(YEAR, results[YEAR].values[y].tolist()),
        Column(
            STEP,
            [
                step if isinstance(step, int) else str(step)
                for step in results.indexes[STEP][t].tolist()
            ],
        ),
        numbers(f"unserved ({unit_of(power)})", power.values[c, y, t]),
    ]
    sheet = page.sheet("unserved", "Demand that goes unserved, by commodity and time step", ANSWER)
    write_table(sheet, page.styles, "Unserved demand", notes, columns, filtered=True)
