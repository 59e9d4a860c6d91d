"""Results by technology and carrier, for the whole system or for one region."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import xarray as xr

from energy_cli.report import technologies
from energy_cli.report.annual import Array, yearly_totals
from energy_cli.report.technologies import Technology
from energy_cli.results import flows
from energy_cli.scenario import derived
from energy_cli.scenario.parameters import COMMODITY, OUTSIDE, STEP, SUBPROCESS, YEAR
from energy_cli.scenario.regions import carrier_of, carriers, is_line
from energy_cli.scenario.variables import COSTS

INFLOW, OUTFLOW = "From other regions", "To other regions"

_ADDED = (
    "Cap_active", "Cap_new", "Eouttot", "Eintot", "Eouttot_reverse", "Eintot_reverse",
    "E_storage_level_max", "E_storage_new", "emissions", "curtailment",
    "Pout", "Pin", "Pout_reverse", "Pin_reverse", "E_storage_level", *(v.name for v in COSTS),
)  # fmt: skip
_WEIGHTS = {
    "full_load_hours": "Cap_active",
    "levelised_cost": "Eouttot",
    "storage_cycles": "E_storage_level_max",
}

Arrays = dict[str, np.ndarray]


def by_technology(results: xr.Dataset, region: str | None = None) -> xr.Dataset:
    """Under the names that results use, with technologies and carriers along their axes.

    - A store whose power is free has no capacity here, only its size.
    - In the whole system, the lines of a carrier lead to `Dummy`: they take in only their losses.
    - A region has its net exchange in each time step as `INFLOW` and `OUTFLOW`.
    - What is by neither subprocess nor commodity, such as TOTEX, is always the whole system's.

    The whole system needs only the `annual_part` of results.
    """
    results = results.assign(yearly_totals(results))
    rows = technologies.technologies_of(results)
    if region is not None:
        local = (results["region"].values == region) & ~is_line(results)
        rows = [replace(t, members=[s for s in t.members if local[s]]) for t in rows]
        rows = [t for t in rows if t.members]
    arrays = _pooled(results, rows)
    rows = [replace(t, output=OUTSIDE) if t.is_line else t for t in rows]
    if region is not None:
        for row, own in _exchange(results, region, local):
            rows.append(row)
            for name, values in arrays.items():
                nothing = np.zeros(values.shape[1:], values.dtype)
                arrays[name] = np.concatenate([values, [own.get(name, nothing)]])
    names, prices = _prices(results, region, rows)

    def column(field: str, kind: type = object) -> tuple[str, np.ndarray]:
        return SUBPROCESS, np.array([getattr(t, field) for t in rows], dtype=kind)

    def labelled(first: str, name: str, values: Array) -> tuple[object, ...]:
        attrs = results[name].attrs if name in results else {}
        return (first, YEAR, STEP)[: values.ndim], values, attrs

    return (
        results.drop_dims([SUBPROCESS, COMMODITY])
        .assign_coords({SUBPROCESS: column("name"), COMMODITY: np.array(names, dtype=object)})
        .assign(
            {field: column(field) for field in ("process", "input", "output")}
            | {field: column(field, bool) for field in ("storage", "two_way", "is_line")}
            | {name: labelled(SUBPROCESS, name, values) for name, values in arrays.items()}
            | {name: labelled(COMMODITY, name, values) for name, values in prices.items()}
        )
    )


def _values(results: xr.Dataset, name: str) -> Array:
    return results.variables[name].transpose(..., YEAR, STEP, missing_dims="ignore").values


def _pooled(results: xr.Dataset, rows: Sequence[Technology]) -> Arrays:
    given = {name: _values(results, name) for name in _ADDED if name in results}
    # Results of format 1 have neither of these.
    given.setdefault("cost_revenue", np.zeros_like(given["Cap_new"]))
    tied = given["Cap_new"] / results["c_rate"].values[:, None]
    given.setdefault("E_storage_new", np.nan_to_num(tied))
    rated = technologies.has_rated_power(results)[:, None]
    given |= {name: np.where(rated, given[name], 0) for name in ("Cap_active", "Cap_new")}
    given["built"] = np.where(technologies.is_plant(results)[:, None], given["Cap_new"], 0)
    flags = {
        "is_demand": derived.is_demand(results).values,
        "is_plant": technologies.is_plant(results),
    }

    groups = [t.members for t in rows]
    arrays: Arrays = {name: _sums(values, groups) for name, values in given.items()}
    arrays |= {name: _sums(flag * 1.0, groups) > 0 for name, flag in flags.items()}
    for name, weight in _WEIGHTS.items():
        if name in results:
            arrays[name] = _means(_values(results, name), given[weight], groups)
    if "capex_cut_to_build" in results:
        # A technology is as close to being built as its best site, and NaN if it is built at one.
        cut = _values(results, "capex_cut_to_build")
        best = np.array([np.take(g, cut[g].argmin(axis=0)) for g in groups], dtype=int)
        for name in ("capex_cut_to_build", "capex_cost_power"):
            sites = best.reshape(len(groups), cut.shape[1])
            arrays[name] = np.take_along_axis(_values(results, name), sites, axis=0)

    lines = [t.is_line for t in rows]
    for taken, made in (("Eintot", "Eouttot"), ("Pin", "Pout")):
        if taken in arrays:
            arrays[taken][lines] -= arrays[made][lines]
    for name in arrays:
        if name.endswith("_reverse") or name in ("built", "is_plant"):
            arrays[name][lines] = 0
    return arrays


def _sums(values: Array, groups: Sequence[Sequence[int]]) -> Array:
    """NaN only where no member has a figure."""
    sums = np.empty((len(groups), *values.shape[1:]))
    for i, members in enumerate(groups):
        part = values[members]
        sums[i] = np.where(np.isnan(part).all(axis=0), np.nan, np.nansum(part, axis=0))
    return sums


def _means(values: Array, weights: Array, groups: Sequence[Sequence[int]]) -> Array:
    weights = np.where(np.isfinite(values), weights, np.nan)
    total = _sums(weights, groups)
    return _sums(values * weights, groups) / np.where(total > 0, total, np.nan)


def _prices(
    results: xr.Dataset, region: str | None, rows: Sequence[Technology]
) -> tuple[list[str], Arrays]:
    """Regions count by their consumption, and all alike in a step in which there is none."""
    groups: dict[str, list[int]] = {}
    for c, carrier in enumerate(carriers(results)):
        if region is None or results["commodity_region"].values[c] == region:
            groups.setdefault(carrier, []).append(c)
    # What a region only draws from another has no price of its own there.
    groups |= {end: [] for t in rows for end in (t.input, t.output) if end not in groups}
    groups.pop(OUTSIDE, None)
    members = list(groups.values())
    arrays = {}
    for name, weight in (("mean_price", "consumption"), ("price", "Enetcons")):
        if name in results:
            prices = _values(results, name)
            arrays[name] = _means(prices, np.ones_like(prices), members)
            if any(len(group) > 1 for group in members):
                weighted = _means(prices, _values(results, weight), members)
                arrays[name] = np.where(np.isnan(weighted), arrays[name], weighted)
    return list(groups), arrays


def _exchange(
    results: xr.Dataset, region: str, local: technologies.Mask
) -> list[tuple[Technology, Arrays]]:
    carrier, region_of = carrier_of(results), technologies.region_of(results)
    ends = zip(results["input"].values, results["output"].values, local, strict=True)
    crossing: dict[str, list[int]] = {}
    for s, (source, target, is_local) in enumerate(ends):
        for commodity in {source, target} - {OUTSIDE}:
            if is_local != (region_of[commodity] == region):
                crossing.setdefault(commodity, []).append(s)
    net: dict[str, Array] = {}
    needed = ["input", "output", "storage", "two_way", "Pout", "Pin", "Pout_reverse", "Pin_reverse"]
    plan = results[[name for name in needed if name in results]]
    for commodity, members in sorted(crossing.items()):
        part = plan.isel({SUBPROCESS: members})
        made, taken = (
            flows.by_subprocess(part, commodity, side).values.sum(axis=0) for side in ("out", "in")
        )
        gain = made - taken if region_of[commodity] == region else taken - made
        net[carrier[commodity]] = net.get(carrier[commodity], 0) + gain

    hours = energy_per_power(results)
    found = []
    for name, gain in net.items():
        for title, source, target, sign in (INFLOW, OUTSIDE, name, 1), (OUTFLOW, name, OUTSIDE, -1):
            power = (sign * gain).clip(min=0)
            energy = power.sum(axis=1) * hours
            row = Technology(title, title, source, target, False, False, False)
            found.append((row, {"Pout": power, "Pin": power, "Eouttot": energy, "Eintot": energy}))
    return found


def energy_per_power(results: xr.Dataset) -> float:
    """What a unit of power in one time step adds to the year's energy, in the workbook's units."""
    power = float(results["Pout"].values.sum())
    return float(results["Eouttot"].values.sum()) / power if power else 0
