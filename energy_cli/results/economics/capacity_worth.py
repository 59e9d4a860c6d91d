"""What one more unit of capacity would earn, and what follows from that.

For a subprocess without capacity the solver's duals are arbitrary within a wide range, so its
earnings are worked out from the prices instead. All figures are present values.
"""

import numpy as np

from energy_cli.results.economics.market import Market
from energy_cli.results.economics.outcome import Mask, Outcome, ratio
from energy_cli.results.economics.store_rent import store_rent
from energy_cli.verify.terms import Array


def output_per_capacity(o: Outcome, s: int) -> float:
    """The yearly output of one unit of capacity that must follow its output profile."""
    shape = o["output_profile"][s]
    return float((o.usable[s][shape > 0] / shape[shape > 0]).min()) * o.step_hours


def mean_margin(o: Outcome, s: int, margin: Array) -> Array:
    """By year, for output that follows its profile."""
    shape = o["output_profile"][s]
    return (margin[:, shape > 0] * shape[shape > 0]).sum(axis=1)


def plant_rent(o: Outcome, s: int, margin: Array) -> Array:
    """By year: what one unit of capacity earns by running whenever that pays."""
    if o.shaped[s]:
        return mean_margin(o, s, margin).clip(min=0) * output_per_capacity(o, s)
    return margin.clip(min=0) @ o.usable[s] * o.step_hours


class CapacityWorth:
    """Arrays are by subprocess and year, which for new capacity is the year of building."""

    def __init__(self, market: Market) -> None:
        self.o = o = market.o
        self.net_investment = o["discount_factor"] - o["salvage_factor"]
        self.fixed = o["opex_cost_power"] * o.weight
        self._investment = o["capex_cost_power"] * self.net_investment
        self.full: Mask = o["cap_max"] <= o["cap_res_min"]
        self.buildable: Mask = self._over_life(self.full) == 0
        self._can_earn = o.has_capacity.copy()

        bounds = o.dual("cap_min") + o.dual("cap_max")
        in_service = np.linalg.solve(
            o.standing.transpose(0, 2, 1).astype(float),
            (self._investment - o.dual("Cap_new"))[:, :, None],
        )[:, :, 0]
        self.rent = np.where(o.has_capacity, in_service + self.fixed - bounds, 0).clip(min=0)
        unbuilt = ~o.has_capacity & o.permitted & (~o.ready | self.full)
        for s in np.flatnonzero(unbuilt.any(axis=1)).tolist():
            self._value_unbuilt(market, s, unbuilt[s])
        self.worth = self.rent - self.fixed + np.where(self.full | ~o.has_capacity, 0, bounds)
        self.shortfall = self._investment - self._over_life(self.worth)

    def _over_life(self, yearly: Array | Mask) -> Array:
        return np.einsum("syb,sy->sb", self.o.standing, yearly.astype(float))

    def _value_unbuilt(self, market: Market, s: int, years: Mask) -> None:
        if self.o.storage[s]:
            for y in np.flatnonzero(years).tolist():
                self.rent[s, y] = store_rent(market, s, y)
            deals = market.access(s, "in").min(axis=1) + market.access(s, "out").min(axis=1)
            self._can_earn[s, years] = np.isfinite(deals[years])
        else:
            margin = market.margin(s)
            self.rent[s, years] = plant_rent(self.o, s, margin)[years]
            self._can_earn[s, years] = np.isfinite(margin[years].max(axis=1))

    def capex_cut(self) -> Array:
        """NaN where it is built or free, and where no cut would help."""
        o = self.o
        costly = (o["capex_cost_power"] > 0) | (self._over_life(self.fixed) > 0)
        possible = self.buildable & (self._over_life(self._can_earn) > 0)
        applies = (o["Cap_new"] <= o.noise) & costly & possible & (self.net_investment > 0)
        return ratio(self.shortfall.clip(min=0), np.where(applies, self.net_investment, 0))

    def entry_cost(self) -> Array:
        """How much more one unit would have to earn in a year before the plan acquired it."""
        o = self.o
        building = np.where(self.buildable, self.shortfall, np.inf)
        cost = np.where(o.standing, building[:, None, :], np.inf).min(axis=2)
        cost = np.where(o.can_revive, np.minimum(cost, -self.worth), cost)
        return np.where(o["cap_max"] == 0, np.inf, np.where(o.ready, 0, cost.clip(min=0)))

    def cap_max_saving(self) -> Array:
        """Where cap_max leaves no room at all, its dual has no upper bound: take the least."""
        o = self.o
        saving = np.where(self.full & o.can_revive, self.worth.clip(min=0), 0)
        for s in np.flatnonzero(self.full.any(axis=1)):
            for built in reversed(range(len(o.years))):
                barring = np.flatnonzero(self.full[s] & o.standing[s, :, built])
                if barring.size:
                    gain = -self.shortfall[s, built] - saving[s, barring].sum()
                    saving[s, barring[0]] += max(gain, 0)
        return np.where(self.full, saving, -o.dual("cap_max"))
