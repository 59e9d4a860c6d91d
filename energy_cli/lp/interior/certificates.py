"""Proofs, checked on the LP itself, that it has no solution or no least cost."""

from dataclasses import replace

import numpy as np

from energy_cli.basics.tolerances import VIOLATION
from energy_cli.lp.program import LP, Floats
from energy_cli.lp.proof import lower_bound

ROUNDING = 1e-9
"""Of the terms of a sum."""


def proves_infeasible(lp: LP, duals: Floats, reach: float) -> bool:
    """Farkas: without its costs, the LP would have a bound above zero.

    What rounding leaves of a wrong sign counts against the proof, for values up to `reach`.
    """
    largest = abs(duals).max(initial=0)
    if not 0 < largest < np.inf:
        return False
    costless = replace(lp, cost=np.zeros_like(lp.cost))
    bound = lower_bound(costless, np.full(len(lp.cost), reach), duals / largest)
    sides = np.nan_to_num(np.where(duals > 0, lp.row_lower, lp.row_upper), posinf=0, neginf=0)
    return bool(bound > VIOLATION + ROUNDING * abs(sides) @ abs(duals) / largest)


def ray_problem(lp: LP) -> LP:
    """The directions that leave no bound, with what earns held to 1. Its optimum is 0, or a ray."""
    lower, upper, row_lower, row_upper = (
        np.where(np.isfinite(bound), 0.0, bound)
        for bound in (lp.lower, lp.upper, lp.row_lower, lp.row_upper)
    )
    lower = np.where(lp.cost > 0, np.maximum(lower, -1), lower)
    upper = np.where(lp.cost < 0, np.minimum(upper, 1), upper)
    return LP(lp.matrix, lp.cost, lower, upper, row_lower, row_upper)


def proves_unbounded(lp: LP, ray: Floats) -> bool:
    """Costs fall along the ray, and it leaves no bound. It has the scale of `ray_problem`."""
    ray = np.where(np.isfinite(np.where(ray > 0, lp.upper, lp.lower)), 0, ray)
    change = lp.matrix @ ray
    blocked = np.isfinite(np.where(change > 0, lp.row_upper, lp.row_lower))
    earning = abs(ray[lp.cost * ray < 0]).max(initial=0)
    if (abs(change) > ROUNDING * (abs(lp.matrix) @ abs(ray) + earning))[blocked].any():
        return False
    return bool(earning > 0.5 and lp.cost @ ray < -VIOLATION * abs(lp.cost) @ abs(ray))
