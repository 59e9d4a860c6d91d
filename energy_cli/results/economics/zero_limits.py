"""What the first unit is worth, where a limit of zero allows none.

The dual of such a limit can be any number from that worth upwards, so it is found from the prices.
"""

import numpy as np

from energy_cli.results.economics.capacity_worth import (
    CapacityWorth,
    mean_margin,
    output_per_capacity,
    plant_rent,
)
from energy_cli.results.economics.market import Market
from energy_cli.results.economics.outcome import Outcome
from energy_cli.verify.terms import Array

HALVINGS = 60


def co2_worth(o: Outcome, capacity: CapacityWorth, barring: Array) -> Array:
    """By year. For a limit of zero, the lowest charge at which nobody would start to emit."""
    high = np.where(np.isinf(barring), abs(o.dual("annual_co2_limit")), barring)
    low = np.where(np.isinf(barring), 0, high)
    if (low == high).all() or o["spec_co2"][o.storage].any():
        return high
    entry_cost = capacity.entry_cost()

    def rents(co2: Array, plants: list[int]) -> Array:
        market = Market(o, co2, hopeful=True)
        found = np.array([plant_rent(o, s, market.margin(s)) for s in plants])
        return found.reshape(len(plants), len(co2)) * o.open[plants]

    plants = np.flatnonzero(~o.storage).tolist()
    enough = rents(barring, plants) + entry_cost[plants]
    tempted = rents(low, plants) > enough
    high = np.where(tempted.any(axis=0), high, low)
    plants, enough = np.array(plants)[tempted.any(axis=1)].tolist(), enough[tempted.any(axis=1)]
    for _ in range(HALVINGS):
        if (high - low <= 1e-9 * high).all():
            break
        middle = (low + high) / 2
        emits = (rents(middle, plants) > enough).any(axis=0)
        low, high = np.where(emits, middle, low), np.where(emits, high, middle)
    return high


def ban_savings(market: Market, capacity: CapacityWorth) -> dict[str, Array]:
    """For each of `Outcome.bans`, by subprocess and year. Lifting one of two bans saves nothing."""
    o = market.o
    entry_cost = capacity.entry_cost()
    alone = (np.sum(list(o.bans.values()), axis=0) == 1) & ~o.crowded_out & np.isfinite(entry_cost)
    savings = {name: np.zeros(alone.shape) for name in o.bans}
    for name, banned in o.bans.items():
        for s, y in np.argwhere(banned & alone & ~o.storage[:, None]).tolist():
            if name == "max_eout":
                savings[name][s, y] = _first_energy(market, s, y, entry_cost[s, y])
            else:
                savings[name][s, y] = _first_share(market, s, y, entry_cost[s, y], name)
    return savings


def _first_energy(market: Market, s: int, y: int, entry_cost: float) -> float:
    """The best gain per unit of energy, over how many of the best steps it is spread."""
    o, margin = market.o, market.margin(s)[y]
    if o.shaped[s]:
        energy = output_per_capacity(o, s)
        return max(mean_margin(o, s, margin[None])[0] - entry_cost / energy, 0) if energy else 0
    best = np.argsort(-margin)
    best = best[(margin[best] > 0) & (o.usable[s][best] > 0)]
    energy = o.usable[s][best] * o.step_hours
    return (((energy * margin[best]).cumsum() - entry_cost) / energy.cumsum()).max(initial=0)


def _first_share(market: Market, s: int, y: int, entry_cost: float, name: str) -> float:
    """The best gain per unit of share, over the capacities that just serve it in some step."""
    o, margin = market.o, market.margin(s)[y]
    side = name.partition("_")[0]
    allowed = o.total(o.commodity(side)[s], side)[y] * (o["efficiency"][s] if side == "in" else 1)
    if o.shaped[s]:
        shape = o["output_profile"][s]
        energy = (allowed[shape > 0] / shape[shape > 0]).min() * o.step_hours
        return energy * _first_energy(market, s, y, entry_cost)
    pays = (margin > 0) & (o.usable[s] > 0)
    needed = allowed[pays] / o.usable[s][pays]
    order = np.argsort(needed)
    needed, rent = needed[order], (margin[pays] * o.usable[s][pays] * o.step_hours)[order]
    gain = (rent * needed).cumsum() + needed * (rent.sum() - rent.cumsum() - entry_cost)
    return gain.max(initial=0)
