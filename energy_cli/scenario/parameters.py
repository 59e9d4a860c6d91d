"""Every parameter of the model, declared once.

Readers, checks, the template, unit conversion and the reference page all derive from this table.
"""

from dataclasses import dataclass
from math import inf, nan

import numpy as np
from numpy.typing import ArrayLike, NDArray

SUBPROCESS, YEAR, STEP, COMMODITY = "subprocess", "year", "t", "commodity"
OUTSIDE = "Dummy"
"""The commodity that stands for the outside world, and has no balance."""


@dataclass(frozen=True)
class Range:
    """The values that a parameter may take. Infinity is one only where `unlimited` says so."""

    low: float = 0.0
    high: float = inf
    excludes_low: bool = False
    unlimited: bool = False

    def holds(self, values: ArrayLike) -> NDArray[np.bool_]:
        numbers = np.asarray(values, dtype=float)
        above = numbers > self.low if self.excludes_low else numbers >= self.low
        return above & (numbers <= self.high) & (np.isfinite(numbers) | self.unlimited)

    def __str__(self) -> str:
        if self.high < inf:
            start = f"above {self.low:g}, up" if self.excludes_low else f"from {self.low:g}"
            return f"{start} to {self.high:g}"
        start = f"above {self.low:g}" if self.excludes_low else f"{self.low:g} or more"
        return f"{start}, or inf" if self.unlimited else start


NON_NEGATIVE = Range()
POSITIVE = Range(excludes_low=True)
LIMIT = Range(unlimited=True)
SHARE = Range(high=1)


@dataclass(frozen=True)
class Parameter:
    """A default of NaN means "not given": the meaning says what happens then.

    `quantity` is a key of the `units` sheet, a fixed unit such as "years", or None for a ratio.
    """

    name: str
    dims: tuple[str, ...]
    default: float
    range: Range
    quantity: str | None
    meaning: str


_SETTING: tuple[str, ...] = ()
_Y, _CS = (YEAR,), (SUBPROCESS,)
_CS_Y, _CS_T = (SUBPROCESS, YEAR), (SUBPROCESS, STEP)

# fmt: off
PARAMETERS: dict[str, Parameter] = {p.name: p for p in (
    Parameter("discount_rate", _SETTING, 0, NON_NEGATIVE, None,
              "Yearly rate at which later costs count for less: 0.05 is 5 %."),
    Parameter("dt", _SETTING, 1, POSITIVE, "h",
              "Length of one time step."),
    Parameter("w", _SETTING, nan, POSITIVE, None,
              "How often each time step occurs in a year. Not given: 8760 / (steps * dt)."),
    Parameter("discount_factor", _Y, nan, NON_NEGATIVE, None,
              "Present value of one unit of money spent that year. Not given: by discount_rate."),
    Parameter("opex_cost_energy", _CS_Y, 0, NON_NEGATIVE, "cost_energy",
              "Running cost per unit of energy put out, such as the price of a fuel."),
    Parameter("opex_cost_power", _CS_Y, 0, NON_NEGATIVE, "cost_power",
              "Fixed cost each year per unit of active capacity."),
    Parameter("capex_cost_power", _CS_Y, 0, NON_NEGATIVE, "cost_power",
              "Investment per unit of new capacity."),
    Parameter("spec_co2", _CS, 0, NON_NEGATIVE, "spec_co2",
              "CO2 emitted per unit of energy put out."),
    Parameter("annual_co2_limit", _Y, inf, LIMIT, "co2",
              "Most CO2 that the whole system may emit in a year."),
    Parameter("co2_price", _Y, 0, NON_NEGATIVE, "co2_price",
              "Charge on each unit of CO2 emitted."),
    Parameter("max_eout", _CS_Y, inf, LIMIT, "energy",
              "Most energy put out in a year."),
    Parameter("min_eout", _CS_Y, 0, NON_NEGATIVE, "energy",
              "Least energy put out in a year. For a demand, this is its size."),
    Parameter("cap_min", _CS_Y, 0, NON_NEGATIVE, "power",
              "Least active capacity."),
    Parameter("cap_max", _CS_Y, inf, LIMIT, "power",
              "Most active capacity, old and new together."),
    Parameter("cap_res_max", _CS_Y, 0, LIMIT, "power",
              "Capacity from before the first year that still stands, and needs no investment."),
    Parameter("cap_res_min", _CS_Y, 0, NON_NEGATIVE, "power",
              "Part of that older capacity that cannot be retired early."),
    Parameter("efficiency", _CS, 1, NON_NEGATIVE, None,
              "Output per unit of input. For storage, the efficiency of discharging."),
    Parameter("technical_lifetime", _CS, 100, Range(excludes_low=True, unlimited=True), "years",
              "How long new capacity stays active."),
    Parameter("technical_availability", _CS, 1, SHARE, None,
              "Share of the capacity that can run at any time."),
    Parameter("availability_profile", _CS_T, 1, SHARE, None,
              "Share of the capacity that can run in each time step, as for wind and sun."),
    Parameter("output_profile", _CS_T, nan, NON_NEGATIVE, None,
              "Shape that the output follows, on any scale. Not given: its timing is free."),
    Parameter("out_frac_min", _CS_Y, 0, SHARE, None,
              "Least share in the production of the output commodity, in every time step."),
    Parameter("out_frac_max", _CS_Y, 1, SHARE, None,
              "Largest share in the production of the output commodity, in every time step."),
    Parameter("in_frac_min", _CS_Y, 0, SHARE, None,
              "Least share in the use of the input commodity, in every time step."),
    Parameter("in_frac_max", _CS_Y, 1, SHARE, None,
              "Largest share in the use of the input commodity, in every time step."),
    Parameter("c_rate", _CS, nan, POSITIVE, "1/h",
              "Power of a store over its energy: 0.25 is four hours. Every store needs one."),
    Parameter("efficiency_charge", _CS, 1, Range(high=1, excludes_low=True), None,
              "Share of the energy taken in that reaches the store."),
)}
# fmt: on

ACCOUNTING = ("standard", "literal")
