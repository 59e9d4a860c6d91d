"""The violations that bound propagation finds, gathered by the limit that would mend them."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from energy_cli.checks.citing import Citations, Entry
from energy_cli.infeasibility.arithmetic.bounds import Evidence, Place
from energy_cli.infeasibility.arithmetic.initial import InitialBounds
from energy_cli.infeasibility.arithmetic.propagation import Propagation, Violation
from energy_cli.infeasibility.mends import mended, safely_rounded

MOST_ROUNDS = 6
_FEEBLE = 0.02
_RAISABLE = ("cap_max", "cap_new_max", "storage_max", "max_eout")


@dataclass(frozen=True)
class Shortfall:
    """A violation where it is worst in one year, with the inputs behind each of its sides."""

    initial: InitialBounds
    violation: Violation
    place: Place
    need: Evidence
    limit: Evidence

    @property
    def size(self) -> float:
        return self.violation.need.at(self.place) - self.violation.limit.at(self.place)

    @property
    def evidence(self) -> Evidence:
        """By how much one unit more of each input lessens it."""
        return {e: self.limit.get(e, 0) - self.need.get(e, 0) for e in {**self.limit, **self.need}}


@dataclass
class Cause:
    """It `follows` if it shows only once the causes before it are mended."""

    first: Shortfall
    follows: bool
    years: set[int] = field(default_factory=set)
    mends: dict[Entry, float] = field(default_factory=dict)


def find_causes(propagation: Propagation) -> tuple[list[Cause], bool]:
    """And whether their mends settle the matter.

    Mends are tried out, since the worst step need not be the one that asks most of them.
    """
    causes: dict[object, Cause] = {}
    for round_number in range(MOST_ROUNDS):
        given, mends = propagation.given, dict[Entry, float]()
        for shortfall in _shortfalls(propagation):
            entry = _best_to_raise(shortfall, causes)
            key = (entry.name, entry.owner) if entry else shortfall.violation.key
            cause = causes.setdefault(key, Cause(shortfall, round_number > 0))
            if round_number == 0 or cause.follows:
                cause.years.add(shortfall.place[0])
            if entry:
                value = given.value(entry) + shortfall.size / shortfall.evidence[entry]
                mends |= safely_rounded({entry: max(value, mends.get(entry, 0.0))})
                cause.mends[entry] = mends[entry]
        if not mends:
            return list(causes.values()), propagation.settled
        propagation = Propagation(Citations(mended(given, mends)))
    return [cause for cause in causes.values() if not cause.follows], False


def _best_to_raise(shortfall: Shortfall, causes: dict[object, Cause]) -> Entry | None:
    """Rather the largest firm supply: stores and lines make nothing, and a calm needs much wind."""
    given = shortfall.initial.given
    relief = {e: gain for e, gain in shortfall.evidence.items() if e.name in _RAISABLE and gain > 0}
    strongest = {entry.name: relief[entry] for entry in sorted(relief, key=relief.__getitem__)}

    def merit(entry: Entry) -> tuple[float, ...]:
        return (
            relief[entry] > strongest[entry.name] * _FEEBLE,
            given.typed(entry) == entry,
            (entry.name, entry.owner) in causes,
            entry in shortfall.limit,
            not (given["storage"][entry.owner] or given.two_way[entry.owner]),
            np.ptp(given["availability_profile"][entry.owner]) == 0,
            given.value(entry) * relief[entry],
        )

    return max(relief, key=merit, default=None)


def _shortfalls(propagation: Propagation) -> Iterator[Shortfall]:
    initial = propagation.initial
    for violation in propagation.violations.values():
        need, limit = violation.need, violation.limit
        excess = np.broadcast_to(need.beyond(limit).values, initial.shape)
        for year in map(int, np.flatnonzero(excess.any(axis=1))):
            worst, yearly = (
                Shortfall(initial, violation, place, need.trace(place), limit.trace(place))
                for place in ((year, int(excess[year, :-1].argmax())), (year, initial.mean))
            )
            # A want of capacity is best told as power in one step, any other want as energy.
            of_power = any(entry.name.startswith("cap_") for entry in yearly.limit)
            in_a_step = excess[year, :-1].any() and (of_power or not excess[year, -1])
            yield worst if in_a_step else yearly
