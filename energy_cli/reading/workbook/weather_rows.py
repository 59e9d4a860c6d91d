"""From a row of the sheet `weather` to a series, which is then used as one from a file is."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from energy_cli.basics.clock import standard_offset
from energy_cli.basics.problems import Cell
from energy_cli.basics.wording import quoted
from energy_cli.reading.cells import Unreadable
from energy_cli.reading.findings import Findings
from energy_cli.reading.series.doubts import WrongChoice
from energy_cli.reading.series.series import Series
from energy_cli.reading.series.stamps import HOUR
from energy_cli.reading.series.zones import offset_name
from energy_cli.reading.weather.formats import WeatherFile
from energy_cli.reading.weather.models import MODELS
from energy_cli.reading.weather.profile import Profile, Request
from energy_cli.reading.weather.site import Site
from energy_cli.reading.weather.weather import Weather, by_the_hour, read_weather
from energy_cli.reading.workbook.data_years import DataYears
from energy_cli.reading.workbook.series_rows import Made, Opened, SeriesFiles, years_of
from energy_cli.reading.workbook.series_sheet import SeriesRow
from energy_cli.reading.workbook.weather_sheet import WeatherRow

_OF_TEMPERATURE = ("heat", "cop")
_WIDEST_ZONE = 3.5
"""In hours. No country's clock is farther from its sun."""


def open_weather(
    rows: Sequence[SeriesRow], files: SeriesFiles, setting: str | None, findings: Findings
) -> list[Opened | None]:
    """None where a fault has been reported, at the cell that can mend it."""
    first_cells: dict[Weather, Cell] = {}
    return [_open(row, files, setting, first_cells, findings) for row in rows]


def _open(
    row: SeriesRow,
    files: SeriesFiles,
    setting: str | None,
    first_cells: dict[Weather, Cell],
    findings: Findings,
) -> Opened | None:
    assert isinstance(row, WeatherRow)
    if not (row.file and row.is_sound):
        return None
    options = dict(row.options)
    site = None
    if "latitude" in options:
        site = Site(options.pop("latitude"), options.pop("longitude"))
    blamed = "file"
    try:
        file = files.once(WeatherFile.read, files.find(row.file))
        clock = row.time_zone, setting, row.conventions
        weather = files.once(read_weather, file, site, *clock)
        blamed = "data_year"
        years = years_of(row, weather.series, findings)
        blamed = "file"
        choices = row.model, tuple(sorted(options.items())), row.column
        series, profile = files.once(_made, weather, *choices, years, setting)
    except Unreadable as fault:
        blamed = fault.column if isinstance(fault, WrongChoice) else blamed
        typed = row.options.get(blamed, getattr(row, blamed, None))
        findings.error(row.cells.get(blamed, row.cells["file"]), fault.message, fault.remedy, typed)
        return None
    for message, remedy in profile.doubts:
        findings.warn(row.cells["file"], f"For {quoted(row.name)}: {message}", remedy, row.file)
    place = f" at {weather.site}" if weather.site else ""
    account = f"It has {profile.outcome}. It is for {profile.made_of}. The weather is that"
    first = first_cells.setdefault(weather, row.cells["file"])
    made = Made(f"{account}{place} in {quoted(file.data.name)}", weather.site, first)
    return Opened(row, series, file.data.digest, years, made)


def _made(
    weather: Weather,
    name: str,
    typed: tuple[tuple[str, object], ...],
    column: str | None,
    years: DataYears,
    zone: str | None,
) -> tuple[Series, Profile]:
    model, options = MODELS[name], dict(typed)
    weather = by_the_hour(weather) if name in _OF_TEMPERATURE else weather
    place = frozenset(options), column, weather.in_years(years), zone
    request = Request(weather, model.defaults | options, *place)
    profile = model.run(request)
    holes = {source: np.isnan(values) for source, values in request.read.items()}
    values = np.full(len(weather.series.values), np.nan)
    values[weather.periods.position] = np.where(
        np.any([*holes.values()], 0), np.nan, profile.values
    )
    # A message on a hole names the column that has it.
    holed = max(holes, key=lambda source: holes[source][request.is_wanted].sum())
    series = replace(
        weather.series,
        column=replace(weather.series.column, name=holed.name),
        values=values,
        written=values,
        is_marker=np.zeros(len(values), bool),
    )
    return series, profile


def warn_of_other_weather(files: Sequence[Opened], findings: Findings) -> None:
    """Cold, dark and calm days come together, and a plan must meet them together."""
    made = [file for file in files if file.made]
    for first, other in product(made[:1], made[1:]):
        # Rows that both give several years are compared where they are paired.
        are_several = len(first.data_years) > 1 < len(other.data_years)
        if _years(other) != _years(first) and not are_several:
            findings.warn(
                other.years_cell,
                f"{quoted(other.row.name)} has the weather of {_years(other)}, but "
                f"{quoted(first.row.name)} has that of {_years(first)}. Their cold, dark and calm "
                "days do not fall together.",
                "Give all rows of this sheet the same years.",
                other.row.data_year,
            )


def _years(file: Opened) -> str:
    return "a typical year" if file.series.is_typical_year else str(file.data_years)


def warn_of_site_clock(
    files: Sequence[Opened], setting: str | None, has_local_steps: bool, findings: Findings
) -> None:
    """Weather is moved to the steps' clock, while a load without dates stays as it is typed."""
    for file in files:
        if not (site := file.made and file.made.site):
            continue
        hours = round(site.longitude / 15)
        own = standard_offset(setting, file.data_years[0]) / HOUR if setting else 0
        apart = abs((site.longitude / 15 - own + 12) % 24 - 12)
        if apart > _WIDEST_ZONE or (not setting and hours and has_local_steps):
            findings.warn(
                file.row.cells["file"],
                f"The time steps are in {setting or 'UTC'}, but the sun at {site} keeps about "
                f"{offset_name(HOUR * hours)}. A profile or schedule in local time would not fit.",
                "On the sheet 'settings', give time_zone the site's zone, such as Europe/Berlin.",
                file.row.file,
            )
            return
