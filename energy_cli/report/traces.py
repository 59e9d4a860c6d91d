"""Bars and lines, as all charts draw them."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from energy_cli.report.blocks import Trace

INK = "#1f2937"


def bars(
    name: str,
    labels: Sequence[str | int],
    values: ArrayLike,
    color: str,
    unit: str,
    *,
    horizontal: bool = False,
) -> Trace:
    """Bars of several traces are stacked, negative ones downwards."""
    across, along = ("y", "x") if horizontal else ("x", "y")
    return _trace(name, unit, across, along) | {
        "type": "bar",
        "orientation": "h" if horizontal else "v",
        across: [str(label) for label in labels],
        along: numbers(values),
        "marker": {"color": color},
    }


def as_points(bar_trace: Trace) -> Trace:
    """The ends of bars as marks, which are not stacked."""
    rim = {"color": "#fff", "width": 1}
    marker = bar_trace["marker"] | {"symbol": "diamond", "size": 10, "line": rim}
    return bar_trace | {"type": "scatter", "mode": "markers", "marker": marker}


def with_net(stack: list[Trace]) -> list[Trace]:
    """Where a bar goes both ways, all get a mark for their sum."""
    if not stack:
        return stack
    horizontal = stack[0]["orientation"] == "h"
    across, along = ("y", "x") if horizontal else ("x", "y")
    values = np.nan_to_num(np.array([trace[along] for trace in stack], dtype=float))
    if not ((values < 0).any(axis=0) & (values > 0).any(axis=0)).any():
        return stack
    labels, unit = stack[0][across], stack[0]["meta"]
    net = bars("Net", labels, values.sum(axis=0), INK, unit, horizontal=horizontal)
    return [*stack, as_points(net)]


def line(
    name: str, x: Sequence[Any], values: ArrayLike, color: str, unit: str, dash: str = "solid"
) -> Trace:
    return _trace(name, unit, "x", "y") | {
        "type": "scatter",
        "mode": "lines+markers",
        "x": list(x),
        "y": numbers(values),
        "line": {"color": color, "width": 2, "dash": dash},
        "marker": {"color": color, "size": 6},
    }


def year_axis(years: Sequence[int]) -> dict[str, Any]:
    """For lines, whose slope means something only where years keep their true distance."""
    ticks = {"tickvals": list(years)} if len(years) <= 12 else {}
    return {"xaxis": {"type": "linear", "tickformat": "d", "hoverformat": "d", **ticks}}


def numbers(values: ArrayLike) -> list[float | None]:
    """Short in JSON, which has no NaN and no infinity."""
    listed = np.asarray(values, dtype=float).tolist()
    return [float(f"{value:.7g}") + 0.0 if math.isfinite(value) else None for value in listed]


def _trace(name: str, unit: str, across: str, along: str) -> Trace:
    hover = f"%{{fullData.name}}<br>%{{{across}}}: <b>%{{{along}:,.4~r}} %{{meta}}</b>"
    return {"name": name, "meta": unit or " ", "hovertemplate": f"{hover}<extra></extra>"}
