"""A PyPSA network as a scenario workbook."""

import numpy as np
import xarray as xr

from energy_cli.authoring.draft import Draft, Layer, Section, SubprocessRow, Value
from energy_cli.basics.problems import Problem
from energy_cli.reading.pypsa.book import NetworkBook
from energy_cli.scenario import derived
from energy_cli.scenario.flows import flows_of
from energy_cli.scenario.parameters import (
    BY_SUBPROCESS,
    COMMODITY,
    GROUP,
    GROUP_LIMITS,
    OUTSIDE,
    PARAMETERS,
    PROFILES,
    STEP,
    SUBPROCESS,
    YEAR,
)
from energy_cli.scenario.regions import region_names
from energy_cli.scenario.scenario import Scenario, Subprocess

_NO_MINIMUM = -1e15
"""A blank year would be interpolated, and a minimum cannot be -inf."""


def network_draft(book: NetworkBook, scenario: Scenario) -> Draft:
    data = scenario.data
    base = Layer(years=data[YEAR].values.tolist(), time_steps=data[STEP].values.tolist())
    draft = Draft(scenario.title or book.path.stem, base, steps=base.time_steps)
    _add_settings(base, data)
    _add_places(draft, data)
    _add_subprocesses(base, data, book.notes)
    _add_groups(base, data)
    draft.readme = [_origin(book, scenario.problems)]
    return draft


def _value(values: np.ndarray, years: list[int]) -> Value:
    numbers = np.atleast_1d(values).tolist()
    return numbers[0] if len(set(numbers)) == 1 else dict(zip(years, numbers, strict=True))


def _add_settings(base: Layer, data: xr.Dataset) -> None:
    for name in ("dt", "w", "period", "co2_budget"):
        if name in data and data[name].ndim:
            base.step_columns[name] = data[name].values.tolist()
        elif name in data and np.isfinite(data[name]):
            base.settings[name] = float(data[name])
    for name in ("discount_factor", "annual_co2_limit"):
        if derived.is_given(data, name).any():
            base.by_year[name] = dict(zip(base.years, data[name].values.tolist(), strict=True))


def _add_places(draft: Draft, data: xr.Dataset) -> None:
    names = data[COMMODITY].values
    draft.commodities = {
        OUTSIDE: "",
        **dict(zip(names, data["commodity_color"].values, strict=True)),
    }
    if regions := region_names(data):
        places = zip(data["carrier"].values, data["commodity_region"].values, strict=True)
        draft.places = dict(zip(names, places, strict=True))
        at = zip(data["latitude"].values.tolist(), data["longitude"].values.tolist(), strict=True)
        draft.base.regions = {
            region: None if np.isnan(place[0]) else place
            for region, place in zip(regions, at, strict=True)
        }


def _add_subprocesses(base: Layer, data: xr.Dataset, notes: dict[str, str]) -> None:
    """What is the same in all years stands in its row, and all else on the parameter's sheet."""
    names, years = data[SUBPROCESS].values, list(base.years)
    in_row: list[dict[str, float]] = [{} for _ in names]
    for parameter in (*BY_SUBPROCESS, *PROFILES):
        values = data.variables[parameter].values
        for s in np.flatnonzero(derived.has(data, parameter)).tolist():
            if STEP in PARAMETERS[parameter].dims:
                by_year = values[s].ndim > 1 and (values[s] != values[s, 0]).any()
                profiles = zip(years if by_year else [None], np.atleast_2d(values[s]), strict=False)
                for year, profile in profiles:
                    base.set(names[s], year, **{parameter: profile})
            elif isinstance(value := _value(values[s], years), float):
                in_row[s][parameter] = value
            else:
                base.set(names[s], None, **{parameter: value})
    for flow in (flow for flow in flows_of(data) if flow.kind == "extra"):
        shares = {flow.commodity: _value(np.array(flow.coefficient), years)}
        base.set(names[flow.subprocess], None, **{f"extra_{flow.side}put": shares})
    fields = ("subprocess", "process", "input", "output", "storage", "color", "two_way")
    columns = zip(*(data[field].values.tolist() for field in fields), strict=True)
    base.subprocesses = [
        SubprocessRow(Subprocess(*cells), notes[cells[0]], values=values)
        for cells, values in zip(columns, in_row, strict=True)
    ]


def _add_groups(base: Layer, data: xr.Dataset) -> None:
    names = data[SUBPROCESS].values
    for g, group in enumerate(data.indexes.get(GROUP, ())):
        factors = data.variables["group_factor"].values[g]
        base.groups[group] = {names[s]: float(factors[s]) for s in np.flatnonzero(factors)}
        for sheet, parameter in GROUP_LIMITS.items():
            if not np.isnan(limits := data.variables[parameter].values[g]).all():
                none = np.inf if "max" in sheet else _NO_MINIMUM if factors.min() < 0 else 0
                limits = np.where(np.isnan(limits), none, limits)
                base.set(group, None, **{sheet: _value(limits, list(base.years))})


def _origin(book: NetworkBook, problems: tuple[Problem, ...]) -> Section:
    left_out = [p for p in problems if p in book.approximations]
    return Section(
        "What this is",
        [
            f"Converted from the PyPSA network {book.path.name}. "
            + (
                "It is an approximation of it."
                if left_out
                else "Its least cost is PyPSA's objective plus its objective_constant."
            ),
            ("subprocesses", "The components. The note on each row says which, and of what kind."),
            ("commodities", "The buses. Dummy is the outside world."),
            ("capital_cost", "It is a cost for each year, and so stands under opex_cost_power."),
            ("Links", "Their capacity and their costs are for each unit of output here."),
            *(("Approximated", f"{p.message} {p.remedy}") for p in left_out),
        ],
    )
