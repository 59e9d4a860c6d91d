"""How years count towards costs."""

import numpy as np
import xarray as xr

from energy_cli.scenario.derived import BUILT, alive, years
from energy_cli.scenario.parameters import SUBPROCESS, YEAR


def discount_factor(data: xr.Dataset) -> xr.Variable:
    elapsed = years(data) - years(data).values[0]
    by_rate = (1.0 + data.variables["discount_rate"]) ** -elapsed
    return data.variables["discount_factor"].fillna(by_rate)


def year_weight(data: xr.Dataset) -> xr.Variable:
    """Running costs count once per year up to the next modelled year, and once for the last."""
    return xr.Variable(YEAR, np.append(np.diff(years(data).values), 1).astype(float))


def co2_cost_weight(data: xr.Dataset) -> xr.Variable:
    """What one unit of a year's CO2 charge adds to TOTEX."""
    if data.attrs["accounting"] == "literal":
        return xr.ones_like(year_weight(data))
    return discount_factor(data) * year_weight(data)


def salvage_factor(data: xr.Dataset) -> xr.Variable:
    """Present value of what is left, after the last year, of one unit of money invested."""
    age, lifetime = years(data).values[-1] - years(data), data.variables["technical_lifetime"]
    left = 1 - (age + 1) / lifetime
    if data.attrs["accounting"] == "annuity":
        factor = xr.zeros_like(left)
    elif data.attrs["accounting"] == "literal":
        factor = (left * discount_factor(data)).where(age < lifetime, 0)
    else:
        factor = left.clip(min=0) * discount_factor(data).values[-1]
    return factor.transpose(SUBPROCESS, YEAR)


def annuity_factor(data: xr.Dataset) -> xr.Variable:
    """The yearly payment, over its lifetime, for one unit of money invested."""
    given = data.variables
    rate = given["interest_rate"].fillna(given["discount_rate"])
    lifetime, positive = given["technical_lifetime"], rate.where(rate > 0, 1)
    repaid = -np.expm1(-lifetime * np.log1p(positive))
    return (positive / repaid).where(rate > 0, 1 / lifetime)


def investment_weight(data: xr.Dataset) -> xr.Variable:
    """What one unit of money invested in a year adds to TOTEX."""
    if data.attrs["accounting"] != "annuity":
        return (discount_factor(data) - salvage_factor(data)).transpose(SUBPROCESS, YEAR)
    paid = (alive(data) * discount_factor(data) * year_weight(data)).sum(YEAR)
    by_year_built = (paid * annuity_factor(data)).transpose(SUBPROCESS, BUILT)
    return xr.Variable((SUBPROCESS, YEAR), by_year_built.values)
