"""Energy, capacity, emissions and costs from year to year."""

from collections.abc import Mapping, Sequence

import numpy as np

from energy_cli.report.annual import COST_KINDS, Array, Mask, Run
from energy_cli.report.blocks import Case, Chart, Section, Table, Trace
from energy_cli.report.traces import INK, bars, line
from energy_cli.scenario.parameters import OUTSIDE
from energy_cli.wording import number, titled

Colors = Mapping[str, str]
_LARGEST_COSTS = 12


def primary_energy(run: Run, colors: Colors) -> Chart:
    unit = run.units["energy"]
    sources = run.takes(OUTSIDE) & ~run.makes(OUTSIDE)
    return Chart(
        "Primary energy",
        _stack(run, run.clean("Eouttot"), sources, colors, unit),
        "Year",
        titled("Energy a year", unit),
        "All that enters the system from outside.",
        empty="No energy enters the system.",
    )


def emissions(run: Run, colors: Colors) -> Chart:
    unit, limit = run.units["co2"], run["annual_co2_limit"]
    traces = _stack(run, run.optional("emissions", "Eouttot"), run.is_used, colors, unit)
    if np.isfinite(limit).any():
        traces.append(line("Limit", [str(year) for year in run.years], limit, INK, unit, "dot"))
    return Chart(
        "CO₂ emissions" + (" against the limit" if np.isfinite(limit).any() else ""),
        traces,
        "Year",
        titled("CO₂ a year", unit),
        "Counted at the process that the model charges them to.",
        empty="Nothing emits CO₂.",
    )


def supply_section(run: Run, commodities: Sequence[str], colors: Colors) -> Section:
    energy, power = run.units["energy"], run.units["power"]

    def chart(title: str, name: str, members: Mask, axis: str, unit: str, empty: str) -> Chart:
        traces = _stack(run, run.clean(name), members, colors, unit)
        return Chart(title, traces, "Year", titled(axis, unit), empty=empty)

    def charts(c: str) -> list[Chart]:
        makers, takers, yearly = run.makes(c), run.takes(c), "Energy a year"
        return [
            chart(f"Production of {c}", "Eouttot", makers, yearly, energy, "None is produced."),
            chart(f"Consumption of {c}", "Eintot", takers, yearly, energy, "None is consumed."),
            chart(f"Active capacity for {c}", "Cap_active", makers, "Capacity", power, "None."),
            chart(f"New capacity for {c}", "Cap_new", makers, "Capacity", power, "None is built."),
        ]

    return Section(
        "Supply",
        [Case(charts(c), commodity=c) for c in commodities],
        "Who makes and who uses the chosen commodity. A store counts on both sides. Capacity is "
        "measured at the output; where it costs nothing, it is the least that the plan needs.",
    )


def cost_section(run: Run) -> Section:
    unit = run.units["money"]
    axis = titled("Present value", unit)
    by_year = [
        bars(label, run.years, run.clean(kind).sum(axis=0), color, unit)
        for kind, (label, color) in COST_KINDS.items()
        if run.clean(kind).any()
    ]
    note = "Running costs cover all years up to the next modelled one."
    return Section(
        "Costs",
        [
            Chart("Costs by year", by_year, "Year", axis, note, height=340),
            Chart("Costs by process", _largest(run), axis, "", "Over all years.", height=340),
            _totals(run),
        ],
        "All costs are at present value, and add up to the total. The salvage value credits what "
        "outlasts the last year.",
    )


def _stack(run: Run, values: Array, members: Mask, colors: Colors, unit: str) -> list[Trace]:
    sums = run.by_process(np.nan_to_num(values), members)
    return [bars(name, run.years, row, colors[name], unit) for name, row in sums.items()]


def _largest(run: Run) -> list[Trace]:
    by_kind = np.stack([run.clean(kind).sum(axis=1) for kind in COST_KINDS], axis=1)
    ranked = sorted(run.by_process(by_kind).items(), key=lambda item: -item[1].sum())
    if len(ranked) > _LARGEST_COSTS:
        rest = [costs for _, costs in ranked[_LARGEST_COSTS - 1 :]]
        ranked[_LARGEST_COSTS - 1 :] = [(f"{len(rest)} others", np.sum(rest, axis=0))]
    names, unit = [name for name, _ in ranked], run.units["money"]
    return [
        bars(label, names, [costs[k] for _, costs in ranked], color, unit, horizontal=True)
        for k, (label, color) in enumerate(COST_KINDS.values())
        if by_kind[:, k].any()
    ]


def _totals(run: Run) -> Table:
    parts = {label: run.clean(kind).sum() for kind, (label, _) in COST_KINDS.items()}
    parts = {label: cost for label, cost in parts.items() if cost}
    totals = {name: float(run[name]) for name in ("CAPEX", "OPEX", "TOTEX")}
    figures = parts | totals
    row = [number(figure, 4) for figure in figures.values()]
    return Table(titled("Totals", run.units["money"]), list(figures), [row], text_columns=0)
