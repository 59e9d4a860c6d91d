"""Split the clusters that hide the most.

A cluster understates the cost by at most the covariance, over its steps, between the rows' duals
and their residuals. It is cut where the duals differ, so that the parts keep the least of that.
"""

import heapq
from collections.abc import Sequence

import numpy as np

from energy_cli.lp.program import Floats, Indices


class Splitter:
    """`duals` and `residuals` hold, for each year, an array by (step, row)."""

    def __init__(
        self, clusters: Indices, duals: Sequence[Floats], residuals: Sequence[Floats]
    ) -> None:
        self.clusters = clusters.copy()
        self.hidden = 0.0
        self._duals, self._residuals = [], []
        self._queue: list[tuple[float, int, int, Indices, int]] = []
        for year, labels in enumerate(clusters):
            varies = np.ptp(residuals[year], axis=0) > 1e-9
            self._duals.append(duals[year][:, varies])
            self._residuals.append(residuals[year][:, varies])
            order = np.argsort(labels, kind="stable")
            for steps in np.split(order, np.flatnonzero(np.diff(labels[order])) + 1):
                self._consider(year, steps)

    def split(self, leave: float, most: int) -> Indices:
        """Cut until no more than `leave` stays hidden, but at most `most` times."""
        first = self.clusters.max() + 1
        for label in range(first, first + most):
            if not self._queue or self.hidden <= leave:
                break
            negative, year, _, steps, row = heapq.heappop(self._queue)
            self.hidden += negative
            kept, parted = self._cut(year, steps, row)
            self.clusters[year, parted] = label
            self._consider(year, kept)
            self._consider(year, parted)
        return self.clusters

    def _consider(self, year: int, steps: Indices) -> None:
        if len(steps) < 2:
            return
        by_row = (_centred(self._duals[year][steps]) * _centred(self._residuals[year][steps])).sum(
            0
        )
        if (hidden := by_row.sum()) > 1e-9:
            self.hidden += hidden
            heapq.heappush(self._queue, (-hidden, year, steps.min(), steps, by_row.argmax()))

    def _cut(self, year: int, steps: Indices, row: int) -> tuple[Indices, Indices]:
        """At the threshold on a row's dual with the most covariance between the parts."""
        steps = steps[np.argsort(self._duals[year][steps, row], kind="stable")]
        duals, residuals = self._duals[year][steps], self._residuals[year][steps]
        sizes = np.arange(1, len(steps))
        between = (_centred(duals).cumsum(0) * _centred(residuals).cumsum(0)).sum(1)[:-1]
        between /= sizes * sizes[::-1]
        between[np.diff(duals[:, row]) <= 1e-9 * abs(duals[1:, row])] = -np.inf
        at = between.argmax() + 1
        return steps[:at], steps[at:]


def _centred(values: Floats) -> Floats:
    return values - values.mean(axis=0)


def halved(clusters: Indices) -> Indices:
    """The last resort when duals show nothing to split. It ends at the full LP, which is exact."""
    flat = clusters.ravel()
    order = np.argsort(flat, kind="stable")
    sizes = np.bincount(flat)
    rank = np.empty_like(flat)
    rank[order] = np.arange(flat.size) - np.repeat(sizes.cumsum() - sizes, sizes)
    halves = 2 * flat + (2 * rank >= sizes[flat])
    return np.unique(halves, return_inverse=True)[1].reshape(clusters.shape)
