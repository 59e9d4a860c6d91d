"""Whole numbers want more of some things than fractions do, such as a larger battery.

A sample of short windows tells what. Each stands alone, with its links to the rest of the year
priced by the duals of the relaxed LP. At that LP's own sizes a window then costs just what its
whole numbers add, so that a few windows estimate the sum for all.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from energy_cli.lp.program import Floats, Solution
from energy_cli.lp.windows.pieces import QUICK, Pieces
from energy_cli.lp.windows.spans import Span

Each = Callable[[Callable[[Span], Any], Iterable[Span]], list[Any]]

ROUNDS, STRIDES, MOST_TAKEN_BACK = 3, (1, 2, 4), 4
RELUCTANCE = 0.5
"""A window that may enlarge something pays this much more than its share of the cost. Without
that, it would enlarge whatever is worth nothing in its own steps."""
WORTH_A_ROUND = 0.1
"""Of what whole numbers add."""


def larger_sizes(pieces: Pieces, relaxed: Solution, negligible: float, each: Each) -> Floats | None:
    """Least values for the annual columns. None if those of the relaxed LP will do."""
    sample = _Sample(pieces, relaxed, each)
    sizes = first = relaxed.values[pieces.annual]
    least = sample.cost(sizes)
    for _ in range(ROUNDS):
        before, start = least, sizes
        if least < (0, negligible) or not (wish := sample.wish(start)).any():
            break
        for stride in STRIDES:
            tried = np.minimum(start + stride * wish, pieces.lp.upper[pieces.annual])
            if (cost := sample.cost(tried)) >= least:
                break
            sizes, least = tried, cost
        if least > (before[0], before[1] - WORTH_A_ROUND * abs(before[1])):
            break
    # What grew along with the rest may not have been needed.
    added = (sizes - first) * sample.worth
    for column in np.argsort(-added)[: min(MOST_TAKEN_BACK, (added > 0).sum())]:
        for _ in range(2):
            tried = sizes.copy()
            tried[column] = (sizes[column] + first[column]) / 2
            if (cost := sample.cost(tried)) >= least:
                break
            sizes, least = tried, cost
    return None if sizes is first else np.where((sizes > first) & sample.is_used, sizes, -np.inf)


class _Sample:
    def __init__(self, pieces: Pieces, relaxed: Solution, each: Each) -> None:
        self._pieces, self._relaxed, self._each = pieces, relaxed, each
        self._spans = pieces.timetable.sample()
        self._duals = relaxed.duals.copy()
        self._duals[pieces.on_stocks] = 0
        self._unpriced = pieces.lp.reduced_costs(self._duals)
        self.is_used = pieces.is_used_by_steps
        self.worth = abs(pieces.lp.cost - self._unpriced)[pieces.annual]
        """What a unit of each annual column earns in the steps."""
        self._scale = pieces.timetable.steps / sum(len(span.steps()) for span in self._spans)

    def cost(self, sizes: Floats) -> tuple[int, float]:
        """How many windows have no solution, and by how much the plan would exceed the LP."""
        found = self._each(lambda span: self._solved(span, sizes, False), self._spans)
        return found.count(None), self._scale * sum(cost for cost, _ in filter(None, found))

    def wish(self, sizes: Floats) -> Floats:
        """How much more the windows would like, on average."""
        found = self._each(lambda span: self._solved(span, sizes, True), self._spans)
        wishes = [own - sizes for _, own in filter(None, found)] or [0 * sizes]
        wish = np.mean(wishes, axis=0)
        return np.where(wish > 1e-6 * (1 + abs(sizes)), wish, 0)

    def _solved(self, span: Span, sizes: Floats, may_grow: bool) -> tuple[float, Floats] | None:
        pieces, steps = self._pieces, len(span.steps())
        piece, columns, rows = pieces.alone(span)
        annual, share = slice(len(columns) - len(sizes), None), steps / pieces.timetable.steps
        cost, lower, upper = self._unpriced[columns], piece.lower.copy(), piece.upper.copy()
        cost[annual] *= share
        cost += self._duals[rows] @ piece.matrix
        # The others, such as what is built, follow from these.
        is_held = pieces.is_integer[pieces.annual] | (self.is_used & (not may_grow))
        lower[annual] = np.where(is_held | self.is_used, sizes, lower[annual])
        upper[annual] = np.where(is_held, sizes, upper[annual])
        if may_grow:
            cost[annual] += RELUCTANCE * share * (abs(piece.cost[annual]) + pieces.usual_cost)
        found = pieces.solved(replace(piece, cost=cost, lower=lower, upper=upper), steps, QUICK)
        if found is None:
            return None
        return float(cost @ (found - self._relaxed.values[columns])), found[annual]
