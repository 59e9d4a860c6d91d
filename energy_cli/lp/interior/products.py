"""Products with a piece of a sparse matrix's rows, and the arithmetic that goes with them."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from energy_cli.lp.interior.compiled import kernel
from energy_cli.lp.program import Floats, Indices


class Rows(NamedTuple):
    """A sparse matrix. Its positions have no sign, which spares the kernels a test for each."""

    starts: Indices
    ends: Indices
    indices: Indices
    data: Floats

    @classmethod
    def of(cls, matrix: sparse.csr_array) -> "Rows":
        starts, indices = (
            np.asarray(at, np.int32).view(np.uint32) for at in (matrix.indptr, matrix.indices)
        )
        return cls(starts[:-1], starts[1:], indices, matrix.data)


@kernel
def subtract(
    left: Floats,
    rhs: Floats,
    starts: Indices,
    ends: Indices,
    indices: Indices,
    data: Floats,
    vector: Floats,
) -> None:
    for i in range(len(left)):
        total, k = rhs[i], np.uint64(starts[i])
        while k < ends[i]:
            total -= data[k] * vector[indices[k]]
            k += np.uint64(1)
        left[i] = total


@kernel
def add_weighted(
    sums: Floats,
    weights: Floats,
    starts: Indices,
    ends: Indices,
    indices: Indices,
    data: Floats,
    vector: Floats,
) -> None:
    for i in range(len(sums)):
        total, k = 0.0, np.uint64(starts[i])
        while k < ends[i]:
            total += data[k] * vector[indices[k]]
            k += np.uint64(1)
        sums[i] += weights[i] * total


@kernel
def weigh(weighted: Floats, weights: Floats, one: Floats, other: Floats) -> None:
    for j in range(len(weighted)):
        weighted[j] = weights[j] * (one[j] - other[j])
