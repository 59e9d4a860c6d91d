"""The symbolic factorisation of one step: the tables by which the kernels work."""

from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from energy_cli.lp.interior.graph import Graph
from energy_cli.lp.interior.pattern import Pattern
from energy_cli.lp.program import Floats, Indices


class Triangle(NamedTuple):
    """The upper triangle of one step's normal equations, fill included, with a slot an entry.

    Nodes are numbered in the order of elimination: the rows that only bound a column, the other
    pivots, the ring, its rows in later steps, the annual rows, and the annual columns. A node's
    slots begin at its `starts`, with the diagonal, and `nodes` has the other node of each slot.
    """

    starts: Indices
    nodes: Indices
    first_pivot: int
    first_ring: int
    first_later: int
    first_border: int
    first_annual_column: int


class Terms(NamedTuple):
    """Each adds a factor, times a profile, times the weight of a column, to a slot.

    The last column has the weight 1. The terms before `starts[0]` come before all elimination, and
    those from `starts[k]` on belong to bound k, and to its column. The rest follow the bounds.
    """

    starts: Indices
    slots: Indices
    columns: Indices
    factors: Floats
    profile_of: Indices
    profiles: Floats


class Links(NamedTuple):
    """Slots that solving needs, each with its two nodes. The border's count from its first."""

    slots: Indices
    tails: Indices
    heads: Indices


class Elimination:
    """`border` are the entries of the whole border that the year touches.

    `rows` has the standard form's rows by node and step. `lags` and `members` tell of each node
    of the ring, or of a later step, how many steps later it lies and which of the ring it is.
    """

    def __init__(self, pattern: Pattern, graph: Graph) -> None:
        m, border, inner = len(pattern.rows), pattern.first_border, len(graph.order)
        outer = pattern.border_nodes
        self._rank = {node: rank for rank, node in enumerate([*graph.order, *outer])}
        self.border = np.array(outer, dtype=int) - border
        self.rows, self.columns = pattern.rows[graph.order[:m]], pattern.columns
        self.lags, ring = np.divmod(np.array(graph.order[graph.eliminated :], np.int32), m)
        self.members = np.searchsorted(graph.ring, ring).astype(np.int32)
        self.ring_size = len(graph.ring)

        products = self._products(pattern, graph.bounds)
        pairs = np.array([pair for group in products for _, pair, _ in group], int).reshape(-1, 2)
        keys = [self._key(*pairs.T), *(self._keys_of(graph, node) for node in graph.order)]
        self._keys = np.unique(np.concatenate(keys))
        tails, heads = np.divmod(self._keys, len(self._rank))
        starts = np.searchsorted(tails, np.arange(len(self._rank) + 1))
        firsts = len(graph.bounds), graph.eliminated, m, inner
        annual_rows = sum(node < pattern.first_annual_column for node in outer)
        self.triangle = Triangle(_compact(starts), _compact(heads), *firsts, inner + annual_rows)
        self.terms = _terms(products, self._slots(self._key(*pairs.T)), pattern.rows.shape[1])

        def links(chosen: np.ndarray, first_tail: int, first_head: int) -> Links:
            (slots,) = np.nonzero(chosen)
            ends = tails[slots] - first_tail, heads[slots] - first_head
            return Links(*map(_compact, (slots, *ends)))

        bounds, is_border = len(graph.bounds), heads >= inner
        is_inner, is_coupling = (heads > tails) & ~is_border, np.zeros(len(heads), bool)
        for node in graph.order[bounds:]:
            coupled = self._key(self._rank[node], self._border_ranks(graph.coupled[node]))
            is_coupling[self._slots(coupled)] = True
        self.bound_links = links((tails < bounds) & is_inner, 0, 0)
        self.bound_coupling = links((tails < bounds) & is_border, 0, inner)
        self.links = links((bounds <= tails) & (tails < graph.eliminated) & is_inner, *[bounds] * 2)
        self.coupling = links(is_coupling, bounds, inner)
        in_ring = (tails >= graph.eliminated) & ~is_border
        self.ring_pairs = tails[in_ring] - graph.eliminated, heads[in_ring] - graph.eliminated

    def _key(self, first: Indices | int, second: Indices) -> Indices:
        return np.minimum(first, second) * np.int64(len(self._rank)) + np.maximum(first, second)

    def _slots(self, keys: Indices) -> Indices:
        return np.searchsorted(self._keys, keys)

    def _keys_of(self, graph: Graph, node: int) -> Indices:
        near = [self._rank[other] for other in (node, *graph.near[node])]
        return self._key(near[0], np.append(near, self._border_ranks(graph.far[node])))

    def _border_ranks(self, bits: int) -> Indices:
        packed = np.frombuffer(bits.to_bytes(bits.bit_length() // 8 + 1, "little"), np.uint8)
        positions = np.flatnonzero(np.unpackbits(packed, bitorder="little"))
        return len(self._rank) - len(self.border) + np.searchsorted(self.border, positions)

    def _products(self, pattern: Pattern, bounds: dict[int, int]) -> list[list["_Product"]]:
        """In the groups of `Terms`."""
        columns = [{self._rank[n]: v for n, v in column.items()} for column in pattern.entries]

        def of(j: int, a: int, b: int) -> _Product:
            return j, (a, b), columns[j][a] * columns[j][b]

        first = [
            (len(columns), (self._rank[row], self._rank[node]), values)
            for row, entries in enumerate(pattern.annual)
            for node, values in entries.items()
        ]
        first += [of(j, *c, *c) for j, c in enumerate(columns) if len(c) == 1]
        left = {j: sorted(column) for j, column in enumerate(columns) if len(column) > 1}
        groups = [first]
        for bound, j in enumerate(bounds.values()):
            groups.append([of(j, bound, node) for node in left[j]])
            left[j].remove(bound)
        pairs = (
            (j, p) for j, nodes in left.items() for p in combinations_with_replacement(nodes, 2)
        )
        return [*groups, [of(j, *pair) for j, pair in pairs]]


_Product = tuple[int, tuple[int, int], Floats]
"""A column, two nodes, and the product of its entries with them."""


def _terms(groups: list[list[_Product]], slots: Indices, steps: int) -> Terms:
    products = [product for group in groups for product in group]
    varies = np.array([len(values) > 1 for *_, values in products], bool)
    return Terms(
        _compact(np.cumsum([len(group) for group in groups])),
        _compact(slots),
        _compact([j for j, *_ in products]),
        np.where(varies, 1, np.array([values[0] for *_, values in products])),
        _compact(np.cumsum(varies) * varies),
        np.array([np.ones(steps), *(values for *_, values in products if len(values) > 1)]),
    )


def _compact(positions: Indices | list[int]) -> Indices:
    """Kernels are compiled anew for each other type."""
    return np.array(positions, np.int32)
