"""Each profile as a heat map by day and hour, where a wrong zone, hole or scale shows at once."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from energy_cli.basics.wording import amount, listed, number
from energy_cli.report.annual import Array
from energy_cli.report.blocks import Block, Case, Chart, Section
from energy_cli.report.entries import place_of
from energy_cli.report.heat_map import over_time
from energy_cli.report.inputs.subprocesses import names_in
from energy_cli.report.technologies import technologies_of
from energy_cli.scenario.parameters import PARAMETERS, PROFILES, SUBPROCESS, YEAR
from energy_cli.scenario.regions import region_names
from energy_cli.scenario.scenario import Scenario
from energy_cli.scenario.timeline import Timeline


@dataclass(frozen=True)
class _Shown:
    """One chart, of the subprocesses that have these values or whose mean they are."""

    label: str
    names: np.ndarray
    values: Array
    region: str | None = None
    """The view that shows it, as in a `Case`."""


def varies_by_year(scenario: Scenario) -> bool:
    return any(YEAR in scenario.data[name].dims for name in PROFILES)


def profile_section(scenario: Scenario) -> Section:
    data, blocks = scenario.data, list[Block]()
    for name in PROFILES:
        is_by_year = YEAR in data[name].dims
        for year in data[YEAR].values.tolist() if is_by_year else [None]:
            values = (data[name].sel({YEAR: year}) if is_by_year else data[name]).values
            for shown in _charted(scenario, name, values):
                blocks.append(
                    Case([_chart(scenario, name, year, shown)], year, region=shown.region)
                )
    intro = "In the modelled steps. Full-load hours are those of a whole year."
    if region_names(data):
        intro += " Choose a region above for its own."
    return Section("Profiles", blocks, intro)


def _charted(scenario: Scenario, parameter: str, values: Array) -> Iterator[_Shown]:
    """A profile that several technologies have everywhere is drawn once."""
    data = scenario.data
    names = data[SUBPROCESS].values
    is_given = ((values != PARAMETERS[parameter].default) & ~np.isnan(values)).any(axis=1)
    regions = {region: set(names_in(data, region)) for region in region_names(data)}
    everywhere: dict[bytes, dict[str, list[int]]] = {}
    by_region = []
    for technology in technologies_of(data):
        if not (given := [s for s in technology.members if is_given[s]]):
            continue
        if given == technology.members and (values[given] == values[given[0]]).all():
            everywhere.setdefault(values[given[0]].tobytes(), {})[technology.name] = given
            continue
        label = f"{technology.name}, mean of {len(given)}" if given[1:] else names[given[0]]
        by_region.append(_Shown(label, names[given], values[given].mean(axis=0), ""))
        for region, there in regions.items():
            by_region += [
                _Shown(names[s], names[[s]], values[s], region) for s in given if names[s] in there
            ]
    for sharing in everywhere.values():
        members = [s for given in sharing.values() for s in given]
        yield _Shown(listed(sharing, 3), names[members], values[members[0]])
    yield from by_region


def _chart(scenario: Scenario, parameter: str, year: int | None, shown: _Shown) -> Chart:
    data, sources = scenario.data, scenario.sources
    unit = scenario.units.label(PARAMETERS[parameter].quantity)
    cells = [*filter(None, (sources.cell(parameter, name, year) for name in shown.names))]
    treatments = {sources.treatments.get((parameter, name, year)) for name in shown.names}
    origin = [f"From {place_of(cells)}.", (len(treatments) == 1 and treatments.pop()) or ""]
    title = f"{shown.label}: {parameter}" + ("" if year is None else f" in {year}")
    note = " ".join([_figures(scenario, parameter, shown.values, unit), *origin])
    is_schedule = place_of(cells).casefold().startswith("schedules")
    return over_time(data, title, note, shown.values, unit, is_schedule)


def _figures(scenario: Scenario, parameter: str, values: Array, unit: str) -> str:
    timeline = Timeline(scenario.data)
    hours, mean = timeline.year_hours, float(timeline.mean(values))
    if parameter == "availability_profile":
        return f"{number(mean * hours)} full-load hours, at most {number(values.max())}."
    if parameter == "output_profile" and values.max() > 0:
        return f"{number(mean / values.max() * hours)} full-load hours, of its own peak."
    extremes = f"from {number(values.min())} to {number(values.max())}"
    return f"Mean {amount(mean, unit)}, {extremes}."
