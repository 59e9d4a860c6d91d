"""From the middle of the optimal face, where the path ends, to a plan that a planner would draw."""

from collections.abc import Callable
from dataclasses import replace
from itertools import islice

import numpy as np

from energy_cli.lp.interior.cores import Cores
from energy_cli.lp.interior.newton import Newton
from energy_cli.lp.interior.path import Path
from energy_cli.lp.interior.stalls import follow
from energy_cli.lp.interior.standard import StandardForm
from energy_cli.lp.interior.start import Point, Units, barrier_weights
from energy_cli.lp.program import Floats

Tick = Callable[[Path], None]
PINNING_ROUNDS = 8
FEW = 0.005
CRUMB = 1e-6
"""A value this small is left as it is. It may be a true one, or one that has not quite vanished."""
MOST_ITERATIONS = 60
SETTLED = 1e-4
"""Above this mu, a point may need no zeros only because nothing has begun to vanish."""
LEEWAY = 10
"""Times the path's tolerance: on a long ring, rounding alone leaves the rows further off."""


def with_exact_zeros(path: Path, leeway: float = 2) -> Floats | None:
    """The point with zero for every value that is on its way there, if the rows then still hold."""
    newton, x, allowed = path.newton, path.point.x, leeway * path.tolerance
    snapped = np.where(_vanishing(path), 0, x)
    left = newton.residual(newton.form.rhs, snapped)
    if allowed < newton.error(left) <= CRUMB:
        # A tiny availability makes for true values that would never be told from zero.
        needed = np.unique(newton.form.matrix[abs(left) > allowed].indices)
        if len(needed) <= FEW * len(x):
            snapped[needed] = x[needed]
            left = newton.residual(newton.form.rhs, snapped)
    return snapped if newton.error(left) <= allowed else None


def _vanishing(path: Path) -> np.ndarray:
    return path.point.x * path.units.dual < path.point.z * path.units.primal


def smallest(form: StandardForm, x: Floats, units: Units, cores: Cores, tick: Tick) -> Floats:
    """Of the solutions that are zero where x is, and so as cheap, the one of the least size.

    Annual columns that have a cost stay as they are. On a stall, so does all else.
    """
    free = _movable(form, (x > CRUMB) & ~(form.columns.annual & (form.cost != 0)))
    if not form.size[free].any():
        return x
    face, start = _face(form, x, free, form.size), x[free]
    centred = Point(start, np.zeros(len(face.rhs)), start.max() * barrier_weights(face) / start)
    least = _followed(Path(Newton(face, cores), Units(units.primal, 1.0), centred), tick)
    return x if least is None else _with(x, free, least)


def dispatched(path: Path, leeway: float, tick: Tick) -> Floats | None:
    """A clean plan from a point that is short of the optimum, at a cost of at most `leeway` more.

    Without the capacities to choose, the rest takes few steps. None on a stall.
    """
    form, (x, y, z), units = path.newton.form, path.point, path.units
    annual, vanishing = form.columns.annual, _vanishing(path)
    rows = abs(form.matrix[form.rows.annual])
    at_limit = (rows @ (annual & vanishing & (form.size == 0)) > 0) @ rows > 0
    free = _movable(form, ~annual | (form.cost == 0) | vanishing | at_limit)
    price = leeway / max(form.size[free] @ x[free], 1)
    face = _face(form, x, free, form.cost + price * form.size)
    start = Point(x[free], y[abs(form.matrix) @ free > 0], z[free])
    least = _followed(Path(Newton(face, path.newton.cores), units, start), tick)
    return None if least is None else _with(x, free, least)


def _face(form: StandardForm, x: Floats, free: np.ndarray, cost: Floats) -> StandardForm:
    face = form.keeping(abs(form.matrix) @ free > 0, free)
    return replace(face, rhs=face.matrix @ x[free], cost=cost[free], offset=0)


def _followed(path: Path, tick: Tick) -> Floats | None:
    for _ in islice(follow(path), MOST_ITERATIONS):
        tick(path)
        if path.mu < SETTLED and (least := with_exact_zeros(path, LEEWAY)) is not None:
            return least
    return None


def _with(x: Floats, free: np.ndarray, values: Floats) -> Floats:
    x = x.copy()
    x[free] = values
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
