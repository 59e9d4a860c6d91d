"""One year's dispatch for a given plan: the same small LP in every step, with other bounds.

The annual columns are fixed, and the annual rows are replaced by prices. So that every step has
an answer, a firm capacity may be exceeded at a rent, and a row may be missed at a penalty.

A flow is any column of a step. A capacity is an annual column that occurs in the steps only in
rows `flow <= share * capacity`, so that more of it never spoils a dispatch. It is firm if the
share is the same in every step.
"""

from dataclasses import dataclass

import numpy as np

from energy_cli.basics.tolerances import LP_NOISE
from energy_cli.lp.program import LP, Floats
from energy_cli.lp.refine.layout import Layout

_MISS_TOLERANCE = 1e-7
_HEADROOM = 10
"""Flows are capped this far above any in the plan, since prices can make a step's LP unbounded."""


@dataclass(frozen=True)
class Bounds:
    """By (step, column) and (step, row). All columns start at zero."""

    upper: Floats
    row_lower: Floats
    row_upper: Floats


@dataclass(frozen=True)
class Dispatch:
    """A year's flows by (step, column), and the values of annual columns that they rely on."""

    flows: Floats
    relies_on: Floats
    feasible: bool


class Year:
    """The columns of `matrix` are the flows, the overflows of firm capacities, then the misses."""

    def __init__(self, lp: LP, layout: Layout, year: int) -> None:
        self._lp = lp
        self.columns, self.rows = layout.columns.of_year(year), layout.rows.of_year(year)
        self.steps, self.width = self.columns.shape
        self.flow_cost = lp.cost[self.columns[0]]
        self.links = lp.matrix[layout.rows.annual][:, self.columns[0]].toarray()

        on_annual = lp.matrix[self.rows.ravel()][:, layout.columns.annual]
        on_annual.eliminate_zeros()
        self.annual = np.unique(on_annual.indices)
        self._on_annual = on_annual[:, self.annual]
        self._annual_positions = layout.columns.annual[self.annual]
        self._cost_to_add = _cost_to_add(lp, layout)[self.annual]

        step = lp.matrix[self.rows[0]][:, self.columns[0]].toarray()
        self._find_limits(step)
        self._kept = np.setdiff1d(np.arange(len(step)), self._limits)
        kept, misses, unit = step[self._kept], self._misses(), np.eye(self.width)
        self.matrix = np.hstack([kept, kept[:, self._overflowing], misses])
        self.to_flows = np.hstack(
            [unit, unit[:, self._overflowing], np.zeros((self.width, misses.shape[1]))]
        )
        self._first_miss = self.matrix.shape[1] - misses.shape[1]

    def _find_limits(self, step: Floats) -> None:
        """The rows that read `flow <= share * column`, one for a flow at most, become bounds."""
        lp, entries = self._lp, self._on_annual.tocoo()
        kind = entries.row % len(step)
        holds = np.zeros((len(step), len(self.annual)), dtype=bool)
        holds[kind, entries.col] = True
        is_limit = ((step != 0).sum(axis=1) == 1) & (step.sum(axis=1) == 1) & (holds.sum(1) <= 1)
        is_limit &= (lp.row_upper[self.rows] == 0).all(0) & (lp.row_lower[self.rows[0]] == -np.inf)
        is_limit[kind[entries.data > 0]] = False
        self._limited, first = np.unique(step[is_limit].argmax(axis=1), return_index=True)
        self._limits = np.flatnonzero(is_limit)[first]

        self.is_capacity = ~np.delete(holds, self._limits, axis=0).any(axis=0)
        self._share = -self._on_annual.sum(axis=1).reshape(self.rows.shape)[:, self._limits]
        self._limited_by = np.full(len(self._limits), -1)
        limit, column = np.nonzero(holds[self._limits] & self.is_capacity)
        self._limited_by[limit] = column
        self._firm = (self._share == self._share[0]).all(axis=0) & (self._limited_by >= 0)
        self._overflowing = self._limited[self._firm]

    def _misses(self) -> Floats:
        """Columns for missing those rows that standing still could violate."""
        lp, rows = self._lp, self.rows[:, self._kept]
        moves = np.diff(self._on_annual.indptr).reshape(self.rows.shape)[:, self._kept].any(axis=0)
        lower, upper = lp.row_lower[rows].max(axis=0), lp.row_upper[rows].min(axis=0)
        unit = np.eye(len(self._kept))
        short = np.isfinite(lower) & (moves | (lower > 0))
        over = np.isfinite(upper) & (moves | (upper < 0))
        return np.hstack([unit[:, short], -unit[:, over]])

    def bounds(self, values: Floats, growth: float = 0.0) -> Bounds:
        """For the plan in the full LP's `values`, with its capacities grown where they may."""
        lp = self._lp
        plan, most = values[self._annual_positions], lp.upper[self._annual_positions]
        plan = np.where(self.is_capacity, np.minimum(plan.clip(min=0) * (1 + growth), most), plan)
        shift = (self._on_annual @ plan).reshape(self.rows.shape)
        largest = _HEADROOM * max(values[self.columns].max(), abs(shift).max(initial=1))
        upper = np.full((self.steps, self.matrix.shape[1]), np.inf)
        upper[:, : self.width] = np.minimum(lp.upper[self.columns], largest)
        upper[:, self._limited] = np.minimum(upper[:, self._limited], -shift[:, self._limits])
        room = (most - plan)[self._limited_by[self._firm]] * self._share[0, self._firm]
        may_run = lp.upper[self.columns[:, self._overflowing]] > 0
        upper[:, self.width : self._first_miss] = room.clip(0, largest) * may_run
        rows, shift = self.rows[:, self._kept], shift[:, self._kept]
        return Bounds(upper, lp.row_lower[rows] - shift, lp.row_upper[rows] - shift)

    def cost(self, duals: Floats) -> Floats:
        """Rent and penalty exceed the clustered LP's `duals`, and so pay only where it errs."""
        flows = self.flow_cost
        firm_rows = self.rows[:, self._limits[self._firm]]
        to_add = self._cost_to_add[self._limited_by[self._firm]] / self._share[0, self._firm]
        rent = 1.5 * np.maximum(to_add, abs(duals[firm_rows]).sum(axis=0)) + 1
        dearest = max(abs(self._cost_to_add).max(initial=1), abs(duals[self.rows]).max(initial=1))
        penalty = np.full(self.matrix.shape[1] - self._first_miss, 10 * dearest + abs(flows).max())
        return np.concatenate([flows, flows[self._overflowing] + rent, penalty])

    def dispatch(self, values: Floats, solved: Floats) -> Dispatch:
        flows = solved.clip(min=0) @ self.to_flows.T
        relies_on = np.where(self.is_capacity, 0.0, values[self._annual_positions])
        # A rounding error, divided by a tiny share, must not ask for capacity.
        used = (flows[:, self._limited] - LP_NOISE) / np.where(self._share > 0, self._share, np.inf)
        usable = self._limited_by >= 0
        np.maximum.at(relies_on, self._limited_by[usable], used.max(axis=0)[usable])
        missed = solved[:, self._first_miss :].max(initial=0)
        return Dispatch(flows, relies_on, bool(missed <= _MISS_TOLERANCE))

    def row_duals(self, cost: Floats, kept_duals: Floats) -> Floats:
        """By (step, row), those of the capacity limits included."""
        duals = np.empty(self.rows.shape)
        duals[:, self._kept] = kept_duals
        duals[:, self._limits] = (cost - kept_duals @ self.matrix)[:, self._limited].clip(max=0)
        return duals


def _cost_to_add(lp: LP, layout: Layout) -> Floats:
    """Roughly, for each annual column: its cost, and the least of those that must rise with it."""
    rows, cost = layout.rows.annual, lp.cost[layout.columns.annual]
    equations = lp.matrix[rows[lp.row_lower[rows] == lp.row_upper[rows]]]
    entries = equations[:, layout.columns.annual].tocoo()
    entries.eliminate_zeros()
    row, column, size = entries.row, entries.col, abs(entries.data)
    side, paid = (entries.data > 0).astype(int), cost[column] > 0
    cheapest = np.full((entries.shape[0], 2), np.inf)
    np.minimum.at(cheapest, (row[paid], side[paid]), (cost[column] / size)[paid])
    opposite = np.nan_to_num(cheapest[row, 1 - side], posinf=0)
    return cost + np.bincount(column, size * opposite, len(cost))
