"""A scenario in which demands may go unserved, made of ordinary subprocesses.

A subprocess that may fall short becomes three. It puts out into a commodity of its own, a
*shortfall* fills that up from outside, and a *duty* passes it on, with the profile, the minimum and
the shares that the subprocess had. So a heater that must follow the heat demand's shape is short
in the coldest hours only, and not by the same share all year.
"""

from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from energy_cli.scenario.parameters import (
    COMMODITY,
    OUTSIDE,
    PARAMETERS,
    STEP,
    SUBPROCESS,
    YEAR,
)
from energy_cli.scenario.scenario import Scenario, Subprocess, default_data

_DUTIES = ("output_profile", "min_eout", "out_frac_min", "out_frac_max")
_COLUMNS = (SUBPROCESS, "process", "input", "output", "storage", "color")
_RED = "#e0002b"
_NOISE = 1e-7
"""Of the largest flow."""


@dataclass(frozen=True)
class Shortfalls:
    """`lacking` is, by shortfall and commodity, what one unit of the one leaves of the other."""

    original: Scenario
    scenario: Scenario
    lacking: xr.DataArray

    @classmethod
    def of(cls, original: Scenario) -> "Shortfalls":
        data = original.data
        definitions = _definitions(data)
        taken = {*data[SUBPROCESS].values, *data[COMMODITY].values}
        supplies = _is_bound_supplier(data)
        split = np.flatnonzero(is_demand(data) | supplies)
        shortfalls, duties = [], []
        lacking = np.zeros((len(split), data.sizes[COMMODITY]))
        for row, s in enumerate(split):
            real = definitions[s]
            short, duty = (_unused(f"{real.name} ({k})", taken) for k in ("unserved", "asked"))
            definitions[s] = replace(real, output=duty)
            shortfalls.append(Subprocess(short, short, OUTSIDE, duty))
            duties.append(Subprocess(duty, duty, duty, real.output))
            commodity = data.indexes[COMMODITY].get_loc(real.output if supplies[s] else real.input)
            lacking[row, commodity] = 1 if supplies[s] else 1 / float(data["efficiency"][s])
        wider = _with_subprocesses(data, [*definitions, *shortfalls, *duties])
        for name in _DUTIES:
            values = wider[name].values
            values[len(values) - len(split) :] = values[split]
            values[split] = PARAMETERS[name].default
        coords = {SUBPROCESS: [s.name for s in shortfalls], COMMODITY: data[COMMODITY].values}
        return cls(
            original,
            replace(original, data=wider),
            xr.DataArray(lacking, coords, dims=list(coords)),
        )

    def unserved(self, output: xr.DataArray) -> xr.DataArray:
        """By commodity, year and step, from the Pout of a plan for `scenario`."""
        short = output.sel({SUBPROCESS: self.lacking[SUBPROCESS]})
        power = self.lacking.dot(short, dim=SUBPROCESS).transpose(COMMODITY, YEAR, STEP)
        return power.where(power > _NOISE * output.max(), 0)

    def folded(self, decisions: xr.Dataset) -> tuple[Scenario, xr.Dataset]:
        """The plan in the original's terms, with one supply for all that a commodity lacks."""
        data = self.original.data
        own = decisions.sel({SUBPROCESS: data[SUBPROCESS]}).copy(deep=True)
        short = decisions["Pout"].sel({SUBPROCESS: self.lacking[SUBPROCESS]}).values
        split = np.flatnonzero(is_demand(data) | _is_bound_supplier(data))
        for s, power, lacking in zip(split, short, self.lacking.values, strict=True):
            if data["output"].values[s] == OUTSIDE:  # a demand is shown in full
                own["Pout"].values[s] += power
                own["Pin"].values[s] += power * lacking.sum()
        unserved = self.unserved(decisions["Pout"])
        commodities = data[COMMODITY].values[unserved.any((YEAR, STEP)).values]
        taken = set(data[SUBPROCESS].values)
        names = [_unused(f"unserved {commodity}", taken) for commodity in commodities]
        supplies = [
            Subprocess(name, "unserved", OUTSIDE, commodity, color=_RED)
            for name, commodity in zip(names, commodities, strict=True)
        ]
        wider = _with_subprocesses(data, [*_definitions(data), *supplies])
        own = own.reindex({SUBPROCESS: wider[SUBPROCESS]}, fill_value=0.0)
        for name in ("Pin", "Pout"):
            own[name].loc[names] = unserved.sel({COMMODITY: commodities}).values
        return replace(self.original, data=wider), own


def is_demand(data: xr.Dataset) -> np.ndarray:
    takes = (data["output"] == OUTSIDE) & (data["input"] != OUTSIDE) & (data["efficiency"] > 0)
    return (takes & (data["min_eout"] > 0).any(YEAR)).values


def _is_bound_supplier(data: xr.Dataset) -> np.ndarray:
    """It must follow a shape or keep a share in a commodity that only demands take."""
    converted = data["input"].values[(data["output"] != OUTSIDE).values]
    final = np.setdiff1d(data["input"].values[is_demand(data)], converted)
    bound = data["output_profile"].notnull().all(STEP) | (data["out_frac_min"] > 0).any(YEAR)
    return (bound & data["output"].isin(final)).values


def _definitions(data: xr.Dataset) -> list[Subprocess]:
    columns = (data[name].values.tolist() for name in _COLUMNS)
    return [Subprocess(*row) for row in zip(*columns, strict=True)]


def _with_subprocesses(data: xr.Dataset, definitions: list[Subprocess]) -> xr.Dataset:
    """The first of `definitions` keep their parameters, and the rest have the defaults."""
    colors = dict(zip(data[COMMODITY].values, data["commodity_color"].values, strict=True))
    years, accounting = data[YEAR].values.tolist(), data.attrs["accounting"]
    wider = default_data(definitions, years, data[STEP].values, colors, accounting)
    for name, parameter in PARAMETERS.items():
        rows = slice(data.sizes[SUBPROCESS]) if SUBPROCESS in parameter.dims else ...
        wider[name].values[rows] = data[name].values
    return wider


def _unused(name: str, taken: set[str]) -> str:
    while name in taken:
        name += "'"
    taken.add(name)
    return name
