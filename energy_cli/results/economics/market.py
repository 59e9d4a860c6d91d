"""What each subprocess would pay and earn at the plan's prices.

Where none of a commodity flows, the solver's dual is anything between the cheapest supply and the
best use. There, a buyer pays the first and a seller gets the second. All figures are present
values per unit of energy, by year and step, and infinite where there is no one to deal with.
"""

from typing import Literal

import numpy as np

from energy_cli.results.economics.outcome import Mask, Outcome
from energy_cli.verify.terms import Array

Side = Literal["in", "out"]
SIDES: tuple[Side, ...] = ("in", "out")
OTHER: dict[Side, Side] = {"in": "out", "out": "in"}
SHARE_NOISE = 1e-9
LONGEST_CHAIN = 40
"""Idle commodities that are followed one after another, within Python's recursion limit."""


class Market:
    """`co2` is the worth of the CO2 limit in each year; inf bars all emission.

    With `hopeful`, suppliers that are not built make offers too, as if their capacity were free.
    """

    def __init__(self, o: Outcome, co2: Array, hopeful: bool = False) -> None:
        self.o, self._hopeful, self._depth = o, hopeful, 0
        self._known: dict[tuple[int, Side], Array] = {}
        self._mixes: dict[tuple[int, Side], Array] = {}
        dirty = o["spec_co2"] > 0
        charge = np.where(dirty, o["co2_price"] * o["co2_cost_weight"] + co2, 0)
        # The dual of an energy limit of zero is the very margin that is to be found.
        quota = sum(np.where(o[name] > 0, o.dual(name), 0) for name in ("min_eout", "max_eout"))
        self.running_cost = o["opex_cost_energy"] * o.weight + o["spec_co2"] * charge - quota

    def prices(self) -> Array:
        """By commodity, year and step. NaN where no more can be had, or none flows all year."""
        price = self.o.balance.copy()
        for c, idle in enumerate(self.o.idle[:-1]):
            unused = idle.all(axis=1)
            if idle[~unused].any():
                price[c] = np.where(idle, self._cheapest_mix(c, "out"), price[c])
            price[c, unused] = np.nan
        return np.where(np.isfinite(price), price, np.nan)

    def margin(self, s: int) -> Array:
        """The gain from one more unit of output, if capacity and zero limits were no obstacle."""
        return -(self._offer(s, "out") + self.access(s, "out"))

    def access(self, s: int, side: Side) -> Array:
        """The cost of taking in one more unit, or of passing one on: minus what that earns."""
        if (s, side) not in self._known:
            # A loop of idle commodities cannot supply itself.
            self._known[s, side] = np.full(self.o.idle.shape[1:], np.inf)
            self._depth += 1
            self._known[s, side] = self._access(s, side)
            self._depth -= 1
        return self._known[s, side]

    def _access(self, s: int, side: Side) -> Array:
        o = self.o
        c = o.commodity(side)[s]
        traded = self._solver_price(c, side) + self._cost_of_shares(s, side)
        if c == o.outside or not o.idle[c].any() or self._depth > LONGEST_CHAIN:
            return traded
        counterpart = self._cheapest_mix(c, OTHER[side])
        peers = [peer for peer in o.members(c, side) if peer != s]
        least, most = o[f"{side}_frac_min"], o[f"{side}_frac_max"]
        largest = np.minimum(np.where(most[s] > 0, most[s], 1), 1 - least[peers].sum(axis=0))
        if (largest == 1).all() and not least[s].any():
            return np.where(o.idle[c], counterpart, traded)
        # Fractions make its peers flow along with it, at their gain or loss.
        costs = []
        for share in (largest, np.where(least[s] > 0, least[s], largest)):
            rest = self._fill(peers, side, 1 - share)
            own = np.where(share > SHARE_NOISE, share, np.nan)[:, None]
            costs.append(np.nan_to_num((counterpart + rest) / own, nan=np.inf, posinf=np.inf))
        return np.where(o.idle[c], np.minimum(*costs), traded)

    def _solver_price(self, c: int, side: Side) -> Array:
        if c == self.o.outside:
            return np.zeros(self.o.idle.shape[1:])
        return self.o.balance[c] if side == "in" else -self.o.balance[c]

    def _cost_of_shares(self, s: int, side: Side) -> Array | float:
        """More flow raises the total that every peer's fraction is taken of."""
        o = self.o
        least, most, duals = o[f"{side}_frac_min"], o[f"{side}_frac_max"], o.dual(f"{side}_frac")
        cost: Array | float = 0.0
        for peer in o.members(o.commodity(side)[s], side):
            if least[peer].any() or (most[peer] < 1).any():
                share = np.where(duals[peer] > 0, least[peer, :, None], most[peer, :, None])
                own = (most[s, :, None] > 0) if peer == s else 0
                cost = cost + duals[peer] * (share - own) / o.step_hours
        return cost

    def _offer(self, s: int, side: Side) -> Array:
        """What one unit of flow on that side costs the subprocess, with its other side included."""
        efficiency, running = float(self.o["efficiency"][s, 0]), self.running_cost[s, :, None]
        if efficiency == 0:
            return np.full(self.o.idle.shape[1:], 0.0 if side == "in" else np.inf)
        if side == "out":
            return running + self.access(s, "in") / efficiency
        return (running + self.access(s, "out")) * efficiency

    def _standing_offer(self, s: int, side: Side, hopeful: bool) -> Array:
        """The offer of a subprocess that does not flow, where it could start at once."""
        o = self.o
        able: Mask = (o.open[s] & (o.ready[s] | hopeful))[:, None] & (o.usable[s] > 0)
        if o.storage[s]:
            # Its content ties this step to others, which keeps the solver's price in bounds.
            offer = -self._solver_price(o.commodity(side)[s], side)
            return np.where(able & o.runs[s, :, None], offer, np.inf)
        if o["efficiency"][s, 0] == 0:
            return self._offer(s, side)
        if o.shaped[s]:
            able = able & ~o.runs[s, :, None] & (o["output_profile"][s] > 0)
        return np.where(able, self._offer(s, side), np.inf)

    def _cheapest_mix(self, c: int, side: Side) -> Array:
        if (c, side) not in self._mixes:
            whole = np.ones(len(self.o.years))
            hopeful = self._hopeful and side == "out"
            self._mixes[c, side] = self._fill(self.o.members(c, side), side, whole, hopeful)
        return self._mixes[c, side]

    def _fill(
        self, members: list[int], side: Side, share: Array, hopeful: bool | None = None
    ) -> Array:
        """The least cost of having `members` take a share of one unit, within their fractions."""
        hopeful = self._hopeful if hopeful is None else hopeful
        offers = np.array([self._standing_offer(s, side, hopeful) for s in members])
        offers = offers.reshape(len(members), *self.o.idle.shape[1:])
        least = self.o[f"{side}_frac_min"][members, :, None]
        room = self.o[f"{side}_frac_max"][members, :, None] - least
        if (room == 1).all() and (share == 1).all():
            return offers.min(axis=0, initial=np.inf)
        left = share[:, None] - least.sum(axis=0)
        order = offers.argsort(axis=0)
        offers, least, room = (np.take_along_axis(a, order, 0) for a in (offers, least, room))
        taken = least + np.clip(left - (room.cumsum(axis=0) - room), 0, room)
        cost = (np.where(taken > SHARE_NOISE, offers, 0) * taken).sum(axis=0)
        return np.where(left > room.sum(axis=0) + SHARE_NOISE, np.inf, cost)
