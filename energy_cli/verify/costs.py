"""The cost equations, recomputed from the plan."""

from collections.abc import Iterator

import numpy as np

from energy_cli.verify.residuals import CS_Y, Residual, equal
from energy_cli.verify.terms import Terms

SMALLEST_COST = 1e-6
"""Of all costs together: smaller items are judged as if this large."""


def cost_residuals(v: Terms, literal: bool) -> Iterator[Residual]:
    years, discount, lifetime = v.years, v["discount_factor"], v["technical_lifetime"]
    running = discount * np.diff(years, append=years[-1] + 1)
    spent = v["Cap_new"] * v["capex_cost_power"]
    left = 1 - (years[-1] - years + 1) / lifetime
    if literal:
        salvage = np.where(years[-1] - years < lifetime, spent * left * discount, 0)
    else:
        salvage = spent * np.maximum(left, 0) * discount[-1]
    items = {
        "cost_investment": spent * discount,
        "cost_fixed": v["Cap_active"] * v["opex_cost_power"] * running,
        "cost_variable": v["Eouttot"] * v["opex_cost_energy"] * running,
        "cost_co2": v["Eouttot"] * v["spec_co2"] * v["co2_price"] * (1 if literal else running),
        "cost_salvage": -salvage,
    }
    floor = SMALLEST_COST * sum(abs(item).sum() for item in items.values())
    for name, item in items.items():
        yield equal(name, CS_Y, v[name], item, floor)
    yield equal("DiscountedSalvageValue", CS_Y, v["DiscountedSalvageValue"], salvage, floor)

    total = {name: item.sum() for name, item in items.items()}
    capex = total["cost_investment"] + total["cost_salvage"] + (total["cost_co2"] if literal else 0)
    opex = total["cost_fixed"] + total["cost_variable"] + (0 if literal else total["cost_co2"])
    yield equal("TotalSalvageValue", (), v["TotalSalvageValue"], salvage.sum(), floor)
    yield equal("CAPEX", (), v["CAPEX"], capex, floor)
    yield equal("OPEX", (), v["OPEX"], opex, floor)
    yield equal("TOTEX", (), v["TOTEX"], capex + opex, floor)
