"""From the decisions of a plan to every variable of the formulation."""

import numpy as np
import xarray as xr

from energy_cli.results.flows import by_commodity
from energy_cli.scenario import derived, weights
from energy_cli.scenario.parameters import DECLARED, STEP, SUBPROCESS
from energy_cli.scenario.scenario import Scenario
from energy_cli.scenario.units import Units
from energy_cli.scenario.variables import REVERSE, VARIABLES

DECISIONS = (
    "Pout", "Pin", "E_storage_level", "Cap_new", "Cap_res", "Cap_active", "E_storage_new",
    "E_storage_res", *(v.name for v in REVERSE),
)  # fmt: skip
"""All else follows from these. The reverse flows exist only with two-way subprocesses."""


def derive(scenario: Scenario, decisions: xr.Dataset) -> xr.Dataset:
    """The plan and the resolved inputs, in the workbook's units, from coherent `DECISIONS`."""
    data = scenario.coherent
    plan = decisions.copy()
    step_hours = float(data["dt"] * data["w"])
    plan["Eouttime"] = plan["Pout"] * step_hours
    plan["Eintime"] = plan["Pin"] * step_hours
    plan["Eouttot"] = plan["Eouttime"].sum(STEP, skipna=False)
    plan["Eintot"] = plan["Eintime"].sum(STEP, skipna=False)
    plan["Enetgen"] = by_commodity(plan, data, "out") * step_hours
    plan["Enetcons"] = by_commodity(plan, data, "in") * step_hours
    plan.update(_store_sizes(plan, data))
    plan["Total_annual_co2_emission"] = (plan["Eouttot"] * data["spec_co2"]).sum(SUBPROCESS)
    plan.update(_costs(plan, data))

    units = scenario.units
    for name in plan.data_vars:
        if (factor := units.factor(VARIABLES[str(name)].quantity)) != 1:
            plan[name] = plan[name] / factor
    return labelled(scenario.resolved.assign(plan.data_vars), units)


def decisions_of(results: xr.Dataset, units: Units) -> xr.Dataset:
    """In coherent units, as `derive` takes them."""
    present = [name for name in DECISIONS if name in results]
    return xr.Dataset({n: results[n] * units.factor(VARIABLES[n].quantity) for n in present})


def labelled(results: xr.Dataset, units: Units) -> xr.Dataset:
    """Give each declared array its unit and meaning."""
    results = results.copy()
    for name, array in results.data_vars.items():
        if declared := VARIABLES.get(str(name)) or DECLARED.get(str(name)):
            array.attrs = {"units": units.label(declared.quantity), "long_name": declared.meaning}
    return results


def _store_sizes(plan: xr.Dataset, data: xr.Dataset) -> dict[str, xr.DataArray]:
    tied = data["storage"] & data["c_rate"].notnull()
    new, old, active = (
        plan[name] / data["c_rate"] for name in ("Cap_new", "Cap_res", "Cap_active")
    )
    own_new, own_old = plan["E_storage_new"], plan["E_storage_res"]
    return {
        "E_storage_new": new.where(tied, own_new),
        "E_storage_res": old.where(tied, own_old),
        "E_storage_level_max": active.where(tied, own_old + derived.standing(own_new, data)),
    }


def _costs(plan: xr.Dataset, data: xr.Dataset) -> dict[str, xr.DataArray]:
    accounting = data.attrs["accounting"]
    running = data["discount_factor"] * data["year_weight"]
    invested = (
        plan["Cap_new"] * data["capex_cost_power"]
        + plan["E_storage_new"] * data["capex_cost_storage"]
        + (plan["Cap_new"] > 0) * data["capex_cost_base"]
    )
    salvage = invested * data["salvage_factor"]
    if accounting == "annuity":
        investment = derived.standing(invested * weights.annuity_factor(data), data) * running
    else:
        investment = invested * data["discount_factor"]
    fixed = plan["Cap_active"] * data["opex_cost_power"]
    fixed = fixed + plan["E_storage_level_max"] * data["opex_cost_storage"]
    price = derived.energy_price(data)
    emitted = plan["Eouttot"] * data["spec_co2"]
    costs = {
        "cost_investment": investment,
        "cost_salvage": 0 - salvage,
        "cost_fixed": fixed * running,
        "cost_variable": _paid(plan, price.clip(min=0)) * running,
        "cost_revenue": _paid(plan, price.clip(max=0)) * running + 0.0,
        "cost_co2": emitted * data["co2_price"] * data["co2_cost_weight"] + 0.0,
    }
    capex = investment.sum() - salvage.sum()
    opex = (costs["cost_fixed"] + costs["cost_variable"] + costs["cost_revenue"]).sum()
    if accounting == "literal":
        capex = capex + costs["cost_co2"].sum()
    else:
        opex = costs["cost_co2"].sum() + opex
    return costs | {
        "DiscountedSalvageValue": salvage,
        "TotalSalvageValue": salvage.sum(),
        "CAPEX": capex,
        "OPEX": opex,
        "TOTEX": capex + opex,
    }


def _paid(plan: xr.Dataset, price: xr.DataArray) -> xr.DataArray:
    if STEP not in price.dims:
        return plan["Eouttot"] * price
    return plan["Eouttot"].copy(
        data=np.einsum("syt,syt->sy", plan["Eouttime"].values, price.values)
    )
