"""What the runner needs of the place where its jobs are solved."""

import pickle
from collections.abc import Callable
from concurrent.futures import Executor, Future
from dataclasses import dataclass, replace

from energy_cli.studies.execution.orders import Answer, Order, carry_out


@dataclass(frozen=True)
class Backend:
    """`slots` tells how many orders may be under way. `lost` is how a dead worker shows."""

    submit: Callable[[Order], Future[Answer]]
    slots: Callable[[], int]
    description: str = ""
    lost: tuple[type[Exception], ...] = ()


def sending_to(executor: Executor, threads: int) -> Callable[[Order], Future[Answer]]:
    """Orders travel as bytes, which Dask passes on without looking into them."""

    def submit(order: Order) -> Future[Answer]:
        limited = replace(order, options=replace(order.options, threads=threads))
        return executor.submit(_unpack, pickle.dumps(limited))

    return submit


def _unpack(packed: bytes) -> Answer:
    return carry_out(pickle.loads(packed))
