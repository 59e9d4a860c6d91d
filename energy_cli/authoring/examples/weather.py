"""A made-up year of hourly weather at 51 degrees north, and the loads and prices it brings."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

from energy_cli.authoring.draft import Series

START = datetime(2030, 1, 1)
HOURS = 8760
LATITUDE, PANEL_TILT = np.radians(51), np.radians(30)

_NOON, _SKY = 12.3, 0.18
_HOUR = np.arange(HOURS) % 24
_DAY = np.arange(HOURS) // 24
_WEEKDAY = (_DAY + START.weekday()) % 7
_WINTER = np.cos(2 * np.pi * (_DAY - 18) / 365)  # 1 in mid-January, -1 in mid-July


@dataclass(frozen=True)
class Year:
    """Wind and solar are shares of capacity. The loads have a mean of 1."""

    times: list[datetime]
    wind: Series
    offshore_wind: Series
    solar: Series
    electricity: Series
    heat: Series
    driving: Series
    household: Series
    machines: Series
    temperature: Series
    clearness: Series
    wind_speed: Series
    """At a turbine's hub."""

    @property
    def market_price(self) -> Series:
        """In EUR/MWh. It follows the load that wind and sun leave, to below zero in a glut."""
        rest = self.electricity - 0.9 * self.wind - 1.1 * self.solar
        return 90 * np.tanh(1.6 * (rest - 0.08)) + 60 * np.maximum(rest - 0.6, 0) ** 2 + 15

    @property
    def cop(self) -> Series:
        """Of an air heat pump: 42 % of the ideal, with radiators that are hotter in the cold."""
        flow = np.maximum(50 - 0.5 * self.temperature, 45)
        return 0.42 * (flow + 273.15) / np.maximum(flow - self.temperature, 26)


class Site(NamedTuple):
    """How a place differs: by m/s of wind, by a clearer sky, and by hours until weather arrives."""

    wind: float = 0
    sun: float = 0
    delay: int = 0


_ANYWHERE = Site()


def made_up_year(seed: int, site: Site = _ANYWHERE) -> Year:
    # Unlike Generator, RandomState gives the same numbers in every version of NumPy.
    random = np.random.RandomState(seed)
    windiness = 0.96 * _drift(random, hours=40) + 0.28 * _drift(random, hours=5)
    at_sea = 0.8 * windiness + 0.6 * _drift(random, hours=30)
    sky = np.roll(1.3 * _drift(random, hours=30) - 0.3 * windiness, site.delay)
    clearness = 1 / (1 + np.exp(-(sky - _WINTER / 2 + site.sun)))
    temperature = 10 - 9 * _WINTER + 3.5 * _drift(random, hours=110)
    temperature += (3 - 1.5 * _WINTER) * np.cos(2 * np.pi * (_HOUR - 15) / 24)
    speed = _speed(6.3 + site.wind + 1.0 * _WINTER, np.roll(windiness, site.delay))
    return Year(
        times=[START + timedelta(hours=hour) for hour in range(HOURS)],
        wind=_turbines(speed),
        offshore_wind=_turbines(_speed(8.4 + 1.2 * _WINTER, at_sea)),
        solar=_panels(clearness),
        electricity=_electricity(_drift(random, hours=8)),
        heat=_heat(temperature),
        driving=_mean_of_one(0.5 + 0.5 * _peak(9, 2.5) + 1.1 * _peak(19.5, 3)),
        household=_household(_drift(random, hours=2)),
        machines=_machines(_drift(random, hours=1.5)),
        temperature=temperature,
        clearness=clearness,
        wind_speed=speed,
    )


def weather_file(seed: int) -> str:
    """The same year as text, with its place, in the columns that the sheet `weather` knows."""
    year = made_up_year(seed, Site(sun=0.5))
    height = _sun_on(LATITUDE)
    sunlight = 1150 * (_beam(year.clearness) + _SKY) * height
    rows = zip(year.times, year.temperature, sunlight, year.wind_speed, strict=True)
    lines = [
        "Made-up weather of no real place",
        f"Latitude: {np.degrees(LATITUDE):g}",
        f"Longitude: {15 - 15 * (_NOON - 12):g}",
        "time (UTC+1),temperature (C),ghi (W/m2),wind_speed_100m (m/s)",
        *(f"{t:%Y-%m-%d %H:%M},{air:z.1f},{sun:.0f},{wind:.1f}" for t, air, sun, wind in rows),
    ]
    return "\n".join(lines) + "\n"


def _drift(random: np.random.RandomState, hours: float) -> Series:
    """Smooth noise with mean 0 and variance 1 that forgets its past in about `hours`."""
    lag = np.arange(HOURS) / hours
    kernel = lag * np.exp(-2 * lag)
    noise = np.fft.irfft(np.fft.rfft(random.standard_normal(HOURS)) * np.fft.rfft(kernel))
    return (noise - noise.mean()) / noise.std()


def _speed(usual: Series, windiness: Series) -> Series:
    return usual * np.exp(0.4 * windiness)


def _turbines(speed: Series) -> Series:
    """The power curve of a wind farm, which is smoother than that of one turbine."""
    return 0.94 * (1 - np.exp(-((np.maximum(speed - 2.5, 0) / 6.6) ** 2.3)))


def _sun_on(latitude: float) -> Series:
    declination = np.radians(-23.44) * np.cos(2 * np.pi * (_DAY + 10) / 365)
    turn = np.cos(np.radians(15 * (_HOUR + 0.5 - _NOON)))
    height = np.sin(latitude) * np.sin(declination)
    return np.maximum(height + np.cos(latitude) * np.cos(declination) * turn, 0)


def _beam(clearness: Series) -> Series:
    return 0.9 * clearness**1.1 * np.exp(-0.2 / np.maximum(_sun_on(LATITUDE), 1e-3))


def _panels(clearness: Series) -> Series:
    return _beam(clearness) * _sun_on(LATITUDE - PANEL_TILT) + _SKY * _sun_on(LATITUDE)


def _peak(hour: float, width: float) -> Series:
    distance = (_HOUR - hour + 12) % 24 - 12
    return np.exp(-((distance / width) ** 2))


def _electricity(noise: Series) -> Series:
    work = np.select([_WEEKDAY == 5, _WEEKDAY == 6], [0.55, 0.35], 1.0)
    load = 0.68 + work * (0.22 * _peak(8.5, 2.4) + 0.40 * _peak(13, 4.5))
    load += (0.30 + 0.08 * _WINTER) * _peak(19, 3)
    return _mean_of_one(load * (1 + 0.08 * _WINTER + 0.015 * noise))


def _household(noise: Series) -> Series:
    at_home = np.where(_WEEKDAY >= 5, 1.0, 0.45)
    load = 0.4 + 0.6 * _peak(7, 1.3) + at_home * _peak(12.5, 2.5) + 1.3 * _peak(19, 2.5)
    return _mean_of_one(load * (1 + 0.15 * _WINTER) * np.exp(0.3 * noise))


def _machines(noise: Series) -> Series:
    """Large machines that run in bursts, by day on working days."""
    at_work = (_WEEKDAY < 5) & (_HOUR >= 7) & (_HOUR < 18)
    return _mean_of_one(0.1 + np.where(at_work, np.exp(0.45 * noise), 0))


def _heat(temperature: Series) -> Series:
    """Rooms are heated below 15 degrees, following the last day's mean; water all year round."""
    felt = np.mean([np.roll(temperature, hours) for hours in range(24)], axis=0)
    rooms = np.logaddexp(0, 15 - 0.7 * felt - 0.3 * temperature)
    return _mean_of_one((1.4 + rooms) * (0.8 + 0.35 * _peak(7.5, 2.5) + 0.3 * _peak(17.5, 5)))


def _mean_of_one(load: Series) -> Series:
    return load / load.mean()
