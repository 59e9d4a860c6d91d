"""Stages and the solver's progress: one live line on a terminal, a few plain lines in a log."""

import math
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from rich.live import Live
from rich.spinner import Spinner

from energy_cli.cli.terminal import err, in_full, plain, tell
from energy_cli.lp.options import Listener, Progress

QUIET_SECONDS = 10
"""In a log, news within one stage comes no more often than this."""


@contextmanager
def showing_progress() -> Iterator[Listener]:
    """Yield the function to call, from any thread, with each `Progress`."""
    if err.is_interactive:
        display = _LiveDisplay()
        with Live(
            console=err,
            get_renderable=display.render,
            refresh_per_second=8,
            transient=True,
            redirect_stdout=False,
        ):
            yield display.update
    else:
        yield _Log().update


def describe(progress: Progress) -> str:
    lower, upper = (
        bound if bound is not None and math.isfinite(bound) else None
        for bound in (progress.lower, progress.upper)
    )
    parts = [progress.detail] if progress.detail else []
    if lower is not None and upper is not None:
        gap = max(upper - lower, 0) / (max(abs(upper), abs(lower)) or 1)
        parts.append(f"cost {in_full(lower)} to {in_full(upper)}, gap {gap:.1e}")
    elif lower is not None:
        parts.append(f"cost at least {in_full(lower)}")
    elif upper is not None:
        parts.append(f"cost at most {in_full(upper)}")
    return f"{progress.stage}: {', '.join(parts)}" if parts else progress.stage


def spinner() -> Spinner:
    return Spinner("line" if err.options.ascii_only or err.legacy_windows else "dots")


class _LiveDisplay:
    """Each finished stage stays on the screen, above the live line."""

    def __init__(self) -> None:
        self._spinner = spinner()
        self._now: Progress | None = None
        self._started = time.monotonic()

    def update(self, progress: Progress) -> None:
        before, self._now = self._now, progress
        if before and before.stage != progress.stage:
            tell(f"  {self._clock()} {describe(before)}", "dim")

    def render(self) -> Spinner:
        self._spinner.update(text=plain(f"{self._clock()} {describe(self._now or Progress(''))}"))
        return self._spinner

    def _clock(self) -> str:
        minutes, seconds = divmod(int(time.monotonic() - self._started), 60)
        return f"{minutes}:{seconds:02}"


class _Log:
    def __init__(self) -> None:
        self._stages: set[str] = set()
        self._last_line = -math.inf
        self._lock = threading.Lock()

    def update(self, progress: Progress) -> None:
        with self._lock:
            now = time.monotonic()
            if progress.stage not in self._stages or now - self._last_line >= QUIET_SECONDS:
                self._stages.add(progress.stage)
                self._last_line = now
                tell(describe(progress))
