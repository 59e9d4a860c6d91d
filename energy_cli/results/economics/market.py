"""What each subprocess would pay and earn at the plan's prices.

Where none of a commodity flows, the solver's dual is anything between the cheapest supply and the
best use. There, a buyer pays the first and a seller gets the second. All figures are present
values per unit of energy, by year and step, and infinite where there is no one to deal with.
"""

import numpy as np

from energy_cli.basics.tolerances import BINDING_SLACK, SHARE_NOISE
from energy_cli.results.economics.leeway import Leeway
from energy_cli.results.economics.outcome import Array, Mask
from energy_cli.scenario.arrays import positions_by
from energy_cli.scenario.flows import SIDES, Side

OTHER: dict[Side, Side] = {"in": "out", "out": "in"}
LONGEST_CHAIN = 40
"""Idle commodities that are followed one after another, within Python's recursion limit."""


class Market:
    """`co2` is what the limits add to the cost of emitting in each year; inf bars all emission.

    With `entrants`, suppliers that are not built make offers too, as if their capacity were free.
    """

    def __init__(self, leeway: Leeway, co2: Array, entrants: bool = False) -> None:
        self.leeway, self.duals, self.o = leeway, leeway.duals, leeway.o
        self._entrants, self._depth = entrants, 0
        self._known: dict[tuple[int, Side], Array] = {}
        self._earlier: dict[tuple[int, Side], Array] = {}
        self._mixes: dict[tuple[int, Side], Array] = {}
        o = self.o
        self._never = np.full(o.idle.shape[1:], np.inf)
        self._extras_of = positions_by(flow.subprocess for flow in o.extras)
        self._shares = {side: o.shares(side) for side in SIDES}
        charge = np.where(o["spec_co2"] != 0, o["co2_price"] * o["co2_cost_weight"] + co2, 0)
        # The dual of an energy limit of zero is the very margin that is to be found.
        quota = sum(np.where(o[n] > 0, self.duals[n], 0) for n in ("min_eout", "max_eout"))
        self._levy = o["spec_co2"] * charge - quota - leeway.group_credit("min_eout", "max_eout")
        self._settle_lines()

    def prices(self) -> Array:
        """By commodity, year and step. NaN where no more can be had, or none flows all year."""
        price = self.duals.balance.copy()
        for c, idle in enumerate(self.o.idle[:-1]):
            unused = idle.all(axis=1)
            if idle[~unused].any():
                offer = np.where(self._ramp_binds(c), np.nan, self._cheapest_mix(c, "out"))
                price[c] = np.where(idle, offer, price[c])
            price[c, unused] = np.nan
        return np.where(np.isfinite(price), price, np.nan)

    def running_cost(self, s: int) -> Array:
        """With what its extra flows cost or earn."""
        o = self.o
        cost = o.energy_price[s] * o.weight[:, None] + self._levy[s, :, None]
        for flow in (o.extras[k] for k in self._extras_of[s]):
            price = self.duals.balance[o.position_of[flow.commodity]]
            cost = cost - flow.sign * np.array(flow.coefficient)[:, None] * price
        return cost

    def margin(self, s: int) -> Array:
        """The gain from one more unit of output, if capacity and zero limits were no obstacle."""
        costs = [
            self._offer(link, "out") + self.cost_of_trading(link, "out") for link in self.o.links(s)
        ]
        return -np.min(costs, axis=0)

    def cost_of_trading(self, link: int, side: Side) -> Array:
        """The cost of taking in one more unit, or of passing one on: minus what that earns."""
        if (link, side) not in self._known:
            # A loop of idle commodities cannot supply itself.
            self._known[link, side] = self._earlier.get((link, side), self._never)
            self._depth += 1
            self._known[link, side] = self._cheapest_trade(link, side)
            self._depth -= 1
        return self._known[link, side]

    def _settle_lines(self) -> None:
        """Two-way lines form loops, so offers are passed round until none improves."""
        o = self.o
        lines = np.flatnonzero(o.two_way[o.owner]).tolist()
        ends = [(k, side) for k in lines for side in SIDES if o.idle[o.ends[side][k]].any()]
        for _ in range(LONGEST_CHAIN):
            found = [
                (self.cost_of_trading(*end), self._earlier.get(end, self._never)) for end in ends
            ]
            if all(np.allclose(now, before, atol=0) for now, before in found):
                return
            self._earlier, self._known, self._mixes = self._known, {}, {}

    def _ramp_binds(self, c: int) -> Mask:
        """Where a supplier's start would also ease its ramp, which no offer takes into account."""
        o = self.o
        binds = np.zeros_like(o.idle[c])
        for s in np.flatnonzero((o.output == c) & np.isfinite(o["ramp_max"][:, 0])).tolist():
            most = (o["ramp_max"][s] * o["Cap_active"][s])[:, None] * o.timeline.dt[1:]
            change = abs(np.diff(o.series("Pout", s), axis=1))
            tight = (change >= (1 - BINDING_SLACK) * most) & o.has_capacity[s, :, None]
            binds[:, 1:] |= tight
            binds[:, :-1] |= tight
        return binds

    def _cheapest_trade(self, link: int, side: Side) -> Array:
        o = self.o
        c = o.ends[side][link]
        traded = self._solver_price(c, side) + self._cost_of_shares(link, side)
        if c == o.outside or not o.idle[c].any() or self._depth > LONGEST_CHAIN:
            return traded
        counterpart = self._cheapest_mix(c, OTHER[side])
        peers = [peer for peer in o.members(c, side) if peer != link]
        least, most = self._shares[side]
        largest = np.minimum(np.where(most[link] > 0, most[link], 1), 1 - least[peers].sum(axis=0))
        if (largest == 1).all() and not least[link].any():
            return np.where(o.idle[c], counterpart, traded)
        # Fractions make its peers flow along with it, at their gain or loss.
        costs = []
        for share in (largest, np.where(least[link] > 0, least[link], largest)):
            rest = self._fill(peers, side, 1 - share, self._entrants)
            own = np.where(share > SHARE_NOISE, share, np.nan)[:, None]
            costs.append(np.nan_to_num((counterpart + rest) / own, nan=np.inf, posinf=np.inf))
        return np.where(o.idle[c], np.minimum(*costs), traded)

    def _solver_price(self, c: int, side: Side) -> Array:
        if c == self.o.outside:
            return np.zeros_like(self._never)
        return self.duals.balance[c] if side == "in" else -self.duals.balance[c]

    def _cost_of_shares(self, link: int, side: Side) -> Array | float:
        """More flow raises the total that every peer's fraction is taken of."""
        o = self.o
        least, most = self._shares[side]
        ruled = (o.ends[side] == o.ends[side][link]) & ((least > 0) | (most < 1)).any(axis=1)
        cost: Array | float = 0.0
        for peer in np.flatnonzero(ruled).tolist():
            dual = self.duals.raw(f"{side}_frac")[peer]
            share = np.where(dual > 0, least[peer, :, None], most[peer, :, None])
            own = (most[link, :, None] > 0) if peer == link else 0
            cost = cost + dual * (share - own) / o.step_hours
        return cost

    def _offer(self, link: int, side: Side) -> Array:
        """What one unit of flow on that side costs the subprocess, with its other side included."""
        s = self.o.owner[link]
        converts = self.o.efficiency[s] > 0
        efficiency = np.where(converts, self.o.efficiency[s], 1)
        if side == "out":
            offer = self.running_cost(s) + self.cost_of_trading(link, "in") / efficiency
            return np.where(converts, offer, np.inf)
        return np.where(
            converts, (self.running_cost(s) + self.cost_of_trading(link, "out")) * efficiency, 0
        )

    def _standing_offer(self, link: int, side: Side, entrants: bool) -> Array:
        """The offer of a subprocess that does not flow, where it could start at once."""
        o, leeway, s = self.o, self.leeway, self.o.owner[link]
        able: Mask = (leeway.open[s] & (leeway.ready[s] | entrants))[:, None] & (o.usable[s] > 0)
        if o.storage[s]:
            # Its content ties this step to others, which keeps the solver's price in bounds.
            offer = -self._solver_price(o.ends[side][link], side)
            return np.where(able & o.runs[s, :, None], offer, np.inf)
        if o.shaped[s]:
            able = able & ~o.runs[s, :, None] & (o.shape[s] > 0)
        # What puts out nothing needs no capacity to take in.
        return np.where(able | (o.efficiency[s] == 0), self._offer(link, side), np.inf)

    def _cheapest_mix(self, c: int, side: Side) -> Array:
        if (c, side) not in self._mixes:
            whole = np.ones(len(self.o.years))
            entrants = self._entrants and side == "out"
            self._mixes[c, side] = self._fill(self.o.members(c, side), side, whole, entrants)
        return self._mixes[c, side]

    def _fill(self, members: list[int], side: Side, share: Array, entrants: bool) -> Array:
        """The least cost of having `members` take a share of one unit, within their fractions."""
        offers = np.array([self._standing_offer(link, side, entrants) for link in members])
        offers = offers.reshape(len(members), *self._never.shape)
        least, most = (limit[members, :, None] for limit in self._shares[side])
        room = most - least
        if (room == 1).all() and (share == 1).all():
            return offers.min(axis=0, initial=np.inf)
        left = share[:, None] - least.sum(axis=0)
        order = offers.argsort(axis=0)
        offers, least, room = (np.take_along_axis(a, order, 0) for a in (offers, least, room))
        taken = least + np.clip(left - (room.cumsum(axis=0) - room), 0, room)
        cost = (np.where(taken > SHARE_NOISE, offers, 0) * taken).sum(axis=0)
        return np.where(left > room.sum(axis=0) + SHARE_NOISE, np.inf, cost)
