"""How time steps and years count towards energies and costs."""

import numpy as np
import xarray as xr

from energy_cli.scenario.derived import alive
from energy_cli.scenario.parameters import STEP, YEAR

HOURS_PER_YEAR = 8760


def step_weight(data: xr.Dataset) -> xr.DataArray:
    return data["w"].fillna(HOURS_PER_YEAR / (data.sizes[STEP] * data["dt"]))


def discount_factor(data: xr.Dataset) -> xr.DataArray:
    elapsed = data[YEAR] - data[YEAR].min()
    return data["discount_factor"].fillna((1 + data["discount_rate"]) ** -elapsed)


def year_weight(data: xr.Dataset) -> xr.DataArray:
    """Running costs count once per year up to the next modelled year, and once for the last."""
    gaps = np.append(np.diff(data[YEAR].values), 1).astype(float)
    return xr.DataArray(gaps, coords={YEAR: data[YEAR]})


def co2_cost_weight(data: xr.Dataset) -> xr.DataArray:
    """What one unit of a year's CO2 charge adds to TOTEX."""
    if data.attrs["accounting"] == "literal":
        return xr.ones_like(year_weight(data))
    return discount_factor(data) * year_weight(data)


def salvage_factor(data: xr.Dataset) -> xr.DataArray:
    """Present value of what is left, after the last year, of one unit of money invested."""
    age = data[YEAR].max() - data[YEAR]
    left = 1 - (age + 1) / data["technical_lifetime"]
    if data.attrs["accounting"] == "annuity":
        factor = xr.zeros_like(left)
    elif data.attrs["accounting"] == "literal":
        factor = (left * discount_factor(data)).where(age < data["technical_lifetime"], 0)
    else:
        factor = left.clip(min=0) * discount_factor(data).values[-1]
    return factor.transpose(..., YEAR)


def annuity_factor(data: xr.Dataset) -> xr.DataArray:
    """The yearly payment, over its lifetime, for one unit of money invested."""
    rate, lifetime = data["interest_rate"].fillna(data["discount_rate"]), data["technical_lifetime"]
    positive = rate.where(rate > 0, 1)
    repaid = -np.expm1(-lifetime * np.log1p(positive))
    return (positive / repaid).where(rate > 0, 1 / lifetime)


def investment_weight(data: xr.Dataset) -> xr.DataArray:
    """What one unit of money invested in a year adds to TOTEX."""
    if data.attrs["accounting"] != "annuity":
        return (discount_factor(data) - salvage_factor(data)).transpose(..., YEAR)
    paid = (alive(data) * discount_factor(data) * year_weight(data)).sum(YEAR)
    return (paid.rename(built=YEAR) * annuity_factor(data)).transpose(..., YEAR)
