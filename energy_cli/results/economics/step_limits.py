"""What relaxing a limit that holds in every time step would save: shares, load, ramps, levels."""

import numpy as np

from energy_cli.basics.tolerances import BINDING_SLACK, SHARE_NOISE
from energy_cli.results.economics.market import Market
from energy_cli.results.economics.outcome import Array, Mask, Outcome
from energy_cli.scenario.derived import grid
from energy_cli.scenario.flows import SIDES, Side
from energy_cli.scenario.parameters import GROUP_LIMITS, POWER_LIMITS


def step_limit_savings(market: Market) -> dict[str, Array]:
    """Zero where no step comes near the limit, whatever crumbs an interior point has left."""
    o, duals = market.o, market.duals
    savings = {
        name: abs(duals.raw(name)) * _is_reached(o, name) for name in ("min_load", "ramp_max")
    }
    # At these ends of their ranges two rows pin the output, and both duals have no ceiling.
    savings["ramp_max"][(o["ramp_max"][:, 0] == 0) & o.has_capacity.any(axis=1)] = np.nan
    for s in np.flatnonzero((o["min_load"][:, 0] == 1) & o.has_capacity.any(axis=1)).tolist():
        savings["min_load"][s] = _must_take_loss(market, s)
    savings |= _store_savings(market) | _power_savings(market)
    for side in SIDES:
        net = _share_derivative(market, side)
        for name, saving in ((f"{side}_frac_min", net), (f"{side}_frac_max", -net)):
            savings[name] = saving * _share_is_reached(o, name, side, saving > 0)
    return savings


def _power_savings(market: Market) -> dict[str, Array]:
    """NaN where a limit holds all its members at 0, and its dual has no ceiling."""
    o, savings = market.o, {}
    for name in (*POWER_LIMITS, *(GROUP_LIMITS[name] for name in POWER_LIMITS)):
        savings[name] = abs(market.duals.raw(name)) * o.is_given(name)
        for owner, y in np.argwhere(savings[name]).tolist():
            members, factors = np.array([owner]), np.ones(1)
            if name not in POWER_LIMITS:
                members = np.flatnonzero(o["group_factor"][owner])
                factors = o["group_factor"][owner, members]
            outputs = np.array([o.series("Pout", s)[y] for s in members])
            gross, slack = abs(factors) @ outputs, abs(factors @ outputs - o[name][owner, y])
            is_reached = slack <= BINDING_SLACK * gross + o.noise
            is_pinned = (gross[is_reached] <= o.noise).any()
            savings[name][owner, y] *= np.nan if is_pinned else is_reached.any()
    return savings


def _store_savings(market: Market) -> dict[str, Array]:
    """NaN where the limit leaves no room at all, and its dual has no ceiling."""
    o, savings = market.o, {}
    for name in ("charge_ratio", "level_min", "level_end"):
        savings[name] = abs(market.duals.raw(name)) * o.is_given(name)
        for s in np.flatnonzero(savings[name]).tolist():
            share, size = o[name][s, 0], o["E_storage_level_max"][s]
            if name == "charge_ratio":
                size = o["Cap_active"][s]
                slack, is_pinned = share * size[:, None] - o.series("Pin", s), share == 0
            else:
                steps = o.timeline.is_last if name == "level_end" else slice(None)
                slack = o["E_storage_level"][s][:, steps] - share * size[:, None]
                if name == "level_min" and "Reserve" in o.data:
                    slack = slack - np.nan_to_num(o.series("Reserve", s)) / o.efficiency[s]
                is_pinned = (share >= grid(o.data, "level_max_profile")[s][:, steps]).any()
            is_reached = ((slack.min(axis=1) <= BINDING_SLACK * size) & (size > o.noise)).any()
            savings[name][s] = np.nan if is_pinned else savings[name][s] * is_reached
    return savings


def _must_take_loss(market: Market, s: int) -> float:
    """What it loses in the steps in which it would rather stop."""
    o = market.o
    if o.storage[s] or o.shaped[s] or np.isfinite(o["ramp_max"][s, 0]) or o.unknown:
        return np.nan
    output = o.series("Pout", s)
    loss = np.where(output > o.noise, -market.margin(s), 0).clip(min=0)
    return float(o.timeline.total(loss * output).sum())


def _is_reached(o: Outcome, name: str) -> Mask:
    """By subprocess."""
    limit = o[name][:, 0]
    given = limit > 0 if name == "min_load" else np.isfinite(limit)
    reached = given & o.has_capacity.any(axis=1)
    for s in np.flatnonzero(reached).tolist():
        years = o.has_capacity[s]
        load = o.series("Pout", s)[years] / o["Cap_active"][s, years, None]
        if name == "min_load":
            usable = o.usable[s, years]
            reached[s] = (load <= (limit[s] + BINDING_SLACK) * usable)[usable > 0].any()
        else:
            reached[s] = (abs(np.diff(load)) >= limit[s] * o.timeline.dt[1:] - BINDING_SLACK).any()
    return reached


def _share_is_reached(o: Outcome, name: str, side: Side, asked: Mask) -> Mask:
    reached = asked.copy()
    for s in np.flatnonzero(asked.any(axis=1)).tolist():
        total = o.total(o.ends[side][s], side)
        slack = abs(o.flow(s, side) - o[name][s, :, None] * total)
        reached[s] = ((slack <= BINDING_SLACK * total) & (total > o.noise)).any(axis=1)
    return reached


def _share_derivative(market: Market, side: Side) -> Array:
    """Where shares add up to one, any amount can be added to all their duals: take it out."""
    o, raw = market.o, market.duals.raw
    least, most = o.shares(side)
    derivative = raw(f"{side}_frac_min") + raw(f"{side}_frac_max")
    with_extras = {o.position_of[f.commodity] for f in o.extras if f.side == side}
    has_shares = ((least > 0) | (most < 1)).any(axis=1)
    for c in np.unique(o.ends[side][has_shares]).tolist():
        members = o.members(c, side)
        floors_fill = least[members].sum(axis=0) > 1 - SHARE_NOISE
        ceilings_fill = most[members].sum(axis=0) + (c in with_extras) < 1 + SHARE_NOISE
        for y in np.flatnonzero(floors_fill | (ceilings_fill & (len(members) > 1))).tolist():
            sharing = [k for k in members if (least if floors_fill[y] else most)[k, y] > 0]
            if not sharing or o.two_way[o.owner[sharing]].any():
                continue
            duals = raw(f"{side}_frac")[sharing, y]
            if floors_fill[y]:
                rivals = [o.owner[k] for k in members if k not in sharing]
                loss = (
                    np.nan
                    if o.unknown and (rivals or c in with_extras)
                    else _least_loss(market, rivals, side, y)
                )
                common = np.minimum(duals.min(axis=0), loss)
            else:
                common = duals.max(axis=0)
            derivative[sharing, y] = (duals - common) @ o.total(c, side)[y]
    return derivative


def _least_loss(market: Market, rivals: list[int], side: Side, y: int) -> Array | float:
    """By step, per unit of power: how far the best of those that have no share is from paying."""
    o, leeway = market.o, market.leeway
    loss: Array | float = np.inf
    for s in rivals:
        efficiency = o.efficiency[s, y]
        if efficiency.all() and leeway.most_capacity[s, y] > 0 and not leeway.bans[s, y]:
            margin = market.margin(s)[y] * o.step_hours * (efficiency if side == "in" else 1)
            loss = np.minimum(loss, np.where(o.usable[s, y] > 0, (-margin).clip(min=0), np.inf))
    return loss
