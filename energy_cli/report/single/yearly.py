"""Energy, capacity and emissions from year to year, or from month to month."""

from collections.abc import Mapping, Sequence

import numpy as np

from energy_cli.basics.wording import amount, suited, titled
from energy_cli.report.annual import Array
from energy_cli.report.blocks import Case, Chart, Section, Trace
from energy_cli.report.technologies import Mask
from energy_cli.report.traces import INK, bars, line, with_net
from energy_cli.report.view import View
from energy_cli.scenario.derived import anywhere

Colors = Mapping[str, str]


def primary_energy(view: View, colors: Colors) -> Chart:
    unit, view = view.units["energy"], view.over_time
    return Chart(
        "Primary energy",
        _stack(view, view.primary_energy, view.is_used, colors, unit),
        view.axis,
        titled(f"Energy {view.per}", unit),
        "All that enters the system from outside.",
        empty="No energy enters the system.",
    )


def emissions(view: View, colors: Colors) -> Chart:
    unit, limit, note = view.units["co2"], view["annual_co2_limit"], ""
    if view.over_time is not view:
        note = f" The year's limit is {amount(limit[0], unit)}." * bool(np.isfinite(limit[0]))
        view, limit = view.over_time, limit + np.inf
    emitted = view.optional("emissions", "Eouttot")
    traces = with_net(_stack(view, emitted, view.is_used, colors, unit))
    if np.isfinite(limit).any():
        traces.append(line("Limit", view.labels, limit, INK, unit, "dot"))
    removals = " Removals are below the axis." if (emitted[view.is_used] < 0).any() else ""
    return Chart(
        "CO₂ emissions" + (" against the limit" if np.isfinite(limit).any() else ""),
        traces,
        view.axis,
        titled(f"CO₂ {view.per}", unit),
        f"Counted at the process that the model charges them to.{removals}{note}",
        empty="No CO₂ is counted.",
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
    def energy(title: str, values: Array) -> Chart:
        own, unit = view.over_time, view.units["energy"]
        traces = _stack(own, values, anywhere(values), colors, unit)
        return Chart(view.title(title), traces, own.axis, titled(f"Energy {own.per}", unit))

    def sizes(title: str, values: Array, axis: str, quantity: str) -> Chart:
        factor, unit = suited(values.sum(axis=0).max(), view.units[quantity])
        traces = _stack(view, values * factor, anywhere(values), colors, unit)
        if len(view.years) > 1:
            return Chart(view.title(title), traces, "Year", titled(axis, unit))
        # One year gives no trend, so each process gets a bar of its own.
        traces = [
            bars(t["name"], [t["name"]], t["y"], colors[t["name"]], unit, horizontal=True)
            | {"showlegend": False}
            for t in traces
        ]
        return Chart(view.title(title), traces, titled(axis, unit), height=90 + 34 * len(traces))

    charts = [
        energy(f"Production of {c}", view.over_time.production(c)),
        energy(f"Consumption of {c}", view.over_time.consumption(c)),
        sizes(f"Active capacity for {c}", view.capacity(c), "Capacity", "power"),
        sizes(f"New capacity for {c}", view.capacity(c, "Cap_new"), "Capacity", "power"),
    ]
    stores = (view.makes(c) & view["storage"])[:, None]
    if (size := view.clean("E_storage_level_max") * stores).any():
        charts += [
            sizes(f"Storage for {c}", size, "Size", "energy"),
            sizes(f"New storage for {c}", view.clean("E_storage_new") * stores, "Size", "energy"),
        ]
    return charts


def _stack(view: View, values: Array, members: Mask, colors: Colors, unit: str) -> list[Trace]:
    sums = view.by_process(np.nan_to_num(values), members)
    return [bars(name, view.labels, row, colors[name], unit) for name, row in sums.items()]
