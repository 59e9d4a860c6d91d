"""A plan as tables that fit 80 columns, however many years it has."""

import math
import re
from collections.abc import Sequence

import numpy as np
import xarray as xr
from rich import box
from rich.cells import cell_len
from rich.table import Table
from rich.text import Text

from energy_cli.cli.terminal import out, plain, say
from energy_cli.output.figures import COST_LABELS, is_shown
from energy_cli.scenario.parameters import SUBPROCESS, YEAR

WIDTH = 80
MOST_YEARS = 10
_NAME_WIDTH = 20
"""Names up to this long are never folded to make room for more years."""


def print_plan(results: xr.Dataset) -> None:
    _print_costs(results)
    _print_emissions(results)
    _print_by_subprocess("Active capacity", results["Cap_active"])
    _print_by_subprocess("Energy put out", results["Eouttot"])


def number(value: float) -> str:
    """Whole from 100 up, and three digits below."""
    if not math.isfinite(value):
        return "-"
    if abs(value) >= 1e15 or 0 < abs(value) < 1e-3:
        return f"{value:.0e}" if abs(value) < 1 else f"{value:.3e}"
    if abs(value) >= 99.95:
        return f"{value:,.0f}"
    return f"{round(value, 3) + 0.0:.3g}"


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
    costs = {label: results[name].sum(SUBPROCESS).values for name, label in COST_LABELS.items()}
    total = np.sum(list(costs.values()), axis=0)
    columns = {label: cost for label, cost in costs.items() if cost.any()} | {"total": total}
    rows = _rows_by_year(results, list(columns.values()))
    if len(rows) > 1:
        rows.append(["all", *(number(cost.sum()) for cost in columns.values())])
    title = f"Costs at present value ({results['TOTEX'].attrs['units']})"
    print_table(title, ["year", *columns], rows)


def _print_emissions(results: xr.Dataset) -> None:
    emitted, limit = results["Total_annual_co2_emission"], results["annual_co2_limit"]
    columns = {"emitted": emitted.values}
    if np.isfinite(limit).any():
        price = results["co2_shadow_price"]
        columns |= {"limit": limit.values, f"shadow price ({price.attrs['units']})": price.values}
    title = f"CO2 emissions ({emitted.attrs['units']})"
    print_table(title, ["year", *columns], _rows_by_year(results, list(columns.values())))


def _rows_by_year(results: xr.Dataset, columns: Sequence[np.ndarray]) -> list[list[str]]:
    cleaned = [np.where(is_shown(c) | ~np.isfinite(c), c, 0) for c in columns]
    rows = zip(results[YEAR].values, *cleaned, strict=True)
    return [[str(year), *map(number, values)] for year, *values in rows]


def _print_by_subprocess(title: str, array: xr.DataArray) -> None:
    title = f"{title} ({array.attrs['units']})"
    if (count := array.sizes[YEAR]) > MOST_YEARS:
        array = array.isel({YEAR: np.linspace(0, count - 1, MOST_YEARS).round().astype(int)})
        title += f", in {MOST_YEARS} of the {count} years"
    values = np.where(is_shown(array.values), array.values, 0)
    named = zip(array[SUBPROCESS].values, values, strict=True)
    rows = [[name, *map(number, row)] for name, row in named if row.any()]
    print_table(title, ["subprocess", *map(str, array[YEAR].values)], rows)
