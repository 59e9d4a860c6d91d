"""What the terminal, the workbook and the tables agree on."""

from collections.abc import Hashable, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from energy_cli.basics.tolerances import FIGURE_NOISE
from energy_cli.report.annual import yearly_totals
from energy_cli.scenario.derived import is_given, is_two_way
from energy_cli.scenario.parameters import COMMODITY, PARAMETERS, STEP, SUBPROCESS
from energy_cli.scenario.variables import ECONOMICS, LINES, PLAN, REVERSE, VARIABLES, WEIGHTS

COST_LABELS = {
    "cost_investment": "investment",
    "cost_salvage": "salvage",
    "cost_fixed": "fixed",
    "cost_variable": "variable",
    "cost_co2": "CO2",
    "cost_revenue": "revenue",
}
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


def costs_of(results: xr.Dataset) -> dict[str, NDArray[np.float64]]:
    """By label, subprocess and year. They add up to TOTEX. Revenue is left out if there is none."""
    return {
        label: results[name].values
        for name, label in COST_LABELS.items()
        if name != "cost_revenue" or (name in results and results[name].values.any())
    }


class Link(NamedTuple):
    """One direction of a subprocess, which is given by its position. Energies are by year."""

    subprocess: int
    source: str
    target: str
    taken: np.ndarray
    given: np.ndarray


def links_of(results: xr.Dataset) -> Iterator[Link]:
    totals = results.assign(yearly_totals(results))
    taken, given = totals["Eintot"].values, totals["Eouttot"].values
    columns = results["input"].values, results["output"].values, is_two_way(results).values
    for s, (source, target, two_way) in enumerate(zip(*columns, strict=True)):
        back = [totals[f"E{side}tot_reverse"].values[s] if two_way else 0 for side in ("in", "out")]
        yield Link(s, source, target, taken[s] - back[0], given[s] - back[1])
        if two_way:
            yield Link(s, target, source, *map(np.asarray, back))


def places_of(results: xr.Dataset, dim: Hashable) -> dict[str, np.ndarray]:
    """With regions, the columns that tell what and where each subprocess or commodity is."""
    return {title: results[n].values for title, n in _PLACES.get(dim, {}).items() if n in results}


def outcomes(results: xr.Dataset) -> list[xr.DataArray]:
    """The arrays that the solve found, as opposed to those that it was given."""
    given = {variable.name for variable in WEIGHTS}
    return [results[name] for name in VARIABLES if name in results and name not in given]


def time_series(results: xr.Dataset) -> list[xr.DataArray]:
    """Of whole results, without the profiles that nothing uses."""
    names = [v.name for v in (*PLAN, *REVERSE, *LINES, *ECONOMICS)]
    profiles = [p for p in PARAMETERS.values() if STEP in p.dims and p.name in results]
    names += [p.name for p in profiles if not is_whole(results) or is_given(results, p.name).any()]
    return [results[name] for name in names if name in results and STEP in results[name].dims]


def steps_of(results: xr.Dataset | xr.DataArray) -> list[object]:
    """Whole numbers or datetimes."""
    steps = results.indexes[STEP]
    return list(steps.to_pydatetime() if isinstance(steps, pd.DatetimeIndex) else steps.tolist())


def unit_of(array: xr.DataArray) -> str:
    return str(array.attrs.get("units", ""))
