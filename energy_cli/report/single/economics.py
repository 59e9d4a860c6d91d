"""Prices, binding limits, and the figures of each subprocess."""

from collections.abc import Mapping

import numpy as np

from energy_cli.report.annual import Run
from energy_cli.report.blocks import Block, Case, Chart, Drawing, Entry, Name, Section, Table
from energy_cli.report.traces import bars
from energy_cli.results.record import BindingLimit, limits_of
from energy_cli.scenario.parameters import OUTSIDE
from energy_cli.scenario.variables import VARIABLES
from energy_cli.wording import amount, listed, percent, titled

_LIMIT_NAMES = {
    "annual_co2_limit": "CO₂ limit",
    "cap_max": "Most capacity",
    "cap_min": "Least capacity",
    "cap_res_max": "Existing capacity",
    "cap_res_min": "Existing capacity to keep",
    "max_eout": "Most energy",
    "min_eout": "Least energy",
    "out_frac_max": "Largest share of production",
    "out_frac_min": "Least share of production",
    "in_frac_max": "Largest share of use",
    "in_frac_min": "Least share of use",
}
_NOT_WORKED_OUT = "Not worked out for this kind of run."
_INDICATORS = {
    "Cap_active": "Capacity",
    "Cap_new": "Of it new",
    "Eouttot": "Output",
    "full_load_hours": "Full-load hours",
    "levelised_cost": "Levelised cost",
    "curtailment": "Curtailed",
    "emissions": "CO₂",
    "E_storage_level_max": "Store size",
    "storage_cycles": "Cycles",
}


def limits(run: Run) -> list[BindingLimit]:
    return limits_of(run.data) if "limits" in run.attrs else []


def limit_name(limit: BindingLimit) -> str:
    return _LIMIT_NAMES.get(limit.parameter, limit.parameter)


def price_section(run: Run, colors: Mapping[str, str]) -> Section:
    rows = [[Name(c, colors[c]), *run.mean_price(c)] for c in run.active_commodities]
    means = Table(
        titled("Mean prices", run.units["cost_energy"]),
        ["Commodity", *map(str, run.years)],
        rows,
        "Weighted by consumption. A dash means that none is consumed.",
    )
    return Section(
        "Prices",
        [Drawing("duration.html"), _co2_prices(run), means],
        "A price is what one more unit would cost the system in that year, undiscounted. It "
        "includes the capacity that the unit calls for, so a few tight hours can be very dear.",
    )


def _co2_prices(run: Run) -> Chart:
    unit = run.units["co2_price"]
    parts = [
        ("CO₂ price, as given", run["co2_price"], "#7f8b9b"),
        ("Shadow price of the limit", run.optional("co2_shadow_price", "co2_price"), "#34508f"),
    ]
    return Chart(
        "Price of CO₂",
        [bars(name, run.years, row, color, unit) for name, row, color in parts if (row > 0).any()],
        "Year",
        titled("Price", unit),
        "The shadow price is the further charge that would do the limit's work.",
        empty="CO₂ has no price, and no limit on it binds."
        if np.isfinite(parts[1][1]).any() or "limits" in run.attrs
        else _NOT_WORKED_OUT,
    )


def limit_section(run: Run) -> Section:
    money = run.units["money"]

    def row(limit: BindingLimit) -> list[Entry]:
        rate = f"{money}/{limit.unit}" if limit.unit else f"{money}/point"
        scale, unit = (1, limit.unit) if limit.unit else (100, "%")
        return [
            limit_name(limit),
            limit.subprocess or "Whole system",
            str(limit.cell or limit.parameter),
            limit.year,
            amount(limit.value * scale, unit),
            amount(limit.saving_per_unit / scale, rate),
            limit.saving,
        ]

    header = ["Limit", "On", "Cell", "Year", "Value", "Saving per unit"]
    table = Table(
        "Limits that bind",
        [*header, titled("Saving for 1 %", money)],
        [row(limit) for limit in limits(run)],
        "Savings are at present value and hold for small changes. A limit of zero is eased by 1 % "
        "of a typical size.",
        text_columns=3,
        shown=10,
        empty="No limit holds this plan back." if "limits" in run.attrs else _NOT_WORKED_OUT,
    )
    return Section("Limits", [table], "What holds the plan back, ranked by what easing it saves.")


def technology_section(run: Run, colors: Mapping[str, str]) -> Section:
    names = [Name(n, colors[p]) for n, p in zip(run.names, run["process"], strict=True)]
    cases: list[Block] = [
        Case([_in_service(run, names, y), *_not_built(run, names, y)], year=year)
        for y, year in enumerate(run.years)
    ]
    return Section("Technologies", cases)


def _in_service(run: Run, names: list[Name], y: int) -> Table:
    active = (run.clean("Eouttot")[:, y] != 0) | (run.clean("Cap_active")[:, y] != 0)
    supplies = ~run.makes(OUTSIDE)
    shown = np.flatnonzero(active & supplies).tolist()
    shown.sort(key=lambda s: (not run.is_plant[s], run["output"][s].casefold()))
    columns = {name: run.clean(name)[:, y] for name in _INDICATORS if name in run.data}
    columns["E_storage_level_max"] = np.where(
        run["storage"], columns["E_storage_level_max"], np.nan
    )
    columns = {name: c for name, c in columns.items() if np.nan_to_num(c[shown]).any()}
    header = [
        titled(_INDICATORS[name], run.units.get(VARIABLES[name].quantity or "", ""))
        for name in columns
    ]
    idle = [run.names[s] for s in np.flatnonzero(~active & supplies)]
    return Table(
        f"In service in {run.years[y]}",
        ["Subprocess", "Makes", *header],
        [[names[s], run["output"][s], *(c[s] for c in columns.values())] for s in shown],
        "The levelised cost covers capacity, running costs and the input at its price. Capacity "
        "that costs nothing comes last." + (f" Not in service: {listed(idle)}." if idle else ""),
        text_columns=2,
        shown=20,
    )


def _not_built(run: Run, names: list[Name], y: int) -> list[Table]:
    unit, capex = run.units["cost_power"], run["capex_cost_power"][:, y]
    cut = run.optional("capex_cut_to_build", "Cap_new")[:, y]
    passed_over = np.flatnonzero(np.isfinite(cut) & (capex > 0))
    rows: list[list[Entry]] = []
    for s in sorted(passed_over, key=lambda s: cut[s] / capex[s]):
        share = round(cut[s] / capex[s], 6)
        needed = "more than all of it" if share > 1 else percent(share)
        rows.append([names[s], capex[s], cut[s] if share else 0, needed])
    header = ["Subprocess", titled("Investment", unit), titled("Too dear by", unit), "Cut needed"]
    note = "How much cheaper each would have to be, at least, for the plan to build some that year."
    return [Table(f"Not built in {run.years[y]}", header, rows, note, shown=10)] if rows else []
