"""The LP's own units, chosen from the data so that its numbers are near 1."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from energy_cli.scenario.timeline import Timeline

LARGEST_DEMAND = 64
"""In the LP's unit of power. The solver's absolute tolerances are then about 1e-9 of it."""
SMALLEST_DEMAND, LARGEST_CAREFUL_DEMAND = 2.0**-6, 2.0**24
OUT_OF_REACH = 1e6
"""Times the largest demand. A maximum like 999999999 means "none", and as a bound would let free
flows run at that size. The LP leaves it out; the independent check still holds the plan to it."""
LARGEST_COST = 1e11
"""In the LP's units. Token costs that only break ties must not blow the others up beyond it."""


@dataclass(frozen=True)
class Scale:
    """The LP's units of power and money, in the scenario's coherent units.

    A `careful` LP is for a second try. It leaves out no limit, and resolves the smallest demand.
    """

    power: float = 1.0
    money: float = 1.0
    careful: bool = False


def choose_scale(data: xr.Dataset, careful: bool = False) -> Scale:
    """Units in which flows, and the cost of one flow in one step, are near 1."""
    given, timeline = data.variables, Timeline(data)
    sizes = _sizes(given["min_eout"] / timeline.year_hours)
    if not sizes.size:
        sizes = _sizes(given["cap_min"], given["cap_res_min"], given["power_min"])
    power = sizes.max() / LARGEST_DEMAND if sizes.size else 1.0
    if careful and sizes.size:
        power = np.clip(sizes.min() / SMALLEST_DEMAND, sizes.max() / LARGEST_CAREFUL_DEMAND, power)
    power = _power_of_two(power)
    costs = _sizes(*_typical_costs(data, timeline)) / timeline.count
    if not costs.size:
        return Scale(power, power, careful)
    # Prohibitive backstop costs, however many, must not push real ones below the tolerances.
    typical = min(np.quantile(costs, 0.25, method="lower"), 100 * costs.min())
    typical = max(typical, costs.max() / LARGEST_COST)
    return Scale(power, power * _power_of_two(typical), careful)


def _typical_costs(data: xr.Dataset, timeline: Timeline) -> list[xr.Variable]:
    """What one unit of capacity or of mean output adds to TOTEX. A cost missed costs only speed."""
    p = data.variables
    running, profile = p["discount_factor"] * p["year_weight"], abs(p["opex_cost_energy_profile"])
    price = p["opex_cost_energy"] + xr.Variable(profile.dims[:-1], timeline.mean(profile.values))
    co2_charge = p["spec_co2"] * p["co2_price"] * p["co2_cost_weight"]
    return [
        *(p[f"capex_cost_{of}"] * p["investment_weight"] for of in ("power", "storage")),
        *(p[f"opex_cost_{of}"] * running for of in ("power", "storage")),
        (price * running + co2_charge) * timeline.year_hours,
    ]


def _sizes(*arrays: xr.Variable) -> np.ndarray:
    values = abs(np.concatenate([array.values.ravel() for array in arrays]))
    return values[(values > 0) & np.isfinite(values)]


def _power_of_two(value: float) -> float:
    """Scaling by it loses no digit."""
    return float(2.0 ** np.round(np.log2(value)))
