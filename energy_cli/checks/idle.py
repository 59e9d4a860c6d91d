"""Warnings: a value that was typed, and has no effect."""

import numpy as np

from energy_cli.basics.wording import listed, quoted
from energy_cli.checks.citing import Entry
from energy_cli.checks.remarks import Remarks
from energy_cli.scenario.commitment import is_switched
from energy_cli.scenario.derived import anywhere
from energy_cli.scenario.parameters import GROUP_LIMITS, OF_STORES, OUTSIDE
from energy_cli.scenario.stocks import POWER, has_cost

_ON_CAPACITY = ("cap_min", "cap_max", "cap_new_min", "cap_new_max")


def warn_of_unmarked_stores(r: Remarks) -> None:
    for s in r.marked(~r["storage"] & r.has(*OF_STORES)):
        entries = [r.first(name, s) for name in OF_STORES if r.has(name)[s]]
        r.warn(
            entries[0],
            f"{r.who(s)} is not marked as storage, so the model ignores its "
            f"{listed(entry.name for entry in entries)}.",
            "If it is a store, mark it as one. If not, clear the value.",
            [*entries, Entry("storage", s)],
        )
    in_circles = (r["input"] == r["output"]) & (r["input"] != OUTSIDE)
    for s in r.marked(in_circles & ~r["storage"] & ~r.has(*OF_STORES)):
        remedy = "If it is a store, mark it as one and give it a c_rate."
        if r["two_way"][s]:
            remedy = "A line joins two commodities. With regions, write the region of both."
        r.warn(
            Entry("output", s),
            f"{r.who(s)} turns {quoted(r['input'][s])} into itself, but is not marked as "
            "storage, so it carries nothing from one time step to the next.",
            remedy,
            [Entry("storage", s)],
        )
    can_grow = (len(r.years) > 1) | r.has("cap_res_max")
    for s in r.marked(r["storage"] & ~r.has("c_rate") & r.has("capex_cost_base") & can_grow):
        (r.warn if r.has("cap_res_max")[s] else r.note)(
            r.first("capex_cost_base", s),
            f"{r.who(s)} pays its capex_cost_base only when it builds power. It has no c_rate, "
            "so it can add to its size without.",
            "If every extension is to pay it, give the store a c_rate.",
        )


def warn_of_free_capacity(r: Remarks) -> None:
    """What limits a share of the capacity limits nothing, if more capacity is free."""
    held = r.has("capex_cost_power", "capex_cost_base", "cap_max", "cap_new_max")
    held |= r["storage"] & r.has("c_rate") & r.has("capex_cost_storage", "storage_max")
    held |= r.in_groups_with(*_ON_CAPACITY)
    is_free = ~held & ~r.has("opex_cost_power", "opex_cost_storage", "min_load")
    profile, technical = r.grid("availability_profile"), r["technical_availability"]
    is_old = r.has("cap_res_max") & np.isfinite(r["cap_res_max"]).all(axis=1)
    idle = {
        "cap_res_max": ~held & is_old & ~(r.has("cap_res_min") & r.has("opex_cost_power")),
        "availability_profile": is_free & ((profile > 0) & (profile < 1)).any(axis=(1, 2)),
        "technical_availability": is_free & (technical > 0) & (technical < 1),
        "ramp_max": is_free & r.has("ramp_max") & (r["ramp_max"] > 0),
        "unit_size": is_free & r.has("unit_size") & ~is_switched(r.data),
    }
    for s in r.marked(np.any([*idle.values()], axis=0)):
        entries = [r.first(name, s) for name, marked in idle.items() if marked[s]]
        r.advise(
            entries[0],
            f"New capacity of {r.who(s)} needs no investment and has no limit, so the plan can "
            f"build its way round {listed(entry.name for entry in entries)}.",
            "Give it a capex_cost_power or a cap_max. To allow none, set cap_new_max to 0.",
            entries,
        )


def warn_of_empty_capacity(r: Remarks) -> None:
    """A group's least capacity is met by whatever is cheapest, whether it can deliver or not."""
    for g in r.marked(r["group_cap_min"] > 0) if r.groups else ():
        entry, members = r.first("group_cap_min", g), r["group_factor"][g] > 0
        if not (members & ~r["storage"]).any():
            continue
        unlimited = ~r.has("cap_max", "cap_new_max") & ~r.in_groups_with("cap_max", "cap_new_max")
        is_free = unlimited & ~has_cost(r.data, POWER).values & ~r.has("min_load")
        for s in r.marked(members & is_free):
            r.warn(
                entry,
                f"{r.label(entry)} has no effect: the capacity of its member {r.who(s)} is free.",
                f"Take {r.who(s)} out of the group, or give it a capex_cost_power or a cap_max.",
                [Entry("group_factor", g), Entry("subprocess", s)],
            )
        for s in r.marked(members & r.own_size & ~is_free):
            r.warn(
                entry,
                f"{r.label(entry)} counts the power of the store {r.who(s)}, whatever its size. "
                "A store that holds nothing can meet it.",
                f"Give {r.who(s)} a c_rate, such as 0.25 for four hours.",
                [Entry("group_factor", g), Entry("subprocess", s)],
            )


def warn_of_overruled_limits(r: Remarks) -> None:
    _warn_of(
        r,
        "technical_availability",
        (r["technical_availability"] >= r.grid("availability_profile").max(axis=(1, 2))),
        "its availability_profile is never higher, and the two do not multiply",
        "To have both, multiply the profile by it.",
    )
    _warn_of(
        r,
        "cap_res_max",
        ~anywhere(r["cap_max"]),
        "its cap_max of 0 counts old capacity too",
        "To keep what stands and allow no more, set cap_new_max to 0 instead.",
        "cap_max",
    )
    if r.has("ramp_max").any():
        _warn_of(
            r,
            "ramp_max",
            r["ramp_max"] * r.timeline.dt.min() > 1,
            "it allows more than the whole capacity in one time step",
            "It is a share of the capacity per hour: for 30 %, write 0.3.",
        )
        _warn_of(
            r,
            "ramp_max",
            (r["ramp_max"] * r.timeline.dt.min() <= 1) & ~r.timeline.follows_on.any(),
            "no modelled time step comes right after another",
            "Model time steps in a row, and check that dt is their distance.",
        )


def warn_of_idle_efficiencies(r: Remarks) -> None:
    is_source = (r["input"] == OUTSIDE) & ~r["storage"] & ~r.two_way
    counted = r.has("opex_cost_energy", "opex_cost_energy_profile", "spec_co2")
    is_ruled = r.has("in_frac_min", "in_frac_max")[is_source].any()
    runs = r.grid("efficiency").any(axis=(1, 2))
    for name in ("efficiency", "efficiency_profile"):
        _warn_of(
            r,
            name,
            is_source & counted & runs & ~is_ruled,
            "its input is Dummy, and its costs and emissions count per unit put out",
            "Give those per unit put out, or let a subprocess of its own supply the fuel.",
        )
    for s in r.marked(~runs & (r["output"] != OUTSIDE) & (r["input"] != OUTSIDE)):
        entry = r.first("efficiency", s)
        r.warn(
            entry,
            f"{r.label(entry)} is 0, so it puts out nothing, and can swallow any amount of "
            f"{quoted(r['input'][s])} for free.",
            "Give its output per unit of input. To switch it off, use 1 and set max_eout to 0.",
        )


def warn_of_idle_shares(r: Remarks) -> None:
    for prefix, side, far, verb, crosses in (
        ("out", "output", "input", "makes", "leaves"),
        ("in", "input", "output", "uses", "enters"),
    ):
        least, most = f"{prefix}_frac_min", f"{prefix}_frac_max"
        for s in r.marked(r.has(least, most)):
            commodity = r[side][s]
            rivals = (
                sum((f.commodity, f.side) == (commodity, prefix) and f.is_traded for f in r.flows)
                - 1
            )
            if not rivals and ((r[least][s] > 0) & (r[least][s] < 1)).any():
                entry = r.first(least, s)
                message = (
                    f"{r.label(entry)} has no effect: nothing else {verb} {quoted(commodity)}."
                )
                r.warn(entry, message, "For a least share of its own capacity, use min_load.")
            elif commodity == OUTSIDE and rivals and (r[least][s].any() or r[most][s].all()):
                entry = r.first(least if r.has(least)[s] else most, s)
                other = f"{far.removesuffix('put')}_frac_{entry.name[-3:]}"
                r.warn(
                    entry,
                    f"{r.label(entry)} is a share of all that {crosses} the system, "
                    f"whatever the commodity, because its {side} is Dummy.",
                    f"For its share in {quoted(r[far][s])}, use {other}.",
                )


def warn_of_idle_co2_rules(r: Remarks) -> None:
    if r.has("spec_co2").any():
        return
    for name in ("annual_co2_limit", "co2_budget", "co2_price"):
        for entry, _ in r.each(name, r.is_given(name) & (r[name] >= 0)):
            message = f"{name} has no effect: no subprocess emits anything."
            r.warn(entry, message, "Give spec_co2 for the fuels.")


def note_idle_groups(r: Remarks) -> None:
    """Only a note, since another scenario may well give the limit."""
    for group in r.marked(~r.has(*GROUP_LIMITS.values())) if r.groups else ():
        entry = Entry("group_factor", group)
        message = f"No limit names {r.owner(entry)}, so it has no effect."
        r.note(entry, message, f"Name it on the sheet {listed(GROUP_LIMITS, word='or')}.")


def _warn_of(
    r: Remarks, name: str, idle: np.ndarray, reason: str, remedy: str, *causes: str
) -> None:
    for s in r.marked(idle & r.has(name)):
        entry = r.first(name, s)
        message = f"{r.label(entry)} has no effect: {reason}."
        r.warn(entry, message, remedy, [r.first(cause, s) for cause in causes])
