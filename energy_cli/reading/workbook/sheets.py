"""Which sheets a scenario workbook has, and the columns of each."""

from datetime import datetime

from energy_cli.problems import Cell
from energy_cli.reading.findings import Findings
from energy_cli.reading.layout import (
    MISSPELT,
    OWN_COLUMN_REMEDY,
    find_table,
    is_own,
    report_unknown_column,
)
from energy_cli.reading.names import key, nearest, reworded
from energy_cli.reading.spreadsheet.grid import Grid
from energy_cli.reading.table import Table
from energy_cli.scenario.parameters import PARAMETERS, STEP, SUBPROCESS, YEAR
from energy_cli.wording import quoted

Columns = tuple[tuple[str, ...], tuple[str, ...]]
"""Those that are required, and those that are optional."""

_PARAMETER_COLUMNS: dict[tuple[str, ...], Columns] = {
    (SUBPROCESS,): (("subprocess", "value"), ()),
    (YEAR,): (("year", "value"), ()),
    (SUBPROCESS, YEAR): (("subprocess",), ("value",)),
    (SUBPROCESS, STEP): (("t",), ()),
}
SHEETS: dict[str, Columns] = {
    "settings": (("name", "value"), ()),
    "units": (("quantity", "unit"), ()),
    "years": (("year",), ()),
    "time_steps": (("t",), ()),
    "commodities": (("commodity",), ("color",)),
    "subprocesses": (("subprocess", "input", "output"), ("process", "storage", "color")),
    "scenarios": (("scenario",), ("based_on",)),
    **{p.name: _PARAMETER_COLUMNS[p.dims] for p in PARAMETERS.values() if p.dims},
}
REQUIRED = ("years", "subprocesses")

_DIMENSIONS = {"year": YEAR, "years": YEAR, "subprocess": SUBPROCESS, "t": "time step"}
_OWN_REMEDY = "If the sheet is your own, start its name with _."


def find_tables(grids: list[Grid], findings: Findings) -> dict[str, Table]:
    """The table of each known sheet that has one, by the sheet's proper name."""
    tables: dict[str, Table] = {}
    seen: dict[str, Grid] = {}
    for grid in grids:
        name = key(grid.name)
        if name not in SHEETS:
            _report_unknown(grid.name, findings)
        elif seen.setdefault(name, grid) is not grid:
            message = f"Duplicate sheet: {quoted(seen[name].name)} has the same name."
            findings.error(Cell(grid.name), message, "Keep one of the two.", grid.name)
        elif (grid.rows or name in REQUIRED) and (table := _table(name, grid, findings)):
            tables[name] = table
    for name in REQUIRED:
        if name not in seen:
            message = f"The workbook has no sheet {quoted(name)}."
            findings.error(Cell(name), message, "Add it, as in the workbook of 'energy template'.")
    return tables


def _table(name: str, grid: Grid, findings: Findings) -> Table | None:
    required, optional = SHEETS[name]
    optional = (*optional, "scenario")
    wide = name in PARAMETERS and len(PARAMETERS[name].dims) == 2
    table = find_table(grid, required, optional, findings, wide=wide)
    if table and name in PARAMETERS:
        _refuse_other_dimensions(name, table, findings)
    if table and not wide:
        for column, header in table.others.items():
            if name in PARAMETERS and is_year_like(header):
                message = f"{name} has no column for each year, so {quoted(header)} cannot be used."
                findings.error(table.header(column), message, "Use the column 'value'.", header)
            else:
                report_unknown_column(table, column, (*required, *optional), findings)
    return table


def _refuse_other_dimensions(name: str, table: Table, findings: Findings) -> None:
    """With its column `year` ignored, a value for one year would count in all of them."""
    dims = PARAMETERS[name].dims
    if STEP in dims:  # there, any header may be the name of a subprocess
        return
    for column, header in list(table.others.items()):
        if dimension := _DIMENSIONS.get(key(str(header))):
            del table.others[column]
            remedy = f"{name} is the same for every {dimension}. {OWN_COLUMN_REMEDY}"
            if dimension == YEAR and YEAR in dims:
                remedy = "Give each year a column of its own, headed by the year, such as 2030."
            message = f"{name} cannot have a column {quoted(header)}."
            findings.error(table.header(column), message, remedy, header)


def is_year_like(header: object) -> bool:
    """A year, or an attempt at one: 2030.5, FY2030, a date, or 2O30 with a letter."""
    if isinstance(header, str):
        return not is_own(header) and sum(map(str.isdigit, header)) >= 3
    return isinstance(header, float | datetime)


def _report_unknown(name: str, findings: Findings) -> None:
    tidied = key(name)
    if tidied == "readme" or tidied.startswith("_"):
        return
    cell, message = Cell(name), f"The sheet {quoted(name)} is unknown"
    match = nearest(name, [*SHEETS, *PARAMETERS], MISSPELT) or reworded(name, PARAMETERS)
    if match in SHEETS:
        findings.error(cell, f"{message}.", f"Did you mean {quoted(match)}? {_OWN_REMEDY}", name)
    elif match:
        remedy = f"Give {quoted(match)} as a row of the sheet 'settings'. {_OWN_REMEDY}"
        findings.error(cell, f"{message}.", remedy, name)
    else:
        longer = [sheet for sheet in SHEETS if len(tidied) > 3 and tidied in sheet]
        hint = f"Did you mean {quoted(longer[0])}? " if longer else ""
        findings.warn(cell, f"{message}, and is ignored.", hint + _OWN_REMEDY, name)
