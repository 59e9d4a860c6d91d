"""Remarks on a plan, with the energy and the money that are at stake."""

import numpy as np

from energy_cli.basics import wording
from energy_cli.checks.remarks import Remarks
from energy_cli.results.economics.market import Market
from energy_cli.results.economics.outcome import Array
from energy_cli.scenario.scenario import Scenario

NOTABLE = 1e-4
"""Of a year's energy: less is not worth a warning."""


class Stakes(Remarks):
    """Amounts are coherent."""

    def __init__(self, scenario: Scenario, market: Market, price: Array) -> None:
        super().__init__(scenario)
        self.market, self.o = market, market.o
        self._price = price

    def price(self, commodity: int) -> Array:
        """By year and step. It is undiscounted, and 0 where there is none."""
        if commodity == self.o.outside:
            return np.zeros(self._price.shape[1:])
        return np.nan_to_num(self._price[commodity])

    def running_cost(self, s: int) -> Array:
        """By year and step, undiscounted, for each unit of output, with its input and its CO2."""
        o = self.o
        per_input = self.price(o.input[s]) / np.where(o.efficiency[s] > 0, o.efficiency[s], np.inf)
        return o.charges(s) + per_input

    def figure(self, coherent: float, quantity: str) -> str:
        return wording.amount(coherent / self.units.factor(quantity), self.units.label(quantity))

    def yearly(self, energy: Array, quantity: str = "energy") -> str:
        """Such as "5 MWh in 2030 and 7 MWh in 2040". Of many years, the largest few are named."""
        years = np.flatnonzero(energy > 0)
        named = sorted(years[np.argsort(-energy[years], kind="stable")][:3])
        parts = [f"{self.figure(energy[y], quantity)} in {self.years[y]}" for y in named]
        if rest := len(years) - len(named):
            parts.append(f"less in {wording.counted(rest, 'other year')}")
        return wording.listed(parts)

    def energy(self, power: Array) -> str:
        """`power` is by year and step."""
        return self.yearly(self.timeline.total(power))

    def present_value(self, rate: Array) -> str:
        """`rate` is money in each hour, by year and step, undiscounted."""
        return self.money(float(self.timeline.total(rate) @ self.o.weight))

    def money(self, present_value: float) -> str:
        """Empty for an amount that is only rounding."""
        if not present_value > 1e-7 * self.o.turnover:
            return ""
        is_one_year = self.o.weight.tolist() == [1]
        return self.figure(present_value, "money") + ("" if is_one_year else " at present value")

    @staticmethod
    def worst(power: Array) -> tuple[int, int]:
        """The year and the step."""
        year, step = np.unravel_index(power.argmax(), power.shape)
        return int(year), int(step)
