"""Errors: data that have the wrong form, and single numbers that cannot be."""

from collections import Counter
from dataclasses import replace

import numpy as np

from energy_cli.basics.problems import Cell
from energy_cli.basics.tolerances import INPUT_NOISE
from energy_cli.basics.wording import listed, quoted
from energy_cli.checks.citing import Entry
from energy_cli.checks.remarks import Remarks
from energy_cli.scenario.parameters import (
    ACCOUNTING,
    COMMODITY,
    DECLARED,
    EXTRA_FLOWS,
    GROUP_PARAMETERS,
    OUTSIDE,
    PARAMETERS,
    PORTS,
    STEP,
    Parameter,
)

LARGEST = 1e18
"""In coherent units. Solvers take numbers from 1e20 on for infinity."""
WIDEST_RATIO = 1e9
"""Solvers drop coefficients that are further than this below 1."""

_NOISE_DECIMALS = round(-np.log10(INPUT_NOISE))
_COEFFICIENTS = (
    "efficiency",
    "efficiency_profile",
    "efficiency_charge",
    "c_rate",
    "dt",
    "w",
    "charge_ratio",
    *EXTRA_FLOWS,
)


def check_structure(r: Remarks) -> None:
    """What no reader lets through, but a program that changes the data may do."""
    error = r.findings.error
    for sheet, members in (("subprocesses", r.names), ("years", r.years), ("time_steps", r[STEP])):
        if not len(members):
            message = f"The scenario has no {sheet.replace('_', ' ')}."
            error(Cell(sheet), message, "List at least one.")
    if r.years != sorted(set(r.years)):
        error(Cell("years"), "The years do not ascend.", "List each year once, in order.")
    for name, count in Counter(r.names).items():
        if count > 1:
            message = f"{count} subprocesses are called {quoted(name)}."
            r.error(Entry("subprocess", r.names.index(name)), message, "Give each its own name.")
    further = (r[PORTS[name]][r[name].any(axis=2)] for name in PORTS if name in r.data)
    for name in sorted({*r["input"], *r["output"]}.union(*further) - {*r[COMMODITY], OUTSIDE}):
        message = f"In the scenario's data, {quoted(name)} is not among the commodities."
        error(None, message, "Change inputs and outputs in the workbook.")
    if "period" in r.data and (r.dims("period") != (STEP,) or _is_scattered(r["period"])):
        message = "In the scenario's data, period does not name unbroken runs of time steps."
        error(r.cell(Entry("period")), message, "Let the steps of each period stand together.")
    if (accounting := r.data.attrs.get("accounting")) not in ACCOUNTING:
        message = f"There is no accounting {quoted(accounting)}."
        remedy = f"Use {listed(ACCOUNTING, word='or')}."
        error(r.cell(Entry("accounting")), message, remedy, accounting)
    for p in _parameters(r):
        found = r.data.variables.get(p.name)
        if (
            found is None
            or found.dims not in (p.dims, p.widest_dims)
            or found.dtype.kind not in "fiu"
        ):
            shapes = [f"({', '.join(dims)})" for dims in dict.fromkeys([p.dims, p.widest_dims])]
            shape = f"numbers over {listed(shapes, word='or')}" if p.dims else "a number"
            message = f"In the scenario's data, {p.name} is not {shape}."
            error(None, message, f"Change its values in place: data['{p.name}'].loc[...] = value.")


def _is_scattered(names: np.ndarray) -> bool:
    return bool((names[1:] != names[:-1]).sum() >= len(set(names)))


def check_values(r: Remarks) -> None:
    for p in _parameters(r):
        values, remedy = r[p.name], f"Give a number that is {p.range}."
        allowed, missing = p.range.holds(values), np.isnan(values)
        if p.name in ("availability_profile", "output_profile"):
            allowed |= p.range.holds(values.round(_NOISE_DECIMALS))
        if p.name == "group_factor":
            for group in r.marked(~allowed | (np.abs(values) > WIDEST_RATIO)):
                entry = Entry(p.name, group)
                message = f"A {r.label(entry)} is missing, or too large for a solver."
                r.error(entry, message, f"Give numbers up to {WIDEST_RATIO:g}, of either sign.")
            continue
        for entry, where in r.each(p.name, ~allowed & ~missing):
            message = f"{r.label(entry)} is {r.shown(entry, 12)}{where}, which is out of range."
            r.error(entry, message, remedy)
        _check_size(r, p, allowed)
        if np.isnan(p.default):
            if STEP not in p.dims:
                continue
            missing &= ~missing.all(axis=tuple(range(1, values.ndim)), keepdims=True)
        for entry, where in r.each(p.name, missing):
            is_whole = STEP in p.dims and np.isnan(r.values(replace(entry, step=None))).all()
            advice = "Give it for every modelled year: rows with no year hold for all others."
            r.error(entry, f"{r.label(entry)} has no value{where}.", advice if is_whole else remedy)


def _check_size(r: Remarks, p: Parameter, allowed: np.ndarray) -> None:
    """A huge maximum is a way to say "no limit"."""
    sizes = np.abs(np.minimum(r[p.name], 0) if p.range.unlimited else r[p.name])
    smallest, largest = 0.0, LARGEST / r.units.factor(p.quantity)
    if p.name in _COEFFICIENTS:
        smallest, largest = 1 / WIDEST_RATIO, WIDEST_RATIO
    for size, marked, bound in (
        ("large", sizes > largest, f"at most {largest:g}"),
        ("small", (sizes > 0) & (sizes < smallest), f"at least {smallest:g}"),
    ):
        for entry, where in r.each(p.name, allowed & marked):
            message = f"{r.label(entry)} is {r.shown(entry)}{where}, too {size} for a solver."
            r.error(entry, message, f"Check its unit. Its size must be {bound}.")


def _parameters(r: Remarks) -> list[Parameter]:
    needed = (PARAMETERS.keys() - EXTRA_FLOWS) | (GROUP_PARAMETERS.keys() if r.groups else set())
    return [p for p in DECLARED.values() if p.name in r.data or p.name in needed]
