"""A weather file as a table. pvlib reads the formats that it knows, and `series` all others.

What pvlib has read is restated as plain lines under its own names, each at the number that it had
in the file. So holes, typical years and messages work as they do for any series.
"""

import re
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from io import BytesIO, StringIO
from pathlib import Path
from typing import Any

import pandas as pd

from energy_cli.basics.wording import quoted, shown
from energy_cli.reading.cells import Unreadable
from energy_cli.reading.series.files import DataFile, content_of
from energy_cli.reading.series.lines import Lines, decoded
from energy_cli.reading.series.table import DataTable
from energy_cli.reading.series.table_search import find_table
from energy_cli.reading.series.time_columns import TYPICAL_YEAR
from energy_cli.reading.series.zones import offset_name
from energy_cli.reading.weather.site import Site, site_in

_HEAD = 4_000
_HOURS = 8760
_KEPT = "temp_air ghi dni dhi wind_speed poa_global poa_direct poa_sky_diffuse poa_ground_diffuse"
_Parsed = tuple[pd.DataFrame, dict[str, Any]]


@dataclass(frozen=True, eq=False)
class WeatherFile:
    data: DataFile
    site: Site | None
    plane: tuple[float, float] | None = None
    """The tilt and azimuth for which the file gives the sunlight, if it says so."""
    sun_after_stamp: float | None = None
    """In hours, where the file says that its sunlight is that of one moment."""
    is_typical_year: bool = False

    @classmethod
    def read(cls, path: Path) -> "WeatherFile":
        content, digest = content_of(path)
        head = decoded(content[:_HEAD])
        offset = re.search(r"Irradiance.Time.Offset[^:]*:\s*(-?\d+\.?\d*)", head, re.I)
        moment = float(offset[1]) % 1 if offset else None
        for name, sign, parse in _FORMATS:
            if not (header := re.search(sign, head, re.M)):
                continue
            try:
                with warnings.catch_warnings(action="ignore"):
                    frame, facts = parse(decoded(content))
                site = Site.checked(facts["latitude"], facts["longitude"], facts["altitude"])
                lines = _restated(frame, head.count("\n", 0, header.end()))
            except Exception as error:  # pvlib has no error of its own for a damaged file
                if name not in _WITHOUT_HEADER:
                    break  # our own reader can say which line is at fault
                raise Unreadable(
                    f"{quoted(path.name)} begins like {name}, but cannot be read as that "
                    f"({shown(error)}).",
                    "Download it again, and use it as it is delivered.",
                ) from None
            data = DataFile(path.name, digest, [DataTable(find_table(path.name, lines))])
            return cls(data, site, facts.get("plane"), moment, facts.get("is_typical", False))
        data = DataFile.of(path, content, digest)
        return cls(data, site_in(data.tables[0].text.remarks), None, moment)


def _restated(frame: pd.DataFrame, lines_above: int) -> Lines:
    stamps = pd.DatetimeIndex(frame.index)
    offset = stamps[0].utcoffset()
    assert offset is not None
    table = frame[[name for name in _KEPT.split() if name in frame]].astype(float)
    table.index = stamps.tz_localize(None).rename(
        f"start ({offset_name(int(offset.total_seconds()))})"
    )
    return Lines([*[""] * lines_above, *table.to_csv(lineterminator="\n").split("\n")], ",")


def _epw(text: str) -> _Parsed:
    from pvlib.iotools import read_epw

    frame, facts = read_epw(StringIO(text, None))
    years = frame.index.year.unique()
    # A typical year may bear the number of a leap year, and still lack 29 February.
    if len(frame) == _HOURS and (len(years) > 1 or frame.index[0].is_leap_year):
        frame, facts = read_epw(StringIO(text, None), coerce_year=TYPICAL_YEAR)
        facts["is_typical"] = True
    return frame, facts


def _tmy3(text: str) -> _Parsed:
    from pvlib.iotools import read_tmy3

    frame, facts = read_tmy3(StringIO(text, None), coerce_year=TYPICAL_YEAR)
    return frame.set_axis(frame.index - pd.Timedelta(hours=1)), facts | {"is_typical": True}


def _nsrdb(text: str) -> _Parsed:
    from pvlib.iotools import read_nsrdb_psm4

    return read_nsrdb_psm4(StringIO(text, None))


def _pvgis(text: str) -> _Parsed:
    from pvlib.iotools import read_pvgis_hourly, read_pvgis_tmy

    kind = "json" if text.lstrip().startswith("{") else "csv"
    if "time(UTC)" in text:
        frame, facts = read_pvgis_tmy(BytesIO(text.encode()), kind)
    else:
        frame, facts = read_pvgis_hourly(StringIO(text, None), kind)
    inputs = facts["inputs"]
    place = inputs.get("location", inputs)
    return frame, {**place, "altitude": place["elevation"], "plane": _pvgis_plane(inputs)}


def _pvgis_plane(inputs: dict[str, Any]) -> tuple[float, float] | None:
    """None for panels that follow the sun. PVGIS counts the azimuth from the south."""
    if fixed := inputs.get("mounting_system", {}).get("fixed"):
        inputs = {"Slope": fixed["slope"]["value"], "Azimuth": fixed["azimuth"]["value"]}
    found = [re.match(r"-?\d+\.?\d*", str(inputs.get(name))) for name in ("Slope", "Azimuth")]
    return (float(found[0][0]), float(found[1][0]) + 180) if found[0] and found[1] else None


_EPW, _JSON = "an EPW file", "a JSON file of PVGIS"
_WITHOUT_HEADER = (_EPW, _JSON)
_FORMATS: list[tuple[str, str, Callable[[str], _Parsed]]] = [
    (_EPW, r"\ALOCATION[,;](?:.*\n){7}", _epw),
    ("a TMY3 file", r"\A.*\nDate \(MM/DD/YYYY\),Time \(HH:MM\),", _tmy3),
    ("a file of the NSRDB", r"\ASource,Location ID,.*\n.*\nYear,", _nsrdb),
    ("a file of PVGIS", r"\ALatitude \(decimal degrees\)(?s:.*?)^time\b", _pvgis),
    (_JSON, r'\A\s*\{\s*"inputs"', _pvgis),
]
"""Each with a pattern that reaches from the start of the file into the line above its first row."""
