"""Costs and revenues: by year, by process and in total."""

from collections.abc import Sequence

import numpy as np

from energy_cli.basics.wording import number, span, titled
from energy_cli.report.blocks import Block, Case, Chart, Section, Table, Trace
from energy_cli.report.traces import bars, with_net
from energy_cli.report.view import View

_LARGEST = 12


def cost_section(views: Sequence[View]) -> Section:
    whole = views[0]
    intro = "Costs at present value add up to the total."
    if whole.attrs["accounting"] == "annuity":
        intro += " An investment is paid as an annuity, with interest, in each year of its life."
    elif "cost_salvage" in whole.cost_kinds:
        intro += " The salvage value credits what outlasts the last year."
    if "cost_revenue" in whole.cost_kinds:
        intro += " Revenues are what prices below zero earn, and count against the costs."
    if whole["is_line"].any():
        intro += " A region's costs leave out the lines, and its trade with other regions."
    return Section("Costs", [Case(_costs(view), region=view.region) for view in views], intro)


def _costs(view: View) -> list[Block]:
    title, axis = view.title("Costs by process"), titled("Present value", view.units["money"])
    note = f"The sum over {span(view.years)}." * (len(view.years) > 1)
    largest = Chart(title, with_net(_largest(view)), axis, "", note, height=340)
    return [_by_year(view), largest, _totals(view)]


def _by_year(view: View) -> Chart:
    """Annuities make each year's costs whole, so that years can be set side by side."""
    view = view.over_time
    unit, weight, labels = view.units["money"], np.ones(len(view.years)), view.spans
    axis, note = "Present value", "Each bar is the sum over the years below it."
    if view.axis != "Year":
        note = "Investment and fixed costs are spread evenly over the hours."
    elif labels == view.labels:
        note = ""
    if view.attrs["accounting"] == "annuity":
        axis, labels = f"Cost {view.per}", view.labels
        note = "What one such year costs, undiscounted." if view.axis == "Year" else note
        weight = view["discount_factor"] * view["year_weight"]
        weight = np.where(weight > 0, weight, np.nan)
    traces = [
        bars(label, labels, view.clean(kind).sum(axis=0) / weight, color, unit)
        for kind, (label, color) in view.cost_kinds.items()
    ]
    title = view.title(f"Costs by {view.axis.lower()}")
    return Chart(title, with_net(traces), view.axis, titled(axis, unit), note, height=340)


def _largest(view: View) -> list[Trace]:
    if not view.cost_kinds:
        return []
    by_kind = np.stack([view.clean(kind).sum(axis=1) for kind in view.cost_kinds], axis=1)
    ranked = sorted(view.by_process(by_kind).items(), key=lambda item: -abs(item[1]).sum())
    shown = len(ranked) if len(ranked) <= _LARGEST else _LARGEST - 1
    rest = [costs for _, costs in ranked[shown:]]
    ranked = sorted(ranked[:shown], key=lambda item: -item[1].sum())
    if rest:
        ranked.append((f"{len(rest)} others", np.sum(rest, axis=0)))
    names, unit = [name for name, _ in ranked], view.units["money"]
    return [
        bars(label, names, [costs[k] for _, costs in ranked], color, unit, horizontal=True)
        for k, (label, color) in enumerate(view.cost_kinds.values())
    ]


def _totals(view: View) -> Table:
    figures = {label: view.clean(kind).sum() for kind, (label, _) in view.cost_kinds.items()}
    if view.region:
        figures["Total"] = view.costs.sum()
    else:
        figures |= {name: float(view[name]) for name in ("CAPEX", "OPEX", "TOTEX")}
    years = f" over {span(view.years)}, at present value" * (len(view.years) > 1)
    title = view.title(titled(f"Totals{years}", view.units["money"]))
    row = [number(figure, 4) for figure in figures.values()]
    note = "OPEX is net of revenues." if "Revenues" in figures and not view.region else ""
    return Table(title, list(figures), [row], note, text_columns=0)
