"""From the decisions of a plan to every variable of the formulation."""

import numpy as np
import xarray as xr

from energy_cli.results.costs import costs_of_plan
from energy_cli.results.nominal import nominal_figures
from energy_cli.results.operation import operation_figures
from energy_cli.results.periods import period_figures
from energy_cli.scenario import derived
from energy_cli.scenario.flows import SIDES, by_commodity
from energy_cli.scenario.parameters import COMMODITY, DECLARED, PERIOD, STEP, SUBPROCESS, YEAR
from energy_cli.scenario.scenario import Scenario, in_coherent_units
from energy_cli.scenario.timeline import Timeline
from energy_cli.scenario.units import Units
from energy_cli.scenario.variables import REVERSE, VARIABLES

DECISIONS = (
    "Pout", "Pin", "E_storage_level", "Cap_new", "Cap_res", "Cap_active", "E_storage_new",
    "E_storage_res", "Spill", "Cap_on", "Start", "Reserve", *(v.name for v in REVERSE),
)  # fmt: skip
"""All else follows from these. Those from Spill on need a model with their feature."""


def derive(scenario: Scenario, decisions: xr.Dataset) -> xr.Dataset:
    """The plan and the resolved inputs, in the workbook's units, from coherent `DECISIONS`."""
    resolved, units = scenario.resolved, scenario.units
    data = in_coherent_units(resolved, units)
    plan = {str(name): decisions.variables[name] for name in decisions.data_vars}
    timeline = Timeline(data)
    hours = xr.Variable(STEP, timeline.hours)
    for side, net in zip(SIDES, ("Enetcons", "Enetgen"), strict=True):
        plan[f"E{side}time"] = plan[f"P{side}"] * hours
        plan[f"E{side}tot"] = plan[f"E{side}time"].sum(STEP, skipna=False)
        power = by_commodity(decisions, data, side)[:-1]
        plan[net] = xr.Variable((COMMODITY, YEAR, STEP), power) * hours
    plan |= derived.store_sizes(plan, data)
    emitted = plan["Eouttot"] * data.variables["spec_co2"]
    plan["Total_annual_co2_emission"] = emitted.sum(SUBPROCESS)
    if "Spill" in plan:
        inflow = derived.grid(data, data.variables["inflow_profile"] * data.variables["storage"])
        for name, power in (("inflow_energy", inflow), ("spilt_energy", plan["Spill"].values)):
            plan[name] = xr.Variable((SUBPROCESS, YEAR), timeline.total(power))
    plan |= operation_figures(plan, data) | nominal_figures(plan, data)
    plan |= costs_of_plan(plan, data) | period_figures(plan, data)
    if timeline.periods:
        resolved = resolved.assign_coords({PERIOD: np.array(timeline.periods, dtype=object)})
    factors = {name: units.factor(VARIABLES[name].quantity) for name in plan}
    plan |= {name: plan[name] / factor for name, factor in factors.items() if factor != 1}
    return labelled(resolved.assign(plan), units)


def decisions_of(results: xr.Dataset, units: Units) -> xr.Dataset:
    """In coherent units, as `derive` takes them."""
    present = [name for name in DECISIONS if name in results]
    return xr.Dataset({n: results[n] * units.factor(VARIABLES[n].quantity) for n in present})


def labelled(results: xr.Dataset, units: Units) -> xr.Dataset:
    """Give each declared array its unit and meaning."""
    results = results.copy()
    for name, array in results.variables.items():
        if declared := VARIABLES.get(str(name)) or DECLARED.get(str(name)):
            array.attrs = {"units": units.label(declared.quantity), "long_name": declared.meaning}
    return results
