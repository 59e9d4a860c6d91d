"""The inputs as the model saw them: scenario applied, years interpolated, defaults filled in."""

from typing import Any

import numpy as np
import xarray as xr

from energy_cli.basics.wording import titled
from energy_cli.output.figures import unit_of
from energy_cli.output.workbook.grid import EACH_ITS_OWN, INPUT, Column, Page, write_table
from energy_cli.output.workbook.variables import name_columns
from energy_cli.scenario.derived import is_given, is_two_way
from energy_cli.scenario.parameters import DECLARED, GROUP, PORTS, STEP, SUBPROCESS, YEAR
from energy_cli.scenario.sources import of_commodity
from energy_cli.scenario.timeline import HOURS_PER_YEAR, Timeline


def add_inputs(page: Page, results: xr.Dataset) -> None:
    _add_subprocesses(page, results)
    _add_by_year(page, results)
    _add_groups(page, results)
    _add_weights(page, results)


def _shown(results: xr.Dataset) -> list[xr.DataArray]:
    """The parameters without steps, but for those of later formats that the model does not use."""
    return [
        results[name]
        for name, parameter in DECLARED.items()
        if name in results and STEP not in results[name].dims
        if parameter.since == 1 or is_given(results, name).any()
    ]


def _add_subprocesses(page: Page, results: xr.Dataset) -> None:
    columns = name_columns(results, SUBPROCESS)
    columns += [Column(label, results[label].values) for label in ("process", "input", "output")]
    for flag in ("storage", "two_way")[: 1 + bool(is_two_way(results).any())]:
        columns.append(Column(flag, ["yes" if s else "no" for s in results[flag].values]))
    columns += [_column(array) for array in _shown(results) if array.dims == (SUBPROCESS,)]
    sheet = page.sheet("inputs", "The subprocesses and their parameters, as resolved", INPUT)
    notes = ["As resolved for this scenario, with defaults filled in."]
    write_table(sheet, page.styles, "Inputs by subprocess", notes, columns)


def _add_groups(page: Page, results: xr.Dataset) -> None:
    if GROUP not in results.dims:
        return
    factors = results["group_factor"].values
    g, s = np.nonzero(factors)
    columns = [
        Column(GROUP, results[GROUP].values[g]),
        Column(SUBPROCESS, results[SUBPROCESS].values[s]),
        Column("factor", factors[g, s].tolist(), EACH_ITS_OWN),
    ]
    sheet = page.sheet("inputs_groups", "The members of each group, as resolved", INPUT)
    notes = ["Their limits are on the sheet inputs_by_year."]
    write_table(sheet, page.styles, "Groups", notes, columns, filtered=True)


def _add_by_year(page: Page, results: xr.Dataset) -> None:
    rows: list[tuple[Any, ...]] = []
    for array in _shown(results):
        name = str(array.name)
        if array.dims in ((), (YEAR,)):
            values = np.broadcast_to(array.values, results.sizes[YEAR])
            rows.append((name, "", unit_of(array), *values.tolist()))
        elif name in PORTS:
            owners, commodities = array[SUBPROCESS].values, results[PORTS[name]].values
            for s, port in np.argwhere(array.values.any(axis=2)):
                label = of_commodity(name, commodities[s, port])
                rows.append((label, owners[s], "", *array.values[s, port].tolist()))
        elif YEAR in array.dims:
            given = is_given(results, name).values
            if name in ("min_eout", "max_eout"):
                given = given & ~is_given(results, "demand").values
            owners = array[array.dims[0]].values
            for i in np.flatnonzero(given.any(axis=1)):
                rows.append((name, owners[i], unit_of(array), *array.values[i].tolist()))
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
    steps = "The sheet inputs_time_steps has each time step's length dt, and how often it occurs."
    if not _add_time_steps(page, results):
        dt, w = float(results["dt"]), float(results["w"])
        steps = f"A time step lasts dt = {dt:g} h, and occurs w = {w:g} times a year."
    investment = "An investment counts once, times discount_factor."
    if results.attrs["accounting"] == "annuity":
        investment = "An investment is paid in annuities, which count like running costs."
    notes = [
        f"{investment} A running cost counts for each year up to the next modelled year, and once "
        "for the last.",
        f"discount_rate is {float(results['discount_rate']):g}. {steps} The accounting is "
        f"{results.attrs['accounting']}.",
    ]
    sheet = page.sheet("weights", "How years and time steps count towards the costs", INPUT)
    write_table(sheet, page.styles, "Weights", notes, columns)


def _add_time_steps(page: Page, results: xr.Dataset) -> bool:
    """Only where they differ in length, weight or period. Returns whether there is such a sheet."""
    timeline = Timeline(results)
    # The stamps of whole years tell their period, and would fill very many rows.
    has_short_periods = timeline.periods and timeline.period_lengths.min() < HOURS_PER_YEAR
    if not (results["dt"].ndim or results["w"].ndim or has_short_periods):
        return False
    labels = (
        list(map(timeline.label, range(timeline.count)))
        if timeline.is_dated
        else timeline.steps.tolist()
    )
    columns = [Column(STEP, labels)]
    columns += [Column("period", results["period"].values)] if timeline.periods else []
    figures = {"dt (h)": timeline.dt, "w": timeline.w, "hours a year": timeline.hours}
    columns += [Column(title, values.tolist(), "General") for title, values in figures.items()]
    sheet = page.sheet("inputs_time_steps", "The length and the weight of each time step", INPUT)
    notes = ["A power in a time step, times its hours a year, is its part of the year's energy."]
    write_table(sheet, page.styles, "Time steps", notes, columns)
    return True


def _column(array: xr.DataArray) -> Column:
    return Column(
        titled(str(array.name), unit_of(array)), np.asarray(array.values).tolist(), EACH_ITS_OWN
    )
