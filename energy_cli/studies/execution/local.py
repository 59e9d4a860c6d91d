"""The back end on this computer: the study's own process, or as many others as fit."""

from collections.abc import Iterator, Sequence
from concurrent.futures import Future
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from math import prod

from energy_cli.basics import machine
from energy_cli.lp.options import Listener
from energy_cli.planning.memory import BYTES_PER_FLOW
from energy_cli.scenario.derived import AXES
from energy_cli.scenario.scenario import Scenario
from energy_cli.studies.execution.backend import Backend, sending_to
from energy_cli.studies.execution.orders import Answer, Order, carry_out
from energy_cli.studies.execution.processes import Processes

_BASE_BYTES = 300e6


@contextmanager
def on_this_computer(
    asked: int, scenarios: Sequence[Scenario], listener: Listener
) -> Iterator[Backend]:
    """`listener` hears the progress of the solves, if they are made in this process."""
    flows = max(prod(s.data.sizes[dim] for dim in AXES) for s in scenarios)
    count = min(asked, machine.cores(), runs_in_memory(flows))
    description = f"Solving {count} at a time" if asked > 1 else ""
    if count < asked:
        scarce = "cores" if count == machine.cores() else "free memory"
        description += f", not {asked}: this computer has no more {scarce}"

    def at_once(order: Order) -> Future[Answer]:
        future: Future[Answer] = Future()
        future.set_result(carry_out(order, listener))
        return future

    if count == 1:
        yield Backend(at_once, lambda: 1, description)
        return
    with Processes() as pool:
        submit = sending_to(pool, threads=machine.cores() // count)
        yield Backend(submit, lambda: count, description, (BrokenProcessPool,))


def runs_in_memory(flows: int) -> int:
    """How many runs fit at once. `flows` is subprocesses times years times time steps."""
    free = machine.memory(free=True)
    return max(int(free / (_BASE_BYTES + 2 * BYTES_PER_FLOW * flows)), 1)
