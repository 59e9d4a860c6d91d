"""On and off: the capacity that is on, its starts, and how long it must stay on or off.

`on` is Cap_on of a fleet, and `machines_on` the number of single machines that are on. What is
stopped has no variable: it is what is started, less the rise of what is on.
"""

import numpy as np
import xarray as xr

from energy_cli.model.features.capacity import AVAILABILITY
from energy_cli.model.formulation import EITHER, STEPWISE, Formulation
from energy_cli.model.inputs import anywhere
from energy_cli.model.sums import Sum
from energy_cli.scenario.commitment import has_machines, steps_back, steps_within
from energy_cli.scenario.parameters import STEP, SUBPROCESS


def add_states(f: Formulation) -> None:
    p = f.inputs
    f.Cap_on = f.stop = Sum()
    if not p.is_switched.values.any():
        return
    whole = xr.Variable(SUBPROCESS, has_machines(p.data))
    machines = f.add_variable("machines_on", "machines", whole) * (p["unit_size"] / f.scale.power)
    f.Cap_on = f.add_variable("on", "state", p.is_switched & ~whole) + machines
    counted = p.is_switched & p.has("start_cost", "min_up_time", "min_down_time", "ramp_max")
    on, start = f.Cap_on.of(counted), f.add_variable("start", "state", counted)
    f.stop = start - on + on.shifted(STEP, p.timeline.before)
    f.add_rows("stop", STEPWISE, counted, f.stop, ">=")
    f.add_cost(start, p["start_cost"] * p.running_weight * xr.Variable(STEP, p.timeline.w))


def add_running_limits(f: Formulation) -> None:
    """stable_load * Cap_on <= Pout <= usable * Cap_on"""
    p, on = f.inputs, f.Cap_on
    if not p.is_switched.values.any():
        return
    limited = p.is_switched & ~p.holds_reserve
    f.add_rows("on_limit", STEPWISE, limited, f.Pout - on * p.usable, "<=", **AVAILABILITY)
    least = on * p["stable_load"]
    f.add_rows(
        "stable_load", STEPWISE, p["stable_load"] > 0, f.Pout - least, ">=", stable_load=EITHER
    )
    _add_minimum_times(f)


def _add_minimum_times(f: Formulation) -> None:
    """Starts within min_up_time <= Cap_on, and stops within min_down_time <= what is off.

    The stops add up to the starts, less the rise of what is on over the same steps. Over one step
    the two rows matter only to a ramp, which a start and a stop at once would otherwise lift.
    """
    p, on, active = f.inputs, f.Cap_on, f["Cap_active"]
    ramps = p.is_switched & p.has("ramp_max")
    up, down = (steps_within(p.data, name) for name in ("min_up_time", "min_down_time"))
    stays_on, stays_off = (anywhere(counts > 1) | ramps for counts in (up, down))
    excess = _recent(f, f["start"], up, stays_on) - on
    f.add_rows("min_up_time", STEPWISE, stays_on, excess, "<=", min_up_time=EITHER)
    excess = _recent(f, f["start"], down, stays_off) - active
    for lag, earlier in steps_back(p.timeline, int(down.max())):
        if (ends := (down == lag) & stays_off).values.any():
            excess += on.of(anywhere(ends)).shifted(STEP, earlier) * ends
    f.add_rows("min_down_time", STEPWISE, stays_off, excess, "<=", min_down_time=EITHER)
    f.add_rows("on_within_capacity", STEPWISE, p.is_switched & ~stays_off, on - active, "<=")


def _recent(f: Formulation, each: Sum, counts: xr.Variable, chosen: xr.Variable) -> Sum:
    """Its sum over so many steps, back from each."""
    total = Sum()
    for lag, earlier in steps_back(f.inputs.timeline, int(np.max(counts.values)) - 1):
        within = (counts > lag) & chosen
        total += each.of(anywhere(within)).shifted(STEP, earlier) * within
    return total
