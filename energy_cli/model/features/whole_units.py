"""Decisions of yes or no, and of how many: they make the LP a MILP."""

import numpy as np

from energy_cli.model.formulation import EITHER, Formulation
from energy_cli.model.inputs import any_given
from energy_cli.scenario.derived import alive
from energy_cli.scenario.parameters import YEAR


def add_unit_sizes(f: Formulation) -> None:
    """Cap_new = unit_size * units."""
    if whole := f.those(any_given(f.data, {"unit_size"})):
        built = f.add_variable("units", whole, integer=True) * (whole["unit_size"] / f.scale.power)
        f.add_rows("whole_units", f.variable("Cap_new", whole) - built == 0, unit_size=EITHER)


def add_base_costs(f: Formulation) -> None:
    """Cap_new <= builds * the most that could be built, where `builds` is 0 or 1 and is paid."""
    if not (based := f.those(any_given(f.data, {"capex_cost_base"}))):
        return
    applies = based["capex_cost_base"] > 0
    room = (based["cap_max"] - based["cap_res_min"]).where(alive(based), np.inf).min(YEAR)
    most = room.rename(built=YEAR).clip(0, based["cap_new_max"]).where(applies, 0)
    builds = f.add_variable("builds", based, upper=applies.astype(float), integer=True)
    # With room to spare, so that the limit itself keeps its whole dual.
    rows = f.variable("Cap_new", based) - builds * (1.05 * most / f.scale.power) <= 0
    f.add_rows("base_cost", rows, applies, capex_cost_base=EITHER)
    f.add_cost(builds, based["capex_cost_base"] * based["investment_weight"] / f.scale.power)
