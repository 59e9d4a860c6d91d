"""What the duals say about a plan: prices, figures for each subprocess, limits and notes."""

import numpy as np
import xarray as xr

from energy_cli.results.economics.capacity_worth import CapacityWorth
from energy_cli.results.economics.indicators import indicators
from energy_cli.results.economics.limits import binding_limits
from energy_cli.results.economics.market import Market
from energy_cli.results.economics.notes import notes
from energy_cli.results.economics.outcome import NOISE, Outcome, ratio
from energy_cli.results.economics.zero_limits import co2_worth
from energy_cli.results.record import with_limits, with_problems
from energy_cli.scenario.scenario import Scenario
from energy_cli.scenario.variables import ECONOMICS
from energy_cli.verify.terms import Array


def with_economics(results: xr.Dataset, scenario: Scenario, duals: xr.Dataset) -> xr.Dataset:
    """`duals` are derivatives of TOTEX in coherent units, as `model.duals` describes them."""
    units = scenario.units
    o = Outcome(results, units, duals)
    co2_charge = _co2_charge(o)
    market = Market(o, co2_charge)
    capacity = CapacityWorth(market)
    co2 = co2_worth(o, capacity, co2_charge)

    price = _without_rounding(ratio(market.prices(), o.weight[:, None]))
    used = np.where(o.idle[:-1], 0, o["Enetcons"])
    figures = indicators(o, price) | {
        "price": price,
        "mean_price": ratio(np.where(used > 0, price * used, 0).sum(axis=2), used.sum(axis=2)),
        "co2_shadow_price": ratio(co2, o.weight),
        "capex_cut_to_build": capacity.capex_cut(),
    }
    arrays = {
        v.name: (
            v.dims,
            figures[v.name] / units.factor(v.quantity),
            {"units": units.label(v.quantity), "long_name": v.meaning},
        )
        for v in ECONOMICS
    }
    limits = binding_limits(market, capacity, co2, scenario.sources)
    results = with_limits(results.assign(arrays), limits)
    return with_problems(results, notes(o, figures, scenario.sources))


def _co2_charge(o: Outcome) -> Array:
    """What the limit adds to the cost of emitting: a limit of zero bars it altogether."""
    limit, dual = o["annual_co2_limit"], abs(o.dual("annual_co2_limit"))
    slack = np.where(np.isfinite(limit), limit - o["Total_annual_co2_emission"], 0)
    rounding = (slack > 1e-3 * limit) & (dual * slack <= NOISE * abs(o["TOTEX"]))
    return np.where(limit == 0, np.inf, np.where(rounding, 0, dual))


def _without_rounding(price: Array) -> Array:
    """So that a price of zero is never shown as -0.00000002."""
    sizes = abs(price[abs(price) > 0])
    least = NOISE * np.quantile(sizes, 0.75) if sizes.size else 0
    return np.where(abs(price) <= least, 0, price)
