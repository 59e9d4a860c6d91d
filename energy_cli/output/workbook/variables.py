"""A sheet for each yearly variable, and the long table for pivoting."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
import xarray as xr

from energy_cli.basics.wording import titled
from energy_cli.output.figures import is_shown, outcomes, places_of, unit_of
from energy_cli.output.workbook.grid import (
    ANSWER,
    VARIABLE,
    Column,
    Page,
    number_format,
    numbers,
    write_table,
)
from energy_cli.results.capacity import STOCK_VARIABLES, has_peaks, is_only_a_peak
from energy_cli.scenario.parameters import COMMODITY, DECLARED, PERIOD, STEP, SUBPROCESS, YEAR
from energy_cli.scenario.variables import INFLOW, INVESTED, NOMINAL, PLAN, UNSERVED, VARIABLES

_OF_STORES = (
    "E_storage_level_max",
    "E_storage_new",
    "E_storage_res",
    "inflow_energy",
    "spilt_energy",
)


def add_variables(page: Page, results: xr.Dataset) -> None:
    """Arrays that are not declared, such as those that a study adds, get a sheet too."""
    names = [variable.name for variable in (*NOMINAL, *PLAN)] + [
        "mean_price",
        "co2_shadow_price",
        "co2_budget_price",
    ]
    names += [variable.name for variable in (INVESTED, *INFLOW, *UNSERVED)]
    names += [str(n) for n, a in results.data_vars.items() if n not in VARIABLES and _is_added(a)]
    if not results["storage"].values.any():
        names = [name for name in names if name not in _OF_STORES[1:]]
    for array in (results[name] for name in names if name in results):
        if YEAR in array.dims and STEP not in array.dims:
            _add_yearly(page, results, array)


def heading(array: xr.DataArray) -> tuple[str, list[str]]:
    """The title and the notes of a variable's sheet."""
    unit = unit_of(array)
    return str(array.name), [f"{meaning_of(array)}.", f"Unit: {unit or 'none'}"]


def meaning_of(array: xr.DataArray) -> str:
    return str(array.attrs.get("long_name", array.name)).rstrip(".")


def name_columns(results: xr.Dataset, dim: Hashable) -> list[Column]:
    """The names of the subprocesses or commodities, and with regions what and where they are."""
    labels: dict[Any, np.ndarray] = {dim: results[dim].values, **places_of(results, dim)}
    return [Column(*pair) for pair in labels.items()]


def for_each_year(labels: list[Column], years: np.ndarray) -> list[Column]:
    """The labels of a table that has a row for each of theirs and each year."""
    repeated = [Column(c.header, np.repeat(c.values, len(years)).tolist()) for c in labels]
    return [*repeated, Column(YEAR, np.tile(years, len(labels[0].values)).tolist())]


def figure_column(array: xr.DataArray, title: str = "") -> Column:
    """To go with `for_each_year`."""
    header = titled(title or str(array.name), unit_of(array))
    return numbers(header, array.transpose(..., YEAR).values.ravel())


def peak_column(is_peak: Sequence[bool] | np.ndarray, header: str = "note") -> list[Column]:
    """It marks the rows whose capacity is neither paid for nor given, if there are any."""
    marks = ["only a peak" if marked else "" for marked in is_peak]
    return [Column(header, marks)] if any(marks) else []


def year_columns(years: np.ndarray, values: np.ndarray) -> list[Column]:
    shared = number_format(values)
    return [numbers(year, values[:, i], shared) for i, year in enumerate(years.tolist())]


def add_long_table(page: Page, results: xr.Dataset) -> None:
    described = {dim: name_columns(results, dim) for dim in (SUBPROCESS, COMMODITY)}
    described[SUBPROCESS] += [Column(n, results[n].values) for n in ("process", "input", "output")]
    labels = list(dict.fromkeys(c.header for columns in described.values() for c in columns))
    places_by_dim: dict[Hashable, list[tuple[str, ...]]] = {YEAR: [("",) * len(labels)]}
    for dim, columns in described.items():
        known, blank = {c.header: c.values for c in columns}, [""] * results.sizes[dim]
        places_by_dim[dim] = list(zip(*(known.get(label, blank) for label in labels), strict=True))
    rows: list[tuple[Any, ...]] = []
    peaks: list[bool] = []
    for array in outcomes(results):
        if YEAR not in array.dims or {STEP, PERIOD} & set(array.dims):
            continue
        start = (results.attrs["scenario"], array.name, unit_of(array))
        values = array.transpose(..., YEAR).values.reshape(-1, array.sizes[YEAR])
        places = places_by_dim[array.transpose(..., YEAR).dims[0]]
        years = results[YEAR].values.tolist()
        kept = is_shown(values) if SUBPROCESS in array.dims else np.isfinite(values)
        rows += [(*start, *places[i], years[y], float(values[i, y])) for i, y in np.argwhere(kept)]
        is_stock = array.name in STOCK_VARIABLES
        peaks += (is_only_a_peak(results, str(array.name)) if is_stock else kept & False)[
            kept
        ].tolist()

    header = ("scenario", "variable", "unit", *labels, YEAR)
    *label_columns, figures = zip(*rows, strict=True)
    columns = [Column(*pair) for pair in zip(header, label_columns, strict=True)]
    columns += [Column("value", figures, "#,##0.000"), *peak_column(peaks)]
    notes = ["Click in the table, then Insert > PivotTable. Zeros of subprocesses are left out."]
    sheet = page.sheet("table", "All yearly results in one long table, for pivoting", ANSWER)
    title = "All yearly results"
    write_table(sheet, page.styles, title, notes, columns, frozen_columns=0, filtered=True)


def _is_added(array: xr.DataArray) -> bool:
    return "long_name" in array.attrs and array.name not in DECLARED and array.ndim <= 2


def _add_yearly(page: Page, results: xr.Dataset, array: xr.DataArray) -> None:
    sheet = page.sheet(str(array.name)[:31], meaning_of(array), VARIABLE)
    title, notes = heading(array)
    years = results[YEAR].values
    if array.ndim == 1:
        columns = [Column(YEAR, years.tolist()), numbers("value", array.values)]
        write_table(sheet, page.styles, title, notes, columns)
        return
    if array.name in _OF_STORES:
        results = results.drop_dims(STEP).isel({SUBPROCESS: results["storage"].values})
        array = results[array.name]
    elif VARIABLES.get(str(array.name)) in NOMINAL:
        results = results.drop_dims(STEP).isel({SUBPROCESS: array.notnull().any(YEAR).values})
        array = results[array.name]
    array = array.transpose(..., YEAR)
    dim = array.dims[0]
    columns = name_columns(results, dim)
    if dim == SUBPROCESS:
        columns += [Column(end, results[end].values) for end in ("input", "output")]
    columns += year_columns(years, array.values)
    if title in STOCK_VARIABLES and (peaks := has_peaks(results, title)).any():
        columns += peak_column(peaks)
        notes[0] += " What is neither paid for nor given only mirrors a peak, and is not built."
    write_table(sheet, page.styles, title, notes, columns, filtered="region" in results)
