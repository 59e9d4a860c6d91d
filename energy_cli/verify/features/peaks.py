"""What peak charges cost, worked out anew from the output and the calendar."""

import numpy as np
import pandas as pd

from energy_cli.basics.clock import UTC, rules, standard_offset
from energy_cli.scenario.parameters import CHARGE, STEP, SUBPROCESS
from energy_cli.verify.terms import Array, Terms


def yearly_cost(v: Terms) -> Array:
    """By subprocess and year, undiscounted."""
    cost = np.zeros_like(v["Cap_active"])
    if CHARGE not in v.data.dims:
        return cost
    zone, steps = v.data.attrs.get("time_zone", UTC), pd.DatetimeIndex(v.data[STEP].values)
    ahead = pd.to_timedelta([standard_offset(zone, year) for year in steps.year.unique()], "s")
    utc = steps - ahead[steps.year.unique().get_indexer(steps.year)]
    wall = utc.tz_localize("UTC").tz_convert(rules(zone)).tz_localize(None)
    first = wall.min()
    count = wall.year.max() - first.year + 1
    anniversaries = pd.DatetimeIndex([first + pd.DateOffset(years=n) for n in range(count)])
    is_before_anniversary = wall < anniversaries[wall.year - first.year]
    keys = {
        "month": (wall.month, wall.year),
        "year": (0 * wall.month, wall.year - is_before_anniversary),
    }
    names = v.data.indexes[SUBPROCESS]
    for k, owner in enumerate(v.data["peak_subprocess"].values):
        s, picks = names.get_loc(owner), v.data["peak_picks"].values[k]
        groups = [np.asarray(key) for key in keys[v.data["peak_per"].values[k]]]
        output = v.results["Pout"].values[s] * v.units.factor("power")
        peaks = pd.DataFrame(np.where(picks, output, np.nan).T).groupby(groups).max().dropna()
        hours = pd.Series(v.step_hours).groupby(groups).sum()[peaks.index]
        shares = hours / hours.groupby(level=0).transform("sum")
        cost[s] += v["peak_charges"][k] * (shares.values @ peaks.values)
    return cost
