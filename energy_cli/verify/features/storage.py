"""The size and the content of stores."""

from collections.abc import Iterator

import numpy as np

from energy_cli.verify.residuals import CS, CS_T, CS_Y, Residual, at_most, equal
from energy_cli.verify.sizes import Sizes
from energy_cli.verify.terms import Terms


def all_years(v: Terms, sizes: Sizes) -> Iterator[Residual]:
    rows = np.flatnonzero(v.storage)
    names = ("E_storage_level_max", "E_storage_new", "E_storage_res")
    size, new, old = (v[name][rows] for name in names)
    floor, c_rate = sizes.floor[rows] * v["dt"].max(), v["c_rate"][rows]
    is_tied = ~np.isnan(c_rate)
    found = [
        Residual("size is not negative", CS_Y, -np.minimum(new, old), np.maximum(size, floor)),
        equal("active size", CS_Y, size, old + v.standing(v["E_storage_new"])[rows], floor),
        at_most("storage_max", CS_Y, size, v["storage_max"][rows], floor),
        at_most("storage_res_max", CS_Y, old * ~is_tied, v["storage_res_max"][rows], floor),
    ]
    for part, power in ((size, "Cap_active"), (new, "Cap_new")):
        tied = np.where(is_tied, v[power][rows] / c_rate, part)
        found.append(equal("c_rate", CS_Y, part, tied, floor))
    yield from (residual._replace(rows=rows) for residual in found)


def in_year(v: Terms, sizes: Sizes) -> Iterator[Residual]:
    level, size, dt = v["E_storage_level"], v["E_storage_level_max"], v["dt"]
    rows = np.flatnonzero(~v.storage)
    held = np.maximum(abs(level[rows]), abs(size[rows]) + abs(v["E_storage_new"][rows]))
    yield Residual("only stores hold energy", CS_T, held, sizes.floor[rows] * dt, rows)

    rows = np.flatnonzero(v.storage)
    level, size, capacity = level[rows], size[rows], v["Cap_active"][rows]
    charge, discharge, inflow = v["Pin"][rows], v["Pout"][rows], v["inflow_profile"][rows]
    spill = v["Spill"][rows] if "Spill" in v.results else np.zeros_like(inflow)
    peak = sizes.peak(np.maximum(np.maximum(charge, discharge), inflow - spill), sizes.floor[rows])
    fullest = np.maximum(level.max(axis=1, keepdims=True), peak * dt)
    yield Residual("E_storage_level is not negative", CS_T, -level, fullest, rows)
    excess = level - v["level_max_profile"][rows] * size
    yield Residual("storage level within size", CS_T, excess, fullest, rows)
    excess = charge - v["charge_ratio"][rows] * capacity
    yield Residual("charging within capacity", CS_T, excess, peak, rows)
    for name in ("level_min", "level_min_profile"):
        lacking = v[name][rows] * size - level.clip(min=0)
        yield Residual(name, CS_T, lacking, fullest, rows)
    excess = np.maximum(-spill, spill - inflow)
    yield Residual("spill is part of the inflow", CS_T, excess, np.maximum(peak, inflow), rows)
    for name, power in (("inflow_energy", inflow), ("spilt_energy", spill)) if inflow.any() else ():
        energy, floor = (power @ v.step_hours)[:, None], sizes.floor[rows] * v.step_hours.sum()
        yield equal(name, CS, v[name][rows], energy, floor)._replace(rows=rows)

    start, end = v["level_start"][rows], v["level_end"][rows]
    before, wanted = np.roll(level, 1, axis=1), np.zeros_like(level)
    for steps in v.periods:
        first, last = steps[:1], steps[-1:]
        before[:, first] = np.where(np.isnan(start), level[:, last], start * size)
        wanted[:, last] = np.nan_to_num(np.where(np.isnan(end), start, end)) * size
    yield Residual("level_end", CS_T, wanted - level.clip(min=0), fullest, rows)

    efficiency = v["efficiency"][rows] * v["efficiency_profile"][rows]
    drawn = np.where(discharge == 0, 0, discharge / efficiency)
    change = (v["efficiency_charge"][rows] * charge - drawn + inflow - spill) * dt
    carried = before * (1 - v["self_discharge"][rows]) ** dt
    # By the flows, not the content, or a seasonal store could leak unseen.
    scale = np.maximum(peak * dt, 1e-3 * fullest)
    yield Residual("storage balance", CS_T, abs(level - carried - change), scale, rows)
