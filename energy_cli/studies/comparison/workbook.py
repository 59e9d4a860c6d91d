"""The comparison workbook: a row for each run, the study's finding, and yearly figures."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from energy_cli.basics.sheets import first_data_row, new_workbook
from energy_cli.basics.wording import titled
from energy_cli.output.label import add_label
from energy_cli.output.workbook.grid import (
    ANSWER,
    RECORD,
    VARIABLE,
    Column,
    Page,
    number_format,
    numbers,
    write_table,
)
from energy_cli.output.workbook.variables import peak_column
from energy_cli.report.comparison.runs import Compared, compared
from energy_cli.results.capacity import STOCK_VARIABLES, has_peaks
from energy_cli.scenario.variables import VARIABLES
from energy_cli.studies.comparison.finding import add_finding
from energy_cli.studies.execution.folder import COMPARISON
from energy_cli.studies.study import Study

_YEARLY = {
    "capacity": "Cap_active",
    "new_capacity": "Cap_new",
    "storage_size": "E_storage_level_max",
    "energy": "Eouttot",
    "emissions": "Total_annual_co2_emission",
    "prices": "mean_price",
    "co2_shadow_price": "co2_shadow_price",
    "co2_budget_price": "co2_budget_price",
    "unserved": "unserved_energy",
}


def write_workbook(study: Study, path: Path) -> None:
    planned = {run.label: run.annual for run in study.runs if run.annual is not None}
    plans = dict(zip(planned, compared(list(planned.values()), list(planned)), strict=True))
    with new_workbook(path) as (book, styles):
        page = Page(book, styles, {})
        if study.finding:
            add_finding(page, study.finding)
        _add_runs(page, study, plans)
        for name, variable in _YEARLY.items():
            having = [plans[label] for label, run in planned.items() if variable in run]
            if name == "storage_size":
                having = [plan for plan in having if plan["storage"].any()]
            if having:
                _add_yearly(page, name, variable, having)
        _add_problems(page, study)
        add_label(book, COMPARISON)


def _add_runs(page: Page, study: Study, plans: Mapping[str, Compared]) -> None:
    runs = study.runs
    units = next((plan.units for plan in plans.values()), {})
    columns = [
        Column("run", [run.label for run in runs]),
        Column("scenario", [run.scenario for run in runs]),
    ]
    varied = [run.figures.get("vary", {}) for run in runs]
    for name in dict.fromkeys(name for values in varied for name in values):
        columns.append(Column(name, [values.get(name) for values in varied], "General"))
    columns.append(Column("status", [run.status for run in runs]))

    def figure(read: Any) -> np.ndarray:
        return np.array([read(plans[r.label]) if r.label in plans else math.nan for r in runs])

    money = number_format(figure(lambda plan: plan["TOTEX"] / 100))
    for name in ("TOTEX", "CAPEX", "OPEX"):
        values = figure(lambda plan, name=name: plan[name])
        columns.append(numbers(titled(name, units.get("money", "")), values, money))
    emitted = figure(lambda plan: plan.cumulative_emissions)
    columns.append(numbers(titled("CO2, all years", units.get("co2", "")), emitted))
    columns.append(numbers("gap", figure(lambda plan: plan.attrs["gap"]), "0.0E+00;;0"))
    columns.append(Column("results", [run.path.name if run.path else "" for run in runs]))
    notes = [
        "Costs are at present value. Each modelled year's CO2 counts until the next.",
        "Where a run is not optimal, the sheet problems says why.",
    ]
    sheet = page.sheet("runs", "", ANSWER)
    write_table(sheet, page.styles, study.title, notes, columns, filtered=True)
    link = page.styles(font_color="#0563C1", underline=1, indent=1)
    for row, run in enumerate(runs, first_data_row(notes)):
        if run.path:
            name = run.path.name
            sheet.write_url(row, len(columns) - 1, f"external:{name}", link, name)


def _add_yearly(page: Page, name: str, variable: str, plans: Sequence[Compared]) -> None:
    declared = VARIABLES[variable]
    years = sorted({year for plan in plans for year in plan.years})
    members = declared.dims[:-1]
    labels: list[tuple[str, ...]] = []
    blocks, peaks = [], []
    for plan in plans:
        shown = plan["storage"].astype(bool) if name == "storage_size" else slice(None)
        values = np.atleast_2d(plan.clean(variable))[shown]
        block = np.full((len(values), len(years)), np.nan)
        block[:, np.searchsorted(years, plan.years)] = values
        blocks.append(block)
        if variable in STOCK_VARIABLES:
            peaks += has_peaks(plan.data, variable)[shown].tolist()
        labels += [(plan.label, m) for m in plan[members[0]][shown]] if members else [(plan.label,)]
    table = np.concatenate(blocks)
    shared = number_format(table)
    columns = [
        Column(*pair) for pair in zip(("run", *members), zip(*labels, strict=True), strict=True)
    ]
    columns += [numbers(year, table[:, y], shared) for y, year in enumerate(years)]
    columns += peak_column(peaks)
    notes = [f"{declared.meaning}.", f"Unit: {plans[0].units[declared.quantity or '']}"]
    sheet = page.sheet(name, "", VARIABLE)
    frozen = 1 + len(members)
    write_table(sheet, page.styles, variable, notes, columns, frozen_columns=frozen, filtered=True)


def _add_problems(page: Page, study: Study) -> None:
    found = [("all", problem) for problem in study.problems]
    found += [(run.label, problem) for run in study.runs for problem in run.problems]
    found.sort(key=lambda pair: pair[1].severity != "error")
    columns = [
        Column("run", [label for label, _ in found]),
        Column("severity", [problem.severity for _, problem in found]),
        Column("cell", [str(problem.cell or "") for _, problem in found]),
        Column("message", [problem.message for _, problem in found]),
        Column("remedy", [problem.remedy or "" for _, problem in found]),
    ]
    sheet = page.sheet("problems", "", RECORD)
    notes = [] if found else ["There are none."]
    write_table(sheet, page.styles, "Errors, warnings and notes", notes, columns, filtered=True)
    sheet.set_column(3, 4, 80, page.styles.wrapped)
