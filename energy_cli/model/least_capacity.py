"""Capacity that costs nothing is the least that the plan needs, not the solver's pick."""

from collections.abc import Collection

import numpy as np
import xarray as xr
from scipy import sparse

from energy_cli.lp import highs
from energy_cli.lp.program import LP
from energy_cli.model.inputs import Scale, alive, unit_costs, usable_share
from energy_cli.scenario.parameters import STEP, SUBPROCESS, YEAR

_PREFER_OLD = 1e-3
"""Between plans with the same active capacity, take the one that builds least."""


def with_least_capacity(
    decisions: xr.Dataset, data: xr.Dataset, scale: Scale, keep: Collection[str] = ()
) -> xr.Dataset:
    """Set Cap_new, Cap_res and Cap_active. Whatever has a cost, or is in `keep`, stays as it is."""
    costs = unit_costs(data)
    lives = alive(data).transpose(SUBPROCESS, YEAR, "built").values.astype(float)
    kept = data[SUBPROCESS].isin(list(keep)).values[:, None]
    paid_res = (costs["cost_active"].values > 0) | kept
    paid_new = (costs["cost_new"].values > 0) | (np.einsum("syb,sy->sb", lives, paid_res) > 0)

    def flat(array: xr.DataArray) -> np.ndarray:
        return array.values.ravel() / scale.power

    new, res = flat(decisions["Cap_new"]), flat(decisions["Cap_res"])
    stock = sparse.hstack([sparse.block_diag(lives), sparse.eye(len(res))], format="csr")
    solved = np.concatenate([new, res])
    active = stock @ solved
    needed = np.maximum(flat(_needed(decisions, data)), flat(data["cap_min"]))
    # The solver's own pick stays allowed, so that its rounding cannot make this LP infeasible.
    chosen = np.repeat(decisions["sized"].values, data.sizes[YEAR])
    needed = np.where(chosen, np.minimum(needed, active), needed)
    paid = np.concatenate([paid_new.ravel(), paid_res.ravel()])
    none = np.zeros_like(new)
    lp = LP(
        sparse.csr_array(stock),
        stock.sum(axis=0).A1 + np.concatenate([none + _PREFER_OLD, none]),
        np.where(paid, solved, np.concatenate([none, flat(data["cap_res_min"])])),
        np.where(paid, solved, np.concatenate([none + np.inf, flat(data["cap_res_max"])])),
        needed,
        np.maximum(flat(data["cap_max"]), np.maximum(active, needed)),
    )
    least = highs.solve(lp).values.clip(min=0) * scale.power
    capacities = {"Cap_new": least[: len(new)], "Cap_res": least[len(new) :]}
    capacities["Cap_active"] = stock @ least
    like = decisions["Cap_new"]
    return decisions.drop_vars("sized").assign(
        {k: like.copy(data=v.reshape(like.shape)) for k, v in capacities.items()}
    )


def _needed(decisions: xr.Dataset, data: xr.Dataset) -> xr.DataArray:
    usable = usable_share(data)
    for_output = (decisions["Pout"] / usable.where(usable > 0, np.inf)).max(STEP, skipna=False)
    for_charging = decisions["Pin"].max(STEP, skipna=False)
    for_content = decisions["E_storage_level"].max(STEP, skipna=False) * data["c_rate"]
    for_store = for_charging.clip(min=for_content).where(data["storage"], 0)
    return for_output.clip(min=for_store)
