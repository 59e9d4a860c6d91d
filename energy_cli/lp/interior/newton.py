"""The linear system of each iteration."""

from collections.abc import Callable
from typing import Any

import numpy as np

from energy_cli.lp.interior.border import Border
from energy_cli.lp.interior.cores import Cores, RowPieces
from energy_cli.lp.interior.pattern import Pattern
from energy_cli.lp.interior.ring import LIFTS, Breakdown
from energy_cli.lp.interior.standard import StandardForm
from energy_cli.lp.interior.year import Year
from energy_cli.lp.program import Floats

Formula = Callable[[Any], Floats]
"""Gives the entries of a vector at a slice, or at an array of positions."""
THREADED_STEPS = 4_000
"""With shorter vectors, years in threads would spend their time waiting for Python's lock."""
PART_STEPS = 40_000
"""At least so many steps of one year are worth a thread. In shorter parts they run slower."""
REFINEMENTS = 3
HUGE = 1e4
"""The rounding of a row whose constant is larger nears the tolerance."""


class Newton:
    """Solves A dx = residual, with dx = weights * (A' dy + shift)."""

    def __init__(self, form: StandardForm, cores: Cores) -> None:
        self.form, self.cores = form, cores
        self.m, self.n = form.matrix.shape
        self.matrix, self.transposed = RowPieces(form.matrix), RowPieces(form.matrix.T.tocsr())
        self._border = Border(form)
        years = cores.map(lambda y: _parts(Pattern.of(form, y), form), range(form.years))
        self._years = [part for year in years for part in year]
        self._each = (cores if form.steps >= THREADED_STEPS else Cores()).map
        self._row_scale = 1 / np.maximum(abs(form.rhs) / HUGE, 1)

    def factorise(self, weights: Formula, regularisation: float) -> None:
        """`regularisation` is added to the diagonal of the normal equations. Raises `Breakdown`."""
        border = self._border
        # Annual columns stay out of the normal equations. The last entry serves the position -1.
        self._weights = np.zeros(self.n + 1)
        self.cores.over(self.n, lambda at: np.copyto(self._weights[at], weights(at)))
        own = np.full(len(border.rows), regularisation / self.form.steps)
        diagonal = np.append(own, -1 / self._weights[border.columns])
        self._weights[border.columns] = 0

        def block(year: Year) -> tuple[Any, Floats]:
            for lift in LIFTS:
                try:
                    return year.border, year.factorise(self._weights, regularisation, lift)
                except Breakdown:
                    continue
            raise Breakdown

        border.factorise(diagonal, self._each(block, self._years))

    def solve(self, residual: Floats, shift: Formula | None = None) -> tuple[Floats, Floats]:
        cores, border, weights = self.cores, self._border, self._weights
        if shift:
            dx = cores.vector(self.n, lambda at: weights[at] * shift(at))
            rhs, annual = self.residual(residual, dx), -shift(border.columns)
        else:
            dx, rhs, annual = np.zeros(self.n), residual, np.zeros(len(border.columns))
        joint = np.append(rhs[border.rows], annual)
        shares = self._each(lambda year: year.forward(rhs), self._years)
        for year, share in zip(self._years, shares, strict=True):
            joint[year.border] += share
        joint, spared = border.solve(joint), np.empty(self.m + 1)
        self._each(lambda year: year.backward(joint, spared), self._years)
        dy = spared[:-1]
        dy[border.rows], dx[border.columns] = np.split(joint, [len(border.rows)])

        def complete(at: slice) -> None:
            dx[at] += weights[at] * (self.transposed[at] @ dy)

        cores.over(self.n, complete)
        return dx, dy

    def refine(self, residual: Floats, dx: Floats, dy: Floats, allowed: float) -> list[float]:
        """Improves a solution in place. Returns its largest error at first and after each round."""
        left = self.residual(residual, dx)
        errors = [self.error(left)]
        while errors[-1] > allowed and len(errors) <= REFINEMENTS:
            more_x, more_y = self.solve(left)
            left = self.residual(left, more_x)
            error = self.error(left)
            if not error < errors[-1]:
                break
            dx += more_x
            dy += more_y
            errors.append(error)
            if error > errors[-2] / 2:
                break
        return errors

    def residual(self, rhs: Floats, x: Floats) -> Floats:
        return self.cores.vector(self.m, lambda at: rhs[at] - self.matrix[at] @ x)

    def error(self, residual: Floats) -> float:
        """The largest entry. Those of rows with a huge constant count relatively."""
        scale = self._row_scale
        errors = self.cores.over(self.m, lambda at: abs(residual[at] * scale[at]).max(initial=0))
        return float(np.max(errors))


def _parts(pattern: Pattern, form: StandardForm) -> list[Year]:
    """Rings meet only in the border, as years do. So long ones are factorised apart."""
    starts = np.array(form.ring_starts)
    _, first = np.unique(starts * (form.steps // PART_STEPS) // form.steps, return_index=True)
    ends = [*starts[first[1:]], form.steps]
    return [
        Year(pattern.during(slice(rings[0], end)), (rings - rings[0]).tolist())
        for rings, end in zip(np.split(starts, first[1:]), ends, strict=True)
    ]
