"""On and off, and reserve: what cannot be meant, and what is probably not."""

import numpy as np

from energy_cli.basics.tolerances import VIOLATION
from energy_cli.basics.wording import quoted, typable
from energy_cli.checks.citing import Entry
from energy_cli.checks.contradictions import refuse_on
from energy_cli.checks.magnitudes import in_euros
from energy_cli.checks.remarks import Remarks
from energy_cli.scenario import derived, reserve
from energy_cli.scenario.commitment import has_machines, is_switched
from energy_cli.scenario.parameters import ON_AND_OFF, OUTSIDE
from energy_cli.scenario.stocks import POWER, has_cost

DEAREST_START, DEAREST_START_IN_HOURS = 1_000, 50
"""Per MW near the euro, or else in hours of its fuel. Real starts cost 10 to 300 EUR/MW."""


def check_switched(r: Remarks) -> None:
    remedy = "Remove the value, or give it to a subprocess that feeds it or is fed by it."
    for name in ON_AND_OFF:
        refuse_on(r, ("storage", "two_way"), name, remedy)
    refuse_on(r, ("two_way",), "reserve_share", remedy)


def check_reserve(r: Remarks) -> None:
    """Without anyone to hold it, whatever needs reserve cannot run at all."""
    commodity, holds = reserve.reserved_commodity(r.data), reserve.holds_reserve(r.data)
    must_run = (r.least_energy > 0).any(axis=1) | r.has("power_min")
    for s in r.marked(reserve.needs_reserve(r.data) & ~np.isin(commodity, commodity[holds])):
        name = r.commodities[commodity[s]]
        makers = [Entry("subprocess", maker) for maker in r.marked(r["output"] == name)]
        (r.error if must_run[s] else r.warn)(
            r.first("reserve_need", s),
            f"{r.who(s)} needs reserve of {quoted(name)}, but nothing holds any, so it cannot run.",
            f"Give a reserve_share, such as 1, to a plant or a store that puts out {quoted(name)}.",
            makers,
        )


def warn_of_reserve(r: Remarks) -> None:
    holds = reserve.holds_reserve(r.data)
    for s in r.marked(r.has("reserve_share") & ~holds):
        message = (
            f"The reserve_share of {r.who(s)} has no effect: no reserve of its output is needed."
        )
        r.warn(
            r.first("reserve_share", s), message, "Give a demand, or wind or sun, a reserve_need."
        )
    is_free = ~has_cost(r.data, POWER).values & ~r.has("cap_max", "cap_new_max")
    is_free &= ~r.in_groups_with("cap_max", "cap_new_max") & ~r.has("stable_load", "idle_input")
    for s in r.marked(holds & is_free & ~r["storage"] & ~r.has("min_load")):
        r.warn(
            r.first("reserve_share", s),
            f"The capacity of {r.who(s)} is free and unlimited, so its reserve costs nothing.",
            "Give it a capex_cost_power or a cap_max.",
        )


def warn_of_machines(r: Remarks) -> None:
    if not (switched := is_switched(r.data)).any():
        return
    _warn_of_start_costs(r)
    _warn_of_odd_capacity(r)
    for s in r.marked(switched & r.has("min_load")):
        r.warn(
            r.first("min_load", s),
            f"min_load holds for all the capacity of {r.who(s)} in every time step, so it can "
            "never be switched off.",
            "For a least load while it is on, stable_load is enough: remove min_load.",
            [Entry("stable_load", s)],
        )
    usable = r.grid(derived.usable(r.data)).max(axis=(1, 2))
    for s in r.marked((r["stable_load"] > usable) & (usable > 0)):
        message = f"The stable_load of {r.who(s)} is above its availability, so it can never be on."
        r.warn(r.first("stable_load", s), message, "Lower it: it is a share of the whole capacity.")
    for s in r.marked(r.has("idle_input") & (r["input"] == OUTSIDE)):
        message = f"The idle_input of {r.who(s)} costs nothing, as it takes that from {OUTSIDE}."
        remedy = (
            "Let it take its fuel from a commodity, which another subprocess supplies at a price."
        )
        r.warn(r.first("idle_input", s), message, remedy)
    for s in r.marked(switched & ~has_machines(r.data)):
        r.note(
            r.first(next(name for name in ON_AND_OFF if r.has(name)[s]), s),
            f"{r.who(s)} has no unit_size, so it counts as a fleet of many small machines, of "
            "which any part can be on.",
            "For single machines, give the size of one as unit_size.",
        )


def _warn_of_start_costs(r: Remarks) -> None:
    costs, per_mw = r["start_cost"], in_euros(r.units, "cost_power")
    if np.isnan(per_mw):
        prices = r.timeline.mean(r.grid(derived.energy_price(r.data))) * r.units.factor(
            "cost_energy"
        )
        fuel = np.array([prices[r["output"] == name].max(initial=0) for name in r["input"]])
        fuel = (fuel * (r["input"] != OUTSIDE) + prices.max(axis=1))[:, None]
        is_dear = (costs * r.units.factor("cost_power") > DEAREST_START_IN_HOURS * fuel) & (
            fuel > 0
        )
    else:
        is_dear = costs * per_mw > DEAREST_START
    for entry, where in r.each("start_cost", is_dear):
        size, remedy = (
            r["unit_size"][entry.owner],
            "Divide the cost of a start by the machine's size.",
        )
        if size > 0:
            per_unit = r.value(entry) / size * _money_in_cost_units(r)
            remedy = f"If that is the cost of one start, type {typable(per_unit)}."
        message = (
            f"{r.label(entry)} is {r.shown(entry)}{where}, which is very dear. It counts for each "
            "unit of capacity that is started, and not for each machine."
        )
        r.warn(entry, message, remedy)


def _money_in_cost_units(r: Remarks) -> float:
    """What one unit of the cost's own money, over one unit of power, is in cost_power."""
    factor = r.units.factor
    return factor("money") / factor("power") / factor("cost_power")


def _warn_of_odd_capacity(r: Remarks) -> None:
    size = np.where(has_machines(r.data), r["unit_size"], np.nan)[:, None]
    count = r["cap_res_max"] / size
    for entry, where in r.each("cap_res_max", abs(count - count.round()) > VIOLATION / 10):
        unit = Entry("unit_size", entry.owner)
        rest = r.measure("cap_res_max", r.value(entry) % r.value(unit), 4)
        r.warn(
            entry,
            f"{r.label(entry)} is {r.shown(entry)}{where}, which is no whole number of machines of "
            f"{r.shown(unit)}. The remaining {rest} can never be on.",
            "Correct one of the two, or give machines of another size a subprocess of their own.",
            [unit],
        )
