"""Worker processes on this computer. They are spawned, as Windows requires.

Nothing here imports NumPy: a worker loads this module before it limits NumPy's threads.
"""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any


class Processes(Executor):
    """A pool for each process, so that one that dies takes no other's work with it."""

    def __init__(self) -> None:
        self._context = multiprocessing.get_context("spawn")
        self._lifeline, self._held_end = self._context.Pipe(duplex=False)
        self._last_work: dict[ProcessPoolExecutor, Future[Any]] = {}

    def submit(self, function: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        """To an idle process, or else to a new one: the caller limits how many are busy."""
        idle = (pool for pool, work in self._last_work.items() if work.done())
        pool = next(idle, None) or ProcessPoolExecutor(1, self._context, _start, (self._lifeline,))
        try:
            self._last_work[pool] = pool.submit(function, *args, **kwargs)
        except BrokenProcessPool:
            if self._last_work.pop(pool, None) is None:
                raise
            return self.submit(function, *args, **kwargs)
        return self._last_work[pool]

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """Ends the processes at once, also in the middle of a solve."""
        self._held_end.close()
        for pool in self._last_work:
            pool.shutdown(wait, cancel_futures=cancel_futures)
        self._lifeline.close()


def _start(lifeline: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the main process's to answer
    for library in ("OMP", "OPENBLAS", "MKL"):
        os.environ[f"{library}_NUM_THREADS"] = "1"
    threading.Thread(target=_end_with, args=(lifeline,), daemon=True).start()


def _end_with(lifeline: Connection) -> None:
    """The pipe closes when the study ends, even if its process is killed."""
    with suppress(EOFError, OSError):
        lifeline.recv()
    os._exit(0)
