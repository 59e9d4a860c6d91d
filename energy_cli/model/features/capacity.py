"""Capacity: what is built and stands, what it costs, and the output that it allows.

Only subprocesses that are sized have these variables.
"""

import xarray as xr

from energy_cli.model.formulation import EITHER, STEPWISE, YEARLY, Formulation
from energy_cli.model.inputs import anywhere
from energy_cli.model.sums import Sum
from energy_cli.scenario.derived import BUILT, LEAST_LEVELS, alive, energy_price
from energy_cli.scenario.parameters import GROUP, YEAR

AVAILABILITY = {"availability_profile": EITHER, "technical_availability": EITHER}
_SHARES = ("out_frac_min", "out_frac_max", "in_frac_min", "in_frac_max")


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
    room, back = active * p.usable, f["reverse_flow"].of(apart := free & _is_plain_line(f))
    f.add_rows("output_limit", STEPWISE, free, f.Pout - back - room, "<=", **AVAILABILITY)
    f.add_rows("reverse_limit", STEPWISE, apart, back - room, "<=", **AVAILABILITY)
    excess = f["mean_flow"] - active.of(shaped) * p.load_factor
    f.add_rows("peak_limit", YEARLY, shaped, excess, "<=", output_profile=EITHER, **AVAILABILITY)


def _is_plain_line(f: Formulation) -> xr.Variable:
    """Whether it has a set capacity, and could gain nothing by running both ways at once.

    Each way may then have the whole capacity, as their net flow still fits. Solvers make bounds of
    such rows, and one column of the two ways: a grid solves several times faster.
    """
    p = f.inputs
    plain = p["two_way"] & (p["cap_res_min"] >= p["cap_max"]).all(YEAR)
    # Both ways count in the totals behind shares. A study's own aim may reward them too, and the
    # check of its plan then asks for a careful LP.
    if not plain.values.any() or f.scale.careful or p.has(*_SHARES).values.any():
        return plain & False
    gains = ("efficiency", "efficiency_profile", "spec_co2", "min_eout", "power_min")
    plain = plain & ~p.has(*gains) & ~anywhere(energy_price(p.data) < 0)
    return plain & ~(p["group_factor"] != 0).any(GROUP) if GROUP in p.data.dims else plain


def standing(f: Formulation, new: Sum) -> Sum:
    return new.renamed(YEAR, BUILT) * alive(f.inputs.data)
