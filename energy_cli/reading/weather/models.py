"""The models of the sheet `weather`, each with its columns."""

from collections.abc import Callable
from dataclasses import dataclass
from math import nan

from energy_cli.reading.weather import heat
from energy_cli.reading.weather.profile import Profile, Request
from energy_cli.reading.weather.pv import pv_profile
from energy_cli.reading.weather.wind import wind_profile
from energy_cli.scenario.parameters import SHARE, Parameter, Range


@dataclass(frozen=True)
class Model:
    parameter: str
    """The profile that it fills."""
    defaults: dict[str, float | str | None]
    run: Callable[[Request], Profile]


MODELS = {
    "pv": Model("availability_profile", {"tilt": 30, "azimuth": 180, "losses": 0.14}, pv_profile),
    "wind": Model(
        "availability_profile",
        {"hub_height": 100, "roughness": 0.1, "specific_power": 350, "losses": 0.1}
        | {"mean_speed": None},
        wind_profile,
    ),
    "heat": Model(
        "output_profile",
        {"heating_limit": heat.HEATING_LIMIT, "hot_water": heat.HOT_WATER},
        heat.heat_profile,
    ),
    "cop": Model(
        "efficiency_profile",
        {"heat_source": "air", "supply_temperature": "radiators"},
        heat.cop_profile,
    ),
}
OPTIONS = tuple(dict.fromkeys(name for model in MODELS.values() for name in model.defaults))
NUMBERS = {
    name: Parameter(name, (), nan, allowed, unit, meaning)
    for name, allowed, unit, meaning in (
        ("tilt", Range(high=90), "degrees", "0 is flat, and 90 upright."),
        ("azimuth", Range(high=360), "degrees", "0 is north, 90 east, 180 south and 270 west."),
        ("losses", SHARE, None, "The share of the output that is lost."),
        ("hub_height", Range(5, 300), "m", "The height of the rotor's centre."),
        ("roughness", Range(1e-5, 3), "m", "0.0002 at sea, 0.03 to 0.1 over fields, 1 in forest."),
        ("specific_power", Range(100, 1000), "W/m²", "Rated power over the rotor's area."),
        ("mean_speed", Range(1, 20), "m/s", "At the hub. The file's wind is scaled to it."),
        ("heating_limit", Range(0, 30), "°C", "Rooms are heated below this temperature outside."),
        ("hot_water", SHARE, None, "The share of the year's heat that is for hot water."),
        ("supply_temperature", Range(20, 130), "°C", "Or type radiators, or floor."),
    )
}
WORDS = {"heat_source": tuple(heat.COP_CURVES), "supply_temperature": tuple(heat.HEATING_CURVES)}
