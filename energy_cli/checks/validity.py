"""Errors: inputs that are surely wrong, whatever else the model holds."""

from collections import Counter
from dataclasses import replace

import numpy as np

from energy_cli.checks.citing import Entry, digits_to_tell
from energy_cli.checks.remarks import Remarks
from energy_cli.problems import Cell
from energy_cli.scenario import weights
from energy_cli.scenario.parameters import ACCOUNTING, PARAMETERS, STEP
from energy_cli.wording import quoted, typable

ROUNDING = 1e-12
LARGEST = 1e18
"""In coherent units. Solvers take numbers from 1e20 on for infinity."""
WIDEST_RATIO = 1e9
"""Solvers drop coefficients that are further than this below 1."""

_COEFFICIENTS = ("efficiency", "efficiency_charge", "c_rate", "dt", "w")
_ORDERED = (
    ("min_eout", "max_eout"),
    ("cap_min", "cap_max"),
    ("cap_res_min", "cap_res_max"),
    ("cap_res_min", "cap_max"),
    ("out_frac_min", "out_frac_max"),
    ("in_frac_min", "in_frac_max"),
)


def check_structure(r: Remarks) -> None:
    error = r.findings.error
    for sheet, members in (("subprocesses", r.names), ("years", r.years), ("time_steps", r[STEP])):
        if not len(members):
            error(
                Cell(sheet), f"The scenario has no {sheet.replace('_', ' ')}.", "List at least one."
            )
    if r.years != sorted(set(r.years)):
        error(Cell("years"), "The years do not ascend.", "List each year once, in order.")
    for name, count in Counter(r.names).items():
        if count > 1:
            message = f"{count} subprocesses are called {quoted(name)}."
            r.error(Entry("subprocess", r.names.index(name)), message, "Give each its own name.")
    if (accounting := r.scenario.data.attrs.get("accounting")) not in ACCOUNTING:
        message = f"There is no accounting {quoted(accounting)}."
        error(r.cell(Entry("accounting")), message, "Use standard or literal.", accounting)
    for name, parameter in PARAMETERS.items():
        found = r.scenario.data.variables.get(name)
        if found is None or found.dims != parameter.dims or found.dtype.kind not in "fiu":
            shape = f"numbers over ({', '.join(parameter.dims)})" if parameter.dims else "a number"
            message = f"In the scenario's data, {name} is not {shape}."
            error(None, message, f"Change its values in place: data['{name}'].loc[...] = value.")


def check_values(r: Remarks) -> None:
    for name, parameter in PARAMETERS.items():
        values = r[name]
        allowed = parameter.range.holds(values)
        missing = np.isnan(values)
        if STEP in parameter.dims and np.isnan(parameter.default):
            missing &= ~missing.all(axis=1, keepdims=True)
        elif np.isnan(parameter.default):
            missing = np.zeros_like(missing)
        for entry, where in r.each(name, missing):
            message = f"{r.label(entry)} has no value{where}."
            r.error(entry, message, f"Give a number that is {parameter.range}.")
        for entry, where in r.each(name, ~allowed & ~np.isnan(values)):
            message = f"{r.label(entry)} is {r.shown(entry, 12)}{where}, which is out of range."
            r.error(entry, message, f"Give a number that is {parameter.range}.")
        if not parameter.range.unlimited:
            _check_size(r, name, allowed)


def _check_size(r: Remarks, name: str, allowed: np.ndarray) -> None:
    values = r[name]
    largest = LARGEST / r.units.factor(PARAMETERS[name].quantity)
    smallest = 0.0
    if name in _COEFFICIENTS:
        smallest, largest = 1 / WIDEST_RATIO, WIDEST_RATIO
    for size, marked, bound in (
        ("large", values > largest, f"at most {largest:g}"),
        ("small", (values > 0) & (values < smallest), f"at least {smallest:g}"),
    ):
        for entry, where in r.each(name, allowed & marked):
            message = f"{r.label(entry)} is {r.shown(entry)}{where}, too {size} for a solver."
            r.error(entry, message, f"Check its unit. It must be {bound}.")


def check_minima(r: Remarks) -> None:
    for least, most in _ORDERED:
        in_range = PARAMETERS[least].range.holds(r[least]) & PARAMETERS[most].range.holds(r[most])
        for low, where in r.each(least, in_range & (r[least] * (1 - ROUNDING) > r[most])):
            high = replace(low, name=most)
            digits = max(digits_to_tell(r.value(low), r.value(high)), 6)
            remedy = f"Lower {least}, or raise {most}."
            if most == "cap_res_max" and r.value(high) == 0:
                remedy = "Give the capacity that still stands as cap_res_max too: its default is 0."
            message = (
                f"{r.label(low)} is above its {most}{where}: "
                f"{r.shown(low, digits)} against {r.shown(high, digits)}."
            )
            r.error(low, message, remedy, [high])


def check_fractions(r: Remarks) -> None:
    for prefix, side, whole in (("out", "output", "production"), ("in", "input", "use")):
        least, most = f"{prefix}_frac_min", f"{prefix}_frac_max"
        ruled = ((r[least] > 0) | (r[most] < 1)).any(axis=1)
        for commodity in dict.fromkeys(r[side][ruled]):
            members = np.flatnonzero(r[side] == commodity)
            low, high = r[least][members], r[most][members]
            sound = ((low >= 0) & (low <= high) & (high <= 1)).all(axis=0)
            # Where every largest share is 0, the commodity is plainly switched off.
            too_low = (high.sum(axis=0) < 1 - ROUNDING) & high.any(axis=0)
            for name, wrong, verdict, remedy in (
                (
                    least,
                    low.sum(axis=0) > 1 + ROUNDING,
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


def check_stores(r: Remarks) -> None:
    for store in map(int, np.flatnonzero(r["storage"])):
        if np.isnan(r["c_rate"][store]):
            r.error(
                Entry("subprocess", store),
                f"{r.who(store)} is a store, but has no c_rate.",
                "Give it a c_rate, its power over its energy: 0.25 for a store of four hours.",
                [Entry("storage", store)],
            )
        if r["efficiency"][store] == 0:
            r.error(
                Entry("efficiency", store),
                f"The store {r.who(store)} has an efficiency of 0, so nothing can come out of it.",
                "Give the efficiency of discharging, such as 0.9.",
            )


def check_shapes(r: Remarks) -> None:
    for subprocess in map(int, np.flatnonzero((r["output_profile"] == 0).all(axis=1))):
        entry = Entry("output_profile", subprocess)
        r.error(
            entry,
            f"{r.label(entry)} is 0 in every modelled time step, so it gives no shape.",
            "Fill it in, model other time steps, or remove it. For no output, set max_eout to 0.",
        )


def check_salvage(r: Remarks) -> None:
    """An investment that earns more salvage than it costs would be made without end."""
    data, given = r.scenario.data, r["discount_factor"]
    if (
        np.isnan(given).all()
        or not (r["technical_lifetime"] > 0).all()
        or not r["discount_rate"] >= 0
    ):
        return
    factor = weights.discount_factor(data).values
    pays = weights.salvage_factor(data).values > factor * (1 + ROUNDING)
    pays &= (r["capex_cost_power"] > 0) & (factor >= 0)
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
