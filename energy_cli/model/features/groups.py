"""Limits on weighted sums of subprocesses."""

import numpy as np
import xarray as xr

from energy_cli.model.formulation import Formulation
from energy_cli.scenario.derived import has
from energy_cli.scenario.parameters import GROUP, GROUP_LIMITS, POWER_LIMITS


def add_groups(f: Formulation) -> None:
    if GROUP not in f.inputs.data.dims:
        return
    factors = f.inputs["group_factor"].values
    groups, members = np.nonzero(factors)
    for summed, unit, sheets in (
        (f["Cap_active"], f.scale.power, ("cap_min", "cap_max")),
        (f["Cap_new"], f.scale.power, ("cap_new_min", "cap_new_max")),
        (f.mean_output, f.energy_unit, ("min_eout", "max_eout")),
        (f.Pout, f.scale.power, POWER_LIMITS),
    ):
        least, most = (GROUP_LIMITS[sheet] for sheet in sheets)
        if (by_step := sheets == POWER_LIMITS) and not has(f.inputs.data, least, most).any():
            continue
        total = summed.gathered(
            GROUP, members, groups, xr.Variable(GROUP, factors[groups, members])
        )
        # A rule for many is likelier to be what is wrong than a limit of one of its members.
        f.add_limits(total, unit, least, most, penalties=(0.8, 0.8), by_step=by_step)
