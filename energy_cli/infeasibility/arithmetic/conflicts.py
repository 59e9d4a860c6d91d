"""Infeasibility that arithmetic can prove: the clashes, gathered by cause, with their mends."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from energy_cli.checks.citing import Citations, Entry
from energy_cli.infeasibility.arithmetic.bounds import Evidence, Place
from energy_cli.infeasibility.arithmetic.moments import Moments
from energy_cli.infeasibility.arithmetic.propagation import Clash, Propagation
from energy_cli.infeasibility.mends import mended, safely_rounded

MOST_ROUNDS = 6
MOST_CAUSES = 20
_FEEBLE = 0.02
_RAISABLE = ("cap_max", "max_eout")


@dataclass(frozen=True)
class Sighting:
    """A clash at its worst moment of one year, with the inputs behind each of its sides."""

    moments: Moments
    clash: Clash
    place: Place
    need: Evidence
    limit: Evidence

    @property
    def shortfall(self) -> float:
        return self.clash.need.at(self.place) - self.clash.limit.at(self.place)

    @property
    def evidence(self) -> Evidence:
        """By how much one unit more of each input lessens the shortfall."""
        return {e: self.limit.get(e, 0) - self.need.get(e, 0) for e in {**self.limit, **self.need}}

    @property
    def relief(self) -> Evidence:
        return {
            e: weight for e, weight in self.evidence.items() if e.name in _RAISABLE and weight > 0
        }


@dataclass
class Cause:
    """One message. It `follows` if it shows only once the causes before it are mended."""

    first: Sighting
    follows: bool
    sightings: list[Sighting] = field(default_factory=list)
    mends: dict[Entry, float] = field(default_factory=dict)


def find_causes(propagation: Propagation) -> list[Cause]:
    """Mends are tried out, since the worst moment need not be the one that asks most of them."""
    causes: dict[object, Cause] = {}
    for round_number in range(MOST_ROUNDS):
        given, mends = propagation.given, dict[Entry, float]()
        for sighting in _sightings(propagation):
            entry = _best_to_raise(sighting, causes)
            key = _key(sighting, entry)
            if key not in causes and len(causes) >= MOST_CAUSES:
                return list(causes.values())
            cause = causes.setdefault(key, Cause(sighting, round_number > 0))
            if round_number == 0 or cause.follows:
                cause.sightings.append(sighting)
            if entry:
                value = given.value(entry) + sighting.shortfall / sighting.relief[entry]
                mends[entry] = max(safely_rounded(entry, value), mends.get(entry, 0.0))
                cause.mends[entry] = mends[entry]
        if not mends:
            break
        propagation = Propagation(Moments(Citations(mended(given.scenario, mends))))
    return list(causes.values())


def _key(sighting: Sighting, raised: Entry | None) -> object:
    clash = sighting.clash
    if raised:
        return raised.name, raised.owner
    return clash.kind, clash.side, clash.subprocess, clash.commodity


def _best_to_raise(sighting: Sighting, causes: dict[object, Cause]) -> Entry | None:
    """Rather the largest firm supply: a store makes nothing, and a calm needs endless wind."""
    given, relief = sighting.moments.given, sighting.relief

    def merit(entry: Entry) -> tuple[float, ...]:
        strongest = max(weight for other, weight in relief.items() if other.name == entry.name)
        return (
            relief[entry] > strongest * _FEEBLE,
            _key(sighting, entry) in causes,
            entry in sighting.limit,
            not given["storage"][entry.owner],
            np.ptp(given["availability_profile"][entry.owner]) == 0,
            given.value(entry) * relief[entry],
        )

    return max(relief, key=merit, default=None)


def _sightings(propagation: Propagation) -> Iterator[Sighting]:
    moments = propagation.moments
    shape = len(moments.given.years), moments.mean + 1
    for clash in propagation.clashes.values():
        excess = np.broadcast_to(clash.need.beyond(clash.limit).values, shape)
        for year in map(int, np.flatnonzero(excess.any(axis=1))):
            worst, yearly = (
                Sighting(moments, clash, p, clash.need.trace(p), clash.limit.trace(p))
                for p in ((year, int(excess[year, :-1].argmax())), (year, moments.mean))
            )
            # A want of capacity is best told as power in one step, any other want as energy.
            of_power = any(entry.name == "cap_max" for entry in yearly.limit)
            in_a_step = excess[year, :-1].any() and (of_power or not excess[year, -1])
            yield worst if in_a_step else yearly
