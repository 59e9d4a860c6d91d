"""What a plan costs, kind by kind."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from energy_cli.scenario import derived, weights
from energy_cli.scenario.parameters import STEP
from energy_cli.scenario.peaks import Bill, bills_of
from energy_cli.scenario.timeline import Timeline
from energy_cli.scenario.variables import COSTS


def costs_of_plan(plan: dict[str, xr.Variable], data: xr.Dataset) -> dict[str, xr.Variable]:
    """Each of `COSTS`, and their totals. The plan and the data are coherent."""
    p, accounting = data.variables, data.attrs["accounting"]
    running = p["discount_factor"] * p["year_weight"]
    invested = (
        plan["Cap_new"] * p["capex_cost_power"]
        + plan["E_storage_new"] * p["capex_cost_storage"]
        + (plan["Cap_new"] > 0) * p["capex_cost_base"]
    )
    salvage = invested * p["salvage_factor"]
    if accounting == "annuity":
        investment = derived.standing(invested * weights.annuity_factor(data), data) * running
    else:
        investment = invested * p["discount_factor"]
    fixed = plan["Cap_active"] * p["opex_cost_power"]
    fixed = fixed + plan["E_storage_level_max"] * p["opex_cost_storage"]
    price, emitted = derived.energy_price(data), plan["Eouttot"] * p["spec_co2"]
    peak_cost = xr.zeros_like(fixed)
    for bill, paid in paid_for_peaks(plan["Pout"].values, data):
        peak_cost.values[bill.subprocess] += paid
    costs = {
        "cost_investment": investment,
        "cost_salvage": 0 - salvage,
        "cost_fixed": fixed * running,
        "cost_variable": _paid(plan, price.clip(min=0)) * running,
        "cost_peak": peak_cost * running,
        "cost_start": start_cost_by_step(plan, data).sum(STEP) * running,
        "cost_revenue": _paid(plan, price.clip(max=0)) * running + 0.0,
        "cost_co2": emitted * p["co2_price"] * p["co2_cost_weight"] + 0.0,
    }
    capital = {cost.name for cost in COSTS if cost.paid_for == "investment"}
    capital |= {"cost_co2"} if accounting == "literal" else set()
    totals = {cost.name: costs[cost.name].values.sum() for cost in COSTS}
    capex = xr.Variable((), sum(total for name, total in totals.items() if name in capital))
    opex = xr.Variable((), sum(total for name, total in totals.items() if name not in capital))
    return costs | {
        "invested": invested,
        "DiscountedSalvageValue": salvage,
        "TotalSalvageValue": salvage.sum(),
        "CAPEX": capex,
        "OPEX": opex,
        "TOTEX": capex + opex,
    }


def paid_for_peaks(output: np.ndarray, data: xr.Dataset) -> Iterator[tuple[Bill, np.ndarray]]:
    """Each bill, with what it adds to each year's cost: in money, if the data are coherent."""
    for bill in bills_of(data):
        price = data.variables["peak_charges"].values[bill.charge] * bill.weight
        yield bill, price * output[bill.subprocess][:, bill.picked].max(axis=1)


def peak_cost_by_step(output: np.ndarray, data: xr.Dataset) -> dict[int, np.ndarray]:
    """By subprocess, year and step: each bill's cost, spread evenly over its hours."""
    hours, spread = Timeline(data).hours, dict[int, np.ndarray]()
    for bill, paid in paid_for_peaks(output, data):
        own = spread.setdefault(bill.subprocess, np.zeros(output.shape[1:]))
        own[:, bill.steps] += paid[:, None] * hours[bill.steps] / hours[bill.steps].sum()
    return spread


def start_cost_by_step(plan: Mapping[Any, xr.Variable], data: xr.Dataset) -> xr.Variable:
    """What the starts in each step add to a year's cost. Without any, there is one step of 0."""
    if "Start" not in plan:
        return xr.Variable(derived.AXES, np.zeros((*plan["Cap_new"].shape, 1)))
    return plan["Start"].fillna(0) * data.variables["start_cost"] * Timeline(data).w


def _paid(plan: dict[str, xr.Variable], price: xr.Variable) -> xr.Variable:
    if STEP not in price.dims:
        return plan["Eouttot"] * price
    paid = np.einsum("syt,syt->sy", plan["Eouttime"].values, price.values)
    return plan["Eouttot"].copy(data=paid)


def costs_of(results: xr.Dataset) -> dict[str, NDArray[np.float64]]:
    """By label, subprocess and year. They add up to TOTEX.

    Revenue, peak charges and starts are left out if there are none.
    """
    costs = {
        cost.label: results.variables[cost.name].values for cost in COSTS if cost.name in results
    }
    return {
        label: cost
        for label, cost in costs.items()
        if label not in ("revenue", "peak", "starts") or cost.any()
    }


def turnover(results: xr.Dataset) -> float:
    """Costs and revenues together. Unlike TOTEX, it is a measure of size where those cancel."""
    values = {cost: results.variables[cost.name].values for cost in COSTS if cost.name in results}
    return float(
        sum((v if c.paid_for == "investment" else abs(v)).sum() for c, v in values.items())
    )
