"""The independent check of a plan against every equation of the formulation.

Nothing here or in the `verify_*` modules comes from the LP builder or from the derived weights, so
that a mistake there cannot hide itself.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from math import inf

import numpy as np
import xarray as xr

from energy_cli.scenario.parameters import COMMODITY, OUTSIDE, STEP, SUBPROCESS, YEAR
from energy_cli.scenario.units import Units
from energy_cli.scenario.variables import COSTS, PLAN
from energy_cli.verify.costs import cost_residuals
from energy_cli.verify.plan import capacity_residuals, year_residuals
from energy_cli.verify.residuals import Residual
from energy_cli.verify.terms import Terms

TOLERANCE = 1e-6


@dataclass(frozen=True)
class Verdict:
    """The largest relative violation, and in words where it is."""

    max_violation: float
    worst: str

    @property
    def passed(self) -> bool:
        return self.max_violation <= TOLERANCE


def verify(results: xr.Dataset, units: Units) -> Verdict:
    """Judge `results`, which hold the plan, its costs and the resolved inputs, in `units`."""
    with np.errstate(all="ignore"):
        verdicts = (_judge(residual, results) for residual in residuals(results, units))
        failing = (verdict for verdict in verdicts if verdict is not None)
        return max(failing, key=lambda v: v.max_violation, default=Verdict(0.0, "none"))


def residuals(results: xr.Dataset, units: Units) -> Iterator[Residual]:
    for variable in (*PLAN, *COSTS):
        values = results[variable.name].transpose(*variable.dims).values
        if not np.isfinite(values).all():
            broken = np.where(np.isfinite(values), 0, inf)
            yield Residual(f"{variable.name} is a number", variable.dims, broken, 1.0)
            return
    terms = Terms(results, units)
    size = terms.system_size()
    yield from cost_residuals(terms, results.attrs["accounting"] == "literal")
    yield from capacity_residuals(terms, size)
    # A year at a time, so that no array of all years and steps is ever copied.
    for position in range(results.sizes[YEAR]):
        for residual in year_residuals(Terms(results, units, position), size):
            yield residual._replace(year=position)


def _judge(residual: Residual, results: xr.Dataset) -> Verdict | None:
    relative = residual.relative()
    if not relative.size:
        return None
    index = np.unravel_index(relative.argmax(), relative.shape)
    violation = float(relative[index])
    if violation <= 0:
        return None
    place = dict(zip(residual.dims, map(int, index), strict=True))
    if residual.year is not None:
        place[YEAR] = residual.year
    if residual.rows is not None:
        place[SUBPROCESS] = int(residual.rows[place[SUBPROCESS]])
    return Verdict(violation, residual.equation + _in_words(place, results))


def _in_words(place: dict[str, int], results: xr.Dataset) -> str:
    words = ""
    if SUBPROCESS in place:
        words += f" for {results[SUBPROCESS].values[place[SUBPROCESS]]}"
    if COMMODITY in place:
        words += f" for {[*results[COMMODITY].values, OUTSIDE][place[COMMODITY]]}"
    if YEAR in place:
        words += f" in {results[YEAR].values[place[YEAR]]}"
    if STEP in place:
        words += f" at time step {results.indexes[STEP][place[STEP]]}"
    return words
