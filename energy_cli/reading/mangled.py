"""Numbers that an import with the wrong decimal mark has made 1,000 times too small or too large.

Such an import leaves most values as text, and misreads those with one mark before three digits:
the German 10.536 becomes about ten, and in the other direction the English 10.536 ten thousand.
The text that is left beside them gives it away.
"""

from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from statistics import median

from energy_cli.basics.wording import quoted, shown
from energy_cli.reading import cells
from energy_cli.reading.findings import Findings
from energy_cli.reading.layout import is_own
from energy_cli.reading.spreadsheet.grid import Value
from energy_cli.reading.table import Table
from energy_cli.scenario.parameters import STEP, SUBPROCESS, YEAR

_LABELS = (STEP, YEAR, SUBPROCESS, "scenario")
_REMEDY = (
    "Import the data again with its own decimal mark: in Excel, Data > From Text/CSV, with the "
    "file's locale. If the number is right, store the texts beside it as numbers."
)


def report_mangled(table: Table, findings: Findings) -> None:
    labels = {number for name, number in table.columns.items() if name in _LABELS}
    labels |= {number for number, header in table.others.items() if is_own(header)}
    rows, columns = set(), set()
    for row, values in table.body.items():
        for column in values.keys() - labels if str in map(type, values.values()) else ():
            if type(values[column]) is str:
                rows.add(row)
                columns.add(column)
    # Down a column, profiles and yearly figures are alike. Subprocesses are so only along a row.
    is_series = STEP in table.columns or YEAR in table.columns
    for column in sorted(columns):
        line = {(r, column): values[column] for r, values in table.body.items() if column in values}
        _report(table, line, is_series, findings)
    for row in sorted(rows) if SUBPROCESS in table.columns else ():
        line = {(row, c): value for c, value in table.body[row].items() if c in table.others}
        _report(table, {p: v for p, v in line.items() if p[1] not in labels}, True, findings)


def _report(
    table: Table, line: Mapping[tuple[int, int], Value], are_alike: bool, findings: Findings
) -> None:
    texts: dict[str, float] = {}
    for value in set(line.values()):
        if isinstance(value, str) and ("," in value or "." in value):
            with suppress(cells.Unreadable):
                texts[value] = abs(cells.number(value))
    numbers = {place: abs(v) for place, v in line.items() if isinstance(v, float) and v}
    sizes = [size for size in texts.values() if size]
    if not (sizes and numbers):
        return
    low, middle, high = min(sizes), median(sizes), max(sizes)
    suspects = defaultdict(list)
    for place, size in numbers.items():
        fits_grown = low / 5 <= 1000 * size <= 5 * high and 100 * size < middle
        fits_shrunk = low / 5 <= size / 1000 <= 5 * high and size > max(100 * middle, 10 * high)
        has_three_decimals = size >= 1 and round(size, 3) == size
        # Any import makes numbers of whole ones, so these must lie apart from the texts.
        if fits_grown and has_three_decimals and (size % 1 or (are_alike and 2 * size < low)):
            suspects[1000.0].append(place)
        elif fits_shrunk and are_alike and size % 1 == 0 and size >= 100:
            suspects[0.001].append(place)
    for factor, places in suspects.items():
        typed = line[places[0]]
        assert isinstance(typed, float)
        example = min(texts, key=lambda text: (abs(texts[text] - abs(typed) * factor), text))
        more = f" The same goes for {len(places) - 1:,} more." if len(places) > 1 else ""
        findings.add(
            # A few spikes among many whole numbers may be real, and so may growth over the years.
            "error" if STEP in table.columns and 4 * len(places) >= len(numbers) else "warning",
            table.grid.cell(*places[0]),
            f"The number {shown(typed)} stands beside numbers stored as text, such as "
            f"{quoted(example)}, and probably means {shown(typed * factor)}: an import has "
            f"mistaken the decimal mark.{more}",
            _REMEDY,
            typed,
        )
