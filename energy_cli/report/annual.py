"""The yearly figures of a run, which are all that most charts and every comparison need."""

import hashlib
from functools import cached_property

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from energy_cli.results.record import units_of
from energy_cli.scenario.parameters import COMMODITY, OUTSIDE, STEP, SUBPROCESS, YEAR

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]

PROFILES = ("availability_profile", "output_profile")
COST_KINDS = {
    "cost_investment": ("Investment", "#34508f"),
    "cost_fixed": ("Fixed running cost", "#6f9fe0"),
    "cost_variable": ("Fuel and variable cost", "#e8a25a"),
    "cost_co2": ("CO₂ charge", "#7f8b9b"),
    "cost_salvage": ("Salvage value", "#6dba8e"),
}
NOISE = 1e-8
"""Of the largest value of its kind: what is smaller is the solver's rounding."""


def annual_part(results: xr.Dataset) -> xr.Dataset:
    """The results without their time series, but with enough to tell whether the inputs differ."""
    if STEP not in results.dims:
        return results
    marks = {}
    for name in PROFILES:
        profiles = results[name].transpose(SUBPROCESS, STEP).values
        digests = [_digest(profile.astype(np.float32)) for profile in profiles]
        marks[f"{name}_digest"] = SUBPROCESS, np.array(digests, dtype=object)
        marks[f"{name}_mean"] = SUBPROCESS, profiles.mean(axis=1)
    steps = results[STEP].values
    steps = steps.astype("datetime64[s]") if steps.dtype.kind == "M" else steps
    annual = results.drop_dims(STEP).assign(marks)
    return annual.assign_attrs(steps=len(steps), steps_digest=_digest(steps.astype(np.int64)))


def _digest(values: np.ndarray) -> str:
    return hashlib.sha256(np.nan_to_num(values, nan=-1).tobytes()).hexdigest()[:16]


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
        variable = self.data.variables[name]
        return (variable.transpose(..., YEAR) if variable.dims[:-1] == (YEAR,) else variable).values

    def optional(self, name: str, like: str) -> Array:
        """A figure of the economics, which not every study has."""
        return self[name] if name in self.data else np.full(self[like].shape, np.nan)

    def clean(self, name: str) -> Array:
        if name not in self._cleaned:
            sizes = np.abs(self[name])
            largest = sizes.max(where=np.isfinite(sizes), initial=0)
            self._cleaned[name] = np.where(sizes <= NOISE * largest, 0, self[name])
        return self._cleaned[name]

    def by_process(self, values: Array, members: Mask | None = None) -> dict[str, Array]:
        """Sums over the members of each process, without those that are zero throughout.

        Demands come first and stores last, as they lie best in a stack.
        """
        sums: dict[str, Array] = {}
        processes = self["process"]
        for s in self._order if members is None else self._order[members[self._order]]:
            sums[processes[s]] = sums.get(processes[s], 0) + values[s]
        return {process: total for process, total in sums.items() if np.any(total)}

    @cached_property
    def _order(self) -> NDArray[np.intp]:
        return np.lexsort((~self.is_demand, self["storage"]))

    def makes(self, commodity: str) -> Mask:
        return np.asarray(self["output"] == commodity)

    def takes(self, commodity: str) -> Mask:
        return np.asarray(self["input"] == commodity)

    def mean_price(self, commodity: str) -> Array:
        if "mean_price" not in self.data or commodity not in self.commodities:
            return np.full(len(self.years), np.nan)
        return self.clean("mean_price")[self.commodities.index(commodity)]

    @cached_property
    def is_demand(self) -> Mask:
        """What else leaves the system is a surplus, or a loss that is modelled as a subprocess."""
        sized = (self["min_eout"] > 0).any(axis=1)
        shaped = np.isfinite(self.optional("output_profile_mean", "efficiency"))
        return self.makes(OUTSIDE) & (sized | shaped)

    @cached_property
    def is_used(self) -> Mask:
        return np.asarray(self.clean("Eouttot").any(axis=1) | self.clean("Eintot").any(axis=1))

    @cached_property
    def is_plant(self) -> Mask:
        """Whether capacity is a decision: where it is free, it only mirrors the peak flow."""
        costs = self["capex_cost_power"] + self["opex_cost_power"] + self["cap_res_max"]
        return ((costs != 0).any(axis=1) | self["storage"]) & ~self.makes(OUTSIDE)

    @cached_property
    def costs(self) -> Array:
        return np.sum([self.clean(kind) for kind in COST_KINDS], axis=0)

    @cached_property
    def emissions(self) -> Array:
        return self.clean("Total_annual_co2_emission")

    @property
    def cumulative_emissions(self) -> float:
        return float(self.emissions @ self["year_weight"])

    @cached_property
    def active_commodities(self) -> list[str]:
        """Those that flow or have capacity, the one with the most suppliers first."""
        active = self.is_used | self.clean("Cap_active").any(axis=1)

        def rank(commodity: str) -> tuple[int, float]:
            makers = self.makes(commodity) & active
            return int(makers.sum()), float(self["Eouttot"][makers].sum())

        return sorted((c for c in self.commodities if rank(c)[0]), key=rank, reverse=True)
