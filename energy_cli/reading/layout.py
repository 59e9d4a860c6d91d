"""Finding the table on a sheet, among titles, notes, blank rows and the user's own columns."""

import re
from collections.abc import Sequence
from itertools import islice

from energy_cli.basics.problems import Cell
from energy_cli.basics.wording import listed_names, quoted
from energy_cli.reading import cells
from energy_cli.reading.findings import Findings
from energy_cli.reading.names import key, nearest, tidy
from energy_cli.reading.spreadsheet.grid import CellBudget, ErrorValue, Grid, Uncomputed, Value
from energy_cli.reading.table import Table
from energy_cli.scenario.parameters import PARAMETERS, STEP, YEAR

OWN_COLUMNS = ("note", "source", "description")
MISSPELT = 0.75
"""How alike an unknown sheet or column must be to a known one to count as a slip of the hand."""

_ROWS_SEARCHED = 200
_LABELS = r"(notes?|sources?|quellen?|hinweis)\s*:"
_NOTE_LABEL = re.compile(rf"\s*{_LABELS}\s*$", re.IGNORECASE)
_MARKED_NOTE = re.compile(rf"(# |\* |//|{_LABELS}).*", re.IGNORECASE)
_WORD = re.compile(r"[^\W\d_]{2,}\W*")
_LISTS_OF_NAMES = ("commodity", "scenario", "region", "commodity_name", "conversion_process_name")
OWN_COLUMN_REMEDY = "If the column is your own, call it 'note' or start its name with _."


def find_table(
    grid: Grid,
    required: Sequence[str],
    optional: Sequence[str],
    findings: Findings,
    *,
    wide: bool = False,
    version: int = 1,
) -> Table | None:
    """The table, or None with the reason reported. A `wide` one has a column per year or name."""
    for remark in grid.remarks:
        findings.add(remark.severity, remark.cell, remark.message, remark.remedy)
    known = {key(name): name for name in (*required, *optional)}
    header_row = _header_row(grid, known, key(required[0]))
    if header_row is None:
        _report_no_header(grid, required, findings)
        return None
    table = Table(grid, header_row, {}, version=version)
    for column, value in sorted(grid.rows[header_row].items()):
        name = known.get(key(value)) if isinstance(value, str) else None
        if name is None:
            table.others[column] = value
        elif table.columns.setdefault(name, column) != column:
            report_repeated_column(table, column, table.columns[name], findings)
    missing = [name for name in required if name not in table.columns]
    for name in missing:
        _report_missing(table, name, findings)
    if missing:
        return None
    _fill_body(table, len(required) == 1 and required[0] in _LISTS_OF_NAMES, findings)
    _report_above(table, required[0], findings)
    _report_headless(table, wide, findings)
    return table


def parameters_of(version: int) -> list[str]:
    return [name for name, parameter in PARAMETERS.items() if parameter.since <= version]


def is_own(header: Value) -> bool:
    return isinstance(header, str) and (
        key(header).removesuffix("s") in OWN_COLUMNS or key(header).startswith("_")
    )


def report_unknown_column(
    table: Table, column: int, expected: Sequence[str], findings: Findings
) -> None:
    """An error if the user probably expects the column to count, and a warning otherwise."""
    header, cell = table.others[column], table.header(column)
    if is_own(header):
        return
    if isinstance(header, ErrorValue | Uncomputed):
        try:
            cells.sound(header)
        except cells.Unreadable as fault:
            findings.error(cell, fault.message, fault.remedy, header)
        return
    text = cells.text(header)
    message = f"The column {quoted(text)} is unknown"
    if match := nearest(text, expected, MISSPELT):
        findings.error(
            cell, f"{message}.", f"Did you mean {quoted(match)}? {OWN_COLUMN_REMEDY}", header
        )
    elif match := nearest(text, parameters_of(table.version), 0.8):
        remedy = (
            f"The parameter {quoted(match)} does not belong in a column here. {OWN_COLUMN_REMEDY}"
        )
        findings.error(cell, f"{message}.", remedy, header)
    else:
        findings.warn(cell, f"{message}, and is ignored.", OWN_COLUMN_REMEDY, header)


def report_repeated_column(table: Table, column: int, first: int, findings: Findings) -> None:
    header = table.grid.rows[table.header_row][column]
    findings.error(
        table.header(column),
        f"Duplicate column: {quoted(header)} heads {quoted(table.header(first).address)} too.",
        "Keep one of the two columns. Letter case and spaces do not tell names apart.",
        header,
        [table.header(first)],
    )


def _keys(values: dict[int, Value]) -> set[str]:
    return {key(value) for value in values.values() if isinstance(value, str)}


def is_numeric(value: Value | None) -> bool:
    return value.lstrip()[:1].isdigit() if isinstance(value, str) else value is not None


def _header_row(grid: Grid, known: dict[str, str], leading: str) -> int | None:
    """The first row with the most column names. One name alone may still be part of a title."""
    best, best_score, may_be_title = None, (False, 0), False
    for number in islice(sorted(grid.rows), _ROWS_SEARCHED):
        values = grid.rows[number]
        names = _keys(values) & known.keys()
        score = (leading in names, len(names))
        if score > best_score or (score == best_score and may_be_title):
            best, best_score, may_be_title = number, score, len(names) == 1
        elif any(map(is_numeric, values.values())):
            may_be_title = False
    return best


def _report_no_header(grid: Grid, required: Sequence[str], findings: Findings) -> None:
    remedy = f"Put a header above the table, with the columns {listed_names(required)}."
    for number in islice(sorted(grid.rows), 20):
        for column, value in islice(grid.rows[number].items(), 50):
            is_text = isinstance(value, str) and key(value) != key(grid.name)
            if is_text and (match := nearest(str(value), required, MISSPELT)):
                message = f"The column {quoted(value)} is unknown."
                remedy = f"Did you mean {quoted(match)}?"
                findings.error(grid.cell(number, column), message, remedy, value)
                return
    message = f"The sheet has no header with the column {quoted(required[0])}."
    findings.error(Cell(grid.name), message, remedy)


def _report_missing(table: Table, name: str, findings: Findings) -> None:
    texts = {value: column for column, value in table.others.items() if isinstance(value, str)}
    if match := nearest(name, texts):
        message = f"The column {quoted(match)} is unknown, and {quoted(name)} is missing."
        findings.error(table.header(texts[match]), message, f"Did you mean {quoted(name)}?", match)
    else:
        cell = table.header(min(table.grid.rows[table.header_row]))
        findings.error(cell, f"The header has no column {quoted(name)}.", "Add it.")


def _report_above(table: Table, leading: str, findings: Findings) -> None:
    column = table.columns[leading]
    for number, values in table.grid.rows.items() if leading in (YEAR, STEP) else ():
        if number < table.header_row and isinstance(values.get(column), float):
            message = f"{quoted(values[column])} stands above the header, and is ignored."
            remedy = f"If it belongs to the table, move it below row {table.header_row}."
            findings.warn(table.grid.cell(number, column), message, remedy, values[column])


def _is_note(lone: Value, is_list_of_names: bool) -> bool:
    """Whether the only cell of a row is prose. In a list of names that takes a whole sentence."""
    if not isinstance(lone, str):
        return False
    text = tidy(lone[:500])
    is_wordy = sum(bool(_WORD.fullmatch(word)) for word in text.split()) >= 3
    is_prose = text.endswith(".") if is_list_of_names else not re.search(r"\d:\d\d", text)
    return bool(_MARKED_NOTE.fullmatch(text)) or (is_wordy and is_prose)


def _is_labelled_note(values: dict[int, Value]) -> bool:
    """Such as `Source:` in one cell, and the source in the next."""
    label = next(iter(values.values()))
    is_label = isinstance(label, str) and bool(_NOTE_LABEL.match(label))
    return is_label and all(isinstance(text, str) for text in values.values())


def _fill_body(table: Table, is_list_of_names: bool, findings: Findings) -> None:
    grid = table.grid
    header = grid.rows[table.header_row]
    banners = {top for top, left, bottom, right in grid.merged if top == bottom and right > left}
    for number in sorted(grid.rows):
        values = grid.rows[number]
        if number <= table.header_row or values == header:
            continue
        column, value = next(iter(values.items()))
        is_banner = number in banners and not is_numeric(value)
        is_lone_note = len(values) == 1 and (is_banner or _is_note(value, is_list_of_names))
        if is_lone_note or _is_labelled_note(values):
            if column in header and not is_own(header[column]):
                message = f"The row with the text {quoted(value)} is taken for a note."
                findings.add("note", grid.cell(number, column), message, value=value)
        else:
            table.body[number] = values
    _spread_merged(table)


def _spread_merged(table: Table) -> None:
    """A merged cell shows its value across all its rows and columns, so it counts in each."""
    header = table.grid.rows[table.header_row]
    last_row, last_column = max(table.body, default=0), max(header)
    budget = CellBudget()
    for top, left, bottom, right in table.grid.merged:
        if (value := table.body.get(top, {}).get(left)) is None:
            continue
        rows, columns = (
            range(top, min(bottom, last_row) + 1),
            range(left, min(right, last_column) + 1),
        )
        budget.spend(len(rows) * len(columns), table.grid.name)
        for number in rows:
            if number in table.body:
                table.body[number].update((c, value) for c in columns if c in header)


def _report_headless(table: Table, wide: bool, findings: Findings) -> None:
    """Numbers under no header. Next to year or profile columns, a header was probably lost."""
    header = table.grid.rows[table.header_row]
    first_rows: dict[int, int] = {}
    for number, values in table.body.items():
        for column in values.keys() - header.keys():
            if is_numeric(values[column]):
                first_rows.setdefault(column, number)
    for column, number in sorted(first_rows.items()):
        is_lost = wide and column - 1 in header and not is_own(header[column - 1])
        findings.add(
            "error" if is_lost else "warning",
            table.grid.cell(number, column),
            "The value stands in a column without a header"
            + ("." if is_lost else ", and is ignored."),
            f"Give the column a header in row {table.header_row}. {OWN_COLUMN_REMEDY}",
            table.body[number][column],
        )
