"""The symbolic factorisation of one step: which rows go in which order, and what each touches."""

from dataclasses import dataclass
from itertools import combinations_with_replacement

import numpy as np

from energy_cli.lp.interior.pattern import Entries, Pattern
from energy_cli.lp.program import Floats, Indices


@dataclass(frozen=True)
class Term:
    """A column adds `products` times its weight to these slots of the normal equations."""

    column: int
    slots: Indices
    products: Floats


@dataclass(frozen=True)
class Pivot:
    """A row's slots hold its diagonal, then its entries with `neighbours`, then with `border`.

    Each of `updates` is (a, b, slots): take entry a times the entries from b on, off those slots.
    A row that only bounds one column has that column's `bounded` term.
    """

    row: int
    slots: slice
    neighbours: Indices
    border: Indices
    updates: list[tuple[int, int, Indices]]
    bounded: Term | None


class Elimination:
    """Each entry of the upper triangle of the normal equations, fill included, has a slot.

    `ring` are the rows that reach back, which are not eliminated here, and `later` their nodes in
    later steps. `border` are the
    entries of the border that the year touches; `Pivot.border` counts within them.
    """

    def __init__(self, pattern: Pattern) -> None:
        m = self.row_count = len(pattern.rows)
        columns, border = pattern.entries, pattern.first_border
        self.first_border = border
        self.later = sorted({node for column in columns for node in column if m <= node < border})
        self.ring = sorted({node % m for node in self.later})
        nodes = {node for entries in (*columns, *pattern.annual) for node in entries}
        self.border_nodes = sorted(node for node in nodes if node >= border)
        bounds = _bounds(columns, set(range(m)) - set(self.ring))
        order = _minimum_degree(pattern, list(bounds), self.ring)

        self._ranks = {row: position - m for position, row in enumerate(order)}
        self._slots: dict[tuple[int, int], int] = {}
        for row, near in order.items():
            for node in (row, *sorted(near, key=self._rank)):
                self._slot(row, node)
        eliminated = len(self._slots)
        self.diagonal = np.array([self._slot(row, row) for row in range(m)], dtype=int)
        self.constants = [
            (self._slot(row, node), values)
            for row, entries in enumerate(pattern.annual)
            for node, values in entries.items()
        ]
        self.slack_terms = [
            self._term(j, column) for j, column in enumerate(columns) if len(column) == 1
        ]
        left = {j: dict(column) for j, column in enumerate(columns) if len(column) > 1}
        self.bounds, self.pivots = [], []
        for row, near in order.items():
            if row in bounds:
                j = bounds[row]
                term = self._term(j, left[j], row)
                del left[j][row]
                self.bounds.append(self._pivot(row, near, term, pattern.first_annual_column))
            else:
                self.pivots.append(self._pivot(row, near, None, 0))
        self.terms = [self._term(j, column) for j, column in left.items() if column]
        self.slot_count = len(self._slots)
        self.remaining = {pair: slot for pair, slot in self._slots.items() if slot >= eliminated}

    def _rank(self, node: int) -> int:
        """Eliminated rows come before all other nodes."""
        return self._ranks.get(node, node)

    def _slot(self, first: int, second: int) -> int:
        pair = (first, second) if self._rank(first) <= self._rank(second) else (second, first)
        return self._slots.setdefault(pair, len(self._slots))

    def _term(self, j: int, column: Entries, row: int | None = None) -> Term:
        """With `row`, only the products with that row, of which the square comes first."""
        if row is None:
            pairs = list(combinations_with_replacement(column, 2))
        else:
            pairs = [(row, node) for node in sorted(column, key=self._rank)]
        products = np.broadcast_arrays(*(column[a] * column[b] for a, b in pairs))
        return Term(j, np.array([self._slot(*pair) for pair in pairs]), np.array(products))

    def _pivot(self, row: int, near: set[int], bounded: Term | None, updated_from: int) -> Pivot:
        nodes = sorted(near, key=self._rank)
        neighbours = [node for node in nodes if node < self.first_border]
        skipped = sum(node < updated_from for node in nodes)
        updates = []
        for a, node in enumerate(neighbours):
            if others := nodes[(b := max(a, skipped)) :]:
                updates.append((a, b, np.array([self._slot(node, other) for other in others])))
        first = self._slot(row, row)
        border = np.searchsorted(self.border_nodes, nodes[len(neighbours) :])
        slots = slice(first, first + 1 + len(nodes))
        return Pivot(row, slots, np.array(neighbours, dtype=int), border, updates, bounded)


def _bounds(columns: list[Entries], rows: set[int]) -> dict[int, int]:
    """The rows that, slacks and annual columns apart, hold just one column; and that column."""
    shared = {row: [j for j, c in enumerate(columns) if row in c and len(c) > 1] for row in rows}
    return {row: held[0] for row, held in shared.items() if len(held) == 1}


def _minimum_degree(pattern: Pattern, first: list[int], ring: list[int]) -> dict[int, set[int]]:
    """The rows in the order of elimination, each with the nodes that it touches by then."""
    m = len(pattern.rows)
    near = {row: set(pattern.annual[row]) for row in range(m) if row not in ring}
    for column in pattern.entries:
        for row in column.keys() & near.keys():
            near[row] |= column.keys() - {row}

    def degree(row: int) -> tuple[int, int]:
        return sum(node < pattern.first_border for node in near[row]), len(near[row])

    order, first = {}, first[::-1]
    while near:
        row = first.pop() if first else min(near, key=degree)
        order[row] = near.pop(row)
        for other in order[row] & near.keys():
            near[other] = (near[other] | order[row]) - {row, other}
    return order
