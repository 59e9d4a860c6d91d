"""Several places or products below each other in one table, and the filter that picks one."""

from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from energy_cli.basics.wording import listed, quoted
from energy_cli.reading.names import key, suggestion
from energy_cli.reading.series import header_words
from energy_cli.reading.series.doubts import WrongChoice
from energy_cli.reading.series.stamps import DAY, HOUR
from energy_cli.reading.series.text_table import Positions, TextTable

_AND = ";"
_MOST_LABELS = 60
"""So many columns are searched for the names of places."""


class SeveralPlaces(WrongChoice):
    def __init__(self, file_name: str, filters: Sequence[str], typed: str | None) -> None:
        self.filters = [f"{typed}{_AND} {text}" if typed else text for text in filters]
        super().__init__(
            "where",
            f"{quoted(file_name)} has {len(filters):,} series below each other.",
            f"Pick one in 'where': {listed(map(quoted, self.filters), word='or')}.",
        )


def rows_where(table: TextTable, typed: str) -> TextTable:
    """`typed` is such as "Area = DK1; Type = Solar", or just "DK1"."""
    for condition in filter(None, map(str.strip, typed.split(_AND))):
        name, _, wanted = (part.strip() for part in condition.rpartition("="))
        columns = [_column(table, name)] if name else _label_columns(table, ())
        rows = {column: _rows_with(table.texts(column), wanted) for column in columns}
        holding = [column for column, found in rows.items() if found.size]
        if not holding:
            named = [c for c in columns if name or c not in table.numeric]
            known = dict.fromkeys(text for column in named for text in table.texts(column) if text)
            raise WrongChoice(
                "where",
                f"No row of {quoted(table.file_name)} fits {quoted(typed)}.",
                suggestion(wanted, [*known][:2000]) or "Clear 'where'.",
            )
        if any(not np.array_equal(rows[column], rows[holding[0]]) for column in holding):
            choice = listed((quoted(f"{table.header(c)} = {wanted}") for c in holding), word="or")
            message = f"{quoted(wanted)} stands in several columns of {quoted(table.file_name)}."
            raise WrongChoice("where", message, f"Type {choice} in 'where'.")
        table = table.only(rows[holding[0]])
    return table


def filters_that_part(table: TextTable, moments: Positions, of_time: Collection[int]) -> list[str]:
    """One for each series that shares the `moments`, or none if no column tells them apart."""
    groups = pd.factorize(moments)[0]
    most_at_once = int(np.bincount(groups).max())
    # Two repeated hours in a year may be a clock change.
    repeated = np.unique(moments[np.bincount(groups)[groups] > 1] // HOUR)
    years = 1 + np.ptp(moments) // (365 * DAY)
    if len(repeated) <= 2 * years and 2 * (groups.max() + 1) > len(groups):
        return []
    labels = {}
    for column in _label_columns(table, of_time):
        codes, names = pd.factorize(np.array(table.texts(column), dtype=object))
        # Measured values tell rows apart too, but they do not recur as names do.
        if 1 < len(names) <= len(codes) // 2 and not header_words.may_tell_time(
            table.header(column)
        ):
            labels[column] = codes, names
    chosen: list[int] = []
    while labels:
        parted = {c: pd.factorize(groups * len(n) + codes)[0] for c, (codes, n) in labels.items()}
        gain = {column: int(found.max() - groups.max()) for column, found in parted.items()}
        # A place's name tells many rows apart, and a flag for a clock change very few.
        least = {c: max(2 * len(names) - 2, groups.max() / 20) for c, (_, names) in labels.items()}
        useful = [column for column in labels if gain[column] >= least[column]]
        if not useful:
            break
        best = max(useful, key=lambda c: (c not in table.numeric, gain[c] / len(labels[c][1])))
        chosen.append(best)
        groups = parted[best]
    rows = dict.fromkeys(zip(*(labels[c][1][labels[c][0]] for c in chosen), strict=True))
    still_shared = len(groups) - groups.max() - 1
    if still_shared > len(groups) // 10 or len(rows) > 2 * most_at_once:
        return []
    return [
        f"{_AND} ".join(f"{table.header(c)} = {name}" for c, name in zip(chosen, row, strict=True))
        for row in rows
    ]


def _label_columns(table: TextTable, of_time: Collection[int]) -> list[int]:
    left_out = {*table.dated, *table.timed, *table.date_parts.values(), *of_time}
    columns = [column for column in range(len(table.headers)) if column not in left_out]
    return sorted(columns, key=table.numeric.__contains__)[:_MOST_LABELS]


def _column(table: TextTable, name: str) -> int:
    headers = [table.header(column) for column in range(len(table.headers))]
    for column, header in enumerate(headers):
        if key(name) in map(key, (header, *table.headers[column])):
            return column
    message = f"{quoted(table.file_name)} has no column {quoted(name)}."
    raise WrongChoice("where", message, suggestion(name, headers))


def _rows_with(texts: list[str], wanted: str) -> Positions:
    """A spreadsheet drops the zeros of 00433."""
    wanted = _plain(wanted)
    same = {text for text in set(texts) if _plain(text) == wanted}
    return np.flatnonzero([text in same for text in texts])


def _plain(text: str) -> str:
    return (text.lstrip("0") or "0") if text.isdigit() else key(text)
