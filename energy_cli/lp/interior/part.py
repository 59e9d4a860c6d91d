"""The factorisation of a span of steps, but for its cuts and the border: the outer unknowns."""

from itertools import pairwise

import numpy as np

from energy_cli.lp.interior import steps
from energy_cli.lp.interior.cuts import Span
from energy_cli.lp.interior.elimination import Elimination, Links
from energy_cli.lp.interior.ring import Ring
from energy_cli.lp.program import Floats, Indices

CACHED = 2**17
"""Numbers. Steps are eliminated in blocks whose slots are about so many."""
LANES = 16
"""Steps that one turn of a compiled loop takes."""


class Part:
    def __init__(self, plan: Elimination, span: Span) -> None:
        self._plan, self._start, count = plan, span.start, span.ahead.shape[1]
        triangle = plan.triangle
        self._lanes = min(LANES * max(CACHED // LANES // max(len(triangle.nodes), 1), 1), count)
        self._blocks = [slice(*ends) for ends in pairwise([*range(0, count, self._lanes), count])]
        self._ring = Ring(plan, span, self._blocks)

        def linked(links: Links) -> tuple[Floats, Indices, Indices]:
            return np.empty((len(links.slots), count)), links.tails, links.heads

        self._bound_links, self._links = linked(plan.bound_links), linked(plan.links)
        self._bound_coupling, self._coupling = linked(plan.bound_coupling), linked(plan.coupling)
        self._inverses = np.empty((triangle.first_ring, count))
        self._nodes = np.empty((triangle.first_border, count))

    def factorise(self, weights: Floats, regularisation: float, lift: float) -> Floats | None:
        """The lower triangle of what it adds to the outer Schur complement. None at a breakdown."""
        plan, triangle, lanes = self._plan, self._plan.triangle, self._lanes
        # Rows whose length is a power of two would crowd each other out of the cache.
        slots, spare = np.empty((len(triangle.nodes), lanes + 8 * (lanes > 32))), np.empty(lanes)
        own = np.ones((len(plan.columns) + 1, lanes))
        corner, window = np.zeros((self._ring.outer,) * 2), self._ring.begin()
        pivots = triangle.first_pivot, triangle.first_ring
        for block, at in enumerate(self._blocks):
            start, count = self._start + at.start, at.stop - at.start
            steps.gather(own, weights, plan.columns, start, count)
            given = triangle, plan.terms, start, count, regularisation, lift
            if not steps.assemble(slots, corner, own, spare, *given):
                return None
            steps.keep(self._coupling[0], slots, plan.coupling.slots, at.start, count)
            if not steps.eliminate(slots, corner, spare, triangle, *pivots, 0, count):
                return None
            for kept, chosen in (
                (self._inverses, triangle.starts[: triangle.first_ring]),
                (self._bound_links[0], plan.bound_links.slots),
                (self._bound_coupling[0], plan.bound_coupling.slots),
                (self._links[0], plan.links.slots),
            ):
                steps.keep(kept, slots, chosen, at.start, count)
            if not self._ring.add(block, at, slots, window, corner):
                return None
        return corner

    def forward(self, rhs: Floats) -> Floats:
        """What it adds to the outer right-hand side."""
        plan, nodes, outer = self._plan, self._nodes, np.zeros(self._ring.outer)
        steps.gather(nodes, rhs, plan.rows, self._start, nodes.shape[1])
        nodes[len(plan.rows) :] = 0
        steps.forward(nodes, *self._bound_links)
        if len(outer):
            trial = nodes[plan.triangle.first_pivot :].copy()
            outer[len(plan.border) :] = self._solve_inner(trial, outer)
            steps.to_border(outer, trial, *self._coupling)
            steps.to_border(outer, nodes, *self._bound_coupling)
        return outer

    def backward(self, outer: Floats, solution: Floats) -> None:
        """Completes `forward`, given the outer unknowns."""
        nodes, bounds = self._nodes, self._plan.triangle.first_pivot
        steps.from_border(outer, nodes[bounds:], *self._coupling)
        self._solve_inner(nodes[bounds:], outer)
        nodes[:bounds] *= self._inverses[:bounds]
        steps.from_border(outer, nodes, *self._bound_coupling)
        steps.backward(nodes, *self._bound_links)
        steps.scatter(nodes, solution, self._plan.rows, self._start)

    def _solve_inner(self, nodes: Floats, outer: Floats) -> Floats:
        """For the nodes after the bounds, in place. Returns what the cuts then lack."""
        inverses = self._inverses[self._plan.triangle.first_pivot :]
        steps.forward(nodes, *self._links)
        left = self._ring.solve(nodes[len(inverses) :], outer)
        nodes[: len(inverses)] *= inverses
        steps.backward(nodes, *self._links)
        return left
