"""The annual rows and columns, in which the years meet."""

from contextlib import suppress

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from energy_cli.lp.interior.standard import StandardForm
from energy_cli.lp.program import Floats, Indices

EQUILIBRATION_ROUNDS = 4
LIFTS = (1e-15, 1e-13, 1e-11, 1e-9, 1e-6)
"""The diagonal is raised by the first of these shares that lets the factorisation succeed."""


class Breakdown(ArithmeticError):
    """Rounding has left a matrix without its factorisation."""


class Border:
    """Its Schur complement is symmetric and indefinite, with a dense block for each year."""

    def __init__(self, form: StandardForm) -> None:
        self.rows = np.flatnonzero(form.rows.annual)
        self.columns = np.flatnonzero(form.columns.annual)
        own = form.matrix[self.rows][:, self.columns].tocoo()
        column = own.col + len(self.rows)
        self._own = [(own.row, column, own.data), (column, own.row, own.data)]

    def factorise(self, diagonal: Floats, blocks: list[tuple[Indices, Floats]]) -> None:
        size = len(diagonal)
        if not size:
            return
        parts = [(np.arange(size), np.arange(size), diagonal), *self._own]
        for positions, block in blocks:
            i, k = np.nonzero(block)
            parts.append((positions[i], positions[k], block[i, k]))
        i, k, values = (np.concatenate(part) for part in zip(*parts, strict=True))
        # Entries span thirty powers of ten, and would mislead the choice of pivots.
        self._scale = np.ones(size)
        for _ in range(EQUILIBRATION_ROUNDS):
            largest = np.zeros(size)
            np.maximum.at(largest, i, abs(values) * self._scale[i] * self._scale[k])
            self._scale /= np.sqrt(largest)
        values *= self._scale[i] * self._scale[k]
        if not np.isfinite(values).all():
            raise Breakdown
        matrix = sparse.csc_array((values, (i, k)), (size, size))
        signs = sparse.diags_array(np.sign(diagonal) * abs(matrix.diagonal()), format="csc")
        for lift in LIFTS:
            with suppress(RuntimeError):  # It is singular.
                self._factor = splu(matrix + lift * signs)
                return
        raise Breakdown

    def solve(self, rhs: Floats) -> Floats:
        return self._scale * self._factor.solve(self._scale * rhs) if len(rhs) else rhs
