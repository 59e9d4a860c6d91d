"""The sheet of a study's own finding: its table, and a native chart of it."""

from typing import Any

import numpy as np

from energy_cli.basics.sheets import first_data_row
from energy_cli.output.workbook.grid import ANSWER, Column, Page, number_format, write_table
from energy_cli.report.colors import PALETTE
from energy_cli.studies.study import Finding

_RULE = {"visible": True, "line": {"color": "#dde2e8"}}
_PLAIN = {"bold": False, "size": 10}


def add_finding(page: Page, finding: Finding) -> None:
    table = finding.table
    columns = []
    for position, header in enumerate(table.header):
        values: list[Any] = [row[position] for row in table.rows]
        is_text = position < table.text_columns
        digits = None if is_text else number_format(np.array(values, dtype=float) / 10, zero="0")
        if all(isinstance(value, int) for value in values):
            digits = "0"
        columns.append(Column(header, values, digits))
    sheet = page.sheet(finding.sheet, "", ANSWER)
    end = write_table(sheet, page.styles, table.title, [table.note], columns)
    if table.rows:
        chart = _chart(page, finding, first_data_row([table.note]), end - 1)
        sheet.insert_chart(end + 1, 0, chart, {"description": table.title})


def _chart(page: Page, finding: Finding, first: int, last: int) -> Any:
    spec, sheet = finding.sheet_chart, finding.sheet
    curve = {"type": "scatter", "subtype": "straight_with_markers"}
    chart = page.book.add_chart(curve if spec.is_curve else {"type": "bar"})
    for column, color in zip(spec.values, PALETTE, strict=False):
        paint = {"fill": {"color": color}, "border": {"none": True}}
        look: dict[str, Any] = paint | {"gap": 60, "overlap": 100 * spec.overlaid}
        if spec.is_curve:
            look = {"line": {"color": color}, "marker": paint | {"type": "circle", "size": 7}}
        series = {
            "name": [sheet, first - 1, column],
            "categories": [sheet, first, spec.labels, last, spec.labels],
            "values": [sheet, first, column, last, column],
        }
        chart.add_series(series | look)
    values = {"name": spec.axis_title, "name_font": _PLAIN, "major_gridlines": _RULE}
    values["num_format"] = "General"
    if spec.is_curve:
        chart.set_x_axis(values | {"name": finding.table.header[spec.labels]})
        chart.set_y_axis(values)
    else:
        chart.set_x_axis(values)
        chart.set_y_axis({"reverse": True, "label_position": "low", "crossing": "max"})
    chart.set_title({"none": True})
    chart.set_legend({"none": True} if spec.is_curve else {"position": "bottom"})
    height = 400 if spec.is_curve else 140 + 36 * (last - first + 1)
    chart.set_size({"width": 760, "height": height})
    return chart
