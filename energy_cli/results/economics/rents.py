"""What one unit of capacity would earn in a year at the plan's prices, as a price taker."""

import numpy as np
from scipy import sparse

from energy_cli.lp import highs
from energy_cli.lp.program import LP
from energy_cli.results.economics.market import Market
from energy_cli.results.economics.outcome import Array, Outcome, ratio


def output_per_capacity(o: Outcome, s: int) -> Array:
    """By year: the most output of one unit of capacity that must follow its output profile."""
    return np.nanmin(ratio(o.usable[s] * o.step_hours, o.shape[s]), axis=1)


def mean_margin(o: Outcome, s: int, margin: Array) -> Array:
    """By year, for output that follows its profile."""
    return (np.where(o.shape[s] > 0, margin, 0) * o.shape[s]).sum(axis=1)


def plant_rent(o: Outcome, s: int, margin: Array) -> Array:
    """By year, from running whenever that pays, and at its minimum load otherwise."""
    if o.shaped[s]:
        return mean_margin(o, s, margin).clip(min=0) * output_per_capacity(o, s)
    load = o.usable[s] * np.where(margin > 0, 1, o["min_load"][s, :, None])
    return o.timeline.total(np.where(load > 0, margin, 0) * load)


def ramping_rent(o: Outcome, s: int, y: int, margin: Array) -> float:
    """`margin` is by step."""
    if not margin.max() > 0 and not o["min_load"][s, y]:
        return 0.0
    return _best_operation(o, s, y, -margin, o.usable[s, y], sparse.csr_array((0, len(margin))))


def store_rent(market: Market, s: int, y: int) -> float:
    """For a store whose c_rate gives its size."""
    o = market.o
    charging, discharging = o["efficiency_charge"][s, y], o.efficiency[s, y]
    buying = market.cost_of_trading(s, "in")[y]
    selling = market.cost_of_trading(s, "out")[y] + market.running_cost(s)[y]
    # The content knows no weights, so a price counts as often as its step does.
    cheapest, dearest = (buying * o.timeline.w).min(), (selling * discharging * o.timeline.w).min()
    if cheapest >= 0 and not cheapest + dearest * charging < 0 and not o["min_load"][s, y]:
        return 0.0

    steps, dt = len(buying), o.timeline.dt
    none, one = np.zeros(steps), sparse.eye_array(steps, format="csr")
    kept = sparse.diags_array((1 - o["self_discharge"][s, y]) ** dt) @ one[o.timeline.before]
    drawn, charged = sparse.diags_array(dt / discharging), sparse.diags_array(dt * charging)
    balance = sparse.hstack([drawn, -charged, one - kept])
    cost = np.concatenate([selling, buying, none])
    most = np.concatenate([o.usable[s, y], none + 1, none + o.size_per_power[s, y]])
    return _best_operation(o, s, y, cost, most, balance)


def _best_operation(
    o: Outcome, s: int, y: int, cost: Array, most: Array, balance: sparse.sparray
) -> float:
    """The first columns are the output in each step. -inf if there is no way to run."""
    steps = o.usable.shape[2]
    possible = np.isfinite(cost)
    cost, most = np.where(possible, cost, 0), np.where(possible, most, 0)
    least = np.zeros_like(most)
    cost *= np.resize(o.step_hours, len(cost))
    least[:steps] = o["min_load"][s, y] * o.usable[s, y]
    if (least > most).any():
        return -np.inf
    ramp = o["ramp_max"][s, y] * o.timeline.dt
    later = np.flatnonzero(o.timeline.follows_on & np.isfinite(ramp))
    output = sparse.eye_array(steps, len(cost), format="csr")
    matrix = sparse.csr_array(sparse.vstack([balance, output[later] - output[later - 1]]))
    width = np.append(np.zeros(balance.shape[0]), ramp[later])
    # Most prices may be the rounding of zero. On that scale, HiGHS would fail on the true ones.
    sizes = abs(cost[cost != 0])
    typical = max(np.median(sizes), 1e-6 * sizes.max()) if cost.any() else 1
    try:
        best = highs.solve(LP(matrix, cost / typical, least, most, -width, width))
    except highs.ProvenInfeasible:
        return -np.inf
    return float(-cost @ best.values)
