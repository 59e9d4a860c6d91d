"""The rows that link each step to the one before: a ring of blocks, folded into a band."""

from collections.abc import Sequence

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
        self._before = steps_before(starts, steps)
        self._after = np.argsort(self._before)
        self._rows, self._next = np.array(plan.ring), np.array(plan.ring) + m
        self._places = folded * count + np.arange(count)[:, None]
        place = dict(zip(plan.ring, self._places, strict=True))
        place |= {row + m: at[self._after] for row, at in place.items()}

        inner = {pair: slot for pair, slot in plan.remaining.items() if pair[1] < 2 * m}
        first, second = (np.array([place[pair[side]] for pair in inner]) for side in (0, 1))
        self._width = int(abs(first - second).max()) + 1
        self._band_slots = np.array(list(inner.values()))
        self._band_places = (np.minimum(first, second) * self._width + abs(first - second)).ravel()

        outer = [
            (*pair, slot) for pair, slot in plan.remaining.items() if pair[0] < 2 * m <= pair[1]
        ]
        touched = sorted({node for _, node, _ in outer})
        self._border = np.searchsorted(plan.border_nodes, touched)
        self._couplings = [
            (touched.index(node), plan.ring.index(row % m), row >= m, slot)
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
        for k, row, is_next, slot in self._couplings:
            coupling[k, row] += slots[slot].take(self._before) if is_next else slots[slot]
        coupling = coupling.reshape(-1, size).take(self._unfolded, axis=1)
        self._coupling = self._divide(coupling.T, "N") if len(coupling) else coupling.T
        corner[np.ix_(self._border, self._border)] -= self._coupling.T @ self._coupling

    def forward(self, nodes: Floats, border: Floats) -> None:
        rhs = nodes[self._rows] + nodes[self._next].take(self._before, axis=1)
        self._halfway = self._divide(rhs.take(self._unfolded), "N")
        border[self._border] -= self._halfway @ self._coupling

    def backward(self, nodes: Floats, border: Floats) -> None:
        found = self._divide(self._halfway - self._coupling @ border[self._border], "T")[
            self._places
        ]
        nodes[self._rows], nodes[self._next] = found, found.take(self._after, axis=1)

    def _divide(self, rhs: Floats, transposed: str) -> Floats:
        return dtbtrs(self._factor, rhs, uplo="L", trans=transposed, overwrite_b=1)[0]
