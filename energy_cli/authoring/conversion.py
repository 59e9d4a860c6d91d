"""A CESM techmap with all its scenarios, or a PyPSA network, as one scenario workbook."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain
from pathlib import Path

import numpy as np

from energy_cli.authoring.conversion_units import Restated, restate
from energy_cli.authoring.draft import BASE, Anchors, Draft, Layer, Section, Value
from energy_cli.authoring.restating import network_draft
from energy_cli.authoring.writer import write_draft
from energy_cli.basics.problems import InvalidInput, Problem
from energy_cli.basics.wording import quoted
from energy_cli.checks import check_scenario
from energy_cli.infeasibility.arithmetic import find_conflicts
from energy_cli.planning.validation import checked_scenario
from energy_cli.reading import open_book
from energy_cli.reading.anchors import interpolate
from energy_cli.reading.names import key
from energy_cli.reading.pypsa.book import NetworkBook
from energy_cli.reading.techmap.book import Techmap
from energy_cli.reading.techmap.yearly import Given
from energy_cli.scenario.parameters import COMMODITY, OUTSIDE, PARAMETERS, STEP, YEAR
from energy_cli.scenario.scenario import Scenario
from energy_cli.scenario.units import Units


def convert(
    source: str | Path,
    path: str | Path,
    series_dir: str | Path | None = None,
    approximate: bool = False,
) -> tuple[Problem, ...]:
    """Write a workbook in which every scenario keeps its optimum. Return the warnings and notes."""
    book = open_book(source, series_dir, approximate)
    if isinstance(book, NetworkBook):
        scenario = checked_scenario(book, None)
        write_draft(network_draft(book, scenario), path)
        return scenario.problems
    if not isinstance(book, Techmap):
        message = f"{source} is a scenario workbook already, not a CESM techmap or a PyPSA network."
        raise InvalidInput([Problem("error", message, remedy="Use it as it is.")])
    scenarios, problems = _read_all(book)
    # A scenario called Base must stay itself under that name, even where it is not the first.
    first = next((s for s in scenarios if key(s.name) == BASE), scenarios[0])
    units = restate(first.units)
    draft = Draft(book.path.stem, _layer(book, first, units), units=units.labels)
    colors = zip(first.data[COMMODITY].values, first.data["commodity_color"].values, strict=True)
    draft.commodities = {OUTSIDE: "", **dict(colors)}
    for entry in book.entries or ():
        values = {given.parameter.name: _value(given, units) for given in entry.given}
        draft.add(entry.subprocess, "", None, (), **values)
    _add_profiles(draft, book)
    for scenario in scenarios:
        if key(scenario.name) != BASE:
            draft.scenarios.append(_difference(_layer(book, scenario, units), draft.base))
    draft.base.name = BASE
    if draft.base.time_steps == draft.steps:
        draft.base.time_steps = ()
    changes = list(_unit_changes(first.units, units))
    if first is not scenarios[0]:
        changes.append(f"Without --scenario, {first.name} now runs, not {scenarios[0].name}.")
    draft.readme = [_origin(book, first, changes)]
    write_draft(draft, path)
    return (*problems, *(Problem("warning", change) for change in changes))


def _read_all(book: Techmap) -> tuple[list[Scenario], list[Problem]]:
    attempts = [book.attempt(name) for name in book.scenario_names]
    problems = list(dict.fromkeys(problem for _, found in attempts for problem in found))
    scenarios = [scenario for scenario, _ in attempts if scenario is not None]
    if len(scenarios) < len(attempts) or any(p.severity == "error" for p in problems):
        raise InvalidInput(problems)
    errors = [p for s in scenarios for p in check_scenario(s) if p.severity == "error"]
    conflicts = {} if errors else {s.name: find_conflicts(s) for s in scenarios}
    # One scenario without a plan must not hold back the others.
    if all(conflicts.values()):
        raise InvalidInput(dict.fromkeys(chain(errors, *conflicts.values(), problems)))
    for name, found in conflicts.items():
        for conflict in found[:1]:
            message = f"The scenario {quoted(name)} has no plan. {conflict.message}"
            problems.append(replace(conflict, severity="warning", message=message))
    return scenarios, problems


def _value(given: Given, units: Restated) -> Value:
    def restated(number: float) -> float:
        multiplier = units.multipliers.get(given.parameter.quantity or "")
        return number if multiplier is None else float(f"{number * multiplier:.15g}")

    if not isinstance(given.value, dict):
        return restated(given.value)
    anchors = {year: restated(number) for year, number in given.value.items()}
    if len(anchors) == 1:
        # In a techmap a lone point holds for its year only; in a workbook it would hold for all.
        (year,) = anchors
        anchors |= dict.fromkeys((year - 1, year + 1), given.parameter.default)
    return anchors


def _layer(book: Techmap, scenario: Scenario, units: Restated) -> Layer:
    """All that a row of the sheet Scenario decides."""
    data = scenario.data
    layer = Layer(scenario.name, years=data[YEAR].values.tolist())
    layer.time_steps = data[STEP].values.tolist()
    layer.settings = {name: float(data[name]) for name in ("discount_rate", "dt")}
    for given in book.cases[scenario.name].given:
        if given.parameter.dims == (YEAR,):
            value = _value(given, units)
            anchors = {layer.years[0]: value} if isinstance(value, float | int) else value
            layer.by_year[given.parameter.name] = anchors
    return layer


def _difference(layer: Layer, base: Layer) -> Layer:
    """The rows that turn `base` into `layer`."""
    by_year = {}
    for name in {**base.by_year, **layer.by_year}:
        inherited = base.by_year.get(name, {})
        wanted = layer.by_year.get(name) or dict.fromkeys(inherited, PARAMETERS[name].default)
        if changed := _overrides(wanted, inherited):
            by_year[name] = changed
    return replace(
        layer,
        based_on=BASE,
        note="The same as base." if layer.name == base.name else "",
        settings={name: v for name, v in layer.settings.items() if v != base.settings[name]},
        years=() if layer.years == base.years else layer.years,
        time_steps=() if layer.time_steps == base.time_steps else layer.time_steps,
        by_year=by_year,
    )


def _overrides(wanted: Anchors, inherited: Anchors) -> Anchors:
    """A scenario cannot drop an inherited anchor, so it moves each one onto its own curve."""
    years = sorted({*wanted, *inherited})
    curve = zip(years, interpolate(wanted, years), strict=True)
    return {year: value for year, (value, _, _) in curve if inherited.get(year) != value}


def _add_profiles(draft: Draft, book: Techmap) -> None:
    """Whole series, but for rows that some series lacks or has out of range, which none models."""
    series = {
        (parameter, entry.subprocess.name): book.series.get(name).values
        for entry in book.entries or ()
        for parameter, (name, _) in entry.profiles.items()
    }
    length = min(map(len, series.values()), default=0)
    usable = np.ones(length, dtype=bool)
    for (parameter, _), values in series.items():
        usable &= PARAMETERS[parameter].range.holds(values[:length])
    rows = np.flatnonzero(usable)
    draft.steps = (rows + 1).tolist()
    for (parameter, subprocess), values in series.items():
        draft.base.set(subprocess, None, **{parameter: values[rows]})


def _unit_changes(given: Units, units: Restated) -> Iterator[str]:
    for quantity in units.replaced:
        yield (
            f"A workbook cannot have '{given.label(quantity)}' as its unit of {quantity} here, so "
            f"the sheet units says {units.labels[quantity]}. Check that this is what you mean."
        )
    for quantity, multiplier in units.multipliers.items():
        yield (
            f"Every {quantity} number is multiplied by {multiplier:.12g}: the techmap's scale "
            f"factors make it count for that much in {units.labels[quantity]}."
        )


def _origin(book: Techmap, first: Scenario, changes: Iterable[str]) -> Section:
    return Section(
        "What this is",
        [
            f"Converted from the CESM techmap {book.path.name}, with its time series. Each of its "
            "scenarios has the same name and the same least cost here.",
            ("base", f"The techmap's scenario {first.name}. It runs if you name no other."),
            ("Profiles", "They hold the whole series. time_steps picks each scenario's rows."),
            *(("Changed", change) for change in changes),
        ],
    )
