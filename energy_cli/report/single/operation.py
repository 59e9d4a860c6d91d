"""When each machine runs, and who holds the reserve."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import xarray as xr

from energy_cli.report.annual import Run
from energy_cli.report.blocks import Block, Case, Chart, Section
from energy_cli.report.heat_map import over_time
from energy_cli.report.operation import machine_table, reserve_table

MOST_MAPS = 12


def operation_sections(results: xr.Dataset, run: Run) -> list[Section]:
    if "Cap_on" not in results and "Reserve" not in results:
        return []
    cases = [Case(list(_blocks(results, run, y)), year=year) for y, year in enumerate(run.years)]
    return [Section("Machines" if "Cap_on" in results else "Reserve", cases)]


def _blocks(results: xr.Dataset, run: Run, y: int) -> Iterator[Block]:
    if table := machine_table(run, y):
        yield table
        used = np.flatnonzero(run["running_hours"][:, y] > 0)
        for s in used[np.argsort(-run["Eouttot"][used, y])][:MOST_MAPS]:
            yield _when_on(results, run, int(s), y)
    if table := reserve_table(run, y):
        yield table
        prices, unit = results["reserve_price"].values[:, y], run.units["cost_energy"]
        for c in np.flatnonzero((prices > 0).any(axis=1))[:MOST_MAPS]:
            title = f"Price of reserve of {run.commodities[c]} in {run.years[y]} ({unit})"
            note = "It is 0 where there is some to spare."
            chart = over_time(results, title, note, np.nan_to_num(prices[c]), unit)
            yield replace(chart, wide=True)


def _when_on(results: xr.Dataset, run: Run, s: int, y: int) -> Chart:
    on, size = results["Cap_on"].values[s, y], run["unit_size"][s]
    unit = "machines" if size > 0 else run.units["power"]
    title = f"When {run.names[s]} is on in {run.years[y]} ({unit})"
    values = (on / size).round() if size > 0 else on
    chart = over_time(results, title, "", values, unit)
    if size > 0 and values.max() < 6 and "colorbar" in chart.traces[0]:
        chart.traces[0]["colorbar"]["dtick"] = 1
    return replace(chart, wide=True)
