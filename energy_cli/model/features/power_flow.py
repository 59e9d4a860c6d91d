"""Power flow: Kirchhoff's second law, by loops. The first law is the balance of each commodity."""

import numpy as np
import xarray as xr

from energy_cli.model.formulation import EITHER, STEPWISE, YEARLY, Formulation
from energy_cli.scenario.parameters import SUBPROCESS
from energy_cli.scenario.power_flow import loops_of


def add_loops(f: Formulation) -> None:
    """sum(reactance * net flow) = 0 round each loop. Its row is that of the line that closes it."""
    p = f.inputs
    if not p.has("reactance").values.any():
        return
    closing, line, directions = loops_of(p.data)
    reactances = directions * p["reactance"].values[line, None]
    largest = np.zeros(p["cap_max"].shape)
    np.maximum.at(largest, closing, abs(reactances))
    factors = xr.Variable(YEARLY, reactances / np.where(largest, largest, 1)[closing])
    drop = (f["flow"] - f["reverse_flow"]).gathered(SUBPROCESS, line, closing, factors)
    f.add_rows("loop", STEPWISE, xr.Variable(YEARLY, largest > 0), drop, "=", reactance=EITHER)
