"""What a business case takes for granted, in a client's words."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from energy_cli.basics.wording import amount, counted, listed, number, percent
from energy_cli.reading.names import key
from energy_cli.report.blocks import Findings, Section, Table, TableCell
from energy_cli.report.catalogue import catalogue_tables
from energy_cli.results.record import catalogue_inputs
from energy_cli.scenario import derived
from energy_cli.scenario.parameters import CHARGE, DECLARED, STEP, SUBPROCESS, YEAR
from energy_cli.scenario.regions import technologies
from energy_cli.scenario.scenario import Scenario
from energy_cli.scenario.timeline import Timeline
from energy_cli.studies.appraisal.case import Appraisal
from energy_cli.studies.appraisal.wording import is_against_today, other_name

_WORDS = {
    "demand": "Needs {} a year",
    "min_eout": "At least {} a year",
    "max_eout": "At most {} a year",
    "capex_cost_base": "Costs {} to build at all",
    "capex_cost_power": "Costs {} to build",
    "capex_cost_storage": "Costs {} of storage to build",
    "opex_cost_power": "Upkeep of {} a year",
    "opex_cost_storage": "Upkeep of {} of storage a year",
    "technical_lifetime": "Lasts {}",
    "cap_res_max": "{} stand already",
    "cap_min": "At least {}",
    "cap_max": "Room for {}",
    "storage_max": "Room for {} of storage",
    "efficiency_charge": "Charges at an efficiency of {}",
    "efficiency": "Efficiency of {}",
    "spec_co2": "Emits {} of CO₂",
}


def assumption_section(case: Appraisal) -> Section:
    scenario, rows = case.scenario, dict[tuple[str, str], list[str]]()
    for s, technology in enumerate(technologies(scenario.data)):
        if text := " ".join(f"{sentence}." for sentence in _sentences(scenario, s)):
            rows.setdefault((technology, text), []).append(scenario.data[SUBPROCESS].values[s])
    cells: list[list[TableCell]] = [
        [names[0] if len(names) == 1 else technology, text]
        for (technology, text), names in rows.items()
    ]
    table = Table("Prices and plant", [], cells, text_columns=2, shown=60)
    taken = catalogue_tables(
        scenario.data, catalogue_inputs(scenario.sources), scenario.units.labels
    )
    return Section("Assumptions", [Findings(list(_method(case))), table, *taken])


def _method(case: Appraisal) -> Iterator[tuple[str, str]]:
    flow, data = case.flow, case.scenario.data
    other = "Today is the same site with no new investment."
    if not is_against_today(case):
        other = f"The plan is held against {other_name(case)}, with the investments of that."
    yield (
        "The comparison",
        f"{other} Both are run at the least cost, as if all were known in advance.",
    )
    years = f"Every year runs as {flow.years[0]} does"
    if len(flow.years) > 1:
        years = f"{listed(flow.years)} are worked out, and any other year runs as the one before it"
    timeline = Timeline(data)
    steps = f"{counted(timeline.count, 'time step')} of {timeline.lengths()}"
    yield (
        "The years",
        f"{years}, in {steps}. Nothing ages, and no price changes unless it says so below.",
    )
    yield (
        "The money",
        f"It is counted over {counted(flow.horizon, 'year')} at {percent(flow.rate)} interest, "
        "without tax, grants or inflation. An investment is paid at the start of its year, and all "
        "else at the end.",
    )
    yield (
        "Wear",
        "What wears out is bought again at the same price. At the end, what is left of its life "
        "is credited.",
    )
    if data["co2_price"].any():
        yield (
            "CO₂",
            f"It is charged at {_by_year(case.scenario, 'co2_price', data['co2_price'].values)}.",
        )


def _sentences(scenario: Scenario, s: int) -> Iterator[str]:
    data, timeline = scenario.data, Timeline(scenario.data)
    name = data[SUBPROCESS].values[s]
    yield from _price(scenario, s)
    for k in (
        np.flatnonzero(data["peak_subprocess"].values == name).tolist()
        if CHARGE in data.dims
        else ()
    ):
        per, _, window = data[CHARGE].values[k].removeprefix(f"{name}, per ").partition(", ")
        value = _by_year(scenario, "peak_charges", data["peak_charges"].values[k])
        yield f"Pays {value} on its highest power in each {per}" + f", {window}" * bool(window)
    for parameter, words in _WORDS.items():
        if derived.is_given(data, parameter).values[s].any():
            yield words.format(_by_year(scenario, parameter, data[parameter].values[s]))
    if derived.has(data, "availability_profile")[s]:
        hours = timeline.total(derived.grid(data, derived.usable(data))[s, 0])
        yield f"Can run for {number(float(hours))} full-load hours a year"
    if derived.has(data, "efficiency_profile")[s]:
        mean = timeline.mean(derived.grid(data, derived.efficiency(data))[s, 0])
        yield f"Its efficiency changes over the year, and is {number(float(mean))} on average"


def _price(scenario: Scenario, s: int) -> Iterator[str]:
    data, unit = scenario.data, scenario.units.label("cost_energy")
    price: xr.Variable = derived.energy_price(data)
    if not (own := derived.grid(data, price)[s]).any():
        return
    verb, sign = ("Earns", -1) if own.mean() < 0 else ("Costs", 1)
    means = _by_year(scenario, "opex_cost_energy", sign * Timeline(data).mean(own))
    if STEP not in price.dims or not np.ptp(own, axis=1).any():
        yield f"{verb} {means}"
        return
    low, high = sorted(sign * np.array([own.min(), own.max()]))
    yield f"{verb} {number(low)} to {amount(high, unit)}, and {means} on average"
    place, sources = (
        ("opex_cost_energy_profile", data[SUBPROCESS].values[s], None),
        scenario.sources,
    )
    if (cell := sources.cell(*place)) and key(cell.sheet) == "schedules":
        fixed = data["opex_cost_energy"].values[s]
        more = f", on top of {_by_year(scenario, 'opex_cost_energy', fixed)}" * bool(fixed.any())
        yield sources.treatments[place].removesuffix(".") + more


def _by_year(scenario: Scenario, parameter: str, values: np.ndarray) -> str:
    unit, years = scenario.units.label(DECLARED[parameter].quantity), scenario.data[YEAR].values
    values = np.atleast_1d(values)

    def text(value: float) -> str:
        return (
            f"{number(value, 4)}\N{NO-BREAK SPACE}{unit}".strip()
            if np.isfinite(value)
            else "any amount"
        )

    if np.allclose(values, values[0], equal_nan=True):
        return text(values[0])
    return listed(f"{text(values[y])} in {years[y]}" for y in dict.fromkeys((0, len(values) - 1)))
