"""The LP's duals, read back as derivatives of TOTEX in coherent units.

balance (commodity, year, t)    per unit of extra power consumed in that step
each of `LIMITS`, by its dims   per unit of that parameter: >= 0 for minima, <= 0 for maxima
min_load, ramp_max, out_frac_min, out_frac_max, in_frac_min, in_frac_max, by their dims: likewise
demand (subprocess, year)       per unit of it, where it is given
Cap_new (subprocess, year)      per unit of new capacity forced in: its reduced cost
out_frac, in_frac (subprocess, year, t)
                                per unit of power by which the subprocess must exceed its share
"""

import xarray as xr

from energy_cli.lp.program import Floats
from energy_cli.model.build import Model
from energy_cli.model.formulation import LEAST
from energy_cli.model.primal import spread
from energy_cli.scenario import derived
from energy_cli.scenario.parameters import (
    COMMODITY,
    DECLARED,
    GROUP_LIMITS,
    STEP,
    SUBPROCESS,
    YEAR,
)

LIMITS = (
    *GROUP_LIMITS, *GROUP_LIMITS.values(), "cap_res_min", "cap_res_max", "storage_max",
    "storage_res_max", "annual_co2_limit", "co2_budget",
)  # fmt: skip
"""These have a derivative even where the LP has no use for them. So has any that the LP records."""
_CS_Y = (SUBPROCESS, YEAR)


def read_duals(model: Model, duals: Floats, decisions: xr.Dataset) -> xr.Dataset:
    """`decisions` are the plan's, with Cap_active."""
    program, data, scale = model.program, model.data, model.scale
    row_duals = duals * (scale.money / scale.power)
    reduced_costs = program.lp.reduced_costs(duals) * (scale.money / scale.power)

    def row(name: str | None, *dims: str) -> xr.DataArray:
        return spread(program.rows.get(name or ""), row_duals, data, dims)

    def column(name: str | None, *dims: str) -> xr.DataArray:
        return spread(program.columns.get(name or ""), reduced_costs, data, dims)

    found = {name: row(None, *DECLARED[name].dims) for name in LIMITS if name in data}
    for name, limit in model.ledger.limits.items():
        dims = DECLARED[name].dims
        net = row(name, *dims) + row(limit.opposite, *dims) + column(limit.column, *dims)
        net = net * (scale.power / limit.unit)
        found[name] = net.clip(min=0) if limit.sign == LEAST else net.clip(max=0)
    found["demand"] = (found["min_eout"] + found["max_eout"]).where(data["demand"].notnull(), 0)
    found["balance"] = row("balance", COMMODITY, YEAR, STEP)
    found["Cap_new"] = column("Cap_new", *_CS_Y)

    for side in ("out", "in"):
        name = f"{side}_frac"
        low, high, fixed = (row(f"{name}_{k}", *_CS_Y, STEP) for k in ("min", "max", "fixed"))
        found[name] = low + high + fixed
        net = (found[name] * _shared_total(decisions, data, side)).sum(STEP, skipna=False)
        found[f"{name}_min"], found[f"{name}_max"] = net.clip(min=0), net.clip(max=0)

    def per_capacity(family: str, share: xr.DataArray) -> xr.DataArray:
        if family not in program.rows:
            return row(None, SUBPROCESS)
        by_year = (row(family, *_CS_Y, STEP) * share).sum(STEP) * decisions["Cap_active"]
        return by_year.sum(YEAR)

    found["min_load"] = per_capacity("min_load", derived.usable(data))
    found["ramp_max"] = per_capacity("ramp_up", data["dt"]) + per_capacity("ramp_down", data["dt"])
    return xr.Dataset(found)


def _shared_total(decisions: xr.Dataset, data: xr.Dataset, side: str) -> Floats:
    """By subprocess, year and step: all that is put out to its output, or taken from its input."""
    near, far = (data[end].values for end in (f"{side}put", "input" if side == "out" else "output"))
    same, flows = (near[:, None] == near) * 1.0, decisions[f"P{side}"].values
    total = same @ flows.reshape(len(flows), -1)
    if f"P{side}_reverse" in decisions:
        reverse = decisions[f"P{side}_reverse"].values.reshape(len(flows), -1)
        total += ((near[:, None] == far) - same) @ reverse
    return total.reshape(flows.shape)
