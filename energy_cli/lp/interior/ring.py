"""The rows that link each step of a span to earlier ones, as a band."""

from collections.abc import Sequence

import numpy as np

from energy_cli.lp.interior import band
from energy_cli.lp.interior.cuts import Span
from energy_cli.lp.interior.elimination import Elimination
from energy_cli.lp.program import Floats

NEGLIGIBLE = 1e-100
"""Stands for zero where fill fades along the band, and would end in slow subnormal numbers."""


class Ring:
    """The outer unknowns are the year's border, and then the rows at the cuts that it touches.

    Their coupling with the band is dense, and by far the largest array. So only the rows that a
    block of steps works on exist at a time, and solving does without.
    """

    def __init__(self, plan: Elimination, span: Span, blocks: Sequence[slice]) -> None:
        size, self._border = plan.ring_size, len(plan.border)
        self._plan, rows = plan, size * len(span.band)
        self.outer = self._border + size * len(span.cuts)
        place = np.zeros(span.ahead.max() + 1, np.int32)
        place[span.band] = size * np.arange(len(span.band)) - rows
        place[span.cuts] = self._border + size * np.arange(len(span.cuts))
        # The border is the same for every step, and takes the last lag.
        places = place[span.ahead]
        self._layout = (
            np.pad(places, ((0, 1), (0, 0))),
            np.append(plan.lags, np.full(self._border, len(places))).astype(np.int32),
            np.append(plan.members, np.arange(self._border)).astype(np.int32),
        )
        self._band = np.empty((rows, self._width(places)))

        in_band = np.where(places < 0, places + rows, rows)
        firsts = [in_band[:, at].min() for at in blocks]
        self._ready = np.minimum.accumulate([rows, *firsts[:0:-1]])[::-1].tolist()
        ends = [(places[:, at][places[:, at] < 0].max(initial=-rows)) for at in blocks]
        self._touched = np.maximum.accumulate(np.add(ends, rows + size)).clip(max=rows).tolist()
        widths = [max(places[:, at].max() + size, self._border) for at in blocks]
        self._widths = np.maximum.accumulate(widths).tolist()
        near = np.unique(places[:, (places >= 0).any(axis=0)])
        self._near = (near[near < 0, None] + rows + np.arange(size)).ravel()
        self._to_cuts = np.empty((len(self._near), self.outer - self._border))

    def _width(self, places: np.ndarray) -> int:
        plan, widest = self._plan, 0
        tails, heads = plan.ring_pairs
        for one, other in set(
            zip(plan.lags[tails].tolist(), plan.lags[heads].tolist(), strict=True)
        ):
            apart = (places[other] - places[one])[(places[one] < 0) & (places[other] < 0)]
            chosen = (plan.lags[tails] == one) & (plan.lags[heads] == other)
            within = plan.members[heads[chosen]] - plan.members[tails[chosen]]
            if len(apart):
                widest = max(widest, apart.max() + within.max(), -apart.min() - within.min())
        return int(widest) + 1

    def begin(self) -> Floats:
        """The window on the coupling, for `add` to work in."""
        self._band.fill(0)
        self._done = 0
        kept = np.subtract([0, *self._ready[:-1]], self._band.shape[1]).clip(min=0)
        return np.full((np.subtract(self._touched, kept).max(), self.outer), NEGLIGIBLE)

    def add(self, block: int, at: slice, slots: Floats, window: Floats, corner: Floats) -> bool:
        """Takes in a block of steps, and factorises the rows that no later one touches."""
        done, ready, width = self._done, self._ready[block], self._widths[block]
        first, kept = (max(row - self._band.shape[1], 0) for row in (done, ready))
        given = slots, self._plan.triangle, *self._layout, at.start, at.stop - at.start
        band.add_steps(self._band, window, corner, first, *given)
        if not band.factorise(self._band, done, ready):
            return False
        near = slice(*np.searchsorted(self._near, (done, ready)))
        self._to_cuts[near] = window[self._near[near] - first, self._border :]
        band.divide(self._band, done, ready, window, first, width)
        divided = window[done - first : ready - first, :width]
        corner[:width, :width] -= divided.T @ divided
        used = self._touched[block] - first
        window[: used - (kept - first)] = window[kept - first : used]
        window[used - (kept - first) : used] = NEGLIGIBLE
        self._done = ready
        return True

    def solve(self, nodes: Floats, outer: Floats) -> Floats:
        """Solves for the `nodes` in place, given the outer unknowns. Returns what the cuts lack."""
        vector = np.zeros(self.outer + len(self._band))
        own, cuts = vector[self.outer :], slice(self._border, self.outer)
        band.collect(vector, nodes, *self._layout)
        own[self._near] -= self._to_cuts @ outer[cuts]
        band.solve(self._band, own)
        left = vector[cuts] - own[self._near] @ self._to_cuts
        vector[cuts] = outer[cuts]
        band.hand_out(vector, nodes, *self._layout)
        return left
