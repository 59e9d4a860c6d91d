"""Yearly results in the IAMC's table format, which pyam and the scenario explorers load."""

import csv
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from energy_cli.basics.files import atomic_write
from energy_cli.basics.sheets import add_sheet, new_workbook, text_width
from energy_cli.output.figures import unit_of
from energy_cli.output.formats import Format
from energy_cli.output.label import add_label
from energy_cli.output.tidy import as_text
from energy_cli.report.annual import annual_part
from energy_cli.report.pooling import by_technology
from energy_cli.results.balance import yearly_balance
from energy_cli.results.capacity import real_capacity
from energy_cli.results.costs import costs_of
from energy_cli.scenario.derived import is_demand
from energy_cli.scenario.flows import flows_of, with_yearly_totals
from energy_cli.scenario.parameters import COMMODITY, OUTSIDE, YEAR
from energy_cli.scenario.regions import carrier_of, is_line, region_names, region_of, technologies
from energy_cli.scenario.stocks import POWER, SIZE, has_cost

MODEL, WORLD = "energy-cli", "World"
_HEADER = ["Model", "Scenario", "Region", "Variable", "Unit"]
_ITEMS = {"discharge": "Storage Discharge", "charge": "Storage Charge"}

Levels = tuple[str, ...]
Figure = tuple[str, Levels, str, str, np.ndarray]
"""A region or "", the variable, a last level below it or "", the unit, and the values by year."""


def write_csv(results: xr.Dataset, path: Path) -> None:
    with (
        atomic_write(path) as temporary,
        temporary.open("w", encoding="utf-8", newline="") as file,
    ):
        csv.writer(file).writerows([map(as_text, row) for row in _table(results)])


def write_xlsx(results: xr.Dataset, path: Path) -> None:
    header, *rows = _table(results)
    with new_workbook(path) as (book, styles):
        sheet = add_sheet(book, "data")
        sheet.write_row(0, 0, header, styles.header)
        for number, row in enumerate(rows, 1):
            sheet.write_row(number, 0, row)
        for column in range(len(_HEADER)):
            sheet.set_column(column, column, text_width(row[column] for row in rows))
        sheet.freeze_panes(1, 0)
        add_label(book, Format.IAMC_XLSX.value)


def is_ours(path: Path) -> bool:
    with path.open(encoding="utf-8-sig", errors="replace") as file:
        header, first = file.readline(10_000), file.readline(10_000)
    return header.startswith(",".join(_HEADER)) and first.startswith(f"{MODEL},")


def _table(results: xr.Dataset) -> list[list[Any]]:
    regions = region_names(results)
    whole = next(name for name in (WORLD, f"{WORLD} (all regions)") if name not in regions)
    rows: dict[str, dict[tuple[Levels, str], Any]] = {name: {} for name in (whole, *regions)}
    for region, levels, name, unit, values in _amounts(results):
        # Each level that is given is the sum of those below it, and the whole that of its regions.
        for place in filter(None, (whole, region)):
            sums = rows.setdefault(place, {})
            for key in ((levels, unit), ((*levels, name), unit))[: 1 + bool(name)]:
                sums[key] = sums.get(key, 0) + values
    for region, levels, _, unit, values in _prices(results):
        rows[region or whole][levels, unit] = values

    table: list[list[Any]] = [[*_HEADER, *results[YEAR].values.tolist()]]
    for region, variables in rows.items():
        for levels, unit in _nested(list(variables)):
            values = variables[levels, unit]
            cells = [value + 0.0 if math.isfinite(value) else None for value in values.tolist()]
            if any(cell is not None for cell in cells):
                # A bar parts the levels of a variable, so one inside a name becomes a broken bar.
                variable = "|".join(str(level).replace("|", "\N{BROKEN BAR}") for level in levels)
                table.append([MODEL, results.attrs["scenario"], region, variable, unit, *cells])
    return table


def _nested(keys: list[tuple[Levels, str]]) -> list[tuple[Levels, str]]:
    """In the order in which they came, but with each level's members right below it."""
    first: dict[Levels, int] = {}
    for position, (levels, _) in enumerate(keys):
        for depth in (1, 2):
            first.setdefault(levels[:depth], position)
    return sorted(keys, key=lambda key: (first[key[0][:1]], first[key[0][:2]]))


def _amounts(results: xr.Dataset) -> Iterator[Figure]:
    names, carrier, region = technologies(results), carrier_of(results), region_of(results)
    inputs, outputs = results["input"].values, results["output"].values
    own = results["region"].values if "region" in results else [""] * len(names)
    # What joins two regions is in both, in the IAMC's notation for that.
    homes = [
        home or ">".join(filter(None, dict.fromkeys([region.get(a), region.get(b)])))
        for home, a, b in zip(own, inputs, outputs, strict=True)
    ]
    lines, real = is_line(results), real_capacity(results)
    rated = has_cost(results, POWER).values | real["Cap_active"].any(axis=1)
    sized = has_cost(results, SIZE).values | (results["storage"].values & rated)
    sized |= real["E_storage_level_max"].any(axis=1)

    for title, name, chosen in (
        ("Capacity", "Cap_active", rated & ~lines),
        ("Capacity Additions", "Cap_new", rated & ~lines),
        ("Storage Capacity", "E_storage_level_max", sized),
        ("Transmission Capacity", "Cap_active", rated & lines),
        ("Transmission Capacity Additions", "Cap_new", rated & lines),
    ):
        unit, values = unit_of(results[name]), real[name]
        for s in np.flatnonzero(chosen & (outputs != OUTSIDE)).tolist():
            yield homes[s], (title, carrier[outputs[s]]), names[s], unit, values[s]

    unit = f"{unit_of(results['Eouttot'])}/yr"
    annual, demands = with_yearly_totals(results), is_demand(results).values
    for flow in flows_of(results):
        s, energy = flow.subprocess, flow.energy(annual)
        if flow.is_primary:
            yield homes[s], ("Primary Energy",), names[s], unit, energy
        if flow.kind == "spill":
            yield homes[s], ("Spill",), names[s], unit, energy
        if flow.side == "in" and demands[s] and flow.is_traded:
            yield homes[s], ("Final Energy",), names[s], unit, energy
    for flow, item, energy in yearly_balance(annual):
        levels = _ITEMS.get(item, item.capitalize()), carrier[flow.commodity]
        yield region.get(flow.commodity, ""), levels, names[flow.subprocess], unit, energy

    unit, emitted = f"{unit_of(results['emissions'])}/yr", results["emissions"].values
    emits = np.any(results["spec_co2"].values.reshape(len(names), -1), axis=1)
    for s, home in enumerate(homes):
        yield home, ("Emissions", "CO2"), names[s] if emits[s] else "", unit, emitted[s]
    for label, costs in costs_of(results).items():
        kind, unit = label[0].upper() + label[1:], unit_of(results["TOTEX"])
        for home, cost in zip(homes, costs, strict=True):
            yield home, ("Discounted Cost",), kind, unit, cost


def _prices(results: xr.Dataset) -> Iterator[Figure]:
    """Those of the whole system are weighted by what the regions' consumers take."""
    unit, carrier = unit_of(results["mean_price"]), carrier_of(results)
    system = by_technology(annual_part(results))
    for name, values in zip(system[COMMODITY].values, system["mean_price"].values, strict=True):
        yield "", ("Price", name), "", unit, values
    for c, (name, region) in enumerate(region_of(results).items()):
        yield region, ("Price", carrier[name]), "", unit, results["mean_price"].values[c]
    for title, name in (("CO2", "co2_shadow_price"), ("CO2 Budget", "co2_budget_price")):
        if name in results:
            yield "", ("Shadow Price", title), "", unit_of(results[name]), results[name].values
