"""Stores: their content from step to step, and their size, which may be a decision of its own."""

from linopy import LinearExpression

from energy_cli.model.features.capacity import standing
from energy_cli.model.features.flows import joined
from energy_cli.model.formulation import EITHER, Formulation
from energy_cli.scenario import derived
from energy_cli.scenario.parameters import STEP, SUBPROCESS


def add_levels(f: Formulation) -> None:
    if stores := f.those(f.data["storage"]):
        f.add_variable("level", stores, STEP)


def add_storage_balance(f: Formulation) -> None:
    """level[t] = what is left of level[t-1] + (charged - drawn) * dt, round the year."""
    if not (stores := f.those(f.data["storage"])):
        return
    level, dt = f.model.variables["level"], float(stores["dt"])
    charged = f.variable("intake", stores) * stores["efficiency_charge"] * dt
    drawn = f.output(stores) / derived.efficiency(stores) * dt
    change = level - level.roll({STEP: 1}) * (1 - stores["self_discharge"]) ** dt
    losses = ("efficiency_charge", "efficiency", "efficiency_profile", "self_discharge")
    rows = change - charged + drawn == 0
    f.add_rows("storage_balance", rows, None, **dict.fromkeys(losses, EITHER))


def add_storage_limits(f: Formulation) -> None:
    """level <= size, and Pin <= Cap_active."""
    if sizes := [size for size in (_size_by_c_rate(f), _own_size(f)) if size is not None]:
        size = joined(sizes)
        stores = f.data.sel({SUBPROCESS: size.indexes[SUBPROCESS]})
        f.add_rows("level_limit", f.variable("level", stores) - size <= 0, c_rate=EITHER)
        f.add_cost(size, stores["opex_cost_storage"] * stores["running_weight"])
        # About as dear to relax as the power that fills the added size in two days.
        f.add_limits(size, f.scale.power, most="storage_max", penalties=(None, 0.02), column="size")
    if sized := f.those(f.data["storage"] & f.data["sized"]):
        rows = f.variable("intake", sized) - f.variable("Cap_active", sized) <= 0
        f.add_rows("charge_limit", rows)


def _size_by_c_rate(f: Formulation) -> LinearExpression | None:
    if not (tied := f.those(f.data["storage"] & f.data["sized"] & f.data["c_rate"].notnull())):
        return None
    price = tied["capex_cost_storage"] * tied["investment_weight"] / tied["c_rate"]
    f.add_cost(f.variable("Cap_new", tied), price)
    return f.variable("Cap_active", tied) / tied["c_rate"]


def _own_size(f: Formulation) -> LinearExpression | None:
    if not (own := f.those(derived.has_own_size(f.data))):
        return None
    new, old, size = (f.add_variable(name, own) for name in ("size_new", "size_res", "size"))
    f.add_rows("size_stock", size - old - standing(new, own) == 0, technical_lifetime=EITHER)
    f.add_limits(old, f.scale.power, most="storage_res_max")
    f.add_cost(new, own["capex_cost_storage"] * own["investment_weight"])
    return size.to_linexpr()
