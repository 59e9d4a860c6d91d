"""The LP's values, read back as the flows and capacities of every subprocess."""

import numpy as np
import xarray as xr

from energy_cli.basics.tolerances import LP_NOISE
from energy_cli.lp.program import Floats
from energy_cli.model.build import Model
from energy_cli.model.inputs import has_own_input
from energy_cli.scenario import derived, reserve
from energy_cli.scenario.commitment import is_switched
from energy_cli.scenario.parameters import STEP, SUBPROCESS, YEAR
from energy_cli.scenario.timeline import Timeline


def read_decisions(model: Model, values: Floats) -> xr.Dataset:
    """What `results.derive` takes, in coherent units, but for Cap_active.

    Capacity that the LP leaves out, because it is free, is zero here, and not `sized`.
    """
    data, columns = model.data, model.program.columns
    values = np.where((values > LP_NOISE) | (model.program.lp.lower < 0), values, 0.0)
    values *= model.scale.power

    def column(name: str, *dims: str) -> xr.Variable:
        return spread(columns.get(name), values, data, (SUBPROCESS, YEAR, *dims))

    shape = data.variables["output_profile"].fillna(0) * data.sizes[STEP]
    output = column("flow", STEP) + column("mean_flow") * shape
    efficiency = derived.efficiency(data).where(~has_own_input(data), np.inf)
    optional = {}
    if "reverse_flow" in columns:
        back = column("reverse_flow", STEP)
        output, optional = output + back, {"Pout_reverse": back, "Pin_reverse": back / efficiency}
    if "inflow" in columns:
        offered = data.variables["inflow_profile"] * data.variables["storage"]
        spill = derived.in_order(offered - column("inflow", STEP))
        optional["Spill"] = spill.where(spill > 10 * LP_NOISE * model.scale.power, 0)
    intake = column("intake", STEP) + output / efficiency
    if is_switched(data).any():
        machines = column("machines_on", STEP) * data.variables["unit_size"].fillna(0)
        on = column("on", STEP) + machines / model.scale.power
        start = _fewest_starts(data, on, column("start", STEP), output, column("Cap_active"))
        optional |= {"Cap_on": on, "Start": start}
        intake = intake + on * data.variables["idle_input"]
    if reserve.needs_reserve(data).any():
        optional["Reserve"] = _just_enough(data, column("reserve", STEP), output)
    # Rounding must not build a crumb that the base cost would then be charged on.
    is_paid = column("builds") > model.scale.power / 2
    sized = columns["Cap_new"].indexes[SUBPROCESS] if "Cap_new" in columns else []
    decisions = {
        "Pout": output,
        "Pin": intake,
        **optional,
        "E_storage_level": column("level", STEP),
        "Cap_new": column("Cap_new") * ((data.variables["capex_cost_base"] == 0) | is_paid),
        "Cap_res": column("Cap_res"),
        "E_storage_new": column("size_new"),
        "E_storage_res": column("size_res"),
        "sized": xr.Variable(SUBPROCESS, data.indexes[SUBPROCESS].isin(sized)),
    }
    return derived.labelled_like(data, decisions)


def _fewest_starts(
    data: xr.Dataset, on: xr.Variable, solved: xr.Variable, output: xr.Variable, active: xr.Variable
) -> xr.Variable:
    """Where starts are free, a solver may start and stop at once. Only a ramp can call for that."""
    p, timeline = data.variables, Timeline(data)
    rise, change = (now - now[..., timeline.before] for now in (on, output))
    start, stop = rise.clip(min=0), (-rise).clip(min=0)
    is_ramped = np.isfinite(p["ramp_max"]) & (p["stable_load"] > 0)
    beyond = abs(change) - p["ramp_max"].where(is_ramped) * p["dt"] * active
    more = (beyond / p["stable_load"] - start.where(change > 0, stop)) * timeline.follows_on
    return start + more.fillna(0).clip(max=solved - start).clip(min=0)


def _just_enough(data: xr.Dataset, offered: xr.Variable, output: xr.Variable) -> xr.Variable:
    """Where there is reserve to spare, all who hold it give up the same share."""
    held = reserve.by_commodity(data, offered.values, reserve.holds_reserve(data)).values
    shares = (reserve.needed(data, output.values).values / np.where(held > 0, held, 1)).clip(max=1)
    return offered * shares[reserve.reserved_commodity(data).clip(max=len(held) - 1)]


def spread(
    positions: xr.DataArray | None, vector: Floats, data: xr.Dataset, dims: tuple[str, ...]
) -> xr.Variable:
    """A family's entries of a vector over the scenario's whole `dims`, 0 where it has none."""
    whole = np.zeros([data.sizes[dim] for dim in dims])
    if positions is not None:
        has_members = bool(dims) and dims[0] != YEAR
        members = (
            data.indexes[dims[0]].get_indexer(positions.indexes[dims[0]]) if has_members else ...
        )
        at = positions.variable.transpose(*dims).values
        whole[members] = np.where(at >= 0, vector[at], 0.0)
    return xr.Variable(dims, whole)
