"""The output of a wind farm, from a smooth generic curve."""

from collections.abc import Iterator

import numpy as np

from energy_cli.basics.wording import number, percent
from energy_cli.reading.series.doubts import Doubt, WrongChoice
from energy_cli.reading.series.stamps import HOUR
from energy_cli.reading.weather.profile import Profile, Request
from energy_cli.reading.weather.quantities import WIND, Values, height_of, named_column

_AIR_AT_SEA, _SCALE_HEIGHT = 1.225, 10_000
"""In kg/m³, and the metres of height over which the density falls by the factor e."""
_POWER_COEFFICIENT, _CUT_IN, _CUT_OUT = 0.44, 3.0, 25.0
_SPREAD = 0.12
"""Of the speeds within an hour and a farm, as a share of their mean."""
_USUAL_HOURS = (1200, 5500)
_SLOWEST_SITE = 4.5
"""In m/s at the hub. A mean below it is more often a sheltered mast than a calm place."""


def wind_profile(request: Request) -> Profile:
    weather, options = request.weather, request.options
    request.insist_on_periods(3 * HOUR, "wind")
    hub, roughness = options["hub_height"], options["roughness"]
    columns = named_column(weather.file.data, WIND, request.column)
    column = min(columns, key=lambda column: abs(np.log(height_of(column) / hub)))
    height = height_of(column)
    if roughness >= height / 2:
        message = f"A roughness of {roughness:g} m is too much for wind measured at {height:g} m."
        raise WrongChoice("roughness", message, "Fields have 0.03 to 0.1 m, and forests about 1.")
    speed = request.filled(column, WIND) * np.log(hub / roughness) / np.log(height / roughness)
    # A mean speed is one over many years, so it must not level a file's calm and windy ones.
    own_mean = float(np.average(speed, weights=weather.hours))
    scale = options["mean_speed"] / own_mean if options["mean_speed"] and own_mean else 1.0
    density = _AIR_AT_SEA * np.exp(-(weather.site.elevation if weather.site else 0) / _SCALE_HEIGHT)
    shares = farm_curve(scale * speed, options["specific_power"], density) * (1 - options["losses"])
    hours, mean = request.full_load_hours(shares), request.mean(scale * speed)
    scaled = f", times {number(scale)} for the mean_speed" * (scale != 1)
    return Profile(
        shares,
        f"turbines of {options['specific_power']:g} W/m² at {hub:g} m, in the wind of "
        f"{height:g} m{scaled}, with {percent(options['losses'])} losses",
        f"{number(hours)} full-load hours a year, at a mean speed of {number(mean)} m/s",
        list(_doubts(hours, mean, scale, bool(options["mean_speed"]))),
    )


def farm_curve(speed: Values, specific_power: float, density: float = _AIR_AT_SEA) -> Values:
    """The share of the rated power, for mean speeds at the hub."""
    means, gusts = np.linspace(0, 50, 501), np.linspace(-4, 4, 321)
    speeds = means[:, None] * (1 + _SPREAD * gusts)
    turbine = (_POWER_COEFFICIENT * density / 2 * speeds**3 / specific_power).clip(max=1)
    turbine *= (speeds >= _CUT_IN) & (speeds <= _CUT_OUT)
    return np.interp(speed, means, np.average(turbine, 1, np.exp(-(gusts**2) / 2)))


def _doubts(hours: float, mean: float, scale: float, is_mean_typed: bool) -> Iterator[Doubt]:
    found = f"a mean of {number(mean)} m/s at the hub, and {number(hours)} full-load hours a year"
    atlas = "Look up the site in the Global Wind Atlas, and type its speed in 'mean_speed'."
    if not is_mean_typed and (mean < _SLOWEST_SITE or hours < _USUAL_HOURS[0]):
        yield Doubt(f"The wind has {found}. The file may be of a sheltered place.", atlas)
    elif not _USUAL_HOURS[0] / 2 < hours < _USUAL_HOURS[1]:
        yield Doubt(
            f"The wind has {found}, where 1,800 to 4,800 are usual.",
            "Check 'mean_speed', 'roughness' and 'losses', and that the speeds are in m/s.",
        )
    elif not 0.5 < scale < 2:
        yield Doubt(
            f"The file's wind is multiplied by {number(scale)} to reach the mean_speed, so its "
            "calms and storms may not be those at the hub.",
            "Prefer a file with the wind at 100 m, such as Open-Meteo's.",
        )
