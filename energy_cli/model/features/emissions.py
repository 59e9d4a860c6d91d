"""CO2: its price, its yearly limit and its budget."""

import numpy as np

from energy_cli.model.formulation import Formulation
from energy_cli.scenario.parameters import SUBPROCESS, YEAR

PENALTY = 1e-3
"""Limits on CO2 give way before all others, so that they show the lowest that is reachable."""


def add_emissions(f: Formulation) -> None:
    """sum(spec_co2 * Eouttot) <= annual_co2_limit; and that over all years <= co2_budget."""
    p, unit = f.inputs, _co2_unit(f)
    emitters = f.mean_output.of(p.has("spec_co2"))
    charge = p["spec_co2"] * p["co2_price"] * p["co2_cost_weight"]
    f.add_cost(emitters, charge * p.timeline.year_hours)
    annual = emitters.total(SUBPROCESS, p["spec_co2"] * f.energy_unit / unit)
    for name, emitted, penalty in (
        ("annual_co2_limit", annual, PENALTY),
        ("co2_budget", annual.total(YEAR, p["year_weight"]), 1.2 * PENALTY),
    ):
        if (p[name].values < (np.inf if emitters.terms else 0)).any():
            f.add_limits(emitted, unit, most=name, penalties=(None, penalty))


def _co2_unit(f: Formulation) -> float:
    """What one unit of the dirtiest output emits in a year; in a careful LP, nearer the cleanest.

    Solvers take coefficients below 1e-9 for zero.
    """
    factors = abs(f.inputs["spec_co2"].values)
    largest = factors.max() or 1.0
    if f.scale.careful:
        largest = np.sqrt(largest * factors.min(where=factors > 0, initial=largest))
    return float(largest) * f.energy_unit
