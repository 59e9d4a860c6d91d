"""The coherent data as the features take them: with each subprocess's role in the compact LP."""

from collections.abc import Collection

import numpy as np
import xarray as xr

from energy_cli.model.scale import LARGEST_DEMAND, OUT_OF_REACH, Scale
from energy_cli.scenario import derived
from energy_cli.scenario.commitment import is_switched
from energy_cli.scenario.flows import flows_of
from energy_cli.scenario.parameters import PARAMETERS, SIZE_PARAMETERS, STEP, SUBPROCESS
from energy_cli.scenario.reserve import holds_reserve
from energy_cli.scenario.shortcuts import Shortcut, is_beyond
from energy_cli.scenario.timeline import Timeline

MAXIMA = ("cap_max", "cap_new_max", "max_eout", "storage_max", "power_max")
"""Those that the LP may leave out, where they are out of reach."""


class Inputs:
    """`sized` names subprocesses that need capacity variables even if capacity is free.

    `shape` is the output over its mean, where a profile gives that, and `load_factor` the most
    mean output that a unit of capacity then allows.
    """

    def __init__(self, data: xr.Dataset, scale: Scale, sized: Collection[str] = ()) -> None:
        self.data, self.timeline, self.flows = data, Timeline(data), flows_of(data)
        self.dt = xr.Variable(STEP, self.timeline.dt)
        self.share = xr.Variable(STEP, self.timeline.share)
        named = xr.Variable(SUBPROCESS, data.indexes[SUBPROCESS].isin(list(sized)))
        self._replaced: dict[str, xr.Variable] = {}
        if not scale.careful:
            self._replaced = self._without_far_maxima(scale, named | self.has("capex_cost_base"))
        self.lacks_limits = any((self[n] > data.variables[n]).values.any() for n in MAXIMA)

        self.usable, self.efficiency = derived.usable(data), derived.efficiency(data)
        self.shape = self["output_profile"] * self.timeline.count
        self.is_shaped = ~anywhere(self.shape.isnull())
        self.is_switched = xr.Variable(SUBPROCESS, is_switched(data))
        self.holds_reserve = xr.Variable(SUBPROCESS, holds_reserve(data))
        self.load_factor = load_factor(data)
        self.running_weight = self["discount_factor"] * self["year_weight"]
        self.is_sized = self._capacity_matters() | anywhere(self.load_factor == 0) | named

    def __getitem__(self, name: str) -> xr.Variable:
        return self._replaced[name] if name in self._replaced else self.data.variables[name]

    def has(self, *names: str) -> xr.Variable:
        return xr.Variable(SUBPROCESS, derived.has(self.data, *names))

    def _capacity_matters(self) -> xr.Variable:
        costs = self["capex_cost_power"] * self["investment_weight"] != 0
        costs |= self["opex_cost_power"] * self.running_weight != 0
        sets_size = self.has(*SIZE_PARAMETERS) & ~derived.has_own_size(self.data)
        unknown = is_beyond(Shortcut.FREE_CAPACITY, self.data)
        return anywhere(costs | (self["cap_max"] < np.inf)) | sets_size | unknown

    def _without_far_maxima(self, scale: Scale, exempt: xr.Variable) -> dict[str, xr.Variable]:
        hours = self.timeline.year_hours
        minima = [self[name].values.max() for name in ("min_eout", "cap_min", "cap_res_min")]
        minima.append(self["power_min"].values.max())
        reach = OUT_OF_REACH * max(minima[0] / hours, *minima[1:], LARGEST_DEMAND * scale.power)
        far = {n: reach * (hours if PARAMETERS[n].quantity == "energy" else 1) for n in MAXIMA}
        return {n: self[n].where((self[n] < far[n]) | exempt, np.inf) for n in MAXIMA}


def anywhere(holds: xr.Variable) -> xr.Variable:
    """By subprocess: whether it holds in any year or step."""
    return xr.Variable(SUBPROCESS, derived.anywhere(holds.transpose(SUBPROCESS, ...).values))


def has_own_input(data: xr.Dataset) -> xr.Variable:
    """With efficiency 0, as in a store, the input does not follow from the output."""
    return data.variables["storage"] | anywhere(data.variables["efficiency"] == 0)


def load_factor(data: xr.Dataset) -> xr.Variable:
    """Of resolved data. It is infinite for a subprocess with no output profile."""
    shape = data.variables["output_profile"] * data.sizes[STEP]
    return (derived.usable(data) / shape.where(shape > 0)).fillna(np.inf).min(STEP, skipna=False)
