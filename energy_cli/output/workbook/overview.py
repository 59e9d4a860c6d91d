"""The sheets `summary` and `run`."""

import json
import math
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from xlsxwriter.worksheet import Worksheet

from energy_cli.basics.sheets import text_width
from energy_cli.basics.tolerances import DEFAULT_GAP
from energy_cli.basics.wording import titled
from energy_cli.output.figures import unit_of
from energy_cli.output.workbook.grid import RECORD, Column, Page, number_format, write_table
from energy_cli.results.certainty import how_near
from energy_cli.results.costs import costs_of
from energy_cli.results.record import problems_of, units_of
from energy_cli.scenario.derived import is_given
from energy_cli.scenario.parameters import STEP, SUBPROCESS, YEAR

_TOTALS = ("TOTEX", "CAPEX", "OPEX", "TotalSalvageValue")
_REVENUE = "The part of OPEX that is earned, at present value"
_SMALL = "0.0E+00;-0.0E+00;0"
_JSON_ATTRIBUTES = ("units", "versions", "solver_options", "problems", "limits", "catalogue")


def title_of(results: xr.Dataset) -> str:
    name = results.attrs.get("title") or Path(results.attrs.get("input_file", "")).stem
    scenario = results.attrs["scenario"]
    return f"{name} (scenario {scenario})" if name else f"Scenario {scenario}"


def verdict_of(results: xr.Dataset) -> str:
    gap = results.attrs["gap"]
    within = f"within {100 * gap:.2g} % of the optimum"
    if not math.isfinite(gap):
        within = "may be far from the optimum"
    if results.attrs["status"] == "feasible":
        checked = f"Feasible, and checked against every equation, but {how_near(results)}."
        return f"{results.attrs.get('purpose', '')} {checked}".strip()
    if results.attrs["status"] != "optimal":
        return f"Not optimal: the run was stopped early. The plan is feasible, and {within}."
    if purpose := results.attrs.get("purpose"):
        return f"{purpose} Checked against every equation."
    if gap > DEFAULT_GAP:
        return f"Checked against every equation, and {within}."
    return "Optimal, and checked against every equation."


def fill_summary(
    sheet: Worksheet, page: Page, results: xr.Dataset, path: Path, side_file: str | None
) -> None:
    styles, attrs = page.styles, results.attrs
    sheet.hide_gridlines(2)
    sheet.set_portrait()
    sheet.set_column(0, 0, 30)
    sheet.write(0, 0, title_of(results), styles.title)
    indented = styles(indent=1)
    money = number_format([max(abs(results[name].item()) for name in _TOTALS) / 1000])
    revenue = costs_of(results).get("revenue")
    earned = [] if revenue is None else [revenue.sum()]
    severities = [problem.severity for problem in problems_of(results)]
    facts: list[tuple[str, Any, str, str, str]] = [
        ("status", attrs["status"], "General", "", verdict_of(results)),
        ("scenario", attrs["scenario"], "General", "", ""),
        *(
            (str(a.name), a.item(), money, unit_of(a), a.attrs.get("long_name", ""))
            for a in (results[name] for name in _TOTALS)
        ),
        *(("revenue", total, money, unit_of(results["TOTEX"]), _REVENUE) for total in earned),
        *_budget(results),
        ("gap", attrs["gap"], _SMALL, "", "Proven relative distance from the least cost"),
        ("max_violation", attrs["max_violation"], _SMALL, "", "Worst miss of any equation"),
        ("warnings", severities.count("warning"), "0", "", "On the sheet notes"),
        ("notes", severities.count("note"), "0", "", "On the sheet notes"),
    ]
    for row, (name, value, digits, unit, about) in enumerate(facts, 2):
        sheet.write(row, 0, name, styles(bold=True))
        sheet.write(row, 1, value, styles(num_format=digits, align="right"))
        sheet.write(row, 2, unit, indented)
        sheet.write(row, 3, about, styles.note)

    row = _write_years(sheet, page, results, len(facts) + 3) + 1
    sheet.write(row, 0, "Time series", styles.heading)
    lines = _where_the_series_are(path, side_file)
    sheet.write_column(row + 1, 0, lines)


def add_run(page: Page, results: xr.Dataset) -> None:
    attrs = results.attrs
    record = {name: value for name, value in attrs.items() if name not in _JSON_ATTRIBUTES}
    record |= {f"{dim} count": results.sizes[dim] for dim in (SUBPROCESS, YEAR, STEP)}
    for pattern, name in (("solver option {}", "solver_options"), ("{} version", "versions")):
        record |= {pattern.format(k): v for k, v in json.loads(attrs.get(name, "{}")).items()}
    record |= {f"{quantity} unit": unit for quantity, unit in units_of(results).items()}
    sheet = page.sheet("run", "How these results were made", RECORD)
    columns = [Column("name", list(record)), Column("value", list(record.values()))]
    write_table(sheet, page.styles, "How these results were made", [], columns)
    sheet.set_column(1, 1, 70, page.styles(align="left"))


def _budget(results: xr.Dataset) -> list[tuple[str, Any, str, str, str]]:
    if not is_given(results, "co2_budget"):
        return []
    budget, unit = results["co2_budget"].item(), unit_of(results["co2_budget"])
    emitted = float(results["Total_annual_co2_emission"] @ results["year_weight"])
    digits = number_format([budget, emitted], zero="0")
    return [
        ("CO2, all years", emitted, digits, unit, "Each modelled year counts until the next"),
        ("co2_budget", budget, digits, unit, "The most that they may add up to"),
    ]


def _write_years(sheet: Worksheet, page: Page, results: xr.Dataset, top: int) -> int:
    """Return the row after the table."""
    styles = page.styles
    costs, money = costs_of(results), unit_of(results["TOTEX"])
    revenue = costs.pop("revenue", None)
    columns = {titled("cost", money): np.sum(list(costs.values()), axis=(0, 1))}
    if revenue is not None:
        columns[titled("revenue", money)] = revenue.sum(axis=0)
    for label, name in (
        ("CO2", "Total_annual_co2_emission"),
        ("CO2 limit", "annual_co2_limit"),
        ("CO2 shadow price", "co2_shadow_price"),
        ("CO2 budget price", "co2_budget_price"),
    ):
        if name in results:
            columns[titled(label, unit_of(results[name]))] = results[name].values
    sheet.write(
        top, 0, "By year. Costs are present values, summed up to the next year", styles.heading
    )
    sheet.write(top + 1, 0, YEAR, styles.header)
    sheet.write_column(top + 2, 0, results[YEAR].values.tolist(), styles(align="left"))
    for column, (header, values) in enumerate(columns.items(), 1):
        sheet.write(top + 1, column, header, styles.header_right)
        style = styles(num_format=number_format(values), align="right")
        sheet.write_column(top + 2, column, values, style)
        sheet.set_column(column, column, text_width([header], least=20))
    return top + 2 + results.sizes[YEAR]


def _where_the_series_are(path: Path, side_file: str | None) -> list[str]:
    if side_file is None:
        return ["All time series are in this workbook, a sheet for each."]
    series = f"{path.stem.removesuffix('.results')}.series.xlsx"
    return [
        f"The time series are too large for a handy workbook. They are in {side_file} (NetCDF).",
        "Keep that file beside this one. To get a series into Excel, type:",
        f'energy export "{path.name}" --output "{series}" --variable Pout',
    ]
