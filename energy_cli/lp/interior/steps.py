"""The elimination within steps. Each operation runs on many steps, along the arrays' last axis."""

from energy_cli.lp.interior.compiled import kernel
from energy_cli.lp.interior.elimination import Terms, Triangle
from energy_cli.lp.program import Floats, Indices

ANNUAL_LIFT = 1e-13
"""The rounding of a sum over all steps. Equal annual rows would leave a pivot of just that."""


@kernel
def gather(into: Floats, vector: Floats, positions: Indices, start: int, count: int) -> None:
    """For `count` steps from `start`. The position -1 gives 0."""
    for k in range(len(positions)):
        own = positions[k, start:]
        for t in range(count):
            into[k, t] = vector[own[t]] if own[t] >= 0 else 0.0


@kernel
def scatter(values: Floats, vector: Floats, positions: Indices, start: int) -> None:
    for k in range(len(positions)):
        own = positions[k, start:]
        for t in range(values.shape[1]):
            if own[t] >= 0:
                vector[own[t]] = values[k, t]


@kernel
def keep(kept: Floats, slots: Floats, chosen: Indices, start: int, count: int) -> None:
    for k in range(len(chosen)):
        own, slot = kept[k, start:], chosen[k]
        for t in range(count):
            own[t] = slots[slot, t]


@kernel
def assemble(
    slots: Floats,
    corner: Floats,
    weights: Floats,
    spare: Floats,
    triangle: Triangle,
    terms: Terms,
    start: int,
    count: int,
    regularisation: float,
    lift: float,
) -> bool:
    """The normal equations of `count` steps from `start`, with the bounds eliminated."""
    starts, healthy = triangle.starts, True
    for slot in range(len(slots)):
        for t in range(count):
            slots[slot, t] = 0.0
    for row in range(triangle.first_later):
        for t in range(count):
            slots[starts[row], t] = regularisation
    first = 0
    for group in range(len(terms.starts)):
        bound = group - 1
        is_bound = 0 <= bound < triangle.first_pivot
        if is_bound:
            for t in range(count):
                spare[t] = slots[starts[bound], t]
        for k in range(first, terms.starts[group]):
            slot, column, factor = terms.slots[k], terms.columns[k], terms.factors[k]
            profile = terms.profiles[terms.profile_of[k], start:]
            for t in range(count):
                slots[slot, t] += factor * profile[t] * weights[column, t]
        if is_bound:
            # Among rows, the update only shrinks the column's weight. So done, nothing cancels.
            column, slot = terms.columns[first], starts[bound]
            for t in range(count):
                weights[column, t] *= spare[t] / slots[slot, t]
            updated = triangle.first_annual_column
            healthy &= eliminate(slots, corner, spare, triangle, bound, group, updated, count)
        first = terms.starts[group]
    for node in range(triangle.first_annual_column):
        if node < triangle.first_pivot or triangle.first_later <= node < triangle.first_border:
            continue
        slot, share = starts[node], lift if node < triangle.first_border else ANNUAL_LIFT
        for t in range(count):
            slots[slot, t] += share * slots[slot, t]
    return healthy


@kernel
def eliminate(
    slots: Floats,
    corner: Floats,
    multiplier: Floats,
    triangle: Triangle,
    first: int,
    last: int,
    updated: int,
    count: int,
) -> bool:
    """Leaves the inverse of each pivot, and its multipliers, in its slots. False at a breakdown.

    Only entries with the nodes from `updated` on are updated. The border's go into `corner`.
    """
    starts, nodes, border, failures = triangle.starts, triangle.nodes, triangle.first_border, 0
    for pivot in range(first, last):
        inverse, end = starts[pivot], starts[pivot + 1]
        for t in range(count):
            failures += not slots[inverse, t] > 0
            slots[inverse, t] = 1 / slots[inverse, t]
        for a in range(inverse + 1, end):
            for t in range(count):
                multiplier[t] = slots[a, t] * slots[inverse, t]
            target = starts[nodes[a]]
            for b in range(a, end):
                if nodes[b] < updated:
                    continue
                if nodes[a] < border:
                    while nodes[target] != nodes[b]:
                        target += 1
                    for t in range(count):
                        slots[target, t] -= multiplier[t] * slots[b, t]
                else:
                    total = 0.0
                    for t in range(count):
                        total += multiplier[t] * slots[b, t]
                    corner[nodes[b] - border, nodes[a] - border] -= total
            for t in range(count):
                slots[a, t] = multiplier[t]
    return failures == 0


@kernel
def forward(nodes: Floats, values: Floats, tails: Indices, heads: Indices) -> None:
    for k in range(len(values)):
        tail, head = tails[k], heads[k]
        for t in range(nodes.shape[1]):
            nodes[head, t] -= values[k, t] * nodes[tail, t]


@kernel
def backward(nodes: Floats, values: Floats, tails: Indices, heads: Indices) -> None:
    for k in range(len(values) - 1, -1, -1):
        tail, head = tails[k], heads[k]
        for t in range(nodes.shape[1]):
            nodes[tail, t] -= values[k, t] * nodes[head, t]


@kernel
def to_border(
    border: Floats, nodes: Floats, values: Floats, tails: Indices, heads: Indices
) -> None:
    for k in range(len(values)):
        tail, total = tails[k], 0.0
        for t in range(nodes.shape[1]):
            total += values[k, t] * nodes[tail, t]
        border[heads[k]] -= total


@kernel
def from_border(
    border: Floats, nodes: Floats, values: Floats, tails: Indices, heads: Indices
) -> None:
    for k in range(len(values)):
        tail, known = tails[k], border[heads[k]]
        for t in range(nodes.shape[1]):
            nodes[tail, t] -= values[k, t] * known
