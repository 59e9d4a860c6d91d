"""How freely a plant can follow the load: its minimum load, its ramps, and limits on its power."""

import xarray as xr

from energy_cli.model.formulation import EITHER, STEPWISE, Formulation
from energy_cli.model.inputs import anywhere
from energy_cli.scenario.parameters import POWER_LIMITS, STEP


def add_power_limits(f: Formulation) -> None:
    """power_min <= Pout <= power_max"""
    if f.inputs.has(*POWER_LIMITS).values.any():
        f.add_limits(f.Pout, f.scale.power, *POWER_LIMITS, penalties=(5.0, 1.0), by_step=True)


def add_min_load(f: Formulation) -> None:
    """Pout >= min_load * usable * Cap_active."""
    p = f.inputs
    bound = p["min_load"] > 0
    least = f["Cap_active"].of(bound) * p["min_load"] * p.usable
    f.add_rows("min_load", STEPWISE, bound, f.Pout - least, ">=", min_load=EITHER)


def add_ramps(f: Formulation) -> None:
    """abs(Pout[t] - Pout[t-1]) <= ramp_max * dt * Cap_active, where t follows on from t-1.

    What starts or stops does so at its stable load, on top of that.
    """
    p = f.inputs
    if not p.has("ramp_max").values.any():
        return
    share = p["ramp_max"] * p.dt
    applies = (share < 1) & xr.Variable(STEP, p.timeline.follows_on)
    output, most = f.Pout.of(anywhere(applies)), f["Cap_active"].of(anywhere(applies)) * share
    rise = output - output.shifted(STEP, p.timeline.before)
    for name, change, switched in (
        ("ramp_up", rise, f["start"]),
        ("ramp_down", rise * -1.0, f.stop),
    ):
        excess = change - most - switched * p["stable_load"]
        f.add_rows(name, STEPWISE, applies, excess, "<=", ramp_max=EITHER)
