"""A model of one year, month by month."""

from typing import NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from energy_cli.basics.clock import MONTHS
from energy_cli.results.costs import peak_cost_by_step, start_cost_by_step
from energy_cli.scenario import derived
from energy_cli.scenario.flows import with_yearly_totals
from energy_cli.scenario.parameters import STEP, SUBPROCESS, YEAR
from energy_cli.scenario.timeline import HOURS_PER_YEAR, Timeline
from energy_cli.scenario.variables import COSTS

MOST_PERIODS = 12
_DAYS = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
_EVEN = 0.25
"""How far a month's share of the hours may be off. Beyond that, steps stand for other months."""


class Parts(NamedTuple):
    """The months of a year, or its periods. `of_step` is the position of each step's part."""

    kind: str
    labels: list[str]
    of_step: NDArray[np.intp]

    def sums(self, by_step: np.ndarray) -> np.ndarray:
        return np.asarray(by_step @ (self.of_step[:, None] == np.arange(len(self.labels))))


def parts_of_year(timeline: Timeline) -> Parts | None:
    """Its months, if the steps stand for each of them; else a few periods, if it has such."""
    month = None
    if timeline.is_dated:
        month = timeline.wall_clock.month.values - 1
    elif (abs(timeline.period_lengths / HOURS_PER_YEAR - 1) < 0.01).all():
        # A whole year of numbered steps is taken to begin on 1 January.
        begins = np.cumsum(timeline.dt) - timeline.dt
        begins -= np.repeat(begins[timeline.starts], np.diff([*timeline.starts, timeline.count]))
        month = np.searchsorted(24 * _DAYS.cumsum(), begins, side="right").clip(max=11)
    if month is not None:
        shares = np.bincount(month, timeline.share, 12) / (_DAYS / _DAYS.sum())
        if (abs(shares - 1) < _EVEN).all():
            return Parts("Month", list(MONTHS), month.astype(np.intp))
    if 1 < len(timeline.periods) <= MOST_PERIODS:
        return Parts("Period", timeline.periods, np.cumsum(timeline.is_first) - 1)
    return None


def in_parts(results: xr.Dataset, parts: Parts) -> xr.Dataset:
    """The first modelled year without its steps, and with its parts in place of the years.

    Energies, emissions and costs add up to the year's. Each goes to the part in which it arises,
    and what arises in none, as an annuity, is spread over the hours. All else is just repeated.
    """
    one = with_yearly_totals(results.isel({YEAR: [0]}))
    timeline, arrays = Timeline(one), one.variables
    by_hours = parts.sums(timeline.share)

    def shares(by_step: np.ndarray) -> np.ndarray:
        sums = parts.sums(by_step[:, 0] * timeline.hours)
        whole = sums.sum(axis=1, keepdims=True)
        return np.where(whole != 0, sums / np.where(whole != 0, whole, 1), by_hours)

    output, price = arrays["Pout"].values, derived.grid(one, derived.energy_price(one))
    peaks = np.zeros(output.shape)
    for s, cost in peak_cost_by_step(output, one).items():
        peaks[s] = cost / timeline.hours
    of_output = shares(output)
    # What a store takes in one month it may give back in another, so its loss goes by its output.
    returns = arrays["storage"].values & (arrays["input"].values == arrays["output"].values)
    split = dict.fromkeys((cost.name for cost in COSTS), by_hours)
    split |= dict.fromkeys(("Eouttot", "emissions", "cost_co2"), of_output)
    split |= {
        "Eintot": np.where(returns[:, None], of_output, shares(arrays["Pin"].values)),
        "cost_variable": shares(output * price.clip(min=0)),
        "cost_revenue": shares(output * price.clip(max=0)),
        "cost_peak": shares(peaks),
        "cost_start": shares(start_cost_by_step(arrays, one).values / timeline.hours),
    }
    for name, power in (
        ("Eouttot_reverse", "Pout_reverse"),
        ("Eintot_reverse", "Pin_reverse"),
        ("inflow_energy", "inflow_profile"),
        ("spilt_energy", "Spill"),
    ):
        if name in arrays:
            split[name] = shares(derived.grid(one, arrays[power]))
    count = len(parts.labels)
    parted = one.drop_dims(STEP).isel({YEAR: [0] * count}).assign_coords({YEAR: np.arange(count)})
    return parted.assign(
        {
            name: ((SUBPROCESS, YEAR), arrays[name].values * share, arrays[name].attrs)
            for name, share in split.items()
            if name in arrays
        }
    )
