"""Values for the formulas of a workbook that a script saved without calculating it.

formualizer is slow to load and most workbooks have no need of it, so it is imported late. Its
errors have no common base class.
"""

import re
from contextlib import suppress
from dataclasses import replace
from io import BytesIO
from zipfile import ZipFile

from energy_cli.reading.names import tidy
from energy_cli.reading.spreadsheet.grid import ErrorValue, Grid, Uncomputed, Value
from energy_cli.reading.spreadsheet.xlsx import XlsxFile
from energy_cli.wording import listed_names

Pending = list[tuple[Grid, int, int, Uncomputed]]

_MOST_ONE_BY_ONE = 2_000
_ERRORS = {"Div": "#DIV/0!", "Na": "#N/A", "Ref": "#REF!", "Value": "#VALUE!", "Num": "#NUM!"}
_QUOTED = re.compile(r"\"[^\"]*\"|'[^']*'")
_CALL = re.compile(r"(?<![\w.])([A-Z_][\w.]*+)\(")
_ARRAY_RANGE = re.compile(r'(?=.*t="(array|dataTable)").*ref="\w+:')
_HIDE_ERRORS = {"IFERROR", "ISERROR", "ISERR", "ISNUMBER", "ISTEXT", "AGGREGATE", "COUNT"}


def calculate(content: bytes, file: XlsxFile, grids: list[Grid]) -> None:
    """Fills in what can be calculated. The rest stays `Uncomputed`, to be named if it is used."""
    pending = [
        (grid, row, column, value)
        for grid in grids
        for row, values in grid.rows.items()
        for column, value in values.items()
        if type(value) is Uncomputed
    ]
    if not pending:
        return
    formulas = file.formulas()
    called = {name for _, text in formulas for name in _CALL.findall(_QUOTED.sub("", text).upper())}
    # IFERROR around something that Excel can work out and the library cannot gives a wrong number.
    hides_errors = bool(called & _HIDE_ERRORS)
    if hides_errors and (unknown := [name for name in sorted(called) if not _is_known(name)]):
        obstacle = f"the workbook uses {listed_names(unknown)}, which is not known here"
        for grid, row, column, value in pending:
            grid.rows[row][column] = replace(value, obstacle=obstacle)
    elif not _calculate_whole(content, pending):
        has_arrays = any(_ARRAY_RANGE.match(attributes) for attributes, _ in formulas)
        if not (hides_errors or has_arrays or file.is_1904 or len(pending) > _MOST_ONE_BY_ONE):
            _calculate_one_by_one(content, file, pending)


def _calculate_whole(content: bytes, pending: Pending) -> bool:
    """Knows tables and arrays, but refuses a whole workbook for one odd formula anywhere."""
    import formualizer

    try:
        calculated = formualizer.recalculate_xlsx_bytes(content)["bytes"]
    except Exception:
        return False
    file = XlsxFile(ZipFile(BytesIO(calculated)))
    file.zero_is_placeholder = False
    for grid in {grid.name: grid for grid, *_ in pending}.values():
        before, grid.rows = grid.rows, file.grid(grid.name).rows
        for row, values in grid.rows.items():
            for column, value in values.items():
                if value == ErrorValue("#NAME?"):  # Excel may know the name.
                    values[column] = before.get(row, {}).get(column, value)
    return True


def _calculate_one_by_one(content: bytes, file: XlsxFile, pending: Pending) -> None:
    import formualizer

    try:
        book = formualizer.Workbook.from_bytes(content)
        book.set_temporal_egress("serial")
    except Exception:
        return
    for grid, row, column, formula in pending:
        try:
            result = book.evaluate_cell(grid.name, row, column)
        except Exception:
            continue
        if isinstance(result, str) and not tidy(result):
            del grid.rows[row][column]
            if not grid.rows[row]:
                del grid.rows[row]
        else:
            grid.rows[row][column] = _value(result, formula, file)


def _value(result: object, formula: Uncomputed, file: XlsxFile) -> Value:
    if isinstance(result, bool | str):
        return result
    if isinstance(result, int | float):
        return file.moment(result) if formula.is_date else float(result)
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
