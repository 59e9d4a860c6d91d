"""The figures of each period, scaled to a whole year so that periods can be compared."""

import numpy as np
import xarray as xr

from energy_cli.results.costs import peak_cost_by_step, start_cost_by_step
from energy_cli.scenario import derived
from energy_cli.scenario.parameters import PERIOD, SUBPROCESS, YEAR
from energy_cli.scenario.timeline import Timeline


def period_figures(plan: dict[str, xr.Variable], data: xr.Dataset) -> dict[str, xr.Variable]:
    """The plan and the data are coherent. Weighted by `period_share`, they give the year's."""
    timeline, output = Timeline(data), plan["Pout"].values
    if not timeline.periods:
        return {}

    def yearly(factor: str | xr.Variable) -> xr.Variable:
        by_step = np.einsum("syt,syt->yt", output, derived.grid(data, factor))
        return xr.Variable((PERIOD, YEAR), timeline.total_by_period(by_step))

    emitted = yearly("spec_co2")
    lumps = sum(peak_cost_by_step(output, data).values(), np.zeros(output.shape[1:]))
    lumps = lumps + start_cost_by_step(plan, data).values.sum(axis=0)
    cost = yearly(derived.energy_price(data)) + timeline.total_by_period(lumps / timeline.hours)
    figures = {
        "period_share": xr.Variable(PERIOD, np.add.reduceat(timeline.share, timeline.starts)),
        "period_cost": cost + emitted * data.variables["co2_price"],
        "period_emissions": emitted,
    }
    if (stores := data.variables["storage"]).values.any():
        lowest = np.minimum.reduceat(plan["E_storage_level"].values, timeline.starts, axis=2)
        by_store = xr.Variable((SUBPROCESS, YEAR, PERIOD), lowest).where(stores)
        figures["period_lowest_level"] = by_store.transpose(PERIOD, ...)
    return figures
