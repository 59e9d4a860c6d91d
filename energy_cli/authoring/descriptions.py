"""The words that explain sheets and parameters, for the workbook and for its reference page."""

from collections.abc import Mapping
from math import inf, isnan

from energy_cli.scenario.parameters import PARAMETERS, STEP, SUBPROCESS, YEAR, Parameter

STRUCTURE: dict[str, tuple[str, ...]] = {
    "settings": (
        "Values that hold for the whole model.",
        "A blank value means the default.",
    ),
    "units": (
        "The units in which all sheets are read and the results are written.",
        "Changing a unit converts nothing: it says what your numbers mean.",
    ),
    "years": (
        "The years that are modelled, at any spacing. Each stands for the time up to the next.",
        "Rows that name a scenario replace the whole list there.",
    ),
    "time_steps": (
        "The rows of the profile sheets that are modelled, in order.",
        "Leave it empty for all rows. Rows that name a scenario replace the whole list there.",
    ),
    "commodities": (
        "What flows between subprocesses, such as electricity, gas or heat.",
        "Optional. Once it has rows, it must list them all, which catches misspelt names.",
    ),
    "subprocesses": (
        "The plants, supplies, demands and stores. Each turns one commodity into another.",
        "Dummy is the outside world: the input of a supply, and the output of a demand.",
        "Only subprocess, input and output are needed. A process groups subprocesses in results.",
    ),
    "scenarios": (
        "Variants of the model. Rows with a blank scenario, on any sheet, make up base.",
        "A row that names a scenario replaces the row for the same thing there, or adds one.",
    ),
}

OTHER_SETTINGS = {
    "format_version": "The version of this file format. Leave it as it is.",
    "title": "Shown in the results.",
    "accounting": "standard, or literal for CESM's published equations of CO2 cost and salvage.",
}

UNIT_CHOICES = {
    "power": ("kW", "MW", "GW"),
    "energy": ("kWh", "MWh", "GWh", "TWh"),
    "money": ("EUR", "kEUR", "MEUR"),
    "cost_energy": ("EUR/MWh", "EUR/kWh"),
    "cost_power": ("EUR/MW", "EUR/kW"),
    "co2": ("kg", "t", "kt", "Mt"),
    "spec_co2": ("t/MWh", "kg/kWh", "g/kWh"),
    "co2_price": ("EUR/t",),
}

SHAPES: dict[tuple[str, ...], tuple[str, str]] = {
    (SUBPROCESS,): ("By subprocess", "One row for each subprocess that differs from the default."),
    (SUBPROCESS, YEAR): (
        "By subprocess and year",
        "Fill either value (all years) or year cells. Years between filled ones are interpolated.",
    ),
    (YEAR,): (
        "By year",
        "Years between rows are interpolated. The first and last value hold before and after.",
    ),
    (SUBPROCESS, STEP): (
        "By subprocess and time step",
        "One column for each subprocess, headed by its name. t is a number, or a date and time.",
    ),
}
"""The kinds of parameter sheet by their dimensions, each with a heading and how to fill it."""


def parameters_with(dims: tuple[str, ...]) -> list[Parameter]:
    return [p for p in PARAMETERS.values() if p.dims == dims]


def default_of(parameter: Parameter) -> str:
    if isnan(parameter.default):
        return "not given"
    return "inf (no limit)" if parameter.default == inf else f"{parameter.default:g}"


def facts_about(parameter: Parameter, units: Mapping[str, str]) -> str:
    """Unit, default and range in one line."""
    quantity = parameter.quantity or "none"
    unit = quantity
    if quantity in units:
        unit = f"{units[quantity]}, unless you change {quantity} on the sheet units"
    return f"Unit: {unit}. Default: {default_of(parameter)}. Range: {parameter.range}."


def use_of(quantity: str) -> str:
    names = ", ".join(p.name for p in PARAMETERS.values() if p.quantity == quantity)
    return (
        f"For {names}."
        if names
        else "For the costs in the results. For another currency, replace EUR in every row."
    )
