"""Calculating a workbook's formulas, with formualizer.

It is slow to load, most workbooks have no need of it, and some computers cannot install it, so it
is imported late. Its errors have no common base class.
"""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from io import BytesIO
from typing import Any
from zipfile import ZipFile

from energy_cli.basics.wording import listed_names
from energy_cli.reading.names import tidy
from energy_cli.reading.spreadsheet.formulas import Evidence, Rows, is_placeholder, settle
from energy_cli.reading.spreadsheet.grid import ErrorValue, Grid, Uncomputed, Value
from energy_cli.reading.spreadsheet.ods import OdsFile, in_excel_notation
from energy_cli.reading.spreadsheet.xlsx import XlsxFile, moment

_MOST_ONE_BY_ONE = 2_000
_ERRORS = {"Div": "#DIV/0!", "Na": "#N/A", "Ref": "#REF!", "Value": "#VALUE!", "Num": "#NUM!"}
_QUOTED = re.compile(r"\"[^\"]*\"|'[^']*'")
_CALL = re.compile(r"(?<![\w.])([A-Z_][\w.]*+)\(")
_ARRAY_RANGE = re.compile(r'(?=.*t="(array|dataTable)").*ref="\w+:')
_HIDE_ERRORS = {"IFERROR", "ISERROR", "ISERR", "ISNUMBER", "ISTEXT", "AGGREGATE", "COUNT"}
_VOLATILE = {"RAND", "RANDBETWEEN", "_XLFN.RANDARRAY", "NOW", "TODAY"}


def settle_xlsx(content: bytes, file: XlsxFile, grids: list[Grid]) -> None:
    if not (grids := [grid for grid in grids if grid.formulas]):
        return
    formulas, count, zeros = file.formulas()
    called = _called(text for _, text in formulas)

    def calculate() -> dict[str, Rows]:
        if obstacle := _obstacle(called):
            return _failed(grids, obstacle)
        if calculated := _calculate_whole(content, grids):
            return calculated
        has_arrays = any(_ARRAY_RANGE.match(attributes) for attributes, _ in formulas)
        is_large = sum(len(grid.formulas) for grid in grids) > _MOST_ONE_BY_ONE
        if called & _HIDE_ERRORS or has_arrays or file.is_1904 or is_large:
            return _failed(grids)
        return _calculate_one_by_one(lambda engine: engine.from_bytes(content), grids)

    # Excel calculates a script's file on opening it, so its zeros are real.
    zeros = 0 if file.is_from_excel else zeros
    is_volatile = bool(called & _VOLATILE)
    evidence = Evidence(file.is_manual, file.asks_to_calculate, count, zeros, is_volatile)
    settle(grids, evidence, calculate)


def settle_ods(file: OdsFile, grids: list[Grid]) -> None:
    if not (grids := [grid for grid in grids if grid.formulas]):
        return
    sheets = file.all_grids()
    stored = [sheet.rows.get(r, {}).get(c) for sheet in sheets for r, c in sheet.formulas]
    called = _called(f.formula for sheet in sheets for f in sheet.formulas.values())

    def load(engine: Any) -> Any:
        book = engine()
        for sheet in sheets:
            book.add_sheet(sheet.name)
        for sheet in sheets:
            for row, values in sheet.rows.items():
                for column, value in values.items():
                    if (row, column) not in sheet.formulas:
                        book.set_value(sheet.name, row, column, value)
        for sheet in sheets:
            for place, formula in sheet.formulas.items():
                book.set_formula(sheet.name, *place, in_excel_notation(formula.formula))
        return book

    def calculate() -> dict[str, Rows]:
        obstacle = _obstacle(called)
        if obstacle or file.has_arrays or (called & _HIDE_ERRORS and file.has_names):
            return _failed(grids, obstacle)
        return _calculate_one_by_one(load, grids)

    zeros, is_volatile = sum(map(is_placeholder, stored)), bool(called & _VOLATILE)
    settle(grids, Evidence(file.is_manual, False, len(stored), zeros, is_volatile), calculate)


def _called(formulas: Iterable[str]) -> set[str]:
    return {name for text in set(formulas) for name in _CALL.findall(_QUOTED.sub("", text).upper())}


def _obstacle(called: set[str]) -> str:
    try:
        import formualizer  # noqa: F401
    except ImportError:
        return "formualizer, the library that calculates formulas, is not installed"
    # IFERROR around something that Excel can work out and the library cannot gives a wrong number.
    if called & _HIDE_ERRORS and (unknown := [n for n in sorted(called) if not _is_known(n)]):
        return f"the workbook uses {listed_names(unknown)}, which is not known here"
    return ""


def _failed(grids: list[Grid], obstacle: str = "") -> dict[str, Rows]:
    return _with_values(
        grids, lambda grid, row, column, formula: replace(formula, obstacle=obstacle)
    )


def _with_values(
    grids: list[Grid], value_of: Callable[[str, int, int, Uncomputed], Value | None]
) -> dict[str, Rows]:
    found = {}
    for grid in grids:
        copy = Grid(grid.name, {row: dict(values) for row, values in grid.rows.items()})
        for (row, column), formula in grid.formulas.items():
            copy.put(row, column, value_of(grid.name, row, column, formula))
        found[grid.name] = copy.rows
    return found


def _calculate_whole(content: bytes, grids: list[Grid]) -> dict[str, Rows] | None:
    """Knows tables and arrays, but refuses a whole workbook for one odd formula anywhere."""
    import formualizer

    try:
        calculated = formualizer.recalculate_xlsx_bytes(content)["bytes"]
    except Exception:
        return None
    file = XlsxFile(ZipFile(BytesIO(calculated)))
    file.zero_is_placeholder = False
    found = {grid.name: file.grid(grid.name).rows for grid in grids}
    for grid in grids:
        for (row, column), formula in grid.formulas.items():
            values = found[grid.name].get(row, {})
            if values.get(column) == ErrorValue("#NAME?"):  # Excel may know the name.
                values[column] = formula
    return found


def _calculate_one_by_one(load: Callable[[Any], Any], grids: list[Grid]) -> dict[str, Rows]:
    import formualizer

    try:
        book = load(formualizer.Workbook)
        book.set_temporal_egress("serial")
    except Exception:
        return _failed(grids)

    def value_of(sheet: str, row: int, column: int, formula: Uncomputed) -> Value | None:
        try:
            result = book.evaluate_cell(sheet, row, column)
        except Exception:
            return formula
        return _value(result, formula)

    return _with_values(grids, value_of)


def _value(result: object, formula: Uncomputed) -> Value | None:
    if isinstance(result, bool):
        return result
    if isinstance(result, str):
        return result if tidy(result) else None
    if isinstance(result, int | float):
        return moment(result) if formula.is_date else float(result)
    kind = result.get("kind") if isinstance(result, dict) else None
    if kind == "Circ":
        return replace(formula, obstacle="it depends on a circular reference")
    return ErrorValue(_ERRORS[kind]) if kind in _ERRORS else formula


def _is_known(function: str) -> bool:
    import formualizer

    probe = formualizer.Workbook()
    probe.add_sheet("probe")
    with suppress(Exception):
        probe.set_formula("probe", 1, 1, f"={function}(1)")
        result = probe.evaluate_cell("probe", 1, 1)
        return not (isinstance(result, dict) and result.get("kind") == "Name")
    return True
