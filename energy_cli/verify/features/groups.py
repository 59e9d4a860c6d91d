"""Limits on weighted sums of subprocesses."""

from collections.abc import Iterator

import numpy as np

from energy_cli.scenario.parameters import GROUP, GROUP_LIMITS, STEP, YEAR
from energy_cli.verify.residuals import Residual
from energy_cli.verify.sizes import Sizes
from energy_cli.verify.terms import Terms

_SUMMED = {
    "cap_min": "Cap_active",
    "cap_max": "Cap_active",
    "cap_new_min": "Cap_new",
    "cap_new_max": "Cap_new",
    "min_eout": "Eouttot",
    "max_eout": "Eouttot",
}


def all_years(v: Terms, sizes: Sizes) -> Iterator[Residual]:
    if GROUP not in v.data.dims:
        return
    factors = v["group_factor"]
    for sheet, summed in _SUMMED.items():
        name, hours = GROUP_LIMITS[sheet], v.step_hours.sum()
        floor = sizes.floor * (hours if summed == "Eouttot" else 1)
        missed = (factors @ v[summed] - v[name]) * (1 if "max" in sheet else -1)
        gross = abs(factors) @ np.maximum(v[summed], floor)
        yield Residual(name, (GROUP, YEAR), np.where(np.isnan(v[name]), 0, missed), gross)


def in_year(v: Terms, sizes: Sizes) -> Iterator[Residual]:
    if GROUP not in v.data.dims:
        return
    for name, sign in (("group_power_min", -1), ("group_power_max", 1)):
        if not np.isnan(limit := v[name][:, None]).all():
            factors = v["group_factor"]
            missed = np.where(np.isnan(limit), 0, sign * (factors @ v["Pout"] - limit))
            yield Residual(name, (GROUP, STEP), missed, abs(factors) @ sizes.peak(v["Pout"]))
