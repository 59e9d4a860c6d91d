"""Follow the path for as long as it leads somewhere."""

from collections.abc import Iterator

import numpy as np

from energy_cli.lp.highs import NoOptimum
from energy_cli.lp.interior.path import Path
from energy_cli.lp.interior.ring import Breakdown

PATIENCE = 15
"""Iterations, in which one of the errors must halve."""
RECOVERIES = 2
MOST_ITERATIONS = 400


class Stalled(NoOptimum):
    pass


def follow(path: Path) -> Iterator[None]:
    """Yields after each step. After a stall it centres the point anew, and at last gives up."""
    least, idle, recoveries = np.full(3, np.inf), 0, 0
    for _ in range(MOST_ITERATIONS):
        before = path.point
        try:
            path.step()
        except Breakdown:
            idle = PATIENCE
        errors = np.array([max(path.primal_error, path.tolerance), path.dual_error, path.products])
        if not np.isfinite(errors).all():
            idle = PATIENCE
            path.move_to(before)
        elif idle < PATIENCE:
            yield
            halved = errors < least / 2
            least, idle = np.where(halved, errors, least), 0 if halved.any() else idle + 1
        if idle >= PATIENCE:
            if recoveries == RECOVERIES:
                break
            least, idle, recoveries = np.full(3, np.inf), 0, recoveries + 1
            path.recentre()
    raise Stalled("it stalled short of the optimum")
