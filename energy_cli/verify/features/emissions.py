"""CO2, in each year and in all."""

from collections.abc import Iterator

import numpy as np

from energy_cli.scenario.parameters import YEAR
from energy_cli.verify.residuals import Residual, at_most, equal
from energy_cli.verify.sizes import Sizes
from energy_cli.verify.terms import Terms


def all_years(v: Terms, sizes: Sizes) -> Iterator[Residual]:
    energy, factor, emitted = v["Eouttot"], v["spec_co2"], v["Total_annual_co2_emission"]
    least = sizes.floor * v.step_hours.sum()
    # Emissions and removals may cancel, and their rounding does not.
    noise = np.where(energy != 0, abs(factor) * np.maximum(energy, least), 0).max(axis=0)
    yield equal("CO2 emission", (YEAR,), emitted, (factor * energy).sum(axis=0), noise)
    yield at_most("annual_co2_limit", (YEAR,), emitted, v["annual_co2_limit"], noise)
    weight = v.year_weight
    yield at_most("co2_budget", (), (emitted * weight).sum(), v["co2_budget"], noise @ weight)
