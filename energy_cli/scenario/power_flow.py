"""The loops that lines with a reactance form, round each of which Kirchhoff's second law holds."""

from collections import defaultdict, deque
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from energy_cli.scenario import derived
from energy_cli.scenario.flows import commodity_positions

Loop = dict[int, int]
"""Its lines, each with 1 if it points along the loop and -1 if against. The first closes it."""
_Neighbours = dict[int, list[tuple[int, int, int]]]
"""By node: a line, the node at its other end, and 1 if the line points there."""


class Loops(NamedTuple):
    """A pair for each line of each loop. A loop goes by the line that closes it.

    `directions` are by pair and year, and 0 in a year in which the line is not in that loop.
    """

    closing: NDArray[np.intp]
    line: NDArray[np.intp]
    directions: NDArray[np.float64]


def is_tied(data: xr.Dataset) -> NDArray[np.bool_]:
    """By subprocess and year: whether it ties the voltage angles at its two ends together."""
    return derived.has(data, "reactance")[:, None] & (data.variables["cap_max"].values > 0)


def loops_of(data: xr.Dataset) -> Loops:
    ends = [commodity_positions(data, data.variables[end].values) for end in ("input", "output")]
    grids, grid_of_year = np.unique(is_tied(data), axis=1, return_inverse=True)
    directions: dict[tuple[int, int], list[int]] = defaultdict(lambda: [0] * grids.shape[1])
    for g, tied in enumerate(grids.T):
        lines = np.flatnonzero(tied).tolist()
        for loop in independent_loops(*(end[lines].tolist() for end in ends)):
            for k, direction in loop.items():
                directions[lines[next(iter(loop))], lines[k]][g] = direction
    closing, line = np.array(list(directions), np.intp).reshape(-1, 2).T
    by_grid = np.array(list(directions.values()), float).reshape(len(line), grids.shape[1])
    return Loops(closing, line, by_grid[:, grid_of_year.ravel()])


def independent_loops(starts: Sequence[int], ends: Sequence[int]) -> list[Loop]:
    """Enough loops that every other follows from them, and short ones, which keep the LP sparse.

    The grid is laid out line by line, outwards from one node. A line between two nodes that are
    joined already closes a loop with the shortest way between them.
    """
    whole: _Neighbours = defaultdict(list)
    for line, (start, end) in enumerate(zip(starts, ends, strict=True)):
        _join(whole, line, start, end, 1)
    laid: _Neighbours = {}
    loops, done = [], set()
    for root in whole:
        waiting = deque([] if root in laid else [root])
        laid.setdefault(root, [])
        while waiting:
            node = waiting.popleft()
            for line, other, direction in whole[node]:
                if line in done:
                    continue
                done.add(line)
                if other in laid:
                    loops.append({line: direction} | _shortest_way(laid, other, node))
                else:
                    laid[other] = []
                    waiting.append(other)
                _join(laid, line, node, other, direction)
    return loops


def _join(neighbours: _Neighbours, line: int, node: int, other: int, direction: int) -> None:
    neighbours[node].append((line, other, direction))
    neighbours[other].append((line, node, -direction))


def _shortest_way(neighbours: _Neighbours, start: int, end: int) -> Loop:
    came_by, waiting = {start: (0, start, 0)}, deque([start])
    while end not in came_by:
        node = waiting.popleft()
        for line, other, direction in neighbours[node]:
            if other not in came_by:
                came_by[other] = line, node, direction
                waiting.append(other)
    way = {}
    while end != start:
        line, end, direction = came_by[end]
        way[line] = direction
    return way
