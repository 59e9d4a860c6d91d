"""The costs, worked out anew from the plan and the inputs."""

from collections.abc import Iterator

import numpy as np

from energy_cli.basics.tolerances import SMALLEST_COST
from energy_cli.verify.features import commitment, peaks
from energy_cli.verify.residuals import CS_Y, Residual, equal
from energy_cli.verify.sizes import Sizes
from energy_cli.verify.terms import Array, Terms


def all_years(v: Terms, _: Sizes) -> Iterator[Residual]:
    accounting, years = v.data.attrs["accounting"], v.years
    by_rate = 1 / (1 + v["discount_rate"]) ** (years - years[0])
    discount = np.where(np.isnan(v["discount_factor"]), by_rate, v["discount_factor"])
    running = discount * v.year_weight
    investment, salvage = _capital(v, accounting, discount)
    fixed = (
        v["Cap_active"] * v["opex_cost_power"] + v["E_storage_level_max"] * v["opex_cost_storage"]
    )
    paid, earned = np.stack([_trade(v.in_year(y)) for y in range(len(years))], axis=2)
    started = np.stack([_started(v.in_year(y)) for y in range(len(years))], axis=1)
    charged = v["Eouttot"] * v["spec_co2"] * v["co2_price"]
    items = {
        "cost_investment": investment,
        "cost_salvage": -salvage,
        "cost_co2": charged * (1 if accounting == "literal" else running),
        "cost_fixed": fixed * running,
        "cost_variable": paid * running,
        "cost_peak": peaks.yearly_cost(v) * running,
        "cost_start": started * v["start_cost"] * running,
        "cost_revenue": earned * running,
    }
    floor = SMALLEST_COST * sum(abs(item).sum() for item in items.values())
    for name, item in items.items():
        yield equal(name, CS_Y, v[name], item, floor)
    yield equal("DiscountedSalvageValue", CS_Y, v["DiscountedSalvageValue"], salvage, floor)

    totex = np.sum(list(items.values()))
    capex = (investment - salvage + items["cost_co2"] * (accounting == "literal")).sum()
    yield equal("TotalSalvageValue", (), v["TotalSalvageValue"], salvage.sum(), floor)
    yield equal("CAPEX", (), v["CAPEX"], capex, floor)
    yield equal("OPEX", (), v["OPEX"], totex - capex, floor)
    yield equal("TOTEX", (), v["TOTEX"], totex, floor)


def _capital(v: Terms, accounting: str, discount: Array) -> tuple[Array, Array]:
    """What is paid for investments, and their salvage, at present value."""
    spent = v["Cap_new"] * v["capex_cost_power"] + v["E_storage_new"] * v["capex_cost_storage"]
    spent = spent + np.where(v["Cap_new"] > 0, v["capex_cost_base"], 0)
    lifetime, age = v["technical_lifetime"], v.years[-1] - v.years
    if accounting == "annuity":
        rate = np.where(np.isnan(v["interest_rate"]), v["discount_rate"], v["interest_rate"])
        factor = np.where(rate > 1e-9, rate / (1 - (1 + rate) ** -lifetime), 1 / lifetime)
        return v.standing(spent) * factor * discount * v.year_weight, np.zeros_like(spent)
    left = 1 - (age + 1) / lifetime
    if accounting == "literal":
        return spent * discount, np.where(age < lifetime, spent * left * discount, 0)
    return spent * discount, spent * np.maximum(left, 0) * discount[-1]


def _started(v: Terms) -> Array:
    """By subprocess: the capacity that is started in the year."""
    if not commitment.switched(v).size:
        return np.zeros(len(v.input))
    return commitment.of_switched(v, "Start", 0.0) @ (v.step_hours / v["dt"])


def _trade(v: Terms) -> Array:
    """By subprocess: what it pays in the steps in which running costs, and (below 0) earns."""
    money = v["Eouttime"] * (v["opex_cost_energy"] + v["opex_cost_energy_profile"])
    return np.array([np.maximum(money, 0).sum(axis=1), np.minimum(money, 0).sum(axis=1)])
