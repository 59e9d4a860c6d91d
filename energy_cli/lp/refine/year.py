"""One year's dispatch for a given plan: the same small LP in every step, with other bounds.

The annual variables are fixed, and the annual rows are replaced by prices. So that every step has
an answer, a firm plant may overflow its capacity at a rent, and a row may be missed at a penalty.
"""

from dataclasses import dataclass

import numpy as np

from energy_cli.lp.program import Floats, Indices, Program
from energy_cli.lp.refine.layout import Layout

_CAPACITY_FAMILIES = ("output_limit", "charge_limit", "level_limit")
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
    """`matrix` has the flows, the overflows, then the misses. `carried` is on the step before."""

    def __init__(self, program: Program, layout: Layout, year: int) -> None:
        lp = self._lp = program.lp
        columns, rows = layout.columns.stepwise[:, year], layout.rows.stepwise[:, year]
        has_row = (rows >= 0).all(axis=1)
        self.columns: Indices = columns[(columns >= 0).all(axis=1)].T
        self.rows: Indices = rows[has_row].T
        self.steps, self.width = self.columns.shape
        self.flow_cost = lp.cost[self.columns[0]]
        self.links = lp.matrix[layout.rows.annual][:, self.columns[0]].toarray()

        on_annual = lp.matrix[self.rows.ravel()][:, layout.columns.annual]
        self.annual = np.unique(on_annual.indices)
        self._on_annual = on_annual[:, self.annual]
        self._annual_positions = layout.columns.annual[self.annual]

        first = lp.matrix[self.rows[0]]
        same_step = first[:, self.columns[0]].toarray()
        is_limit = np.isin(layout.rows.family[has_row], _CAPACITY_FAMILIES)
        self._limits = np.flatnonzero(is_limit & ((same_step != 0).sum(axis=1) == 1))
        self._kept = np.setdiff1d(np.arange(len(same_step)), self._limits)
        self._limited = np.array([row.argmax() for row in same_step[self._limits]], dtype=int)
        self._read_capacities(program, layout.rows.of_store[has_row][self._limits])

        kept = same_step[self._kept]
        misses = self._misses()
        self.matrix = np.hstack([kept, kept[:, self._overflowing], misses])
        self.carried = np.zeros_like(self.matrix)
        if self.steps > 1:
            self.carried[:, : self.width] = first[self._kept][:, self.columns[-1]].toarray()
        unit = np.eye(self.width)
        self.to_flows = np.hstack(
            [unit, unit[:, self._overflowing], np.zeros((self.width, misses.shape[1]))]
        )
        self._first_miss = self.matrix.shape[1] - misses.shape[1]

    def _read_capacities(self, program: Program, of_store: np.ndarray) -> None:
        """Each limit row reads: flow <= share * capacity."""
        steps, kinds = self.rows.shape
        picked = self._on_annual[(np.arange(steps)[:, None] * kinds + self._limits).ravel()]
        self._share = -picked.sum(axis=1).reshape(steps, -1)
        self._capacity = np.full(len(self._limits), -1)
        entries = picked.tocoo()
        self._capacity[entries.row % max(len(self._limits), 1)] = entries.col
        self.is_capacity = np.isin(np.arange(len(self.annual)), self._capacity)
        self._firm = (self._share == self._share[0]).all(axis=0) & (self._capacity >= 0) & ~of_store
        self._overflowing = self._limited[self._firm]

        cost, named = self._lp.cost.copy(), program.columns
        if "Cap_new" in named:
            cost[named["Cap_active"].values] += cost[named["Cap_new"].values]
        self._cost_to_add = cost[self._annual_positions]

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
        room = (most - plan)[self._capacity[self._firm]] * self._share[0, self._firm]
        may_run = lp.upper[self.columns[:, self._overflowing]] > 0
        upper[:, self.width : self._first_miss] = room.clip(0, largest) * may_run
        rows, shift = self.rows[:, self._kept], shift[:, self._kept]
        return Bounds(upper, lp.row_lower[rows] - shift, lp.row_upper[rows] - shift)

    def cost(self, duals: Floats) -> Floats:
        """Rent and penalty exceed the clustered LP's `duals`, and so pay only where it errs."""
        flows = self.flow_cost
        firm_rows = self.rows[:, self._limits[self._firm]]
        to_add = self._cost_to_add[self._capacity[self._firm]] / self._share[0, self._firm]
        rent = 1.5 * np.maximum(to_add, abs(duals[firm_rows]).sum(axis=0)) + 1
        dearest = max(abs(self._cost_to_add).max(initial=1), abs(duals[self.rows]).max(initial=1))
        penalty = np.full(self.matrix.shape[1] - self._first_miss, 10 * dearest + abs(flows).max())
        return np.concatenate([flows, flows[self._overflowing] + rent, penalty])

    def dispatch(self, values: Floats, solved: Floats) -> Dispatch:
        flows = solved.clip(min=0) @ self.to_flows.T
        relies_on = np.where(self.is_capacity, 0.0, values[self._annual_positions])
        # A rounding error, divided by a tiny share, must not ask for capacity.
        used = (flows[:, self._limited] - 1e-10) / np.where(self._share > 0, self._share, np.inf)
        usable = self._capacity >= 0
        np.maximum.at(relies_on, self._capacity[usable], used.max(axis=0)[usable])
        missed = solved[:, self._first_miss :].max(initial=0)
        return Dispatch(flows, relies_on, bool(missed <= _MISS_TOLERANCE))

    def row_duals(self, cost: Floats, kept_duals: Floats) -> Floats:
        """By (step, row), those of the capacity limits included."""
        priced = kept_duals @ self.matrix + np.roll(kept_duals, -1, axis=0) @ self.carried
        duals = np.empty(self.rows.shape)
        duals[:, self._kept] = kept_duals
        duals[:, self._limits] = (cost - priced)[:, self._limited].clip(max=0)
        return duals

    def strain(self, values: Floats) -> Floats:
        """By (step, row): how far the clustered flows leave each row from its right-hand side."""
        return -(self._lp.matrix[self.rows.ravel()] @ values).reshape(self.rows.shape)
