"""Flows that go round in circles."""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components

Nodes = NDArray[np.intp]


def can_circle(sources: Nodes, targets: Nodes) -> NDArray[np.bool_]:
    """By arrow: whether it lies on a cycle."""
    count = max(sources.max(initial=0), targets.max(initial=0)) + 1
    graph = sparse.coo_array((np.ones(len(sources)), (sources, targets)), (count, count))
    part = connected_components(graph, connection="strong")[1]
    return np.asarray(part[sources] == part[targets])


def joined(sources: Nodes, targets: Nodes, count: int) -> Nodes:
    """By node: the number of the part that it belongs to, whichever way the arrows point."""
    graph = sparse.coo_array((np.ones(len(sources)), (sources, targets)), (count, count))
    return np.asarray(connected_components(graph, directed=False)[1])


def circling(sources: Nodes, targets: Nodes, runs: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Of the arrows that run in each case (a column), those on a cycle or between two."""
    count, arrows = max(sources.max(initial=0), targets.max(initial=0)) + 1, np.arange(len(sources))
    leaves, enters = (
        sparse.csr_array((np.ones(len(arrows), np.float32), (ends, arrows)), (count, len(arrows)))
        for ends in (sources, targets)
    )
    runs, cases = runs.copy(), np.arange(runs.shape[1])
    while len(cases):
        before = runs[:, cases]
        # What nothing feeds, or feeds nothing, is on none.
        runs[:, cases] = before & (enters @ before > 0)[sources] & (leaves @ before > 0)[targets]
        cases = cases[(runs[:, cases] != before).any(axis=0)]
    return runs
