"""Capacity: what is built and stands, what it costs, and the output that it allows.

Only subprocesses that are `sized` have these variables.
"""

import xarray as xr
from linopy import LinearExpression, Variable

from energy_cli.model.formulation import EITHER, Formulation
from energy_cli.model.inputs import any_given
from energy_cli.scenario.derived import alive
from energy_cli.scenario.parameters import YEAR

AVAILABILITY = {"availability_profile": EITHER, "technical_availability": EITHER}


def add_capacity(f: Formulation) -> None:
    """Cap_active = Cap_res + the Cap_new that is still within its lifetime."""
    if not (sized := f.those(f.data["sized"])):
        return
    new, old, active = (f.add_variable(n, sized) for n in ("Cap_new", "Cap_res", "Cap_active"))
    stock = active - old - standing(new, sized)
    f.add_rows("capacity_stock", stock == 0, technical_lifetime=EITHER)
    f.add_cost(new, sized["capex_cost_power"] * sized["investment_weight"])
    f.add_cost(active, sized["opex_cost_power"] * sized["running_weight"])

    # Capacity that must stand does no harm, unless it must run.
    to_stand = 10.0 if any_given(f.data, {"min_load"}).values.any() else None
    f.add_limits(active, f.scale.power, "cap_min", "cap_max", penalties=(to_stand, 1.0))
    f.add_limits(old, f.scale.power, "cap_res_min", "cap_res_max", penalties=(to_stand, None))
    f.add_limits(new, f.scale.power, "cap_new_min", "cap_new_max", penalties=(5.0, 1.1))


def add_output_limits(f: Formulation) -> None:
    """Pout <= Cap_active * usable. With a profile, it takes this row only at the tightest step."""
    if free := f.those(f.data["sized"] & ~f.data["shaped"]):
        most = f.variable("Cap_active", free) * free["usable"]
        f.add_rows("output_limit", f.output(free) - most <= 0, None, **AVAILABILITY)
    if shaped := f.those(f.data["sized"] & f.data["shaped"]):
        most = f.variable("Cap_active", shaped) * shaped["load_factor"]
        rows = f.variable("mean_flow", shaped) - most <= 0
        f.add_rows("peak_limit", rows, None, output_profile=EITHER, **AVAILABILITY)


def standing(new: Variable, of: xr.Dataset) -> LinearExpression:
    return (new.rename({YEAR: "built"}) * alive(of).astype(float)).sum("built")
