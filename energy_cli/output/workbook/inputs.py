"""The inputs as the model saw them: scenario applied, years interpolated, defaults filled in."""

from typing import Any

import numpy as np
import xarray as xr

from energy_cli.output.figures import unit_of
from energy_cli.output.workbook.grid import EACH_ITS_OWN, INPUT, Column, Page, write_table
from energy_cli.scenario.parameters import PARAMETERS, SUBPROCESS, YEAR


def add_inputs(page: Page, results: xr.Dataset) -> None:
    _add_subprocesses(page, results)
    _add_by_year(page, results)
    _add_weights(page, results)


def _add_subprocesses(page: Page, results: xr.Dataset) -> None:
    labels = (SUBPROCESS, "process", "input", "output")
    columns = [Column(label, results[label].values) for label in labels]
    columns.append(Column("storage", ["yes" if s else "no" for s in results["storage"].values]))
    for name, parameter in PARAMETERS.items():
        if parameter.dims == (SUBPROCESS,) and name in results:
            columns.append(_column(results[name]))
    sheet = page.sheet("inputs", "The subprocesses and their parameters, as resolved", INPUT)
    notes = ["As resolved for this scenario, with defaults filled in."]
    write_table(sheet, page.styles, "Inputs by subprocess", notes, columns)


def _add_by_year(page: Page, results: xr.Dataset) -> None:
    rows: list[tuple[Any, ...]] = []
    for name, parameter in PARAMETERS.items():
        if parameter.dims not in ((), (YEAR,), (SUBPROCESS, YEAR)) or name not in results:
            continue
        array = results[name]
        if SUBPROCESS not in parameter.dims:
            values = np.broadcast_to(array.values, results.sizes[YEAR])
            rows.append((name, "", unit_of(array), *values.tolist()))
            continue
        for subprocess, values in zip(array[SUBPROCESS].values, array.values, strict=True):
            if (values != parameter.default).any():
                rows.append((name, subprocess, unit_of(array), *values.tolist()))
    header = ["parameter", SUBPROCESS, "unit", *results[YEAR].values.tolist()]
    columns = [
        Column(name, values, EACH_ITS_OWN if index >= 3 else None)
        for index, (name, *values) in enumerate(zip(header, *rows, strict=True))
    ]
    sheet = page.sheet("inputs_by_year", "The settings and yearly parameters, as resolved", INPUT)
    notes = ["As resolved for this scenario. A subprocess that is not listed has the default."]
    write_table(sheet, page.styles, "Inputs by year", notes, columns, frozen_columns=2)


def _add_weights(page: Page, results: xr.Dataset) -> None:
    running = (results["year_weight"] * results["discount_factor"]).values
    columns = [
        Column(YEAR, results[YEAR].values.tolist()),
        _column(results["year_weight"]),
        Column("discount_factor", results["discount_factor"].values.tolist(), "0.0000"),
        Column("weight of running costs", running.tolist(), "0.0000"),
        Column("co2_cost_weight", results["co2_cost_weight"].values.tolist(), "0.0000"),
    ]
    rate, dt, w = (float(results[name]) for name in ("discount_rate", "dt", "w"))
    notes = [
        "An investment counts once, times discount_factor. A running cost counts for each year up "
        "to the next modelled year, and once for the last.",
        f"discount_rate is {rate:g}. A time step lasts dt = {dt:g} h, and occurs w = {w:g} times "
        f"a year. The accounting is {results.attrs['accounting']}.",
    ]
    sheet = page.sheet("weights", "How years and time steps count towards the costs", INPUT)
    write_table(sheet, page.styles, "Weights", notes, columns)


def _column(array: xr.DataArray) -> Column:
    unit = unit_of(array)
    header = f"{array.name} ({unit})" if unit else array.name
    return Column(header, np.asarray(array.values).tolist(), EACH_ITS_OWN)
