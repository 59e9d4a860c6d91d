"""CO2: its price, its yearly limit and its budget."""

import numpy as np
from linopy import LinearExpression

from energy_cli.model.formulation import Formulation
from energy_cli.scenario.parameters import SUBPROCESS

PENALTY = 1e-3
"""Limits on CO2 give way before all others, so that they show the lowest that is reachable."""


def add_emissions(f: Formulation) -> None:
    data = f.data
    charge = data["spec_co2"] * data["co2_price"] * data["co2_cost_weight"]
    f.add_cost(f.mean_output, charge * f.hours)
    for name, emissions, penalty in (
        ("annual_co2_limit", annual_emissions, PENALTY),
        ("co2_budget", cumulative_emissions, 1.2 * PENALTY),
    ):
        if (data[name].values < (np.inf if data["spec_co2"].values.any() else 0)).any():
            f.add_limits(emissions(f), co2_unit(f), most=name, penalties=(None, penalty))


def co2_unit(f: Formulation) -> float:
    """What one unit of the dirtiest output emits in a year; in a careful LP, nearer the cleanest.

    Solvers take coefficients below 1e-9 for zero.
    """
    factors = abs(f.data["spec_co2"].values)
    largest = factors.max() or 1.0
    if f.scale.careful:
        largest = np.sqrt(largest * factors.min(where=factors > 0, initial=largest))
    return float(largest) * f.energy_unit


def annual_emissions(f: Formulation) -> LinearExpression:
    """sum(spec_co2 * Eouttot), in units of `co2_unit`."""
    factors = f.data["spec_co2"] * f.energy_unit / co2_unit(f)
    return (f.mean_output * factors).sum(SUBPROCESS)


def cumulative_emissions(f: Formulation) -> LinearExpression:
    return (annual_emissions(f) * f.data["year_weight"]).sum()
