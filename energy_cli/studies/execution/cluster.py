"""The back end on a Dask cluster. Each of its members is checked before it is given any work."""

import logging
import platform
import threading
import warnings
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future
from contextlib import contextmanager
from functools import partial
from importlib import metadata
from pkgutil import resolve_name
from typing import Any

from energy_cli.basics.problems import UsageError
from energy_cli.studies.execution.backend import Backend, sending_to

CONNECT_SECONDS = 10
ANSWER_SECONDS = 30
_VERSIONS: dict[str, tuple[Callable[[], str], int | None]] = {
    "Python": (platform.python_version, 2),
    "Dask": (partial(resolve_name, "distributed:__version__"), None),
    "energy": (partial(resolve_name, "energy_cli.version:__version__"), None),
    "pandas": (partial(resolve_name, "pandas:__version__"), 1),
    "NumPy": (partial(resolve_name, "numpy:__version__"), 1),
    **{name: (partial(metadata.version, name), 2) for name in ("xarray", "linopy", "highspy")},
}
"""How to read each, by the standard library alone, and how many of its parts must agree."""


@contextmanager
def on_cluster(address: str) -> Iterator[Backend]:
    with _connected(address) as client:
        from distributed import KilledWorker

        checked: set[str] = set()

        def ask_scheduler(read: Callable[[], str]) -> Mapping[str, object]:
            try:
                return {address: client.run_on_scheduler(read)}
            except Exception as failure:
                return {address: failure}

        def slots() -> int:
            threads = client.nthreads()
            if joined := sorted(threads.keys() - checked):
                _check_versions("worker", partial(client.run, workers=joined, on_error="return"))
                checked.update(joined)
            return sum(threads.values())

        _check_versions("scheduler", ask_scheduler)
        # Each of a Dask worker's threads stands for one core.
        submit = sending_to(client.get_executor(pure=False), threads=1)
        description = f"Solving on the cluster at {address}, {slots()} at a time"
        yield Backend(submit, slots, description, (KilledWorker,))


def _connected(address: str) -> Any:
    try:
        import distributed
    except ImportError:
        raise UsageError("--scheduler needs Dask: pip install distributed") from None
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)  # it logs tracebacks
    client: Future[Any] = Future()

    def connect() -> None:
        try:
            client.set_result(
                distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
            )
        except Exception as error:
            client.set_exception(error)

    try:
        with warnings.catch_warnings(action="ignore"):  # of versions, which are checked next
            # Dask waits for ever on a port that stays silent, such as that of its own dashboard.
            threading.Thread(target=connect, daemon=True).start()
            return client.result(ANSWER_SECONDS)
    except Exception as error:
        # Dask's subclasses of these two tell of a conversation that began, and then failed.
        if type(error) in (OSError, ValueError):
            raise UsageError(
                f"No Dask scheduler answers at '{address}': {error}. "
                "Give the address that 'dask scheduler' prints, such as tcp://HOST:8786."
            ) from None
        raise UsageError(
            f"Something answers at '{address}', but not as a scheduler of Dask "
            f"{distributed.__version__} does ({error!r}). Check the port, "
            "and install the same versions of Python and Dask there as on this computer."
        ) from None


def _check_versions(role: str, ask: Callable[[Callable[[], str]], Mapping[str, object]]) -> None:
    for name, (read, parts) in _VERSIONS.items():
        ours = read().split(".")[:parts]
        for member, theirs in ask(read).items():
            if isinstance(theirs, OSError):  # it has just left
                continue
            if not isinstance(theirs, str):
                found = f"cannot load {name} ({theirs})"
            elif theirs.split(".")[:parts] != ours:
                found = f"has {name} {theirs}"
            else:
                continue
            raise UsageError(
                f"The Dask {role} at {member} {found}. "
                f"Install {name} {'.'.join(ours)} there, as on this computer, and start it anew."
            )
