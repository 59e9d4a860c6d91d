"""The LP's values, read back as the flows and capacities of every subprocess."""

import numpy as np
import xarray as xr

from energy_cli.lp.program import Floats, Program, pick
from energy_cli.model.inputs import Scale
from energy_cli.scenario.parameters import STEP, SUBPROCESS, YEAR

NOISE = 1e-10
"""In the LP's units. Interior-point solvers leave such crumbs where the answer is zero."""


def read_decisions(program: Program, values: Floats, data: xr.Dataset, scale: Scale) -> xr.Dataset:
    """Pout, Pin, E_storage_level, Cap_new and Cap_res in coherent units.

    Capacity that the LP leaves out, because it is free, is zero here, and not `sized`.
    """
    values = np.where(values > NOISE, values, 0.0) * scale.power

    def column(name: str, *dims: str) -> xr.DataArray:
        return spread(program.columns.get(name), values, data, (SUBPROCESS, YEAR, *dims))

    shape = data["output_profile"].fillna(0) * data.sizes[STEP]
    output = column("flow", STEP) + column("mean_flow") * shape
    tied = ~data["storage"] & (data["efficiency"] > 0)
    sized = program.columns["Cap_new"][SUBPROCESS] if "Cap_new" in program.columns else []
    return xr.Dataset(
        {
            "Pout": output,
            "Pin": column("intake", STEP) + output / data["efficiency"].where(tied, np.inf),
            "E_storage_level": column("level", STEP),
            "Cap_new": column("Cap_new"),
            "Cap_res": column("Cap_res"),
            "sized": data[SUBPROCESS].isin(sized),
        }
    )


def spread(
    positions: xr.DataArray | None, vector: Floats, data: xr.Dataset, dims: tuple[str, ...]
) -> xr.DataArray:
    """A family's entries of a vector over the scenario's whole `dims`, 0 where it has none."""
    whole = np.zeros([data.sizes[dim] for dim in dims])
    if positions is not None:
        members = data.indexes[dims[0]].get_indexer(positions.indexes[dims[0]])
        whole[members] = pick(positions.transpose(*dims), vector).values
    return xr.DataArray(whole, coords={dim: data[dim] for dim in dims}, dims=dims)
