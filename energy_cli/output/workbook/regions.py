"""The sheets of a model with regions or lines."""

import numpy as np
import xarray as xr

from energy_cli.basics.wording import titled
from energy_cli.output.figures import unit_of
from energy_cli.output.workbook.grid import (
    ANSWER,
    Column,
    Page,
    number_format,
    numbers,
    write_table,
)
from energy_cli.output.workbook.variables import (
    figure_column,
    for_each_year,
    name_columns,
    peak_column,
)
from energy_cli.results.balance import ITEMS, yearly_balance
from energy_cli.results.capacity import is_only_a_peak
from energy_cli.results.costs import costs_of
from energy_cli.scenario.flows import with_yearly_totals
from energy_cli.scenario.parameters import COMMODITY, STEP, SUBPROCESS, YEAR
from energy_cli.scenario.regions import region_names

_OF_TECHNOLOGIES = {
    "Cap_active": "capacity",
    "Cap_new": "new capacity",
    "E_storage_level_max": "size of stores",
    "Eouttot": "output",
    "emissions": "CO2",
    "levelised_cost": "levelised cost",
    "market_value": "market value",
    "profit": "profit",
}
_OF_LINES = {
    "Cap_active": "capacity",
    "line_forward": "forward",
    "line_reverse": "reverse",
    "losses": "losses",
    "congested_hours": "time at the limit",
    "congestion_rent": "congestion rent",
}


def add_regions(page: Page, results: xr.Dataset, system: xr.Dataset) -> None:
    """`system` is the results by technology."""
    if region_names(results):
        _add_technologies(page, system)
        _add_balances(page, results)


def add_lines(page: Page, results: xr.Dataset) -> None:
    if "line_forward" not in results:
        return
    chosen = ~np.isnan(results["line_forward"].values[:, 0])
    lines = results.drop_dims(STEP).isel({SUBPROCESS: chosen})
    labels = {"line": SUBPROCESS, "from": "input", "to": "output"}
    columns = [Column(title, lines[name].values) for title, name in labels.items()]
    columns = for_each_year(columns, lines[YEAR].values)
    lines["losses"] = lines["Eintot"].copy(data=lines["Eintot"] - lines["Eouttot"])
    columns += [figure_column(lines[name], title) for name, title in _OF_LINES.items()]
    columns += peak_column(is_only_a_peak(lines, "Cap_active").ravel(), "capacity is")
    notes = [
        "Energies are as delivered. The congestion rent is in that year's money, after losses and "
        "running costs."
    ]
    sheet = page.sheet("lines", "Use of each line, time at the limit and congestion rent", ANSWER)
    write_table(sheet, page.styles, "Lines", notes, columns, filtered=True)


def _add_technologies(page: Page, system: xr.Dataset) -> None:
    columns = [Column("technology", system[SUBPROCESS].values)]
    columns.append(Column("input", system["input"].values))
    ends = np.where(system["is_line"].values, system["input"].values, system["output"].values)
    columns = for_each_year([*columns, Column("output", ends)], system[YEAR].values)
    columns += [
        figure_column(system[n], title) for n, title in _OF_TECHNOLOGIES.items() if n in system
    ]
    cost = np.sum(list(costs_of(system).values()), axis=0)
    columns.append(numbers(titled("net cost", unit_of(system["TOTEX"])), cost.ravel()))
    notes = ["All regions together. The net cost is at present value, and adds up to TOTEX."]
    sheet = page.sheet("technologies", "The whole system by technology", ANSWER)
    write_table(sheet, page.styles, "The whole system by technology", notes, columns, filtered=True)


def _add_balances(page: Page, results: xr.Dataset) -> None:
    position = {name: c for c, name in enumerate(results[COMMODITY].values)}
    sums = {item: np.zeros(results["mean_price"].shape) for item in ITEMS}
    for flow, item, energy in yearly_balance(with_yearly_totals(results)):
        sums[item][position[flow.commodity]] += energy
    columns = for_each_year(name_columns(results, COMMODITY), results[YEAR].values)
    unit, shared = unit_of(results["Eouttot"]), number_format(sums["consumption"])
    columns += [numbers(titled(title, unit), sums[title].ravel(), shared) for title in ITEMS]
    columns.append(figure_column(results["mean_price"], "mean price"))
    notes = ["Production, imports and the stores' discharge equal consumption, exports and charge."]
    sheet = page.sheet("regions", "Each region's balance, trade and price", ANSWER)
    write_table(sheet, page.styles, "Balance of each region", notes, columns, filtered=True)
