"""Keep a time limit and answer Ctrl-C, whatever the solver is doing.

HiGHS can stay inside one call for minutes, so the work runs in a thread while the caller watches.
When time is up the caller goes on at once with the best solution so far, and the thread ends as
soon as HiGHS takes notice.
"""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Literal

from energy_cli.lp.options import Listener, Progress

StopReason = Literal["time limit", "interrupt"]
THREAD_NAME = "energy-solver"
_POLL_SECONDS = 0.05


class Halted(Exception):
    """Raised inside the working thread, once nobody waits for it any more."""


class Watch:
    def __init__(self, time_limit: float | None = None, listener: Listener | None = None) -> None:
        self._deadline = time.monotonic() + (float("inf") if time_limit is None else time_limit)
        self._listener = listener
        self._cancels: set[Callable[[], object]] = set()
        self._lock = threading.Lock()
        self.stopped_by: StopReason | None = None
        self.money_per_unit: float | None = None

    @property
    def seconds_left(self) -> float:
        return self._deadline - time.monotonic()

    def report(self, progress: Progress) -> None:
        if self._listener and not self.stopped_by:
            self._listener(progress)

    def report_bounds(self, stage: str, detail: str, lower: float, upper: float | None) -> None:
        """Bounds on the LP's objective. They are shown only once `money_per_unit` is known."""
        unit = self.money_per_unit
        bounds = (
            bound * unit if unit and bound is not None and math.isfinite(bound) else None
            for bound in (lower, upper)
        )
        self.report(Progress(stage, detail, *bounds))

    @contextmanager
    def part(self, silent: bool = False) -> Iterator["Watch"]:
        """A watch for work that may be left behind: it stops with this one, or on leaving."""
        part = Watch(self.seconds_left, None if silent else self.report)
        part.money_per_unit = self.money_per_unit
        try:
            with self.cancelled_by(lambda: part.stop("interrupt")):
                yield part
        finally:
            part.stop("interrupt")

    def check(self) -> None:
        if self.stopped_by:
            raise Halted

    @contextmanager
    def cancelled_by(self, cancel: Callable[[], object]) -> Iterator[None]:
        """For the length of a solver call, `cancel` is how to ask it to end."""
        with self._lock:
            self.check()
            self._cancels.add(cancel)
        try:
            yield
        finally:
            with self._lock:
                self._cancels.discard(cancel)
        self.check()

    def run(self, work: Callable[[], object]) -> None:
        """Return when the work is done or `stopped_by` is set. Its exceptions are raised here."""
        failures: list[BaseException] = []
        done = threading.Event()

        def guarded() -> None:
            try:
                work()
            except BaseException as failure:
                failures.append(failure)
            done.set()

        try:
            threading.Thread(target=guarded, name=THREAD_NAME).start()
            # Short waits, because on Windows a long one does not hear Ctrl-C.
            while not done.wait(_POLL_SECONDS):
                if time.monotonic() > self._deadline:
                    return self.stop("time limit")
        except KeyboardInterrupt:
            return self.stop("interrupt")
        if failures and not self.stopped_by:
            raise failures[0]
        return None

    def stop(self, reason: StopReason) -> None:
        with self._lock:
            self.stopped_by = reason
            for cancel in self._cancels:
                cancel()


def solver_lingers() -> bool:
    """Whether a stopped solve is still inside the solver, and would delay the process's exit."""
    return any(thread.name.startswith(THREAD_NAME) for thread in threading.enumerate())
