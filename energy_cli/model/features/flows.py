"""What each subprocess puts out and takes in, and what that costs or earns.

`flow` is Pout where there is no output profile, and `mean_flow` its yearly mean where there is.
`intake` is Pin where that does not follow from Pout.
"""

import linopy
import numpy as np
import xarray as xr
from linopy import LinearExpression

from energy_cli.model.formulation import EITHER, MOST, Formulation
from energy_cli.model.inputs import any_given, ever
from energy_cli.scenario import derived
from energy_cli.scenario.parameters import COMMODITY, OUTSIDE, STEP, SUBPROCESS, YEAR


def add_flows(f: Formulation) -> None:
    f.Pout = _output(f)
    f.Pin = _input(f)
    f.produced = by_commodity(f, f.Pout, f.data["output"])
    f.consumed = by_commodity(f, f.Pin, f.data["input"])


def add_running_costs(f: Formulation) -> None:
    weight = f.data["running_weight"] * f.hours
    f.add_cost(f.mean_output, f.data["opex_cost_energy"] * weight)
    if priced := f.those(any_given(f.data, {"opex_cost_energy_profile"})):
        by_step = priced["opex_cost_energy_profile"] * weight / f.data.sizes[STEP]
        f.add_cost(f.output(priced), by_step)


def add_free_flow(f: Formulation, name: str, of: xr.Dataset) -> LinearExpression:
    """Where capacity has no variable, a bound keeps the flow from steps in which none can run."""
    can_run = ((of["usable"] > 0) | of["sized"]) & (of["efficiency"] > 0)
    inputs = dict.fromkeys(("availability_profile", "technical_availability", "efficiency"), MOST)
    upper = xr.where(can_run, np.inf, 0.0)
    return f.add_variable(name, of, STEP, upper=upper, **inputs).to_linexpr()  # type: ignore[arg-type]


def by_commodity(f: Formulation, power: LinearExpression, ends: xr.DataArray) -> LinearExpression:
    totals = power.groupby(ends.rename(COMMODITY)).sum()
    return totals.reindex({COMMODITY: [*f.data[COMMODITY].values, OUTSIDE]}).fillna(0)


def has_own_input(data: xr.Dataset) -> xr.DataArray:
    """With efficiency 0, as in a store, the input does not follow from the output."""
    return data["storage"] | ever(data["efficiency"] == 0)


def joined(parts: list[LinearExpression]) -> LinearExpression:
    return linopy.merge(parts, dim=SUBPROCESS, cls=LinearExpression) if parts[1:] else parts[0]


def _output(f: Formulation) -> LinearExpression:
    parts = []
    if free := f.those(~f.data["shaped"]):
        parts.append(add_free_flow(f, "flow", free))
    if shaped := f.those(f.data["shaped"]):
        upper = xr.where(shaped["efficiency"] > 0, np.inf, 0.0)
        mean = f.add_variable("mean_flow", shaped, upper=upper, efficiency=MOST)
        parts.append(mean * shaped["shape"])
    return joined(parts).sel({SUBPROCESS: f.data[SUBPROCESS]})


def _input(f: Formulation) -> LinearExpression:
    """Pout = Pin * efficiency, for all but storage."""
    parts, own_input = [], has_own_input(f.data)
    if tied := f.those(~own_input):
        parts.append(f.output(tied) / derived.efficiency(tied))
    if own := f.those(own_input):
        parts.append(f.add_variable("intake", own, STEP).to_linexpr())
    if at_times := f.those(own_input & ~f.data["storage"] & ever(f.data["efficiency"] > 0)):
        converted = f.variable("intake", at_times) * derived.efficiency(at_times)
        converts = (at_times["efficiency"] > 0).transpose(SUBPROCESS, YEAR)
        f.add_rows("conversion", f.output(at_times) - converted == 0, converts, efficiency=EITHER)
    return joined(parts).sel({SUBPROCESS: f.data[SUBPROCESS]})
