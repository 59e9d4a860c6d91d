import numpy as np
from linopy import LinearExpression

from energy_cli.model.variables import Symbols
from energy_cli.scenario.parameters import SUBPROCESS, YEAR


def add_energy_limits(s: Symbols) -> None:
    """min_eout <= Eouttot <= max_eout. With an output profile, these are bounds on `mean_flow`."""
    for name, sign, slack_value in (("min_eout", ">=", 0), ("max_eout", "<=", np.inf)):
        if limited := s.those((s.data[name] != slack_value).any(YEAR) & ~s.data["shaped"]):
            applies = limited[name] != slack_value
            output = s.mean_output.sel({SUBPROCESS: limited[SUBPROCESS]})
            limit = limited[name].where(applies, 0)
            s.model.add_constraints(output, sign, limit, name=name, mask=applies)


def annual_emissions(s: Symbols) -> LinearExpression:
    """sum(spec_co2 * Eouttot), in units of `s.data["co2_unit"]`."""
    return s.mean_output @ s.data["co2_per_output"]


def add_co2_limit(s: Symbols) -> None:
    """Total_annual_co2_emission <= annual_co2_limit."""
    applies = s.data["annual_co2_limit"] < np.inf
    if applies.any() and s.data["co2_per_output"].any():
        limit = s.data["annual_co2_limit"].where(applies, 0)
        name = "annual_co2_limit"
        s.model.add_constraints(annual_emissions(s), "<=", limit, name=name, mask=applies)
