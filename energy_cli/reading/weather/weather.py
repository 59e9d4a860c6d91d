"""The weather in a file, by period in UTC, on a clock that has been checked against the sun."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from energy_cli.basics.wording import percent, quoted
from energy_cli.reading.cells import Unreadable
from energy_cli.reading.series.clock import Seconds
from energy_cli.reading.series.doubts import Doubt, WrongChoice
from energy_cli.reading.series.files import Column
from energy_cli.reading.series.no_values import NoValue
from energy_cli.reading.series.periods import Periods, duration
from energy_cli.reading.series.series import Conventions, Series, read_series, read_values
from energy_cli.reading.series.stamps import DAY, HOUR, MINUTE
from energy_cli.reading.series.table import DataTable
from energy_cli.reading.series.zones import offset_name
from energy_cli.reading.weather.formats import WeatherFile
from energy_cli.reading.weather.quantities import LIGHT, Values, columns_of, in_our_unit
from energy_cli.reading.weather.site import Site
from energy_cli.reading.weather.sun import SunFit, fit_sun

_ROUGH = 15 * MINUTE
"""Dawn and dusk tell the time no better than this."""
_BEYOND_DOUBT = 38 * MINUTE
"""A value may be that of either end of its hour, which is 30 minutes from the middle."""
_MOST_MISFIT = 0.01


@dataclass(frozen=True, eq=False)
class Weather:
    file: WeatherFile
    series: Series
    """Of any one column. It gives the periods, and what there is to say about the clock."""
    site: Site | None
    rows: Seconds
    """The row of the table that each period has its values from."""
    light: dict[str, Column]
    sun_lag: float
    """Seconds from a period's middle to the moment whose sun its light is."""

    @property
    def periods(self) -> Periods:
        assert self.series.periods
        return self.series.periods

    @property
    def middles(self) -> Seconds:
        return (self.periods.start + self.periods.end) // 2

    @property
    def hours(self) -> Values:
        return (self.periods.end - self.periods.start) / HOUR

    def values(self, column: Column, quantity: str) -> Values:
        """By period, with NaN for a hole."""
        written = read_values(column, self.series.conventions).values
        return in_our_unit(column, quantity, written)[self.rows]

    def in_years(self, years: Sequence[int]) -> np.ndarray:
        """Whether each period lies in one of them."""
        local = (self.middles + self.periods.offset).astype("datetime64[s]")
        return np.isin(local.astype("datetime64[Y]").astype(int) + 1970, years)


def read_weather(
    file: WeatherFile,
    typed_site: Site | None,
    typed_zone: str | None,
    setting: str | None,
    typed: Conventions,
) -> Weather:
    """`setting` is the workbook's time zone."""
    data, site = file.data, typed_site or file.site
    if typed_site and file.site:
        site = replace(typed_site, elevation=file.site.elevation)
    light = {name: found[0] for name in LIGHT if (found := columns_of(data, name))}
    column = next(iter(light.values()), data.value_columns[0])
    if not column.table.has_stamps:
        message = f"{quoted(data.name)} has no stamps that could be read, and weather needs them."
        raise Unreadable(message, "Add a column of stamps such as 2030-01-31 14:00.")
    # The sun tells the zone better than the setting does, which can only explain summer time.
    if light and site and not column.table.times.stamps.clock_change():
        setting = None
    is_of_hour_before = any(_is_open_meteo_mean(c) for c in light.values())
    # What can be real is known for each quantity, so no value is doubted for its digits alone.
    no_value = replace(typed.no_value or NoValue(), trusts_others=True)
    edge = typed.stamps or ("end" if is_of_hour_before else None)
    conventions = replace(typed, stamps=edge, no_value=no_value)
    series = read_series(column, typed_zone, setting, conventions)
    assert series.periods
    series.is_typical_year |= file.is_typical_year
    if is_of_hour_before and not typed.stamps:
        series.edge = replace(series.edge, account="each stamp marks the end of its period")
    lag = _stated_lag(file, series.periods, any("_instant" in c.name for c in light.values()))
    series.periods = replace(series.periods, lag=0)
    weather = Weather(file, series, site, series.periods.position, light, lag)
    if not (light and site) or (series.periods.resolution > HOUR).any():
        return weather
    values = {name: weather.values(found, name) for name, found in light.items()}
    fit = fit_sun(weather.middles + round(lag), values, site)
    return _set_by_sun(weather, fit, typed_site is not None) if fit else weather


def by_the_hour(weather: Weather) -> Weather:
    """With periods of several hours cut into single ones, which all have their period's values."""
    periods, series = weather.periods, weather.series
    if (periods.resolution <= HOUR).all():
        return weather
    if (periods.resolution > DAY).any():
        message = f"{quoted(weather.file.data.name)} has less than one value a day."
        raise Unreadable(message, "Use hourly or daily values, or cold spells would be missed.")
    counts = -(-(periods.end - periods.start) // HOUR)
    own = np.repeat(np.arange(len(counts)), counts)
    start = periods.start[own] + HOUR * (np.arange(len(own)) - (counts.cumsum() - counts)[own])
    end, rows = np.minimum(start + HOUR, periods.end[own]), periods.position[own]
    hours = Periods(start, end, periods.offset[own], np.arange(len(own)), end - start, 0)
    table = DataTable(series.column.table.text.only(rows), series.column.table.time_columns)
    held = f"{series.clock}; each value held for {duration(periods.resolution.max())}"
    series = replace(
        series,
        column=replace(series.column, table=table),
        values=series.values[rows],
        periods=hours,
        clock=held,
    )
    return replace(weather, series=series, rows=rows)


def _is_open_meteo_mean(column: Column) -> bool:
    """Open-Meteo's sunlight is the mean over the hour before the stamp, unless it is `_instant`."""
    is_theirs = any("utc_offset_seconds" in text for text in column.table.text.remarks.texts)
    return is_theirs and "_instant" not in column.name


def _stated_lag(file: WeatherFile, periods: Periods, is_instant: bool) -> float:
    middle = float(np.median(periods.resolution)) / 2
    if periods.lag or is_instant:
        return periods.lag - middle
    return 0 if file.sun_after_stamp is None else HOUR * file.sun_after_stamp - middle


def _set_by_sun(weather: Weather, fit: SunFit, is_site_typed: bool) -> Weather:
    series, periods, name = weather.series, weather.periods, quoted(weather.file.data.name)
    if fit.misfit > _MOST_MISFIT:
        raise WrongChoice(
            "latitude" if is_site_typed else "file",
            f"The days in {name} do not fit the sun at {weather.site}: {percent(fit.misfit)} of "
            "its rows are bright by night or dark by day, on any clock.",
            "Check 'latitude' and 'longitude': south and west are negative. Check too that the "
            "file has no 0 where a value is missing.",
        )
    is_zone_known = not series.is_zone_assumed
    shift = HOUR * round(fit.lag / HOUR) * (abs(fit.lag) > _BEYOND_DOUBT or not is_zone_known)
    if is_site_typed and is_zone_known and abs(shift) > HOUR:
        raise WrongChoice(
            "longitude",
            f"The sunlight in {name} is {duration(abs(shift))} off the sun at {weather.site}.",
            "Check 'longitude', which is negative in the west, and the file's 'time_zone'.",
        )
    rest = fit.lag - shift
    lag = weather.sun_lag + (rest if fit.is_exact or abs(rest) > _ROUGH else 0)
    zone = offset_name(int(periods.offset.min()) - shift)
    # The sun has settled what the cells of these names could.
    doubts = [d for d in series.doubts if not re.search("'(time_zone|stamps)'", d.remedy)]
    clock = f"{series.clock}, which fits the sun"
    if shift or not is_zone_known:
        clock = f"stamps in {zone}, as the sun shows"
    if shift and (is_zone_known or is_site_typed):
        message = (
            f"By the sun at {weather.site}, the clock of {name} is {duration(abs(shift))} "
            f"{'behind' if shift > 0 else 'ahead of'} {offset_name(int(periods.offset.min()))}"
            f"{', which it states' * is_zone_known}. Its stamps are read as {zone}."
        )
        check = (
            "Check 'longitude'. If it is right, type" if is_site_typed else "To confirm it, type"
        )
        doubts = [*doubts, Doubt(message, f"{check} {zone} in 'time_zone'.")]
    moved = replace(
        periods, start=periods.start + shift, end=periods.end + shift, offset=periods.offset - shift
    )
    series = replace(series, periods=moved, clock=clock, doubts=doubts, is_zone_assumed=False)
    return replace(weather, series=series, sun_lag=lag)
