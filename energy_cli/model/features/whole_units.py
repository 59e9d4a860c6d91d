"""Decisions of yes or no, and of how many: they make the LP a MILP."""

import numpy as np
import xarray as xr

from energy_cli.model.formulation import EITHER, YEARLY, Formulation
from energy_cli.scenario.derived import alive


def add_unit_sizes(f: Formulation) -> None:
    """Cap_new = unit_size * units."""
    whole = f.inputs.has("unit_size")
    built = f.add_variable("units", "count", whole) * (f.inputs["unit_size"] / f.scale.power)
    f.add_rows("whole_units", YEARLY, whole, f["Cap_new"] - built, "=", unit_size=EITHER)


def add_base_costs(f: Formulation) -> None:
    """Cap_new <= builds * the most that could be built, where `builds` is 0 or 1 and is paid."""
    p = f.inputs
    if not (based := p.has("capex_cost_base")).values.any():
        return
    applies = p["capex_cost_base"] > 0
    room = (p["cap_max"] - p["cap_res_min"]).values[:, :, None]
    room = np.where(alive(p.data).values, room, np.inf).min(axis=1)
    most = xr.Variable(YEARLY, room.clip(0, p["cap_new_max"].values)).where(applies, 0)
    builds = f.add_variable("builds", "count", based, applies.astype(float))
    # With room to spare, so that the limit itself keeps its whole dual.
    excess = f["Cap_new"] - builds * (1.05 * most / f.scale.power)
    f.add_rows("base_cost", YEARLY, applies, excess, "<=", capex_cost_base=EITHER)
    f.add_cost(builds, p["capex_cost_base"] * p["investment_weight"] / f.scale.power)
