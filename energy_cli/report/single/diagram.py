"""The system as planners draw it: a bar for each commodity, and an arrow for each subprocess."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from energy_cli.report.annual import Run
from energy_cli.report.blocks import Drawing, Section
from energy_cli.scenario.parameters import OUTSIDE

_WIDTH, _LEFT, _SPACING = 1100, 90, (36, 150)
_ROW, _LETTER = 21, 7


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
    is_used: bool


@dataclass(frozen=True)
class Diagram:
    width: float
    height: float
    bars: list[Bar]
    arrows: list[Arrow]


def system_section(run: Run, colors: Mapping[str, str], of_commodity: Mapping[str, str]) -> Section:
    used, everything = np.flatnonzero(run.is_used).tolist(), list(range(len(run.names)))
    # A long list of what is never used would bury the rest.
    folded = bool(used) and len(everything) - len(used) > 5
    content = {
        "main": _diagram(run, used if folded else everything, colors, of_commodity),
        "whole": _diagram(run, everything, colors, of_commodity) if folded else None,
        "unused": len(everything) - len(used),
    }
    return Section("System", [Drawing("diagram.html", content)])


def _diagram(
    run: Run, members: list[int], colors: Mapping[str, str], of_commodity: Mapping[str, str]
) -> Diagram:
    ends = {s: (run["input"][s], run["output"][s]) for s in members}
    order = upstream_first(list(ends.values()))
    right = min(80 + _LETTER * max((len(run.names[s]) for s in members), default=0), 360)
    gaps = max(len(order) - 1, 1)
    spacing = min(max((_WIDTH - _LEFT - right) / gaps, _SPACING[0]), _SPACING[1])
    width = max(_LEFT + spacing * gaps + right, _WIDTH)
    first = _LEFT + (width - _LEFT - spacing * gaps - right) / 2
    stub = min(0.7 * spacing, 50)  # to and from the outside: short of the next bar
    x = {name: first + spacing * i for i, name in enumerate(order)}

    # Rows go by their right end, so bars begin in a staircase and leave room for the names.
    def place(s: int) -> tuple[float, bool, float]:
        source, target = ends[s]
        return max(x.get(source, 0), x.get(target, 0)), target == OUTSIDE, x.get(source, 0)

    bars: dict[str, Bar] = {}
    arrows, y = [], 0.0
    for s in sorted(members, key=place):
        source, target = ends[s]
        touched = [name for name in dict.fromkeys(ends[s]) if name != OUTSIDE]
        for name in touched:
            if name not in bars:
                y += _ROW + 3
                bars[name] = Bar(name, of_commodity[name], x[name], y, y)
        y += _ROW
        for name in touched:
            bars[name].bottom = y + 9
        start = x.get(source, x.get(target, first) - stub)
        end = x.get(target, start + stub)
        about = f"{source} → {target}, efficiency {run['efficiency'][s]:.4g}"
        color, used = colors[run["process"][s]], bool(run.is_used[s])
        arrows.append(Arrow(run.names[s], about, color, start, end, y, source == OUTSIDE, used))
    return Diagram(width, y + _ROW, list(bars.values()), arrows)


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
