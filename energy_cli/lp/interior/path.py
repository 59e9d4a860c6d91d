"""Mehrotra's predictor and corrector, with Gondzio's further correctors, along the central path."""

from dataclasses import dataclass

import numpy as np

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
PRIMAL_REGULARISATION = (1e-10, 1e-6)
"""The least and the most. It rises while the linear systems are solved badly, and else falls."""
DUAL_REGULARISATION = 1e-13
FREE_SIZE = 100
"""Times the primal unit. A variable that costs nothing and has no bound is held near this."""
FEASIBLE = 1e-8
"""The largest residual of a row, in the LP's units, with which a plan passes every check."""


@dataclass(frozen=True)
class _Direction:
    """`change` is what it aims to add to each product x z, divided by x."""

    change: Floats
    dx: Floats
    dy: Floats
    dz: Floats
    primal: float
    dual: float


class Path:
    """The iterates for one cost vector. All attributes describe the present point."""

    def __init__(self, newton: Newton, units: Units, point: Point) -> None:
        self.newton, self.units = newton, units
        self.tolerance = max(FEASIBLE, 1e-12 * units.primal)
        self._weights = barrier_weights(newton.form)
        self._total_weight = max(float(self._weights.sum()), 1)
        self.regularisation = PRIMAL_REGULARISATION[0]
        self._damping = np.inf
        self.move_to(point)

    def move_to(self, point: Point) -> None:
        newton, cost, (x, y, z) = self.newton, self.newton.form.cost, point
        cores, n = newton.cores, newton.n
        self.point = point
        self._primal_residual = newton.residual(newton.form.rhs, x)
        self._dual_residual = dual = np.empty(n)

        def measure(at: slice) -> tuple[Floats, ...]:
            dual[at] = cost[at] - newton.transposed[at] @ y - z[at]
            return x[at] @ z[at], cost[at] @ x[at], abs(cost[at]) @ x[at], abs(dual[at]) @ x[at]

        self.products, self.objective, self.gross, self.dual_error = cores.total(n, measure)
        self.dual_objective = float(newton.form.rhs @ y)
        self.primal_error = newton.error(self._primal_residual)
        self.mu = self.products / self._total_weight

    def recentre(self) -> None:
        """Back away from the bounds, to where all products are alike and larger."""
        x, y, z = self.point
        goal, ratio = 10 * self.mu * self._weights, self.units.dual / self.units.primal
        is_small = x * ratio < z
        x, z = (
            np.where(is_small, np.maximum(x, goal / z), x),
            np.where(is_small, z, np.maximum(z, goal / x)),
        )
        self.regularisation = np.sqrt(np.prod(PRIMAL_REGULARISATION))
        self.move_to(Point(x, y, z))

    def step(self) -> None:
        """Raises `Breakdown`."""
        newton, (x, y, z), weights = self.newton, self.point, self._weights
        cores, n, ratio = newton.cores, newton.n, self.units.dual / self.units.primal
        proximal = self.regularisation * ratio
        newton.factorise(
            lambda at: x[at] / (z[at] + proximal * weights[at] * x[at]), DUAL_REGULARISATION / ratio
        )
        goal, change = self._predicted()
        self._damp(goal)
        best = self._direction(change)
        for _ in range(CORRECTORS):
            if min(best.primal, best.dual) > LONG_ENOUGH:
                break
            better = self._centred(best, goal)
            if not better.primal + better.dual > 1.02 * (best.primal + best.dual):
                break
            best = better
        best = self._refined(best)
        share = np.clip(min(best.primal, best.dual), *TO_BOUNDARY)
        primal, dual = share * best.primal, share * best.dual
        self.move_to(
            Point(
                cores.vector(n, lambda at: x[at] + primal * best.dx[at]),
                y + dual * best.dy,
                cores.vector(n, lambda at: z[at] + dual * best.dz[at]),
            )
        )

    def _predicted(self) -> tuple[float, Floats]:
        """The goal for mu, and the change of the products, by how far a step towards zero gets."""
        (x, _, z), cores, weights = self.point, self.newton.cores, self._weights
        affine = self._direction(-z)
        lengths = affine.primal, affine.dual
        reached = cores.total(len(x), lambda at: self._products(affine, *lengths, at).sum())
        goal = self.mu * np.clip((reached / self.products) ** 2, *CENTRING)
        return goal, cores.vector(
            len(x), lambda at: (goal * weights[at] - affine.dx[at] * affine.dz[at]) / x[at] - z[at]
        )

    def _damp(self, goal: float) -> None:
        """A price on size that vanishes with mu. It never rises, or it would hide a ray."""
        price = self._damping = min(self._damping, goal / (FREE_SIZE * self.units.primal))
        size, residual = self.newton.form.size, self._dual_residual
        self.newton.cores.over(
            len(size), lambda at: np.add(residual[at], price * size[at], out=residual[at])
        )

    def _direction(self, change: Floats) -> _Direction:
        dx, dy = self.newton.solve(
            self._primal_residual, lambda at: change[at] - self._dual_residual[at]
        )
        return self._completed(change, dx, dy)

    def _completed(self, change: Floats, dx: Floats, dy: Floats) -> _Direction:
        (x, _, z), dz = self.point, np.empty(len(dx))

        def fastest_fall(at: slice) -> tuple[float, float]:
            relative = dx[at] / x[at]
            np.subtract(change[at], z[at] * relative, out=dz[at])
            return -relative.min(initial=-1), -(dz[at] / z[at]).min(initial=-1)

        primal, dual = 1 / self.newton.cores.largest(len(dx), fastest_fall)
        return _Direction(change, dx, dy, dz, primal, dual)

    def _products(self, along: _Direction, primal: float, dual: float, at: slice) -> Floats:
        x, _, z = self.point
        return (x[at] + primal * along.dx[at]) * (z[at] + dual * along.dz[at])

    def _centred(self, along: _Direction, goal: float) -> _Direction:
        """Mends the products that a longer step would leave far from their goal."""
        primal, dual = (min(1, 1.5 * length + 0.2) for length in (along.primal, along.dual))
        least, most = goal / NEIGHBOURHOOD, goal * NEIGHBOURHOOD

        def change(at: slice) -> Floats:
            products = self._products(along, primal, dual, at) / self._weights[at]
            mended = np.maximum(products.clip(least, most) - products, -most)
            return along.change[at] + mended * self._weights[at] / self.point.x[at]

        return self._direction(self.newton.cores.vector(self.newton.n, change))

    def _refined(self, along: _Direction) -> _Direction:
        present = max(self.primal_error, self.tolerance)
        errors = self.newton.refine(self._primal_residual, along.dx, along.dy, present / 4)
        # A smaller error may be due to the dual regularisation, and more of this one would stall.
        factor = 10 if errors[-1] > present else 1 / 2
        self.regularisation = float(np.clip(self.regularisation * factor, *PRIMAL_REGULARISATION))
        return self._completed(along.change, along.dx, along.dy) if len(errors) > 1 else along
