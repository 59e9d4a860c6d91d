"""The first sheet: the few figures that matter, and native charts fed by the sheet chart_data."""

from typing import Any

import numpy as np
import xarray as xr
from xlsxwriter.chart import Chart
from xlsxwriter.worksheet import Worksheet

from energy_cli.basics.sheets import DARK, MUTED, PALE, text_width
from energy_cli.basics.wording import counted, span
from energy_cli.output.figures import unit_of
from energy_cli.output.workbook.grid import RECORD, Page, number_format
from energy_cli.output.workbook.overview import title_of, verdict_of
from energy_cli.output.workbook.stacks import Layer, Stack, stacks_of
from energy_cli.results.costs import costs_of
from energy_cli.results.record import problems_of
from energy_cli.scenario.parameters import YEAR

_DATA = "chart_data"
_TILE, _GAP, _ROW = 296, 12, 20
"""In pixels. A chart is as wide as two tiles."""
_FIRST_CHART_ROW, _CHART_ROWS = 6, 17
_LETTERS_ON_AXIS = 48
_TEXT = {"color": "#404852", "size": 9}
_LINK = {"font_color": "#0B5CAD", "underline": 1}
_RULE = {"color": "#dde2e8"}


def fill_dashboard(sheet: Worksheet, page: Page, results: xr.Dataset, system: xr.Dataset) -> int:
    """`system` is the results by technology. Return the first free row."""
    stacks = stacks_of(results, system)
    sheet.hide_gridlines(2)
    sheet.hide_row_col_headers()
    sheet.set_portrait()
    for column in range(9):
        sheet.set_column_pixels(column, column, _TILE if column % 2 else _GAP)
    _write_head(sheet, page, results)

    data = page.sheet(_DATA, "The numbers behind the dashboard's charts", RECORD)
    names = [name for s in stacks for name in (s.title, *(layer.name for layer in s.layers))]
    data.set_column(0, 0, text_width(names))
    data.set_column(1, max(1, *(len(stack.categories) for stack in stacks)), 14)
    top = place = 0
    for stack in stacks:
        row, column = _FIRST_CHART_ROW + place // 2 * _CHART_ROWS, 1 + place % 2 * 4
        end = _write_data(data, page, stack, top)
        if stack.layers:
            chart = _chart(page, stack, top + 1)
            sheet.insert_chart(row, column, chart, {"description": stack.title, "y_offset": 2})
        else:
            sheet.write(row + 1, column, f"{stack.title}: none in this plan.", page.styles.note)
        top, place = end + 1, place + 1 + stack.wide
    sheet.set_h_pagebreaks([_FIRST_CHART_ROW + 4 * _CHART_ROWS])
    return _FIRST_CHART_ROW + (place + 1) // 2 * _CHART_ROWS + 1


def _write_head(sheet: Worksheet, page: Page, results: xr.Dataset) -> None:
    styles = page.styles
    sheet.set_row(0, 32)
    sheet.write(0, 1, title_of(results), styles(bold=True, font_size=18, font_color=DARK))
    remarks = len(problems_of(results))
    verdict = verdict_of(results)
    if remarks:
        verdict += f" See {counted(remarks, 'remark')} on the sheet notes."
    optimal = results.attrs["status"] == "optimal"
    sheet.write(1, 1, verdict, styles.note if optimal else styles(bold=True, font_color="#c00000"))
    sheet.set_row(2, 8)
    sheet.set_row(3, 20)
    sheet.set_row(4, 34)
    sheet.set_row(5, 9)

    tiles = _money_tiles(results)
    money_digits = number_format([max(abs(value) for value in tiles.values())], zero="0")
    emitted = results["Total_annual_co2_emission"]
    tiles[f"CO2 emitted in {results[YEAR].values[-1]}, {unit_of(emitted)}"] = emitted.values[-1]
    tile = {"bg_color": PALE, "align": "left", "indent": 1}
    for column, (label, value) in zip(range(1, 9, 2), tiles.items(), strict=True):
        sheet.write(3, column, label, styles(**tile, font_color=MUTED))
        digits = money_digits if column < 7 else number_format(emitted.values, zero="0")
        style = styles(**tile, bold=True, font_size=20, font_color=DARK, num_format=digits)
        sheet.write(4, column, value, style)


def _money_tiles(results: xr.Dataset) -> dict[str, float]:
    total, costs = results["TOTEX"].item(), costs_of(results)
    years, is_annuity = results[YEAR].values.tolist(), results.attrs["accounting"] == "annuity"
    when = f" of {span(years)}" if len(years) > 1 else " a year" * is_annuity
    tiles = {f"{'Net' if 'revenue' in costs else 'Total'} cost{when} (TOTEX)": total}
    if len(years) == 1 and is_annuity and "invested" in results and results["invested"].any():
        tiles["Investment"] = float(results["invested"].sum())
        tiles["Its annuities a year (CAPEX)"] = results["CAPEX"].item()
    elif "revenue" in costs:
        earned = -costs["revenue"].sum()
        tiles |= {f"Costs{when}": total + earned, f"Revenues{when}": earned}
    else:
        capital = f"Annuities{when}" if is_annuity else "Investment less salvage"
        tiles[f"{capital} (CAPEX)"] = results["CAPEX"].item()
        tiles[f"Running costs{when} (OPEX)"] = results["OPEX"].item()
    return {f"{label}, {unit_of(results['TOTEX'])}": value for label, value in tiles.items()}


def list_sheets(sheet: Worksheet, page: Page, top: int) -> None:
    """Written last, as it lists all other sheets."""
    styles = page.styles
    sheet.write_url(
        0,
        7,
        f"internal:'{sheet.name}'!B{top + 25}",
        styles(**_LINK, align="right"),
        "What each sheet holds",
    )
    sheet.write(top, 1, "What each sheet holds", styles.heading)
    for row, (name, about) in enumerate(page.contents.items(), top + 1):
        sheet.write_url(row, 1, f"internal:'{name}'!A1", styles(**_LINK), name)
        sheet.write(row, 3, about)


def _write_data(sheet: Worksheet, page: Page, stack: Stack, top: int) -> int:
    """Return the row after the table."""
    sheet.write(top, 0, stack.title, page.styles.heading)
    sheet.write(top + 1, 0, stack.unit, page.styles.header)
    sheet.write_row(top + 1, 1, stack.categories, page.styles.header_right)
    layers = stack.layers + stack.lines
    style = page.styles(num_format=number_format([layer.values for layer in layers]), align="right")
    for row, layer in enumerate(layers, top + 2):
        sheet.write(row, 0, layer.name)
        # Text would be drawn as zero, so "no limit" is a blank.
        sheet.write_row(row, 1, np.where(np.isinf(layer.values), np.nan, layer.values), style)
    return top + 2 + len(layers)


def _chart(page: Page, stack: Stack, header_row: int) -> Chart:
    count = len(stack.categories)

    def source(row: int) -> dict[str, Any]:
        return {
            "name": [_DATA, row, 0],
            "categories": [_DATA, header_row, 1, header_row, count],
            "values": [_DATA, row, 1, row, count],
        }

    chart = page.book.add_chart({"type": "column", "subtype": "stacked"})
    for row, layer in enumerate(stack.layers, header_row + 1):
        looks = {"fill": {"color": layer.color}, "border": {"color": "white", "width": 0.25}}
        chart.add_series(source(row) | looks | {"gap": 55 if count > 2 else 200})
    if stack.lines:
        lines = page.book.add_chart({"type": "line"})
        for row, line in enumerate(stack.lines, header_row + 1 + len(stack.layers)):
            lines.add_series(source(row) | _line_looks(line))
        chart.combine(lines)

    title_font = {"size": 12, "bold": True, "color": DARK}
    # Titles come from cells: given as text, one that looks like `=a!b` would become a reference.
    chart.set_title({"name": [_DATA, header_row - 1, 0], "name_font": title_font})
    longest = max(len(str(category)) for category in stack.categories)
    crowded = count * longest > _LETTERS_ON_AXIS * (1 + stack.wide)
    year_font = _TEXT | {"rotation": -45} if crowded else _TEXT
    chart.set_x_axis(
        {"num_font": year_font, "line": _RULE, "label_position": "low", "major_tick_mark": "none"}
    )
    chart.set_y_axis(
        {
            "name": [_DATA, header_row, 0],
            "name_font": _TEXT | {"bold": False},
            "num_font": _TEXT,
            "num_format": "#,##0" if _tallest(stack) >= 20 else "General",
            "line": {"none": True},
            # Left to itself, the axis of a stack may start far above zero.
            "min": None if any((x.values < 0).any() for x in stack.layers + stack.lines) else 0,
            "major_gridlines": {"visible": True, "line": _RULE},
        }
    )
    is_named_below = [layer.name for layer in stack.layers] == stack.categories
    chart.set_legend({"position": "right", "font": _TEXT, "none": is_named_below})
    chart.set_chartarea({"border": _RULE})
    width = (4 if stack.wide else 2) * (_TILE + _GAP) - _GAP
    chart.set_size({"width": width, "height": _CHART_ROWS * _ROW - _GAP})
    return chart


def _line_looks(line: Layer) -> dict[str, Any]:
    colored = {"color": line.color}
    return {
        "line": colored | {"width": 1.5, "dash_type": "dash"},
        "marker": {"type": "circle", "size": 5, "fill": colored, "border": colored},
    }


def _tallest(stack: Stack) -> float:
    return float(np.nansum([np.abs(layer.values) for layer in stack.layers], axis=0).max())
