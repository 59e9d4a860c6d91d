"""What the first unit is worth, where a limit of zero allows none.

The dual of such a limit can be any number from that worth upwards, so it is found from the prices.
NaN means that it cannot be.
"""

import numpy as np

from energy_cli.results.economics.capacity_worth import CapacityWorth
from energy_cli.results.economics.leeway import BANS
from energy_cli.results.economics.market import Market
from energy_cli.results.economics.outcome import Array, ratio
from energy_cli.results.economics.rents import mean_margin, output_per_capacity
from energy_cli.results.economics.scope import ties_steps
from energy_cli.scenario.flows import Side


def first_unit_savings(market: Market, capacity: CapacityWorth) -> dict[str, Array]:
    """By limit, subprocess and year. Lifting one of two limits of zero saves nothing."""
    o, leeway = market.o, market.leeway
    by_power, by_size = (most <= o["cap_res_min"] for most in leeway.ceilings.values())
    active = capacity.first_active()
    size = np.where(o.own_size[:, None], np.nan, ratio(active, o.size_per_power))
    savings = {
        "cap_max": np.where(by_size | (leeway.zeros("cap_max") > 1), 0, active),
        "storage_max": np.where(by_power, 0, size),
        "cap_new_max": np.where(leeway.zeros("cap_new_max") > 1, 0, capacity.first_new()),
    }
    entry_cost = capacity.entry_cost()
    alone = (leeway.bans == 1) & ~leeway.crowded_out & (leeway.most_capacity > 0)
    beyond = o.storage | ties_steps(o) | bool(o.unknown)
    beyond = beyond[:, None] | ~(capacity.valued | leeway.ready)
    for name in BANS:
        savings[name] = np.where(alone & beyond, np.nan, 0)
        lifted = (leeway.zeros(name) > 0) & alone & ~beyond & np.isfinite(entry_cost)
        for s, y in np.argwhere(lifted).tolist():
            if name == "max_eout":
                savings[name][s, y] = _first_energy(market, s, y, entry_cost[s, y])
            else:
                side: Side = "in" if name == "in_frac_max" else "out"
                savings[name][s, y] = _first_share(market, s, y, entry_cost[s, y], side)
    return savings


def _first_energy(market: Market, s: int, y: int, entry_cost: float) -> float:
    """The best gain per unit of energy, over how many of the best steps it is spread."""
    o, margins = market.o, market.margin(s)
    if o.shaped[s]:
        most = output_per_capacity(o, s)[y]
        return max(mean_margin(o, s, margins)[y] - entry_cost / most, 0) if most else 0
    margin, usable = margins[y], o.usable[s, y]
    best = np.argsort(-margin)
    best = best[(margin[best] > 0) & (usable[best] > 0)]
    energy = (usable * o.step_hours)[best]
    return (((energy * margin[best]).cumsum() - entry_cost) / energy.cumsum()).max(initial=0)


def _first_share(market: Market, s: int, y: int, entry_cost: float, side: Side) -> float:
    """The best gain per unit of share, over the capacities that just serve it in some step."""
    o, margin = market.o, market.margin(s)[y]
    allowed = o.total(o.ends[side][s], side)[y] * (o.efficiency[s, y] if side == "in" else 1)
    if o.shaped[s]:
        energy = np.nanmin(ratio(allowed * o.step_hours, o.shape[s, y]))
        return energy * _first_energy(market, s, y, entry_cost)
    usable = o.usable[s, y]
    pays = (margin > 0) & (usable > 0)
    needed = allowed[pays] / usable[pays]
    order = np.argsort(needed)
    needed, rent = needed[order], (margin[pays] * (usable * o.step_hours)[pays])[order]
    gain = (rent * needed).cumsum() + needed * (rent.sum() - rent.cumsum() - entry_cost)
    return gain.max(initial=0)
