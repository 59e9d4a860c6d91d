"""Work that threads share. Its pieces do not depend on their number, so neither do the results."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, TypeVar

import numpy as np
from threadpoolctl import threadpool_limits

PIECE = 65_536
"""Entries of a vector. With fewer, the threads would spend their time waiting for Python's lock."""
MOST_PIECES = 16
_Item = TypeVar("_Item")
_Result = TypeVar("_Result")


class Cores:
    def __init__(self, pool: ThreadPoolExecutor | None = None, count: int = 1) -> None:
        self._pool, self.count = pool, count

    @classmethod
    @contextmanager
    def using(cls, count: int) -> Iterator["Cores"]:
        # BLAS's own threads would only compete with these.
        with threadpool_limits(1, "blas"), ThreadPoolExecutor(max(count - 1, 1)) as pool:
            yield cls(pool, count)

    def map(self, work: Callable[[_Item], _Result], items: Iterable[_Item]) -> list[_Result]:
        waiting = list(enumerate(items))
        results: list[Any] = [None] * len(waiting)
        queue = iter(waiting)

        def take_turns() -> None:
            with np.errstate(all="ignore"):  # A breakdown shows in the residuals.
                for position, item in queue:
                    results[position] = work(item)

        extra = min(self.count, len(waiting)) - 1
        helpers = [self._pool.submit(take_turns) for _ in range(extra)] if self._pool else []
        take_turns()
        for helper in helpers:
            helper.result()
        return results

    def over(self, work: Callable[..., Any], vectors: Sequence[np.ndarray], *rest: Any) -> Any:
        """The array of what `work` returns for each piece of the vectors, followed by the rest."""
        length = len(vectors[0])
        count = min(max(length // PIECE, 1), MOST_PIECES)
        pieces = (slice(length * k // count, length * (k + 1) // count) for k in range(count))
        return np.array(self.map(lambda at: work(*[v[at] for v in vectors], *rest), pieces))
