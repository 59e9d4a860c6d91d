"""The numbers that the LP is built from: coherent, scaled, and with each subprocess's role.

Annual energies become mean power, so that coefficients stay near 1.
"""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import xarray as xr

from energy_cli.scenario.parameters import STEP, SUBPROCESS, YEAR

CAPACITY_LIMITS = ("cap_min", "cap_max", "cap_res_min", "cap_res_max")
ENERGY_LIMITS = ("min_eout", "max_eout")
LARGEST_DEMAND = 64
"""In the LP's unit of power. The solver's absolute tolerances are then about 1e-9 of it."""
OUT_OF_REACH = 1e6
"""Times the largest demand. A maximum like 999999999 means "none", and as a bound would let free
flows run at that size. The LP leaves it out; the independent check still holds the plan to it."""
LARGEST_COST = 1e11
"""In the LP's units. Token costs that only break ties must not blow the others up beyond it."""


@dataclass(frozen=True)
class Scale:
    """The LP's units of power and money, in the scenario's coherent units."""

    power: float = 1.0
    money: float = 1.0


def choose_scale(data: xr.Dataset) -> Scale:
    """Units in which flows, and the cost of one flow in one step, are near 1."""
    demands = _positive(data["min_eout"] / hours(data))
    sizes = demands if demands.size else _positive(data["cap_min"], data["cap_res_min"])
    power = _power_of_two(sizes.max() / LARGEST_DEMAND) if sizes.size else 1.0
    costs = _positive(*unit_costs(data).values()) / data.sizes[STEP]
    if not costs.size:
        return Scale(power, power)
    # Prohibitive backstop costs, however many, must not push real ones below the tolerances.
    typical = min(np.quantile(costs, 0.25, method="lower"), 100 * costs.min())
    typical = max(typical, costs.max() / LARGEST_COST)
    return Scale(power, power * _power_of_two(typical))


def hours(data: xr.Dataset) -> float:
    """Length of a modelled year: 8,760 unless `w` is given."""
    return data.sizes[STEP] * float(data["dt"]) * float(data["w"])


def co2_unit(data: xr.Dataset) -> float:
    """CO2 is counted in what one unit of mean output of the dirtiest subprocess emits."""
    return (float(data["spec_co2"].max()) or 1.0) * hours(data)


def unit_costs(data: xr.Dataset) -> dict[str, xr.DataArray]:
    """What one unit of new capacity, active capacity and mean output adds to TOTEX."""
    running = data["discount_factor"] * data["year_weight"]
    co2_charge = data["spec_co2"] * data["co2_price"] * data["co2_cost_weight"]
    return {
        "cost_new": data["capex_cost_power"] * (data["discount_factor"] - data["salvage_factor"]),
        "cost_active": data["opex_cost_power"] * running,
        "cost_output": (data["opex_cost_energy"] * running + co2_charge) * hours(data),
    }


def usable_share(data: xr.Dataset) -> xr.DataArray:
    """The three limits on output are one: the least of 1 and the two availabilities."""
    return np.minimum(data["availability_profile"], data["technical_availability"])  # type: ignore[return-value]


def alive(data: xr.Dataset) -> xr.DataArray:
    """Whether capacity that a subprocess `built` in one year is active in another."""
    age = data[YEAR] - data[YEAR].rename({YEAR: "built"})
    return (age < data["technical_lifetime"]) & (age >= 0)


def lp_inputs(data: xr.Dataset, scale: Scale, sized: Collection[str] = ()) -> xr.Dataset:
    """`sized` names subprocesses that need capacity variables even if capacity is free."""
    lp = data.assign_coords({STEP: np.arange(data.sizes[STEP])})
    lp = lp.assign({name: lp[name] / scale.power for name in CAPACITY_LIMITS})
    lp = lp.assign({name: lp[name] / hours(lp) / scale.power for name in ENERGY_LIMITS})
    lp = lp.assign({name: c * scale.power / scale.money for name, c in unit_costs(lp).items()})

    named = lp[SUBPROCESS].isin(list(sized))
    largest = float(np.max([lp[name].max() for name in ("min_eout", "cap_min", "cap_res_min")]))
    for name in ("cap_max", "max_eout"):
        matters = (lp[name] < OUT_OF_REACH * max(largest, LARGEST_DEMAND)) | named
        lp[name] = lp[name].where(matters, np.inf)

    lp["co2_unit"] = co2_unit(lp) * scale.power
    lp["co2_per_output"] = lp["spec_co2"] * hours(lp) * scale.power / lp["co2_unit"]
    lp["annual_co2_limit"] = lp["annual_co2_limit"] / lp["co2_unit"]

    lp["usable"] = usable_share(lp)
    lp["shape"] = lp["output_profile"] * lp.sizes[STEP]
    lp["shaped"] = lp["shape"].notnull().all(STEP)
    lp["load_factor"] = (lp["usable"] / lp["shape"].where(lp["shape"] > 0)).fillna(np.inf).min(STEP)
    # With efficiency 0, as in a store, the input does not follow from the output.
    lp["own_input"] = lp["storage"] | (lp["efficiency"] == 0)
    matters = (lp["cost_new"] > 0) | (lp["cost_active"] > 0) | (lp["cap_max"] < np.inf)
    lp["sized"] = matters.any(YEAR) | (lp["load_factor"] == 0) | named
    return lp


def _positive(*arrays: xr.DataArray) -> np.ndarray:
    values = np.concatenate([array.values.ravel() for array in arrays])
    return values[(values > 0) & np.isfinite(values)]


def _power_of_two(value: float) -> float:
    """Scaling by it loses no digit."""
    return float(2.0 ** np.round(np.log2(value)))
