"""The sheet `schedules`, whose rows fill a column of a profile by the calendar."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from energy_cli.basics.problems import Cell
from energy_cli.basics.wording import listed, number, quoted
from energy_cli.reading import cells
from energy_cli.reading.findings import Findings
from energy_cli.reading.names import Spellings, key
from energy_cli.reading.spreadsheet.grid import column_letters
from energy_cli.reading.table import Table
from energy_cli.reading.workbook.layers import Layers, report_idle_rows
from energy_cli.reading.workbook.parameter_rows import Numbers, spread
from energy_cli.reading.workbook.parameters import numbers_of, value_columns
from energy_cli.reading.workbook.profile_stack import Instances, Part
from energy_cli.reading.workbook.series_sheet import profile_name
from energy_cli.reading.workbook.structure import report_unknown_subprocess
from energy_cli.reading.workbook.windows import TypedWindow, has_dates
from energy_cli.scenario.parameters import PARAMETERS
from energy_cli.scenario.regions import AT
from energy_cli.scenario.timeline import Timeline

Mask = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class ScheduleRow:
    """With a `year`, it holds only in that modelled year."""

    parameter: str
    name: str
    layer: str
    year: int | None
    when: TypedWindow
    numbers: Numbers
    cells: dict[str, Cell]


class Schedules:
    def __init__(self, table: Table | None, layers: Layers, names: Spellings) -> None:
        self.rows = list[ScheduleRow]()
        columns = value_columns(table, layers.findings) if table else {}
        for layer, row in layers.rows(table, columns):
            parameter = row.require("parameter", profile_name)
            name, year = row.require("subprocess", cells.name), row.read("year", cells.year)
            when = TypedWindow.of(row)
            if columns.keys().isdisjoint(row.values):
                row.insist_on("value")
            if name and names and key(name) not in names:
                report_unknown_subprocess(name, row.cell("subprocess"), names, row.findings)
            elif parameter and name and names and when:
                numbers = numbers_of(row, PARAMETERS[parameter], columns)
                if numbers and (year is not None or not row.has("year")):
                    value = row.cell(next(iter(numbers.values())).column)
                    places = {"value": value, "year": row.cell("year")}
                    found = parameter, names[key(name)], layer, year, when, numbers, places
                    self.rows.append(ScheduleRow(*found))

    def parts(
        self,
        chain: Sequence[str],
        instances: Instances,
        years: Sequence[int],
        timeline: Timeline,
        findings: Findings,
    ) -> Iterator[tuple[str, Part]]:
        """Each parameter, with a whole column. A scenario's rows come after those it inherits."""
        rows = [row for row in self.rows if row.layer in chain and row.year in (None, *years)]
        named = ((row.name, row.cells["value"]) for row in rows if row.layer == chain[-1])
        report_idle_rows(named, chain, instances, findings)
        rows = [row for row in rows if row.name in instances]
        if not (rows and has_dates(timeline, rows[0].cells["value"], findings)):
            return
        picks = {row: row.when.picks(timeline, findings) for row in rows}
        rows.sort(key=lambda row: (chain.index(row.layer), AT in row.name))
        columns = defaultdict(list)
        for parameter, name in dict.fromkeys((row.parameter, row.name) for row in rows):
            for row in rows:
                is_for_it = row.parameter == parameter and row.name in (name, name.partition(AT)[0])
                if is_for_it and (picked := picks[row]) is not None:
                    columns[parameter, name].append((row, picked))
        for (parameter, name), own in columns.items():
            _warn_of_hidden_rows([pair for pair in own if pair[0].name == name], findings)
            is_by_year = any(row.year is not None or None not in row.numbers for row, _ in own)
            for year in years if is_by_year else [None]:
                yield parameter, self._part(name, own, years, year, findings)

    def _part(
        self,
        name: str,
        rows: list[tuple[ScheduleRow, Mask]],
        years: Sequence[int],
        year: int | None,
        findings: Findings,
    ) -> Part:
        first, parameter = rows[0][0], PARAMETERS[rows[0][0].parameter]
        values = np.full(len(rows[0][1]), np.nan_to_num(parameter.default), float)
        givers, told = np.zeros(len(values), np.int32), []
        for row, picked in (pair for pair in rows if pair[0].year in (None, year)):
            by_year, _ = spread(row.numbers, years, findings)
            value = by_year[0 if year is None or len(by_year) == 1 else years.index(year)]
            values[picked], givers[picked] = value, next(iter(row.numbers.values())).row
            told.append(f"{number(value, 6)} {str(row.when.window) or 'at all times'}")
        treatment = f"The schedule gives {'; but '.join(told)}."
        column = column_letters(next(iter(first.numbers.values())).column)
        place = name, rows[-1][0].layer, year, first.cells["value"]
        return Part(*place, values, np.ones(len(values), bool), givers, column, treatment)


def _warn_of_hidden_rows(rows: list[tuple[ScheduleRow, Mask]], findings: Findings) -> None:
    """The general row is easily typed last, where it undoes the exceptions."""
    for position, (row, picked) in enumerate(rows):
        later = [
            (other, its)
            for other, its in rows[position + 1 :]
            if other.layer == row.layer and other.year in (None, row.year) and its[picked].any()
        ]
        if later and np.any([its for _, its in later], axis=0)[picked].all():
            findings.warn(
                row.cells["value"],
                f"This row for {quoted(row.name)} has no effect: all its time steps get the value "
                f"of {listed(other.cells['value'] for other, _ in later)}.",
                "A later row overrides an earlier one. Put the general rows first, and the "
                "exceptions after them.",
            )
