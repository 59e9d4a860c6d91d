"""What the dashboard's charts show. No chart counts the same energy or capacity twice."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from energy_cli.output.figures import COST_LABELS, unit_of
from energy_cli.report.colors import process_colors
from energy_cli.scenario.parameters import COMMODITY, OUTSIDE, YEAR

MOST_COMMODITIES = 4
MOST_LAYERS = 12
_VISIBLE = 1e-4
"""Of the tallest column. Anything less would be an entry in the legend, and nothing to see."""
_OTHERS = "#b8bec6"
_COST_COLORS = ("#1f3a5f", "#9db4d1", "#4e9a6b", "#e0a030", "#8c2f39")


@dataclass(frozen=True)
class Layer:
    name: str
    color: str
    values: np.ndarray


@dataclass(frozen=True)
class Stack:
    """Columns by year, and perhaps a line over them."""

    title: str
    unit: str
    layers: list[Layer]
    line: Layer | None = None
    categories: list[str] | None = None
    """In place of the years."""


def stacks(results: xr.Dataset) -> list[Stack]:
    """In pairs, as they stand side by side. The first four are those that every plan needs."""
    outputs, inputs = results["output"].values, results["input"].values
    colors = process_colors(results)

    def by_process(title: str, name: str, chosen: np.ndarray, line: Layer | None = None) -> Stack:
        layers = _layers(results["process"].values[chosen], results[name].values[chosen], colors)
        return Stack(title, unit_of(results[name]), layers, line)

    by_commodity = []
    for commodity in _main_commodities(results):
        makes = outputs == commodity
        by_commodity += [
            by_process(f"Capacity: {commodity}", "Cap_active", makes),
            # What a store gives back was counted when it was made.
            by_process(f"Supply: {commodity}", "Eouttot", makes & (inputs != commodity)),
        ]
    every = np.full(len(outputs), True)
    limit = results["annual_co2_limit"].values
    line = Layer("limit", "#c00000", limit) if np.isfinite(limit).any() else None
    return [
        *by_commodity[:2],
        by_process("CO2 emissions", "emissions", every, line),
        _costs(results),
        by_process("Energy from outside the system", "Eouttot", inputs == OUTSIDE),
        by_process("Investment, at present value", "cost_investment", every),
        *by_commodity[2:],
    ]


def _main_commodities(results: xr.Dataset) -> list[str]:
    """Those with the most processes competing to make them, and then with the dearest plant."""
    energy = results["Eouttot"].values.sum(axis=1)
    plant = (results["cost_investment"].values + results["cost_fixed"].values).sum(axis=1)
    demanded = set(results["input"].values[results["output"].values == OUTSIDE])
    ranks = {}
    for commodity in results[COMMODITY].values:
        makes = (results["output"].values == commodity) & (results["input"].values != commodity)
        in_use = makes & (energy > _VISIBLE * energy[makes].sum())
        rivals = len(set(results["process"].values[in_use]))
        ranks[commodity] = rivals, plant[makes].sum(), commodity in demanded
    ranked = sorted(ranks, key=ranks.__getitem__, reverse=True)
    return [name for name in ranked if ranks[name][0] > 1][:MOST_COMMODITIES] or ranked[:1]


def _layers(processes: np.ndarray, values: np.ndarray, colors: dict[str, str]) -> list[Layer]:
    sums = {name: values[processes == name].sum(axis=0) for name in dict.fromkeys(processes)}
    least = _VISIBLE * values.sum(axis=0).max()
    shown = [name for name, sizes in sums.items() if sizes.max() > max(least, 0)]
    if len(shown) > MOST_LAYERS:
        shown = sorted(shown, key=lambda name: -sums[name].max())[: MOST_LAYERS - 1]
    layers = [Layer(name, colors[name], sums[name]) for name in sums if name in shown]
    rest = values[~np.isin(processes, shown)].sum(axis=0)
    return [*layers, Layer("others", _OTHERS, rest)] if rest.max() > max(least, 0) else layers


def _costs(results: xr.Dataset) -> Stack:
    layers = [
        Layer(label, color, results[name].values.sum(axis=0))
        for (name, label), color in zip(COST_LABELS.items(), _COST_COLORS, strict=True)
    ]
    shown = [layer for layer in layers if layer.values.any()]
    spans = zip(results[YEAR].values, results["year_weight"].values.astype(int), strict=True)
    periods = [f"{y}\N{EN DASH}{(y + n - 1) % 100:02}" if n > 1 else str(y) for y, n in spans]
    return Stack("Costs, at present value", unit_of(results["TOTEX"]), shown, categories=periods)
