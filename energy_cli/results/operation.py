"""The figures of what is switched on and off, and of reserve. They are NaN for all else."""

import numpy as np
import xarray as xr

from energy_cli.scenario import reserve
from energy_cli.scenario.commitment import is_switched
from energy_cli.scenario.parameters import STEP, SUBPROCESS
from energy_cli.scenario.timeline import Timeline


def operation_figures(plan: dict[str, xr.Variable], data: xr.Dataset) -> dict[str, xr.Variable]:
    """The plan and the data are coherent."""
    timeline, figures = Timeline(data), dict[str, xr.Variable]()
    if "Cap_on" in plan:
        switched, active = xr.Variable(SUBPROCESS, is_switched(data)), plan["Cap_active"]
        on, start = (plan[name].where(switched) for name in ("Cap_on", "Start"))
        hours_on, started = (
            (power * xr.Variable(STEP, weight)).sum(STEP, skipna=False)
            for power, weight in ((on, timeline.hours), (start, timeline.w))
        )
        figures |= {
            "Cap_on": on,
            "Start": start,
            "running_hours": hours_on / active.where(active > 0),
            "starts": started / active.where(active > 0),
            "idle_energy": hours_on * data.variables["idle_input"],
        }
    if "Reserve" in plan:
        held = plan["Reserve"].where(xr.Variable(SUBPROCESS, reserve.holds_reserve(data)))
        needed = reserve.needed(data, plan["Pout"].values)
        wanted = reserve.reserved_commodity(data)[reserve.needs_reserve(data)]
        needed.values[~np.isin(np.arange(len(needed)), wanted)] = np.nan
        mean = (held * xr.Variable(STEP, timeline.share)).sum(STEP, skipna=False)
        figures |= {"Reserve": held, "mean_reserve": mean, "reserve_needed": needed}
    return figures
