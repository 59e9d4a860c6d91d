"""Capacity: what is built and stands, what it costs, and the output that it allows.

Only subprocesses that are sized have these variables.
"""

from energy_cli.model.formulation import EITHER, STEPWISE, YEARLY, Formulation
from energy_cli.model.sums import Sum
from energy_cli.scenario.derived import BUILT, LEAST_LEVELS, alive
from energy_cli.scenario.parameters import YEAR

AVAILABILITY = {"availability_profile": EITHER, "technical_availability": EITHER}


def add_capacity(f: Formulation) -> None:
    """Cap_active = Cap_res + the Cap_new that is still within its lifetime."""
    p, power = f.inputs, f.scale.power
    names = ("Cap_new", "Cap_res", "Cap_active")
    new, old, active = (f.add_variable(name, "stock", p.is_sized) for name in names)
    stock = active - old - standing(f, new)
    f.add_rows("capacity_stock", YEARLY, p.is_sized, stock, "=", technical_lifetime=EITHER)
    f.add_cost(new, p["capex_cost_power"] * p["investment_weight"])
    f.add_cost(active, p["opex_cost_power"] * p.running_weight)

    # Capacity that must stand does no harm, and so never gives way, unless it must run or be full.
    of_minima = 10.0 if p.has("min_load", *LEAST_LEVELS).values.any() else None
    f.add_limits("Cap_active", power, "cap_min", "cap_max", penalties=(of_minima, 1.0))
    f.add_limits("Cap_res", power, "cap_res_min", "cap_res_max", penalties=(of_minima, None))
    f.add_limits("Cap_new", power, "cap_new_min", "cap_new_max", penalties=(5.0, 1.1))


def add_output_limits(f: Formulation) -> None:
    """Pout <= Cap_active * usable. With a profile, it takes this row only at the tightest step."""
    p, active = f.inputs, f["Cap_active"]
    # What is switched, or holds reserve, has a tighter row of its own.
    limited = p.is_sized & ~p.is_switched & ~p.holds_reserve
    free, shaped = limited & ~p.is_shaped, limited & p.is_shaped
    f.add_rows("output_limit", STEPWISE, free, f.Pout - active * p.usable, "<=", **AVAILABILITY)
    excess = f["mean_flow"] - active.of(shaped) * p.load_factor
    f.add_rows("peak_limit", YEARLY, shaped, excess, "<=", output_profile=EITHER, **AVAILABILITY)


def standing(f: Formulation, new: Sum) -> Sum:
    return new.renamed(YEAR, BUILT) * alive(f.inputs.data)
