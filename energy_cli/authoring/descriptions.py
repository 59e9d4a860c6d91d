"""The words that explain sheets and parameters, for the workbook and for its reference page."""

from collections.abc import Mapping
from math import inf, isnan

from energy_cli.basics.wording import listed
from energy_cli.reading.weather.models import MODELS, NUMBERS
from energy_cli.reading.workbook.settings import EXCHANGE_RATE
from energy_cli.scenario.parameters import (
    GROUP_LIMITS,
    PARAMETERS,
    PORT,
    STEP,
    SUBPROCESS,
    YEAR,
    Parameter,
)

_WINDOWS = (
    "Type months as Nov-Feb, days as Mon-Fri, and hours as 8-20, which ends at 20:00. Blank means "
    "all. They go by the wall clock of the setting time_zone."
)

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
        "Optional: dt is a step's length in hours, and w how often it occurs in a year. Steps with "
        "the same period, such as a typical day, share a store's cycle.",
    ),
    "commodities": (
        "What flows between subprocesses, such as electricity, gas or heat.",
        "Optional. Once it has rows, it must list them all, which catches misspelt names.",
        "With a carrier and a region, a commodity exists once, there, under a name of its own.",
    ),
    "subprocesses": (
        "The plants, supplies, demands and stores. Each turns one commodity into another.",
        "Dummy is the outside world: the input of a supply, and the output of a demand.",
        "A technology brings the catalogue's figures, and a number in the row replaces one. Any "
        "parameter that is given by subprocess can have a column here, under its name.",
    ),
    "catalogue": (
        "Figures for the technologies that the sheet subprocesses can name.",
        "They are typical European figures, and no quotation. Check those that your result "
        "depends on. You may change them, and add your own.",
        "Each row has its own unit, and is converted to the workbook's. It is per unit of the "
        "commodity beside it, and fuels count by their lower heating value.",
        "Selected and rounded from PyPSA's technology-data, which compiles the sources named here.",
    ),
    "weather": (
        "Profiles from a weather file: the output of pv or wind, the demand for heat, or a cop.",
        "Only subprocess, model and file are needed. Above each other column stands the model that "
        "it belongs to, and its default.",
        "Download a typical year from PVGIS, or real years from Open-Meteo, into this workbook's "
        "folder. EPW and TMY3 files are read too.",
    ),
    "regions": (
        "The places of the model. Each subprocess then exists in each, as wind@north.",
        "On any sheet, wind means all its instances, and wind@north just one.",
        "A line is a subprocess from power@north to power@south. Coordinates are for the map.",
    ),
    "groups": (
        "Sums of subprocesses, each times its factor (default 1), for shared limits.",
        f"Type a group's name in place of a subprocess on the sheets {listed(GROUP_LIMITS)}.",
    ),
    "series": (
        "Profiles from files, as they are delivered. A row fills one column of a profile.",
        "Only parameter, subprocess and file are needed. The file lies in this workbook's folder, "
        "or below it.",
        "data_year may be a range such as 2007-2016: one plan then serves all those years.",
        "energy inspect FILE shows what a file holds, and the row to type here.",
        "Set stamps to end if a stamp marks the end of its period, and values to energy for kWh.",
        "In where, pick one of several places, as Area = DK1. A number in no_value becomes a hole.",
    ),
    "schedules": (
        "Profiles by the calendar, such as a time-of-use tariff or a shift pattern.",
        _WINDOWS,
        "A later row overrides an earlier one, so put the general row first. Steps that no row "
        "picks have the parameter's default, and 0 on output_profile.",
    ),
    "peak_charges": (
        "Charges on the highest output in each month or year, such as a grid's demand charge.",
        _WINDOWS,
        "per is month or year. The value is per unit of power, in the unit of cost_power on the "
        "sheet units. Rows add up.",
    ),
    "scenarios": (
        "Variants of the model. Rows with a blank scenario, on any sheet, make up base.",
        "A row that names a scenario replaces the row for the same thing there, or adds one.",
    ),
}

OF_A_SUBPROCESS = {
    "process": "Optional. Subprocesses with the same process are shown as one in the results.",
    "storage": "Type yes for a store, such as a battery.",
    "two_way": "Type yes for a line that can carry energy both ways.",
    "regions": "If the model has regions: those in which it exists, such as north, coast.",
}

OTHER_SETTINGS = {
    "format_version": "The version of this file format. Leave it as it is.",
    "title": "Shown in the results.",
    "accounting": "Choose annuity if the last year's costs matter: standard charges no interest "
    "in that year.",
    "time_zone": "The clock of the time steps, such as Europe/Berlin or UTC+1. Not given: UTC.",
    "start": "When the first step begins, such as 2030-01-01 00:00, if the steps have no dates.",
    EXCHANGE_RATE: "If your money is not EUR: how much of it one EUR of the catalogue is worth.",
}

UNIT_CHOICES = {
    "power": ("kW", "MW", "GW"),
    "energy": ("kWh", "MWh", "GWh", "TWh"),
    "money": ("EUR", "kEUR", "MEUR"),
    "cost_energy": ("EUR/MWh", "EUR/kWh"),
    "cost_power": ("EUR/MW", "EUR/kW"),
    "cost_storage": ("EUR/MWh", "EUR/kWh"),
    "co2": ("kg", "t", "kt", "Mt"),
    "spec_co2": ("t/MWh", "kg/kWh", "g/kWh"),
    "co2_price": ("EUR/t",),
}

HOW_TO_FILL: dict[tuple[str, ...], str] = {
    (SUBPROCESS,): "One row for each subprocess that differs from the default.",
    (SUBPROCESS, YEAR): (
        "Fill either value (all years) or year cells. Years between filled ones are interpolated."
    ),
    (SUBPROCESS, PORT, YEAR): (
        "One row for each subprocess and commodity. Fill either value (all years) or year cells."
    ),
    (YEAR,): "Years between rows are interpolated. The first and last value hold before and after.",
    (SUBPROCESS, YEAR, STEP): (
        "One column for each subprocess, headed by its name. t is a number, or a date and time. "
        "For rows that hold in one year only, add a column year."
    ),
}
"""By the widest dimensions of a parameter."""


def settings() -> list[Parameter]:
    return [p for p in PARAMETERS.values() if not p.dims]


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


def weather_defaults(column: str) -> str:
    """Such as "wind: 100 m"."""
    unit = NUMBERS[column].quantity if column in NUMBERS else None
    parts = []
    for name, model in MODELS.items():
        if column in model.defaults:
            default = model.defaults[column]
            words = (name + ":", default, None if isinstance(default, str) else unit)
            parts.append(" ".join(str(word) for word in words if word is not None))
    return ", ".join(parts).replace(" degrees", "°")


def use_of(quantity: str) -> str:
    names = ", ".join(p.name for p in PARAMETERS.values() if p.quantity == quantity)
    if quantity == "money":
        return f"For {names} and the results. For another currency, replace EUR in every row."
    return f"For {names}."
