"""Time series as sheets: a row for each year and time step, and a column for each name."""

import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import xarray as xr

from energy_cli.output.figures import steps_of, time_series
from energy_cli.output.formats import Format
from energy_cli.output.label import add_label
from energy_cli.output.workbook.grid import INPUT, VARIABLE, Page, number_format
from energy_cli.output.workbook.variables import heading, meaning_of
from energy_cli.problems import UsageError
from energy_cli.scenario.parameters import PARAMETERS, STEP, YEAR
from energy_cli.sheets import MAX_ROWS, new_workbook, start_table, text_width

_ROWS_PER_SHEET = MAX_ROWS - 10


def write_series_workbook(results: xr.Dataset, path: Path) -> None:
    """All time series and nothing else, however long it takes."""
    if not time_series(results):
        raise UsageError("None of these variables is a time series. Export them to .csv.")
    with new_workbook(path, constant_memory=True, use_zip64=True) as (book, styles):
        add_series(Page(book, styles, {}), results)
        add_label(book, Format.SERIES.value)


def count_cells(results: xr.Dataset) -> int:
    return sum(_informative(array).size for array in time_series(results))


def add_series(page: Page, results: xr.Dataset) -> None:
    for array in time_series(results):
        shown = _informative(array)
        title, notes = heading(array)
        if shown.size < array.size:
            nothing = "not given" if array.name in PARAMETERS else "zero or blank throughout"
            notes.append(f"Columns that are {nothing} are left out.")
        for name, part in _sheets(shown):
            sheet = page.sheet(name, meaning_of(array), INPUT if title in PARAMETERS else VARIABLE)
            labels = [dim for dim in (YEAR, STEP) if dim in part.dims]
            names = part[part.dims[-1]].values.tolist()
            style = page.styles(num_format=number_format(part.values))
            for column, label in enumerate(labels):
                is_date = part[label].dtype.kind == "M"
                label_style = page.styles.date_time if is_date else page.styles(align="left")
                sheet.set_column(column, column, 17 if is_date else 8, label_style)
            for column, header in enumerate(names, len(labels)):
                sheet.set_column(column, column, text_width([header], least=14, most=40), style)
            first = start_table(
                sheet,
                page.styles,
                title,
                notes,
                [*labels, *names],
                label_columns=len(labels),
                frozen_columns=len(labels),
            )
            for row, (place, values) in enumerate(_rows(part), first):
                sheet.write_row(row, 0, place)
                for column, value in enumerate(values, len(labels)):
                    if math.isfinite(value):
                        sheet.write_number(row, column, value)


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


def _rows(array: xr.DataArray) -> Iterator[tuple[tuple[object, ...], list[float]]]:
    if not array.size:
        return
    steps = steps_of(array)
    years = [(year,) for year in array[YEAR].values.tolist()] if YEAR in array.dims else [()]
    places = ((*year, step) for year in years for step in steps)
    for place, values in zip(places, array.values.reshape(-1, array.shape[-1]), strict=True):
        yield place, values.tolist()
