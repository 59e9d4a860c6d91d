"""From values in a few anchor years to values in the modelled years."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from math import isinf


def interpolate(anchors: Mapping[int, float], years: Sequence[int]) -> list[tuple[float, int, int]]:
    """For each year its value, and the two anchors that give it (the same twice, if one does).

    Values are linear between anchors and held outside them. Next to infinity there is no limit.
    """
    known = sorted(anchors)
    found = []
    for year in years:
        position = bisect_left(known, year)
        after = known[min(position, len(known) - 1)]
        before = after if after <= year or position == 0 else known[position - 1]
        start, end = anchors[before], anchors[after]
        if start == end:
            value = start
        elif isinf(start) or isinf(end):
            value = start if isinf(start) else end
        else:
            value = start + (end - start) * ((year - before) / (after - before))
        found.append((value, before, after))
    return found
