"""How freely a plant can follow the load: its minimum load, and its ramps."""

import xarray as xr

from energy_cli.model.formulation import EITHER, STEPWISE, Formulation
from energy_cli.model.inputs import anywhere
from energy_cli.scenario.parameters import STEP


def add_min_load(f: Formulation) -> None:
    """Pout >= min_load * usable * Cap_active."""
    p = f.inputs
    bound = p["min_load"] > 0
    least = f["Cap_active"].of(bound) * p["min_load"] * p.usable
    f.add_rows("min_load", STEPWISE, bound, f.Pout - least, ">=", min_load=EITHER)


def add_ramps(f: Formulation) -> None:
    """abs(Pout[t] - Pout[t-1]) <= ramp_max * dt * Cap_active, where t follows on from t-1."""
    p = f.inputs
    if not p.has("ramp_max").values.any():
        return
    share = p["ramp_max"] * p.dt
    applies = (share < 1) & xr.Variable(STEP, p.timeline.follows_on)
    output, most = f.Pout.of(anywhere(applies)), f["Cap_active"].of(anywhere(applies)) * share
    rise = output - output.shifted(STEP, p.timeline.before)
    f.add_rows("ramp_up", STEPWISE, applies, rise - most, "<=", ramp_max=EITHER)
    f.add_rows("ramp_down", STEPWISE, applies, rise * -1.0 - most, "<=", ramp_max=EITHER)
