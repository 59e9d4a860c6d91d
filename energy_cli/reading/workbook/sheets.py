"""Which sheets a scenario workbook has, and the columns of each."""

import re
from datetime import datetime

from energy_cli.basics.problems import Cell
from energy_cli.basics.wording import listed, quoted, shown
from energy_cli.reading import cells
from energy_cli.reading.findings import Findings
from energy_cli.reading.layout import (
    MISSPELT,
    OWN_COLUMN_REMEDY,
    find_table,
    is_own,
    report_unknown_column,
)
from energy_cli.reading.mangled import report_mangled
from energy_cli.reading.names import key, letters, nearest, reworded, suggestion
from energy_cli.reading.spreadsheet.grid import Grid
from energy_cli.reading.table import Table
from energy_cli.reading.weather.models import OPTIONS
from energy_cli.reading.workbook.other_tools import OURS, our_name
from energy_cli.reading.workbook.settings import FORMAT_VERSION, stated_version
from energy_cli.reading.workbook.structure import TECHNOLOGY
from energy_cli.reading.workbook.windows import WINDOW_COLUMNS
from energy_cli.scenario.parameters import (
    BY_SUBPROCESS,
    DECLARED,
    PARAMETERS,
    PEAK_CHARGES,
    PORT,
    STEP,
    SUBPROCESS,
    YEAR,
)
from energy_cli.scenario.regions import AT

Columns = tuple[tuple[str, ...], tuple[str, ...]]
"""Those that are required, and those that are optional."""

_PARAMETER_COLUMNS: dict[tuple[str, ...], Columns] = {
    (SUBPROCESS,): (("subprocess", "value"), ()),
    (YEAR,): (("year", "value"), ()),
    (SUBPROCESS, YEAR): (("subprocess",), ("value",)),
    (SUBPROCESS, PORT, YEAR): (("subprocess", "commodity"), ("value",)),
    (SUBPROCESS, YEAR, STEP): (("t",), ("year",)),
}
SHEETS: dict[str, Columns] = {
    "settings": (("name", "value"), ()),
    "units": (("quantity", "unit"), ()),
    "years": (("year",), ()),
    "time_steps": (("t",), ()),
    "commodities": (("commodity",), ("color",)),
    "subprocesses": (
        ("subprocess", "input", "output"),
        ("process", "storage", "color", "two_way", "regions"),
    ),
    "scenarios": (("scenario",), ("based_on",)),
    "regions": (("region",), ("latitude", "longitude")),
    "groups": (("group", "subprocess"), ("factor",)),
    "series": (
        ("parameter", "subprocess", "file"),
        ("column", "factor", "time_zone", "data_year", "year"),
    ),
    "weather": (
        ("subprocess", "model", "file"),
        (
            *("data_year", *OPTIONS, "latitude", "longitude"),
            *("time_zone", "column", "stamps", "where", "no_value", "year"),
        ),
    ),
    "catalogue": ((TECHNOLOGY, "parameter"), ("commodity", "unit", "value", "source")),
    "schedules": (("parameter", "subprocess"), (*WINDOW_COLUMNS, "value", "year")),
    "peak_charges": (("subprocess", "per"), (*WINDOW_COLUMNS, "value")),
    **{p.name: _PARAMETER_COLUMNS[p.widest_dims] for p in PARAMETERS.values() if p.dims},
}
REQUIRED = ("years", "subprocesses")
CALENDAR = ("schedules", "peak_charges")
SHORT_FORM = (TECHNOLOGY, *BY_SUBPROCESS)
_WITH_YEAR_COLUMNS = (*CALENDAR, "catalogue")

_SINCE = dict.fromkeys(("regions", "groups", "series", "two_way"), 2)
_SINCE |= dict.fromkeys((*_WITH_YEAR_COLUMNS, "weather"), 3)
_SINCE |= {name: parameter.since for name, parameter in PARAMETERS.items()}
"""The format that brought a sheet or a column. In an older workbook it counts if it fits."""
LATER_COLUMNS: dict[str, dict[str, int]] = {
    "subprocesses": dict.fromkeys(SHORT_FORM, 3),
    "commodities": {"carrier": 3, "region": 3},
    "time_steps": {"dt": 3, "w": 3, "period": 3},
    "series": {"stamps": 3, "values": 3, "where": 3, "no_value": 3},
}
"""Optional columns that a sheet gained, by their format. An older workbook's are its own."""
_DIMENSIONS = {"year": YEAR, "years": YEAR, "subprocess": SUBPROCESS, "t": "time step"}
_DIMENSIONS |= dict.fromkeys(("region", "regions"), "region")
_OWN_REMEDY = "If the sheet is your own, start its name with _."


def find_tables(grids: list[Grid], findings: Findings) -> dict[str, Table]:
    """The table of each known sheet that has one, by the sheet's proper name."""
    by_name = {key(grid.name): grid for grid in reversed(grids)}
    version = stated_version(_preview("settings", by_name))
    tables: dict[str, Table] = {}
    for grid in grids:
        name = key(grid.name)
        if name not in SHEETS:
            _report_unknown(grid.name, version, findings)
        elif by_name[name] is not grid:
            message = f"Duplicate sheet: {quoted(by_name[name].name)} has the same name."
            findings.error(Cell(grid.name), message, "Keep one of the two.", grid.name)
        elif not (grid.rows or name in REQUIRED):
            continue
        elif version < _SINCE.get(name, 1) and not _header_fits(name, by_name):
            findings.warn(
                Cell(grid.name),
                f"The sheet {quoted(grid.name)} is taken for your own, and is ignored: its header "
                f"does not fit the sheet of that name in format {_SINCE[name]}.",
                f"{_OWN_REMEDY} If it is to count, set format_version to {FORMAT_VERSION}.",
                grid.name,
            )
        elif table := _table(name, grid, version, findings):
            tables[name] = table
    for name in REQUIRED:
        if name not in by_name:
            message = f"The workbook has no sheet {quoted(name)}."
            findings.error(Cell(name), message, "Add it, as in the workbook of 'energy template'.")
    return tables


def _preview(name: str, grids: dict[str, Grid]) -> Table | None:
    """A sheet's table, with its faults left for later."""
    if name not in grids:
        return None
    required, optional = SHEETS[name]
    return find_table(grids[name], required, (*optional, "scenario"), Findings())


def _header_fits(name: str, grids: dict[str, Grid]) -> bool:
    if (table := _preview(name, grids)) is None:
        return False
    others = [header for header in table.others.values() if not is_own(header)]
    dims = PARAMETERS[name].widest_dims if name in PARAMETERS else ()
    if STEP in dims:
        listed = _preview("subprocesses", grids)
        rows = listed.rows(Findings()) if listed else ()
        known = {_technology(row.read("subprocess", cells.name)) for row in rows}
        return not others or any(_technology(shown(header)) in known for header in others)
    if name in _WITH_YEAR_COLUMNS or (SUBPROCESS in dims and YEAR in dims):
        return all(map(is_year_like, others)) and bool(others or "value" in table.columns)
    return not others


def _technology(name: str | None) -> str:
    return key((name or "").partition(AT)[0])


def _table(name: str, grid: Grid, version: int, findings: Findings) -> Table | None:
    required, optional = SHEETS[name]
    later = LATER_COLUMNS.get(name, {})
    optional = (*optional, *(c for c, since in later.items() if since <= version), "scenario")
    wide = name in _WITH_YEAR_COLUMNS
    wide |= name in PARAMETERS and len(PARAMETERS[name].widest_dims) > 1
    table = find_table(grid, required, optional, findings, wide=wide, version=version)
    if table and name in PARAMETERS:
        _refuse_other_dimensions(name, table, findings)
        report_mangled(table, findings)
    if table and name in ("subprocesses", "catalogue") and version >= 3:
        report_mangled(table, findings)
    if table and name == PEAK_CHARGES.name:
        _refuse_other_dimensions(name, table, findings)
    if table and not wide:
        expected = [c for c in (*required, *optional) if _SINCE.get(c, 1) <= version]
        for column, header in table.others.items():
            if name in PARAMETERS and is_year_like(header):
                message = f"{name} has no column for each year, so {quoted(header)} cannot be used."
                findings.error(table.header(column), message, "Use the column 'value'.", header)
            elif since := later.get(key(str(header))):
                findings.warn(
                    table.header(column),
                    f"The column {quoted(header)} is ignored: it belongs to format {since}, and "
                    f"this workbook is of format {version}.",
                    f"If it is to count, set format_version to {since} on the sheet 'settings'. "
                    "If the column is your own, start its name with _.",
                    header,
                )
            elif name == "subprocesses" and version >= 3 and (hint := _column_meant(header)):
                message = f"The column {quoted(header)} is unknown."
                findings.error(table.header(column), message, f"{hint} {OWN_COLUMN_REMEDY}", header)
            else:
                report_unknown_column(table, column, expected, findings)
    return table


def _column_meant(header: object) -> str | None:
    """What to type for a header of `subprocesses` that is plainly meant to give a parameter."""
    if not isinstance(header, str) or is_own(header):
        return None
    bare = key(re.sub(r"[(\[].*", "", header))
    if is_year_like(header) and any(name in bare for name in ("demand", "cost", "cap")):
        return "A column here holds for all years. Give years on the parameter's own sheet."
    if bare in SHORT_FORM:
        return f"Call it {quoted(bare)}. Units are set on the sheet 'units'."
    if bare in PARAMETERS:
        sheet = bare if PARAMETERS[bare].dims else "settings"
        return f"{bare} is not one number for each subprocess, so give it on the sheet '{sheet}'."
    if nearest(bare, SHORT_FORM, 0.9):
        return suggestion(bare, SHORT_FORM)
    words = set(re.findall(r"[^\W_]+", bare))
    alike = [name for name in BY_SUBPROCESS if words and words <= {*name.split("_")}]
    alike = alike or [*filter(None, [reworded(bare, BY_SUBPROCESS)])]
    names = listed(map(quoted, alike), word="or")
    return our_name(bare) or (f"Did you mean {names}?" if alike else None)


def _refuse_other_dimensions(name: str, table: Table, findings: Findings) -> None:
    """With its column `year` ignored, a value for one year would count in all of them."""
    dims = DECLARED[name].widest_dims
    if STEP in dims:  # there, any header may be the name of a subprocess
        return
    for column, header in list(table.others.items()):
        dimension = _DIMENSIONS.get(key(str(header)))
        if dimension and (dimension != "region" or table.version > 1):
            del table.others[column]
            remedy = f"{name} is the same for every {dimension}. {OWN_COLUMN_REMEDY}"
            if dimension == YEAR and YEAR in dims:
                remedy = "Give each year a column of its own, headed by the year, such as 2030."
            elif dimension == "region" and dims != (YEAR,):
                remedy = f"Write the region after the name of the subprocess, as in wind{AT}north."
            message = f"{name} cannot have a column {quoted(header)}."
            findings.error(table.header(column), message, remedy, header)


def is_year_like(header: object) -> bool:
    """A year, or an attempt at one: 2030.5, FY2030, a date, or 2O30 with a letter."""
    if isinstance(header, str):
        return not is_own(header) and sum(map(str.isdigit, header)) >= 3
    return isinstance(header, float | datetime)


def _report_unknown(name: str, version: int, findings: Findings) -> None:
    tidied = key(name)
    if letters(name) == "readme" or tidied.startswith("_"):
        return
    known = [sheet for sheet in (*SHEETS, *PARAMETERS) if _SINCE.get(sheet, 1) <= version]
    ours, match = our_name(name), _meant(name, known)
    is_meant = version >= max(_SINCE[OURS[letters(name)]], 2) if ours else match is not None
    longer = (sheet for sheet in SHEETS if len(tidied) > 3 and tidied in sheet)
    match = match or _meant(name, [*SHEETS, *PARAMETERS]) or next(longer, None)
    hint = ours or ""
    if match and not ours:
        hint = f"Did you mean {quoted(match)}?"
        if match not in SHEETS:
            hint = f"Give {quoted(match)} as a row of the sheet 'settings'."
    findings.add(
        "error" if is_meant else "warning",
        Cell(name),
        f"The sheet {quoted(name)} is unknown" + ("." if is_meant else ", and is ignored."),
        f"{hint} {_OWN_REMEDY}".lstrip(),
        name,
    )


def _meant(name: str, known: list[str]) -> str | None:
    return nearest(name, known, MISSPELT) or reworded(name, filter(PARAMETERS.get, known))
