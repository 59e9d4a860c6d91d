"""The small MILPs that are cut from the whole one. HiGHS solves each."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
from scipy import sparse

from energy_cli.basics.tolerances import VIOLATION
from energy_cli.lp import highs
from energy_cli.lp.integers import FOR_FEW_INTEGERS
from energy_cli.lp.program import LP, Floats, Indices
from energy_cli.lp.watch import Watch
from energy_cli.lp.windows.spans import Span, Timetable

QUICK: highs.Settings = {
    **FOR_FEW_INTEGERS,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_max_nodes": 200,
}
THOROUGH: highs.Settings = {"mip_max_nodes": 2_000}
"""Limits on nodes, and not on time, so that a run gives the same plan on any computer."""


class Pieces:
    """`allowance` is by how much all windows together may cost more than their own optima."""

    def __init__(self, lp: LP, timetable: Timetable, allowance: float, watch: Watch) -> None:
        self.lp, self.timetable, self._watch = lp, timetable, watch
        self._allowance, self._by_column = allowance, lp.matrix.tocsc()
        self.is_integer = np.isin(np.arange(len(lp.cost)), lp.integers)
        self.annual = np.flatnonzero(timetable.is_annual)
        pattern = sparse.csr_array(lp.matrix != 0).astype(np.int32)
        self._stepwise_entries = pattern @ ~timetable.is_annual
        self.on_stocks = np.flatnonzero(self._stepwise_entries == 0)
        """The rows that hold annual columns alone."""
        self.is_used_by_steps = (~timetable.is_annual_row @ pattern)[self.annual] > 0
        """By annual column."""
        costs = abs(lp.cost[~timetable.is_annual])
        self.usual_cost = float(np.median(costs[costs > 0])) if costs.any() else 1.0

    def rows_of(self, columns: Indices) -> tuple[Indices, np.ndarray]:
        """Those that hold any of these columns, and whether each holds no other stepwise one."""
        own = self._by_column[:, columns]
        rows, counts = np.unique(own.indices[own.data != 0], return_counts=True)
        return rows, counts == self._stepwise_entries[rows]

    def alone(self, span: Span, margin: int = 0) -> tuple[LP, Indices, Indices]:
        """Without the rows that link it to other steps, which makes it a relaxation of the whole.

        It has all annual columns, at the end, and comes with its columns and rows.
        """
        lp, own = self.lp, self.timetable.columns_in(span.year, span.steps(margin))
        rows, is_inside = self.rows_of(own)
        rows, columns = np.append(rows[is_inside], self.on_stocks), np.append(own, self.annual)
        bounds = lp.lower[columns], lp.upper[columns], lp.row_lower[rows], lp.row_upper[rows]
        whole = np.flatnonzero(self.is_integer[columns])
        return LP(lp.matrix[rows][:, columns], lp.cost[columns], *bounds, whole), columns, rows

    def solved(
        self, piece: LP, steps: int, effort: highs.Settings, start: Floats | None = None
    ) -> Floats | None:
        """The best values found, if any."""
        allowed = self._allowance * steps / self.timetable.steps
        settings = {**effort, "parallel": "off", "mip_rel_gap": 0, "mip_abs_gap": allowed}
        solver = highs.load(piece, settings)
        if start is not None:
            solver.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
        with suppress(highs.NoOptimum):
            highs.run_as_set(solver, self._watch)
        self._watch.check()
        if solver.getInfo().primal_solution_status != highs.FEASIBLE:
            return None
        values = np.array(solver.getSolution().col_value)
        values[piece.integers] = values[piece.integers].round() + 0.0
        return values

    def is_impossible(self, span: Span, margin: int) -> bool:
        """Whether these steps have no solution even by themselves, whatever is built."""
        piece = self.alone(span, margin)[0]
        solver = highs.load(replace(piece, cost=0 * piece.cost), {**THOROUGH, "parallel": "off"})
        try:
            highs.run_as_set(solver, self._watch)
        except highs.NoOptimum as verdict:
            return isinstance(verdict, highs.ProvenInfeasible)
        return False


class Draft:
    """Values of all columns, whose windows are made whole one after another.

    Yearly limits cannot be kept by any one window. So they are priced by their `duals`, and a
    window that takes more than its share of the room pays `strictness` times that price again.
    """

    def __init__(self, pieces: Pieces, values: Floats, duals: Floats, strictness: float) -> None:
        self._pieces, self.values = pieces, values.copy()
        self._duals, self._strictness = duals, strictness
        self._activity = pieces.lp.matrix @ values

    def take(self, changes: list[tuple[Indices, Floats]]) -> None:
        for columns, values in changes:
            self.values[columns] = values
        self._activity = self._pieces.lp.matrix @ self.values

    def settled(
        self, span: Span, margin: int, whole_margin: bool, may_resize: bool = False
    ) -> tuple[Indices, Floats] | None:
        """New values for a window, between those around it. None if none were found."""
        pieces, lp, table = self._pieces, self._pieces.lp, self._pieces.timetable
        steps = span.steps(margin)
        columns = table.columns_in(span.year, steps)
        rows = pieces.rows_of(columns)[0]
        whole = columns if whole_margin else table.columns_in(span.year, span.steps())
        if may_resize:
            rows, columns = np.append(rows, pieces.on_stocks), np.append(columns, pieces.annual)
            whole = np.append(whole, pieces.annual)
        matrix, now = lp.matrix[rows][:, columns], self.values[columns]
        below, above = (
            bound[rows] - self._activity[rows] for bound in (lp.row_lower, lp.row_upper)
        )
        # What the LP's own rounding has left must not make a window infeasible.
        below[(below > 0) & (below < 10 * VIOLATION)] = 0
        above[(above < 0) & (above > -10 * VIOLATION)] = 0
        is_yearly = table.is_annual_row[rows] & ~np.isin(rows, pieces.on_stocks)
        share = np.where(is_yearly, len(steps) / table.steps, 1)
        piece = LP(
            matrix,
            lp.cost[columns] - (self._duals[rows] * is_yearly) @ matrix,
            lp.lower[columns],
            lp.upper[columns],
            matrix @ now + share * below,
            matrix @ now + share * above,
            np.flatnonzero(pieces.is_integer[columns] & np.isin(columns, whole)),
        )
        yearly = np.flatnonzero(is_yearly)
        usual = pieces.usual_cost / abs(matrix[yearly]).max(axis=1).toarray() if len(yearly) else 0
        prices = np.maximum(abs(self._duals[rows[yearly]]), 0.1 * usual)
        piece = _with_give(piece, yearly, self._strictness * prices)
        if may_resize:
            piece = self._with_dear_changes(piece, columns)
        is_whole = (now[piece.integers] == now[piece.integers].round()).all()
        start = np.pad(now, (0, len(piece.cost) - len(now))) if is_whole else None
        found = pieces.solved(piece, len(steps), THOROUGH if may_resize else QUICK, start)
        return None if found is None else (columns, found[: len(columns)])

    def _with_dear_changes(self, piece: LP, columns: Indices) -> LP:
        """The rest of the year needs what stands, so less of it costs as much as more."""
        own = np.flatnonzero(self._pieces.timetable.is_annual[columns])
        cost, now = piece.cost.copy(), self.values[columns[own]]
        cost[own] = 0
        held = sparse.eye_array(len(cost), format="csr")[own]
        piece = replace(
            piece,
            matrix=sparse.csr_array(sparse.vstack([piece.matrix, held])),
            cost=cost,
            row_lower=np.append(piece.row_lower, now),
            row_upper=np.append(piece.row_upper, now),
        )
        rows = np.arange(len(piece.row_lower))[len(piece.row_lower) - len(own) :]
        prices = abs(self._pieces.lp.cost[columns[own]]) + 1e-3 * self._pieces.usual_cost
        return _with_give(piece, rows, prices)


def _with_give(piece: LP, rows: Indices, prices: Floats) -> LP:
    """These rows may be missed either way, each at its price."""
    if not len(rows):
        return piece
    give = sparse.eye_array(len(piece.row_lower), format="csc")[:, rows]
    return replace(
        piece,
        matrix=sparse.csr_array(sparse.hstack([piece.matrix, give, -give])),
        cost=np.concatenate([piece.cost, prices, prices]),
        lower=np.pad(piece.lower, (0, 2 * len(rows))),
        upper=np.pad(piece.upper, (0, 2 * len(rows)), constant_values=np.inf),
    )
