"""What each subprocess puts out and takes in, and what that costs or earns.

`flow` is Pout where there is no output profile, and `mean_flow` its yearly mean where there is.
`intake` is Pin where that does not follow from Pout. `reverse_flow` is what a two-way subprocess
puts out to its input. It counts in Pout and Pin, and so in capacity, costs, energy and emissions.
"""

import numpy as np
import xarray as xr

from energy_cli.model.formulation import EITHER, MOST, STEPWISE, Formulation
from energy_cli.model.inputs import anywhere, has_own_input
from energy_cli.model.sums import Sum
from energy_cli.scenario.flows import Kind, Side, commodity_positions
from energy_cli.scenario.parameters import COMMODITY, STEP, YEAR


def add_flows(f: Formulation) -> None:
    """Pin = Pout / efficiency + idle_input * Cap_on, for all but storage."""
    p = f.inputs
    free = _add_free_flow(f, "flow", ~p.is_shaped)
    upper = _unlimited_where(p["efficiency"] > 0)
    mean = f.add_variable("mean_flow", "mean flow", p.is_shaped, upper, efficiency=MOST)
    given, own_input = free + mean * p.shape, has_own_input(p.data)
    taken = given.of(~own_input) / p.efficiency + f.add_variable("intake", "flow", own_input)
    if (at_times := own_input & ~p["storage"] & anywhere(p["efficiency"] > 0)).values.any():
        converts, lost = at_times & (p["efficiency"] > 0), given - f["intake"] * p.efficiency
        f.add_rows("conversion", STEPWISE, converts, lost, "=", efficiency=EITHER)
    taken += f.Cap_on * p["idle_input"]
    given_back = _add_free_flow(f, "reverse_flow", p["two_way"])
    taken_back = given_back / p.efficiency

    f.Pout, f.Pin = given + given_back, taken + taken_back
    f.mean_output = (free + given_back).total(STEP, p.share) + mean
    f.produced = _by_commodity(f, "out", {"main": given, "reverse": given_back, "extra": given})
    f.consumed = _by_commodity(f, "in", {"main": taken, "reverse": taken_back, "extra": given})


def add_running_costs(f: Formulation) -> None:
    p = f.inputs
    weight = p.running_weight * p.timeline.year_hours
    f.add_cost(f.mean_output, p["opex_cost_energy"] * weight)
    if (priced := p.has("opex_cost_energy_profile")).values.any():
        f.add_cost(f.Pout.of(priced) * p["opex_cost_energy_profile"], weight * p.share)


def _add_free_flow(f: Formulation, name: str, of: xr.Variable) -> Sum:
    """Where capacity has no variable, a bound keeps the flow from steps in which none can run."""
    p = f.inputs
    if not of.values.any():
        return Sum()
    can_run = ((p.usable > 0) | p.is_sized) & (p["efficiency"] > 0)
    inputs = dict.fromkeys(("availability_profile", "technical_availability", "efficiency"), MOST)
    return f.add_variable(name, "flow", of, _unlimited_where(can_run), **inputs)


def _unlimited_where(holds: xr.Variable) -> xr.Variable:
    return holds.copy(data=np.where(holds.values, np.inf, 0.0))


def _by_commodity(f: Formulation, side: Side, powers: dict[Kind, Sum]) -> Sum:
    total = Sum(by=COMMODITY)
    for kind, power in powers.items():
        if flows := [x for x in f.inputs.flows if (x.side, x.kind) == (side, kind)]:
            commodities = commodity_positions(f.inputs.data, (flow.commodity for flow in flows))
            owners, factors = (
                [getattr(x, n) for x in flows] for n in ("subprocess", "coefficient")
            )
            by_year = xr.Variable((COMMODITY, YEAR), factors) if kind == "extra" else 1.0
            total += power.gathered(COMMODITY, owners, commodities, by_year)
    return total
