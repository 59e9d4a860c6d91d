"""Figures for each subprocess that follow from the plan and the prices, in coherent units."""

import numpy as np

from energy_cli.basics.tolerances import FIGURE_NOISE, PLAN_NOISE, SAME_RESULT
from energy_cli.results.economics.outcome import Array, Outcome, ratio
from energy_cli.scenario.derived import grid, is_demand
from energy_cli.scenario.flows import Flow
from energy_cli.scenario.reserve import holds_reserve, needs_reserve, reserved_commodity
from energy_cli.scenario.stocks import POWER, has_cost
from energy_cli.scenario.variables import COSTS

FULL = 1 - 1e-4
"""Of a line's limit: an interior point stays a little short of it."""


def indicators(o: Outcome, price: Array, reserve_price: Array | None) -> dict[str, Array]:
    """The prices are undiscounted, by commodity, year and step."""
    energy = o["Eouttot"]
    running = ratio(_paid_for(o, "operation"), o.weight)
    running += _traded(o, price, [flow for flow in o.flows if flow.side == "in"])
    main, by_products = (
        _traded(o, price, [f for f in o.flows if f.side == "out" and (f.kind == "extra") == extra])
        for extra in (False, True)
    )
    running -= by_products
    sells = (o.output != o.outside)[:, None]
    whole = running + ratio(_paid_for(o, "upkeep"), o.weight) + _capital_cost(o)
    for_holding, for_needing = _reserve_payments(o, reserve_price)
    earned = main + for_holding
    figures = {
        "emissions": o.emissions + 0.0,
        "full_load_hours": ratio(energy, np.where(o.has_capacity, o["Cap_active"], 0)),
        "curtailment": _curtailment(o),
        "levelised_cost": ratio(whole, np.where(o.runs, energy, 0)),
        "market_value": ratio(main, np.where(o.runs & sells, energy, 0)),
        "revenue": np.where(sells | (by_products != 0), earned + by_products, np.nan),
        "profit": np.where(
            is_demand(o.data).values[:, None], np.nan, _net(o, earned, whole + for_needing)
        ),
        "storage_cycles": _cycles(o),
        "simultaneous_loss": _simultaneous_losses(o),
    }
    if o.is_line.any():
        rent = _net(o, main, running)
        figures |= _line_use(o) | {"congestion_rent": np.where(o.is_line[:, None], rent, np.nan)}
    return figures


def reserve_figures(o: Outcome, duals: Array) -> dict[str, Array]:
    """Where none is needed, any price would do, so none is given."""
    needed = np.where(o["reserve_needed"] > o.noise, o["reserve_needed"], 0)
    price = ratio(duals.clip(min=0) / o.step_hours, o.weight[:, None])
    # An interior point leaves crumbs where there is reserve to spare.
    price = np.where(price * needed * o.timeline.year_hours > PLAN_NOISE * o.turnover, price, 0)
    return {
        "reserve_price": np.where(needed > 0, price, np.nan),
        "mean_reserve_price": ratio(o.timeline.total(price * needed), o.timeline.total(needed)),
    }


def _reserve_payments(o: Outcome, price: Array | None) -> Array:
    """By subprocess and year: what the reserve that it holds is worth, and that which it needs."""
    payments = np.zeros((2, *o.runs.shape))
    if price is not None:
        commodity = reserved_commodity(o.data)
        for s in np.flatnonzero(holds_reserve(o.data) | needs_reserve(o.data)).tolist():
            powers = o.series("Reserve", s), o.series("Pout", s) * o["reserve_need"][s, :, None]
            payments[:, s] = o.timeline.total(np.nan_to_num(powers * price[commodity[s]]))
    return payments


def _net(o: Outcome, earned: Array, paid: Array) -> Array:
    """What a plant that the plan sizes freely earns is just what it pays, but for rounding."""
    rounding = SAME_RESULT * abs(paid) + FIGURE_NOISE * o.turnover / (o.weight.sum() or 1)
    return np.where(abs(earned - paid) <= rounding, 0, earned - paid)


def simultaneous_loss(o: Outcome, s: int) -> Array:
    """By year and step: what a store or a line would not lose if it moved only the net amount."""
    efficiency = o.efficiency[s]
    if o.two_way[s]:
        both = np.minimum(*(o.flow(link, "out") for link in o.links(s)))
        lost = 2 * both * np.nan_to_num(ratio(1 - efficiency, efficiency))
    else:
        charging = o["efficiency_charge"][s, :, None]
        drawn = np.nan_to_num(ratio(o.flow(s, "out"), efficiency))
        both = np.minimum(o.flow(s, "in") * charging, drawn)
        lost = both * (1 / charging - efficiency)
    return np.where(both > o.noise, lost * o.step_hours, 0)


def _simultaneous_losses(o: Outcome) -> Array:
    """A store between two commodities is meant to pass energy through, so it has no figure."""
    lost = np.full(o.runs.shape, np.nan)
    for s in np.flatnonzero(o.two_way | (o.storage & (o.input == o.output))).tolist():
        lost[s] = simultaneous_loss(o, s).sum(axis=1)
    return lost


def _curtailment(o: Outcome) -> Array:
    offered = o["Cap_active"] * o.timeline.total(o.usable)
    spilt = offered - o["Eouttot"]
    by_weather = (grid(o.data, "availability_profile").min(axis=(1, 2)) < 1) & ~o.storage
    # Where the profile is an outage, or says when cars are plugged in, nothing is on offer.
    by_weather &= (o.input == o.outside) & ~o.two_way & ~(o["spec_co2"] > 0).any(axis=1)
    return np.where(by_weather[:, None], np.where(spilt > 1e-7 * offered, spilt, 0), np.nan)


def _cycles(o: Outcome) -> Array:
    drawn = np.full(o.runs.shape, np.nan)
    for s in np.flatnonzero(o.storage).tolist():
        drawn[s] = o.timeline.total(ratio(o.flow(s, "out"), o.efficiency[s]))
    size = o["E_storage_level_max"]
    return ratio(drawn, np.where(size > o.noise * o.timeline.dt.max(), size, 0))


def _paid_for(o: Outcome, purpose: str) -> Array:
    return np.sum([o[cost.name] for cost in COSTS if cost.paid_for == purpose], axis=0)


def _capital_cost(o: Outcome) -> Array:
    """The year's annuities, or else each investment less its salvage, spread over its service."""
    if o.data.attrs["accounting"] == "annuity":
        return ratio(_paid_for(o, "investment"), o.weight)
    service = np.einsum("syb,y->sb", o.alive, o.weight)
    instalment = np.nan_to_num(ratio(_paid_for(o, "investment"), service))
    return np.einsum("syb,sb->sy", o.alive, instalment)


def _traded(o: Outcome, price: Array, flows: list[Flow]) -> Array:
    """By subprocess and year: what these flows are worth at each step's price."""
    worth, prices = np.zeros(o.runs.shape), dict(zip(o.commodities, price, strict=True))
    for flow in flows:
        if flow.commodity in prices:
            paid = np.nan_to_num(o.power(flow) * prices[flow.commodity])
            worth[flow.subprocess] += o.timeline.total(paid)
    return worth


def _line_limits(o: Outcome) -> Array:
    """Where more capacity is to be had for nothing, a line is not full at its peak flow."""
    is_free = ~has_cost(o.data, POWER).values & ~(o["group_factor"] != 0).any(axis=0)
    addable = np.where(o.alive, o["cap_new_max"][:, None, :], 0).sum(axis=2)
    reachable = np.minimum(o["cap_res_max"] + addable, o["cap_max"])
    return np.where(is_free[:, None], reachable.clip(max=np.finfo(float).max), o["Cap_active"])


def _line_use(o: Outcome) -> dict[str, Array]:
    flow = np.full(o.usable.shape, np.nan)
    forward, reverse, full = np.full((3, *o.runs.shape), np.nan)
    limits = _line_limits(o)
    for s in np.flatnonzero(o.is_line).tolist():
        there = o.flow(s, "out")
        back = o.series("Pout", s) - there
        flow[s], forward[s], reverse[s] = there - back, *map(o.timeline.total, (there, back))
        most = o.usable[s] * limits[s, :, None]
        full[s] = o.timeline.total((there + back >= FULL * most) & (most > o.noise))
    return {
        "line_flow": flow,
        "line_forward": forward,
        "line_reverse": reverse,
        "congested_hours": full,
    }
