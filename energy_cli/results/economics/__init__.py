"""What the duals say about a plan: prices, figures for each subprocess, limits and notes."""

import numpy as np
import xarray as xr

from energy_cli.basics.tolerances import PLAN_NOISE
from energy_cli.results.balance import consumption
from energy_cli.results.economics.capacity_worth import CapacityWorth
from energy_cli.results.economics.carbon import Carbon
from energy_cli.results.economics.caveats import caveats
from energy_cli.results.economics.indicators import indicators, reserve_figures
from energy_cli.results.economics.leeway import Leeway
from energy_cli.results.economics.limits import binding_limits, savings_per_unit
from energy_cli.results.economics.market import Market
from energy_cli.results.economics.notes import notes
from energy_cli.results.economics.on_paper import warnings_on_paper
from energy_cli.results.economics.outcome import Array, Outcome, ratio
from energy_cli.results.economics.shadow_prices import ShadowPrices
from energy_cli.results.nominal import objective_note
from energy_cli.results.record import with_limits, with_problems
from energy_cli.scenario.parameters import DECLARED
from energy_cli.scenario.scenario import Scenario
from energy_cli.scenario.variables import VARIABLES


def with_economics(results: xr.Dataset, scenario: Scenario, duals: xr.Dataset) -> xr.Dataset:
    """`duals` are derivatives of TOTEX in coherent units, as `model.duals` describes them."""
    units = scenario.units
    o = Outcome(results, units)
    leeway = Leeway(ShadowPrices(o, duals))
    carbon = Carbon(leeway)
    market = Market(leeway, carbon.charge)
    capacity = CapacityWorth(market)
    savings = savings_per_unit(market, capacity) | carbon.worth(capacity)
    for name, owner in scenario.sources.settled:
        if name in savings:
            savings[name][results.indexes[DECLARED[name].dims[0]].get_loc(owner)] = 0
    is_fixed = bool(scenario.sources.settled)

    price = _without_rounding(ratio(market.prices(), o.weight[:, None]))
    if o.unknown:
        by_grid = np.where(o.is_in_live_grid, market.duals.balance, np.nan)
        price = np.where(o.idle[:-1], _without_rounding(ratio(by_grid, o.weight[:, None])), price)
    used = np.where(o.idle[:-1], 0, consumption(results).values * units.factor("energy"))
    # Where all is only passed on, as at a junction of lines, what passes weighs instead.
    has_consumers = o.timeline.mean(used / o.step_hours)[..., None] > o.noise
    used = np.where(has_consumers | o.idle[:-1], used, o["Enetcons"])
    of_reserve = reserve_figures(o, leeway.duals.raw("reserve")) if "reserve" in duals else {}
    figures = indicators(o, price, of_reserve.get("reserve_price")) | {
        **of_reserve,
        "price": price,
        "mean_price": ratio(np.where(used > 0, price * used, 0).sum(axis=2), used.sum(axis=2)),
        "co2_shadow_price": ratio(savings["annual_co2_limit"], o.weight),
        "capex_cut_to_build": capacity.capex_cut() * (np.nan if is_fixed else 1),
    }
    if np.isfinite(o["co2_budget"]):
        figures["co2_budget_price"] = ratio(savings["co2_budget"] * o["year_weight"], o.weight)
    arrays = {
        v.name: (
            v.dims,
            figures[v.name] / units.factor(v.quantity),
            {"units": units.label(v.quantity), "long_name": v.meaning},
        )
        for v in VARIABLES.values()
        if v.name in figures
    }
    results = with_limits(results.assign(arrays), binding_limits(o, savings, scenario.sources))
    on_paper = warnings_on_paper(scenario, market, price)
    remarks = [*on_paper, *notes(o, figures, scenario.sources), *caveats(o, savings, is_fixed)]
    return with_problems(results, [*remarks, *objective_note(results)])


def _without_rounding(price: Array) -> Array:
    """So that a price of zero is never shown as -0.00000002."""
    sizes = abs(price[abs(price) > 0])
    least = PLAN_NOISE * np.quantile(sizes, 0.75) if sizes.size else 0
    return np.where(abs(price) <= least, 0, price)
