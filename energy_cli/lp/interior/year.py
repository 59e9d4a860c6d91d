"""One year's normal equations: its parts, and the cuts at which they meet."""

from collections.abc import Sequence

import numpy as np
from scipy.linalg import cho_factor, solve_triangular

from energy_cli.lp.interior.compiled import kernel
from energy_cli.lp.interior.cuts import Span
from energy_cli.lp.interior.elimination import Elimination
from energy_cli.lp.interior.part import Part
from energy_cli.lp.program import Floats, Indices


@kernel
def _add_symmetric(whole: Floats, places: Indices, lower: Floats) -> None:
    for i in range(len(places)):
        whole[places[i], places[i]] += lower[i, i]
        for k in range(i):
            whole[places[i], places[k]] += lower[i, k]
            whole[places[k], places[i]] += lower[i, k]


class Year:
    """`border` are the positions, in the whole border, of the entries that it touches."""

    def __init__(self, plan: Elimination, spans: Sequence[Span]) -> None:
        self.border, size = plan.border, plan.ring_size
        self.parts = [Part(plan, span) for span in spans]
        cuts = np.unique(np.concatenate([span.cuts for span in spans]))
        self._cut_rows = size * len(cuts)
        rows = np.arange(self._cut_rows).reshape(len(cuts), size)
        border = self._cut_rows + np.arange(len(self.border))
        self._places = [np.append(border, rows[np.searchsorted(cuts, s.cuts)]) for s in spans]

    def join(self, corners: Sequence[Floats | None]) -> Floats | None:
        """What the year adds to the border's Schur complement. None at a breakdown."""
        cuts = self._cut_rows
        whole = np.zeros((cuts + len(self.border),) * 2)
        for places, corner in zip(self._places, corners, strict=True):
            if corner is None:
                return None
            _add_symmetric(whole, places, corner)
        try:
            self._factor = cho_factor(whole[:cuts, :cuts], lower=True)[0]
        except (np.linalg.LinAlgError, ValueError):
            return None
        self._coupling = self._divide(whole[:cuts, cuts:], "N")
        return whole[cuts:, cuts:] - self._coupling.T @ self._coupling

    def forward(self, shares: Sequence[Floats]) -> Floats:
        """What the year adds to the border's right-hand side, from what its parts add."""
        rhs = np.bincount(np.concatenate(self._places), np.concatenate(shares)).astype(float)
        self._halfway = self._divide(rhs[: self._cut_rows], "N")
        return rhs[self._cut_rows :] - self._halfway @ self._coupling

    def backward(self, border: Floats) -> list[Floats]:
        """Each part's outer unknowns, given the whole border's solution."""
        own = border[self.border]
        outer = np.append(self._divide(self._halfway - self._coupling @ own, "T"), own)
        return [outer[places] for places in self._places]

    def _divide(self, rhs: Floats, transposed: str) -> Floats:
        return solve_triangular(self._factor, rhs, transposed, lower=True, check_finite=False)
