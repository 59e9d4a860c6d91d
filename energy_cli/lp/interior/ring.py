"""The rows that link each step to earlier ones: a ring of blocks, folded into a band."""

from collections.abc import Sequence
from itertools import accumulate

import numpy as np
from scipy.linalg.lapack import dpbtrf, dtbtrs

from energy_cli.basics.axes import steps_before
from energy_cli.lp.interior.elimination import Elimination
from energy_cli.lp.program import Floats

LIFTS = (1e-15, 1e-13, 1e-11, 1e-9, 1e-6)
"""The diagonal is raised by the first of these shares that lets the factorisation succeed."""
NEGLIGIBLE = 1e-100
"""Stands for zero where fill fades along the ring, and would end in slow subnormal numbers."""


class Breakdown(ArithmeticError):
    """Rounding has left a matrix without its factorisation."""


class Ring:
    """Steps are ordered 0, last, 1, last but one, ..., so that neighbours are at most two apart.

    Several rings are folded one by one, and follow each other in the same band.
    """

    def __init__(self, plan: Elimination, steps: int, starts: Sequence[int]) -> None:
        m, count, lengths = plan.row_count, len(plan.ring), np.diff([*starts, steps])
        first, length = np.repeat(starts, lengths), np.repeat(lengths, lengths)
        step = np.arange(steps) - first
        folded = first + np.where(2 * step < length, 2 * step, 2 * (length - step) - 1)
        before, lags = steps_before(starts, steps), sorted({node // m for node in plan.later})
        back = list(accumulate(range(lags[-1]), lambda at, _: before[at], initial=np.arange(steps)))
        self._rows = np.array(plan.ring)
        self._places = folded * count + np.arange(count)[:, None]
        place = dict(zip(plan.ring, self._places, strict=True))
        self._lags = []
        for lag in lags:
            nodes, ahead = [node for node in plan.later if node // m == lag], np.argsort(back[lag])
            own = np.searchsorted(plan.ring, np.array(nodes) % m)
            self._lags.append((nodes, own, back[lag], ahead))
            place |= {node: place[node % m][ahead] for node in nodes}

        border = plan.first_border
        inner = {pair: slot for pair, slot in plan.remaining.items() if pair[1] < border}
        first, second = (np.array([place[pair[side]] for pair in inner]) for side in (0, 1))
        self._width = int(abs(first - second).max()) + 1
        self._band_slots = np.array(list(inner.values()))
        self._band_places = (np.minimum(first, second) * self._width + abs(first - second)).ravel()

        outer = [
            (*pair, slot) for pair, slot in plan.remaining.items() if pair[0] < border <= pair[1]
        ]
        touched = sorted({node for _, node, _ in outer})
        self._border = np.searchsorted(plan.border_nodes, touched)
        self._couplings = [
            (touched.index(node), plan.ring.index(row % m), back[row // m], slot)
            for row, node, slot in outer
        ]
        self._unfolded = np.argsort(self._places.ravel())

    def factorise(self, slots: Floats, corner: Floats) -> None:
        """Takes the ring's share off the border's `corner`."""
        size = self._places.size
        band = np.bincount(self._band_places, slots[self._band_slots].ravel(), size * self._width)
        self._factor, failed = dpbtrf(band.reshape(size, -1).T, lower=1, overwrite_ab=1)
        if failed:
            raise Breakdown
        coupling = np.full((len(self._border), *self._places.shape), NEGLIGIBLE)
        for k, row, earlier, slot in self._couplings:
            coupling[k, row] += slots[slot].take(earlier)
        coupling = coupling.reshape(-1, size).take(self._unfolded, axis=1)
        self._coupling = self._divide(coupling.T, "N") if len(coupling) else coupling.T
        corner[np.ix_(self._border, self._border)] -= self._coupling.T @ self._coupling

    def forward(self, nodes: Floats, border: Floats) -> None:
        rhs = nodes[self._rows]
        for later, own, earlier, _ in self._lags:
            rhs[own] += nodes[later].take(earlier, axis=1)
        self._halfway = self._divide(rhs.take(self._unfolded), "N")
        border[self._border] -= self._halfway @ self._coupling

    def backward(self, nodes: Floats, border: Floats) -> None:
        found = self._divide(self._halfway - self._coupling @ border[self._border], "T")[
            self._places
        ]
        nodes[self._rows] = found
        for later, own, _, ahead in self._lags:
            nodes[later] = found[own].take(ahead, axis=1)

    def _divide(self, rhs: Floats, transposed: str) -> Floats:
        return dtbtrs(self._factor, rhs, uplo="L", trans=transposed, overwrite_b=1)[0]
