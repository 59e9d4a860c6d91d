"""Results by technology and carrier, for the whole system or for one region."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain

import numpy as np
import xarray as xr
from scipy import sparse

from energy_cli.report import technologies
from energy_cli.report.annual import Array
from energy_cli.report.regional import MOST_REGIONS
from energy_cli.report.technologies import Technology
from energy_cli.results.balance import consumption
from energy_cli.results.capacity import is_only_a_peak, real_capacity
from energy_cli.scenario import derived
from energy_cli.scenario.flows import Flow, both_ends, flows_of, with_yearly_totals
from energy_cli.scenario.parameters import COMMODITY, OUTSIDE, PORTS, REGION, STEP, SUBPROCESS, YEAR
from energy_cli.scenario.regions import carrier_of, carriers, is_line, region_of
from energy_cli.scenario.stocks import POWER, SIZE, has_cost
from energy_cli.scenario.timeline import Timeline
from energy_cli.scenario.variables import COSTS

INFLOW, OUTFLOW = "From other regions", "To other regions"
FLOW = "flow"

_ADDED = (
    "Eouttot", "Eintot", "emissions", "curtailment", "spilt_energy", "revenue", "profit",
    "invested", "E_storage_level", *(v.name for v in COSTS),
)  # fmt: skip
_WEIGHTS = {
    "full_load_hours": "Cap_active",
    "levelised_cost": "Eouttot",
    "market_value": "Eouttot",
    "storage_cycles": "E_storage_level_max",
}

Figures = dict[str, np.ndarray]
Amounts = dict[Flow, Figures]


def by_technology(results: xr.Dataset, region: str | None = None) -> xr.Dataset:
    """Under the names that results use, with technologies and carriers along their axes.

    - The flows have a dimension too: `flow_energy`, `flow_power`, and the capacities in terms of
      each flow, `flow_Cap_active` and `flow_Cap_new`.
    - Capacities and sizes are the real ones. What is only a peak is in `peak` and `peak_content`.
    - In the whole system, the lines of a carrier lead to `Dummy`: they take in only their losses.
    - A region has its net exchange in each time step as `INFLOW` and `OUTFLOW`, if there are steps.
    - What is by neither subprocess nor commodity, such as TOTEX, is always the whole system's.

    The whole system needs only the `annual_part` of results.
    """
    results = with_yearly_totals(results if region is None else _around(results, region))
    rows = technologies.technologies_of(results)
    if region is not None:
        local = (results["region"].values == region) & ~is_line(results)
        rows = [replace(t, members=[s for s in t.members if local[s]]) for t in rows]
        rows = [t for t in rows if t.members]
    real = real_capacity(results)
    arrays, flows = _pooled(results, rows, real), _pooled_flows(results, rows, real)
    rows = [replace(t, output=OUTSIDE) if t.is_line else t for t in rows]
    for row, amounts in (
        _exchange(results, region, local) if region is not None and STEP in results.dims else ()
    ):
        ways = both_ends(len(rows), row.input, row.output)
        flows |= dict.fromkeys(ways, amounts)
        rows.append(row)
        own = dict.fromkeys(("Eouttot", "Eintot"), amounts["energy"])
        for name, values in arrays.items():
            nothing = np.zeros(values.shape[1:], values.dtype)
            arrays[name] = np.concatenate([values, [own.get(name, nothing)]])
    names, prices = _prices(results, region, flows)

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
            | _table(flows, results)
        )
    )


def _around(results: xr.Dataset, region: str) -> xr.Dataset:
    """Among many regions, only what is in this one or has a flow there, and their commodities."""
    if results.sizes[REGION] <= MOST_REGIONS:
        return results
    named = [results[n].values for n in ("input", "output", *PORTS.values()) if n in results]
    ends = results.indexes[COMMODITY].get_indexer(np.column_stack(named).ravel())
    ends = ends.reshape(results.sizes[SUBPROCESS], -1)
    is_here = np.append(results["commodity_region"].values == region, False)
    near = is_here[ends].any(axis=1) | (results["region"].values == region)
    touched = np.unique(ends[near])
    return results.isel({SUBPROCESS: near, COMMODITY: touched[touched >= 0]})


def pooled_flows(pooled: xr.Dataset) -> list[Flow]:
    return list(pooled.variables["flow_row"].values)


def _table(flows: Amounts, results: xr.Dataset) -> dict[str, tuple[object, ...]]:
    table: dict[str, tuple[object, ...]] = {"flow_row": (FLOW, np.fromiter(flows, object))}
    shapes = dict.fromkeys(("energy", "Cap_active", "Cap_new"), (YEAR,))
    for name, dims in (
        shapes | {"power": (YEAR, STEP)} if STEP in results.dims else shapes
    ).items():
        values = np.zeros([len(flows), *(results.sizes[dim] for dim in dims)])
        for row, amounts in zip(values, flows.values(), strict=True):
            row[...] = amounts.get(name, 0)
        table[f"flow_{name}"] = (FLOW, *dims), values
    return table


def _pooled_flows(results: xr.Dataset, rows: Sequence[Technology], real: Figures) -> Amounts:
    carrier, pooled = carrier_of(results), Amounts()
    position = {s: row for row, technology in enumerate(rows) for s in technology.members}
    for flow in flows_of(results):
        if (row := position.get(s := flow.subprocess)) is None:
            continue
        ends = {"commodity": carrier[flow.commodity], "far_end": carrier[flow.far_end]}
        key, sign = flow._replace(subprocess=row, coefficient=(1.0,), **ends), 1  # type: ignore[arg-type]
        if rows[row].is_line and flow.kind != "extra":
            key, sign = Flow(row, key.commodity, "in", "main", OUTSIDE), -flow.sign
        own = {name: real[name][s] * flow.coefficient for name in ("Cap_active", "Cap_new")}
        own["energy"] = sign * flow.energy(results)
        if STEP in results.dims:
            own["power"] = sign * flow.power(results)
        pooled[key] = {name: pooled.get(key, {}).get(name, 0) + own[name] for name in own}
    return pooled


def _values(results: xr.Dataset, name: str) -> Array:
    return results.variables[name].transpose(..., YEAR, STEP, missing_dims="ignore").values


def _pooled(results: xr.Dataset, rows: Sequence[Technology], real: Figures) -> Figures:
    given = {name: _values(results, name) for name in _ADDED if name in results} | real
    for cost in COSTS:  # Earlier formats lack some.
        given.setdefault(cost.name, np.zeros_like(given["Cap_new"]))
    given["built"] = given["Cap_new"]
    for name, stock in (("peak", POWER), ("peak_content", SIZE)):
        only_a_peak = is_only_a_peak(results, stock.active, real)
        given[name] = np.where(only_a_peak, _values(results, stock.active), 0)
    if "curtailment" in given:
        given["curtailment"] = np.where(given["peak"] > 0, np.nan, given["curtailment"])
    flags = {
        "is_demand": derived.is_demand(results).values,
        "is_plant": has_cost(results, POWER).values | real["Cap_active"].any(axis=1),
    }

    groups = [t.members for t in rows]
    arrays: Figures = {name: _sums(values, groups) for name, values in given.items()}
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
    arrays["Eintot"][lines] -= arrays["Eouttot"][lines]
    arrays["built"][lines] = arrays["is_plant"][lines] = 0
    return arrays


def _sums(values: Array, groups: Sequence[Sequence[int]]) -> Array:
    """NaN only where no member has a figure."""
    counts = np.cumsum([0, *map(len, groups)])
    members = np.fromiter(chain.from_iterable(groups), np.intp)
    adding = sparse.csr_array((np.ones(len(members)), members, counts), (len(groups), len(values)))
    flat = values.reshape(len(values), math.prod(values.shape[1:])).astype(float)
    known = ~np.isnan(flat)
    sums = np.where(adding @ known > 0, adding @ np.where(known, flat, 0), np.nan)
    return sums.reshape(len(groups), *values.shape[1:])


def _means(values: Array, weights: Array, groups: Sequence[Sequence[int]]) -> Array:
    weights = np.where(np.isfinite(values), weights, np.nan)
    total = _sums(weights, groups)
    return _sums(values * weights, groups) / np.where(total > 0, total, np.nan)


def _prices(results: xr.Dataset, region: str | None, flows: Amounts) -> tuple[list[str], Figures]:
    """Regions count by what their consumers take, and all alike where they take nothing."""
    groups: dict[str, list[int]] = {}
    for c, carrier in enumerate(carriers(results)):
        if region is None or results["commodity_region"].values[c] == region:
            groups.setdefault(carrier, []).append(c)
    # What a region only draws from another has no price of its own there.
    groups |= {flow.commodity: [] for flow in flows if flow.commodity not in groups}
    groups.pop(OUTSIDE, None)
    members = list(groups.values())
    arrays = {}
    weights = {"mean_price": results.variables.get("consumption")}
    if STEP in results.dims and any(len(group) > 1 for group in members):
        weights["price"] = consumed = consumption(results)
        weights["mean_price"] = consumed.sum(STEP)
    for name in ("mean_price", "price"):
        if name in results:
            prices = _values(results, name)
            arrays[name] = _means(prices, np.ones_like(prices), members)
            if (weight := weights.get(name)) is not None:
                weighted = _means(prices, weight.values, members)
                arrays[name] = np.where(np.isnan(weighted), arrays[name], weighted)
    return list(groups), arrays


def _exchange(
    results: xr.Dataset, region: str, local: technologies.Mask
) -> Iterator[tuple[Technology, Figures]]:
    """Of what flows to the region's commodities from elsewhere, or from its plants to others."""
    carrier, places, net = carrier_of(results), region_of(results), dict[str, Array]()
    for flow in sorted(flows_of(results), key=lambda flow: flow.commodity):
        is_here = places.get(flow.commodity) == region
        if flow.commodity != OUTSIDE and is_here != local[flow.subprocess]:
            gain = flow.power(results) * (flow.sign if is_here else -flow.sign)
            net[carrier[flow.commodity]] = net.get(carrier[flow.commodity], 0) + gain
    hours = energy_per_power(results)
    for name, gain in net.items():
        for title, source, target, sign in (INFLOW, OUTSIDE, name, 1), (OUTFLOW, name, OUTSIDE, -1):
            power = (sign * gain).clip(min=0)
            row = Technology(title, title, source, target, False, False, False)
            yield row, {"energy": power @ hours, "power": power}


def energy_per_power(results: xr.Dataset) -> Array:
    """What a unit of power in each step adds to the year's energy, in the workbook's units."""
    timeline = Timeline(results)
    in_hours = timeline.total(results["Pout"].values).sum()
    return timeline.hours * (float(results["Eouttot"].values.sum()) / in_hours if in_hours else 0)
