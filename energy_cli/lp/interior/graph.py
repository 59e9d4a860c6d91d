"""The order in which one step's rows are eliminated, and the fill that it leaves."""

import heapq
from collections import Counter

from energy_cli.lp.interior.pattern import Entries, Pattern


class Graph:
    """Which nodes touch each other as rows are eliminated. A set of border nodes is an integer.

    `order` has the eliminated rows, the ring and its later nodes. `coupled` has what each touches
    of the border once only the bounds are gone.
    """

    def __init__(self, pattern: Pattern) -> None:
        m, border = len(pattern.rows), pattern.first_border
        later = sorted({n for column in pattern.entries for n in column if m <= n < border})
        self.reach = max(later, default=0) // max(m, 1)
        self.ring = sorted({node % m for node in later})
        self.near: dict[int, set[int]] = {node: set() for node in (*range(m), *later)}
        self.far = dict.fromkeys(self.near, 0)
        for row, entries in enumerate(pattern.annual):
            self.far[row] = sum(1 << (node - border) for node in entries)
        for column in pattern.entries:
            inner = {node for node in column if node < border}
            self._join(inner, sum(1 << (node - border) for node in column.keys() - inner))

        self.bounds = _bounds(pattern.entries, set(range(m)) - set(self.ring))
        self.order: list[int] = []
        for row in self.bounds:
            self._eliminate(row)
        self.coupled = dict(self.far)
        self._by_minimum_degree(set(range(m)) - {*self.ring, *self.bounds})
        self.eliminated = len(self.order)
        self.order += [*self.ring, *later]

    def _join(self, inner: set[int], border: int) -> None:
        for node in inner:
            self.near[node] |= inner - {node}
            self.far[node] |= border

    def _eliminate(self, row: int) -> None:
        self.order.append(row)
        self._join(self.near[row], self.far[row])
        for node in self.near[row]:
            self.near[node].discard(row)

    def _by_minimum_degree(self, rows: set[int]) -> None:
        def degree(row: int) -> tuple[int, int, int]:
            return len(self.near[row]), self.far[row].bit_count(), row

        waiting = sorted(map(degree, rows))
        while rows:
            *_, row = least = heapq.heappop(waiting)
            if row in rows and least == degree(row):
                rows.remove(row)
                self._eliminate(row)
                for other in self.near[row] & rows:
                    heapq.heappush(waiting, degree(other))


def _bounds(columns: list[Entries], rows: set[int]) -> dict[int, int]:
    """The rows that, slacks and annual columns apart, hold just one column; and that column."""
    held = [(row, j) for j, c in enumerate(columns) if len(c) > 1 for row in c.keys() & rows]
    count = Counter(row for row, _ in held)
    return {row: j for row, j in sorted(held) if count[row] == 1}
