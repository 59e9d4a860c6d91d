"""The standard form of an LP: minimise cost @ x + offset, with matrix @ x = rhs and x >= 0."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from energy_cli.lp.interior.structure import Places, Structure
from energy_cli.lp.program import Floats, Indices


@dataclass(frozen=True)
class StandardForm:
    matrix: sparse.csr_array
    rhs: Floats
    cost: Floats
    offset: float
    size: Floats
    """The sum of the LP's own variables is size @ x, up to a constant. Slacks do not count."""
    rows: Places
    columns: Places
    years: int
    steps: int
    ring_starts: Sequence[int]

    @property
    def heights(self) -> Indices:
        """The number of entries in each column."""
        return np.bincount(self.matrix.indices, minlength=len(self.cost))

    def keeping(self, rows: np.ndarray, columns: np.ndarray) -> "StandardForm":
        """The other rows are dropped, and the other columns are zero."""
        return replace(
            self,
            matrix=self.matrix[rows][:, columns],
            rhs=self.rhs[rows],
            cost=self.cost[columns],
            size=self.size[columns],
            rows=self.rows[rows],
            columns=self.columns[columns],
        )


@dataclass(frozen=True)
class Standardisation:
    """Column k of the standard form adds `sign[k]` times its value to the LP's `source[k]`."""

    origin: Floats
    source: Indices
    sign: np.ndarray
    row_count: int

    def values(self, x: Floats) -> Floats:
        moved = np.bincount(self.source, self.sign * x[: len(self.source)], len(self.origin))
        return (self.origin + moved)[: len(self.origin) - self.row_count]

    def duals(self, y: Floats, ray: bool) -> Floats:
        return y[: self.row_count]


def standardise(structure: Structure) -> tuple[StandardForm, Standardisation]:
    """Each row's activity becomes a variable, and each variable is counted from a bound.

    A free variable is the difference of two, and a second bound becomes a row with a slack.
    """
    lp, years = structure.lp, structure.years
    row_count, column_count = lp.matrix.shape
    lower, upper = np.append(lp.lower, lp.row_lower), np.append(lp.upper, lp.row_upper)
    has_lower, has_upper = np.isfinite(lower), np.isfinite(upper)
    origin = np.where(has_lower, lower, np.where(has_upper, upper, 0.0))
    rising = np.flatnonzero((has_lower | ~has_upper) & (lower != upper)).astype(np.int32)
    falling = np.flatnonzero(~has_lower).astype(np.int32)
    source = np.append(rising, falling)
    sign = np.repeat(np.array([1, -1], np.int8), [len(rising), len(falling)])
    boxed = np.flatnonzero((has_lower & has_upper)[source]).astype(np.int32)

    whole = sparse.hstack([lp.matrix, -sparse.eye_array(row_count, format="csr")], format="csr")
    rhs = np.append(-(whole @ origin), (upper - lower)[source[boxed]])
    width = len(source) + len(boxed)
    whole = whole[:, source]
    whole.data *= sign[whole.indices]
    whole.resize((row_count, width))
    pairs = np.column_stack([boxed, np.arange(len(source), width, dtype=np.int32)]).ravel()
    starts = np.arange(0, len(pairs) + 1, 2, dtype=np.int32)
    boxes = sparse.csr_array((np.ones(len(pairs)), pairs, starts), (len(boxed), width))
    matrix = sparse.vstack([whole, boxes], format="csr")
    matrix.eliminate_zeros()

    places = structure.columns.followed_by(structure.rows, years)
    places = places[rising].followed_by(places[falling], years)
    no_slacks = (0, len(boxed))
    form = StandardForm(
        matrix,
        rhs,
        np.pad(np.pad(lp.cost, (0, row_count))[source] * sign, no_slacks),
        float(lp.cost @ origin[:column_count]),
        np.pad((source < column_count).astype(float), no_slacks),
        structure.rows.followed_by(places[boxed], years),
        places.followed_by(places[boxed], years),
        years,
        structure.steps,
        structure.ring_starts,
    )
    return form, Standardisation(origin, source, sign, row_count)
