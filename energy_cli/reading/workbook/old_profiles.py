"""The sheets with one row per time step and one column per subprocess."""

from array import array
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce
from itertools import islice
from math import nan

import numpy as np
from numpy.typing import NDArray

from energy_cli.reading import cells
from energy_cli.reading.findings import Findings
from energy_cli.reading.layout import (
    OWN_COLUMN_REMEDY,
    is_numeric,
    is_own,
    report_repeated_column,
    report_unknown_column,
)
from energy_cli.reading.names import key
from energy_cli.reading.spreadsheet.grid import column_letters
from energy_cli.reading.table import Table
from energy_cli.reading.time_steps import Step
from energy_cli.reading.workbook.structure import Spellings, report_unknown_subprocess
from energy_cli.reading.workbook.timeline import StepList, Timeline
from energy_cli.scenario.parameters import Parameter
from energy_cli.scenario.sources import Sources
from energy_cli.wording import listed_names, quoted


@dataclass
class _Cells:
    """The filled cells of one column in one layer. An unreadable one is NaN."""

    rows: "array[int]" = field(default_factory=lambda: array("i"))
    values: "array[float]" = field(default_factory=lambda: array("d"))


class ProfileSheet:
    def __init__(
        self,
        parameter: Parameter,
        table: Table,
        timeline: Timeline,
        names: Spellings,
        findings: Findings,
    ) -> None:
        self._parameter, self._table = parameter, table
        self._columns = _subprocess_columns(table, names, findings)
        self._steps: dict[str, StepList] = {}
        self._cells: dict[str, dict[int, _Cells]] = defaultdict(lambda: defaultdict(_Cells))
        wanted = set(self._columns.values())
        low, high = parameter.range.low, parameter.range.high
        for layer, row in timeline.rows(table, self._steps, wanted) if wanted else ():
            columns = self._cells[layer]
            for column, value in row.values.items():
                if column in wanted:
                    # Nearly every cell is a number in range, and this loop runs millions of times.
                    is_plain = type(value) is float and low <= value < high
                    number = value if is_plain else row.parameter(column, parameter)
                    filled = columns[column]
                    filled.rows.append(row.number)
                    filled.values.append(nan if number is None else number)  # type: ignore[arg-type]
        self._warn_of_empty_columns(findings)

    def _warn_of_empty_columns(self, findings: Findings) -> None:
        for name, column in self._columns.items():
            if self._steps and not any(column in layer for layer in self._cells.values()):
                message = f"The column is empty, so {quoted(name)} has no {self._parameter.name}."
                findings.warn(self._table.header(column), message, "Fill it, or delete it.", name)

    def step_lists(self, chain: Sequence[str], names: Collection[str]) -> list[StepList]:
        """Nothing if the sheet holds no profile for these layers and subprocesses."""
        layers = [layer for layer in chain if layer in self._steps]
        columns = [column for name, column in self._columns.items() if name in names]
        is_used = any(column in self._cells[layer] for layer in layers for column in columns)
        return [self._steps[layer] for layer in layers] if is_used else []

    def fill(
        self,
        target: NDArray[np.float64],
        chain: Sequence[str],
        positions: Mapping[str, int],
        steps: Mapping[Step, StepList | None],
        sources: Sources,
        findings: Findings,
    ) -> None:
        if not self.step_lists(chain, positions):
            return
        # The row that gives each modelled step in each layer, or 0.
        layer_rows = {
            layer: np.array([self._steps[layer].rows.get(step, 0) for step in steps], np.int32)
            for layer in chain
            if layer in self._steps
        }
        last_rows = reduce(lambda below, rows: np.where(rows, rows, below), layer_rows.values())
        order = list(steps)
        self._report_missing([order[i] for i in np.flatnonzero(last_rows == 0)], steps, findings)
        for name, column in self._columns.items():
            if name not in positions or not any(column in self._cells[s] for s in layer_rows):
                continue
            values, rows = self._stack(name, column, layer_rows, findings)
            self._report_holes(name, column, (rows == 0) & (last_rows > 0), last_rows, findings)
            known = values[~np.isnan(values)]
            # Only a scenario with errors has gaps. They are filled so that checks can go on.
            target[positions[name]] = np.nan_to_num(values, nan=known.mean() if known.size else 1)
            place = self._parameter.name, name
            sources.cells[(*place, None)] = self._table.header(column)
            fallback = np.where(last_rows, last_rows, self._table.header_row)
            sources.profile_rows[(*place, None)] = column_letters(column), np.where(rows, rows, fallback)

    def _stack(
        self, name: str, column: int, layer_rows: dict[str, NDArray[np.int32]], findings: Findings
    ) -> tuple[NDArray[np.float64], NDArray[np.int32]]:
        """A column's value in each modelled step, and the row that gives it, or 0."""
        size = len(next(iter(layer_rows.values())))
        values, rows = np.full(size, nan), np.zeros(size, np.int32)
        for layer, wanted in layer_rows.items():
            if (filled := self._cells[layer].get(column)) is None:
                continue
            filled_rows = np.asarray(filled.rows)
            index = np.searchsorted(filled_rows, wanted).clip(max=len(filled_rows) - 1)
            found = filled_rows[index] == wanted
            inherited = wanted[(wanted > 0) & ~found & (rows > 0)]
            if inherited.size:
                findings.warn(
                    self._table.grid.cell(int(inherited[0]), column),
                    f"{quoted(layer)} fills the profile of {quoted(name)} in only some of its "
                    f"rows. The {inherited.size} blank cells are inherited.",
                    "If that is not meant, fill them in.",
                )
            values[found], rows[found] = np.asarray(filled.values)[index[found]], wanted[found]
        return values, rows

    def _report_missing(
        self, missing: list[Step], steps: Mapping[Step, StepList | None], findings: Findings
    ) -> None:
        if missing and (origin := steps[missing[0]]):
            findings.error(
                origin.cell(missing[0]),
                f"The sheet {quoted(self._table.grid.name)} has no row for "
                f"{'the time step' if len(missing) == 1 else 'the time steps'} "
                f"{listed_names(missing)}.",
                "Add the rows there, or list on 'time_steps' only steps that every profile has.",
                missing[0],
                [self._table.header("t")],
            )

    def _report_holes(
        self,
        name: str,
        column: int,
        is_hole: NDArray[np.bool_],
        rows: NDArray[np.int32],
        findings: Findings,
    ) -> None:
        edges = np.flatnonzero(np.diff(is_hole, prepend=False, append=False))
        for start, end in edges.reshape(-1, 2):
            extent = "this cell is" if end - start == 1 else f"{end - start} cells from here on are"
            findings.error(
                self._table.grid.cell(int(rows[start]), column),
                f"The profile of {quoted(name)} has a hole: {extent} blank.",
                "Give a number for every modelled time step, 0 if that is meant.",
            )


def _subprocess_columns(table: Table, names: Spellings, findings: Findings) -> dict[str, int]:
    header = table.header_as_row(findings)
    columns: dict[str, int] = {}

    def has_numbers(column: int) -> bool:
        return any(is_numeric(values.get(column)) for values in islice(table.body.values(), 1000))

    if "scenario" in names and has_numbers(table.columns.get("scenario", 0)):
        message = "The column 'scenario' chooses scenarios, so it cannot hold a profile."
        findings.error(table.header("scenario"), message, "Rename the subprocess.", "scenario")
    for column, value in table.others.items():
        # A subprocess may well be called `source`.
        if is_own(value) and not (key(str(value)) in names and has_numbers(column)):
            continue
        if (name := header.read(column, cells.name)) is None or not names:
            continue
        if key(name) in names:
            first = columns.setdefault(names[key(name)], column)
            if first != column:
                report_repeated_column(table, column, first, findings)
        elif has_numbers(column):
            cell = table.header(column)
            report_unknown_subprocess(name, cell, names, findings, OWN_COLUMN_REMEDY)
        else:
            report_unknown_column(table, column, ("scenario",), findings)
    return columns
