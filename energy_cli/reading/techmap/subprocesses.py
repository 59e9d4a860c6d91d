"""The sheet ConversionSubProcess, with the lists of commodities and processes that it draws on."""

from collections import Counter
from dataclasses import dataclass, replace

from energy_cli.basics.problems import Cell
from energy_cli.basics.wording import listed_names, quoted
from energy_cli.reading import cells, limits
from energy_cli.reading.findings import Findings
from energy_cli.reading.names import key, suggestion
from energy_cli.reading.table import Row, Table
from energy_cli.reading.techmap.yearly import Given, read_given
from energy_cli.scenario.parameters import OUTSIDE, PARAMETERS, STEP, SUBPROCESS
from energy_cli.scenario.scenario import Subprocess

PROCESS = "conversion_process_name"
KEY_COLUMNS = (PROCESS, "commodity_in", "commodity_out")
PARAMETER_COLUMNS = [p.name for p in PARAMETERS.values() if SUBPROCESS in p.dims and p.since == 1]
_REMARK_ROWS = 2


@dataclass(frozen=True)
class Listed:
    """The names on the sheet Commodity or ConversionProcess, by key, and their colours."""

    sheet: str
    names: dict[str, str]
    colors: dict[str, str]

    def resolve(self, row: Row, column: str) -> str | None:
        name = row.require(column, cells.name)
        if name is None or key(name) in self.names:
            return name and self.names[key(name)]
        row.findings.error(
            row.cell(column),
            f"{quoted(name)} is not on the sheet {self.sheet}.",
            lambda: suggestion(name, self.names.values(), "If it is new, add it there."),
            name,
        )
        return name


@dataclass(frozen=True)
class SubprocessRow:
    subprocess: Subprocess
    definition: dict[str, Cell]
    given: list[Given]
    profiles: dict[str, tuple[str, Cell]]
    """The name of the series, and its cell, by parameter."""


def read_list(table: Table, column: str, findings: Findings) -> Listed:
    found = Listed(table.grid.name, {}, {})
    seen: dict[str, int] = {}
    for row in table.rows(findings):
        name = row.read(column, cells.name)
        if name and not row.is_repeat(key(name), seen, column, quoted(name)):
            found.names[key(name)] = name
            found.colors[name] = row.read("color", cells.color, "warning") or ""
    return found


def read_entries(
    table: Table, processes: Listed, commodities: Listed, findings: Findings
) -> list[SubprocessRow] | None:
    """None if a row does not say what it is, since the others would then mislead the checks."""
    commodities.names[key(OUTSIDE)] = OUTSIDE
    rows = [row for row in table.rows(findings) if _is_subprocess(row)]
    limits.refuse_many_subprocesses(len(rows), table.header(PROCESS))
    _warn_of_scenario_column(rows, findings)
    entries, is_whole = [], True
    seen: dict[tuple[str, str, str], int] = {}
    for row in rows:
        process = processes.resolve(row, PROCESS)
        taken, made = (commodities.resolve(row, column) for column in KEY_COLUMNS[1:])
        storage = bool(row.read("is_storage", cells.yes_or_no))
        given, profiles = _parameters(row)
        if not (process and taken and made):
            is_whole = False
            continue
        name = f"{process}:{taken}>{made}"
        if not row.is_repeat((process, taken, made), seen, PROCESS, quoted(name)):
            columns = (*KEY_COLUMNS, "is_storage")
            roles = zip(("subprocess", "input", "output", "storage"), columns, strict=True)
            definition = {role: row.cell(column) for role, column in roles}
            subprocess = Subprocess(
                name, process, taken, made, storage, processes.colors.get(process, "")
            )
            entries.append(SubprocessRow(subprocess, definition, given, profiles))
    if not rows:
        findings.error(Cell(table.grid.name), "There is no subprocess.", "Add one from row 4 on.")
    return _with_short_names(entries, findings) if is_whole and rows else None


def _is_subprocess(row: Row) -> bool:
    is_remark = row.number <= row.table.header_row + _REMARK_ROWS
    if is_remark and all(map(row.has, KEY_COLUMNS)):
        row.findings.warn(
            row.cell(PROCESS),
            "The row is ignored: as in CESM, the two rows under the header are remarks.",
            "If it is a subprocess, insert rows above it.",
            row.raw(PROCESS),
        )
    elif not is_remark and not row.has(PROCESS):
        has_numbers = any(isinstance(row.raw(name), float) for name in PARAMETER_COLUMNS)
        if has_numbers or any(map(row.has, KEY_COLUMNS)):
            message = f"The row has no {PROCESS}, and is ignored."
            row.findings.warn(row.cell(PROCESS), message, "Fill it in, or clear the row.")
    return not is_remark and row.has(PROCESS)


def _parameters(row: Row) -> tuple[list[Given], dict[str, tuple[str, Cell]]]:
    given, profiles = [], {}
    for name in PARAMETER_COLUMNS:
        if STEP in PARAMETERS[name].dims:
            if series := row.read(name, cells.name):
                profiles[name] = series, row.cell(name)
        elif found := read_given(row, PARAMETERS[name]):
            given.append(found)
    return given, profiles


def _warn_of_scenario_column(rows: list[Row], findings: Findings) -> None:
    first_rows: dict[str, Row] = {}
    for row in rows:
        if row.has("scenario"):
            first_rows.setdefault(key(str(row.raw("scenario"))), row)
    if len(first_rows) > 1:
        second = list(first_rows.values())[1]
        names = listed_names(row.raw("scenario") for row in first_rows.values())
        findings.warn(
            second.cell("scenario"),
            f"The column scenario holds several names ({names}), but selects nothing: "
            "as in CESM, every row counts in every scenario.",
            "For rows that differ by scenario, use 'energy convert' and edit its workbook.",
            second.raw("scenario"),
        )


def _with_short_names(
    entries: list[SubprocessRow], findings: Findings
) -> list[SubprocessRow] | None:
    counts = Counter(entry.subprocess.process for entry in entries)
    named: dict[str, SubprocessRow] = {}
    for entry in entries:
        subprocess = entry.subprocess
        if counts[subprocess.process] == 1:
            subprocess = replace(subprocess, name=subprocess.process)
        if key(subprocess.name) in named:
            message = f"Two subprocesses would both be called {quoted(subprocess.name)}."
            findings.error(entry.definition["subprocess"], message, "Rename the process.")
            return None
        named[key(subprocess.name)] = replace(entry, subprocess=subprocess)
    return list(named.values())
