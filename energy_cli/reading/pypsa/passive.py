"""Lines and transformers, whose flows follow from their reactances."""

import csv
from collections import defaultdict
from functools import cache
from importlib import resources
from itertools import compress
from math import inf, sqrt

import numpy as np

from energy_cli.basics.cycles import joined
from energy_cli.reading.pypsa.attributes import (
    BUSES,
    LINE_TYPES,
    LINES,
    TRANSFORMER_TYPES,
    TRANSFORMERS,
)
from energy_cli.reading.pypsa.network import Component, Network, Values, above_zero, highest
from energy_cli.reading.pypsa.rows import Row, set_capacity, size_of
from energy_cli.reading.pypsa.snapshots import constant
from energy_cli.scenario.power_flow import independent_loops


def passive_rows(network: Network) -> list[Row]:
    rows = [
        Row(branch, branch.bus("bus0"), branch.bus("bus1"), two_way=True)
        for kind in (LINES, TRANSFORMERS)
        for branch in network[kind].in_service()
    ]
    rows = [row for row in rows if row.input and row.output]
    for row in rows:
        if row.input is row.output:
            row.component.fault("bus1", "is the same as its bus0", "Remove it, or mend its ends.")
    weights: dict[Row, set[tuple[float, str]]] = defaultdict(set)
    for active in dict.fromkeys(zip(*(row.component.active for row in rows), strict=True)):
        in_service = [row for row, is_active in zip(rows, active, strict=True) if is_active]
        for row, weight in _weights_in_loops(network, in_service).items():
            weights[row].add(weight)
    for row in rows:
        _set_reactance(row, weights[row])
        branch, most = row.component, above_zero(row.component.values("s_max_pu"))
        row.per_nominal = max(highest(most), 1)
        shares = most / row.per_nominal
        row.set_either("technical_availability", "availability_profile", shares, "s_max_pu")
        is_typed = branch.kind is TRANSFORMERS and branch.text("type")
        size = size_of(branch, _type_of(branch)["s_nom"] if is_typed else None)
        set_capacity(row, size, row.per_nominal)
    return rows


def _weights_in_loops(network: Network, rows: list[Row]) -> dict[Row, tuple[float, str]]:
    """PyPSA takes the resistance, unless the first bus of the connected grid has the carrier AC."""
    buses = list(network[BUSES])
    number = {bus: position for position, bus in enumerate(buses)}
    starts, ends = (
        np.array([number[getattr(row, end)] for row in rows], np.intp)
        for end in ("input", "output")
    )
    grid = joined(starts, ends, len(buses))
    is_ac = [buses[first].text("carrier") == "AC" for first in np.unique(grid, True)[1]]
    # PyPSA leaves a line of infinite reactance out of its loops, as with a num_parallel of 0.
    is_finite = np.array([_per_unit(row, "x") != inf for row in rows], bool)
    rows, starts, ends = list(compress(rows, is_finite)), starts[is_finite], ends[is_finite]
    found: dict[Row, tuple[float, str]] = {}
    for loop in independent_loops(starts.tolist(), ends.tolist()):
        name = "x" if is_ac[grid[starts[next(iter(loop))]]] else "r"
        found |= {rows[k]: (_per_unit(rows[k], name), name) for k in loop if rows[k] not in found}
        shifts = {
            rows[k].component: way * _phase_shift(rows[k].component) for k, way in loop.items()
        }
        if constant(sum(shifts.values())) != 0:
            for branch in (branch for branch, shift in shifts.items() if constant(shift) != 0):
                branch.refuse("phase_shift", "it drives power round a loop, which none does here")
    # A grid whose loops have no impedance at all is bound by none.
    bound = {grid[number[row.input]] for row, (weight, _) in found.items() if weight and row.input}
    return {
        row: (weight if row.input and grid[number[row.input]] in bound else np.nan, name)
        for row, (weight, name) in found.items()
    }


def _set_reactance(row: Row, weights: set[tuple[float, str]]) -> None:
    """A line that is in no loop needs none."""
    branch = row.component
    known = sorted({pair for pair in weights if pair[0] == pair[0]})
    if not known:
        return
    weight, name = known[0]
    attribute = "type" if branch.text("type") else name
    if len(known) > 1 or any(w != w for w, _ in weights):
        branch.refuse(
            attribute, "its grid changes between AC and DC over the years", "One is used."
        )
    if not 0 < weight < inf:
        reason = f"a line in a loop needs a finite {name} above 0 here"
        branch.refuse(attribute, reason, "The line's flow is chosen freely.")
    else:
        row.set("reactance", weight, attribute)


def _per_unit(row: Row, name: str) -> float:
    """Its reactance `x` or resistance `r`, on one base for all."""
    branch = row.component
    typed = _type_of(branch) if branch.text("type") else None
    if branch.kind is LINES:
        assert row.input
        ohms = branch[name]
        if typed:
            ohms = _over(typed[f"{name}_per_length"] * branch["length"], branch["num_parallel"])
        return _over(ohms, row.input["v_nom"] ** 2)
    if not typed:
        return _over(branch[name], branch["s_nom"]) * branch["tap_ratio"]
    percent = typed["vscr"] if name == "r" else sqrt(max(typed["vsc"] ** 2 - typed["vscr"] ** 2, 0))
    tap_ratio = 1 + (branch["tap_position"] - typed["tap_neutral"]) * typed["tap_step"] / 100
    return _over(percent / 100, branch["num_parallel"] * typed["s_nom"]) * tap_ratio


def _over(top: float, bottom: float) -> float:
    return top / bottom if bottom else inf if top else 0.0


def _phase_shift(branch: Component) -> Values:
    if branch.kind is LINES:
        return 0.0
    if branch.text("type") and branch.peers.series("phase_shift", branch.name) is None:
        return _type_of(branch)["phase_shift"]
    return branch.values("phase_shift")


def _type_of(branch: Component) -> dict[str, float]:
    """A file holds only the types that are not among PyPSA's standard ones."""
    kind, name = LINE_TYPES if branch.kind is LINES else TRANSFORMER_TYPES, branch.text("type")
    if standard := _standard_types(kind.table).get(name):
        return standard
    if own := branch.network[kind].by_name.get(name):
        return {attribute: own[attribute] for attribute in kind.used}
    remedy = f"Add it to the network's {kind.table}, or clear it and give x."
    branch.fault("type", "is not a known type", remedy, name)
    return dict.fromkeys(kind.used, 1.0)


@cache
def _standard_types(table: str) -> dict[str, dict[str, float]]:
    text = resources.files(__package__).joinpath(f"{table}.csv").read_text("utf-8")
    rows = csv.DictReader(line for line in text.splitlines() if not line.startswith("#"))
    return {row.pop("name"): {name: float(v) for name, v in row.items()} for row in rows}
