"""What one unit of storage capacity would earn in a year by trading at the plan's prices."""

import numpy as np
from scipy import sparse

from energy_cli.lp import highs
from energy_cli.lp.program import LP
from energy_cli.results.economics.market import Market


def store_rent(market: Market, s: int, y: int) -> float:
    o = market.o
    charging, discharging, c_rate = (
        float(o[name][s, 0]) for name in ("efficiency_charge", "efficiency", "c_rate")
    )
    buying, selling = market.access(s, "in")[y], market.access(s, "out")[y]
    selling = selling + market.running_cost[s, y]
    if not buying.min() + selling.min() * charging * discharging < 0:
        return 0.0

    steps, dt = len(buying), float(o["dt"])
    none, one = np.zeros(steps), sparse.eye_array(steps)
    previous = sparse.eye_array(steps, k=-1) + sparse.eye_array(steps, k=steps - 1)
    balance = sparse.hstack([-charging * dt * one, dt / discharging * one, one - previous])
    cost = np.concatenate([buying, selling, none])
    most = np.concatenate([none + 1, o.usable[s], none + 1 / c_rate])
    possible = np.isfinite(cost)
    cost, most = np.where(possible, cost, 0), np.where(possible, most, 0)
    typical = np.median(abs(cost[cost != 0]))
    lp = LP(sparse.csr_array(balance), cost / typical, np.zeros_like(most), most, none, none)
    return float(-cost @ highs.solve(lp).values * o.step_hours)
