"""When the sun stood as a file's sunlight says. That tells whether its clock is right."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from energy_cli.reading.series.clock import Seconds
from energy_cli.reading.series.stamps import DAY, HOUR, MINUTE
from energy_cli.reading.weather.quantities import Values
from energy_cli.reading.weather.site import Site

_DAWN = 0.12
"""The sine of the sun's height from which on a sky is taken to give `_DAYLIGHT`."""
_DAYLIGHT = 40.0
"""In W/m². Almost any sky gives that by day, so the fit goes by dawn and dusk, not by clouds."""
_MOST_ROWS = 9_000
_CLOSES = 0.03
"""The three kinds of sunlight agree to this share, unless they were not measured together."""


@dataclass(frozen=True)
class SunFit:
    lag: float
    """Seconds from the moment that was tried to the one whose sun fits best."""
    is_exact: bool
    """Whether it is good to a minute, and not just to a quarter of an hour."""
    misfit: float
    """Even then, the share of the rows that are bright by night, or dark under a high sun."""


def fit_sun(moments: Seconds, light: Mapping[str, Values], site: Site) -> SunFit | None:
    """`moments` are in UTC. None if the light is too little to tell by."""
    total = np.sum([light[name] for name in _parts_of_daylight(light)], axis=0)
    rows = np.flatnonzero(~np.isnan(total))
    # An odd stride that 3 does not divide meets every hour of the day.
    rows = rows[:: len(rows) // _MOST_ROWS // 6 * 6 + (1 if len(rows) <= _MOST_ROWS else 7)]
    total = total[rows]
    if (total > _DAYLIGHT).sum() < 20:
        return None
    height = _height_of_sun(moments[rows], site)
    is_day = (total / _DAYLIGHT).clip(max=1)
    lag = _least(lambda lag: np.mean((is_day - (height(lag) / _DAWN).clip(0, 1)) ** 2), 0, DAY / 2)
    is_exact = False
    if {"ghi", "dni", "dhi"} <= light.keys():
        ghi, dni, dhi = (light[name][rows] for name in ("ghi", "dni", "dhi"))

        def gap(lag: float) -> float:
            return float(np.nansum(np.abs(dhi + dni * height(lag).clip(min=0) - ghi)))

        closest = _least(gap, lag, HOUR)
        if is_exact := np.nansum(dni) > 0.1 * ghi.sum() and gap(closest) < _CLOSES * ghi.sum():
            lag = closest
    sine = height(lag)
    is_odd = ((total > _DAYLIGHT) & (sine < -_DAWN)) | ((total == 0) & (sine > 2 * _DAWN))
    return SunFit(lag, bool(is_exact), float(is_odd.mean()))


def _parts_of_daylight(light: Mapping[str, Values]) -> list[str]:
    whole = next(([name] for name in ("ghi", "poa_global") if name in light), None)
    return whole or list(light)


def _height_of_sun(moments: Seconds, site: Site) -> Callable[[float], Values]:
    """Its sine, by how many seconds later than the moments it is."""
    from pvlib import solarposition

    times = moments.astype("datetime64[s]")
    day = (times - times.astype("datetime64[Y]")).astype(float) / DAY + 1
    declination = solarposition.declination_spencer71(day)
    minutes = solarposition.equation_of_time_spencer71(day)
    angle = 2 * np.pi * ((moments % DAY + MINUTE * minutes) / DAY - 0.5 + site.longitude / 360)
    latitude = np.radians(site.latitude)
    mean, swing = np.sin(latitude) * np.sin(declination), np.cos(latitude) * np.cos(declination)
    return lambda lag: mean + swing * np.cos(angle + 2 * np.pi * lag / DAY)


def _least(misfit: Callable[[float], float], around: float, reach: float) -> float:
    """On a grid, and then on a finer one: a search that only goes downhill may stop too soon."""
    for spacing in (20 * MINUTE, MINUTE):
        around = float(min(around + np.arange(-reach, reach + 1, spacing), key=misfit))
        reach = spacing
    return around
