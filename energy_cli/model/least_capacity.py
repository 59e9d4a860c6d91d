"""Capacity that costs nothing is not left to the solver's whim.

What stands from before the first year keeps standing, unless closing it saves money or a limit
demands it. Beyond that, the plan has the least that it needs.
"""

from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr
from scipy import sparse

from energy_cli.lp import highs
from energy_cli.lp.program import LP, Floats
from energy_cli.model.scale import Scale
from energy_cli.scenario import derived
from energy_cli.scenario.commitment import steps_back, steps_within
from energy_cli.scenario.parameters import GROUP, STEP, SUBPROCESS, YEAR
from energy_cli.scenario.shortcuts import Shortcut, is_beyond
from energy_cli.scenario.stocks import POWER, upkeep
from energy_cli.scenario.timeline import Timeline

_PREFER_OLD = 1e-3
"""Between plans with the same active capacity, take the one that builds least."""
_KEEP_OLD = -1e-4
"""Old capacity is kept, but not where that takes new capacity, as a group's limit might."""

Bounds = tuple[xr.Variable, xr.Variable]


@dataclass(frozen=True)
class _Stock:
    """What is built and stands, by subprocess and year: a power, or a store's own size."""

    new: xr.Variable
    old: xr.Variable
    capex: xr.Variable
    opex: xr.Variable
    new_bounds: Bounds
    old_bounds: Bounds
    bounds: Bounds
    in_groups: bool = False
    unit_size: xr.Variable | None = None


def with_least_capacity(
    decisions: xr.Dataset, data: xr.Dataset, scale: Scale, keep: Collection[str] = ()
) -> xr.Dataset:
    """Set the capacities and sizes. What is paid stays as it is, and so does what `keep` builds."""
    unknown = is_beyond(Shortcut.LEAST_CAPACITY, data)
    kept = unknown | data.indexes[SUBPROCESS].isin(list(keep))
    found = {}
    found["Cap_new"], found["Cap_res"], found["Cap_active"] = _least(
        _power(decisions, data),
        data,
        scale,
        kept,
        unknown,
        decisions.variables["sized"],
    )
    if (own_size := derived.has_own_size(data)).any():
        found["E_storage_new"], found["E_storage_res"], _ = _least(
            _size(decisions, data),
            data,
            scale,
            kept | ~own_size,
            unknown | ~own_size,
            xr.ones_like(own_size),
        )
    if (lift := _lift(data)).notnull().any():
        size = derived.store_sizes({**decisions.variables, **found}, data)["E_storage_level_max"]
        added = (size - _sizes_for_levels(decisions, data)[1]).clip(min=0)
        found["E_storage_level"] = decisions.variables["E_storage_level"] + (added * lift).fillna(0)
    return decisions.drop_vars("sized").assign(found)


def _power(decisions: xr.Dataset, data: xr.Dataset) -> _Stock:
    plan, p = decisions.variables, data.variables
    output, usable = plan["Pout"], derived.usable(data)
    ready = output
    if "Reserve" in plan:
        share = p["reserve_share"]
        ready = output + plan["Reserve"].fillna(0) / share.where(share > 0, np.inf)
    able = (ready / usable.where(usable > 0, np.inf)).max(STEP, skipna=False)
    on, start = (plan[n].fillna(0) if n in plan else 0 * able for n in ("Cap_on", "Start"))
    stop = start
    if "Cap_on" in plan:
        stop = start - on + on[..., Timeline(data).before]
        able = able.clip(min=(on + _resting(stop, data)).max(STEP))
    needed, most = able.clip(min=p["cap_min"]), p["cap_max"]
    capex, opex = p["capex_cost_power"], upkeep(data, POWER)
    if p["storage"].any():
        c_rate = p["c_rate"].where(p["storage"])
        least_size, most_size = _sizes_for_content(decisions, data)
        for_content, ratio = (least_size * c_rate).fillna(0), p["charge_ratio"]
        for_charging = (plan["Pin"].max(STEP) / ratio.where(ratio > 0, np.inf)).where(
            p["storage"], 0
        )
        needed = needed.clip(min=for_content).clip(min=for_charging)
        most = most.clip(max=(most_size * c_rate).fillna(np.inf))
        capex = capex + (p["capex_cost_storage"] / c_rate).fillna(0)
    if np.isfinite(p["ramp_max"]).any():
        timeline, allowed = Timeline(data), p["ramp_max"] * p["dt"]
        rise, stable = output - output[..., timeline.before], p["stable_load"]
        change = (rise - start * stable).clip(min=-rise - stop * stable) * timeline.follows_on
        needed = needed.clip(min=(change / allowed.where(allowed > 0, np.inf)).max(STEP))
    if p["min_load"].any():
        must_run = p["min_load"] * usable
        most = most.clip(max=(output / must_run.where(must_run > 0)).fillna(np.inf).min(STEP))
    new, old = plan["Cap_new"], plan["Cap_res"]
    may_build = (p["capex_cost_base"] == 0) | (new > 0)
    new_bounds = p["cap_new_min"], p["cap_new_max"].where(may_build, 0)
    old_bounds = p["cap_res_min"], p["cap_res_max"]
    bounds = new_bounds, old_bounds, (needed, most)
    return _Stock(new, old, capex, opex, *bounds, in_groups=True, unit_size=p["unit_size"])


def _resting(stop: xr.Variable, data: xr.Dataset) -> xr.Variable:
    """What has been stopped within its min_down_time."""
    counts = steps_within(data, "min_down_time")
    lags = steps_back(Timeline(data), int(counts.max()) - 1)
    return sum((stop[..., earlier] * (counts > lag) for lag, earlier in lags), 0 * stop)


def _size(decisions: xr.Dataset, data: xr.Dataset) -> _Stock:
    plan, p = decisions.variables, data.variables
    new, old = plan["E_storage_new"], plan["E_storage_res"]
    none = xr.zeros_like(new)
    return _Stock(
        new,
        old,
        p["capex_cost_storage"],
        p["opex_cost_storage"],
        (none, none + np.inf),
        (none, p["storage_res_max"]),
        _sizes_for_content(decisions, data),
    )


def _sizes_for_content(decisions: xr.Dataset, data: xr.Dataset) -> Bounds:
    """The least and the largest size for which a store's flows may stay as they are."""
    least, most = _sizes_for_levels(decisions, data)
    return least, most.where(_lift(data).isnull(), np.inf).clip(max=data.variables["storage_max"])


def _lift(data: xr.Dataset) -> xr.Variable:
    """For a store with least levels: the share of any added size that can just lie in it, full.

    It is NaN where no share fits all the limits, or where that content would leak away.
    """
    p, has_floor = data.variables, derived.has(data, *derived.LEAST_LEVELS)
    if not has_floor.any():
        return p["level_start"]
    floor, ceiling = derived.least_level(data).max(STEP), p["level_max_profile"].min(STEP)
    lift = p["level_start"].where(p["level_start"].notnull(), floor)
    fits = (floor <= lift) & (lift <= ceiling) & ~(p["level_end"] > lift)
    return lift.where(p["storage"] & has_floor & (p["self_discharge"] == 0) & fits)


def _sizes_for_levels(decisions: xr.Dataset, data: xr.Dataset) -> Bounds:
    """The least and the largest size in which a store's levels keep all their limits."""
    plan, p = decisions.variables, data.variables
    level, ceiling = plan["E_storage_level"], p["level_max_profile"]
    least, most = (level / ceiling.where(ceiling > 0, np.inf)).max(STEP), p["storage_max"]
    if derived.has(data, *derived.LEAST_LEVELS).any():
        floor, spare = derived.least_level(data), level
        if "Reserve" in plan:
            spare = level - (plan["Reserve"] / derived.efficiency(data)).fillna(0)
        most = most.clip(max=(spare / floor.where(floor > 0)).fillna(np.inf).min(STEP))
        # With a level_start, another size would change all levels.
        solved = {**plan, "Cap_active": plan["Cap_res"] + derived.standing(plan["Cap_new"], data)}
        size, is_ring = (
            derived.store_sizes(solved, data)["E_storage_level_max"],
            p["level_start"].isnull(),
        )
        least, most = least.where(is_ring, size), most.where(is_ring, size)
    return least, most


def _least(
    stock: _Stock,
    data: xr.Dataset,
    scale: Scale,
    keeps_new: xr.Variable,
    keeps_old: xr.Variable,
    solved_for: xr.Variable,
) -> list[xr.Variable]:
    """What is new, old, and both together. The three masks are by subprocess."""

    def flat(*arrays: xr.Variable) -> np.ndarray:
        shape = {dim: data.sizes[dim] for dim in (SUBPROCESS, YEAR)}
        return np.concatenate([array.set_dims(shape).values.ravel() for array in arrays])

    p, lives, count = data.variables, derived.alive(data).values.astype(float), stock.new.size
    is_fixed = flat((stock.capex * p["investment_weight"] > 0) | keeps_new, keeps_old)
    solved = flat(stock.new, stock.old)
    lowest, highest = (flat(stock.new_bounds[end], stock.old_bounds[end]) for end in (0, 1))
    each = np.arange(len(lives) + 1)
    standing = sparse.csr_array(sparse.bsr_array((lives, each[:-1], each), (count, count)))
    standing.eliminate_zeros()
    total = sparse.hstack([standing, sparse.eye_array(count)], format="csr")
    active, (needed, most) = total @ solved, map(flat, stock.bounds)
    # The solver's own pick stays allowed, so that its rounding cannot make this LP infeasible.
    needed = np.where(flat(solved_for), np.minimum(needed, active), needed)
    most = np.maximum(most, np.maximum(active, needed))
    has_upkeep = flat(stock.opex * p["discount_factor"] > 0)
    rows = [(total, np.where(has_upkeep, active, needed), np.where(has_upkeep, active, most))]
    if stock.in_groups and GROUP in data.dims:
        rows += _group_rows(data, total, solved)
    # Without a figure for what stands, there is just as much as is needed.
    of_old = np.where(np.isfinite(highest[count:]), _KEEP_OLD, 1)
    matrices, lower, upper = zip(*rows, strict=True)
    lp = LP(
        sparse.csr_array(sparse.vstack(matrices)),
        np.append(standing.sum(axis=0) + _PREFER_OLD, of_old),
        np.where(is_fixed, solved, lowest) / scale.power,
        np.where(is_fixed, solved, np.maximum(highest, solved)) / scale.power,
        np.concatenate(lower) / scale.power,
        np.concatenate(upper) / scale.power,
    )
    units = np.full(2 * count, np.nan)
    if stock.unit_size is not None:
        units[:count] = np.where(is_fixed[:count], np.nan, flat(stock.unit_size) / scale.power)
    least = _in_whole_units(lp, units, solved / scale.power).clip(min=0) * scale.power
    parts = (least[:count], least[count:], total @ least)
    return [stock.new.copy(data=part.reshape(stock.new.shape)) for part in parts]


def _in_whole_units(lp: LP, units: Floats, solved: Floats) -> Floats:
    """The best values that are multiples of their `units`, where those are not NaN."""
    if not (whole := np.flatnonzero(np.isfinite(units))).size:
        return highs.solve(lp).values
    size = np.nan_to_num(units, nan=1)
    counted = replace(
        lp,
        matrix=sparse.csr_array(lp.matrix * size),
        cost=lp.cost * size,
        lower=lp.lower / size,
        upper=lp.upper / size,
        integers=whole,
    )
    with suppress(highs.NoOptimum):
        highs.run_briefly(solver := highs.load(counted, {"mip_max_nodes": 1_000}))
        counts = np.array(solver.getSolution().col_value)
        return highs.solve(counted.fixed(whole, counts[whole])).values * size
    return highs.solve(counted.fixed(whole, (solved / size)[whole])).values * size


def _group_rows(
    data: xr.Dataset, total: sparse.csr_array, solved: np.ndarray
) -> Iterator[tuple[sparse.csr_array, np.ndarray, np.ndarray]]:
    p = data.variables
    factors = sparse.kron(
        sparse.csr_array(p["group_factor"].values), sparse.eye_array(data.sizes[YEAR]), "csr"
    )
    for stem, summed in (("cap", total), ("cap_new", sparse.eye_array(*total.shape))):
        sums = factors @ summed
        least, most = (p[f"group_{stem}_{end}"].values.ravel() for end in ("min", "max"))
        least, most = (
            np.where(np.isnan(least), -np.inf, least),
            np.where(np.isnan(most), np.inf, most),
        )
        yield sums, np.minimum(least, sums @ solved), np.maximum(most, sums @ solved)
