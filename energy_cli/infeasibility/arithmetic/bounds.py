"""Bounds that remember which inputs they were worked out from.

A bound holds a value for each year (rows) and each checked time step (columns). Tracing one of
its values gives the inputs behind it, each with the derivative of the value by that input.
"""

import heapq
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import accumulate, count

import numpy as np
from numpy.typing import NDArray

from energy_cli.basics.tolerances import BOUND_MARGIN
from energy_cli.checks.citing import Entry

Floats = NDArray[np.float64]
Place = tuple[int, int]
Origins = Callable[[Place], Iterable[tuple["Bound | Entry", float]]]
Evidence = dict[Entry, float]

_AGES = count()


class Bound:
    def __init__(self, values: Floats | float, origins: Origins = lambda place: ()) -> None:
        self.values, self.origins, self.age = np.atleast_2d(values), origins, next(_AGES)

    def at(self, place: Place) -> float:
        return pick(self.values, place)

    def __add__(self, other: "Bound") -> "Bound":
        if self is NOTHING or other is UNLIMITED:
            return other
        if other is NOTHING or self is UNLIMITED:
            return self
        return Bound(self.values + other.values, lambda place: ((self, 1.0), (other, 1.0)))

    def beyond(self, other: "Bound") -> "Bound":
        """By how much this exceeds the other, or 0."""
        if self is NOTHING or other is UNLIMITED:
            return NOTHING
        if other is NOTHING:
            return self
        exceeds = self.exceeds(other)
        if not exceeds.any():
            return NOTHING
        return Bound(
            np.where(exceeds, self.values - other.values, 0.0),
            lambda place: ((self, 1.0), (other, -1.0)) if pick(exceeds, place) else (),
        )

    def exceeds(self, other: "Bound") -> NDArray[np.bool_]:
        return self.values * (1 - BOUND_MARGIN) > other.values

    def times(
        self, factor: Floats | float, because: Callable[[Place], Iterable[Entry]] = lambda _: ()
    ) -> "Bound":
        """Zero times infinity is zero: no capacity makes up for no sun."""
        factors = np.atleast_2d(factor)
        if self is NOTHING or (self is UNLIMITED and factors.all()):
            return self

        def origins(place: Place) -> list[tuple[Bound | Entry, float]]:
            reasons: list[tuple[Bound | Entry, float]] = [(entry, 0.0) for entry in because(place)]
            return [(self, here), *reasons] if (here := pick(factors, place)) else reasons

        return Bound(np.where(factors > 0, self.values, 0.0) * factors, origins)

    def unless(self, places: NDArray[np.bool_], other: "Bound") -> "Bound":
        if not places.any():
            return self
        places = np.atleast_2d(places)
        return Bound(
            np.where(places, other.values, self.values),
            lambda place: ((other if pick(places, place) else self, 1.0),),
        )

    def at_most(self, other: "Bound") -> "Bound":
        """This very bound, unless the other is lower somewhere."""
        if self is UNLIMITED or other is UNLIMITED:
            return other if self is UNLIMITED else self
        return self.unless(self.exceeds(other), other)

    def at_least(self, other: "Bound") -> "Bound":
        """This very bound, unless the other is higher somewhere."""
        return self if other is NOTHING else self.unless(other.exceeds(self), other)

    def trace(self, place: Place) -> Evidence:
        evidence: Evidence = defaultdict(float)
        weights = {self.age: 1.0}
        # The youngest first, so that each bound is visited once, with its whole weight.
        waiting = [(-self.age, self)]
        while waiting:
            _, bound = heapq.heappop(waiting)
            for origin, derivative in bound.origins(place):
                weight = weights[bound.age] * derivative
                if isinstance(origin, Entry):
                    evidence[origin] += weight
                    continue
                if origin.age not in weights:
                    heapq.heappush(waiting, (-origin.age, origin))
                weights[origin.age] = weights.get(origin.age, 0.0) + weight
        return dict(evidence)


NOTHING, UNLIMITED = Bound(0.0), Bound(np.inf)


def pick(values: np.ndarray, place: Place) -> float:
    """An array with one row or column holds for all."""
    rows, columns = values.shape
    return float(values[place[0] % rows, place[1] % columns])


def total(bounds: Iterable[Bound]) -> Bound:
    return sum(bounds, NOTHING)


def totals_without_each(bounds: Sequence[Bound]) -> list[Bound]:
    before = accumulate(bounds[:-1], initial=NOTHING)
    after = list(accumulate(bounds[:0:-1], initial=NOTHING))[::-1]
    return [first + second for first, second in zip(before, after, strict=True)][: len(bounds)]
