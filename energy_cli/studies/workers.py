"""Where a study's runs are solved: in this process, in several, or on a Dask cluster."""

import logging
import pickle
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from concurrent.futures.process import BrokenProcessPool
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, replace
from math import prod

from energy_cli.lp.options import Listener
from energy_cli.problems import UsageError
from energy_cli.scenario.parameters import STEP, SUBPROCESS, YEAR
from energy_cli.scenario.scenario import Scenario
from energy_cli.studies import processes
from energy_cli.studies.worker import Answer, Order, carry_out

CONNECT_SECONDS = 10


@dataclass(frozen=True)
class Workers:
    """`slots` tells how many orders may be under way. `lost` is how a dead worker shows."""

    submit: Callable[[Order], Future[Answer]]
    slots: Callable[[], int]
    description: str = ""
    lost: tuple[type[Exception], ...] = ()


def hire(
    jobs: int | None, scheduler: str | None, scenarios: Sequence[Scenario], listener: Listener
) -> AbstractContextManager[Workers]:
    """`listener` hears the progress of the solves, if they are made in this process."""
    if scheduler is not None:
        return _cluster(scheduler)
    asked, cores = jobs or 1, processes.cores()
    flows = max(prod(s.data.sizes[dim] for dim in (SUBPROCESS, YEAR, STEP)) for s in scenarios)
    count = min(asked, cores, processes.runs_in_memory(flows))
    description = f"Solving {count} at a time" if asked > 1 else ""
    if count < asked:
        scarce = "cores" if count == cores else "free memory"
        description += f", not {asked}: this computer has no more {scarce}"
    if count > 1:
        return _processes(count, cores // count, description)
    return nullcontext(Workers(lambda order: _at_once(order, listener), lambda: 1, description))


def _at_once(order: Order, listener: Listener) -> Future[Answer]:
    future: Future[Answer] = Future()
    future.set_result(carry_out(order, listener))
    return future


@contextmanager
def _processes(count: int, threads: int, description: str) -> Iterator[Workers]:
    with processes.Processes() as pool:
        yield Workers(
            lambda order: pool.submit(_unpack, _pack(order, threads)),
            lambda: count,
            description,
            (BrokenProcessPool,),
        )


@contextmanager
def _cluster(address: str) -> Iterator[Workers]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise UsageError("--scheduler needs Dask: pip install distributed") from None
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)  # it logs tracebacks
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise UsageError(
            f"No Dask scheduler answers at '{address}': {error}. "
            "Give the address that 'dask scheduler' prints, such as tcp://HOST:8786."
        ) from None
    with client:
        executor = client.get_executor(pure=False)

        def slots() -> int:
            return sum(client.nthreads().values())

        # Each of a Dask worker's threads stands for one core.
        yield Workers(
            lambda order: executor.submit(_unpack, _pack(order, threads=1)),
            slots,
            f"Solving on the cluster at {address}, {slots()} at a time",
            (KilledWorker,),
        )


def _pack(order: Order, threads: int) -> bytes:
    """As bytes, which Dask passes on without looking into them."""
    return pickle.dumps(replace(order, options=replace(order.options, threads=threads)))


def _unpack(packed: bytes) -> Answer:
    return carry_out(pickle.loads(packed))
