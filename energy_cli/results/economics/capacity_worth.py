"""What one more unit of capacity would earn, and what follows from that.

For a subprocess without capacity the solver's duals are arbitrary within a wide range, so its
earnings are worked out from the prices instead. All figures are present values.
"""

import numpy as np

from energy_cli.results.economics.market import Market
from energy_cli.results.economics.outcome import Array, Mask, ratio
from energy_cli.results.economics.rents import plant_rent, ramping_rent, store_rent
from energy_cli.results.economics.scope import can_be_valued
from energy_cli.scenario.parameters import GROUP_LIMITS


class CapacityWorth:
    """Arrays are by subprocess and year, which for new capacity is the year of building.

    They mean nothing for a subprocess that is not `valued`.
    """

    def __init__(self, market: Market) -> None:
        o, leeway, duals = self.o, self.leeway, self.duals = market.o, market.leeway, market.duals
        self.valued: Mask = can_be_valued(o)[:, None]
        self._fixed = o.with_size("opex_cost_power", "opex_cost_storage") * o.weight
        investment = o.with_size("capex_cost_power", "capex_cost_storage") * o["investment_weight"]
        self._costly = (investment > 0) | (o.over_life(self._fixed) > 0)
        self._has_room = o.over_life(leeway.full) == 0
        self._can_earn = o.has_capacity.copy()

        building_limits = ("cap_new_min", "cap_new_max")
        in_groups = o["group_factor"].T @ sum(duals[GROUP_LIMITS[n]] for n in building_limits)
        in_service = np.linalg.solve(
            o.alive.transpose(0, 2, 1).astype(float),
            (investment - in_groups - duals.raw("Cap_new"))[:, :, None],
        )[:, :, 0]
        bounds = duals["cap_min"] + duals["cap_max"] + duals["storage_max"] * o.size_per_power
        credit = leeway.group_credit("cap_min", "cap_max")
        self._rent = np.where(o.has_capacity, in_service + self._fixed - bounds - credit, 0)
        self._rent = np.where(o["min_load"] > 0, self._rent, self._rent.clip(min=0))
        unbuilt = ~o.has_capacity & (~leeway.ready | leeway.full) & self.valued
        self._rent[unbuilt & ~leeway.permitted & (o["min_load"] > 0)] = -np.inf
        unbuilt &= leeway.permitted
        for s in np.flatnonzero(unbuilt.any(axis=1)).tolist():
            self._value_unbuilt(market, s, unbuilt[s])
        self.worth = self._rent - self._fixed + credit
        self.worth += np.where(leeway.full | ~o.has_capacity, 0, bounds)
        self.shortfall = (
            investment - leeway.group_credit(*building_limits) - o.over_life(self.worth)
        )

    def _value_unbuilt(self, market: Market, s: int, years: Mask) -> None:
        o, positions = self.o, np.flatnonzero(years).tolist()
        if o.storage[s]:
            self._rent[s, years] = [store_rent(market, s, y) for y in positions]
            deals = market.cost_of_trading(s, "in").min(axis=1) + market.cost_of_trading(
                s, "out"
            ).min(axis=1)
            self._can_earn[s, years] = np.isfinite(deals[years])
            return
        margin = market.margin(s)
        if np.isfinite(o["ramp_max"][s, 0]):
            self._rent[s, years] = [ramping_rent(o, s, y, margin[y]) for y in positions]
        else:
            self._rent[s, years] = plant_rent(o, s, margin)[years]
        self._can_earn[s, years] = np.isfinite(margin[years].max(axis=1))

    @property
    def buildable(self) -> Mask:
        return self._has_room & self.leeway.may_build & self.valued & np.isfinite(self.shortfall)

    def capex_cut(self) -> Array:
        """NaN where it is built or free, and where no cut would help."""
        o = self.o
        possible = self.buildable & (o.over_life(self._can_earn) > 0)
        applies = (o["Cap_new"] <= o.noise) & self._costly & possible & (o["investment_weight"] > 0)
        return ratio(self.shortfall.clip(min=0), np.where(applies, o["investment_weight"], 0))

    def entry_cost(self) -> Array:
        """How much more one unit would have to earn in a year before the plan acquired it."""
        o, leeway = self.o, self.leeway
        building = np.where(self.buildable, self.shortfall, np.inf)
        cost = np.where(o.alive, building[:, None, :], np.inf).min(axis=2)
        cost = np.where(leeway.can_revive & self.valued, np.minimum(cost, -self.worth), cost)
        return np.where(
            leeway.most_capacity == 0, np.inf, np.where(leeway.ready, 0, cost.clip(min=0))
        )

    def first_active(self) -> Array:
        """What one unit of room would save where there is none, and the dual has no ceiling."""
        o, leeway = self.o, self.leeway
        saving = np.where(leeway.full & leeway.can_revive, self.worth.clip(min=0), 0)
        for s in np.flatnonzero(leeway.full.any(axis=1)):
            for built in np.flatnonzero(leeway.may_build[s])[::-1]:
                barring = np.flatnonzero(leeway.full[s] & o.alive[s, :, built])
                if barring.size:
                    gain = -self.shortfall[s, built] - saving[s, barring].sum()
                    saving[s, barring[0]] += max(gain, 0)
        return np.where(self.valued, saving, np.nan)

    def first_new(self) -> Array:
        """The same where none may be built."""
        saving = np.where(self._has_room, (-self.shortfall).clip(min=0), 0)
        return np.where(self.valued, saving, np.nan)
