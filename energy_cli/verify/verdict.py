"""Judge a plan against every equation of the formulation, from the inputs as they were given."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import inf

import numpy as np
import xarray as xr

from energy_cli.basics.tolerances import VIOLATION
from energy_cli.scenario.parameters import COMMODITY, GROUP, OUTSIDE, STEP, SUBPROCESS, YEAR
from energy_cli.scenario.scenario import Scenario
from energy_cli.scenario.variables import COSTS, PLAN
from energy_cli.verify.features import (
    capacity,
    commitment,
    commodities,
    conversion,
    costs,
    emissions,
    energy,
    groups,
    operation,
    power_flow,
    reserve,
    storage,
)
from energy_cli.verify.residuals import Residual
from energy_cli.verify.sizes import Sizes
from energy_cli.verify.terms import Terms

ALL_YEARS = (
    costs.all_years,
    capacity.all_years,
    storage.all_years,
    emissions.all_years,
    groups.all_years,
)
IN_YEAR = (
    conversion.in_year,
    capacity.in_year,
    operation.in_year,
    commitment.in_year,
    reserve.in_year,
    groups.in_year,
    energy.in_year,
    commodities.in_year,
    power_flow.in_year,
    storage.in_year,
)


@dataclass(frozen=True)
class Verdict:
    """The largest relative violation, and in words where it is."""

    max_violation: float
    worst: str

    @property
    def passed(self) -> bool:
        return self.max_violation <= VIOLATION


def verify(results: xr.Dataset, scenario: Scenario) -> Verdict:
    """Of `results`, only the plan and its costs are read."""
    with np.errstate(all="ignore"):
        verdicts = (_judge(residual, results) for residual in residuals(results, scenario))
        failing = (verdict for verdict in verdicts if verdict is not None)
        return max(failing, key=lambda v: v.max_violation, default=Verdict(0.0, "none"))


def residuals(results: xr.Dataset, scenario: Scenario) -> Iterator[Residual]:
    for variable in (*PLAN, *COSTS):
        values = results[variable.name].transpose(*variable.dims).values
        if not np.isfinite(values).all():
            broken = np.where(np.isfinite(values), 0, inf)
            yield Residual(f"{variable.name} is a number", variable.dims, broken, 1.0)
            return
    terms = Terms(results, scenario)
    sizes = Sizes.of(Terms(results, scenario))  # To measure by a parameter is not to evaluate it.
    for equations in ALL_YEARS:
        yield from equations(terms, sizes)
    # A year at a time, so that no array of all years and steps is ever copied.
    for position in range(results.sizes[YEAR]):
        of_year = terms.in_year(position)
        for equations in IN_YEAR:
            yield from (found._replace(year=position) for found in equations(of_year, sizes))
    for name in terms.unevaluated():
        yield Residual(f"{name} is given, but is in no equation", (), np.array(inf), 1.0)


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
    if GROUP in place:
        words += f" for {results[GROUP].values[place[GROUP]]}"
    if COMMODITY in place:
        words += f" for {[*results[COMMODITY].values, OUTSIDE][place[COMMODITY]]}"
    if YEAR in place:
        words += f" in {results[YEAR].values[place[YEAR]]}"
    if STEP in place:
        words += f" at time step {results.indexes[STEP][place[STEP]]}"
    return words
