"""The `t` columns of a workbook, and which of their steps a scenario models."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from itertools import pairwise

import numpy as np

from energy_cli.problems import Cell
from energy_cli.reading.findings import Findings
from energy_cli.reading.spreadsheet.grid import Value
from energy_cli.reading.table import Row, Table
from energy_cli.reading.time_steps import Step, StepReader
from energy_cli.reading.workbook.layers import Layers
from energy_cli.wording import quoted


@dataclass
class StepList:
    """The steps that one layer has on one sheet, each with its row."""

    table: Table
    rows: dict[Step, int] = field(default_factory=dict)

    def cell(self, step: Step) -> Cell:
        return self.table.grid.cell(self.rows[step], self.table.columns["t"])


class Timeline:
    def __init__(self, tables: Iterable[Table], layers: Layers) -> None:
        self._layers = layers
        self._read = StepReader(map(_step_cells, tables))

    def rows(
        self, table: Table, lists: dict[str, StepList], more: Iterable[int] = ()
    ) -> Iterator[tuple[str, Row]]:
        """Each row that has a step of its own, after adding that step to its layer's list."""
        for layer, row in self._layers.rows(table, more):
            if (step := row.require("t", self._read)) is None:
                continue
            steps = lists.get(layer) or lists.setdefault(layer, StepList(table))
            if step in steps.rows:
                row.is_repeat(step, steps.rows, "t", f"the time step {quoted(step)}")
            else:
                steps.rows[step] = row.number
                yield layer, row

    def read(self, table: Table | None) -> dict[str, StepList]:
        lists: dict[str, StepList] = {}
        for _ in self.rows(table, lists) if table else ():
            pass
        return lists


def modelled_steps(
    chosen: StepList | None, profiles: Sequence[StepList], findings: Findings
) -> dict[Step, StepList | None] | None:
    """The steps in order, each with the list that asks for it. None if they are of two kinds."""
    if not _are_of_one_kind([*([chosen] if chosen else []), *profiles], findings):
        return None
    if chosen:
        return dict.fromkeys(chosen.rows, chosen)
    if not profiles:
        return {1: None}
    origins = {step: steps for steps in reversed(profiles) for step in steps.rows}
    order = list(profiles[0].rows)
    ascending = sorted(origins)
    _warn_of_lost_row(ascending, origins, findings)
    if order != sorted(order):
        keeps_order = all(list(steps.rows) == order for steps in profiles)
        late = next(later for earlier, later in pairwise(order) if later < earlier)  # type: ignore[operator]
        findings.warn(
            profiles[0].cell(late),
            "The time steps do not ascend. They are modelled in "
            + ("the order of the rows." if keeps_order else "ascending order."),
            "The order matters to storage. To choose it, list the steps on the sheet 'time_steps'.",
            late,
        )
        ascending = order if keeps_order else ascending
    return {step: origins[step] for step in ascending}


def _warn_of_lost_row(
    ascending: list[Step], origins: dict[Step, StepList], findings: Findings
) -> None:
    """Sample days leave long gaps. A single step missing from an even series is a slip."""
    gaps = np.diff(labels(ascending)).astype(np.int64)
    lost = np.flatnonzero(gaps == 2 * gaps.min()).tolist() if len(gaps) > 2 else []
    if lost and (gaps == gaps.min()).mean() > 0.6:
        before, after = ascending[lost[0] : lost[0] + 2]
        findings.warn(
            origins[after].cell(after),
            f"A time step seems to be missing between {quoted(before)} and {quoted(after)}.",
            "Add its row. If the gap is meant, list the steps on the sheet 'time_steps'.",
            after,
        )


def labels(steps: Sequence[Step]) -> np.ndarray:
    return np.array(steps, dtype="datetime64[s]" if isinstance(steps[0], datetime) else np.int64)


def warn_of_spacing(steps: np.ndarray, dt: float, cell: Cell, findings: Findings) -> None:
    """Quarter-hourly dates with dt left at 1 would give every store a quarter of its size."""
    if steps.dtype.kind != "M" or len(steps) < 3:
        return
    gaps, counts = np.unique(np.diff(steps) / np.timedelta64(1, "h"), return_counts=True)
    usual = float(gaps[counts.argmax()])
    if usual > 0 and counts.max() > counts.sum() / 2 and not np.isclose(usual, dt, rtol=1e-3):
        findings.warn(
            cell,
            f"The time steps are {usual:g} h apart, but dt, the length of a step, is {dt:g} h.",
            f"If each step lasts until the next, set dt to {usual:g} on the sheet 'settings'.",
        )


def _step_cells(table: Table) -> list[Value]:
    column = table.columns["t"]
    return [values[column] for values in table.body.values() if column in values]


def _are_of_one_kind(lists: Sequence[StepList], findings: Findings) -> bool:
    counts = Counter(type(step) for steps in lists for step in steps.rows)
    if len(counts) < 2:
        return True
    usual = counts.most_common(1)[0][0]
    kinds = ("a number", "dates") if usual is datetime else ("a date", "numbers")
    for steps in lists:
        for step in steps.rows:
            if type(step) is not usual:
                message = f"The time step {quoted(step)} is {kinds[0]}, but most are {kinds[1]}."
                remedy = "Use numbers on all sheets, or dates on all. Check the cell's format."
                findings.error(steps.cell(step), message, remedy, step)
                break
    return False
