"""Blend the dispatches found so far into one that also keeps the annual rows: an upper bound.

Any weighted mean of a year's dispatches is a dispatch, so a small LP chooses the weights and the
capacities to go with them (Dantzig-Wolfe). Its duals are the prices at which to dispatch next.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from energy_cli.lp import highs
from energy_cli.lp.program import LP, Floats, Indices
from energy_cli.lp.refine.layout import Layout
from energy_cli.lp.refine.year import Dispatch, Year
from energy_cli.lp.watch import Watch

_KEPT_PER_YEAR = 16
_TIGHT_SIMPLEX: highs.Settings = {**highs.SIMPLEX, "primal_feasibility_tolerance": 1e-9}


@dataclass(frozen=True)
class _Candidate:
    dispatch: Dispatch
    cost: float
    usage: Floats


@dataclass(frozen=True)
class Blend:
    """`at_edge` marks the annual rows that are missed, as their price has used its leeway."""

    objective: float
    prices: Floats
    at_edge: np.ndarray
    annual: Floats
    weights: Sequence[Sequence[tuple[float, Dispatch]]]


class Blender:
    def __init__(self, lp: LP, layout: Layout, years: Sequence[Year], watch: Watch) -> None:
        self._lp, self._layout, self._years, self._watch = lp, layout, years, watch
        self._annual_matrix = lp.matrix[layout.rows.annual][:, layout.columns.annual]
        self._linking = np.flatnonzero(np.any([year.links.any(axis=1) for year in years], axis=0))
        self._candidates: list[list[_Candidate]] = [[] for _ in years]

    def offer(self, dispatches: Sequence[Dispatch]) -> None:
        for year, known, dispatch in zip(self._years, self._candidates, dispatches, strict=True):
            if dispatch.feasible:
                total = dispatch.flows.sum(axis=0)
                known.append(_Candidate(dispatch, year.flow_cost @ total, year.links @ total))

    def blend(self, prices: Floats | None = None, leeway: Floats | None = None) -> Blend | None:
        """The best blend, if there is one.

        With `prices`, the annual rows may be missed at a cost that keeps their duals within
        `leeway` of those. Such a blend is no solution, but a steady guide to the next prices.
        """
        if not all(self._candidates):
            return None
        small = self._program()
        width, edges = len(small.cost), self._linking
        if prices is not None and leeway is not None:
            small = _with_edges(small, edges, (prices + leeway)[edges], (prices - leeway)[edges])
        try:
            found = highs.solve(small, _TIGHT_SIMPLEX, self._watch)
        except highs.NoOptimum:
            return None
        at_edge = np.zeros(len(self._layout.rows.annual), dtype=bool)
        if len(small.cost) > width:
            at_edge[edges] = found.values[width:].reshape(2, -1).sum(axis=0) > 1e-9
        count = len(self._layout.columns.annual)
        shares = iter(found.values[count:])
        weights = [[(next(shares), c.dispatch) for c in known] for known in self._candidates]
        self._forget(weights)
        used = [[pair for pair in year if pair[0] > 0] for year in weights]
        duals = found.duals[: len(at_edge)]
        return Blend(found.objective, duals, at_edge, found.values[:count], used)

    def values(self, blend: Blend) -> Floats:
        """The blend as values of the full LP's columns."""
        values = np.zeros(len(self._lp.cost))
        values[self._layout.columns.annual] = blend.annual
        for year, weights in zip(self._years, blend.weights, strict=True):
            values[year.columns] = sum(weight * dispatch.flows for weight, dispatch in weights)
        return values

    def _program(self) -> LP:
        """Columns: the annual ones, then the weights. Rows: the annual ones, then by year."""
        lp, rows, columns = self._lp, self._layout.rows.annual, self._layout.columns.annual
        everyone = [candidate for known in self._candidates for candidate in known]
        unit = sparse.eye_array(len(columns), format="csr")
        picks, needs, row_lower, row_upper = [], [], [lp.row_lower[rows]], [lp.row_upper[rows]]
        for year, known in zip(self._years, self._candidates, strict=True):
            picks += [unit[year.annual], sparse.csr_array((1, len(columns)))]
            needs.append(np.array([[*-c.dispatch.relies_on, 1] for c in known]).T)
            row_lower.append(np.append(np.zeros(len(year.annual)), 1))
            row_upper.append(np.append(np.where(year.is_capacity, np.inf, 0), 1))
        usage = sparse.csr_array(np.array([c.usage for c in everyone]).T)
        blocks = [[self._annual_matrix, usage], [sparse.vstack(picks), sparse.block_diag(needs)]]
        matrix = sparse.block_array(blocks, format="csr")
        added = matrix.shape[1] - len(columns)
        return LP(
            matrix,
            np.concatenate([lp.cost[columns], [c.cost for c in everyone]]),
            np.concatenate([lp.lower[columns], np.zeros(added)]),
            np.concatenate([lp.upper[columns], np.full(added, np.inf)]),
            np.concatenate(row_lower),
            np.concatenate(row_upper),
        )

    def _forget(self, weights: Sequence[Sequence[tuple[float, Dispatch]]]) -> None:
        """Keep what the blend uses, and the newest of the rest."""
        for known, shares in zip(self._candidates, weights, strict=True):
            unused = [at for at, (weight, _) in enumerate(shares) if weight <= 0]
            for at in reversed(unused[: max(len(known) - _KEPT_PER_YEAR, 0)]):
                del known[at]


def _with_edges(lp: LP, rows: Indices, highest: Floats, lowest: Floats) -> LP:
    edge = sparse.eye_array(len(lp.row_lower), format="csc")[:, rows]
    return replace(
        lp,
        matrix=sparse.hstack([lp.matrix, edge, -edge], format="csr"),
        cost=np.concatenate([lp.cost, highest, -lowest]),
        lower=np.append(lp.lower, np.zeros(2 * len(rows))),
        upper=np.append(lp.upper, np.full(2 * len(rows), np.inf)),
    )
