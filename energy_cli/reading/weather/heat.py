"""The demand for heat, and the COP of a heat pump. Both follow the temperature of the air."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from energy_cli.basics.clock import rules
from energy_cli.basics.wording import number, percent
from energy_cli.reading.series.doubts import Doubt, WrongChoice
from energy_cli.reading.series.stamps import DAY, HOUR
from energy_cli.reading.weather.profile import Profile, Request
from energy_cli.reading.weather.quantities import TEMPERATURE, Values, named_column

HEATING_LIMIT, HOT_WATER = 15, 0.15
_BUILDINGS, _SOIL = 2 * DAY, 90 * DAY
"""How slowly each follows the air, as a time constant."""
_ROOMS_BY_HOUR = {0: 0.72, 4: 0.8, 7: 1.26, 10: 1.1, 14: 0.98, 18: 1.12, 21: 1.02, 23: 0.78}
_WATER_BY_HOUR = {0: 0.4, 4: 0.3, 7: 1.6, 10: 1.2, 15: 0.95, 19: 1.45, 22: 0.9}
_SHARPEST_PEAK = 8

COP_CURVES = {
    "air": (0.000464, -0.0941, 6.08),
    "ground": (0.001322, -0.2084, 10.29),
    "water": (0.001249, -0.2049, 9.99),
}
"""By the rise in temperature. From Ruhnau, Hirth and Praktiknjo, Scientific Data 6, 189 (2019)."""
HEATING_CURVES = {"radiators": (40, 1.0), "floor": (30, 0.5)}
"""The supply temperature at 0 °C outside, and its rise for each degree of frost."""
_IN_THE_FIELD, _LEAST_RISE, _BRINE_BELOW_SOIL, _WATER = 0.85, 15, 5, 5.0
_LOWEST_COP = 1.6


def heat_profile(request: Request) -> Profile:
    limit, water = request.options["heating_limit"], request.options["hot_water"]
    air = _air(request)
    load, heated = _load(request, air, limit, water)
    if not (heated or water):
        message = f"It is never colder than {limit:g} °C for long, so no heat is needed."
        raise WrongChoice("heating_limit", message, "Raise the limit, or give 'hot_water' a share.")
    peak = float(load[request.is_wanted].max())
    return Profile(
        load,
        f"heating below {limit:g} °C, with {percent(water)} of the heat for hot water",
        f"a peak of {number(peak)} times the mean, in air of {number(request.mean(air))} °C",
        list(_doubt_load(peak, heated or water == 1)),
    )


def cop_profile(request: Request) -> Profile:
    source, supply = request.options["heat_source"], request.options["supply_temperature"]
    air = _air(request)
    base, slope = HEATING_CURVES.get(supply, (supply, 0))
    cold = air if source == "air" else _WATER
    if source == "ground":
        cold = _following(request, air, _SOIL) - _BRINE_BELOW_SOIL
    curve = COP_CURVES[source]
    # Past its lowest point the parabola would rise again, which no COP does.
    rise = (base - slope * air - cold).clip(_LEAST_RISE, -curve[1] / (2 * curve[0]))
    cop = _IN_THE_FIELD * np.polyval(curve, rise)
    yearly = 1 / request.mean(_load(request, air, HEATING_LIMIT, HOT_WATER)[0] / cop)
    sink = supply if supply in HEATING_CURVES else f"water of {supply:g} °C"
    doubt = Doubt(
        f"The COP is only {number(yearly)} over the year. The curves are those of small heat "
        "pumps, and large ones do better at high temperatures.",
        "Check 'supply_temperature'. To scale the COP to a maker's figure, give an efficiency.",
    )
    return Profile(
        cop,
        f"a heat pump from {source} to {sink}",
        f"a COP of {number(yearly)} over a year's heating, and of "
        f"{number(cop[request.is_wanted].min())} at worst",
        [doubt] * (yearly < _LOWEST_COP),
    )


def _air(request: Request) -> Values:
    column = named_column(request.weather.file.data, TEMPERATURE, request.column)[0]
    return request.filled(column, TEMPERATURE)


def _load(request: Request, air: Values, limit: float, water: float) -> tuple[Values, bool]:
    """With a mean of 1, and whether rooms are ever heated."""
    hour = _hour_of_day(request)
    rooms, taps = (
        np.interp(hour, list(shape), list(shape.values()), period=24)
        for shape in (_ROOMS_BY_HOUR, _WATER_BY_HOUR)
    )
    rooms *= (limit - _following(request, air, _BUILDINGS)).clip(min=0)
    taps /= request.mean(taps)
    if not (mean := request.mean(rooms)):
        return taps, False
    return (1 - water) * rooms / mean + water * taps, True


def _following(request: Request, air: Values, slowness: int) -> Values:
    """The end of the file's first year stands in for the time before it."""
    moments = request.weather.middles
    is_first = moments < moments[0] + 365 * DAY
    is_first &= moments[-1] - moments[0] > 360 * DAY
    times = np.concatenate([moments[is_first] - 365 * DAY, moments]).astype("datetime64[s]")
    halflife = pd.Timedelta(seconds=round(slowness * np.log(2)))
    felt = pd.Series(np.concatenate([air[is_first], air])).ewm(halflife=halflife, times=times)
    return felt.mean().to_numpy()[-len(air) :]


def _hour_of_day(request: Request) -> Values:
    """On the site's clock: the setting's, else that of its longitude, else the file's."""
    weather = request.weather
    local = weather.middles + weather.periods.offset
    if request.zone:
        utc = pd.to_datetime(weather.middles, unit="s", utc=True)
        local = utc.tz_convert(rules(request.zone)).tz_localize(None).as_unit("s").astype("int64")
    elif weather.site:
        local = weather.middles + HOUR * round(weather.site.longitude / 15)
    return np.asarray(local) % DAY / HOUR


def _doubt_load(peak: float, is_heated: bool) -> Iterator[Doubt]:
    remedy = "Check 'heating_limit', and that the file's temperature is that of the air outside."
    if not is_heated:
        yield Doubt("It is never cold enough to heat, so all heat is for hot water.", remedy)
    elif peak > _SHARPEST_PEAK:
        message = f"The heat peaks at {number(peak)} times its mean, where 3 to 6 is usual."
        yield Doubt(message, remedy)
