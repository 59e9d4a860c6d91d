"""How freely a plant can follow the load: its minimum load, and its ramps."""

from energy_cli.model.formulation import EITHER, Formulation
from energy_cli.scenario.parameters import STEP


def add_min_load(f: Formulation) -> None:
    """Pout >= min_load * usable * Cap_active."""
    if bound := f.those(f.data["min_load"] > 0):
        least = f.variable("Cap_active", bound) * (bound["min_load"] * bound["usable"])
        f.add_rows("min_load", f.output(bound) - least >= 0, min_load=EITHER)


def add_ramps(f: Formulation) -> None:
    """abs(Pout[t] - Pout[t-1]) <= ramp_max * dt * Cap_active, where t follows on from t-1."""
    share, follows_on = f.data["ramp_max"] * f.data["dt"], f.data["follows_on"]
    if not follows_on.values.any() or not (slow := f.those(share < 1)):
        return
    output = f.output(slow)
    rise = output - output.roll({STEP: 1})
    most = f.variable("Cap_active", slow) * (slow["ramp_max"] * slow["dt"])
    f.add_rows("ramp_up", rise - most <= 0, follows_on, ramp_max=EITHER)
    f.add_rows("ramp_down", -rise - most <= 0, follows_on, ramp_max=EITHER)
