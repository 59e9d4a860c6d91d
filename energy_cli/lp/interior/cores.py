"""Arithmetic on long vectors, in pieces that fit the cache, shared between threads.

The pieces do not depend on the number of threads, so neither do the results.
"""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any, TypeVar

import numpy as np
from scipy import sparse
from threadpoolctl import threadpool_limits

from energy_cli.lp.program import Floats

PIECE = 65_536
"""Entries. With fewer, the threads would spend their time waiting for Python's lock."""
_Item = TypeVar("_Item")
_Result = TypeVar("_Result")


class Cores:
    def __init__(self, pool: ThreadPoolExecutor | None = None, count: int = 1) -> None:
        self._pool, self._count = pool, count

    @classmethod
    @contextmanager
    def using(cls, count: int) -> Iterator["Cores"]:
        # The matrices are too thin for BLAS's own threads, which would only compete with these.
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

        extra = min(self._count, len(waiting)) - 1
        helpers = [self._pool.submit(take_turns) for _ in range(extra)] if self._pool else []
        take_turns()
        for helper in helpers:
            helper.result()
        return results

    def over(self, length: int, work: Callable[[slice], _Result]) -> list[_Result]:
        """The result of `work` for each piece of a vector."""
        return self.map(work, pieces(length))

    def vector(self, length: int, formula: Callable[[slice], Floats]) -> Floats:
        result = np.empty(length)
        self.over(length, lambda at: np.copyto(result[at], formula(at)))
        return result

    def total(self, length: int, formula: Callable[[slice], Any]) -> Any:
        return np.sum(self.over(length, formula), axis=0)

    def largest(self, length: int, formula: Callable[[slice], Any]) -> Any:
        return np.max(self.over(length, formula), axis=0)


class RowPieces:
    """A sparse matrix, of which `matrix[piece]` gives the rows of one piece at no cost."""

    def __init__(self, matrix: sparse.csr_array) -> None:
        self._pieces = {at.start: _rows(matrix, at) for at in pieces(matrix.shape[0])}

    def __getitem__(self, at: slice) -> sparse.csr_array:
        return self._pieces[at.start]


def pieces(length: int) -> list[slice]:
    count = max(round(length / PIECE), 1)
    return [slice(length * k // count, length * (k + 1) // count) for k in range(count)]


def _rows(matrix: sparse.csr_array, at: slice) -> sparse.csr_array:
    """A view: slicing, and the constructor too, would copy the entries."""
    starts = matrix.indptr[at.start : at.stop + 1]
    held = slice(starts[0], starts[-1])
    rows = sparse.csr_array((len(starts) - 1, matrix.shape[1]))
    rows.data, rows.indices, rows.indptr = (
        matrix.data[held],
        matrix.indices[held],
        starts - starts[0],
    )
    return rows
