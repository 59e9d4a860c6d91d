"""A plan as tables that fit 80 columns, however many years and regions it has."""

import re
from collections.abc import Sequence

import numpy as np
import xarray as xr
from rich import box
from rich.cells import cell_len
from rich.table import Table
from rich.text import Text

from energy_cli.basics import wording
from energy_cli.cli.terminal import out, plain, say
from energy_cli.output.figures import is_shown
from energy_cli.report.annual import Run
from energy_cli.report.blocks import TableCell
from energy_cli.report.lines import busiest_first, lines_of
from energy_cli.report.operation import machine_table, reserve_table
from energy_cli.report.periods import Periods
from energy_cli.report.regional import MOST_REGIONS, Regional
from energy_cli.report.view import View, views_of
from energy_cli.results.costs import costs_of
from energy_cli.scenario.parameters import PERIOD, SUBPROCESS, YEAR
from energy_cli.scenario.regions import region_names

WIDTH = 80
MOST_YEARS = 10
MOST_LINES = 10
MOST_ROWS = 100
MOST_PERIODS = 12
_NAME_WIDTH = 20
"""Names up to this long are never folded to make room for more years."""
_SIZES = {"Active capacity": "Cap_active", "Storage size": "E_storage_level_max"}
_AMOUNTS = {
    "Invested": "invested",
    "Energy put out": "Eouttot",
    "Inflow spilt": "spilt_energy",
}


def print_plan(results: xr.Dataset) -> None:
    run = Run(results)
    (whole,), regions = views_of(run.data, ()), region_names(results)
    _print_costs(whole.data)
    _print_emissions(whole)
    kind = "technology" if regions else "subprocess"
    for title, name in (_SIZES | _AMOUNTS).items():
        if name in whole.data:
            _print_by_technology(title, kind, whole, name, title in _SIZES)
    for commodity in whole.active_commodities[:1] if regions else ():
        _print_regions(Regional(run), commodity)
    _print_lines(run)
    for table in filter(None, (machine_table(run, -1), reserve_table(run, -1))):
        if rows := [list(map(text_of, row)) for row in table.rows[:MOST_LINES]]:
            print_table(table.title, table.header, rows)
    if PERIOD in results.dims:
        _print_periods(run)


def text_of(entry: TableCell) -> str:
    if isinstance(entry, float):
        return number(entry) if np.isfinite(entry) else "-"
    return "-" if entry is None else str(entry)


def number(value: float) -> str:
    """In ASCII, which any terminal shows and any spreadsheet takes."""
    return wording.number(value).replace(wording.MINUS, "-").replace(wording.MISSING, "-")


def print_table(title: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """The first column names the row. Columns that do not fit follow in a further table."""
    widths = [max(map(cell_len, column)) for column in zip(header, *rows, strict=True)]
    width = min(out.width, WIDTH)
    say(title, "bold")
    for block in _blocks(widths, width):
        room = max(width - sum(widths[column] + 1 for column in block), 4)
        airy = widths[0] + len(block) <= room
        table = Table(box=_header_rule(), show_edge=False, padding=(0, 0, 0, airy), pad_edge=False)
        table.add_column(plain(header[0]), overflow="fold", max_width=room)
        for column in block:
            table.add_column(plain(header[column]), justify="right", overflow="fold")
        for name, *cells in rows:
            table.add_row(_folded(name, room), *(plain(cells[column - 1]) for column in block))
        out.print(table)
        out.print()


def _header_rule() -> box.Box:
    line = "-" if out.options.ascii_only else "\N{BOX DRAWINGS LIGHT HORIZONTAL}"
    return box.Box("\n".join(["    ", "    ", f" {line * 2} ", *["    "] * 5]), ascii=line == "-")


def _folded(name: str, width: int) -> Text:
    """A long name goes on, indented, after one of its own separators."""
    lines = [""]
    for part in re.split(r"(?<=[:>_ ])", name):
        if lines[-1].strip() and cell_len(lines[-1] + part) > width:
            lines.append("  ")
        lines[-1] += part
    return Text("\n").join(map(plain, lines))


def _blocks(widths: Sequence[int], width: int) -> list[list[int]]:
    """The columns after the first, in the fewest even blocks that fit."""
    columns = np.arange(1, len(widths))
    room = width - min(widths[0], _NAME_WIDTH)
    for count in range(1, len(columns) + 1):
        blocks = [block.tolist() for block in np.array_split(columns, count)]
        if all(sum(widths[column] + 1 for column in block) <= room for block in blocks):
            break
    return blocks


def _print_costs(results: xr.Dataset) -> None:
    costs = {label: values.sum(axis=0) for label, values in costs_of(results).items()}
    if results.attrs["accounting"] == "annuity":
        costs = {"annuities": costs.pop("investment"), **costs}
    total = np.sum(list(costs.values()), axis=0)
    columns = {label: cost for label, cost in costs.items() if cost.any()} | {"total": total}
    rows = _rows_by_year(results, list(columns.values()))
    for row, count in zip(rows, results["year_weight"].values.astype(int), strict=True):
        row[0] = wording.years_from(int(row[0]), count).replace("\N{EN DASH}", "-")
    if len(rows) > 1:
        rows.append(["all", *(number(cost.sum()) for cost in columns.values())])
    title = f"Costs at present value ({results['TOTEX'].attrs['units']})"
    print_table(title, ["year", *columns], rows)


def _print_emissions(run: Run) -> None:
    limit, budget = run["annual_co2_limit"], float(run["co2_budget"])
    title, unit = f"CO2 emissions ({run.units['co2']})", run.units["co2_price"]
    columns = {"emitted": run["Total_annual_co2_emission"]}
    if np.isfinite(limit).any():
        price = run.optional("co2_shadow_price", "year_weight")
        columns |= {"limit": limit, f"shadow price ({unit})": price}
    if np.isfinite(budget):
        columns[f"budget price ({unit})"] = run.optional("co2_budget_price", "year_weight")
        title += f": {number(run.cumulative_emissions)} in all, of a budget of {number(budget)}"
    print_table(title, ["year", *columns], _rows_by_year(run.data, list(columns.values())))


def _rows_by_year(results: xr.Dataset, columns: Sequence[np.ndarray]) -> list[list[str]]:
    cleaned = [np.where(is_shown(c) | ~np.isfinite(c), c, 0) for c in columns]
    rows = zip(results[YEAR].values, *cleaned, strict=True)
    return [[str(year), *map(number, values)] for year, *values in rows]


def _print_by_technology(title: str, kind: str, view: View, name: str, is_size: bool) -> None:
    """A size too small for the table's unit has one of its own, after its name."""
    array = view.data[name]
    unit, factor = array.attrs["units"], 1.0
    if is_size:  # The sum of a grid's lines can dwarf all plants.
        plants = array.values[~view["is_line"]].max(initial=0)
        factor, unit = wording.suited(float(plants or array.max()), unit)
    title = f"{title} ({unit})"
    if (count := array.sizes[YEAR]) > MOST_YEARS:
        array = array.isel({YEAR: np.linspace(0, count - 1, MOST_YEARS).round().astype(int)})
        title += f", in {MOST_YEARS} of the {count} years"
    values = np.where(is_shown(array.values), array.values * factor, 0)
    rows = []
    for owner, row in zip(array[SUBPROCESS].values, values, strict=True):
        factor, own = wording.suited(row.max(), unit) if is_size and row.max() < 0.1 else (1, unit)
        if row.any():
            rows.append([wording.titled(owner, own * (own != unit)), *map(number, row * factor)])
    if len(rows) > MOST_ROWS:
        title += f", the {MOST_ROWS} largest of {len(rows):,}"
        sizes = values.max(axis=1)[values.any(axis=1)]
        rows = [rows[r] for r in np.sort(np.argsort(-sizes, kind="stable")[:MOST_ROWS])]
    if rows:
        print_table(title, [kind, *map(str, array[YEAR].values)], rows)


def _print_regions(regional: Regional, commodity: str) -> None:
    run, of = regional.run, regional.of(commodity)
    figures = of.demand, of.production, of.net_import, of.mean_price
    is_many = len(regional.names) > MOST_REGIONS
    shown = regional.largest(of.demand[:, -1], MOST_LINES if is_many else MOST_REGIONS)
    rows = [[regional.names[r], *(number(by_year[r, -1]) for by_year in figures)] for r in shown]
    title = f"Regions: {commodity} in {run.years[-1]} ({run.units['energy']})"
    if len(shown) < len(regional.names):
        title += f", the {len(shown)} of {len(regional.names):,} with the most demand"
    price = f"mean price ({run.units['cost_energy']})"
    print_table(title, ["region", "demand", "production", "net import", price], rows)


def _print_periods(run: Run) -> None:
    periods = Periods(run)
    header = [
        "period",
        "share (%)",
        *(f"{f.title} ({f.unit})".replace("₂", "2") for f in periods.figures),
    ]
    columns = [100 * periods.shares, *(figure.values[:, -1] for figure in periods.figures)]
    shown = np.sort(np.argsort(-columns[1], kind="stable")[:MOST_PERIODS])
    rows = [[periods.names[p], *(number(column[p]) for column in columns)] for p in shown]
    title = f"Periods in {run.years[-1]}, each as a whole year"
    if len(shown) < len(periods.names):
        title += f": the {MOST_PERIODS} dearest of {len(periods.names)}"
    print_table(title, header, rows)


def _print_lines(run: Run) -> None:
    lines, rows = busiest_first(lines_of(run), -1), []
    for line in lines[:MOST_LINES]:
        figures, rating = (
            (line.forward, line.reverse, line.congested_hours, line.rent),
            line.rating(-1),
        )
        capacity = rating if isinstance(rating, str) else number(rating)
        rows.append([line.name, capacity, *(number(by_year[-1]) for by_year in figures)])
    power, energy, money = (run.units[quantity] for quantity in ("power", "energy", "money"))
    header = ["line", power, f"forward ({energy})", f"reverse ({energy})", "full (h)"]
    title = f"Lines in {run.years[-1]}"
    if len(lines) > MOST_LINES:
        title += f", the {MOST_LINES} busiest of {len(lines)}"
    if rows:
        print_table(title, [*header, f"rent ({money})"], rows)
