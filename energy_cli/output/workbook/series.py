"""Time series as sheets: a row for each year and time step, and a column for each name."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import xarray as xr

from energy_cli.basics.problems import UsageError
from energy_cli.basics.sheets import MAX_ROWS, Styles, new_workbook, start_table, text_width
from energy_cli.output.figures import time_series
from energy_cli.output.formats import Format
from energy_cli.output.label import add_label
from energy_cli.output.workbook.grid import INPUT, VARIABLE, Page, number_format
from energy_cli.output.workbook.number_sheet import NumberSheet
from energy_cli.output.workbook.variables import heading, meaning_of
from energy_cli.scenario.parameters import PARAMETERS, STEP, YEAR

_ROWS_PER_SHEET = MAX_ROWS - 10
_EXCEL_EPOCH = np.datetime64("1899-12-30")


def write_series_workbook(results: xr.Dataset, path: Path) -> None:
    """All time series and nothing else, whatever their size."""
    if not time_series(results):
        raise UsageError("None of these variables is a time series. Export them to .csv.")
    with new_workbook(path, use_zip64=True) as (book, styles):
        add_series(Page(book, styles, {}), results)
        add_label(book, Format.SERIES.value)


def count_cells(results: xr.Dataset) -> int:
    return sum(_informative(array).size for array in time_series(results))


def add_series(page: Page, results: xr.Dataset) -> None:
    for array in time_series(results):
        shown = _informative(array)
        title, notes = heading(array)
        if zone := results.attrs.get("time_zone"):
            notes[0] += f" Times are in the standard time of {zone}, all year."
        if shown.size < array.size:
            nothing = "not given" if array.name in PARAMETERS else "zero or blank throughout"
            notes.append(f"Columns that are {nothing} are left out.")
        for name, part in _sheets(shown):
            sheet = page.sheet(name, meaning_of(array), INPUT if title in PARAMETERS else VARIABLE)
            _write_series(sheet, page.styles, title, notes, part)


def _write_series(
    sheet: NumberSheet, styles: Styles, title: str, notes: list[str], array: xr.DataArray
) -> None:
    labels = [dim for dim in (YEAR, STEP) if dim in array.dims]
    names = array[array.dims[-1]].values.tolist()
    header, count = [*labels, *names], len(labels)
    first = start_table(
        sheet, styles, title, notes, header, label_columns=count, frozen_columns=count
    )
    if not names:
        return
    steps = array[STEP].values
    is_dated = steps.dtype.kind == "M"
    if is_dated:
        steps = (steps - _EXCEL_EPOCH) / np.timedelta64(1, "D")
    axes = [array[YEAR].values, steps] if YEAR in labels else [steps]
    places = [grid.reshape(-1, 1) for grid in np.meshgrid(*axes, indexing="ij")]
    left = styles(align="left")
    looks = [left] * (count - 1) + [styles.date_time if is_dated else left]
    looks += [styles(num_format=number_format(array.values), align="right")] * len(names)
    sheet.end_with(first, np.hstack([*places, array.values.reshape(-1, len(names))]), looks)
    sheet.set_column(count - 1, count - 1, 17 if is_dated else 8)
    for column, name in enumerate(names, count):
        sheet.set_column(column, column, text_width([name], least=14, most=50))


def _informative(array: xr.DataArray) -> xr.DataArray:
    """With the names last, and without those that hold nothing but the default."""
    array = array.transpose(YEAR, STEP, ..., missing_dims="ignore")
    nothing = PARAMETERS[str(array.name)].default if array.name in PARAMETERS else 0
    differs = (array.values != nothing) & ~np.isnan(array.values)
    return array[..., differs.any(axis=tuple(range(array.ndim - 1)))]


def _sheets(array: xr.DataArray) -> Iterator[tuple[str, xr.DataArray]]:
    """What is too long for one sheet goes on in `Pout 2`, `Pout 3` and so on."""
    steps = min(array.sizes[STEP], _ROWS_PER_SHEET)
    years = _ROWS_PER_SHEET // steps
    parts = [
        array.isel({YEAR: slice(y, y + years), STEP: slice(t, t + steps)}, missing_dims="ignore")
        for y in range(0, array.sizes.get(YEAR, 1), years)
        for t in range(0, array.sizes[STEP], steps)
    ]
    for number, part in enumerate(parts, 1):
        yield f"{array.name} {number}" if number > 1 else str(array.name), part
