"""What must flow against what can flow, carried through the network.

First, limits spread: how much each end of a subprocess can carry. Then needs spread: a commodity's
turnover asks its share of each subprocess, and whatever the others cannot give. Where a need
meets a lower limit there is a clash, and the need goes no further.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import accumulate
from typing import Literal

import numpy as np

from energy_cli.checks import network
from energy_cli.checks.citing import Entry
from energy_cli.infeasibility.arithmetic.bounds import (
    NOTHING,
    UNLIMITED,
    Bound,
    total,
    totals_without_each,
)
from energy_cli.infeasibility.arithmetic.moments import Moments
from energy_cli.scenario.parameters import OUTSIDE

Side = Literal["input", "output"]
End = tuple[int, Side]
Kind = Literal["capacity", "output", "balance", "share"]
OTHER: dict[Side, Side] = {"output": "input", "input": "output"}
MOST_SWEEPS = 12
"""Around a loop, bounds may creep for ever."""


@dataclass(frozen=True)
class Clash:
    """Somewhere, `need` exceeds `limit`. A balance concerns the commodity's whole `side`."""

    kind: Kind
    need: Bound
    limit: Bound
    side: Side = "output"
    subprocess: int = 0
    commodity: str = ""
    turnover: Bound = NOTHING


def fraction(side: Side, extreme: str) -> str:
    return f"{side.removesuffix('put')}_frac_{extreme}"


class Propagation:
    def __init__(self, moments: Moments) -> None:
        self.moments, self.given = moments, moments.given
        self.clashes: dict[tuple[Kind, object], Clash] = {}
        self.most: dict[End, Bound] = {}
        self.least: dict[End, Bound] = {}
        self.groups: dict[str, dict[Side, list[int]]] = {}
        for side in OTHER:
            for s, commodity in enumerate(self.given[side]):
                self.groups.setdefault(commodity, {"input": [], "output": []})[side].append(s)
        self._network = network.Network(self.given)
        self._yields = self._network.gains[:, 0, 0]
        self._unsupplied = self._network.unsupplied()
        self._asked: dict[End, Bound] = {}
        self._production: dict[str, Bound] = {}
        for s in range(len(self.given.names)):
            self._start(s)
        self._settle(self._spread_limits)
        self._settle(self._spread_needs)

    def least_outputs(self, commodity: str, makers: list[int]) -> list[Bound]:
        """For each of a commodity's makers, what it and those after it must give together."""
        ends: list[End] = [(s, "output") for s in makers]
        least = (self.least[end].at_least(self._asked.get(end, NOTHING)) for end in ends[::-1])
        from_here = list(accumulate(least))[::-1]
        before = accumulate((self.most[end] for end in ends), initial=NOTHING)
        production = self._production.get(commodity, NOTHING)
        pairs = zip(from_here, before, strict=False)
        return [own.at_least(production.beyond(others)) for own, others in pairs]

    def _start(self, s: int) -> None:
        m = self.moments
        least, most = m.least_output(s), m.most_output(s)
        self._clash(s, Clash("capacity", m.input("cap_min", s), m.capacity[s], subprocess=s))
        least = self._clash(s, Clash("output", least, most, subprocess=s))
        self.least[s, "output"], self.most[s, "output"] = least, most
        self.least[s, "input"] = self._across(least, s, "input", NOTHING)
        self.most[s, "input"] = self._across(most, s, "input", UNLIMITED)
        if self.given["storage"][s]:
            self._limit((s, "input"), m.capacity[s])
        for side in OTHER:
            name = fraction(side, "max")
            if not (allowed := self.given[name][s, :, None] > 0).all():
                shut = m.scaled(UNLIMITED, allowed.astype(float), s, name)
                self._limit((s, side), shut)
                self._limit((s, OTHER[side]), self._across(shut, s, OTHER[side], UNLIMITED))

    def _settle(self, visit: Callable[[str], set[str]]) -> None:
        """`visit` returns the commodities whose bounds it has changed."""
        waiting = set(self.groups)
        order = list(self.groups)
        for _ in range(MOST_SWEEPS):
            for commodity in order:
                if commodity in waiting:
                    waiting.remove(commodity)
                    waiting |= visit(commodity)
            order.reverse()

    def _spread_limits(self, commodity: str) -> set[str]:
        changed = set()
        for side in OTHER if commodity != OUTSIDE else ():
            far = OTHER[side]
            offered = self._offered(
                commodity, far, [self.most[s, far] for s in self.groups[commodity][far]]
            )
            for s in self.groups[commodity][side] if offered is not UNLIMITED else ():
                share = self._share(offered, s, side, "max")
                if self._limit((s, far), self._across(share, s, far, UNLIMITED)):
                    changed.add(self.given[far][s])
        return changed

    def _offered(self, commodity: str, side: Side, parts: list[Bound]) -> Bound:
        # Stores and loops of a commodity that no energy reaches would seem to supply it.
        if side == "output" and commodity in self._unsupplied:
            return Bound(0.0, lambda _: [(e, 0.0) for e in self._network.dead_ends(commodity)])
        if not parts:
            makers = [(Entry("output", s), 0.0) for s in self.groups[commodity]["output"]]
            return Bound(0.0, lambda place: makers)
        return total(parts)

    def _spread_needs(self, commodity: str) -> set[str]:
        changed: set[str] = set()
        turnovers = {side: self._least_turnover(commodity, side) for side in OTHER}
        # The outside world has shares, but no balance.
        if commodity != OUTSIDE:
            turnover = turnovers["output"].at_least(turnovers["input"])
            for side in turnovers:
                turnover = self._balance(commodity, side, turnover)
            turnovers = dict.fromkeys(turnovers, turnover)
            self._production[commodity] = turnover
        for side, turnover in turnovers.items():
            if turnover is not NOTHING:
                changed |= self._ask(commodity, side, turnover)
        return changed

    def _least_turnover(self, commodity: str, side: Side) -> Bound:
        members, name = self.groups[commodity][side], fraction(side, "max")
        turnover = total(self.least[s, side] for s in members)
        for s in members:
            if ((share := self.given[name][s, :, None]) < 1).any():
                inverse = 1 / np.where(share > 0, share, np.inf)
                turnover = turnover.at_least(
                    self.moments.scaled(self.least[s, side], inverse, s, name)
                )
        return turnover

    def _parts(self, commodity: str, side: Side, turnover: Bound) -> list[Bound]:
        """What each member can add to this turnover. Of a larger one, it is no larger a share."""
        name, parts = fraction(side, "max"), []
        for s in self.groups[commodity][side]:
            part = self.most[s, side]
            if (ruled := self.given[name][s, :, None] < 1).any():
                part = part.unless(ruled, part.at_most(self._share(turnover, s, side, "max")))
            parts.append(part)
        return parts

    def _balance(self, commodity: str, side: Side, turnover: Bound) -> Bound:
        offered = self._offered(commodity, side, self._parts(commodity, side, turnover))
        clash = Clash("balance", turnover, offered, side, commodity=commodity)
        return self._clash((commodity, side), clash)

    def _ask(self, commodity: str, side: Side, turnover: Bound) -> set[str]:
        changed, far = set(), OTHER[side]
        members, parts = self.groups[commodity][side], self._parts(commodity, side, turnover)
        for s, others in zip(members, totals_without_each(parts) if parts else (), strict=True):
            asked = NOTHING if commodity == OUTSIDE else turnover.beyond(others)
            if self.given[fraction(side, "min")][s].any():
                share = self._share(turnover, s, side, "min")
                clash = Clash("share", share, self.most[s, side], side, s, commodity, turnover)
                asked = asked.at_least(self._clash((s, side), clash))
            self._asked[s, side] = asked
            raised = self.least[s, far].at_least(self._across(asked, s, far, NOTHING))
            if raised is not self.least[s, far]:
                self.least[s, far] = raised
                changed.add(self.given[far][s])
        return changed

    def _share(self, turnover: Bound, s: int, side: Side, extreme: str) -> Bound:
        name = fraction(side, extreme)
        share = self.given[name][s, :, None]
        return (
            turnover
            if (share == 1).all() and extreme == "max"
            else self.moments.scaled(turnover, share, s, name)
        )

    def _across(self, bound: Bound, s: int, to: Side, unknown: Bound) -> Bound:
        """A bound on one end of a subprocess, as a bound on its other end."""
        given, gain = self.given, self._yields[s]
        if bound is unknown or gain == 0 or given["input"][s] == given["output"][s] != OUTSIDE:
            return unknown
        factor = gain if to == "output" else 1 / gain
        if not given["storage"][s]:
            return bound if gain == 1 else self.moments.scaled(bound, factor, s, "efficiency")
        yearly = self.moments.scaled(bound, factor, s, "efficiency", "efficiency_charge")
        return yearly.unless(~self.moments.is_mean, unknown)

    def _limit(self, end: End, bound: Bound) -> bool:
        before = self.most[end]
        self.most[end] = before.at_most(bound)
        return self.most[end] is not before

    def _clash(self, key: object, clash: Clash) -> Bound:
        """Record the clash if it is one, and return the need where it is not."""
        if clash.need is NOTHING or clash.limit is UNLIMITED:
            return clash.need
        exceeds = clash.need.exceeds(clash.limit)
        if exceeds.any():
            self.clashes[clash.kind, key] = clash
        return clash.need.unless(exceeds, NOTHING)
