"""What the user hears of a solve: its gap, and roughly how long it will still take."""

import time

import numpy as np

from energy_cli.lp.options import Progress
from energy_cli.lp.watch import Watch

GAP_EXPONENTS, ITERATIONS_LEFT = (-12, -9, -3, 0, 1), (11, 14, 36, 56, 60)
"""What is usual in the benchmarks. Cleaning the plan counts as ten iterations."""
WORTH_TELLING = 10
"""Seconds."""


class Pace:
    """`seconds` is what the last iteration took."""

    def __init__(self, watch: Watch) -> None:
        self._watch, self._clock = watch, time.monotonic()
        self._all: list[float] = []
        self.seconds = 0.0

    def on_path(self, gap: float) -> None:
        self._count()
        iterations = np.interp(np.log10(max(gap, 1e-99)), GAP_EXPONENTS, ITERATIONS_LEFT)
        # The first iteration also sets up, and perhaps compiles.
        left = iterations * np.median(self._all[1:]) if len(self._all) > 2 else 0
        self._tell(f"gap {gap:.0e}" + f", about {_roughly(left)} left" * int(left >= WORTH_TELLING))

    def on_cleaning(self) -> None:
        self._count()
        self._tell("cleaning the plan")

    def _count(self) -> None:
        self._watch.check()
        now = time.monotonic()
        self.seconds, self._clock = now - self._clock, now
        self._all.append(self.seconds)

    def _tell(self, state: str) -> None:
        self._watch.report(Progress("Solving", f"iteration {len(self._all)}, {state}"))


def _roughly(seconds: float) -> str:
    if seconds < 95:
        return f"{round(seconds, -1):.0f} seconds"
    return f"{seconds / 60:.0f} minutes" if seconds < 90 * 60 else f"{seconds / 3600:.0f} hours"
