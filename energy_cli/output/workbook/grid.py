"""A table on a sheet of its own, with number formats and widths that suit its values."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np
from xlsxwriter import Workbook

from energy_cli.basics.sheets import (
    MAX_ROWS,
    Styles,
    add_sheet,
    first_data_row,
    start_table,
    text_width,
)
from energy_cli.output.figures import is_shown
from energy_cli.output.workbook.number_sheet import NumberSheet, StyledColumn

ANSWER, VARIABLE, INPUT, RECORD = "#1F3A5F", "#4E9A6B", "#E0A030", "#8A94A0"
"""The colours of the tabs."""
EACH_ITS_OWN = "0.000000"
"""The number format of a column that mixes units: each cell gets the digits it needs."""
HEADER = {"bold": True, "font_color": "white", "bg_color": ANSWER}
_A4 = 9


@dataclass(frozen=True)
class Page:
    """The book that is being written, and its table of contents so far."""

    book: Workbook
    styles: Styles
    contents: dict[str, str]

    def sheet(self, name: str, about: str, tab_color: str) -> NumberSheet:
        self.contents[name] = about
        self.book.worksheet_class = NumberSheet
        sheet = cast(NumberSheet, add_sheet(self.book, name, tab_color))
        stem, _, part = name.rpartition(" ")
        following = f"{stem} {int(part) + 1}" if stem and part.isdecimal() else f"{name[:26]} 2"
        sheet.continued = lambda: self.sheet(following, about, tab_color)
        sheet.set_paper(_A4)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        return sheet


@dataclass(frozen=True)
class Column:
    """Without a number format, it holds labels."""

    header: Any
    values: Sequence[Any] | np.ndarray
    number_format: str | None = None


def decimals_for(values: Any) -> int:
    """Enough for three digits of a typical value."""
    numbers = np.abs(np.asarray(values, dtype=float))
    shown = numbers[is_shown(numbers)]
    if not shown.size:
        return 0
    typical = max(np.median(shown), shown.max() * 1e-4)
    return min(max(2 - math.floor(math.log10(typical)), 0), 9)


def number_format(values: Any, zero: str = "\N{EN DASH}") -> str:
    digits = f"#,##0.{'0' * decimals_for(values)}".rstrip(".")
    return f'{digits};-{digits};"{zero}";@'


def numbers(header: Any, values: np.ndarray, shared_format: str | None = None) -> Column:
    return Column(header, values.tolist(), shared_format or number_format(values))


def write_table(
    sheet: NumberSheet,
    styles: Styles,
    title: str,
    notes: Sequence[str],
    columns: Sequence[Column],
    *,
    frozen_columns: int = 1,
    filtered: bool = False,
) -> int:
    """Return the row after the last. What Excel has no rows for goes on in further sheets."""
    count = len(columns[0].values)
    if first_data_row(notes) + count <= MAX_ROWS:
        return _write_part(sheet, styles, title, notes, columns, frozen_columns, filtered)
    rows = MAX_ROWS - first_data_row(notes)
    for start in range(0, count, rows):
        sheet = sheet.continued() if start else sheet
        part = [replace(column, values=column.values[start : start + rows]) for column in columns]
        heading = f"{title} (part {start // rows + 1} of {math.ceil(count / rows)})"
        _write_part(sheet, styles, heading, notes, part, frozen_columns, filtered)
    return MAX_ROWS


def _write_part(
    sheet: NumberSheet,
    styles: Styles,
    title: str,
    notes: Sequence[str],
    columns: Sequence[Column],
    frozen_columns: int,
    filtered: bool,
) -> int:
    first = start_table(sheet, styles, title, notes, [], frozen_columns=frozen_columns)
    count, cells = len(columns[0].values), list[StyledColumn]()
    for index, column in enumerate(columns):
        if column.number_format:
            align, indent = "right", 2 * filtered  # clear of the filter's button
            style = styles(num_format=column.number_format, align=align, indent=indent)
            width = max(_number_width(column), text_width([column.header], most=40))
        else:
            align, indent = "left", int(index > 0 and bool(columns[index - 1].number_format))
            style = styles(align=align, indent=indent)
            width = text_width({column.header, *column.values}) + indent
        sheet.set_column(index, index, width + 2 * filtered, style)
        sheet.write(first - 1, index, column.header, styles(**HEADER, align=align, indent=indent))
        looks = [style] * count
        if column.number_format == EACH_ITS_OWN:
            own = {
                value: styles(num_format=_own_format(value), align=align, indent=indent)
                for value in set(column.values)
                if value == value
            }
            looks = [own.get(value, style) for value in column.values]
        cells.append((list(column.values), looks))
    sheet.fill(first, cells)
    if filtered and count:
        sheet.autofilter(first - 1, 0, first + count - 1, len(columns) - 1)
    sheet.repeat_rows(first - 1)
    return first + count


def _own_format(value: float) -> str:
    """A number that someone may have typed is shown as typed, and any other to four digits."""
    if not math.isfinite(value) or value == round(value):
        return "#,##0"
    return "General" if value == float(f"{value:.6g}") else number_format([value / 10])


def _number_width(column: Column) -> float:
    values = np.abs(np.array([v for v in column.values if isinstance(v, int | float)], dtype=float))
    largest = values.max(where=np.isfinite(values), initial=0)
    decimals = (column.number_format or "").split(";")[0].partition(".")[2]
    return text_width([f"-{largest:,.{len(decimals)}f}"], least=11)
