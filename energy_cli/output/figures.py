"""What the terminal, the workbook and the tables agree on."""

from collections.abc import Hashable

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from energy_cli.basics.tolerances import FIGURE_NOISE
from energy_cli.scenario.derived import is_given
from energy_cli.scenario.parameters import COMMODITY, PROFILES, STEP, SUBPROCESS
from energy_cli.scenario.variables import (
    ECONOMICS,
    INFLOW,
    LINES,
    PLAN,
    RESERVE,
    REVERSE,
    SWITCHED,
    VARIABLES,
    WEIGHTS,
)

_BACKBONE = ("TOTEX", "Cap_active", "Pout", "process")
_PLACES: dict[Hashable, dict[str, str]] = {
    SUBPROCESS: {"technology": "technology", "region": "region"},
    COMMODITY: {"carrier": "carrier", "region": "commodity_region"},
}
PLACES = [name for columns in _PLACES.values() for name in columns.values()]


def is_shown(values: ArrayLike) -> NDArray[np.bool_]:
    """Finite, and more than the rounding of the solver when set beside the largest."""
    sizes = np.abs(np.asarray(values, dtype=float))
    finite = np.isfinite(sizes)
    return finite & (sizes > FIGURE_NOISE * sizes.max(where=finite, initial=0))


def is_whole(results: xr.Dataset) -> bool:
    """As opposed to a selection of its variables."""
    return "status" in results.attrs and all(name in results for name in _BACKBONE)


def places_of(results: xr.Dataset, dim: Hashable) -> dict[str, np.ndarray]:
    """With regions, the columns that tell what and where each subprocess or commodity is."""
    return {title: results[n].values for title, n in _PLACES.get(dim, {}).items() if n in results}


def outcomes(results: xr.Dataset) -> list[xr.DataArray]:
    """The arrays that the solve found, as opposed to those that it was given."""
    given = {variable.name for variable in WEIGHTS}
    return [results[name] for name in VARIABLES if name in results and name not in given]


def time_series(results: xr.Dataset) -> list[xr.DataArray]:
    """Of whole results, without the profiles that nothing uses."""
    names = [v.name for v in (*PLAN, *REVERSE, *INFLOW, *SWITCHED, *RESERVE, *LINES, *ECONOMICS)]
    profiles = [name for name in PROFILES if name in results]
    names += [name for name in profiles if not is_whole(results) or is_given(results, name).any()]
    return [results[name] for name in names if name in results and STEP in results[name].dims]


def steps_of(results: xr.Dataset | xr.DataArray) -> list[object]:
    """Whole numbers or datetimes."""
    steps = results.indexes[STEP]
    return list(steps.to_pydatetime() if isinstance(steps, pd.DatetimeIndex) else steps.tolist())


def unit_of(array: xr.DataArray) -> str:
    return str(array.attrs.get("units", ""))
