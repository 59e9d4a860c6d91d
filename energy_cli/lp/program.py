"""A built model as plain arrays, with the name and index of every row and column."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import compress
from typing import TYPE_CHECKING

import numpy as np
import xarray as xr
from numpy.typing import NDArray
from scipy import sparse

from energy_cli.basics.axes import STEP, YEAR
from energy_cli.basics.tolerances import GROSS_SHARE, SAME_RESULT
from energy_cli.lp import proof

if TYPE_CHECKING:
    import linopy

Floats = NDArray[np.float64]
Indices = NDArray[np.integer]


class NotApplicable(Exception):
    """The LP lacks the structure that a method needs. The text says how."""


class Slower(Exception):
    """A method expects `direct` to be faster on this LP."""


class TooLarge(MemoryError):
    """A method would need more memory than there is. The argument is how many bytes."""


@dataclass(frozen=True)
class LP:
    """Minimise cost @ x, with row_lower <= matrix @ x <= row_upper and lower <= x <= upper."""

    matrix: sparse.csr_array
    cost: Floats
    lower: Floats
    upper: Floats
    row_lower: Floats
    row_upper: Floats
    integers: Indices = field(default_factory=lambda: np.zeros(0, dtype=int))
    """The columns that must be whole numbers."""

    def relaxed(self) -> "LP":
        return replace(self, integers=self.integers[:0])

    def fixed(self, columns: Indices, whole: Floats) -> "LP":
        """Relaxed, and with each of these columns held at its whole number, rounded."""
        lower, upper = self.lower.copy(), self.upper.copy()
        lower[columns] = upper[columns] = whole.round() + 0.0
        return replace(self.relaxed(), lower=lower, upper=upper)

    def reduced_costs(self, duals: Floats) -> Floats:
        return self.cost - duals @ self.matrix

    def residuals(self, values: Floats) -> Floats:
        """How far each row is outside its bounds."""
        activity = self.matrix @ values
        return np.maximum(self.row_lower - activity, activity - self.row_upper).clip(min=0)

    def solution(self, values: Floats, duals: Floats) -> "Solution":
        return Solution(self, values, duals)


@dataclass(frozen=True)
class Solution:
    """Values of an LP's columns and duals of its rows. What they prove is worked out, never told.

    With integers, the duals are those of the LP with the integers fixed. They prove nothing of
    the MILP, so the bound is `branch_bound`, from branch and bound. Otherwise that is ignored.
    """

    lp: LP = field(repr=False)
    values: Floats
    duals: Floats
    branch_bound: float = -np.inf
    method: str = "direct"
    notes: tuple[str, ...] = ()
    """For the user: why a method handed over, or fell back."""
    has_machines: bool = False
    is_interim: bool = False
    """With whole numbers in each step, the search says when it has ended. Its gap does not."""

    @property
    def has_integers(self) -> bool:
        return len(self.lp.integers) > 0

    @cached_property
    def objective(self) -> float:
        return float(self.lp.cost @ self.values)

    @cached_property
    def bound(self) -> float:
        """No solution of the LP costs less. It is -inf where nothing is proven."""
        if not self.has_integers:
            return proof.lower_bound(self.lp, self.values, self.duals)
        refuted = self.branch_bound > self.objective + SAME_RESULT * self.size
        return -np.inf if refuted else self.branch_bound

    @cached_property
    def size(self) -> float:
        """What the gap is a share of. One flow in one step costs about 1, and less is noise."""
        gross = float(abs(self.lp.cost) @ abs(self.values))
        return max(abs(self.objective), GROSS_SHARE * gross, 1.0)

    @property
    def gap(self) -> float:
        difference = self.objective - self.bound
        return max(difference, 0.0) / self.size if np.isfinite(difference) else np.inf

    @property
    def feasible(self) -> bool:
        return proof.is_feasible(self.lp, self.values)


@dataclass(frozen=True)
class Program:
    """`columns` and `rows` give, by linopy's names, each position in the LP, or -1 for none.

    The steps are rings, of which one begins at each of `ring_starts`.
    """

    lp: LP
    columns: Mapping[str, xr.DataArray]
    rows: Mapping[str, xr.DataArray]
    ring_starts: Sequence[int] = (0,)

    @classmethod
    def of(cls, model: "linopy.Model", ring_starts: Sequence[int] = (0,)) -> "Program":
        m = model.matrices
        sign = -1 if model.sense == "max" else 1
        lp = LP(
            m.A if m.A is not None else sparse.csr_array((0, len(m.vlabels))),
            sign * m.c,
            m.lb,
            m.ub,
            np.where(m.sense == "<", -np.inf, m.b),
            np.where(m.sense == ">", np.inf, m.b),
            np.flatnonzero(np.isin(m.vtypes, ("I", "B"))),
        )
        columns = _positions({name: v.labels for name, v in model.variables.items()}, m.vlabels)
        rows = _positions({name: c.labels for name, c in model.constraints.items()}, m.clabels)
        return cls(lp, columns, rows, ring_starts)

    @property
    def has_machines(self) -> bool:
        """Whether there are whole numbers in each step."""
        return any(STEP in self.columns[name].dims for name in self._whole_families())

    def _whole_families(self) -> list[str]:
        firsts = [at.values.flat[0] for at in self.columns.values()]
        return list(compress(self.columns, np.isin(firsts, self.lp.integers)))

    def whole_numbers(self, values: Floats) -> dict[str, Floats]:
        return {name: values[self.columns[name].values] for name in self._whole_families()}

    def with_whole_numbers(self, known: Mapping[str, Floats]) -> Floats | None:
        """Values that are 0 but for those, if they are the ones that this program has."""
        values = np.zeros(len(self.lp.cost))
        for name in self._whole_families():
            if name not in known or known[name].shape != self.columns[name].shape:
                return None
            values[self.columns[name].values] = known[name]
        return values

    def by_step(self) -> tuple[Indices, Indices]:
        """The positions of the columns and of the rows that have a step, by (kind, year, step).

        A kind is one member of one family. Raises `NotApplicable` unless this is a plain LP whose
        years all have the same steps, which every method that uses the steps needs.
        """
        if len(self.lp.integers):
            raise NotApplicable("some variables must be whole numbers")
        sides = [[at for at in f.values() if STEP in at.dims] for f in (self.columns, self.rows)]
        if not all(sides):
            raise NotApplicable("nothing is decided step by step")
        shape, *others = {(at.sizes.get(YEAR, 0), at.sizes[STEP]) for side in sides for at in side}
        if others or not shape[0]:
            raise NotApplicable("its parts differ in their years or time steps")
        columns, rows = (
            np.concatenate(
                [at.transpose(..., YEAR, STEP).values.reshape(-1, *shape) for at in side]
            )
            for side in sides
        )
        return columns, rows


def _positions(labels: dict[str, xr.DataArray], active: Indices) -> dict[str, xr.DataArray]:
    # One spare entry at the end serves linopy's label -1.
    size = max((int(array.max()) for array in labels.values()), default=0) + 2
    position = np.full(size, -1, dtype=np.int32)
    position[active] = np.arange(len(active))
    return {name: array.copy(False, position[array.values]) for name, array in labels.items()}
