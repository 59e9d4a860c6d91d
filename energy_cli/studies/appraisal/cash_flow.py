"""The cash that a plan costs and saves, year by year. Time 0 is the start of the first year."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from energy_cli.basics.tolerances import PLAN_NOISE
from energy_cli.scenario import derived
from energy_cli.scenario.parameters import SUBPROCESS, YEAR
from energy_cli.scenario.variables import COSTS

Array = NDArray[np.float64]
RUNNING = {
    "cost_variable": "Energy and fuel",
    "cost_peak": "Peak charges",
    "cost_start": "Starts",
    "cost_co2": "CO₂ charges",
    "cost_revenue": "Sales",
    "cost_fixed": "Upkeep",
}
"""In a client's words. A kind of cost that is not named here keeps its own title."""
RUNNING |= {c.name: c.title for c in COSTS if c.paid_for != "investment" and c.name not in RUNNING}


def running_costs(results: xr.Dataset) -> dict[str, Array]:
    """Each of `RUNNING` by subprocess and modelled year: what one such year costs, undiscounted."""
    weight = (results["discount_factor"] * results["year_weight"]).values
    weights = dict.fromkeys(RUNNING, weight) | {"cost_co2": results["co2_cost_weight"].values}
    return {name: results[name].values / weights[name] for name in RUNNING}


def annuities(rate: float, years: float) -> float:
    """The present value of one unit of money at the end of each of so many years."""
    return -math.expm1(-years * math.log1p(rate)) / rate if rate else years


@dataclass(frozen=True)
class Investment:
    """What is built of one subprocess in one modelled year, at the `time` of that year.

    The plan counts on it `until` that time. One that `is_avoided` is made in the other case only.
    """

    name: str
    year: int
    time: int
    amount: float
    lifetime: float
    until: int
    is_avoided: bool = False

    @property
    def sign(self) -> int:
        """Of the cash."""
        return 1 if self.is_avoided else -1

    @property
    def purchases(self) -> list[float]:
        """The time of the first, and of each at which it has worn out and is bought again."""
        count = math.ceil((self.until - self.time) / self.lifetime - 1e-9)
        return [self.time, *(self.time + n * self.lifetime for n in range(1, count))]

    def payments(self, rate: float, horizon: int) -> Array:
        """One that falls within a year is paid at its start, less the interest until then."""
        paid = np.zeros(horizon + 1)
        for time in self.purchases:
            start = math.floor(time + 1e-9)
            paid[start] += self.sign * self.amount * (1 + rate) ** -max(time - start, 0)
        return paid

    def life_left(self, horizon: int) -> float:
        return max(self.purchases[-1] + self.lifetime - horizon, 0)

    def residual(self, rate: float, horizon: int) -> float:
        """The present value, at the horizon, of the annuities that its life still has to come."""
        if math.isinf(self.lifetime):
            return -self.sign * self.amount
        left = annuities(rate, self.life_left(horizon)) / annuities(rate, self.lifetime)
        return -self.sign * self.amount * left


def investments_of(results: xr.Dataset, horizon: int, is_avoided: bool) -> Iterator[Investment]:
    years, invested = results[YEAR].values, results["invested"].values
    ends = np.append(years[1:] - years[0], horizon).clip(max=horizon)
    alive = derived.alive(results).values
    for s, y in np.argwhere(invested > PLAN_NOISE * invested.sum()).tolist():
        if (time := int(years[y] - years[0])) < horizon:
            name, life = str(results[SUBPROCESS].values[s]), results["technical_lifetime"].values[s]
            until = int(ends[alive[s, :, y]].max())
            yield Investment(
                name, int(years[y]), time, float(invested[s, y]), float(life), until, is_avoided
            )


@dataclass(frozen=True)
class CashFlow:
    """`before` and `after` are each kind's running cost, by modelled year.

    Arrays of cash have an entry for each time from 0 to the `horizon`. Above 0, it is a gain.
    """

    years: Sequence[int]
    horizon: int
    rate: float
    before: dict[str, Array]
    after: dict[str, Array]
    investments: Sequence[Investment]

    @classmethod
    def of(cls, plan: xr.Dataset, against: xr.Dataset, horizon: int) -> "CashFlow":
        before, after = (
            {name: cost.sum(axis=0) for name, cost in running_costs(results).items()}
            for results in (against, plan)
        )
        kinds = [name for name in RUNNING if before[name].any() or after[name].any()]
        return cls(
            plan[YEAR].values.tolist(),
            horizon,
            float(plan["discount_rate"]),
            {name: before[name] for name in kinds},
            {name: after[name] for name in kinds},
            [*investments_of(plan, horizon, False), *investments_of(against, horizon, True)],
        )

    @cached_property
    def runs_as(self) -> NDArray[np.intp]:
        """For each year up to the horizon, the position of the modelled year that it runs as."""
        return np.searchsorted(self.years, self.years[0] + np.arange(self.horizon), "right") - 1

    def saved(self, kind: str) -> Array:
        return np.append(0, (self.before[kind] - self.after[kind])[self.runs_as])

    @cached_property
    def savings(self) -> Array:
        return sum(map(self.saved, self.before), np.zeros(self.horizon + 1))

    @cached_property
    def residual(self) -> float:
        return sum(each.residual(self.rate, self.horizon) for each in self.investments)

    @cached_property
    def capital(self) -> Array:
        """Investments, and at the horizon what is left of them."""
        paid = (each.payments(self.rate, self.horizon) for each in self.investments)
        return sum(paid, np.append(np.zeros(self.horizon), self.residual))

    @cached_property
    def cash(self) -> Array:
        return self.capital + self.savings

    def discounted(self, cash: Array) -> Array:
        return np.asarray(cash * (1 + self.rate) ** -np.arange(len(cash), dtype=float))

    @property
    def npv(self) -> float:
        return float(self.discounted(self.cash).sum())

    def at_rate(self, rate: float) -> "CashFlow":
        return replace(self, rate=rate)

    def scaled(self, capital: float = 1.0, savings: float = 1.0) -> Array:
        return capital * self.capital + savings * self.savings


def rates_of_return(cash: Array) -> list[float]:
    """All rates above -100 % at which the cash is worth nothing."""
    if not cash.any():
        return []
    roots = np.polynomial.Polynomial(np.trim_zeros(cash / abs(cash).max())).roots()
    factors = roots.real[(np.abs(roots.imag) <= 1e-8 * np.abs(roots)) & (roots.real > 0)]
    return sorted((1 / factors - 1).tolist())


def internal_rate(cash: Array) -> float | None:
    """None where there is no such rate, or several."""
    rates = rates_of_return(cash)
    return rates[0] if len(rates) == 1 else None


def payback(cash: Array) -> float | None:
    """The years until the summed cash stays above 0. None if it does not by the horizon."""
    summed = cash.cumsum()
    if not summed[-1] > 0:
        return None
    if not (short := np.flatnonzero(summed < 0)).size:
        return 0.0
    return float(short[-1] - summed[short[-1]] / cash[short[-1] + 1])
