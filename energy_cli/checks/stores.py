"""Errors and warnings about the size, the levels and the inflow of stores."""

from dataclasses import replace

import numpy as np

from energy_cli.basics.wording import typable
from energy_cli.checks.citing import Entry
from energy_cli.checks.contradictions import exceeds
from energy_cli.checks.remarks import Remarks
from energy_cli.scenario.parameters import OUTSIDE


def check_stores(r: Remarks) -> None:
    stores, own_size = r["storage"] & ~r.two_way, r.own_size
    sized = r.has("capex_cost_storage", "opex_cost_storage", "storage_max")
    for s in r.marked(stores & own_size & ~sized):
        r.error(
            Entry("subprocess", s),
            f"{r.who(s)} is a store, but has no c_rate, no cost on its size and no storage_max.",
            "Give it a c_rate, its power over its energy: 0.25 for a store of four hours. For a "
            "size of its own, give capex_cost_storage or storage_max.",
            [Entry("storage", s)],
        )
    for s in r.marked(stores & ~own_size & r.has("storage_res_max")):
        r.error(
            r.first("storage_res_max", s),
            f"{r.who(s)} has both a storage_res_max and a c_rate, by which its size follows from "
            "its capacity.",
            "Give the power that stands already as cap_res_max instead, or remove the c_rate.",
            [Entry("c_rate", s)],
        )
    power = (
        r["storage_max"] * r["c_rate"][:, None] * r.units.factor("energy") / r.units.factor("power")
    )
    sound = (stores & (r["c_rate"] > 0))[:, None] & (r["storage_max"] >= 0)
    for least in ("cap_min", "cap_res_min", "cap_new_min"):
        too_large = sound & exceeds(r[least], power)
        sound &= ~too_large.any(axis=1, keepdims=True)
        for low, where in r.each(least, too_large):
            rate, high = Entry("c_rate", low.owner), replace(low, name="storage_max")
            message = (
                f"{r.label(low)} is {r.shown(low)}{where}, but a storage_max of {r.shown(high)} at "
                f"a c_rate of {r.shown(rate)} allows {r.measure(least, power[r.index(low)])}."
            )
            r.error(low, message, f"Lower {least}, or raise storage_max or c_rate.", [high, rate])
    for entry, where in r.each("efficiency", stores[:, None, None] & (r.grid("efficiency") == 0)):
        r.error(
            entry,
            f"The store {r.owner(entry)} has an efficiency of 0{where}, so nothing comes out.",
            "Give the efficiency of discharging, such as 0.9.",
        )


def check_levels(r: Remarks) -> None:
    """Limits that cross would leave only a store of no size, and no word of why."""
    stores = r["storage"]
    for s in r.marked(stores & r.has("level_end") & ~r.has("level_start")):
        r.error(
            Entry("level_end", s),
            f"{r.who(s)} has a level_end but no level_start, so it ends as full as it begins.",
            "Give it a level_start too. For a least content at all times, use level_min.",
        )
    if not r.has("level_max_profile").any():
        return
    ceiling, is_last = r.grid("level_max_profile"), r.timeline.is_last
    floors = {
        "level_min": r.grid("level_min"),
        "level_min_profile": r.grid("level_min_profile"),
        "level_end": r.grid("level_end") * is_last,
        "level_start": r.grid("level_start") * is_last * ~r.has("level_end")[:, None, None],
    }
    for name, floor in floors.items():
        for high, where in r.each(
            "level_max_profile", stores[:, None, None] & exceeds(floor, ceiling)
        ):
            low = r.entry(name, high.owner, high.year, high.step)
            asked = r.shown(low) if not r.values(low).ndim else "higher"
            ends = ", which it must also end with" if name == "level_start" else ""
            r.error(
                high,
                f"{r.label(high)} is {r.shown(high)}{where}, but its {name} is {asked}{ends}.",
                f"Raise level_max_profile there, or lower {name.replace('start', 'end')}.",
                [low],
            )


def warn_of_free_energy(r: Remarks) -> None:
    stores = r["storage"]
    from_outside = stores & (r["input"] == OUTSIDE) & (r["charge_ratio"] > 0)
    for s in r.marked(from_outside & r.has("inflow_profile")):
        r.warn(
            Entry("input", s),
            f"{r.who(s)} has an inflow, but can also charge from {OUTSIDE}, for free.",
            "For a dam without pumps, set its charge_ratio to 0. With pumps, name their power as "
            "its input.",
            [Entry("charge_ratio", s)],
        )
    is_fixed = r.has("c_rate") & (np.maximum(r["cap_min"], r["cap_res_min"]) >= r["cap_max"]).all(
        axis=1
    )
    gift = r["level_start"] - r["level_end"]
    for s in r.marked(stores & (gift > 0)):
        times = float(r.timeline.w[r.timeline.starts].sum())
        (r.note if is_fixed[s] else r.warn)(
            Entry("level_end", s),
            f"{r.who(s)} may end each period emptier than it begins, which gives it "
            f"{typable(100 * gift[s])} % of its size for free, {typable(times)} times a year."
            + ("" if is_fixed[s] else " The plan may build it just for that."),
            "If that is not meant, remove level_end.",
            [Entry("level_start", s)],
        )
