"""The linear system of each iteration."""

from collections.abc import Callable
from typing import Any

import numpy as np

from energy_cli.lp.interior.analysis import Analysis
from energy_cli.lp.interior.border import LIFTS, Border, Breakdown
from energy_cli.lp.interior.cores import Cores
from energy_cli.lp.interior.elimination import Elimination
from energy_cli.lp.interior.part import Part
from energy_cli.lp.interior.products import Rows, add_weighted, subtract, weigh
from energy_cli.lp.interior.year import Year
from energy_cli.lp.program import Floats

REFINEMENTS = 3
HUGE = 1e4
"""The rounding of a row whose constant is larger nears the tolerance."""


class Newton:
    """Solves A dx = residual, with dx = weights * (A' dy + shift)."""

    def __init__(self, analysis: Analysis, cores: Cores) -> None:
        self.form = form = analysis.form
        self.cores = cores
        self.m, self.n = form.matrix.shape
        self._matrix, self._transposed = Rows.of(form.matrix), Rows.of(form.matrix.T.tocsr())
        self._rhs = np.empty(self.m)
        self._border = Border(form)
        self._years = [Year(Elimination(y.pattern, y.graph), y.spans) for y in analysis.years]
        self._row_scale = 1 / np.maximum(abs(form.rhs) / HUGE, 1)

    def factorise(self, weights: Floats, regularisation: float) -> None:
        """`regularisation` is added to the diagonal of the normal equations. Raises `Breakdown`.

        It keeps the `weights`, and sets those of the annual columns to 0: they stay in the border.
        """
        border = self._border
        self._weights = weights
        own = np.full(len(border.rows), regularisation / self.form.steps)
        diagonal = np.append(own, -1 / self._weights[border.columns])
        self._weights[border.columns] = 0

        blocks: dict[Year, Any] = {}
        waiting = self._years
        for lift in LIFTS:
            corners = self._by_part(waiting, Part.factorise, weights, regularisation, lift)
            blocks |= {year: year.join(own) for year, own in zip(waiting, corners, strict=True)}
            if not (waiting := [year for year in waiting if blocks[year] is None]):
                return border.factorise(diagonal, [(y.border, b) for y, b in blocks.items()])
        raise Breakdown

    def _by_part(self, years: list[Year], work: Callable[..., Any], *given: Any) -> list[list[Any]]:
        parts = (part for year in years for part in year.parts)
        found = iter(self.cores.map(lambda part: work(part, *given), parts))
        return [[next(found) for _ in year.parts] for year in years]

    def solve(self, residual: Floats, dx: Floats, shift: tuple[Floats, Floats] | None) -> Floats:
        """Fills `dx`, and returns dy. The shift is the first of two vectors less the second."""
        cores, border, weights = self.cores, self._border, self._weights
        if shift:
            cores.over(weigh, (dx, weights, *shift))
            rhs = self._less(self._matrix, residual, dx, self._rhs)
            annual = shift[1][border.columns] - shift[0][border.columns]
        else:
            dx.fill(0)
            rhs, annual = residual, np.zeros(len(border.columns))
        joint = np.append(rhs[border.rows], annual)
        shares = self._by_part(self._years, Part.forward, rhs)
        for year, own in zip(self._years, shares, strict=True):
            joint[year.border] += year.forward(own)
        joint, dy = border.solve(joint), np.empty(self.m)
        outer = {p: o for y in self._years for p, o in zip(y.parts, y.backward(joint), strict=True)}
        cores.map(lambda part: part.backward(outer[part], dy), outer)
        dy[border.rows], dx[border.columns] = np.split(joint, [len(border.rows)])
        cores.over(add_weighted, (dx, weights, *self._transposed[:2]), *self._transposed[2:], dy)
        return dy

    def corrections(
        self, residual: Floats, dx: Floats, allowed: float
    ) -> tuple[list[tuple[Floats, Floats]], float]:
        """What to add to a solution and its duals to refine them, and the error that is left."""
        left, found = self.residual(residual, dx), list[tuple[Floats, Floats]]()
        error = self.error(left)
        while error > allowed and len(found) < REFINEMENTS:
            more_y = self.solve(left, more_x := np.empty(self.n), None)
            left = self.residual(left, more_x)
            if not (smaller := self.error(left)) < error:
                break
            found.append((more_x, more_y))
            before, error = error, smaller
            if error > before / 2:
                break
        return found, error

    def residual(self, rhs: Floats, x: Floats) -> Floats:
        return self._less(self._matrix, rhs, x, np.empty(self.m))

    def reduced_costs(self, y: Floats, into: Floats) -> Floats:
        return self._less(self._transposed, self.form.cost, y, into)

    def _less(self, matrix: Rows, rhs: Floats, vector: Floats, into: Floats) -> Floats:
        self.cores.over(subtract, (into, rhs, *matrix[:2]), *matrix[2:], vector)
        return into

    def error(self, residual: Floats) -> float:
        """The largest entry. Those of rows with a huge constant count relatively."""
        vectors = residual, self._row_scale
        return float(self.cores.over(lambda r, s: abs(r * s).max(initial=0), vectors).max())
