"""Errors: inputs that cannot stand together, whatever else the model holds."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from energy_cli.basics.tolerances import INPUT_NOISE, SHARE_NOISE
from energy_cli.basics.wording import listed, quoted, typable
from energy_cli.checks.citing import Entry, digits_to_tell
from energy_cli.checks.remarks import Remarks
from energy_cli.checks.values import LARGEST
from energy_cli.scenario import weights
from energy_cli.scenario.parameters import DECLARED, EXTRA_FLOWS, GROUP_LIMITS

_ORDERED = (
    ("min_eout", "max_eout"),
    ("cap_min", "cap_max"),
    ("cap_new_min", "cap_new_max"),
    ("power_min", "power_max"),
    ("power_min", "cap_max"),
    ("cap_new_min", "cap_max"),
    ("cap_res_min", "cap_res_max"),
    ("cap_res_min", "cap_max"),
    ("out_frac_min", "out_frac_max"),
    ("in_frac_min", "in_frac_max"),
)
_ORDERED_IN_GROUPS = tuple(
    (GROUP_LIMITS[least], GROUP_LIMITS[most]) for least, most in _ORDERED[:4]
)
_ONE_WAY_ONLY = (
    *("output_profile", "min_load", "ramp_max"),
    *("out_frac_min", "out_frac_max", "in_frac_min", "in_frac_max"),
)


def check_minima(r: Remarks) -> None:
    for least, most in (*_ORDERED, *(_ORDERED_IN_GROUPS if r.groups else ())):
        in_range = DECLARED[least].range.holds(r[least]) & DECLARED[most].range.holds(r[most])
        for low, where in r.each(least, in_range & exceeds(r[least], r[most])):
            high = replace(low, name=most)
            digits = max(digits_to_tell(r.value(low), r.value(high)), 6)
            remedy = f"Lower {low.sheet}, or raise {high.sheet}."
            if most == "cap_res_max" and r.value(high) == 0:
                remedy = "Give the capacity that still stands as cap_res_max too: its default is 0."
            message = (
                f"{r.label(low)} is above its {high.sheet}{where}: "
                f"{r.shown(low, digits)} against {r.shown(high, digits)}."
            )
            r.error(low, message, remedy, [high])


def check_units(r: Remarks) -> None:
    """The least that must be built, in whole units, against the most that may be."""
    size, least = r["unit_size"][:, None], r["cap_new_min"]
    built = np.ceil(least / size * (1 - SHARE_NOISE)) * size
    sound = (size > 0) & ~exceeds(least, np.minimum(r["cap_new_max"], r["cap_max"]))
    for most in ("cap_new_max", "cap_max"):
        too_much = sound & exceeds(built, r[most])
        sound &= ~too_much.any(axis=1, keepdims=True)
        for low, where in r.each("cap_new_min", too_much):
            high, unit = replace(low, name=most), Entry("unit_size", low.owner)
            needed = r.measure(most, built[r.index(low)], 12)
            message = (
                f"{r.label(low)} is {r.shown(low)}{where}, which takes {needed} in units of "
                f"{r.shown(unit)}. Its {most} is {r.shown(high)}."
            )
            remedy = f"Raise {most} to at least {needed}, or lower cap_new_min or unit_size."
            r.error(low, message, remedy, [high, unit])


def check_demands(r: Remarks) -> None:
    limits = {name: r.is_given(name) & (r[name] >= 0) for name in ("min_eout", "max_eout")}
    for entry, where in r.each("demand", r.is_given("demand") & np.any([*limits.values()], axis=0)):
        beside = [replace(entry, name=n) for n, given in limits.items() if given[r.index(entry)]]
        names = listed(other.name for other in beside)
        r.error(
            entry,
            f"{r.owner(entry)} has both a demand and {names}{where}. A demand sets both limits.",
            f"For an exact amount, remove {names}. For a range, remove the demand.",
            beside,
        )


def check_fractions(r: Remarks) -> None:
    without_share = {(f.commodity, f.side) for f in r.flows if f.kind in ("reverse", "extra")}
    for prefix, side, whole in (("out", "output", "production"), ("in", "input", "use")):
        least, most = f"{prefix}_frac_min", f"{prefix}_frac_max"
        ruled = ((r[least] > 0) | (r[most] < 1)).any(axis=1)
        for commodity in dict.fromkeys(r[side][ruled]):
            members = np.flatnonzero(r[side] == commodity)
            low, high = r[least][members], r[most][members]
            sound = ((low >= 0) & (low <= high) & (high <= 1)).all(axis=0)
            # Where every largest share is 0, the commodity is plainly switched off.
            too_low = (high.sum(axis=0) < 1 - SHARE_NOISE) & high.any(axis=0)
            too_low &= (commodity, prefix) not in without_share
            for name, wrong, verdict, remedy in (
                (
                    least,
                    low.sum(axis=0) > 1 + SHARE_NOISE,
                    "more",
                    "Lower them to a sum of 1 or less.",
                ),
                (
                    most,
                    too_low,
                    "less",
                    "Raise them to a sum of 1, or add a subprocess for the rest.",
                ),
            ):
                if not len(years := np.flatnonzero(wrong & sound)):
                    continue
                year = int(years[0])
                entries = [Entry(name, int(s), year) for s in members if r[name][s, year] > 0]
                total = sum(map(r.value, entries))
                message = (
                    f"In {r.in_years(years)}, the shares in the {whole} of {quoted(commodity)} "
                    f"add up to {typable(total, digits_to_tell(total, 1))}, {verdict} than 1: "
                    f"{r.cite_all(entries, year)}."
                )
                r.error(entries[0], message, remedy, entries)


def check_two_way(r: Remarks) -> None:
    if not r.two_way.any():
        return
    for s in r.marked(r.two_way & r["storage"]):
        message = f"{r.who(s)} is marked both as two_way and as storage."
        remedy = "Clear one of the two. A store takes in and gives back without two_way."
        r.error(Entry("two_way", s), message, remedy, [Entry("storage", s)])
    for name in _ONE_WAY_ONLY:
        for s in r.marked(r.two_way & r.has(name)):
            message = f"{r.who(s)} is two_way, so it cannot have {name}."
            remedy = "Remove the value, or write one subprocess for each direction."
            r.error(r.first(name, s), message, remedy, [Entry("two_way", s)])
    for entry, where in r.each(
        "efficiency", r.two_way[:, None, None] & (r.grid("efficiency") == 0)
    ):
        message = f"{r.owner(entry)} is two_way, so its efficiency cannot be 0{where}."
        remedy = "Give the share that arrives, such as 0.97. To close it, set max_eout to 0."
        r.error(entry, message, remedy, [Entry("two_way", entry.owner)])


def check_extra_flows(r: Remarks) -> None:
    for name in EXTRA_FLOWS:
        remedy = "Give that flow to a subprocess of its own, which feeds it or is fed by it."
        refuse_on(r, ("storage", "two_way"), name, remedy)


def refuse_on(r: Remarks, flags: Sequence[str], name: str, remedy: str) -> None:
    """A parameter that a store, or a two-way subprocess, cannot have."""
    article = "an" if name[0] in "aeiou" else "a"
    for flag in flags:
        kind = "a store" if flag == "storage" else flag
        for s in r.marked(r[flag] & r.has(name)):
            message = f"{r.who(s)} is {kind}, so it cannot have {article} {name}."
            r.error(r.first(name, s), message, remedy, [Entry(flag, s)])


def check_shapes(r: Remarks) -> None:
    empty = (r.grid("output_profile") == 0).all(axis=2, keepdims=True)
    for s in r.marked(empty):
        years = np.flatnonzero(empty[s])
        entry = r.entry("output_profile", s, years[0])
        where = f" of {r.in_years(years)}" if not empty[s].all() else ""
        r.error(
            entry,
            f"{r.label(entry)} is 0 in every modelled time step{where}, so it gives no shape.",
            "Fill it in, model other time steps, or remove it. For no output, set max_eout to 0.",
        )


def check_investments(r: Remarks) -> None:
    if (accounting := r.data.attrs["accounting"]) != "annuity":
        for entry, _ in r.each("interest_rate", r["interest_rate"] >= 0):
            r.error(
                entry,
                f"{r.label(entry)} is given, but accounting is {accounting}, with no annuities.",
                "Set accounting to annuity on the sheet settings, or remove interest_rate.",
                [Entry("accounting")],
            )
    most = np.minimum(r["cap_max"], r["cap_new_max"]) * r.units.factor("power")
    for entry, where in r.each("capex_cost_base", (r["capex_cost_base"] > 0) & (most >= LARGEST)):
        r.error(
            entry,
            f"{r.owner(entry)} has a capex_cost_base, but no finite cap_max or cap_new_max{where}.",
            "Give cap_new_max: the most that could sensibly be built, and not much more.",
        )


def check_salvage(r: Remarks) -> None:
    """An investment that earns more salvage than it costs would be made without end."""
    data, given = r.data, r["discount_factor"]
    if (
        np.isnan(given).all()
        or not (r["technical_lifetime"] > 0).all()
        or not r["discount_rate"] >= 0
    ):
        return
    factor = weights.discount_factor(data).values
    pays = weights.salvage_factor(data).values > factor * (1 + INPUT_NOISE)
    pays &= r.invests & (factor >= 0)
    if pays.any():
        subprocess, year = map(int, np.argwhere(pays)[0])
        early, last = Entry("discount_factor", year=year), len(factor) - 1
        entries = [early, Entry("discount_factor", year=last)]
        r.error(
            next((entry for entry in entries if r.own_cell(entry)), early),
            f"discount_factor rises from {typable(factor[year])} in {r.years[year]} to "
            f"{typable(factor[last])} in {r.years[last]}, so building {r.who(subprocess)} would "
            "earn more in salvage value than it costs.",
            "A discount factor is the present value of later money: let it fall over the years.",
            entries,
        )


def exceeds(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return first - np.abs(first) * INPUT_NOISE > second
