"""The system as planners draw it: a bar for each commodity, and an arrow for each technology."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import xarray as xr

from energy_cli.basics.wording import number
from energy_cli.report.blocks import Drawing, Section
from energy_cli.report.colors import commodity_colors, process_colors
from energy_cli.report.technologies import Mask, Technology, technologies_of
from energy_cli.scenario import derived
from energy_cli.scenario.flows import flows_of
from energy_cli.scenario.parameters import OUTSIDE
from energy_cli.scenario.regions import carrier_of, region_names

_WIDTH, _LEFT, _SPACING = 1100, 90, (36, 150)
_ROW, _LETTER = 21, 7
_MOST_ARROWS = 1_000


@dataclass
class Bar:
    name: str
    color: str
    x: float
    top: float
    bottom: float

    @property
    def label_width(self) -> float:
        return _LETTER * len(self.name) + 20


@dataclass(frozen=True)
class Arrow:
    """A store, and whatever else returns to its own commodity, starts where it ends."""

    name: str
    about: str
    color: str
    start: float
    end: float
    y: float
    from_outside: bool
    two_way: bool
    is_used: bool


@dataclass(frozen=True)
class Diagram:
    width: float
    height: float
    bars: list[Bar]
    arrows: list[Arrow]


def system_section(data: xr.Dataset, is_used: Mask | None = None) -> Section:
    """Of a scenario's data, or of results. `is_used` is by subprocess."""
    everything = technologies_of(data)
    everything += _further_flows(data, everything)
    if len(everything) > _MOST_ARROWS:
        return Section("System", [], f"With {len(everything):,} arrows, it is too large to draw.")
    used = [t for t in everything if is_used is None or is_used[t.members].any()]
    # A long list of what is never used would bury the rest.
    folded = bool(used) and len(everything) - len(used) > 5
    content = {
        "main": _diagram(data, used if folded else everything, used),
        "whole": _diagram(data, everything, used) if folded else None,
        "unused": len(everything) - len(used),
        "has_regions": bool(region_names(data)),
    }
    return Section("System", [Drawing("diagram.html", content)])


def _further_flows(data: xr.Dataset, plants: Sequence[Technology]) -> list[Technology]:
    """Each extra flow or inflow of a technology is an arrow of its own."""
    carrier, owner = carrier_of(data), {s: plant for plant in plants for s in plant.members}
    found: dict[Technology, Technology] = {}
    for flow in (flow for flow in flows_of(data) if flow.kind in ("extra", "inflow")):
        plant, ends = owner[flow.subprocess], (carrier[flow.far_end], carrier[flow.commodity])
        source, target = ends if flow.side == "out" else ends[::-1]
        what = "inflow" if flow.kind == "inflow" else f"extra {flow.side}put"
        arrow = Technology(
            f"{plant.name}: {what}", plant.process, source, target, False, False, False
        )
        found.setdefault(arrow, arrow).members.append(flow.subprocess)
    return list(found)


def _diagram(data: xr.Dataset, shown: Sequence[Technology], used: Sequence[Technology]) -> Diagram:
    colors, of_commodity = process_colors(data), commodity_colors(data)
    efficiency, plants = derived.efficiency(data).values, set(technologies_of(data))
    order = upstream_first([(t.input, t.output) for t in shown])
    right = min(80 + _LETTER * max((len(_label(t)) for t in shown), default=0), 360)
    gaps = max(len(order) - 1, 1)
    spacing = min(max((_WIDTH - _LEFT - right) / gaps, _SPACING[0]), _SPACING[1])
    width = max(_LEFT + spacing * gaps + right, _WIDTH)
    first = _LEFT + (width - _LEFT - spacing * gaps - right) / 2
    stub = min(0.7 * spacing, 50)  # to and from the outside: short of the next bar
    x = {name: first + spacing * i for i, name in enumerate(order)}

    # Rows go by their right end, so bars begin in a staircase and leave room for the names.
    def place(t: Technology) -> tuple[float, bool, float]:
        return max(x.get(t.input, 0), x.get(t.output, 0)), t.output == OUTSIDE, x.get(t.input, 0)

    bars: dict[str, Bar] = {}
    arrows, y = [], 0.0
    for t in sorted(shown, key=place):
        touched = [name for name in dict.fromkeys([t.input, t.output]) if name != OUTSIDE]
        for name in touched:
            if name not in bars:
                y += _ROW + 3
                bars[name] = Bar(name, of_commodity[name], x[name], y, y)
        y += _ROW
        for name in touched:
            bars[name].bottom = y + 9
        start = x.get(t.input, x.get(t.output, first) - stub)
        end = x.get(t.output, start + stub)
        extremes = (number(f(efficiency[t.members]), 4) for f in (np.min, np.max))
        about = f"{t.input} → {t.output}"
        if t in plants:
            about += f", efficiency {' to '.join(dict.fromkeys(extremes))}"
        flags = t.input == OUTSIDE, t.two_way, t in used
        arrows.append(Arrow(_label(t), about, colors[t.process], start, end, y, *flags))
    return Diagram(width, y + _ROW, list(bars.values()), arrows)


def _label(technology: Technology) -> str:
    count = len(technology.members)
    return f"{technology.name} \N{MULTIPLICATION SIGN} {count}" if count > 1 else technology.name


def upstream_first(conversions: list[tuple[str, str]]) -> list[str]:
    """Each commodity follows those it is made from, as far as loops allow."""
    inputs: dict[str, list[str]] = {name: [] for pair in conversions for name in pair}
    for source, target in conversions:
        inputs[target].append(source)
    order: list[str] = []
    seen = {OUTSIDE}

    def visit(name: str) -> None:
        if name not in seen:
            seen.add(name)
            for source in inputs[name]:
                visit(source)
            order.append(name)

    for name in [*inputs.get(OUTSIDE, []), *inputs]:
        visit(name)
    return order
