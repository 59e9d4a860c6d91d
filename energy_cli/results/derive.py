"""From the decisions of a plan to every variable of the formulation."""

import numpy as np
import xarray as xr

from energy_cli.scenario.parameters import COMMODITY, PARAMETERS, STEP, SUBPROCESS, YEAR
from energy_cli.scenario.scenario import Scenario
from energy_cli.scenario.units import Units
from energy_cli.scenario.variables import VARIABLES


def derive(scenario: Scenario, decisions: xr.Dataset) -> xr.Dataset:
    """The plan and the resolved inputs, in the workbook's units.

    `decisions` holds Pout, Pin, E_storage_level and the three capacities, in coherent units.
    """
    data = scenario.coherent
    plan = decisions.copy()
    step_hours = float(data["dt"] * data["w"])
    plan["Eouttime"] = plan["Pout"] * step_hours
    plan["Eintime"] = plan["Pin"] * step_hours
    plan["Eouttot"] = plan["Eouttime"].sum(STEP, skipna=False)
    plan["Eintot"] = plan["Eintime"].sum(STEP, skipna=False)
    plan["Enetgen"] = _by_commodity(plan["Eouttime"], data, "output")
    plan["Enetcons"] = _by_commodity(plan["Eintime"], data, "input")
    plan["E_storage_level_max"] = (plan["Cap_active"] / data["c_rate"]).where(data["storage"], 0)
    plan["Total_annual_co2_emission"] = (plan["Eouttot"] * data["spec_co2"]).sum(SUBPROCESS)
    plan.update(_costs(plan, data))

    units = scenario.units
    for name in plan.data_vars:
        if (factor := units.factor(VARIABLES[str(name)].quantity)) != 1:
            plan[name] = plan[name] / factor
    return labelled(scenario.resolved.assign(plan.data_vars), units)


def labelled(results: xr.Dataset, units: Units) -> xr.Dataset:
    """Give each declared array its unit and meaning."""
    results = results.copy()
    for name, array in results.data_vars.items():
        if declared := VARIABLES.get(str(name)) or PARAMETERS.get(str(name)):
            array.attrs = {"units": units.label(declared.quantity), "long_name": declared.meaning}
    return results


def _by_commodity(energy: xr.DataArray, data: xr.Dataset, side: str) -> xr.DataArray:
    belongs = (data[COMMODITY] == data[side]).values.astype(float)
    coords = {dim: data[dim] for dim in (COMMODITY, YEAR, STEP)}
    return xr.DataArray(np.tensordot(belongs, energy.values, 1), coords, dims=list(coords))


def _costs(plan: xr.Dataset, data: xr.Dataset) -> dict[str, xr.DataArray]:
    running = data["discount_factor"] * data["year_weight"]
    invested = plan["Cap_new"] * data["capex_cost_power"]
    salvage = invested * data["salvage_factor"]
    costs = {
        "cost_investment": invested * data["discount_factor"],
        "cost_salvage": 0 - salvage,
        "cost_fixed": plan["Cap_active"] * data["opex_cost_power"] * running,
        "cost_variable": plan["Eouttot"] * data["opex_cost_energy"] * running,
        "cost_co2": plan["Eouttot"]
        * data["spec_co2"]
        * data["co2_price"]
        * data["co2_cost_weight"],
    }
    capex = costs["cost_investment"].sum() - salvage.sum()
    opex = costs["cost_fixed"].sum() + costs["cost_variable"].sum()
    if data.attrs["accounting"] == "literal":
        capex = capex + costs["cost_co2"].sum()
    else:
        opex = opex + costs["cost_co2"].sum()
    return costs | {
        "DiscountedSalvageValue": salvage,
        "TotalSalvageValue": salvage.sum(),
        "CAPEX": capex,
        "OPEX": opex,
        "TOTEX": capex + opex,
    }
