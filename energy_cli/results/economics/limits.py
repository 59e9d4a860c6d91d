"""The limits that hold a plan back, ranked by what relaxing them would save."""

import numpy as np

from energy_cli.results.economics.capacity_worth import CapacityWorth
from energy_cli.results.economics.market import SHARE_NOISE, SIDES, Market, Side
from energy_cli.results.economics.outcome import Outcome
from energy_cli.results.economics.zero_limits import ban_savings
from energy_cli.results.record import BindingLimit
from energy_cli.scenario.parameters import PARAMETERS
from energy_cli.scenario.sources import Sources
from energy_cli.verify.terms import Array

RELAXATION = 0.01
NEGLIGIBLE = 1e-9
"""Of TOTEX: a smaller saving is the solver's rounding."""


def binding_limits(
    market: Market, capacity: CapacityWorth, co2: Array, sources: Sources
) -> list[BindingLimit]:
    o, money = market.o, market.o.units.factor("money")
    limits = []
    for name, per_unit in (_savings(market, capacity) | {"annual_co2_limit": co2}).items():
        declared, value = PARAMETERS[name], o[name]
        given = np.isfinite(value) & (value != declared.default)
        size = np.where(given & (value > 0), value, _typical_size(o, declared.quantity))
        saving = RELAXATION * size * per_unit
        for place in map(tuple, np.argwhere(given & (saving > NEGLIGIBLE * abs(o["TOTEX"])))):
            subprocess = o.names[place[0]] if len(place) > 1 else None
            year = int(o.years[place[-1]])
            limit = BindingLimit(
                parameter=name,
                subprocess=subprocess,
                year=year,
                value=float(o.results[name].values[place]),
                unit=o.units.label(declared.quantity),
                saving_per_unit=float(per_unit[place]) * o.units.factor(declared.quantity) / money,
                saving=float(saving[place]) / money,
                cell=sources.cell(name, subprocess, year),
            )
            limits.append(limit)
    return sorted(limits, key=lambda limit: -limit.saving)


def _savings(market: Market, capacity: CapacityWorth) -> dict[str, Array]:
    """The fall in TOTEX per unit that each limit is relaxed, by subprocess and year."""
    o = market.o
    is_demand = (o.output == o.outside)[:, None]
    savings = {
        "min_eout": np.where(is_demand, 0, o.dual("min_eout")),
        "max_eout": -o.dual("max_eout"),
        "cap_min": o.dual("cap_min"),
        "cap_max": capacity.cap_max_saving(),
        "cap_res_min": np.where(capacity.full, -capacity.worth, o.dual("cap_res_min")),
        "cap_res_max": np.where(o["cap_res_max"] < o["cap_max"], -o.dual("cap_res_max"), 0),
    }
    for side in SIDES:
        net = _share_derivative(market, side)
        savings |= {f"{side}_frac_min": net, f"{side}_frac_max": -net}
    for name, saving in ban_savings(market, capacity).items():
        savings[name] = np.where(o.bans[name], saving, savings[name])
    return savings


def _share_derivative(market: Market, side: Side) -> Array:
    """Where shares add up to one, any amount can be added to all their duals: take it out."""
    o = market.o
    least, most = o[f"{side}_frac_min"], o[f"{side}_frac_max"]
    derivative = o.dual(f"{side}_frac_min") + o.dual(f"{side}_frac_max")
    for c in np.unique(o.commodity(side)).tolist():
        members = o.members(c, side)
        floors_fill = least[members].sum(axis=0) > 1 - SHARE_NOISE
        ceilings_fill = most[members].sum(axis=0) < 1 + SHARE_NOISE
        for y in np.flatnonzero(floors_fill | (ceilings_fill & (len(members) > 1))).tolist():
            sharing = [s for s in members if (least if floors_fill[y] else most)[s, y] > 0]
            if not sharing:
                continue
            duals = o.dual(f"{side}_frac")[sharing, y]
            if floors_fill[y]:
                rivals = [s for s in members if s not in sharing]
                common = np.minimum(duals.min(axis=0), _least_loss(market, rivals, side, y))
            else:
                common = duals.max(axis=0)
            derivative[sharing, y] = (duals - common) @ o.total(c, side)[y]
    return derivative


def _least_loss(market: Market, rivals: list[int], side: Side, y: int) -> Array | float:
    """By step, per unit of power: how far the best of those that have no share is from paying."""
    o = market.o
    loss: Array | float = np.inf
    for s in rivals:
        efficiency = float(o["efficiency"][s, 0])
        if efficiency and o["cap_max"][s, y] > 0 and not any(b[s, y] for b in o.bans.values()):
            margin = market.margin(s)[y] * o.step_hours * (efficiency if side == "in" else 1)
            loss = np.minimum(loss, np.where(o.usable[s] > 0, (-margin).clip(min=0), np.inf))
    return loss


def _typical_size(o: Outcome, quantity: str | None) -> Array | float:
    """What stands in for a limit of zero: the size in other years, or that of its rivals."""
    if quantity is None:
        return 1.0
    if quantity == "co2":
        demand = o["Eouttot"][o.output == o.outside].sum(axis=0).max()
        emitted = (o["Eouttot"] * o["spec_co2"] * o.runs).sum(axis=0).max()
        return emitted or demand * o["spec_co2"].max()
    made = o["Eouttot"].max(axis=1) if quantity == "energy" else o.peak.max(axis=1)
    used = o.runs.any(axis=1)
    sizes = made.copy()
    for s in np.flatnonzero(~used):
        rivals = used & (o.output == o.output[s])
        sizes[s] = np.median(made[rivals if rivals.any() else used]) if used.any() else 1
    return sizes[:, None]
