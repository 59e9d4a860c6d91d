"""Every parameter of the model, declared once.

Readers, checks, the template, unit conversion and the reference page all derive from this table.
"""

from dataclasses import dataclass
from math import inf, nan

import numpy as np
from numpy.typing import ArrayLike, NDArray

from energy_cli.basics.axes import STEP, YEAR

SUBPROCESS, COMMODITY, GROUP, REGION = "subprocess", "commodity", "group", "region_name"
PERIOD, CHARGE = "period_name", "peak_charge"
PORT = "port"
"""Counts a subprocess's extra flows. An array by all commodities would be nearly all zeros."""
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
        if self.low == -inf:
            none = "inf" if self.excludes_low else "-inf"
            return f"any number, or {none}" if self.unlimited else "any number"
        if self.high < inf:
            start = f"above {self.low:g}, up" if self.excludes_low else f"from {self.low:g}"
            return f"{start} to {self.high:g}"
        start = f"above {self.low:g}" if self.excludes_low else f"{self.low:g} or more"
        return f"{start}, or inf" if self.unlimited else start


NON_NEGATIVE = Range()
POSITIVE = Range(excludes_low=True)
LIMIT = Range(unlimited=True)
SHARE = Range(high=1)
SIGNED = Range(-inf, excludes_low=True)
SIGNED_LIMIT = Range(-inf, excludes_low=True, unlimited=True)


@dataclass(frozen=True)
class Parameter:
    """A default of NaN means "not given": the meaning says what happens then.

    `quantity` is a key of the `units` sheet, a fixed unit such as "years", or None for a ratio.
    One that `may_vary_by_year`, or `by_step`, has that dimension only where the data do vary.
    `since` is the format version that brought it. One that `is_integer` makes the model a MILP.
    """

    name: str
    dims: tuple[str, ...]
    default: float
    range: Range
    quantity: str | None
    meaning: str
    may_vary_by_year: bool = False
    since: int = 1
    is_integer: bool = False
    may_vary_by_step: bool = False

    @property
    def widest_dims(self) -> tuple[str, ...]:
        if self.may_vary_by_year:
            return (self.dims[0], YEAR, *self.dims[1:])
        return (*self.dims, STEP) if self.may_vary_by_step else self.dims


_SETTING: tuple[str, ...] = ()
_Y, _CS = (YEAR,), (SUBPROCESS,)
_CS_Y, _CS_T = (SUBPROCESS, YEAR), (SUBPROCESS, STEP)
_CS_PORT_Y = (SUBPROCESS, PORT, YEAR)

# fmt: off
PARAMETERS: dict[str, Parameter] = {p.name: p for p in (
    Parameter("discount_rate", _SETTING, 0, NON_NEGATIVE, None,
              "Yearly rate at which later costs count for less: 0.05 is 5 %."),
    Parameter("dt", _SETTING, 1, POSITIVE, "h",
              "Length of one time step.", may_vary_by_step=True),
    Parameter("w", _SETTING, nan, POSITIVE, None,
              "How often each time step occurs in a year. Not given: 8760 / the sum of all dt.",
              may_vary_by_step=True),
    Parameter("co2_budget", _SETTING, inf, SIGNED_LIMIT, "co2",
              "Most CO2 that the whole system may emit in all years together.", since=2),
    Parameter("discount_factor", _Y, nan, NON_NEGATIVE, None,
              "Present value of one unit of money spent that year. Not given: by discount_rate."),
    Parameter("opex_cost_energy", _CS_Y, 0, SIGNED, "cost_energy",
              "Running cost per unit of energy put out, such as a fuel price. Below 0, a revenue."),
    Parameter("opex_cost_energy_profile", _CS_T, 0, SIGNED, "cost_energy",
              "Added to opex_cost_energy in each time step, such as a market price.",
              may_vary_by_year=True, since=2),
    Parameter("opex_cost_power", _CS_Y, 0, NON_NEGATIVE, "cost_power",
              "Fixed cost each year per unit of active capacity."),
    Parameter("capex_cost_power", _CS_Y, 0, NON_NEGATIVE, "cost_power",
              "Investment per unit of new capacity."),
    Parameter("capex_cost_base", _CS_Y, 0, NON_NEGATIVE, "money",
              "Investment of any size: paid once for each year in which capacity is built.",
              since=2, is_integer=True),
    Parameter("interest_rate", _CS, nan, NON_NEGATIVE, None,
              "Interest in the annuity, under accounting annuity. Not given: discount_rate.",
              since=2),
    Parameter("spec_co2", _CS, 0, SIGNED, "spec_co2",
              "CO2 emitted per unit of energy put out. Below 0, a removal.", may_vary_by_year=True),
    Parameter("annual_co2_limit", _Y, inf, SIGNED_LIMIT, "co2",
              "Most CO2 that the whole system may emit in a year."),
    Parameter("co2_price", _Y, 0, NON_NEGATIVE, "co2_price",
              "Charge on each unit of CO2 emitted."),
    Parameter("demand", _CS_Y, nan, NON_NEGATIVE, "energy",
              "Energy put out in a year, exactly. Not given: min_eout and max_eout apply.",
              since=2),
    Parameter("max_eout", _CS_Y, inf, LIMIT, "energy",
              "Most energy put out in a year."),
    Parameter("min_eout", _CS_Y, 0, NON_NEGATIVE, "energy",
              "Least energy put out in a year."),
    Parameter("cap_min", _CS_Y, 0, NON_NEGATIVE, "power",
              "Least active capacity."),
    Parameter("cap_max", _CS_Y, inf, LIMIT, "power",
              "Most active capacity, old and new together."),
    Parameter("cap_res_max", _CS_Y, 0, LIMIT, "power",
              "Capacity from before the first year that still stands, and needs no investment."),
    Parameter("cap_res_min", _CS_Y, 0, NON_NEGATIVE, "power",
              "Part of that older capacity that cannot be retired early."),
    Parameter("cap_new_min", _CS_Y, 0, NON_NEGATIVE, "power",
              "Least capacity built in a modelled year.", since=2),
    Parameter("cap_new_max", _CS_Y, inf, LIMIT, "power",
              "Most capacity built in a modelled year.", since=2),
    Parameter("unit_size", _CS, nan, POSITIVE, "power",
              "New capacity comes in whole units of this size. Not given: in any size.",
              since=2, is_integer=True),
    Parameter("efficiency", _CS, 1, NON_NEGATIVE, None,
              "Output per unit of input. For storage, the efficiency of discharging.",
              may_vary_by_year=True),
    Parameter("efficiency_profile", _CS_T, 1, POSITIVE, None,
              "Multiplies efficiency in each time step, such as a heat pump's COP.",
              may_vary_by_year=True, since=2),
    Parameter("extra_output", _CS_PORT_Y, 0, NON_NEGATIVE, None,
              "A further commodity put out per unit of the main output, such as a CHP's heat.",
              since=3),
    Parameter("extra_input", _CS_PORT_Y, 0, NON_NEGATIVE, None,
              "A further commodity taken in per unit of the main output, such as power for pumps.",
              since=3),
    Parameter("reactance", _CS, nan, POSITIVE, None,
              "Of an AC line, in any one unit. Not given: the line's flow can be chosen freely.",
              since=3),
    Parameter("technical_lifetime", _CS, 100, Range(excludes_low=True, unlimited=True), "years",
              "How long new capacity stays active."),
    Parameter("technical_availability", _CS, 1, SHARE, None,
              "Share of the capacity that can run at any time."),
    Parameter("availability_profile", _CS_T, 1, SHARE, None,
              "Share of the capacity that can run in each time step, as for wind and sun.",
              may_vary_by_year=True),
    Parameter("output_profile", _CS_T, nan, NON_NEGATIVE, None,
              "Shape that the output follows, on any scale. Not given: its timing is free.",
              may_vary_by_year=True),
    Parameter("min_load", _CS, 0, SHARE, None,
              "Share of the available capacity that must run in every time step.", since=2),
    Parameter("ramp_max", _CS, inf, LIMIT, "1/h",
              "Share of the capacity by which the output may change in an hour.", since=2),
    Parameter("power_min", _CS_Y, 0, NON_NEGATIVE, "power",
              "Least output in every time step.", since=3),
    Parameter("power_max", _CS_Y, inf, LIMIT, "power",
              "Most output in every time step. For a group, such as a shared connection.", since=3),
    Parameter("stable_load", _CS, 0, SHARE, None,
              "Least output, as a share of the capacity that is on.", since=3),
    Parameter("start_cost", _CS_Y, 0, NON_NEGATIVE, "cost_power",
              "Cost of a start, per unit of the capacity that is started.", since=3),
    Parameter("idle_input", _CS, 0, NON_NEGATIVE, None,
              "Input per unit of the capacity that is on, beside output over efficiency.", since=3),
    Parameter("min_up_time", _CS, 0, NON_NEGATIVE, "h",
              "How long capacity must stay on, once it is started.", since=3),
    Parameter("min_down_time", _CS, 0, NON_NEGATIVE, "h",
              "How long capacity must stay off, once it is stopped.", since=3),
    Parameter("reserve_need", _CS, 0, NON_NEGATIVE, None,
              "Reserve that each unit of output calls for, as of wind or of a demand.", since=3),
    Parameter("reserve_share", _CS, 0, SHARE, None,
              "Share of its spare capacity that counts as reserve.", since=3),
    Parameter("out_frac_min", _CS_Y, 0, SHARE, None,
              "Least share in the production of the output commodity, in every time step."),
    Parameter("out_frac_max", _CS_Y, 1, SHARE, None,
              "Largest share in the production of the output commodity, in every time step."),
    Parameter("in_frac_min", _CS_Y, 0, SHARE, None,
              "Least share in the use of the input commodity, in every time step."),
    Parameter("in_frac_max", _CS_Y, 1, SHARE, None,
              "Largest share in the use of the input commodity, in every time step."),
    Parameter("c_rate", _CS, nan, POSITIVE, "1/h",
              "Power of a store over its size: 0.25 is four hours. Not given: the size is chosen."),
    Parameter("efficiency_charge", _CS, 1, Range(high=1, excludes_low=True), None,
              "Share of the energy taken in that reaches the store."),
    Parameter("self_discharge", _CS, 0, SHARE, "1/h",
              "Share of its content that a store loses in an hour.", since=2),
    Parameter("capex_cost_storage", _CS_Y, 0, NON_NEGATIVE, "cost_storage",
              "Investment per unit of a store's new size.", since=2),
    Parameter("opex_cost_storage", _CS_Y, 0, NON_NEGATIVE, "cost_storage",
              "Fixed cost each year per unit of a store's size.", since=2),
    Parameter("storage_max", _CS_Y, inf, LIMIT, "energy",
              "Largest size of a store.", since=2),
    Parameter("storage_res_max", _CS_Y, 0, LIMIT, "energy",
              "Size from before the first year that still stands, for a store without c_rate.",
              since=2),
    Parameter("inflow_profile", _CS_T, 0, NON_NEGATIVE, "power",
              "Power that reaches a store for free, as a river does. Any part may be spilt.",
              may_vary_by_year=True, since=3),
    Parameter("charge_ratio", _CS, 1, NON_NEGATIVE, None,
              "Power that a store can take in, over its capacity. 0 is a dam without pumps.",
              since=3),
    Parameter("level_min", _CS, 0, SHARE, None,
              "Least content of a store, as a share of its size.", since=3),
    Parameter("level_min_profile", _CS_T, 0, SHARE, None,
              "Least content after each time step, as a share of the size.",
              may_vary_by_year=True, since=3),
    Parameter("level_max_profile", _CS_T, 1, SHARE, None,
              "Most content after each time step, as a share of the size.",
              may_vary_by_year=True, since=3),
    Parameter("level_start", _CS, nan, SHARE, None,
              "Share of the size held as each period begins. Not given: as much as at its end.",
              since=3),
    Parameter("level_end", _CS, nan, SHARE, None,
              "Least share of the size held as each period ends. Not given: level_start.", since=3),
)}
# fmt: on

PROFILES = tuple(name for name, parameter in PARAMETERS.items() if STEP in parameter.dims)
EXTRA_FLOWS = ("extra_output", "extra_input")
"""These are in a scenario's data only if it has such flows."""
PORTS = {name: f"{name}_commodity" for name in EXTRA_FLOWS}
"""The arrays that name the commodity at each of a subprocess's ports. An unused port has none."""
BY_SUBPROCESS = tuple(name for name, p in PARAMETERS.items() if p.dims in (_CS, _CS_Y))
"""These can also be columns of the sheet `subprocesses`."""
COST_PARAMETERS = tuple(name for name in PARAMETERS if name.startswith(("capex_", "opex_")))
ON_AND_OFF = ("stable_load", "start_cost", "idle_input", "min_up_time", "min_down_time")
"""With any of these, a subprocess has a Cap_on."""
POWER_LIMITS = ("power_min", "power_max")
SIZE_PARAMETERS = ("capex_cost_storage", "opex_cost_storage", "storage_max", "storage_res_max")
OF_STORES = (
    "c_rate", "efficiency_charge", "self_discharge", *SIZE_PARAMETERS, "inflow_profile",
    "charge_ratio", "level_min", "level_min_profile", "level_max_profile", "level_start",
    "level_end",
)  # fmt: skip
"""These mean nothing for other subprocesses."""

GROUP_LIMITS = {
    name: f"group_{name}"
    for name in (
        *("cap_min", "cap_max", "cap_new_min", "cap_new_max", "min_eout", "max_eout"),
        *POWER_LIMITS,
    )
}
"""The sheets on which a group may be named, and the arrays that hold what they give for groups."""

GROUP_PARAMETERS: dict[str, Parameter] = {
    "group_factor": Parameter(
        "group_factor", (GROUP, SUBPROCESS), 0, SIGNED, None, "Weight in a group's sum.", since=2
    ),
    **{
        name: Parameter(
            name,
            (GROUP, YEAR),
            nan,
            SIGNED_LIMIT if PARAMETERS[sheet].range.unlimited else SIGNED,
            PARAMETERS[sheet].quantity,
            f"{sheet} of a group's sum. Not given: none.",
            since=max(PARAMETERS[sheet].since, 2),
        )
        for sheet, name in GROUP_LIMITS.items()
    },
}
"""These have no sheets of their own, and are in a scenario's data only if it has groups."""

PEAK_CHARGES = Parameter(
    "peak_charges",
    (CHARGE, YEAR),
    0,
    NON_NEGATIVE,
    "cost_power",
    "Cost per unit of the highest output among some time steps, in each month or year.",
    since=3,
)
"""It is in a scenario's data only if that has such charges, and then with `OF_PEAK_CHARGES`."""
OF_PEAK_CHARGES = ("peak_subprocess", "peak_per", "peak_picks")

DECLARED = PARAMETERS | GROUP_PARAMETERS | {PEAK_CHARGES.name: PEAK_CHARGES}

STRUCTURE = ("storage", "two_way", "period")
"""The columns that change the equations, beside input and output. Steps may have no `period`."""
OF_NETWORKS = ("capacity_per_nominal", "size_per_nominal", "paid_before")
"""Of a PyPSA network: ours over its capacities, and those that its objective_constant pays for."""
LABELS = (
    "input", "output", "process", "color", "commodity_color", "technology", "region", "carrier",
    "commodity_region", "latitude", "longitude", *OF_PEAK_CHARGES, *PORTS.values(), *OF_NETWORKS,
)  # fmt: skip
"""All other arrays of a scenario's data. A test holds the readers to these three lists."""

ACCOUNTING = ("standard", "annuity", "literal")
