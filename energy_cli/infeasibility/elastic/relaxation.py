"""The model with limits that give way at a price, and with no other costs.

It always has a plan, because with no demand nothing needs to flow. Its optimum is a smallest
change of limits that makes the real model feasible. Only yearly variables are added, so it is
solved by the same methods as the real model, and about as fast.
"""

from dataclasses import dataclass

import numpy as np
import xarray as xr
from linopy import LinearExpression

from energy_cli.lp.program import Program
from energy_cli.model.build import Amendment, build
from energy_cli.model.constraints.annual import annual_emissions
from energy_cli.model.inputs import Scale, choose_scale, co2_unit, hours, lp_inputs
from energy_cli.model.variables import Symbols
from energy_cli.scenario.parameters import PARAMETERS, STEP, SUBPROCESS, YEAR

CO2 = "annual_co2_limit"
PRICES = {CO2: 1e-3, "cap_max": 1.0, "max_eout": 1.25, "min_eout": 30.0}
"""The CO2 limit gives way first, so that it shows the lowest reachable, and demand last."""
BAN = 3
"""A maximum of 0 is more deliberate than any other, and this many times dearer to raise."""
_COSTS = ("opex_cost_energy", "opex_cost_power", "capex_cost_power", "co2_price")


@dataclass(frozen=True)
class Elastic:
    """The limit `name` has the rows `elastic_<name>` and the columns `slack_<name>`."""

    program: Program
    data: xr.Dataset
    scale: Scale

    @classmethod
    def of(cls, data: xr.Dataset) -> "Elastic":
        scale = Scale(choose_scale(data).power)
        limits = lp_inputs(data, scale)
        lifted = {
            n: xr.full_like(data[n], PARAMETERS[n].default, float) for n in (*PRICES, *_COSTS)
        }
        capped = data[SUBPROCESS].values[(data["cap_max"] < np.inf).any(YEAR).values]
        amendment = Amendment(lambda symbols, _: _add_limits(symbols, limits), list(capped))
        return cls(Program.of(build(data.assign(lifted), scale, amendment)), data, scale)

    @property
    def unit_price(self) -> float:
        return _unit_price(self.data)

    def size_of_unit(self, name: str) -> float:
        """One unit of a limit in the LP, in coherent units."""
        per_power = {CO2: co2_unit(self.data), "cap_max": 1.0}.get(name, hours(self.data))
        return per_power * self.scale.power


def _unit_price(data: xr.Dataset) -> float:
    """So that prices stay well above the solver's tolerance when spread over all steps."""
    return float(max(data.sizes[STEP], 1000))


def _add_limits(s: Symbols, limits: xr.Dataset) -> None:
    penalties = []
    for name, price in PRICES.items():
        limit = limits[name]
        applies = limit != PARAMETERS[name].default
        if not applies.any() or (name == CO2 and not limits["co2_per_output"].any()):
            continue
        if name != CO2:
            chosen = {SUBPROCESS: applies.any(YEAR).values}
            limit, applies = limit.isel(chosen), applies.isel(chosen)
        coords = [limit.indexes[dim] for dim in limit.dims]
        upper = xr.where(applies, np.inf, 0.0)
        slack = s.model.add_variables(0, upper, coords=coords, name=f"slack_{name}")
        limited = _limited(s, name, limit)
        side, sign = (limited + slack, ">=") if name == "min_eout" else (limited - slack, "<=")
        right = limit.where(applies, 0)
        s.model.add_constraints(side, sign, right, name=f"elastic_{name}", mask=applies)
        dearer = 1 if name == CO2 else xr.where(limit == 0, BAN, 1) * _tie_breaker(limit)
        penalties.append((slack * (dearer * price * _unit_price(limits))).sum())
    if penalties:
        s.model.add_objective(sum(penalties[1:], penalties[0]), overwrite=True)


def _tie_breaker(limit: xr.DataArray) -> xr.DataArray:
    """Between equally good limits, an interior solution would raise each a little."""
    return xr.DataArray(np.linspace(1, 1.1, limit.sizes[SUBPROCESS]), [limit.indexes[SUBPROCESS]])


def _limited(s: Symbols, name: str, limit: xr.DataArray) -> LinearExpression:
    if name == CO2:
        return annual_emissions(s)
    whole = s.model.variables["Cap_active"].to_linexpr() if name == "cap_max" else s.mean_output
    return whole.sel({SUBPROCESS: limit[SUBPROCESS]})
