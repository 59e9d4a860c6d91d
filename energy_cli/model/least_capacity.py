"""Capacity that costs nothing is the least that the plan needs, not the solver's pick."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import xarray as xr
from scipy import sparse

from energy_cli.lp import highs
from energy_cli.lp.program import LP
from energy_cli.model.scale import Scale
from energy_cli.scenario import derived
from energy_cli.scenario.parameters import STEP, SUBPROCESS, YEAR
from energy_cli.scenario.shortcuts import Shortcut, is_beyond
from energy_cli.scenario.timeline import Timeline

_PREFER_OLD = 1e-3
"""Between plans with the same active capacity, take the one that builds least."""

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


def with_least_capacity(
    decisions: xr.Dataset, data: xr.Dataset, scale: Scale, keep: Collection[str] = ()
) -> xr.Dataset:
    """Set the capacities and sizes. Whatever has a cost, or is in `keep`, stays as it is."""
    kept = is_beyond(Shortcut.LEAST_CAPACITY, data) | data.indexes[SUBPROCESS].isin(list(keep))
    found = {}
    found["Cap_new"], found["Cap_res"], found["Cap_active"] = _least(
        _power(decisions, data), data, scale, kept, decisions.variables["sized"]
    )
    if (own_size := derived.has_own_size(data)).any():
        found["E_storage_new"], found["E_storage_res"], _ = _least(
            _size(decisions, data), data, scale, kept | ~own_size, xr.ones_like(own_size)
        )
    return decisions.drop_vars("sized").assign(found)


def _power(decisions: xr.Dataset, data: xr.Dataset) -> _Stock:
    plan, p = decisions.variables, data.variables
    output, usable = plan["Pout"], derived.usable(data)
    able = (output / usable.where(usable > 0, np.inf)).max(STEP, skipna=False)
    needed, most = able.clip(min=p["cap_min"]), p["cap_max"]
    capex, opex = p["capex_cost_power"], p["opex_cost_power"]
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
        opex = opex + (p["opex_cost_storage"] / c_rate).fillna(0)
    if np.isfinite(p["ramp_max"]).any():
        timeline, allowed = Timeline(data), p["ramp_max"] * p["dt"]
        change = abs(output - output[..., timeline.before]) * timeline.follows_on
        needed = needed.clip(min=(change / allowed.where(allowed > 0, np.inf)).max(STEP))
    if p["min_load"].any():
        must_run = p["min_load"] * usable
        most = most.clip(max=(output / must_run.where(must_run > 0)).fillna(np.inf).min(STEP))
    new, old = plan["Cap_new"], plan["Cap_res"]
    may_build = (p["capex_cost_base"] == 0) | (new > 0)
    new_bounds = p["cap_new_min"], p["cap_new_max"].where(may_build, 0)
    old_bounds = p["cap_res_min"], p["cap_res_max"]
    return _Stock(new, old, capex, opex, new_bounds, old_bounds, (needed, most))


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
    """The least and the largest size in which a store's levels keep all their limits."""
    plan, p = decisions.variables, data.variables
    level, ceiling = plan["E_storage_level"], p["level_max_profile"]
    least, most = (level / ceiling.where(ceiling > 0, np.inf)).max(STEP), p["storage_max"]
    if derived.has(data, *derived.LEAST_LEVELS).any():
        floor = derived.least_level(data)
        most = most.clip(max=(level / floor.where(floor > 0)).fillna(np.inf).min(STEP))
        # With a level_start, another size would change all levels.
        solved = {**plan, "Cap_active": plan["Cap_res"] + derived.standing(plan["Cap_new"], data)}
        size, is_ring = (
            derived.store_sizes(solved, data)["E_storage_level_max"],
            p["level_start"].isnull(),
        )
        least, most = least.where(is_ring, size), most.where(is_ring, size)
    return least, most


def _least(
    stock: _Stock, data: xr.Dataset, scale: Scale, kept: xr.Variable, solved_for: xr.Variable
) -> list[xr.Variable]:
    """What is new, old, and both together."""

    def flat(*arrays: xr.Variable) -> np.ndarray:
        parts = [array.transpose(SUBPROCESS, YEAR).values.ravel() for array in arrays]
        return np.concatenate(parts) / scale.power

    p, lives = data.variables, derived.alive(data).values.astype(float)
    paid_old = (stock.opex * p["discount_factor"] > 0) | kept
    paid_new = stock.capex * p["investment_weight"] > 0
    paid_new |= np.einsum("syb,sy->sb", lives, paid_old.values) > 0
    paid, solved = flat(paid_new, paid_old) > 0, flat(stock.new, stock.old)
    count = stock.new.size
    standing = sparse.block_diag([sparse.csr_array(block) for block in lives])
    total = sparse.hstack([standing, sparse.eye_array(count)], format="csr")
    active, needed = total @ solved, flat(stock.bounds[0])
    # The solver's own pick stays allowed, so that its rounding cannot make this LP infeasible.
    chosen = np.repeat(solved_for.values, data.sizes[YEAR])
    needed = np.where(chosen, np.minimum(needed, active), needed)
    lowest, highest = (flat(stock.new_bounds[end], stock.old_bounds[end]) for end in (0, 1))
    lp = LP(
        total,
        total.sum(axis=0) + np.repeat([_PREFER_OLD, 0], count),
        np.where(paid, solved, lowest),
        np.where(paid, solved, np.maximum(highest, solved)),
        needed,
        np.maximum(flat(stock.bounds[1]), np.maximum(active, needed)),
    )
    least = highs.solve(lp).values.clip(min=0) * scale.power
    parts = (least[:count], least[count:], total @ least)
    return [stock.new.copy(data=part.reshape(stock.new.shape)) for part in parts]
