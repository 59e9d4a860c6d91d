"""From the middle of the optimal face, where the path ends, to a plan that a planner would draw."""

from collections.abc import Callable
from dataclasses import replace
from itertools import islice

import numpy as np

from energy_cli.lp.interior.analysis import Analysis
from energy_cli.lp.interior.cores import Cores
from energy_cli.lp.interior.newton import Newton
from energy_cli.lp.interior.path import Path
from energy_cli.lp.interior.stalls import follow
from energy_cli.lp.interior.standard import StandardForm
from energy_cli.lp.interior.start import Point, Units, barrier_weights
from energy_cli.lp.program import Floats

PINNING_ROUNDS = 8
CRUMB = 1e-6
"""A value this small may be a true one, or one that has not quite vanished. Neither shows."""
FEW = 0.005
"""Of all values, this share may stay crumbs."""
MOST_ITERATIONS = 60
SETTLED = 1e-4
"""Above this mu, a point may need no zeros only because nothing has begun to vanish."""
LEAST_ENOUGH = 1e-11
"""Within this gap of the least size, what is still undecided may stay as it is."""
LEEWAY = 10
"""Times the path's tolerance: on a long ring, rounding alone leaves the rows further off."""


def with_exact_zeros(path: Path, leeway: float = 2, crumb: float = CRUMB) -> Floats | None:
    """The point with zero for every value that is on its way there, if the rows then still hold.

    A few rows that would be off by up to `crumb` keep their values.
    """
    newton, (x, _, z), allowed = path.newton, path.point, leeway * path.tolerance
    snapped = np.where(x * path.units.dual < z * path.units.primal, 0, x)
    left = newton.residual(newton.form.rhs, snapped)
    if allowed < newton.error(left) <= crumb:
        # A tiny availability makes for true values that would never be told from zero.
        needed = np.unique(newton.form.matrix[abs(left) > allowed].indices)
        if len(needed) <= FEW * len(x):
            snapped[needed] = x[needed]
            left = newton.residual(newton.form.rhs, snapped)
    return snapped if newton.error(left) <= allowed else None


def smallest(
    form: StandardForm, x: Floats, units: Units, cores: Cores, each_step: Callable[[], None]
) -> Floats:
    """Of the solutions that are zero where x is, and so as cheap, the one of the least size.

    Annual columns that have a cost stay as they are. On a stall, so does all else.
    """
    free = _movable(form, (x > CRUMB) & ~(form.columns.annual & (form.cost != 0)))
    if not form.size[free].any():
        return x
    face = form.keeping(abs(form.matrix) @ free > 0, free)
    start = x[free]
    face = replace(face, rhs=face.matrix @ start, cost=face.size, offset=0)
    centred = Point(start, np.zeros(len(face.rhs)), start.max() * barrier_weights(face) / start)
    path = Path(Newton(Analysis(face, cores), cores), Units(units.primal, 1.0), centred)
    for _ in islice(follow(path), MOST_ITERATIONS):
        each_step()
        crumb = np.inf if path.gap < LEAST_ENOUGH else CRUMB
        if path.mu < SETTLED and (least := with_exact_zeros(path, LEEWAY, crumb)) is not None:
            x = x.copy()
            x[free] = least
            break
    return x


def _movable(form: StandardForm, free: np.ndarray) -> np.ndarray:
    """A row with only one free column pins it. Whatever this misses costs only time."""
    pattern = form.matrix.astype(bool).astype(np.float32)
    for _ in range(PINNING_ROUNDS):
        pinning = pattern @ free.astype(np.float32) == 1
        if not pinning.any():
            break
        free = free & (pinning.astype(np.float32) @ pattern == 0)
    return free
