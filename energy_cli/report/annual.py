"""The yearly figures of a run, which are all that most charts and every comparison need."""

import hashlib
from functools import cached_property

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from energy_cli.basics.tolerances import PLAN_NOISE
from energy_cli.results.balance import consumption
from energy_cli.results.record import units_of
from energy_cli.scenario import derived
from energy_cli.scenario.arrays import Arrays
from energy_cli.scenario.flows import with_yearly_totals
from energy_cli.scenario.parameters import COMMODITY, PROFILES, STEP
from energy_cli.scenario.timeline import Timeline

Array = NDArray[np.float64]


def annual_part(results: xr.Dataset) -> xr.Dataset:
    """The results without their time series, but with enough to tell whether the inputs differ."""
    if STEP not in results.dims:
        return results
    marks, timeline = {}, Timeline(results)
    for name in PROFILES:
        if name in results and derived.is_given(results, name).any():
            profiles = results.variables[name].transpose(..., STEP)
            dims, values = profiles.dims[:-1], profiles.values
            rows = values.reshape(-1, values.shape[-1])
            is_given = derived.is_given(results, name).any(STEP).values.ravel()
            digests = [_digest(r) if given else "" for r, given in zip(rows, is_given, strict=True)]
            marks[f"{name}_digest"] = dims, np.array(digests, object).reshape(values.shape[:-1])
            marks[f"{name}_mean"] = dims, timeline.mean(values)
    steps = results[STEP].values
    steps = steps.astype("datetime64[s]") if steps.dtype.kind == "M" else steps
    annual = with_yearly_totals(results).drop_dims(STEP).assign(marks)
    if "Enetcons" in results:
        annual["consumption"] = consumption(results).sum(STEP)
    digest = hashlib.sha256(steps.astype(np.int64).tobytes())
    if timeline.periods or results["dt"].ndim or results["w"].ndim:
        digest.update(
            np.concatenate([timeline.dt, timeline.w, timeline.starts]).astype("f4").tobytes()
        )
    about = {"steps": len(steps), "step_lengths": timeline.lengths(), "hours": timeline.year_hours}
    about["shortest_period"] = float(timeline.period_lengths.min())
    return annual.assign_attrs(about, steps_digest=digest.hexdigest()[:16])


def _digest(profile: Array) -> str:
    """Of the shape alone, and in single precision, so that other units do not change it."""
    shape = np.nan_to_num(profile / (np.abs(profile).max() or 1), nan=-1) + 0.0
    return hashlib.sha256(shape.astype(np.float32).tobytes()).hexdigest()[:16]


class Run(Arrays):
    """It has no time series."""

    def __init__(self, results: xr.Dataset, label: str = "") -> None:
        super().__init__(annual_part(results))
        self.attrs = self.data.attrs
        self.label = label or str(self.attrs["scenario"])
        self.units = units_of(results)
        self.is_optimal = self.attrs["status"] == "optimal"
        self._cleaned: dict[str, Array] = {}

    def optional(self, name: str, like: str) -> Array:
        """A figure of the economics, which not every study has."""
        return self[name] if name in self.data else np.full(self[like].shape, np.nan)

    def clean(self, name: str) -> Array:
        """A backstop's price elsewhere says nothing about the rounding of a commodity's own."""
        if name not in self._cleaned:
            sizes = np.abs(self[name])
            axis = -1 if COMMODITY in self.data.variables[name].dims else None
            largest = sizes.max(axis, where=np.isfinite(sizes), initial=0, keepdims=True)
            self._cleaned[name] = np.where(sizes <= PLAN_NOISE * largest, 0, self[name])
        return self._cleaned[name]

    @cached_property
    def is_used(self) -> NDArray[np.bool_]:
        return np.asarray(self.clean("Eouttot").any(axis=1) | self.clean("Eintot").any(axis=1))

    @cached_property
    def emissions(self) -> Array:
        return self.clean("Total_annual_co2_emission")

    @property
    def cumulative_emissions(self) -> float:
        return float(self.emissions @ self["year_weight"])
