"""Energy, capacity and emissions from year to year."""

from collections.abc import Mapping, Sequence

import numpy as np

from energy_cli.basics.wording import suited, titled
from energy_cli.report.annual import Array
from energy_cli.report.blocks import Case, Chart, Section, Trace
from energy_cli.report.technologies import Mask
from energy_cli.report.traces import INK, bars, line, with_net
from energy_cli.report.view import View

Colors = Mapping[str, str]


def primary_energy(view: View, colors: Colors) -> Chart:
    unit = view.units["energy"]
    return Chart(
        "Primary energy",
        _stack(view, view.primary_energy, view.is_used, colors, unit),
        "Year",
        titled("Energy a year", unit),
        "All that enters the system from outside.",
        empty="No energy enters the system.",
    )


def emissions(view: View, colors: Colors) -> Chart:
    unit, limit = view.units["co2"], view["annual_co2_limit"]
    emitted = view.optional("emissions", "Eouttot")
    traces = with_net(_stack(view, emitted, view.is_used, colors, unit))
    if np.isfinite(limit).any():
        traces.append(line("Limit", [str(year) for year in view.years], limit, INK, unit, "dot"))
    removals = " Removals are below the axis." if (emitted[view.is_used] < 0).any() else ""
    return Chart(
        "CO₂ emissions" + (" against the limit" if np.isfinite(limit).any() else ""),
        traces,
        "Year",
        titled("CO₂ a year", unit),
        f"Counted at the process that the model charges them to.{removals}",
        empty="Nothing emits CO₂.",
    )


def supply_section(views: Sequence[View], commodities: Sequence[str], colors: Colors) -> Section:
    intro = (
        "Who makes and who uses the chosen commodity. A store counts only with its losses, and a "
        "reservoir with what it gains from its inflow. Capacity is measured at that commodity, and "
        "is only what is paid for or given."
    )
    if views[0]["is_line"].any():
        intro += " Lines count only in the whole system, with their losses."
    cases = [
        Case(_supply(view, c, colors), commodity=c, region=view.region)
        for view in views
        for c in commodities
    ]
    return Section("Supply", cases, intro)


def _supply(view: View, c: str, colors: Colors) -> list[Chart]:
    def chart(title: str, values: Array, members: Mask, axis: str, quantity: str) -> Chart:
        factor, unit = 1.0, view.units[quantity]
        if axis != "Energy a year":
            factor, unit = suited(values[members].sum(axis=0).max(), unit)
        traces = _stack(view, values * factor, members, colors, unit)
        return Chart(view.title(title), traces, "Year", titled(axis, unit))

    makers, takers, stores = view.makes(c), view.takes(c), view.makes(c) & view["storage"]
    charts = [
        chart(f"Production of {c}", view.production(c), makers, "Energy a year", "energy"),
        chart(f"Consumption of {c}", view.consumption(c), takers, "Energy a year", "energy"),
        chart(f"Active capacity for {c}", view.capacity(c), makers, "Capacity", "power"),
        chart(f"New capacity for {c}", view.capacity(c, "Cap_new"), makers, "Capacity", "power"),
    ]
    if (size := view.clean("E_storage_level_max"))[stores].any():
        charts += [
            chart(f"Storage for {c}", size, stores, "Size", "energy"),
            chart(f"New storage for {c}", view.clean("E_storage_new"), stores, "Size", "energy"),
        ]
    return charts


def _stack(view: View, values: Array, members: Mask, colors: Colors, unit: str) -> list[Trace]:
    sums = view.by_process(np.nan_to_num(values), members)
    return [bars(name, view.years, row, colors[name], unit) for name, row in sums.items()]
