"""What the terminal, the workbook and the tables agree on."""

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from energy_cli.scenario.parameters import STEP
from energy_cli.scenario.variables import ECONOMICS, PLAN, VARIABLES, WEIGHTS

COST_LABELS = {
    "cost_investment": "investment",
    "cost_salvage": "salvage",
    "cost_fixed": "fixed",
    "cost_variable": "variable",
    "cost_co2": "CO2",
}
_BACKBONE = ("TOTEX", "Cap_active", "Pout", "process")
_NOISE = 1e-9


def is_shown(values: ArrayLike) -> NDArray[np.bool_]:
    """Finite, and more than the rounding of the solver when set beside the largest."""
    sizes = np.abs(np.asarray(values, dtype=float))
    finite = np.isfinite(sizes)
    return finite & (sizes > _NOISE * sizes.max(where=finite, initial=0))


def is_whole(results: xr.Dataset) -> bool:
    """As opposed to a selection of its variables."""
    return "status" in results.attrs and all(name in results for name in _BACKBONE)


def outcomes(results: xr.Dataset) -> list[xr.DataArray]:
    """The arrays that the solve found, as opposed to those that it was given."""
    given = {variable.name for variable in WEIGHTS}
    return [results[name] for name in VARIABLES if name in results and name not in given]


def time_series(results: xr.Dataset) -> list[xr.DataArray]:
    names = [v.name for v in (*PLAN, *ECONOMICS)] + ["availability_profile", "output_profile"]
    return [results[name] for name in names if name in results and STEP in results[name].dims]


def steps_of(results: xr.Dataset | xr.DataArray) -> list[object]:
    """Whole numbers or datetimes."""
    steps = results.indexes[STEP]
    return list(steps.to_pydatetime() if isinstance(steps, pd.DatetimeIndex) else steps.tolist())


def unit_of(array: xr.DataArray) -> str:
    return str(array.attrs.get("units", ""))
