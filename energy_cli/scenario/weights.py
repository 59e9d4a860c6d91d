"""How time steps and years count towards energies and costs."""

import numpy as np
import xarray as xr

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
    if data.attrs["accounting"] == "literal":
        factor = (left * discount_factor(data)).where(age < data["technical_lifetime"], 0)
    else:
        factor = left.clip(min=0) * discount_factor(data).values[-1]
    return factor.transpose(..., YEAR)
