"""Which stored values of formulas can be trusted, and what stands in for those that cannot.

A script stores no value for a formula, or 0. LibreOffice keeps such a 0 when it saves the file, and
a workbook in manual mode keeps whatever was last calculated.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from energy_cli.basics.problems import Problem
from energy_cli.basics.tolerances import SAME_INPUT
from energy_cli.basics.wording import counted, quoted
from energy_cli.reading.spreadsheet.grid import RECALCULATE, ErrorValue, Grid, Uncomputed, Value

Rows = dict[int, dict[int, Value]]


@dataclass(frozen=True)
class Evidence:
    """What a file shows of how its formulas got their values, on the user's own sheets too."""

    is_manual: bool = False
    asks_to_calculate: bool = False
    formulas: int = 0
    zeros: int = 0
    is_volatile: bool = False
    """Whether it draws random numbers or asks for the date, so that values differ each time."""

    @property
    def is_stale(self) -> bool:
        return self.is_manual or self.asks_to_calculate


def settle(grids: list[Grid], evidence: Evidence, calculate: Callable[[], dict[str, Rows]]) -> None:
    """What has no value to trust ends as `Uncomputed`, to be named if it is used.

    `calculate` gives the sheets anew, with `Uncomputed` wherever it fails.
    """
    places = ((grid.rows.get(r, {}), c) for grid in grids for r, c in grid.formulas)
    is_incomplete = any(type(values.get(column)) is Uncomputed for values, column in places)
    if not (is_incomplete or evidence.is_stale or evidence.zeros):
        return
    calculated = calculate()
    filled = {grid.name: _settle_sheet(grid, calculated[grid.name], evidence) for grid in grids}
    if first := next((grid for grid in grids if filled[grid.name]), None):
        count = counted(sum(map(len, filled.values())), "formula")
        message = (
            f"The file holds no values for {count}, so energy has calculated them. Its rounding "
            "can differ from a spreadsheet's, as in a test for equality."
        )
        cell = first.cell(*filled[first.name][0])
        first.remarks.append(Problem("note", message, cell, remedy=RECALCULATE))


def _settle_sheet(grid: Grid, calculated: Rows, evidence: Evidence) -> list[tuple[int, int]]:
    """Returns the cells that have got their value here."""
    stored_rows, filled, doubts = grid.rows, [], {}
    # The other cells of an array formula are not marked as formulas, and come only from here.
    grid.rows = {row: dict(values) for row, values in calculated.items()}
    for (row, column), formula in grid.formulas.items():
        stored, fresh = (rows.get(row, {}).get(column) for rows in (stored_rows, calculated))
        if isinstance(stored, Uncomputed):
            filled += [] if isinstance(fresh, Uncomputed) else [(row, column)]
            continue
        value, doubt = _judged(formula, stored, fresh, evidence)
        if doubt:
            doubts[row, column] = doubt
        grid.put(row, column, value)
    if doubts:
        place, doubt = next(iter(doubts.items()))
        more = f" The sheet has {len(doubts) - 1:,} more such cells." if len(doubts) > 1 else ""
        grid.remarks.append(Problem("warning", doubt + more, grid.cell(*place), remedy=RECALCULATE))
    return filled


def _judged(
    formula: Uncomputed, stored: Value | None, fresh: Value | None, evidence: Evidence
) -> tuple[Value | None, str]:
    """The value to use, and the reason to doubt it, if there is one."""
    if isinstance(stored, ErrorValue) or _are_same(stored, fresh):
        return stored, ""
    shown = "nothing" if stored is None else quoted(stored)
    is_zero = is_placeholder(stored)
    if isinstance(fresh, Uncomputed):
        if is_zero and evidence.zeros == evidence.formulas:
            obstacle = "every formula in the file holds 0, as when a script has written it"
            return replace(formula, stored=shown, obstacle=obstacle), ""
        reason = "calculation is set to manual" if evidence.is_manual else "scripts store that too"
        doubt = f"The file holds {shown} for {quoted(formula)}, which cannot be checked: {reason}."
        return stored, doubt if is_zero or evidence.is_manual else ""
    if evidence.is_volatile and not is_zero:
        return stored, ""
    obstacle = f"it comes to {'nothing' if fresh is None else quoted(fresh)}"
    if is_zero or (evidence.is_stale and not isinstance(fresh, ErrorValue)):
        return replace(formula, stored=shown, obstacle=obstacle), ""
    return stored, f"The file holds {shown} for {quoted(formula)}, which is used, but {obstacle}."


def is_placeholder(stored: Value | None) -> bool:
    """Whether it is a 0, in any format."""
    return stored in (0, timedelta(0), datetime(1899, 12, 30))


def _are_same(stored: Value | None, fresh: Value | None) -> bool:
    if isinstance(stored, float | bool) and isinstance(fresh, float | bool):
        return math.isclose(
            stored, fresh, rel_tol=SAME_INPUT, abs_tol=SAME_INPUT * (0 in (stored, fresh))
        )
    return stored == fresh
