"""The figures of each technology, and what keeps others from being built."""

from collections.abc import Mapping, Sequence

import numpy as np

from energy_cli.basics.wording import listed, percent, size, suited, titled
from energy_cli.report.blocks import Block, Case, Name, Section, Table, TableCell
from energy_cli.report.view import WHOLE_SYSTEM, View
from energy_cli.scenario.parameters import OUTSIDE
from energy_cli.scenario.variables import VARIABLES

_INDICATORS = {
    "Cap_active": "Capacity",
    "Cap_new": "Of it new",
    "peak": "Peak",
    "E_storage_level_max": "Store size",
    "peak_content": "Peak content",
    "Eouttot": "Output",
    "full_load_hours": "Full-load hours",
    "storage_cycles": "Cycles",
    "curtailment": "Curtailed",
    "spilt_energy": "Spilt",
    "emissions": "CO₂",
}
_EARNINGS = {
    "invested": "Invested",
    "annuity": "Annuity",
    "levelised_cost": "LCOE",
    "market_value": "Market value",
    "revenue": "Revenue",
    "profit": "Profit",
}
_POWERS = ("Cap_active", "Cap_new", "peak")
_SIZES = ("E_storage_level_max", "peak_content")


def technology_section(views: Sequence[View], colors: Mapping[str, str]) -> Section:
    cases: list[Block] = []
    for view in views:
        names = [Name(n, colors[p]) for n, p in zip(view.names, view["process"], strict=True)]
        for y, year in enumerate(view.years):
            tables = [*_in_service(view, names, y), *_not_built(view, names, y)]
            cases.append(Case(tables, year=year, region=view.region))
    return Section("Technologies", cases)


def _in_service(view: View, names: list[Name], y: int) -> list[Table]:
    known = [name for name in _INDICATORS | _EARNINGS if name in view.data]
    figures = {name: view.clean(name)[:, y] for name in known}
    if view.attrs["accounting"] == "annuity":
        weight = view["discount_factor"][y] * view["year_weight"][y]
        figures["annuity"] = view.clean("cost_investment")[:, y] / (weight or np.nan)
    signs_of_life = ("Eouttot", "Cap_active", "E_storage_level_max", "spilt_energy")
    active = np.any([figures[name] != 0 for name in signs_of_life if name in figures], axis=0)
    decided = view["is_plant"] | view["storage"]
    supplies = ((view["output"] != OUTSIDE) | view["is_plant"]) & ~view.is_exchange
    shown = np.flatnonzero(active & supplies).tolist()
    shown.sort(key=lambda s: (not decided[s], view["output"][s].casefold()))
    for name in ("Cap_active", "peak", *_SIZES):
        figures[name] = np.where(figures[name] != 0, figures[name], np.nan)
    figures["Cap_new"] = np.where(np.isnan(figures["Cap_active"]), np.nan, figures["Cap_new"])

    def table(title: str, titles: Mapping[str, str], note: str) -> Table:
        header, columns = ["Technology", "Makes"], []
        for name in (n for n in titles if n in figures and np.nan_to_num(figures[n][shown]).any()):
            values: Sequence[TableCell] = figures[name][shown].tolist()
            if name in _SIZES:  # A battery and a cavern have no unit in common that suits both.
                unit = ""
                values = [
                    size(v, view.units["energy"]) if v > 0 else None for v in figures[name][shown]
                ]
            elif name in _POWERS:
                largest = np.nanmax([figures[other][shown] for other in _POWERS])
                factor, unit = suited(largest, view.units["power"])
                values = (figures[name][shown] * factor).tolist()
            else:
                quantity = "money" if name == "annuity" else VARIABLES[name].quantity
                unit = view.units.get(quantity or "", "")
            header.append(titled(titles[name], unit))
            columns.append(values)
        rows = [
            [names[s], view["output"][s], *row] for s, *row in zip(shown, *columns, strict=True)
        ]
        title = view.title(f"{title} in {view.years[y]}")
        return Table(title, header, rows if columns else [], note, text_columns=2, shown=20)

    idle = [view.names[s] for s in np.flatnonzero(~active & supplies)]
    peaks = "What has no capacity that is paid for or given comes last, with its peak."
    return [
        table(
            "In service", _INDICATORS, peaks + (f" Not in service: {listed(idle)}." if idle else "")
        ),
        table(
            "Costs and earnings",
            _EARNINGS,
            "All are at the model's prices. The levelised cost, LCOE, covers capacity, running "
            "costs and inputs, less what further outputs are worth. The market value is the mean "
            "price that the output fetches. What the plan sizes freely makes no profit over its "
            "life; what stood before the first year pays for no investment.",
        ),
    ]


def _not_built(view: View, names: list[Name], y: int) -> list[Table]:
    if "capex_cut_to_build" not in view.data:
        return []
    cut, capex = view["capex_cut_to_build"][:, y], view["capex_cost_power"][:, y]
    passed_over = np.flatnonzero(np.isfinite(cut) & (capex > 0))
    rows: list[list[TableCell]] = []
    for s in sorted(passed_over, key=lambda s: cut[s] / capex[s]):
        share = round(cut[s] / capex[s], 6)
        needed = "more than all of it" if share > 1 else percent(share)
        rows.append([names[s], capex[s], cut[s] if share else 0, needed])
    unit = view.units["cost_power"]
    header = ["Technology", titled("Investment", unit), titled("Too dear by", unit), "Cut needed"]
    note = "How much cheaper each would have to be, at least, for the plan to build some that year."
    if view.region == WHOLE_SYSTEM:
        note += " The figures are those of the region in which it comes closest."
    title = view.title(f"Not built in {view.years[y]}")
    return [Table(title, header, rows, note, shown=10)] if rows else []
