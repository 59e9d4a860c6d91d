"""Stores: their content from step to step, and their size, which may be a decision of its own.

`inflow` is the part of the inflow that is not spilt.
"""

import xarray as xr

from energy_cli.model.features.capacity import standing
from energy_cli.model.formulation import EITHER, MOST, STEPWISE, YEARLY, Formulation
from energy_cli.model.sums import Sum
from energy_cli.scenario import derived
from energy_cli.scenario.parameters import STEP, SUBPROCESS


def add_levels(f: Formulation) -> None:
    p = f.inputs
    f.add_variable("level", "content", p["storage"])
    if (fed := derived.has_inflow(p.data)).any():
        most = p["inflow_profile"] / f.scale.power
        f.add_variable("inflow", "inflow", xr.Variable(SUBPROCESS, fed), most, inflow_profile=MOST)


def add_storage(f: Formulation) -> None:
    p = f.inputs
    if not (stores := p["storage"]).values.any():
        return
    size = f.size = _size(f)
    _add_balance(f, size)
    _add_level_limits(f, size)
    f.add_cost(size, p["opex_cost_storage"] * p.running_weight)
    # About as dear to relax as the power that fills the added size in two days.
    f.add_limits(size, f.scale.power, most="storage_max", penalties=(None, 0.02), column="size")
    excess = f["intake"] - f["Cap_active"] * p["charge_ratio"]
    f.add_rows("charge_limit", STEPWISE, stores & p.is_sized, excess, "<=", charge_ratio=EITHER)


def _add_balance(f: Formulation, size: Sum) -> None:
    """level[t] = what is left of level[t-1] + (charged - drawn + inflow) * dt.

    Before a period's first step comes its last, or else the `level_start`.
    """
    p, level = f.inputs, f["level"]
    stores = p["storage"]
    gain = f["intake"].of(stores) * p["efficiency_charge"] - f.Pout.of(stores) / p.efficiency
    before = level.shifted(STEP, p.timeline.before)
    if (is_open := p["level_start"].notnull()).values.any():
        starts = is_open & xr.Variable(STEP, p.timeline.is_first)
        before = before * ~starts + size.of(is_open) * p["level_start"] * starts
    change = level - before * (1 - p["self_discharge"]) ** p["dt"] - (gain + f["inflow"]) * p["dt"]
    names = (
        "efficiency_charge",
        "efficiency",
        "efficiency_profile",
        "self_discharge",
        "level_start",
    )
    f.add_rows("storage_balance", STEPWISE, stores, change, "=", **dict.fromkeys(names, EITHER))


def _add_level_limits(f: Formulation, size: Sum) -> None:
    """Each is a share of the size. A `level_end` has a row only where it asks for more."""
    p, level = f.inputs, f["level"]
    stores, ceiling = p["storage"], {"c_rate": EITHER, "level_max_profile": EITHER}
    has_size = stores & (p.is_sized | derived.has_own_size(p.data))
    f.add_rows(
        "level_limit", STEPWISE, has_size, level - size * p["level_max_profile"], "<=", **ceiling
    )
    if not p.has(*derived.LEAST_LEVELS).values.any():
        return
    least, end = derived.least_level(p.data), derived.level_end(p.data)
    floor = dict.fromkeys(("level_min", "level_min_profile"), EITHER)
    f.add_rows("level_min", STEPWISE, stores & (least > 0), level - size * least, ">=", **floor)
    ends = stores & (end > least) & xr.Variable(STEP, p.timeline.is_last)
    f.add_rows("level_end", STEPWISE, ends, level - size * end, ">=", level_end=EITHER)


def _size(f: Formulation) -> Sum:
    """It follows from the capacity by the c_rate, or else is a stock of its own."""
    p, own = f.inputs, derived.has_own_size(f.inputs.data)
    names = ("size_new", "size_res", "size")
    new, old, size = (f.add_variable(name, "stock", own) for name in names)
    stock = size - old - standing(f, new)
    f.add_rows("size_stock", YEARLY, own, stock, "=", technical_lifetime=EITHER)
    f.add_limits("size_res", f.scale.power, most="storage_res_max")
    tied = p["storage"] & ~own
    new += f["Cap_new"].of(tied) / p["c_rate"]
    f.add_cost(new, p["capex_cost_storage"] * p["investment_weight"])
    return size + f["Cap_active"].of(tied) / p["c_rate"]
