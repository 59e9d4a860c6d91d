"""Bound propagation: what must flow against what can flow, carried through the network.

First, upper bounds spread: how much each end of an arrow can carry. Then lower bounds spread: a
commodity's turnover asks its share of each arrow, and whatever the others cannot give. Where a
need exceeds a limit there is a violation, and the need goes no further.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import accumulate
from typing import Literal

import numpy as np

from energy_cli.checks.citing import Citations, Entry
from energy_cli.checks.network import Network
from energy_cli.infeasibility.arithmetic.bounds import (
    NOTHING,
    UNLIMITED,
    Bound,
    total,
    totals_without_each,
)
from energy_cli.infeasibility.arithmetic.initial import InitialBounds
from energy_cli.scenario.parameters import OUTSIDE

Side = Literal["input", "output"]
End = tuple[int, Side]
Kind = Literal["capacity", "output", "balance", "share"]
OTHER: dict[Side, Side] = {"output": "input", "input": "output"}
MOST_SWEEPS = 12
"""Around a loop, bounds may creep for ever."""


@dataclass(frozen=True)
class Violation:
    """Somewhere, `need` exceeds `limit`. A balance concerns the commodity's whole `side`."""

    kind: Kind
    need: Bound
    limit: Bound
    side: Side = "output"
    subprocess: int = 0
    commodity: str = ""
    turnover: Bound = NOTHING

    @property
    def key(self) -> tuple[object, ...]:
        return self.kind, self.side, self.subprocess, self.commodity


def fraction(side: Side, extreme: str) -> str:
    return f"{side.removesuffix('put')}_frac_{extreme}"


class Propagation:
    """Each direction of a two-way subprocess may use all its limits, and none need run."""

    def __init__(self, given: Citations) -> None:
        self.given, self.initial, self.network = given, InitialBounds(given), Network(given)
        self.violations: dict[object, Violation] = {}
        self.most: dict[End, Bound] = {}
        self.least: dict[End, Bound] = {}
        self.arrows: dict[str, dict[Side, list[int]]] = {}
        self._ends = {"input": self.network.inputs, "output": self.network.outputs}
        for side in OTHER:
            for a, commodity in enumerate(self._ends[side]):
                self.arrows.setdefault(commodity, {"input": [], "output": []})[side].append(a)
        self._subprocess: list[int] = self.network.subprocess.tolist()
        self._unsupplied = self.network.unsupplied()
        self._asked: dict[End, Bound] = {}
        self._production: dict[str, Bound] = {}
        for arrow, subprocess in enumerate(self._subprocess):
            self._start(arrow, subprocess)
        self._sweep(self._spread_limits)
        self.settled = self._sweep(self._spread_needs)
        """If not, needs are still growing, and no figure says how much would be enough."""

    def least_outputs(self, commodity: str, makers: list[int]) -> list[Bound]:
        """For each of a commodity's makers, what it and those after it must give together."""
        ends: list[End] = [(a, "output") for a in makers]
        least = (self.least[end].at_least(self._asked.get(end, NOTHING)) for end in ends[::-1])
        from_here = list(accumulate(least))[::-1]
        before = accumulate((self.most[end] for end in ends), initial=NOTHING)
        production = self._production.get(commodity, NOTHING)
        pairs = zip(from_here, before, strict=False)
        return [own.at_least(production.beyond(others)) for own, others in pairs]

    def _start(self, a: int, s: int) -> None:
        own = self.initial
        most = own.most_output(s)
        self._checked(Violation("capacity", own.input("cap_min", s), own.capacity[s], subprocess=s))
        least = self._checked(Violation("output", own.least_output(s), most, subprocess=s))
        least = NOTHING if self.given.two_way[s] else least
        self.least[a, "output"], self.most[a, "output"] = least, most
        self.least[a, "input"] = self._across(least, a, "input", NOTHING)
        self.most[a, "input"] = self._across(most, a, "input", UNLIMITED)
        if self.given["storage"][s]:
            self._limit((a, "input"), own.capacity[s])
        for side in OTHER:
            if not (allowed := self._fraction(a, side, "max") > 0).all():
                shut = own.scaled(UNLIMITED, allowed.astype(float), s, fraction(side, "max"))
                self._limit((a, side), shut)
                self._limit((a, OTHER[side]), self._across(shut, a, OTHER[side], UNLIMITED))

    def _sweep(self, visit: Callable[[str], set[str]]) -> bool:
        """Whether the bounds came to rest. `visit` returns the commodities that it has changed."""
        waiting, order = set(self.arrows), list(self.arrows)
        for _ in range(MOST_SWEEPS):
            for commodity in order:
                if commodity in waiting:
                    waiting.remove(commodity)
                    waiting |= visit(commodity)
            order.reverse()
        return not waiting

    def _spread_limits(self, commodity: str) -> set[str]:
        changed, arrows = set(), self.arrows[commodity]
        for side, far in OTHER.items() if commodity != OUTSIDE else ():
            offered = self._offered(commodity, far, [self.most[a, far] for a in arrows[far]])
            for a in arrows[side] if offered is not UNLIMITED else ():
                share = self._share(offered, a, side, "max")
                if self._limit((a, far), self._across(share, a, far, UNLIMITED)):
                    changed.add(self._ends[far][a])
        return changed

    def _offered(self, commodity: str, side: Side, parts: list[Bound]) -> Bound:
        # Stores and loops of a commodity that no energy reaches would seem to supply it.
        if side == "output" and commodity in self._unsupplied:
            return Bound(0.0, lambda _: [(e, 0.0) for e in self.network.dead_ends(commodity)])
        if not parts:
            makers = [(Entry("output", a), 0.0) for a in self.arrows[commodity]["output"]]
            return Bound(0.0, lambda place: makers)
        return total(parts)

    def _spread_needs(self, commodity: str) -> set[str]:
        changed: set[str] = set()
        turnovers = {side: self._least_turnover(commodity, side) for side in OTHER}
        # The outside world has shares, but no balance.
        if commodity != OUTSIDE:
            turnover = turnovers["output"].at_least(turnovers["input"])
            for side in turnovers:
                offered = self._offered(commodity, side, self._parts(commodity, side, turnover))
                turnover = self._checked(
                    Violation("balance", turnover, offered, side, commodity=commodity)
                )
            turnovers = dict.fromkeys(turnovers, turnover)
            self._production[commodity] = turnover
        for side, turnover in turnovers.items():
            if turnover is not NOTHING:
                changed |= self._ask(commodity, side, turnover)
        return changed

    def _least_turnover(self, commodity: str, side: Side) -> Bound:
        members, name = self.arrows[commodity][side], fraction(side, "max")
        turnover = total(self.least[a, side] for a in members)
        for a in members:
            if ((share := self._fraction(a, side, "max")) < 1).any():
                inverse = 1 / np.where(share > 0, share, np.inf)
                turnover = turnover.at_least(
                    self.initial.scaled(self.least[a, side], inverse, a, name)
                )
        return turnover

    def _parts(self, commodity: str, side: Side, turnover: Bound) -> list[Bound]:
        """What each member can add to this turnover. Of a larger one, it is no larger a share."""
        parts = []
        for a in self.arrows[commodity][side]:
            part = self.most[a, side]
            if (ruled := self._fraction(a, side, "max") < 1).any():
                part = part.unless(ruled, part.at_most(self._share(turnover, a, side, "max")))
            parts.append(part)
        return parts

    def _ask(self, commodity: str, side: Side, turnover: Bound) -> set[str]:
        changed, far = set(), OTHER[side]
        members, parts = self.arrows[commodity][side], self._parts(commodity, side, turnover)
        for a, others in zip(members, totals_without_each(parts) if parts else (), strict=True):
            asked = NOTHING if commodity == OUTSIDE else turnover.beyond(others)
            if self._fraction(a, side, "min").any():
                share = self._share(turnover, a, side, "min")
                violation = Violation(
                    "share", share, self.most[a, side], side, a, commodity, turnover
                )
                asked = asked.at_least(self._checked(violation))
            self._asked[a, side] = asked
            raised = self.least[a, far].at_least(self._across(asked, a, far, NOTHING))
            if raised is not self.least[a, far]:
                self.least[a, far] = raised
                changed.add(self._ends[far][a])
        return changed

    def _fraction(self, a: int, side: Side, extreme: str) -> np.ndarray:
        """Only one-way subprocesses have shares, so an arrow with one is at its own position."""
        return self.given[fraction(side, extreme)][self._subprocess[a], :, None]

    def _share(self, turnover: Bound, a: int, side: Side, extreme: str) -> Bound:
        share = self._fraction(a, side, extreme)
        if extreme == "max" and (share == 1).all():
            return turnover
        return self.initial.scaled(turnover, share, a, fraction(side, extreme))

    def _across(self, bound: Bound, a: int, to: Side, unknown: Bound) -> Bound:
        """A bound on one end of an arrow, as a bound on its other end."""
        given, s = self.given, self._subprocess[a]
        if bound is unknown or given["input"][s] == given["output"][s] != OUTSIDE:
            return unknown
        gains, is_store = self.network.gains[s], given["storage"][s]
        if not is_store and (gains == 1).all():
            return bound
        # Over a year, the gain lies between the extremes of its steps. A leak may lose all.
        at_best = (to == "output") == (unknown is UNLIMITED)
        gain = self.initial.columns(gains, gains.max(axis=1) if at_best else gains.min(axis=1))
        known = gain > 0
        if is_store:
            known = known & self.initial.is_mean & (at_best or not given["self_discharge"][s])
        factor = gain if to == "output" else 1 / np.where(gain > 0, gain, 1)
        losses = ("efficiency", "efficiency_profile", *(["efficiency_charge"] if is_store else []))
        return self.initial.scaled(bound, factor, s, *losses).unless(~known, unknown)

    def _limit(self, end: End, bound: Bound) -> bool:
        before = self.most[end]
        self.most[end] = before.at_most(bound)
        return self.most[end] is not before

    def _checked(self, violation: Violation) -> Bound:
        """Record the violation if it is one, and return the need where it is not."""
        if violation.need is NOTHING or violation.limit is UNLIMITED:
            return violation.need
        exceeds = violation.need.exceeds(violation.limit)
        if exceeds.any():
            self.violations[violation.key] = violation
        return violation.need.unless(exceeds, NOTHING)
