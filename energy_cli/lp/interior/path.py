"""Mehrotra's predictor and corrector, with Gondzio's further correctors, along the central path."""

from dataclasses import dataclass

import numpy as np

from energy_cli.basics.tolerances import GROSS_SHARE
from energy_cli.lp.interior import vectors
from energy_cli.lp.interior.newton import Newton
from energy_cli.lp.interior.start import Point, Units, barrier_weights
from energy_cli.lp.program import Floats

TO_BOUNDARY = (0.9, 0.99)
"""The share of the way to the nearest bound that is taken: the more, the longer that way is."""
CORRECTORS = 2
LONG_ENOUGH = 0.7
"""A step of this length needs no further corrector."""
NEIGHBOURHOOD = 10
"""Correctors draw each product x z to within this factor of its goal."""
CENTRING = (0.01, 0.5)
PRIMAL_REGULARISATION = (1e-11, 1e-8, 1e-6)
"""The least, the usual and the most. It rises while the linear systems are solved badly. It falls
below the usual only while the error that it causes in the duals outweighs the products."""
DUAL_REGULARISATION = 1e-13
FREE_SIZE = 100
"""Times the primal unit. A variable that costs nothing and has no bound is held near this."""
FEASIBLE = 1e-8
"""The largest residual of a row, in the LP's units, with which a plan passes every check."""
BLENDS = np.linspace(1, 0.1, 10)
"""The shares of a corrector that are tried, for the primal and for the dual step."""
BOLDNESS = 4
"""A bold step is up to so many times as long as the way to the nearest bound."""
BOLD_GAP = 1e-6
"""Below this gap, what bold steps leave unmet of the rows would be hard to make good."""
KEPT_SHARE = 0.3
"""Of each variable, a bold step leaves at least this."""


@dataclass
class _Direction:
    """With the lengths, up to 1, at which x and z reach a bound."""

    dx: Floats
    dy: Floats
    dz: Floats
    primal: float = 0
    dual: float = 0


class Path:
    """The iterates for one cost vector. All attributes describe the present point."""

    def __init__(self, newton: Newton, units: Units, point: Point) -> None:
        self.newton, self.units = newton, units
        self.tolerance = max(FEASIBLE, 1e-12 * units.primal)
        self._weights = barrier_weights(newton.form)
        self._total_weight = max(float(self._weights.sum()), 1)
        self.regularisation = PRIMAL_REGULARISATION[1]
        self._damping, self._is_bold = np.inf, True
        self._theta, self._change, self._dual_residual = np.empty((3, newton.n))
        self._best, self._trial = (
            _Direction(np.empty(newton.n), point.y, np.empty(newton.n)) for _ in range(2)
        )
        self.move_to(point)

    def move_to(self, point: Point) -> None:
        newton, cost, (x, y, z) = self.newton, self.newton.form.cost, point
        self.point = point
        self._primal_residual = newton.residual(newton.form.rhs, x)
        dual = newton.reduced_costs(y, self._dual_residual)
        sums = newton.cores.over(vectors.measure, (dual, cost, x, z)).sum(axis=0)
        self.products, self.objective, self.gross, self.dual_error = sums
        self.dual_objective = float(newton.form.rhs @ y)
        self.primal_error = newton.error(self._primal_residual)
        self.mu = self.products / self._total_weight
        size = max(abs(self.objective + newton.form.offset), GROSS_SHARE * self.gross, 1)
        self.gap = max(self.products, abs(self.objective - self.dual_objective)) / size

    def recentre(self) -> None:
        """Back away from the bounds, to where all products are alike and larger."""
        x, y, z = self.point
        goal, ratio = 10 * self.mu * self._weights, self.units.dual / self.units.primal
        is_small = x * ratio < z
        x, z = (
            np.where(is_small, np.maximum(x, goal / z), x),
            np.where(is_small, z, np.maximum(z, goal / x)),
        )
        self.regularisation = np.sqrt(np.prod(PRIMAL_REGULARISATION[1:]))
        self._is_bold = False
        self.move_to(Point(x, y, z))

    def step(self) -> None:
        """Raises `Breakdown`."""
        self._is_bold &= bool(self.gap > BOLD_GAP)
        newton, (x, y, z), weights = self.newton, self.point, self._weights
        over, ratio = newton.cores.over, self.units.dual / self.units.primal
        over(vectors.begin, (self._theta, self._change, x, z, weights), self.regularisation * ratio)
        newton.factorise(self._theta, DUAL_REGULARISATION / ratio)
        goal = self._predicted()
        self._damp(goal)
        self._solve(self._best)
        for _ in range(CORRECTORS):
            if min(self._best.primal, self._best.dual) > LONG_ENOUGH or not self._centre(goal):
                break
        self._refine(best := self._best)
        lengths, kept = np.array([best.primal, best.dual]), 0.0
        share = np.clip(lengths.min(), *TO_BOUNDARY)
        if self._is_bold and lengths.min() < LONG_ENOUGH:
            # A few variables in a million block the way. The next steps make good what they lack.
            lengths, kept = (BOLDNESS * lengths).clip(max=1), KEPT_SHARE
        primal, dual = share * lengths
        moved = Point(np.empty(len(x)), y + dual * best.dy, np.empty(len(x)))
        over(vectors.advance, (moved.x, x, best.dx), primal, kept)
        over(vectors.advance, (moved.z, z, best.dz), dual, kept)
        self.move_to(moved)

    def _predicted(self) -> float:
        """Sets the goal for mu, and aims at it, by how far a step towards zero gets."""
        (x, _, z), over, affine = self.point, self.newton.cores.over, self._trial
        self._solve(affine)
        along = x, z, affine.dx, affine.dz
        reached = over(vectors.reached, along, affine.primal, affine.dual).sum()
        goal = self.mu * np.clip((reached / self.products) ** 2, *CENTRING)
        over(vectors.correct, (self._change, self._weights, *along), goal)
        return goal

    def _damp(self, goal: float) -> None:
        """A price on size that vanishes with mu. It never rises, or it would hide a ray."""
        price = self._damping = min(self._damping, goal / (FREE_SIZE * self.units.primal))
        residual = self._dual_residual
        self.newton.cores.over(vectors.add, (residual, residual, self.newton.form.size), price)

    def _solve(self, direction: _Direction) -> None:
        shift = self._change, self._dual_residual
        direction.dy = self.newton.solve(self._primal_residual, direction.dx, shift)
        (x, _, z), over = self.point, self.newton.cores.over
        lengths = over(vectors.complete, (direction.dz, direction.dx, self._change, x, z))
        direction.primal, direction.dual = lengths.min(axis=0)

    def _centre(self, goal: float) -> bool:
        """Tries for a longer step. Whether another try looks worth its time."""
        (x, _, z), over, best, trial = self.point, self.newton.cores.over, self._best, self._trial
        longer = (min(1.0, 1.5 * length + 0.2) for length in (best.primal, best.dual))
        along = self._change, self._weights, x, z, best.dx, best.dz
        over(vectors.centre, along, *longer, goal / NEIGHBOURHOOD, goal * NEIGHBOURHOOD)
        self._solve(trial)
        trial.primal = self._blend(x, (trial.dx, best.dx))
        trial.dual = self._blend(z, (trial.dz, best.dz), (trial.dy, best.dy))
        gain = (trial.primal + trial.dual) / (best.primal + best.dual)
        if gain > 1:
            self._best, self._trial = trial, best
        return gain > 1.02

    def _blend(self, start: Floats, *pairs: tuple[Floats, Floats]) -> float:
        """Makes the first of each pair the blend that leads furthest. Returns that length."""
        over = self.newton.cores.over
        lengths = over(vectors.lengths, (start, *pairs[0]), BLENDS).min(axis=0)
        for pair in pairs if lengths.argmax() else ():
            over(vectors.blend, pair, BLENDS[lengths.argmax()])
        return float(lengths.max())

    def _refine(self, along: _Direction) -> None:
        present = max(self.primal_error, self.tolerance)
        corrections, error = self.newton.corrections(self._primal_residual, along.dx, present / 4)
        # A smaller error may be due to the dual regularisation, and more of this one would stall.
        factor = 10 if error > present else 1 / 2
        least, usual, most = PRIMAL_REGULARISATION
        least = least if self.dual_error > self.products else min(usual, 2 * self.regularisation)
        self.regularisation = min(max(self.regularisation * factor, least), most)
        x, _, z = self.point
        for more_x, more_y in corrections:
            along.dy += more_y
            pieces = self.newton.cores.over(vectors.refine, (along.dz, along.dx, more_x, x, z))
            along.primal, along.dual = pieces.min(axis=0)
