"""Cholesky's factorisation of a band. Row i holds the entries (i, i), (i, i + 1) and so on."""

import numpy as np

from energy_cli.lp.interior.compiled import kernel
from energy_cli.lp.interior.elimination import Triangle
from energy_cli.lp.program import Floats, Indices


@kernel
def add_steps(
    band: Floats,
    coupling: Floats,
    corner: Floats,
    first_row: int,
    slots: Floats,
    triangle: Triangle,
    places: Indices,
    lags: Indices,
    members: Indices,
    start: int,
    count: int,
) -> None:
    """Adds the slots that are left of `count` steps from `start`.

    Node k of step t has the place `places[lags[k], t] + members[k]`, counted from the ring's first
    node. Places from 0 on are columns of `coupling`, whose rows begin with the band's `first_row`.
    Those below 0 are rows of the band, counted from its end.
    """
    starts, nodes, ring, size = triangle.starts, triangle.nodes, triangle.first_ring, len(band)
    border = triangle.first_border
    for node in range(ring, len(starts) - 1):
        own, member = places[lags[node - ring], start:], members[node - ring]
        first = starts[node]
        while first < starts[node + 1] and (nodes[first] < border or node >= border):
            others, offset = places[lags[nodes[first] - ring], start:], members[nodes[first] - ring]
            for t in range(count):
                low, high = own[t] + member, others[t] + offset
                low, high = min(low, high), max(low, high)
                if low >= 0:  # The corner is a lower triangle.
                    corner[high, low] += slots[first, t]
                elif high >= 0:
                    coupling[size + low - first_row, high] += slots[first, t]
                else:
                    band[size + low, high - low] += slots[first, t]
            first += 1
        # Most slots are the ring's with the border, and those fill a row in each step.
        heads, values = nodes[first : starts[node + 1]], slots[first:]
        for t in range(count):
            place = own[t] + member
            row = corner[place] if place >= 0 else coupling[size + place - first_row]
            for k in range(len(heads)):
                row[np.uint32(heads[k] - border)] += values[k, t]


@kernel
def factorise(band: Floats, first: int, last: int) -> bool:
    """Leaves the factor in these rows, with its diagonal inverted. False at a breakdown."""
    for i in range(first, last):
        row = band[i, : len(band) - i]
        if not row[0] > 0:
            return False
        row[0] = inverse = 1 / np.sqrt(row[0])
        for d in range(1, len(row)):
            row[d] *= inverse
        for d in range(1, len(row)):
            later, rest = band[i + d], row[d:]
            for e in range(len(rest)):
                later[e] -= rest[0] * rest[e]
    return True


@kernel
def divide(band: Floats, first: int, last: int, rows: Floats, first_row: int, width: int) -> None:
    """Forward substitution in `width` columns. `rows` begin with the band's `first_row`."""
    for i in range(first, last, 2):
        j = max(i - band.shape[1] + 1, 0)
        # Two rows take four at a time, or loading them would take longer than the arithmetic.
        while j + 4 <= i < last - 1:
            a, b, c, d = _four(band, j, i)
            e, f, g, h = _four(band, j, i + 1)
            own, k = i - first_row, j - first_row
            for n in range(width):
                p, q, r, s = rows[k, n], rows[k + 1, n], rows[k + 2, n], rows[k + 3, n]
                rows[own, n] -= a * p + b * q + c * r + d * s
                rows[own + 1, n] -= e * p + f * q + g * r + h * s
            j += 4
        for row in range(i, min(i + 2, last)):
            own = row - first_row
            for k in range(max(j, row - band.shape[1] + 1), row):
                a, earlier = band[k, row - k], k - first_row
                for n in range(width):
                    rows[own, n] -= a * rows[earlier, n]
            a = band[row, 0]
            for n in range(width):
                rows[own, n] *= a


@kernel
def _four(band: Floats, j: int, i: int) -> tuple[float, float, float, float]:
    """The entries of rows j to j + 3 with row i. The first may lie outside the band."""
    first = band[j, i - j] if i - j < band.shape[1] else 0.0
    return first, band[j + 1, i - j - 1], band[j + 2, i - j - 2], band[j + 3, i - j - 3]


@kernel
def solve(band: Floats, vector: Floats) -> None:
    size, width = band.shape
    for i in range(size):
        vector[i] = known = vector[i] * band[i, 0]
        row, rest = band[i, 1:], vector[i + 1 :]
        for d in range(min(width, size - i) - 1):
            rest[d] -= row[d] * known
    for i in range(size - 1, -1, -1):
        row, rest, total = band[i, 1:], vector[i + 1 :], 0.0
        for d in range(min(width, size - i) - 1):
            total += row[d] * rest[d]
        vector[i] = (vector[i] - total) * band[i, 0]


@kernel
def collect(
    vector: Floats, nodes: Floats, places: Indices, lags: Indices, members: Indices
) -> None:
    for k in range(len(nodes)):
        own, member = places[lags[k]], members[k]
        for t in range(len(own)):
            vector[own[t] + member] += nodes[k, t]


@kernel
def hand_out(
    vector: Floats, nodes: Floats, places: Indices, lags: Indices, members: Indices
) -> None:
    for k in range(len(nodes)):
        own, member = places[lags[k]], members[k]
        for t in range(len(own)):
            nodes[k, t] = vector[own[t] + member]
