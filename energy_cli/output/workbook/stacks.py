"""What the dashboard's charts show. No chart counts the same energy or capacity twice."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
import xarray as xr

from energy_cli.basics.sheets import DARK
from energy_cli.basics.wording import suited
from energy_cli.output.figures import unit_of
from energy_cli.report.annual import Run
from energy_cli.report.colors import process_colors
from energy_cli.report.periods import Periods
from energy_cli.report.regional import MOST_REGIONS
from energy_cli.report.technologies import technologies_of
from energy_cli.report.view import View, months_of
from energy_cli.results.capacity import real_capacity
from energy_cli.results.costs import costs_of
from energy_cli.scenario.arrays import positions_by
from energy_cli.scenario.parameters import COMMODITY, OUTSIDE, PERIOD, YEAR
from energy_cli.scenario.regions import region_names
from energy_cli.scenario.variables import COSTS

MOST_COMMODITIES = 4
MOST_LAYERS = 12
_VISIBLE = 1e-4
"""Of the tallest column. Anything less would be an entry in the legend, and nothing to see."""
_OTHERS = "#b8bec6"
_NET = "#1b1f24"
_FEW_REGIONS = 8
"""More need the whole width of the page."""


@dataclass(frozen=True)
class Layer:
    name: str
    color: str
    values: np.ndarray


@dataclass(frozen=True)
class Stack:
    """Columns by year or region, and perhaps lines over them."""

    title: str
    unit: str
    categories: list[str] | list[int]
    layers: list[Layer]
    lines: list[Layer] = field(default_factory=list)
    wide: bool = False


def stacks_of(results: xr.Dataset, system: xr.Dataset) -> list[Stack]:
    """In pairs, as they stand side by side. `system` is the results by technology."""
    view, colors = View(system).with_parts(months_of(results)), process_colors(results)
    timed = view.over_time

    def stack(title: str, values: np.ndarray, quantity: str) -> Stack:
        layers = _layers(timed["process"], np.nan_to_num(values), colors)
        return Stack(
            title, view.units[quantity], timed.labels if timed is not view else view.years, layers
        )

    def sizes(title: str, values: np.ndarray, quantity: str) -> Stack:
        factor, unit = suited(values.sum(axis=0).max(), view.units[quantity])
        layers = _layers(view["process"], values * factor, colors)
        if len(view.years) > 1:
            return Stack(title, unit, view.years, layers)
        # One year gives no trend, so each process gets a column of its own.
        own = [
            replace(x, values=x.values * row)
            for x, row in zip(layers, np.eye(len(layers)), strict=True)
        ]
        return Stack(title, unit, [layer.name for layer in layers], own)

    main, by_commodity = _main_commodities(view), []
    for name in main:
        by_commodity += [
            sizes(f"Capacity: {name}", view.capacity(name), "power"),
            stack(f"Supply: {name}", timed.production(name), "energy"),
        ]
    emissions = stack("CO2 emissions", timed["emissions"], "co2")
    limit = system["annual_co2_limit"].values
    limits = (
        [Layer("limit", "#c00000", limit)] if np.isfinite(limit).any() and timed is view else []
    )
    if_any = [
        sizes("Size of stores", view["E_storage_level_max"], "energy"),
        stack("Spill", timed.optional("spilt_energy", "Eouttot"), "energy"),
        sizes("Capacity of lines", view["Cap_active"] * view["is_line"][:, None], "power"),
    ]
    return [
        *by_commodity[:2],
        replace(emissions, lines=_net(emissions.layers) + limits),
        _costs(timed),
        *(_by_region(results, main[0], colors) if main and region_names(results) else []),
        stack("Energy from outside the system", timed.primary_energy, "energy"),
        _investments(view, colors),
        *(_by_period(Run(results)) if PERIOD in results.dims else []),
        *by_commodity[2:],
        *(chart for chart in if_any if chart.layers),
    ]


def _main_commodities(view: View) -> list[str]:
    """Those with the most processes competing to make them, and then with the dearest plant."""
    plant = (view["cost_investment"] + view["cost_fixed"]).sum(axis=1)
    demanded = set(view["input"][view["output"] == OUTSIDE])
    ranks = {}
    for commodity in filter({*view.charted_commodities}.__contains__, view.commodities):
        energy = view.production(commodity).sum(axis=1)
        rivals = len(set(view["process"][energy > _VISIBLE * energy.sum()]))
        makes = (view["output"] == commodity) & (view["input"] != commodity)
        ranks[commodity] = rivals, plant[makes].sum(), commodity in demanded
    ranked = sorted(ranks, key=ranks.__getitem__, reverse=True)
    return [name for name in ranked if ranks[name][0] > 1][:MOST_COMMODITIES] or ranked[:1]


def _by_region(results: xr.Dataset, carrier: str, colors: dict[str, str]) -> list[Stack]:
    """In the last year. Capacity counts where its output goes."""
    regions, year = region_names(results), results[YEAR].values[-1]
    own = results["carrier"].values == carrier
    place = pd.Index(regions).get_indexer(results["commodity_region"].values)
    fed = place[results.indexes[COMMODITY].get_indexer(results["output"].values)]
    capacity = real_capacity(results)["Cap_active"][:, -1]
    plants = [t for t in technologies_of(results) if t.output == carrier and not t.is_line]
    sums = np.reshape(
        [np.bincount(fed[t.members], capacity[t.members], len(regions)) for t in plants],
        (-1, len(regions)),
    )
    price = np.full(len(regions), np.nan)
    price[place[own]] = results["mean_price"].values[own, -1]
    where = "by region"
    if len(regions) > MOST_REGIONS:
        shown = np.argsort(-sums.sum(axis=0), kind="stable")[:MOST_REGIONS]
        where = f"in the {MOST_REGIONS} regions with the most capacity,"
        regions, sums, price = [regions[r] for r in shown], sums[:, shown], price[shown]
    layers = _layers(np.array([t.process for t in plants], dtype=object), sums, colors)
    prices = [Layer("mean price", DARK, price)]
    wide = len(regions) > _FEW_REGIONS
    return [
        Stack(f"{title} {where} in {year}: {carrier}", unit_of(results[n]), regions, of, [], wide)
        for title, n, of in (("Capacity", "Cap_active", layers), ("Price", "mean_price", prices))
    ]


def _by_period(run: Run) -> list[Stack]:
    """In the last year, each as if the whole year were like it."""
    periods = Periods(run)
    wide = len(periods.names) > 2 * _FEW_REGIONS
    return [
        Stack(
            f"{f.title} by period in {run.years[-1]}, for a whole year",
            f.unit,
            periods.names,
            [Layer(f.title, DARK, f.values[:, -1])],
            [],
            wide,
        )
        for f in periods.figures[:2]
    ]


def _layers(processes: np.ndarray, values: np.ndarray, colors: dict[str, str]) -> list[Layer]:
    sums = {name: values[own].sum(axis=0) for name, own in positions_by(processes).items()}
    least = _VISIBLE * abs(values).sum(axis=0).max()
    shown = [name for name, sizes in sums.items() if abs(sizes).max() > least]
    if len(shown) > MOST_LAYERS:
        shown = sorted(shown, key=lambda name: -abs(sums[name]).max())[: MOST_LAYERS - 1]
    layers = [Layer(name, colors[name], sums[name]) for name in sums if name in shown]
    rest = values[~np.isin(processes, shown)].sum(axis=0)
    return [*layers, Layer("others", _OTHERS, rest)] if abs(rest).max() > least else layers


def _net(layers: list[Layer]) -> list[Layer]:
    """Where some layers point down, a column's height no longer tells their sum."""
    values = np.array([layer.values for layer in layers])
    return [Layer("net", _NET, values.sum(axis=0))] if (values < 0).any() else []


def _investments(view: View, colors: dict[str, str]) -> Stack:
    """In a model of one year, each process's investment stands beside its annuity."""
    unit, is_annuity = view.units["money"], view.attrs["accounting"] == "annuity"
    if "invested" not in view.data:  # Results of earlier formats.
        title = f"{'Annuities' if is_annuity else 'Investment'}, at present value"
        return Stack(
            title, unit, view.spans, _layers(view["process"], view["cost_investment"], colors)
        )
    if len(view.years) > 1 or not is_annuity:
        return Stack(
            "Investment", unit, view.years, _layers(view["process"], view["invested"], colors)
        )
    both = np.hstack([view["invested"], view["cost_investment"] / view["discount_factor"]])
    labels = ["Investment, paid once", "Annuity, paid each year"]
    return Stack("Investment and its annuity", unit, labels, _layers(view["process"], both, colors))


def _costs(view: View) -> Stack:
    costs = {label: cost.sum(axis=0) for label, cost in costs_of(view.data).items()}
    colors = {kind.label: kind.color for kind in COSTS}
    names = {"investment": "annuities"} if view.attrs["accounting"] == "annuity" else {}
    layers = [Layer(names.get(n, n), colors[n], cost) for n, cost in costs.items() if cost.any()]
    title, net = ("Costs and revenues", _net(layers)) if "revenue" in costs else ("Costs", [])
    if view.axis == "Year":
        summed = " of the years in each column" if view.spans != view.labels else ""
        title += f"{summed}, at present value"
    return Stack(title, view.units["money"], view.spans, layers, net)
