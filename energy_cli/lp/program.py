"""A built model as plain arrays, with the name and index of every row and column."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
import xarray as xr
from numpy.typing import NDArray
from scipy import sparse

if TYPE_CHECKING:
    import linopy

Floats = NDArray[np.float64]
Indices = NDArray[np.integer]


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

    def reduced_costs(self, duals: Floats) -> Floats:
        return self.cost - duals @ self.matrix

    def solution(self, values: Floats, duals: Floats) -> "Solution":
        """With the bound that these duals prove, whatever the solver claims."""
        rows = _priced(duals, self.row_lower, self.row_upper, self.matrix @ values)
        columns = _priced(self.reduced_costs(duals), self.lower, self.upper, values)
        return Solution(values, duals, float(self.cost @ values), rows + columns)


@dataclass(frozen=True)
class Solution:
    """Values of an LP's columns, and duals of its rows that prove `bound` on its optimum."""

    values: Floats
    duals: Floats
    objective: float
    bound: float

    @property
    def gap(self) -> float:
        return relative_gap(self.bound, self.objective)


@dataclass(frozen=True)
class Program:
    """`columns` and `rows` give, by linopy's names, each position in the LP, or -1 for none."""

    lp: LP
    columns: Mapping[str, xr.DataArray]
    rows: Mapping[str, xr.DataArray]

    @classmethod
    def of(cls, model: "linopy.Model") -> "Program":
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
        return cls(lp, columns, rows)


def relative_gap(lower: float, upper: float) -> float:
    """Objectives are scaled so that one flow in one step costs about 1; far less is noise."""
    return max(upper - lower, 0.0) / max(abs(upper), 1.0) if np.isfinite(upper) else np.inf


def pick(positions: xr.DataArray, vector: Floats) -> xr.DataArray:
    """The entries of a vector for one named family of rows or columns; 0 where there is none."""
    at = positions.values
    return positions.copy(data=np.where(at >= 0, vector[at], 0.0)).drop_attrs()


def _positions(labels: dict[str, xr.DataArray], active: Indices) -> dict[str, xr.DataArray]:
    # One spare entry at the end serves linopy's label -1.
    size = max((int(array.max()) for array in labels.values()), default=0) + 2
    position = np.full(size, -1, dtype=np.int32)
    position[active] = np.arange(len(active))
    return {name: array.copy(data=position[array.values]) for name, array in labels.items()}


def _priced(prices: Floats, lower: Floats, upper: Floats, values: Floats) -> float:
    """A price whose sign asks for an infinite bound is rounding, and counts against the bound."""
    bounds = np.where(prices > 0, lower, upper)
    reach = -np.sign(prices) * (abs(values) + 1)
    return float(prices @ np.where(np.isfinite(bounds), bounds, reach))
