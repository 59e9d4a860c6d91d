"""The figures of each technology, and what keeps others from being built."""

from collections.abc import Mapping, Sequence

import numpy as np

from energy_cli.basics.wording import listed, percent, titled
from energy_cli.report.blocks import Block, Case, Name, Section, Table, TableCell
from energy_cli.report.view import WHOLE_SYSTEM, View
from energy_cli.scenario.parameters import OUTSIDE
from energy_cli.scenario.variables import VARIABLES

_INDICATORS = {
    "Cap_active": "Capacity",
    "Cap_new": "Of it new",
    "E_storage_level_max": "Store size",
    "Eouttot": "Output",
    "full_load_hours": "Full-load hours",
    "storage_cycles": "Cycles",
    "levelised_cost": "LCOE",
    "curtailment": "Curtailed",
    "spilt_energy": "Spilt",
    "emissions": "CO₂",
}


def technology_section(views: Sequence[View], colors: Mapping[str, str]) -> Section:
    cases: list[Block] = []
    for view in views:
        names = [Name(n, colors[p]) for n, p in zip(view.names, view["process"], strict=True)]
        for y, year in enumerate(view.years):
            tables = [_in_service(view, names, y), *_not_built(view, names, y)]
            cases.append(Case(tables, year=year, region=view.region))
    return Section("Technologies", cases)


def _in_service(view: View, names: list[Name], y: int) -> Table:
    columns = {name: view.clean(name)[:, y] for name in _INDICATORS if name in view.data}
    size = columns["E_storage_level_max"]
    active = (columns["Eouttot"] != 0) | (columns["Cap_active"] != 0) | (size != 0)
    supplies = (view["output"] != OUTSIDE) & ~view.is_exchange
    active |= columns.get("spilt_energy", 0) != 0
    shown = np.flatnonzero(active & supplies).tolist()
    decided = view["is_plant"] | view["storage"]
    shown.sort(key=lambda s: (not decided[s], view["output"][s].casefold()))
    columns["E_storage_level_max"] = np.where(view["storage"], size, np.nan)
    for name in ("Cap_active", "Cap_new"):
        columns[name] = np.where(view["storage"] & ~view["is_plant"], np.nan, columns[name])
    columns = {name: c for name, c in columns.items() if np.nan_to_num(c[shown]).any()}
    header = [
        titled(_INDICATORS[name], view.units.get(VARIABLES[name].quantity or "", ""))
        for name in columns
    ]
    idle = [view.names[s] for s in np.flatnonzero(~active & supplies)]
    return Table(
        view.title(f"In service in {view.years[y]}"),
        ["Technology", "Makes", *header],
        [[names[s], view["output"][s], *(c[s] for c in columns.values())] for s in shown],
        "The levelised cost, LCOE, covers capacity, running costs and all inputs at their prices, "
        "less revenues and what further outputs are worth. Capacity that costs nothing comes last."
        + (f" Not in service: {listed(idle)}." if idle else ""),
        text_columns=2,
        shown=20,
    )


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
