"""The two axes of time, which the scenario and the solving methods share."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

YEAR, STEP = "year", "t"


def steps_between(
    earlier: NDArray[np.integer], later: NDArray[np.integer], starts: ArrayLike, count: int
) -> NDArray[np.intp]:
    """How many steps lead from one to the other, round their ring. -1 for two different rings."""
    lengths = np.diff(starts, append=count)
    ring, length = np.repeat(np.arange(len(lengths)), lengths), np.repeat(lengths, lengths)
    return np.where(ring[earlier] == ring[later], (later - earlier) % length[later], -1)


def steps_before(starts: ArrayLike, count: int) -> NDArray[np.intp]:
    """The position of the step before each, where a ring of steps begins at each of `starts`."""
    first = np.asarray(starts)
    before = np.arange(-1, count - 1)
    before[first] = np.append(first[1:], count) - 1
    return before
