"""The factorisation of one year's normal equations: each operation runs on all steps at once."""

from collections.abc import Sequence

import numpy as np

from energy_cli.lp.interior.elimination import Elimination, Pivot, Term
from energy_cli.lp.interior.pattern import Pattern
from energy_cli.lp.interior.ring import Breakdown, Ring
from energy_cli.lp.program import Floats

ANNUAL_LIFT = 1e-13
"""The rounding of a sum over all steps. Equal annual rows would leave a pivot of just that."""


class Year:
    """A year, or some whole rings of one.

    `border` are the positions, in the whole border, of the entries that it touches.
    """

    def __init__(self, pattern: Pattern, ring_starts: Sequence[int]) -> None:
        plan = self._plan = Elimination(pattern)
        m, steps = pattern.rows.shape
        self._rows, self._columns = pattern.rows, pattern.columns
        self._absent = np.nonzero(pattern.rows < 0)
        self._ring = Ring(plan, steps, ring_starts) if plan.ring else None
        self._slots = np.empty((plan.slot_count, steps))
        self._nodes = np.empty((max([m - 1, *plan.later]) + 1, steps))
        self.border = np.array(plan.border_nodes, dtype=int) - pattern.first_border
        self._annual_rows = np.array(plan.border_nodes) < pattern.first_annual_column

    def factorise(self, weights: Floats, regularisation: float, lift: float) -> Floats:
        """What the year adds to the border's Schur complement.

        `weights` ends with a spare entry, which serves the position -1.
        """
        plan, slots = self._plan, self._slots
        weights, corner = weights[self._columns], np.zeros((len(self.border),) * 2)
        slots.fill(0)
        for slot, values in plan.constants:
            slots[slot] = values
        slots[plan.diagonal] = regularisation

        def add(term: Term) -> None:
            slots[term.slots] += term.products * weights[term.column]

        for term in plan.slack_terms:
            add(term)
        for pivot in plan.bounds:
            assert pivot.bounded
            rest = slots[pivot.slots.start].copy()
            add(pivot.bounded)
            # Among rows, the update only shrinks the column's weight. So done, nothing cancels.
            weights[pivot.bounded.column] *= rest / slots[pivot.slots.start]
            self._eliminate(pivot, corner)
        corner[np.ix_(self._annual_rows, self._annual_rows)] = 0
        for term in plan.terms:
            add(term)
        slots[plan.diagonal] *= 1 + lift
        for pivot in plan.pivots:
            self._eliminate(pivot, corner)
        if self._ring:
            self._ring.factorise(slots, corner)
        for pair, slot in plan.remaining.items():
            if pair[0] >= plan.first_border:
                a, b = np.searchsorted(plan.border_nodes, pair)
                total = slots[slot].sum() * (1 + ANNUAL_LIFT * (a == b))
                corner[a, b] = corner[b, a] = corner[a, b] + total
        return corner

    def _eliminate(self, pivot: Pivot, corner: Floats) -> None:
        """Leaves the inverse of the diagonal, and the multipliers, in the pivot's slots."""
        slots, inner = self._slots, len(pivot.neighbours)
        inverse, row = slots[pivot.slots.start], slots[pivot.slots][1:]
        if not inverse.min() > 0:
            raise Breakdown
        np.reciprocal(inverse, out=inverse)
        multipliers = row * inverse
        for a, b, targets in pivot.updates:
            slots[targets] -= multipliers[a] * row[b:]
        corner[pivot.border[:, None], pivot.border] -= multipliers[inner:] @ row[inner:].T
        row[:] = multipliers

    def forward(self, rhs: Floats) -> Floats:
        """What the year adds to the border's right-hand side."""
        plan, nodes, border = self._plan, self._nodes, np.zeros(len(self.border))
        np.take(rhs, self._rows, out=nodes[: plan.row_count], mode="wrap")
        nodes[self._absent] = 0
        nodes[plan.later] = 0
        for pivot in (*plan.bounds, *plan.pivots):
            own, multipliers = nodes[pivot.row], self._slots[pivot.slots][1:]
            for node, multiplier in zip(pivot.neighbours, multipliers, strict=False):
                nodes[node] -= multiplier * own
            border[pivot.border] -= multipliers[len(pivot.neighbours) :] @ own
        if self._ring:
            self._ring.forward(nodes, border)
        return border

    def backward(self, border: Floats, solution: Floats) -> None:
        """Completes `forward`, given the border's solution. `solution` has a spare entry."""
        plan, nodes, border = self._plan, self._nodes, border[self.border]
        if self._ring:
            self._ring.backward(nodes, border)
        for pivot in reversed((*plan.bounds, *plan.pivots)):
            own, multipliers = nodes[pivot.row], self._slots[pivot.slots][1:]
            own *= self._slots[pivot.slots.start]
            own -= np.dot(border[pivot.border], multipliers[len(pivot.neighbours) :])
            for node, multiplier in zip(pivot.neighbours, multipliers, strict=False):
                own -= multiplier * nodes[node]
        solution[self._rows] = nodes[: plan.row_count]
