"""The sheets that explain a plan: costs, economics, binding limits, and notes."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from energy_cli.basics.problems import Problem
from energy_cli.basics.sheets import MUTED, start_table
from energy_cli.output.figures import unit_of
from energy_cli.output.workbook.grid import (
    ANSWER,
    EACH_ITS_OWN,
    HEADER,
    Column,
    Page,
    number_format,
    numbers,
    write_table,
)
from energy_cli.output.workbook.variables import (
    figure_column,
    for_each_year,
    meaning_of,
    name_columns,
)
from energy_cli.results.costs import costs_of
from energy_cli.results.record import limits_of
from energy_cli.scenario.derived import is_integer
from energy_cli.scenario.parameters import SUBPROCESS, YEAR
from energy_cli.scenario.variables import ECONOMICS

_TEXT_WIDTH = 70
_TALLEST_ROW = 409


def add_costs(page: Page, results: xr.Dataset) -> None:
    costs = {label: cost.ravel() for label, cost in costs_of(results).items()}
    costs["total"] = np.sum(list(costs.values()), axis=0)
    shared = number_format(costs["total"])
    labels = _subprocess_and_year(results)
    columns = labels + [numbers(*cost, shared) for cost in costs.items()]
    notes = [
        "At present value. Running costs count for all the years that a modelled year stands for.",
        f"Unit: {unit_of(results['TOTEX'])}",
    ]
    if "revenue" in costs:
        notes[1] += ". Revenues are negative."
    sheet = page.sheet("costs", "Costs by subprocess and year, which add up to TOTEX", ANSWER)
    title = "Costs by subprocess and year"
    end = write_table(
        sheet, page.styles, title, notes, columns, frozen_columns=len(labels), filtered=True
    )
    # Apart from the table, so that sorting and filtering leave it alone.
    sheet.write_row(end + 1, 0, ["TOTEX", *[""] * (len(labels) - 1)], page.styles.total)
    total = page.styles(bold=True, top=1, num_format=shared, align="right")
    sheet.write_row(end + 1, len(labels), [cost.sum() for cost in costs.values()], total)


def add_economics(page: Page, results: xr.Dataset) -> None:
    arrays = [results[v.name] for v in ECONOMICS if SUBPROCESS in v.dims and v.name in results]
    labels = _subprocess_and_year(results)
    columns = labels + [figure_column(array) for array in arrays]
    notes = ["A blank means that the figure does not apply."]
    sheet = page.sheet("economics", "Full-load hours, curtailment, levelised cost and more", ANSWER)
    title = "Economics of each subprocess"
    # Two rows above the header, so that Excel does not take the meanings for part of the table.
    notes.append("")
    write_table(
        sheet, page.styles, title, notes, columns, frozen_columns=len(labels), filtered=True
    )
    meaning = page.styles(italic=True, font_color=MUTED, text_wrap=True, align="right", indent=2)
    sheet.write_row(len(notes), len(labels), [meaning_of(array) for array in arrays], meaning)
    sheet.set_row(len(notes), 45)
    sheet.set_row(len(notes) + 1, 4)


def add_limits(page: Page, results: xr.Dataset) -> None:
    limits = limits_of(results) if "limits" in results.attrs else []
    money = unit_of(results["TOTEX"])
    subject = "subprocess or group" if any(limit.group for limit in limits) else SUBPROCESS
    columns = [
        Column("parameter", [limit.parameter for limit in limits]),
        Column(subject, [limit.subject or "" for limit in limits]),
        Column(YEAR, [limit.year or "all" for limit in limits]),
        Column("cell", [str(limit.cell or "default") for limit in limits]),
        Column("value", [limit.value for limit in limits], EACH_ITS_OWN),
        Column("unit", [limit.unit for limit in limits]),
        numbers(f"saving at 1 % ({money})", np.array([limit.saving for limit in limits])),
        Column(f"saving per unit ({money})", [x.saving_per_unit for x in limits], EACH_ITS_OWN),
    ]
    notes = [
        "How far TOTEX would fall if a limit were relaxed: by 1 %, and by one of its units.",
        "These are rates at the margin. A large change saves less."
        if limits
        else "No limit binds.",
    ]
    if is_integer(results).any():
        notes.append("That is while the same units are built. A limit may still decide how many.")
    if "limits" not in results.attrs:
        notes[1] = "Not worked out for this kind of run."
    sheet = page.sheet("limits", "The limits that bind, by what relaxing them would save", ANSWER)
    write_table(sheet, page.styles, "Binding limits", notes, columns, filtered=True)


def add_notes(page: Page, problems: Sequence[Problem]) -> None:
    sheet = page.sheet("notes", "Warnings on the inputs, and notes on the plan", ANSWER)
    notes = ["Cells are those of the input workbook." if problems else "There are none."]
    header = ["severity", "cell", "message", "remedy"]
    first = start_table(sheet, page.styles, "Warnings and notes", notes, [])
    sheet.write_row(first - 1, 0, header, page.styles(**HEADER, align="left", indent=1))
    sheet.set_column(0, 0, 12)
    sheet.set_column(1, 1, 30)
    sheet.set_column(2, 3, _TEXT_WIDTH)
    for row, problem in enumerate(problems, first):
        cells = [str(cell) for cell in (problem.cell, *problem.related) if cell]
        texts = [problem.severity, "\n".join(cells), problem.message, problem.remedy or ""]
        sheet.write_row(
            row, 0, texts, page.styles(text_wrap=True, valign="top", align="left", indent=1)
        )
        lines = max(len(cells), *(len(text) // (_TEXT_WIDTH - 5) + 1 for text in texts[2:]))
        sheet.set_row(row, min(15 * lines + 4, _TALLEST_ROW))


def _subprocess_and_year(results: xr.Dataset) -> list[Column]:
    return for_each_year(name_columns(results, SUBPROCESS), results[YEAR].values)
