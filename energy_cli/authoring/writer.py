"""The one writer of scenario workbooks: the template, the examples and converted techmaps."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any

from xlsxwriter.format import Format
from xlsxwriter.utility import xl_range_abs, xl_rowcol_to_cell
from xlsxwriter.worksheet import Worksheet

from energy_cli.authoring.draft import Draft
from energy_cli.authoring.readme import write_readme
from energy_cli.authoring.tables import CHOICES, Column, Table, lay_out
from energy_cli.authoring.topics import TOPICS
from energy_cli.authoring.validations import THIS_CELL, Validation
from energy_cli.basics import sheets
from energy_cli.basics.files import atomic_write
from energy_cli.basics.problems import InvalidInput, Problem, UsageError
from energy_cli.scenario.parameters import STEP

SPARE_ROWS = 500
"""How far below a table its checks and drop-downs reach."""

HEADER_STYLE = {"bold": True, "font_color": "white", "bg_color": sheets.DARK}
HEADER_STYLE |= {"right": 1, "right_color": "white"}  # shows where blank header cells are
LEAST_WIDTHS = {"subprocess": 24, "process": 16, "input": 16, "output": 16, "commodity": 20}
LEAST_WIDTHS |= {"scenario": 18, "based_on": 18, "note": 40, "value": 14, STEP: 18, "": 16}
LEAST_WIDTHS |= {"region": 20, "regions": 18, "group": 20, "parameter": 26, "file": 30}
LEAST_WIDTHS |= {"column": 24, "time_zone": 16, "months": 14, "days": 14, "hours": 14}
LEAST_WIDTHS |= {"technology": 24}


def write_draft(draft: Draft, path: str | Path, *, overwrite: bool = False) -> Path:
    path = Path(path)
    if path.suffix.lower() != ".xlsx":
        raise UsageError(f"A scenario workbook's name must end in .xlsx, and {path} does not.")
    tables = lay_out(draft)
    hidden = _hidden(tables, draft)
    if draft.base.subprocesses:
        empty = hidden - {"catalogue"}
        tables = [replace(table, rows=()) if table.sheet in empty else table for table in tables]
    colors = {sheet: topic.color for topic in TOPICS for sheet in topic.sheets}
    _check_size(tables)
    names = {t.sheet: _names_range(t) for t in tables}
    with sheets.new_workbook(path, overwrite=overwrite) as (book, styles):
        write_readme(sheets.add_sheet(book, "README"), styles, draft, tables, hidden)
        for table in tables:
            sheet = sheets.add_sheet(book, table.sheet, colors[table.sheet])
            _write_table(sheet, styles, table)
            _add_checks(sheet, table, names)
            if table.sheet in hidden:
                sheet.hide()
        for sheet in book.worksheets():
            sheet.set_landscape()
            sheet.fit_to_pages(1, 0)
        book.set_tab_ratio(85)
        for name, text in draft.files.items():
            _write_beside(path.with_name(name), text.encode())
    return path


def _hidden(tables: list[Table], draft: Draft) -> set[str]:
    """A blank workbook shows the sheets of a first model, and a filled one those that it uses."""
    if not draft.base.subprocesses:
        return {sheet for topic in TOPICS[1:] for sheet in topic.sheets}
    # A profile sheet without a profile has only its steps.
    unused = {table.sheet for table in tables if all(len(row) == 1 for row in table.rows)}
    is_named = any(row.technology for layer in draft.layers for row in layer.subprocesses)
    return unused if is_named else unused | {"catalogue"}


def _write_beside(path: Path, content: bytes) -> None:
    """Another copy of the same example may have written it already."""
    if not (path.is_file() and path.read_bytes() == content):
        with atomic_write(path, overwrite=False) as temporary:
            temporary.write_bytes(content)


def _check_size(tables: list[Table]) -> None:
    for table in tables:
        if _last_row(table) >= sheets.MAX_ROWS or len(table.columns) > sheets.MAX_COLUMNS:
            message = f"The sheet {table.sheet} would be larger than Excel allows."
            remedy = "Use fewer scenarios, years or time steps."
            raise InvalidInput([Problem("error", message, remedy=remedy)])


def _first_row(table: Table) -> int:
    return sheets.first_data_row(table.notes)


def _last_row(table: Table) -> int:
    return _first_row(table) + len(table.rows) + SPARE_ROWS


def _names_range(table: Table) -> str:
    index = next((i for i, column in enumerate(table.columns) if column.name == CHOICES), 0)
    return f"={table.sheet}!{xl_range_abs(_first_row(table), index, _last_row(table), index)}"


def _write_table(sheet: Worksheet, styles: sheets.Styles, table: Table) -> None:
    header = [column.name for column in table.columns]
    first = sheets.start_table(sheet, styles, table.sheet, table.notes, header)
    for index, column in enumerate(table.columns):
        values = [row[index] for row in table.rows if index < len(row)]
        align = {"align": "right"} if column.numeric else {"align": "left"}
        if index and not column.numeric and table.columns[index - 1].numeric:
            align["indent"] = "1"  # keeps text apart from the numbers beside it
        sheet.write(first - 1, index, column.name, styles(**HEADER_STYLE, **align))
        if column.caption:
            sheet.write(first - 2, index, column.caption, styles(font_color=sheets.DARK, **align))
        if column.quantity:
            _hide_if_stale(sheet, styles, first - 2, index, column.quantity)
        align |= {"num_format": "@"} if column.is_text else {}
        plain = styles(**align, **({"font_color": sheets.MUTED} if column.name == "note" else {}))
        sheet.set_column(index, index, _width(column, values), plain)
        for row, value in enumerate(values, first):
            style = _style(styles, column, value)
            if table.sheet == "subprocesses" and (digits := _fewer_digits(value)):
                style = styles(num_format=digits, **align)
            sheet.write(row, index, value, style or plain)
    if "scenario" in header[1:]:
        scenario = xl_rowcol_to_cell(first, header.index("scenario"), col_abs=True)
        tint = {"type": "formula", "criteria": f'={scenario}<>""'}
        tint["format"] = styles(bg_color="#FFF4D6")
        sheet.conditional_format(first, 0, _last_row(table), len(header) - 1, tint)


def _hide_if_stale(
    sheet: Worksheet, styles: sheets.Styles, row: int, index: int, quantity: str
) -> None:
    """Once a unit is changed, the old one must not show. A formula would slow every reading."""
    unit = f'VLOOKUP("{quantity}",INDIRECT("units!A1:B99"),2,FALSE)'
    rule = {"type": "formula", "criteria": f"={unit}<>{xl_rowcol_to_cell(row, index)}"}
    rule["format"] = styles(num_format=';;;"see units"')
    sheet.conditional_format(row, index, row, index, rule)


def _width(column: Column, values: list[Any]) -> float:
    texts = [value for value in (column.name, column.caption, *values) if isinstance(value, str)]
    return sheets.text_width(texts, least=LEAST_WIDTHS.get(str(column.name), 11), most=100)


def _style(styles: sheets.Styles, column: Column, value: Any) -> Format | None:
    if isinstance(value, datetime):
        return styles.date_time
    if column.name == "color" and re.fullmatch("#[0-9a-fA-F]{6}", value or ""):
        dark = sum(bytes.fromhex(value[1:])) < 3 * 128
        return styles(bg_color=value, font_color="white" if dark else "black")
    return None


def _fewer_digits(value: Any) -> str | None:
    """The format that shows four digits of a number which nobody typed."""
    if not isinstance(value, float) or value == float(f"{value:.7g}"):
        return None
    return f"0.{'0' * (3 - math.floor(math.log10(abs(value))))}".rstrip(".")


def _add_checks(sheet: Worksheet, table: Table, names: Mapping[str, str]) -> None:
    def add(check: Validation, top: int, bottom: int, column: int) -> None:
        options = dict(check)
        if "sheet" in options:
            options["source"] = names[options.pop("sheet")]
        if options["validate"] == "custom":
            options["value"] = options["value"].replace(THIS_CELL, xl_rowcol_to_cell(top, column))
        sheet.data_validation(top, column, bottom, column, options)

    first = _first_row(table)
    for index, column in enumerate(table.columns):
        if column.check:
            add(column.check, first, _last_row(table), index)
        if column.header_check:
            add(column.header_check, first - 1, first - 1, index)
    for (row, index), check in table.cell_checks.items():
        add(check, first + row, first + row, index)
