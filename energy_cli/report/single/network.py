"""Regions side by side, and the lines between them."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from energy_cli.basics.wording import listed, titled
from energy_cli.report.annual import Array
from energy_cli.report.blocks import Block, Case, Chart, Drawing, Section, Table, TableCell
from energy_cli.report.lines import Line, busiest_first
from energy_cli.report.regional import MOST_REGIONS, Regional
from energy_cli.report.single.geography import lay_out
from energy_cli.report.traces import INK, as_points, bars, numbers
from energy_cli.report.view import View
from energy_cli.scenario.regions import region_of

Colors = Mapping[str, str]
_MOST_UPRIGHT = 10
_MAPPED = ("capacity", "forward", "reverse", "loading", "congested_hours", "rent")


def region_section(
    regional: Regional, lines: Sequence[Line], commodities: Sequence[str], colors: Colors
) -> Section:
    blocks: list[Block] = [Drawing("map.html", _map(regional, lines, commodities, colors))]
    for c in commodities:
        for y, year in enumerate(regional.run.years):
            chart = _production(regional, c, y, colors)
            blocks.append(Case([chart, _balances(regional, c, y)], year, c))
    intro = ""
    if len(regional.detailed) < len(regional.names):
        intro = (
            f"The {len(regional.detailed)} regions with the most demand and production can be "
            "chosen, for charts of their own. The results workbook has the figures of all "
            f"{len(regional.names):,}."
        )
    return Section("Regions", blocks, intro)


def _in_order(by_process: Mapping[str, Array], colors: Colors) -> dict[str, Array]:
    return {name: by_process[name] for name in colors if np.any(by_process.get(name, 0))}


def _production(regional: Regional, c: str, y: int, colors: Colors) -> Chart:
    of, unit = regional.of(c), regional.run.units["energy"]
    shown = regional.largest(of.production[:, y] + of.demand[:, y], MOST_REGIONS)
    names = [regional.names[r] for r in shown]
    traces = [
        bars(process, names, energy[shown, y], colors[process], unit)
        for process, energy in _in_order(of.made, colors).items()
        if energy[shown, y].any()
    ]
    if of.demand[shown, y].any():
        traces.append(as_points(bars("Demand", names, of.demand[shown, y], INK, unit)))
    where = "by region"
    if len(shown) < len(regional.names):
        where = f"in the {len(shown)} largest of {len(regional.names):,} regions"
    title = f"Production of {c} {where} in {regional.run.years[y]}"
    slanted = {"xaxis": {"tickangle": -45}} if len(shown) > _MOST_UPRIGHT else {}
    axis, height = titled("Energy a year", unit), 420 if slanted else 300
    return Chart(title, traces, "", axis, layout=slanted, wide=True, height=height)


def _balances(regional: Regional, c: str, y: int) -> Table:
    units, of = regional.run.units, regional.of(c)
    yearly = of.demand, of.production, of.net_import, of.mean_price, regional.emissions
    order = np.arange(len(regional.names))
    if len(order) > MOST_REGIONS:
        order = np.argsort(-of.production[:, y] - of.demand[:, y], kind="stable")
    rows: list[list[TableCell]] = [
        [regional.names[r], *(float(figure[r, y]) for figure in yearly), regional.costs[r]]
        for r in order
    ]
    header = [titled(text, units["energy"]) for text in ("Demand", "Production", "Net import")]
    header += [titled("Mean price", units["cost_energy"]), titled("CO₂", units["co2"])]
    return Table(
        f"Balance of {c} by region in {regional.run.years[y]}",
        ["Region", *header, titled("Cost, all years", units["money"])],
        rows,
        "What is neither demanded nor sent on is converted or lost. CO₂ and cost are those of all "
        "commodities; cost is at present value, and without lines.",
        shown=10,
    )


def _map(
    regional: Regional, lines: Sequence[Line], commodities: Sequence[str], colors: Colors
) -> dict[str, Any]:
    run, position = regional.run, {name: r for r, name in enumerate(regional.names)}
    number = {c: position[region] for c, region in region_of(run.data).items()}
    ends = zip(run["input"], run["output"], strict=True)
    links = {(number[a], number[b]) for a, b in ends if a in number and b in number}

    def layer(c: str) -> dict[str, Any]:
        of = regional.of(c)
        return {
            "name": c,
            "prices": [numbers(prices) for prices in of.mean_price],
            "plants": [
                {"name": name, "color": colors[name], "capacity": [numbers(row) for row in rows]}
                for name, rows in _in_order(of.capacity, colors).items()
            ],
            "lines": [
                {"name": line.name, "ends": [position[line.start], position[line.end]]}
                | {"isPeak": line.is_peak}
                | {key: numbers(getattr(line, key)) for key in _MAPPED}
                for line in lines
                if line.carrier == c and line.start != line.end
            ],
        }

    return {
        "layout": lay_out(run["latitude"], run["longitude"], sorted(links)),
        "regions": regional.names,
        "detailed": regional.detailed,
        "years": run.years,
        "units": run.units,
        "layers": [layer(c) for c in commodities],
    }


def line_section(views: Sequence[View], lines: Sequence[Line]) -> Section:
    blocks: list[Block] = []
    for view in views:
        own = [line for line in lines if not view.region or view.region in line.regions]
        blocks += [
            Case([_line_table(view, own, y)], year=year, region=view.region)
            for y, year in enumerate(view.years)
        ]
    return Section(
        "Lines",
        [*blocks, Drawing("lines.html")],
        "Where a line is full, prices at its ends differ by more than its losses. What it earns "
        "from that difference is its congestion rent.",
    )


def _line_table(view: View, lines: list[Line], y: int) -> Table:
    energy, power, money = (view.units[quantity] for quantity in ("energy", "power", "money"))
    rows: list[list[TableCell]] = [
        [
            *(line.name, line.start, line.end, line.rating(y), line.new[y], line.forward[y]),
            line.reverse[y] if line.two_way else None,
            *(100 * line.loading[y], line.congested_hours[y], line.rent[y]),
        ]
        for line in busiest_first(lines, y)
    ]
    header = ["Line", "From", "To", titled("Capacity", power), titled("Of it new", power)]
    header += [titled("Forward", energy), titled("Reverse", energy)]
    header += ["Mean loading (%)", "Full for (h)"]
    idle = [line.name for line in lines if not line.is_in_service(y)]
    return Table(
        view.title(f"Lines in {view.years[y]}"),
        [*header, titled("Congestion rent", money)],
        rows,
        "Energy as it arrives. The rent is that of one year, undiscounted."
        + (f" Not in service: {listed(idle)}." if idle else ""),
        text_columns=3,
        shown=10,
        empty="None is in service.",
    )
