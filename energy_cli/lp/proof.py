"""What values and duals prove of an LP, whichever method found them and whatever it claims."""

from typing import TYPE_CHECKING

import numpy as np

from energy_cli.basics.tolerances import DUAL_NOISE, VIOLATION

if TYPE_CHECKING:
    from energy_cli.lp.program import LP, Floats


def lower_bound(lp: "LP", values: "Floats", duals: "Floats") -> float:
    """Weak duality: for any duals y, cost @ x = y @ (matrix @ x) + (cost - y @ matrix) @ x.

    Each term is least at a bound of its row or column. A dual that asks for an infinite bound
    is set to zero. A reduced cost that does so proves nothing, unless it is only the rounding of
    the terms that it is the sum of. Then it counts against the bound, at the size of `values`.
    """
    sides = np.where(duals > 0, lp.row_lower, lp.row_upper)
    bounded = np.isfinite(sides)
    duals, sides = np.where(bounded, duals, 0.0), np.where(bounded, sides, 0.0)
    reduced = lp.reduced_costs(duals)
    ends = np.where(reduced > 0, lp.lower, lp.upper)
    endless = ~np.isfinite(ends)
    wrong = abs(reduced[endless])
    if wrong.max(initial=0) > DUAL_NOISE:
        terms = abs(lp.cost) + abs(duals) @ abs(lp.matrix)
        if (wrong > DUAL_NOISE * (1 + terms[endless])).any():
            return -np.inf
    rounding = wrong @ (abs(values[endless]) + 1)
    bound = float(duals @ sides + reduced[~endless] @ ends[~endless] - rounding)
    return bound if np.isfinite(bound) else -np.inf


def is_feasible(lp: "LP", values: "Floats") -> bool:
    """Whether every row, bound and integer is kept, up to rounding."""
    whole = values[lp.integers]
    if not np.isfinite(values).all() or (whole != whole.round()).any():
        return False
    if (np.maximum(lp.lower - values, values - lp.upper) > VIOLATION * (1 + abs(values))).any():
        return False
    residual = lp.residuals(values)
    rows = np.flatnonzero(residual > VIOLATION)
    return bool((residual[rows] <= VIOLATION * (1 + abs(lp.matrix[rows]) @ abs(values))).all())
