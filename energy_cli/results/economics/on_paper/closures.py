"""Old capacity that the plan closes in a way that no owner could."""

from collections.abc import Iterator

import numpy as np

from energy_cli.basics.tolerances import BINDING_SLACK
from energy_cli.checks.citing import Entry
from energy_cli.checks.operation import cannot_run
from energy_cli.results.economics.on_paper.stakes import Stakes
from energy_cli.results.economics.outcome import Array, Outcome
from energy_cli.scenario.derived import LEAST_LEVELS, least_level
from energy_cli.scenario.stocks import POWER, SIZE, Stock


def warn_of_escapes(r: Stakes) -> None:
    o, closed = r.o, _closed(r.o, POWER) * ~cannot_run(r)
    for s in r.marked((o["min_load"] > 0) & (closed > 0)):
        margin = r.price(o.output[s]) - r.running_cost(s)
        for flow in (flow for flow in o.extras if flow.subprocess == s):
            price = r.price(o.commodities.index(flow.commodity))
            margin = margin + flow.sign * np.array(flow.coefficient)[:, None] * price
        # What would close even if it could run as it likes does so to save its fixed cost.
        upkeep = _upkeep(o, POWER)[s]
        could_earn = o.timeline.total(margin.clip(min=0) * o.usable[s])
        escapes = closed[s] * ((upkeep == 0) | (could_earn > (1 + BINDING_SLACK) * upkeep))
        if escapes.any():
            spared = o["min_load"][s, :, None] * o.usable[s] * escapes[:, None]
            money = r.present_value(spared * (-margin).clip(min=0))
            entry = Entry("min_load", s)
            r.advise(
                entry,
                f"{r.who(s)} closes {r.yearly(escapes, 'power')} to escape its min_load of "
                f"{r.shown(entry)}, which holds for all its capacity in every time step. That "
                f"spares it an output of {r.energy(spared)}"
                + (f", and a loss of {money} at the plan's prices." if money else "."),
                "To keep it, set cap_res_min equal to cap_res_max. If it may stop at times, give "
                "stable_load in place of min_load.",
                [r.entry("cap_res_max", s, int(escapes.argmax()))],
            )
    _warn_of_shrunk_stores(r)


def _warn_of_shrunk_stores(r: Stakes) -> None:
    o = r.o
    has_floor = o.storage & r.has(*LEAST_LEVELS) & ~r.has("min_load")
    for s in r.marked(has_floor):
        stock = SIZE if o.own_size[s] else POWER
        closed = _closed(o, stock)[s] * (_upkeep(o, stock)[s] == 0)
        if closed.any():
            entry = r.first(next(name for name in LEAST_LEVELS if r.has(name)[s]), s)
            size = closed if stock is SIZE else closed * o.size_per_power[s]
            floor = np.fmax(least_level(o.data).values[s].max(), o["level_start"][s])
            r.advise(
                entry,
                f"{r.who(s)} shrinks by {r.yearly(size)} to escape its {entry.name}, which is a "
                f"share of its size. That spares it a content of {r.yearly(size * floor)}.",
                "To keep its size, give it a c_rate, and its power as cap_res_min and cap_res_max.",
                [r.entry(stock.old_max, s, int(closed.argmax()))],
            )


def warn_of_returns(r: Stakes) -> None:
    """Each year's old capacity is a decision of its own, so nothing keeps what closed shut."""
    o = r.o
    for stock in (POWER, SIZE):
        for s, paused in _paused(o, stock):
            last = int(np.flatnonzero(paused)[-1])
            money = r.money(float(paused * _upkeep(o, stock)[s] @ o.weight))
            cost = "opex_cost_power" if stock is POWER else "opex_cost_storage"
            keep = "set cap_res_min equal to cap_res_max"
            if stock is SIZE:
                keep = "give it a c_rate, and its power as cap_res_min and cap_res_max"
            r.advise(
                Entry(stock.old_max, s, last + 1),
                f"{r.who(s)} closes {r.yearly(paused, stock.quantity)}, and has it back in "
                f"{r.years[last + 1]} for nothing."
                + (f" That skips fixed costs of {money}." if money else ""),
                f"To keep it open, {keep}. To close it for good, lower {stock.old_max} from "
                f"{r.years[int(np.flatnonzero(paused)[0])]} on.",
                [r.entry(cost, s, last)],
            )


def _paused(o: Outcome, stock: Stock) -> Iterator[tuple[int, Array]]:
    """By year: what is closed, and in service again later. More may be given in a later year."""
    kept, closed = o[stock.old], _closed(o, stock)
    for s in np.flatnonzero(closed[:, :-1].any(axis=1)).tolist():
        needed, added = kept[s].copy(), np.diff(o[stock.old_max][s]).clip(min=0)
        for y in reversed(range(len(o.years) - 1)):
            needed[y] = np.clip(needed[y + 1] - added[y], kept[s, y], kept[s, y] + closed[s, y])
        paused = needed - kept[s]
        if (paused := np.where(paused > BINDING_SLACK * needed + o.noise, paused, 0)).any():
            yield s, paused


def _closed(o: Outcome, stock: Stock) -> Array:
    """By subprocess and year: what could stand, by its own limits, and does not."""
    most = o[stock.most]
    if stock is POWER:
        most = np.fmin(
            most, o["storage_max"] / np.where(o.size_per_power > 0, o.size_per_power, np.nan)
        )
    # What a limit on its group may have closed is not the plan's own doing.
    limited = (o["group_factor"] > 0).T @ (
        o["group_factor"] @ o["Cap_active"] >= (1 - BINDING_SLACK) * o["group_cap_max"]
    )
    stated = np.where(np.isfinite(o[stock.old_max]), o[stock.old_max], 0)
    closed = np.minimum(stated - o[stock.old], most - o[stock.active])
    applies = o.own_size[:, None] if stock is SIZE else ~limited
    return np.where(applies & (closed > BINDING_SLACK * stated + o.noise), closed, 0)


def _upkeep(o: Outcome, stock: Stock) -> Array:
    of_power = o.with_size("opex_cost_power", "opex_cost_storage")
    return of_power if stock is POWER else o["opex_cost_storage"]
