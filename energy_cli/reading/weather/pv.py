"""The output of solar panels per kWp, by pvlib's versions of NREL's PVWatts models."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from energy_cli.basics.wording import number, percent, quoted, typable
from energy_cli.reading.cells import Unreadable
from energy_cli.reading.series.doubts import Doubt, WrongChoice
from energy_cli.reading.series.stamps import HOUR
from energy_cli.reading.weather.profile import Profile, Request
from energy_cli.reading.weather.quantities import (
    STATION_HEIGHT,
    TEMPERATURE,
    WIND,
    Values,
    columns_of,
    height_of,
    named_column,
)
from energy_cli.reading.weather.site import Site

Plane = tuple[float, float]
"""Tilt and azimuth."""

_PER_KELVIN, _INVERTER, _KWP_PER_KW, _ALBEDO = -0.0047, 0.96, 1.2, 0.2
_THROUGH_GLASS = 0.97
"""Over a year. It stands in where a file does not tell direct light from diffuse."""
_BREEZE = 1.0
"""In m/s, where a file has no wind."""
_LOWEST_SUN = 0.065
"""The sine of its height. Below it, direct light cannot be told from what falls on the ground."""
_USUAL_HOURS = (600, 2300)
_ON_A_PLANE = ("poa_direct", "poa_sky_diffuse", "poa_ground_diffuse")


def pv_profile(request: Request) -> Profile:
    from pvlib import inverter, pvsystem, temperature

    weather, data = request.weather, request.weather.file.data
    request.insist_on_periods(HOUR, "pv")
    light = {name: request.filled(column, name) for name, column in weather.light.items()}
    typed = request.options["tilt"], request.options["azimuth"]
    plane: Plane | None = typed
    if (horizontal := _on_the_ground(light, weather.file.plane)) is not None:
        arriving, entering = _on_panels(horizontal, _sun(request), *typed)
    else:
        plane = _plane_of_file(request, light)
        parts = ["poa_global"] if "poa_global" in light else _ON_A_PLANE
        arriving = np.sum([light[name] for name in parts], axis=0)
        entering = _THROUGH_GLASS * arriving
    air = request.filled(named_column(data, TEMPERATURE, request.column)[0], TEMPERATURE)
    winds = [column for column in columns_of(data, WIND) if height_of(column) <= STATION_HEIGHT]
    wind = request.filled(winds[0], WIND) if winds else _BREEZE
    rack = temperature.TEMPERATURE_MODEL_PARAMETERS["sapm"]["open_rack_glass_polymer"]
    cells = temperature.sapm_cell(arriving, air, wind, **rack)
    direct = pvsystem.pvwatts_dc(entering, cells, 1, _PER_KELVIN) * (1 - request.options["losses"])
    shares = np.nan_to_num(inverter.pvwatts(direct, 1 / _KWP_PER_KW / _INVERTER, _INVERTER))
    hours = request.full_load_hours(shares)
    angles = f"at a tilt of {plane[0]:g}° and an azimuth of {plane[1]:g}°" if plane else ""
    if horizontal is None:
        angles = f"{angles or 'on the plane'} for which the file gives the sunlight"
    return Profile(
        shares,
        f"panels {angles}, with {percent(request.options['losses'])} losses",
        f"{number(hours)} full-load hours a year",
        list(_doubts(hours, plane, weather.site)),
    )


def _on_the_ground(light: dict[str, Values], plane: Plane | None) -> dict[str, Values] | None:
    """None if the file has too little to work out the light on any plane."""
    if plane and plane[0] == 0 and "poa_global" in light:
        return {"ghi": light["poa_global"]}
    if plane and plane[0] == 0 and light.keys() >= {*_ON_A_PLANE}:
        diffuse = light["poa_sky_diffuse"]
        return {"ghi": light["poa_direct"] + diffuse, "dhi": diffuse}
    return light if "ghi" in light or {"dni", "dhi"} <= light.keys() else None


def _plane_of_file(request: Request, light: dict[str, Values]) -> Plane | None:
    file = request.weather.file
    if "poa_global" not in light and not light.keys() >= {*_ON_A_PLANE}:
        raise Unreadable(
            f"{quoted(file.data.name)} has no column that is known to hold the sunlight.",
            "Use an EPW, TMY3 or PVGIS file, or Open-Meteo's with shortwave_radiation. In a file "
            "of your own, call the global horizontal irradiance ghi.",
        )
    for position, name in enumerate(("tilt", "azimuth")):
        own = file.plane[position] if file.plane else None
        if name in request.typed and request.options[name] != own:
            which = "one plane of its own" if own is None else f"the {name} {typable(own)}°"
            raise WrongChoice(
                name,
                f"{quoted(file.data.name)} gives the sunlight only for {which}.",
                "Clear 'tilt' and 'azimuth' to use that plane, or download the file with a slope "
                "of 0, which serves for any.",
            )
    return file.plane


def _sun(request: Request) -> pd.DataFrame:
    from pvlib import solarposition

    weather, site = request.weather, request.weather.site
    if site is None:
        message = f"{quoted(weather.file.data.name)} does not say where its weather was taken."
        raise WrongChoice("latitude", message, "Give 'latitude' and 'longitude', in degrees.")
    moments = pd.to_datetime(weather.middles + round(weather.sun_lag), unit="s", utc=True)
    place = site.latitude, site.longitude, site.elevation
    return solarposition.get_solarposition(moments, *place)


def _on_panels(
    light: dict[str, Values], sun: pd.DataFrame, tilt: float, azimuth: float
) -> tuple[Values, Values]:
    """The light that arrives on them, and the part that passes their glass."""
    from pvlib import atmosphere, iam, irradiance

    zenith, bearing = sun["apparent_zenith"].to_numpy(), sun["azimuth"].to_numpy()
    day, sine = pd.DatetimeIndex(sun.index).day_of_year.to_numpy(), np.cos(np.radians(zenith))
    ghi, dni, dhi = (light.get(name) for name in ("ghi", "dni", "dhi"))
    if ghi is None:
        ghi = light["dhi"] + light["dni"] * sine.clip(min=0)
    elif dhi is None:
        dni = irradiance.erbs(ghi, zenith, day)["dni"] if dni is None else dni
        dhi = (ghi - dni * sine.clip(min=0)).clip(min=0)
    elif dni is None:
        dni = (ghi - dhi).clip(min=0) / sine.clip(min=_LOWEST_SUN) * (sine > 0)
    with np.errstate(all="ignore"):
        parts = irradiance.get_total_irradiance(
            *(tilt, azimuth, zenith, bearing, dni, ghi, dhi),
            dni_extra=irradiance.get_extra_radiation(day),
            airmass=atmosphere.get_relative_airmass(zenith),
            albedo=_ALBEDO,
            model="perez",
        )
    direct, sky, ground = (np.nan_to_num(parts[name]) for name in _ON_A_PLANE)
    passing = np.nan_to_num(iam.physical(irradiance.aoi(tilt, azimuth, zenith, bearing)))
    return direct + sky + ground, direct * passing + sky + ground


def _doubts(hours: float, plane: Plane | None, site: Site | None) -> Iterator[Doubt]:
    northward = plane and np.sin(np.radians(plane[0])) * np.cos(np.radians(plane[1]))
    if site and northward and abs(site.latitude) > 10 and northward * np.sign(site.latitude) > 0.15:
        better = 180 if site.latitude > 0 else 0
        yield Doubt(
            f"The panels face away from the equator, and have {number(hours)} full-load hours.",
            f"'azimuth' is 0 for north, 90 for east and 180 for south. Here {better} gives most.",
        )
    elif not _USUAL_HOURS[0] < hours < _USUAL_HOURS[1]:
        yield Doubt(
            f"The panels have {number(hours)} full-load hours, where 800 to 2,000 are usual.",
            "Check 'tilt', 'azimuth' and 'losses', and the unit of the file's sunlight.",
        )
