"""Regions side by side, and the lines between them."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from energy_cli.basics.wording import listed, titled
from energy_cli.report.annual import Array, Run
from energy_cli.report.blocks import Block, Case, Chart, Drawing, Section, Table, TableCell
from energy_cli.report.lines import Line, busiest_first
from energy_cli.report.single.geography import lay_out
from energy_cli.report.traces import INK, as_points, bars, numbers
from energy_cli.report.view import View
from energy_cli.scenario.regions import region_of

Colors = Mapping[str, str]
_MOST_UPRIGHT = 10
_MAPPED = ("capacity", "forward", "reverse", "congested_hours", "rent")


def region_section(
    run: Run,
    regions: Sequence[View],
    lines: Sequence[Line],
    commodities: Sequence[str],
    colors: Colors,
) -> Section:
    blocks: list[Block] = [Drawing("map.html", _map(run, regions, lines, commodities, colors))]
    for c in commodities:
        made = _by_region([view.by_process(view.production(c)) for view in regions], colors)
        for y, year in enumerate(run.years):
            chart = _production(regions, c, made, y, colors)
            blocks.append(Case([chart, _balances(regions, c, made, y)], year, c))
    return Section("Regions", blocks)


def _by_region(sums: Sequence[Mapping[str, Array]], order: Iterable[str]) -> dict[str, Array]:
    """For each process, by region and year."""
    nothing = {name: 0 * rows[name] for name in order for rows in sums if name in rows}
    return {
        name: np.array([rows.get(name, zero) for rows in sums]) for name, zero in nothing.items()
    }


def _production(
    regions: Sequence[View], c: str, made: Mapping[str, Array], y: int, colors: Colors
) -> Chart:
    unit, names = regions[0].units["energy"], [str(view.region) for view in regions]
    traces = [
        bars(process, names, energy[:, y], colors[process], unit)
        for process, energy in made.items()
        if energy[:, y].any()
    ]
    if any(demand := [view.demand(c)[y] for view in regions]):
        traces.append(as_points(bars("Demand", names, demand, INK, unit)))
    title = f"Production of {c} by region in {regions[0].years[y]}"
    slanted = {"xaxis": {"tickangle": -45}} if len(regions) > _MOST_UPRIGHT else {}
    axis, height = titled("Energy a year", unit), 420 if slanted else 300
    return Chart(title, traces, "", axis, layout=slanted, wide=True, height=height)


def _balances(regions: Sequence[View], c: str, made: Mapping[str, Array], y: int) -> Table:
    units = regions[0].units
    rows: list[list[TableCell]] = [
        [
            view.region,
            view.demand(c)[y],
            float(sum(energy[r, y] for energy in made.values())),
            view.net_import(c)[y],
            view.mean_price(c)[y],
            np.nansum(view.optional("emissions", "Eouttot")[:, y]),
            view.costs.sum(),
        ]
        for r, view in enumerate(regions)
    ]
    header = [titled(text, units["energy"]) for text in ("Demand", "Production", "Net import")]
    header += [titled("Mean price", units["cost_energy"]), titled("CO₂", units["co2"])]
    return Table(
        f"Balance of {c} by region in {regions[0].years[y]}",
        ["Region", *header, titled("Cost, all years", units["money"])],
        rows,
        "What is neither demanded nor sent on is converted or lost. CO₂ and cost are those of all "
        "commodities; cost is at present value, and without lines.",
        shown=10,
    )


def _map(
    run: Run,
    regions: Sequence[View],
    lines: Sequence[Line],
    commodities: Sequence[str],
    colors: Colors,
) -> dict[str, Any]:
    names = [str(view.region) for view in regions]
    number = {c: names.index(region) for c, region in region_of(run.data).items()}
    ends = zip(run["input"], run["output"], strict=True)
    links = {(number[a], number[b]) for a, b in ends if a in number and b in number}

    def layer(c: str) -> dict[str, Any]:
        capacity = _by_region([view.by_process(view.capacity(c)) for view in regions], colors)
        return {
            "name": c,
            "prices": [numbers(view.mean_price(c)) for view in regions],
            "plants": [
                {"name": name, "color": colors[name], "capacity": [numbers(row) for row in rows]}
                for name, rows in capacity.items()
            ],
            "lines": [
                {"name": line.name, "ends": [names.index(line.start), names.index(line.end)]}
                | {"isPeak": line.is_peak}
                | {key: numbers(getattr(line, key)) for key in _MAPPED}
                for line in lines
                if line.carrier == c
            ],
        }

    return {
        "layout": lay_out(run["latitude"], run["longitude"], sorted(links)),
        "regions": names,
        "years": run.years,
        "units": run.units,
        "hours": run.attrs["hours"],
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
            *(line.congested_hours[y], line.rent[y]),
        ]
        for line in busiest_first(lines, y)
    ]
    header = ["Line", "From", "To", titled("Capacity", power), titled("Of it new", power)]
    header += [titled("Forward", energy), titled("Reverse", energy), "Full for (h)"]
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
