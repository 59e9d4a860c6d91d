"""Trying mends out with the solver, in models so small that it takes a moment."""

from dataclasses import replace

import numpy as np

from energy_cli.checks.citing import Citations, Entry
from energy_cli.infeasibility.mends import Mends, mended, safely_rounded
from energy_cli.lp import highs
from energy_cli.lp.methods import solve_program
from energy_cli.lp.options import SolveOptions
from energy_cli.lp.program import LP, Program
from energy_cli.lp.watch import Watch
from energy_cli.model.build import build
from energy_cli.model.scale import choose_scale
from energy_cli.scenario.parameters import PARAMETERS, STEP

FOR_ONE_TRIAL, FOR_A_SEARCH = 20_000, 5_000
"""The most subprocesses x years x steps."""
_HALVINGS = 20


def size_of(given: Citations) -> int:
    return given["min_eout"].size * len(given[STEP])


def works(given: Citations, mends: Mends, watch: Watch) -> bool:
    return _is_feasible(_lp(given, mends), watch)


def least_change(given: Citations, entries: list[Entry], besides: Mends, watch: Watch) -> Mends:
    """How far these coefficients must move towards having no effect, if that helps at all.

    They have no slack in the elastic LP, so this bisects. The matrix is taken to be linear in
    them, which saves building it each time, and the result is tried on the real one.
    """
    name = entries[0].name
    special = {"ramp_max": 1 / given.timeline.dt.min(), "level_end": 0.0}
    neutral = special.get(name, PARAMETERS[name].default)

    def values(share: float) -> Mends:
        return {e: given.value(e) * (1 - share) + neutral * share for e in entries}

    near, far = (_lp(given, {**besides, **values(share)}) for share in (0.25, 0.75))
    if near.matrix.shape != far.matrix.shape:
        return {}
    slope = (far.matrix - near.matrix) * 2

    def is_enough(share: float) -> bool:
        return _is_feasible(replace(near, matrix=near.matrix + slope * (share - 0.25)), watch)

    too_little, enough = 0.0, 1.0
    if not is_enough(enough):
        return {}
    for _ in range(_HALVINGS):
        middle = (too_little + enough) / 2
        too_little, enough = (too_little, middle) if is_enough(middle) else (middle, enough)
    # Rounding to the safe side nearly always crosses the boundary, and may hit it exactly.
    shares = (enough,) if enough == 1 else (too_little, enough)
    candidates = (safely_rounded(values(share)) for share in shares)
    return next((found for found in candidates if works(given, {**besides, **found}, watch)), {})


def _lp(given: Citations, mends: Mends) -> LP:
    data = mended(given, mends).coherent
    lp = build(data, choose_scale(data)).program.lp
    return replace(lp, cost=np.zeros_like(lp.cost))


def _is_feasible(lp: LP, watch: Watch) -> bool:
    try:
        with watch.part(silent=True) as part:
            solve_program(Program(lp, {}, {}), SolveOptions(method="direct"), part)
    except highs.NoOptimum:
        return False
    return True
