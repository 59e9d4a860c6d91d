"""Stores: their content from step to step, and their size, which may be a decision of its own."""

from energy_cli.model.features.capacity import standing
from energy_cli.model.formulation import EITHER, STEPWISE, YEARLY, Formulation
from energy_cli.model.sums import Sum
from energy_cli.scenario import derived
from energy_cli.scenario.parameters import STEP


def add_levels(f: Formulation) -> None:
    f.add_variable("level", "content", f.inputs["storage"])


def add_storage(f: Formulation) -> None:
    """level <= size, and Pin <= Cap_active."""
    p = f.inputs
    if not (stores := p["storage"]).values.any():
        return
    size = _size(f)
    _add_balance(f)
    has_size = stores & (p.is_sized | derived.has_own_size(p.data))
    f.add_rows("level_limit", STEPWISE, has_size, f["level"] - size, "<=", c_rate=EITHER)
    f.add_cost(size, p["opex_cost_storage"] * p.running_weight)
    # About as dear to relax as the power that fills the added size in two days.
    f.add_limits(size, f.scale.power, most="storage_max", penalties=(None, 0.02), column="size")
    f.add_rows("charge_limit", STEPWISE, stores & p.is_sized, f["intake"] - f["Cap_active"], "<=")


def _add_balance(f: Formulation) -> None:
    """level[t] = what is left of level[t-1] + (charged - drawn) * dt, round the year."""
    p, level = f.inputs, f["level"]
    stores = p["storage"]
    gain = f["intake"].of(stores) * p["efficiency_charge"] - f.Pout.of(stores) / p.efficiency
    left = level.shifted(STEP, p.timeline.before) * (1 - p["self_discharge"]) ** p["dt"]
    losses = ("efficiency_charge", "efficiency", "efficiency_profile", "self_discharge")
    inputs = dict.fromkeys(losses, EITHER)
    f.add_rows("storage_balance", STEPWISE, stores, level - left - gain * p["dt"], "=", **inputs)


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
