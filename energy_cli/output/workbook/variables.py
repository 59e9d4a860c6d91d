"""A sheet for each yearly variable, and the long table for pivoting."""

from typing import Any

import numpy as np
import xarray as xr

from energy_cli.output.figures import is_shown, outcomes, unit_of
from energy_cli.output.workbook.grid import (
    ANSWER,
    VARIABLE,
    Column,
    Page,
    number_format,
    numbers,
    write_table,
)
from energy_cli.scenario.parameters import COMMODITY, PARAMETERS, STEP, SUBPROCESS, YEAR
from energy_cli.scenario.variables import PLAN, UNSERVED, VARIABLES


def add_variables(page: Page, results: xr.Dataset) -> None:
    """Arrays that are not declared, such as those that a study adds, get a sheet too."""
    names = [variable.name for variable in PLAN] + ["mean_price", "co2_shadow_price"]
    names += [variable.name for variable in UNSERVED]
    names += [str(n) for n, a in results.data_vars.items() if n not in VARIABLES and _is_added(a)]
    for array in (results[name] for name in names if name in results):
        if YEAR in array.dims and STEP not in array.dims:
            _add_yearly(page, results, array)


def heading(array: xr.DataArray) -> tuple[str, list[str]]:
    """The title and the notes of a variable's sheet."""
    unit = unit_of(array)
    return str(array.name), [f"{meaning_of(array)}.", f"Unit: {unit or 'none'}"]


def meaning_of(array: xr.DataArray) -> str:
    return str(array.attrs.get("long_name", array.name)).rstrip(".")


def year_columns(years: np.ndarray, values: np.ndarray) -> list[Column]:
    shared = number_format(values)
    return [numbers(year, values[:, i], shared) for i, year in enumerate(years.tolist())]


def add_long_table(page: Page, results: xr.Dataset) -> None:
    labels = ("process", "input", "output")
    defined = np.array([results[name].values for name in (SUBPROCESS, *labels)], dtype=object).T
    rows: list[tuple[Any, ...]] = []
    for array in outcomes(results):
        if YEAR not in array.dims or STEP in array.dims:
            continue
        start = (results.attrs["scenario"], array.name, unit_of(array))
        values = array.transpose(..., YEAR).values.reshape(-1, array.sizes[YEAR])
        if SUBPROCESS in array.dims:
            places = [(*definition, "") for definition in defined]
        else:
            commodities = results[COMMODITY].values if COMMODITY in array.dims else [""]
            places = [("", "", "", "", commodity) for commodity in commodities]
        years = results[YEAR].values.tolist()
        kept = is_shown(values) if SUBPROCESS in array.dims else np.isfinite(values)
        rows += [(*start, *places[i], years[y], float(values[i, y])) for i, y in np.argwhere(kept)]

    header = ("scenario", "variable", "unit", SUBPROCESS, *labels, COMMODITY, YEAR)
    *label_columns, figures = zip(*rows, strict=True)
    columns = [Column(*pair) for pair in zip(header, label_columns, strict=True)]
    columns.append(Column("value", figures, "#,##0.000"))
    notes = ["Click in the table, then Insert > PivotTable. Zeros of subprocesses are left out."]
    sheet = page.sheet("table", "All yearly results in one long table, for pivoting", ANSWER)
    title = "All yearly results"
    write_table(sheet, page.styles, title, notes, columns, frozen_columns=0, filtered=True)


def _is_added(array: xr.DataArray) -> bool:
    return "long_name" in array.attrs and array.name not in PARAMETERS and array.ndim <= 2


def _add_yearly(page: Page, results: xr.Dataset, array: xr.DataArray) -> None:
    sheet = page.sheet(str(array.name)[:31], meaning_of(array), VARIABLE)
    years = results[YEAR].values
    if array.ndim == 1:
        columns = [Column(YEAR, years.tolist()), numbers("value", array.values)]
    else:
        array = array.transpose(..., YEAR)
        dim = array.dims[0]
        labels = (dim, "input", "output") if dim == SUBPROCESS else (dim,)
        columns = [Column(label, results[label].values) for label in labels]
        columns += year_columns(years, array.values)
    write_table(sheet, page.styles, *heading(array), columns)
