"""What the duals say about a plan: prices, figures for each subprocess, limits and notes."""

import numpy as np
import xarray as xr

from energy_cli.scenario.scenario import Scenario
from energy_cli.solution.indicators import indicators
from energy_cli.solution.outcome import Outcome, ratio
from energy_cli.solution.record import with_limits
from energy_cli.solution.variables import ECONOMICS


def with_economics(results: xr.Dataset, scenario: Scenario, duals: xr.Dataset) -> xr.Dataset:
    """`duals` are derivatives of TOTEX in coherent units, as `model.duals` describes them."""
    units = scenario.units
    o = Outcome(results, units, duals)
    price = ratio(o.dual("balance"), o.weight[:, None] * o.step_hours)
    used = o["Enetcons"]
    figures = indicators(o, price) | {
        "price": price,
        "mean_price": ratio((price * used).sum(axis=2), used.sum(axis=2)),
        "co2_shadow_price": ratio(abs(o.dual("annual_co2_limit")), o.weight),
        "capex_cut_to_build": np.where(
            o["Cap_new"] > o.noise,
            np.nan,
            ratio(o.dual("Cap_new"), o["discount_factor"] - o["salvage_factor"]),
        ),
    }
    arrays = {
        v.name: (
            v.dims,
            figures[v.name] / units.factor(v.quantity),
            {"units": units.label(v.quantity), "long_name": v.meaning},
        )
        for v in ECONOMICS
    }
    return with_limits(results.assign(arrays), [])
