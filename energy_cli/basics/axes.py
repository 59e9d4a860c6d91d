"""The two axes of time, which the scenario and the solving methods share."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

YEAR, STEP = "year", "t"


def steps_before(starts: ArrayLike, count: int) -> NDArray[np.intp]:
    """The position of the step before each, where a ring of steps begins at each of `starts`."""
    first = np.asarray(starts)
    before = np.arange(-1, count - 1)
    before[first] = np.append(first[1:], count) - 1
    return before
