"""Each input that a scenario was given, in words and with its cells."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from energy_cli.basics.problems import Cell
from energy_cli.basics.wording import MISSING, listed, number
from energy_cli.reading.spreadsheet.grid import column_letters, column_number
from energy_cli.scenario import derived
from energy_cli.scenario.flows import flows_of
from energy_cli.scenario.parameters import (
    CHARGE,
    EXTRA_FLOWS,
    GROUP,
    GROUP_LIMITS,
    GROUP_PARAMETERS,
    PARAMETERS,
    PEAK_CHARGES,
    STEP,
    SUBPROCESS,
    YEAR,
    Parameter,
)
from energy_cli.scenario.regions import carrier_of, region_names
from energy_cli.scenario.scenario import Scenario
from energy_cli.scenario.sources import of_commodity
from energy_cli.scenario.timeline import Timeline

DEFINITION = "flow"
"""The entry that says what a subprocess takes and puts out."""
_TYPED_DIGITS = 8
_ADDRESS = re.compile(r"([A-Z]+)(\d+)")


@dataclass(frozen=True)
class GivenInput:
    name: str
    text: str
    unit: str = ""
    cells: tuple[Cell, ...] = ()
    exact: bytes = b""
    """Tells entries apart whose texts are alike."""
    bounds: tuple[float, float] | None = None


GivenInputs = dict[str | None, dict[str, GivenInput]]
"""By subprocess, and then by name. None is the whole system, with its groups."""


def entries_of(scenario: Scenario) -> GivenInputs:
    data, cells = scenario.data, defaultdict(list)
    for (name, owner, _), cell in scenario.sources.cells.items():
        cells[name, owner].append(cell)
    found: GivenInputs = {None: {entry.name: entry for entry in _frame(scenario)}}
    ends = data["input"].values, data["output"].values, derived.is_two_way(data).values
    for owner, source, target, two_way, store in zip(
        data[SUBPROCESS].values, *ends, data["storage"].values, strict=True
    ):
        text = f"{source} {'↔' if two_way else '→'} {target}{', a store' if store else ''}"
        found[owner] = {
            DEFINITION: GivenInput(DEFINITION, text, "", tuple(cells["subprocess", owner]))
        }
    for parameter in (*PARAMETERS.values(), *GROUP_PARAMETERS.values()):
        if parameter.name not in data or parameter.name in EXTRA_FLOWS:
            continue
        array = data[parameter.name]
        by = array.dims[0] if array.dims[:1] in ((SUBPROCESS,), (GROUP,)) else None
        owners = data[by].values if by else [None]
        values = array.values if by else array.values[None]
        is_given = derived.is_given(data, parameter.name).values.reshape(len(owners), -1)
        for owner, own, given in zip(owners, values, is_given, strict=True):
            if given.any() or cells[parameter.name, owner]:
                entry = _entry(scenario, parameter, owner, own, cells[parameter.name, owner])
                found[None if by == GROUP else owner][entry.name] = entry
    for k, label in enumerate(data.indexes.get(CHARGE, ())):
        owner, own = data["peak_subprocess"].values[k], cells[PEAK_CHARGES.name, label]
        entry = _entry(scenario, PEAK_CHARGES, owner, data[PEAK_CHARGES.name].values[k], own)
        name = f"{PEAK_CHARGES.name}{label.removeprefix(f'{owner},')}"
        found[owner][name] = replace(entry, name=name)
    carrier = carrier_of(data)
    for flow in (flow for flow in flows_of(data) if flow.kind == "extra"):
        name, owner = f"extra_{flow.side}put", data[SUBPROCESS].values[flow.subprocess]
        own = cells[of_commodity(name, flow.commodity), owner]
        entry = _entry(scenario, PARAMETERS[name], owner, np.array(flow.coefficient), own)
        label = of_commodity(name, carrier[flow.commodity])
        label = of_commodity(name, flow.commodity) if label in found[owner] else label
        found[owner][label] = replace(entry, name=label)
    return found


def place_of(cells: Iterable[Cell]) -> str:
    """Such as cap_max!C2:E4: on each sheet, the range that holds them all."""
    corners: dict[str, list[tuple[int, int]]] = {}
    cells = list(dict.fromkeys(cells))
    if attributes := [cell for cell in cells if cell.is_attribute]:
        shared = {Cell(c.sheet, str(c.address).partition("[")[0]): None for c in attributes}
        return ", ".join(map(str, attributes if len(attributes) == 1 else shared))
    for cell in cells:
        found = _ADDRESS.findall(cell.address or "")
        corners.setdefault(cell.sheet, []).extend((column_number(c), int(r)) for c, r in found)
    places = []
    for sheet, points in corners.items():
        ends = [tuple(map(f, zip(*points, strict=True))) for f in (min, max)] if points else []
        address = ":".join(f"{column_letters(column)}{row}" for column, row in dict.fromkeys(ends))
        places.append(str(Cell(sheet, address)))
    return ", ".join(places)


def value_text(value: float) -> str:
    """All digits of what looks typed, and four of what was interpolated."""
    if np.isinf(value):
        return "no limit"
    return number(value, _TYPED_DIGITS if float(f"{value:.{_TYPED_DIGITS}g}") == value else 4)


def steps_text(scenario: Scenario) -> str:
    ends = scenario.data[STEP].values[[0, -1]]
    if ends.dtype.kind == "M":
        is_long = ends[1] - ends[0] > np.timedelta64(7, "D")
        ends = np.datetime_as_string(ends, "D" if is_long else "m")
    return " to ".join(dict.fromkeys(str(end).replace("T", " ") for end in ends))


def _frame(scenario: Scenario) -> Iterator[GivenInput]:
    data, sources = scenario.data, scenario.sources

    def cells(name: str) -> tuple[Cell, ...]:
        return tuple(cell for place, cell in sources.cells.items() if place[0] == name)

    yield GivenInput("years", listed(data[YEAR].values, None), "", cells("year"))
    steps = f"{data.sizes[STEP]:,}, from {steps_text(scenario)}"
    yield GivenInput("time steps", steps, exact=_digest(data[STEP].values))
    if periods := (timeline := Timeline(data)).periods:
        yield GivenInput(
            "periods", listed(periods, 12), "", cells("period"), _digest(timeline.starts)
        )
    if names := region_names(data):
        yield GivenInput("regions", listed(names, None), "", cells("region"))
    if zone := data.attrs.get("time_zone"):
        told = f"{zone}; the steps are dated in standard time all year"
        yield GivenInput("time_zone", told, "", cells("time_zone"))
    yield GivenInput("accounting", data.attrs["accounting"], "", cells("accounting"))
    yield GivenInput("units", ", ".join(dict.fromkeys(scenario.units.labels.values())))


def _entry(
    scenario: Scenario,
    parameter: Parameter,
    owner: str | None,
    values: np.ndarray,
    cells: list[Cell],
) -> GivenInput:
    data, name = scenario.data, parameter.name
    dims, years = data[name].dims, data[YEAR].values.tolist()
    unit, known = scenario.units.label(parameter.quantity), values[~np.isnan(values)]
    bounds = (float(known.min()), float(known.max())) if known.size else None
    if name == "group_factor":
        text = _members_text(data[SUBPROCESS].values, values)
        return GivenInput(f"group {owner}", text, "", tuple(cells), _digest(values[values != 0]))
    if STEP in dims:
        timeline = Timeline(data)
        values = timeline.w if name == "w" else values
        texts = [_profile_text(row, timeline) for row in values.reshape(-1, values.shape[-1])]
    else:
        texts = [value_text(value) for value in values.ravel()]
    sheets = {array: sheet for sheet, array in GROUP_LIMITS.items()}
    name = f"{sheets[name]} of group {owner}" if GROUP in dims else name
    rows = values.reshape(len(texts), -1)
    exact = _digest(rows[0] if np.array_equal(rows, rows[[0] * len(rows)], True) else rows)
    return GivenInput(name, text_by_year(texts, years), unit, tuple(cells), exact, bounds)


def _members_text(names: np.ndarray, factors: np.ndarray) -> str:
    return "; ".join(
        listed(names[factors == factor], 12) + (f" times {value_text(factor)}" * (factor != 1))
        for factor in dict.fromkeys(factors[factors != 0].tolist())
    )


def _profile_text(values: np.ndarray, timeline: Timeline) -> str:
    if np.isnan(values).all():
        return MISSING
    if values.min() == values.max():
        return f"{number(values[0])} in every step"
    mean = float(timeline.mean(values))
    return f"{number(values.min())} to {number(values.max())}, mean {number(mean)}"


def text_by_year(texts: Sequence[str], years: Sequence[int]) -> str:
    """Years in a row that have the same value are named once."""
    if len(set(texts)) == 1:
        return texts[0]
    parts = []
    for text, run in groupby(zip(texts, years, strict=True), lambda pair: pair[0]):
        own = [str(year) for _, year in run]
        when = "\N{WORD JOINER}\N{EN DASH}\N{WORD JOINER}".join(dict.fromkeys([own[0], own[-1]]))
        parts.append(f"{when}: {text}".replace(" ", "\N{NO-BREAK SPACE}", 1))
    return "\N{NO-BREAK SPACE}· ".join(parts)


def _digest(values: np.ndarray) -> bytes:
    return hashlib.sha256(values.tobytes()).digest()
