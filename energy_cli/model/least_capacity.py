"""Capacity that costs nothing is the least that the plan needs, not the solver's pick."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import xarray as xr
from scipy import sparse

from energy_cli.lp import highs
from energy_cli.lp.program import LP
from energy_cli.model.inputs import PLAIN_CAPACITY_PARAMETERS, beyond
from energy_cli.model.scale import Scale
from energy_cli.scenario import derived
from energy_cli.scenario.parameters import SIZE_PARAMETERS, STEP, SUBPROCESS, YEAR

UNDERSTOOD = {
    *PLAIN_CAPACITY_PARAMETERS, *SIZE_PARAMETERS, "cap_new_min", "cap_new_max", "min_load",
    "ramp_max", "capex_cost_base",
}  # fmt: skip
"""A subprocess with any other parameter on its capacity keeps what the solver gave it."""
_PREFER_OLD = 1e-3
"""Between plans with the same active capacity, take the one that builds least."""

Bounds = tuple[xr.DataArray, xr.DataArray]


@dataclass(frozen=True)
class _Stock:
    """What is built and stands, by subprocess and year: a power, or a store's own size."""

    new: xr.DataArray
    old: xr.DataArray
    capex: xr.DataArray
    opex: xr.DataArray
    new_bounds: Bounds
    old_bounds: Bounds
    bounds: Bounds


def with_least_capacity(
    decisions: xr.Dataset, data: xr.Dataset, scale: Scale, keep: Collection[str] = ()
) -> xr.Dataset:
    """Set the capacities and sizes. Whatever has a cost, or is in `keep`, stays as it is."""
    kept = data[SUBPROCESS].isin(list(keep)) | beyond(data, UNDERSTOOD)
    found = {}
    found["Cap_new"], found["Cap_res"], found["Cap_active"] = _least(
        _power(decisions, data), data, scale, kept, decisions["sized"]
    )
    if (own_size := derived.has_own_size(data)).any():
        found["E_storage_new"], found["E_storage_res"], _ = _least(
            _size(decisions, data), data, scale, kept | ~own_size, xr.ones_like(own_size)
        )
    return decisions.drop_vars("sized").assign(found)


def _power(decisions: xr.Dataset, data: xr.Dataset) -> _Stock:
    output, usable = decisions["Pout"], derived.usable(data)
    able = (output / usable.where(usable > 0, np.inf)).max(STEP, skipna=False)
    needed, most = able.clip(min=data["cap_min"]), data["cap_max"]
    capex, opex = data["capex_cost_power"], data["opex_cost_power"]
    if data["storage"].any():
        c_rate = data["c_rate"].where(data["storage"])
        for_content = (decisions["E_storage_level"].max(STEP) * c_rate).fillna(0)
        for_charging = decisions["Pin"].max(STEP).where(data["storage"], 0)
        needed = needed.clip(min=for_content).clip(min=for_charging)
        most = most.clip(max=(data["storage_max"] * c_rate).fillna(np.inf))
        capex = capex + (data["capex_cost_storage"] / c_rate).fillna(0)
        opex = opex + (data["opex_cost_storage"] / c_rate).fillna(0)
    if np.isfinite(data["ramp_max"]).any():
        steepest = (abs(output - output.roll({STEP: 1})) * derived.follows_on(data)).max(STEP)
        allowed = data["ramp_max"] * data["dt"]
        needed = needed.clip(min=steepest / allowed.where(allowed > 0, np.inf))
    if data["min_load"].any():
        must_run = data["min_load"] * usable
        most = most.clip(max=(output / must_run.where(must_run > 0)).fillna(np.inf).min(STEP))
    new, old = decisions["Cap_new"], decisions["Cap_res"]
    may_build = (data["capex_cost_base"] == 0) | (new > 0)
    new_bounds = data["cap_new_min"], data["cap_new_max"].where(may_build, 0)
    old_bounds = data["cap_res_min"], data["cap_res_max"]
    return _Stock(new, old, capex, opex, new_bounds, old_bounds, (needed, most))


def _size(decisions: xr.Dataset, data: xr.Dataset) -> _Stock:
    new, old = decisions["E_storage_new"], decisions["E_storage_res"]
    none = xr.zeros_like(new)
    return _Stock(
        new,
        old,
        data["capex_cost_storage"],
        data["opex_cost_storage"],
        (none, none + np.inf),
        (none, data["storage_res_max"]),
        (decisions["E_storage_level"].max(STEP), data["storage_max"]),
    )


def _least(
    stock: _Stock, data: xr.Dataset, scale: Scale, kept: xr.DataArray, solved_for: xr.DataArray
) -> list[xr.DataArray]:
    """What is new, old, and both together."""

    def flat(*arrays: xr.DataArray) -> np.ndarray:
        parts = [array.transpose(SUBPROCESS, YEAR).values.ravel() for array in arrays]
        return np.concatenate(parts) / scale.power

    lives = derived.alive(data).transpose(SUBPROCESS, YEAR, "built").values.astype(float)
    paid_old = (stock.opex * data["discount_factor"] > 0) | kept
    paid_new = stock.capex * data["investment_weight"] > 0
    paid_new |= np.einsum("syb,sy->sb", lives, paid_old.values) > 0
    paid, solved = flat(paid_new, paid_old) > 0, flat(stock.new, stock.old)
    count = stock.new.size
    total = sparse.hstack([sparse.block_diag(lives), sparse.eye(count)], format="csr")
    active, needed = total @ solved, flat(stock.bounds[0])
    # The solver's own pick stays allowed, so that its rounding cannot make this LP infeasible.
    chosen = np.repeat(solved_for.values, data.sizes[YEAR])
    needed = np.where(chosen, np.minimum(needed, active), needed)
    lowest, highest = (flat(stock.new_bounds[end], stock.old_bounds[end]) for end in (0, 1))
    lp = LP(
        sparse.csr_array(total),
        total.sum(axis=0).A1 + np.repeat([_PREFER_OLD, 0], count),
        np.where(paid, solved, lowest),
        np.where(paid, solved, np.maximum(highest, solved)),
        needed,
        np.maximum(flat(stock.bounds[1]), np.maximum(active, needed)),
    )
    least = highs.solve(lp).values.clip(min=0) * scale.power
    parts = (least[:count], least[count:], total @ least)
    return [stock.new.copy(data=part.reshape(stock.new.shape)) for part in parts]
