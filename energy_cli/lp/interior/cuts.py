"""A year's steps in parts that can be factorised side by side.

A long ring is cut into chains. The rows at the cuts wait until all parts are done.
Short rings stay whole, and are folded: 0, last, 1, last but one, and so on.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from energy_cli.basics.axes import steps_before
from energy_cli.lp.program import Indices

LONG_RING = 1_000
"""Steps. A folded ring has a band twice as wide, and all its coupling is in memory at once."""


@dataclass(frozen=True)
class Span:
    """A run of steps. `ahead[lag]` has the step that follows each by so many, round its ring.

    `band` are those of its steps that are no cuts, in the band's order. `cuts` are those that it
    touches, in the order in which it does.
    """

    start: int
    ahead: Indices
    band: Indices
    cuts: Indices


def spans_of(steps: int, ring_starts: Sequence[int], reach: int, count: int) -> list[Span]:
    """About `count` spans. No row reaches back further than `reach`, which is a cut's length."""
    wanted, after = max(steps / count, 2 * reach, 1), np.argsort(steps_before(ring_starts, steps))
    ahead = [np.arange(steps)]
    for _ in range(reach):
        ahead.append(after[ahead[-1]])
    is_cut, place, starts, is_open = np.zeros(steps, bool), np.arange(steps), [], False
    for start, length in zip(ring_starts, np.diff([*ring_starts, steps]).tolist(), strict=True):
        if is_long := length >= min(wanted, LONG_RING):
            chains = max(round(length / wanted), 1)
            for first in (start + length * k // chains for k in range(chains)):
                starts.append(first)
                is_cut[first : first + min(reach, length)] = True
        else:
            starts += [] if is_open else [start]
            step = np.arange(length)
            place[start + step] = start + np.minimum(2 * step, 2 * (length - step) - 1)
        is_open = not is_long and start + length - starts[-1] < wanted

    def span(start: int, end: int) -> Span:
        touched = np.array([steps[start:end] for steps in ahead])
        cuts = dict.fromkeys(touched.T[is_cut[touched.T]].tolist())
        own = start + np.argsort(place[start:end])
        return Span(start, touched, own[~is_cut[own]], np.array(list(cuts), int))

    return list(map(span, starts, [*starts[1:], steps]))
