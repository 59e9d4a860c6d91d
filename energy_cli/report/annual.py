"""The yearly figures of a run, which are all that most charts and every comparison need."""

import hashlib
from functools import cached_property

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from energy_cli.basics.tolerances import PLAN_NOISE
from energy_cli.results.record import units_of
from energy_cli.scenario import derived
from energy_cli.scenario.parameters import COMMODITY, DECLARED, PARAMETERS, STEP, SUBPROCESS, YEAR

Array = NDArray[np.float64]

PROFILES = tuple(name for name, parameter in PARAMETERS.items() if STEP in parameter.dims)


def annual_part(results: xr.Dataset) -> xr.Dataset:
    """The results without their time series, but with enough to tell whether the inputs differ."""
    if STEP not in results.dims:
        return results
    marks = {}
    for name in PROFILES:
        if name in results and derived.is_given(results, name).any():
            profiles = results.variables[name].transpose(..., STEP)
            dims, values = profiles.dims[:-1], profiles.values
            rows = values.reshape(-1, values.shape[-1])
            is_given = derived.is_given(results, name).any(STEP).values.ravel()
            digests = [_digest(r) if given else "" for r, given in zip(rows, is_given, strict=True)]
            marks[f"{name}_digest"] = dims, np.array(digests, object).reshape(values.shape[:-1])
            marks[f"{name}_mean"] = dims, values.mean(axis=-1)
    steps = results[STEP].values
    steps = steps.astype("datetime64[s]") if steps.dtype.kind == "M" else steps
    annual = results.drop_dims(STEP).assign(marks | yearly_totals(results))
    digest = hashlib.sha256(steps.astype(np.int64).tobytes()).hexdigest()[:16]
    return annual.assign_attrs(steps=len(steps), steps_digest=digest)


def yearly_totals(results: xr.Dataset) -> dict[str, xr.Variable]:
    """Those that results hold only by time step."""
    arrays, totals = results.variables, {}
    if "Enetcons" in arrays and "consumption" not in arrays:
        totals["consumption"] = arrays["Enetcons"].sum(STEP)
    for side in ("out", "in"):
        if f"P{side}_reverse" in arrays and f"E{side}tot_reverse" not in arrays:
            both = arrays[f"P{side}"].sum(STEP)
            share = arrays[f"P{side}_reverse"].sum(STEP) / both.where(both > 0, 1)
            totals[f"E{side}tot_reverse"] = arrays[f"E{side}tot"] * share
    return totals


def _digest(profile: Array) -> str:
    """Of the shape alone, and in single precision, so that other units do not change it."""
    shape = np.nan_to_num(profile / (np.abs(profile).max() or 1), nan=-1) + 0.0
    return hashlib.sha256(shape.astype(np.float32).tobytes()).hexdigest()[:16]


class Run:
    """Plain arrays, by subprocess or commodity first and by year last."""

    def __init__(self, results: xr.Dataset, label: str = "") -> None:
        self.data = annual_part(results)
        self.attrs = self.data.attrs
        self.label = label or str(self.attrs["scenario"])
        self.units = units_of(results)
        self.years: list[int] = self[YEAR].tolist()
        self.names: list[str] = self[SUBPROCESS].tolist()
        self.commodities: list[str] = self[COMMODITY].tolist()
        self.is_optimal = self.attrs["status"] == "optimal"
        self._cleaned: dict[str, Array] = {}

    def __getitem__(self, name: str) -> np.ndarray:
        """A parameter that the results lack, as those of format 1 do, has its default."""
        if name in DECLARED and name not in self.data:
            return derived.parameter(self.data, name).values
        variable = self.data.variables[name]
        return (variable.transpose(..., YEAR) if variable.dims[:-1] == (YEAR,) else variable).values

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
