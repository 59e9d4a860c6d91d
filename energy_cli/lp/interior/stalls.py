"""Follow the path for as long as it leads somewhere."""

from collections.abc import Iterator

import numpy as np

from energy_cli.lp.interior.border import Breakdown
from energy_cli.lp.interior.path import Path
from energy_cli.lp.interior.start import Point

PATIENCE = 15
"""Iterations, in which one of the errors must halve."""
RECOVERIES = 2
MOST_ITERATIONS = 400


def follow(path: Path) -> Iterator[Point]:
    """Yields the point that each step left. After a stall it centres anew, and at last ends."""
    least, idle, recoveries = np.full(3, np.inf), 0, 0
    for _ in range(MOST_ITERATIONS):
        before = path.point
        try:
            with np.errstate(all="ignore"):
                path.step()
        except Breakdown:
            idle = PATIENCE
        rounding = np.finfo(float).eps * max(path.gross, 1) / 1e3
        errors = np.array([path.primal_error, path.dual_error, path.products])
        errors = np.maximum(errors, [path.tolerance, rounding, rounding])
        if not np.isfinite(errors).all():
            idle = PATIENCE
            path.move_to(before)
        elif idle < PATIENCE:
            yield before
            halved = errors < least / 2
            least, idle = np.where(halved, errors, least), 0 if halved.any() else idle + 1
        if idle >= PATIENCE:
            if recoveries == RECOVERIES:
                return
            least, idle, recoveries = np.full(3, np.inf), 0, recoveries + 1
            path.recentre()
