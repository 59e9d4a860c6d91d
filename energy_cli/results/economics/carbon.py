"""What the yearly CO2 limits and the budget are worth, as present values per unit of CO2."""

import numpy as np

from energy_cli.results.economics.capacity_worth import CapacityWorth
from energy_cli.results.economics.leeway import Leeway
from energy_cli.results.economics.market import Market
from energy_cli.results.economics.outcome import Array
from energy_cli.results.economics.rents import plant_rent

HALVINGS = 60


class Carbon:
    """Where a limit of zero keeps all emitters from running, its dual is only an upper bound."""

    def __init__(self, leeway: Leeway) -> None:
        o = self._o = leeway.o
        self._leeway = leeway
        self._yearly, self._budget = (
            abs(leeway.duals[n]) for n in ("annual_co2_limit", "co2_budget")
        )
        clean = ~(o.runs & (o["spec_co2"] != 0)).any(axis=0)
        self._zero_year = (o["annual_co2_limit"] == 0) & clean
        self._zero_budget = bool(o["co2_budget"] == 0 and clean.all())
        self._barred = self._zero_year | self._zero_budget
        self._solver_charge = self._yearly + self._budget * o["year_weight"]

    @property
    def charge(self) -> Array:
        """What the limits add to the cost of emitting: inf where nothing could offset it."""
        removes = (self._o["spec_co2"] < 0).any(axis=0)
        removable = np.where(self._zero_year, removes, removes.any())
        return np.where(self._barred & ~removable, np.inf, self._solver_charge)

    def worth(self, capacity: CapacityWorth) -> dict[str, Array]:
        """The fall in TOTEX for each unit by which either limit is raised."""
        weight, yearly, budget = self._o["year_weight"], self._yearly, self._budget
        if self._barred.any():
            charge = self._lowest_charge(capacity)
            if self._zero_budget:
                budget = np.asarray(np.max(charge / weight, where=~self._zero_year, initial=0))
            beyond_budget = 0 if self._zero_budget else (charge - budget * weight).clip(min=0)
            yearly = np.where(self._barred, beyond_budget, yearly)
        return {"annual_co2_limit": yearly, "co2_budget": budget}

    def _lowest_charge(self, capacity: CapacityWorth) -> Array:
        """By year and by bisection: the charge below which somebody would start to emit."""
        o, leeway, high = self._o, self._leeway, self._solver_charge
        if o.unknown:
            return np.where(self._barred, np.nan, high)
        low = np.where(self._barred, 0, high)
        if (low == high).all() or o["spec_co2"][o.storage].any():
            return high

        def rents(co2: Array, plants: list[int]) -> Array:
            market = Market(leeway, co2, entrants=True)
            found = np.array([plant_rent(o, s, market.margin(s)) for s in plants])
            return np.where(leeway.open[plants], found.reshape(len(plants), len(co2)), 0)

        plants = np.flatnonzero(~o.storage).tolist()
        enough = rents(self.charge, plants).clip(min=0) + capacity.entry_cost()[plants]
        tempted = rents(low, plants) > enough
        high = np.where(tempted.any(axis=0), high, low)
        some = tempted.any(axis=1)
        plants, enough = np.array(plants)[some].tolist(), enough[some]
        for _ in range(HALVINGS):
            if (high - low <= 1e-9 * high).all():
                break
            middle = (low + high) / 2
            emits = (rents(middle, plants) > enough).any(axis=0)
            low, high = np.where(emits, middle, low), np.where(emits, high, middle)
        return high
