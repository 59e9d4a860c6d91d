"""Each technology whole, from the many sheets that its values stand on."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import xarray as xr

from energy_cli.basics.wording import listed
from energy_cli.report.blocks import Block, Case, Section, Table
from energy_cli.report.entries import (
    DEFINITION,
    GivenInput,
    GivenInputs,
    place_of,
    value_text,
)
from energy_cli.report.technologies import Technology, technologies_of
from energy_cli.scenario.flows import flows_of
from energy_cli.scenario.parameters import DECLARED, SUBPROCESS
from energy_cli.scenario.regions import region_names, region_of

_MOST_VARIANTS = 3
"""Of one parameter among a technology's regions. More are shown as a range."""


def subprocess_section(data: xr.Dataset, entries: GivenInputs) -> Section:
    intro = "Only what is given is listed. A bare cell is on the sheet that holds its parameter."
    if not (regions := region_names(data)):
        cards = [_card(name, entries[name]) for name in data[SUBPROCESS].values]
        return Section("Subprocesses", cards, intro)
    blocks: list[Block] = [
        Case([_pooled(data, t, entries) for t in technologies_of(data)], region="")
    ]
    for region in regions:
        cards = [_card(name, entries[name]) for name in names_in(data, region)]
        blocks.append(Case(cards, region=region))
    return Section("Subprocesses", blocks, f"{intro} Choose a region above for its own values.")


def names_in(data: xr.Dataset, region: str) -> list[str]:
    """The subprocesses that take or make a commodity of the region."""
    place = region_of(data)
    there = {flow.subprocess for flow in flows_of(data) if place.get(flow.commodity) == region}
    return data[SUBPROCESS].values[sorted(there)].tolist()


def where(names: Sequence[str], technology: str) -> str:
    """Instances by their region, and lines by their name."""
    return listed((name.removeprefix(f"{technology}@") for name in names), 3)


def _card(name: str, entries: dict[str, GivenInput]) -> Table:
    flow = entries[DEFINITION]
    rows = [_row(entry) for entry in entries.values() if entry is not flow]
    return _table(name, flow.text, place_of(flow.cells), rows)


def _pooled(data: xr.Dataset, technology: Technology, entries: GivenInputs) -> Table:
    names = data[SUBPROCESS].values[technology.members].tolist()
    if len(names) == 1:
        return _card(names[0], entries[names[0]])
    given = dict.fromkeys(name for n in names for name in entries[n] if name != DEFINITION)
    order = list(DECLARED)
    rows = [
        row
        for parameter in sorted(given, key=lambda name: order.index(name.partition(" ")[0]))
        for row in _variants({n: entries[n].get(parameter) for n in names}, technology.name)
    ]
    flow = f"{technology.input} → {technology.output}{', a store' if technology.storage else ''}"
    flow = where(names, "") if technology.is_line else f"{flow}, in {where(names, technology.name)}"
    cells = (cell for name in names for cell in entries[name][DEFINITION].cells)
    return _table(technology.name, flow, place_of(cells), rows)


def _variants(by_name: dict[str, GivenInput | None], technology: str) -> Iterator[list[str]]:
    alike: dict[str, dict[str, GivenInput]] = {}
    for name, entry in by_name.items():
        if entry:
            alike.setdefault(entry.text, {})[name] = entry
    if len(alike) > _MOST_VARIANTS:
        given = [entry for entry in by_name.values() if entry]
        bounds = [bound for entry in given for bound in entry.bounds or ()]
        share = "" if len(given) == len(by_name) else f", in {len(given)} of {len(by_name)}"
        text = f"varies: {value_text(min(bounds))} to {value_text(max(bounds))}{share}"
        yield _row(_joined(given, text))
        return
    for group in alike.values():
        first = next(iter(group.values()))
        place = "" if len(group) == len(by_name) else f" ({where(list(group), technology)})"
        yield _row(_joined(list(group.values()), first.text + place))


def _joined(entries: Sequence[GivenInput], text: str) -> GivenInput:
    return replace(entries[0], text=text, cells=tuple(c for entry in entries for c in entry.cells))


def _row(entry: GivenInput) -> list[str]:
    """A parameter's sheet has its name, which need not be said twice."""
    return [
        entry.name,
        entry.text,
        entry.unit,
        place_of(entry.cells).removeprefix(f"{entry.name}!"),
    ]


def _table(title: str, flow: str, place: str, rows: list[list[str]]) -> Table:
    about = f"{flow} ({place})" if place else flow
    # A techmap has all values on the sheet that defines the subprocess.
    rows = [[*row[:-1], row[-1].removeprefix(place.partition("!")[0] + "!")] for row in rows]
    header = ["Parameter", "Value", "Unit", "Cell"]
    empty = f"{about}. All its values are the defaults."
    return Table(title, header, rows, about, text_columns=4, shown=20, wide=False, empty=empty)


def system_table(entries: GivenInputs) -> Table:
    rows = [[e.name, e.text, e.unit, place_of(e.cells)] for e in entries[None].values()]
    header = ["Input", "Value", "Unit", "Cell"]
    return Table("Settings, limits and groups", header, rows, text_columns=4, shown=25)
