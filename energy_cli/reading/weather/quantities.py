"""Which column of a weather file holds what, in which unit, and which values can be real."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from energy_cli.basics.wording import listed, quoted, typable
from energy_cli.reading.cells import Unreadable
from energy_cli.reading.names import key
from energy_cli.reading.series.doubts import WrongChoice
from energy_cli.reading.series.files import Column, DataFile

Values = NDArray[np.float64]
TEMPERATURE, WIND = "temperature", "wind speed"
STATION_HEIGHT = 10.0
_MOST_FAULTS = 0.02
"""More impossible values than this share are a wrong unit or column, and no holes."""
_UNIT = re.compile(r"[(\[]([^()\[\]]*)[)\]]\s*$")


@dataclass(frozen=True)
class Quantity:
    header: str
    """A pattern for the whole header, without its unit and with _ between its words."""
    low: float
    high: float
    units: dict[str, tuple[float, float]]
    """The factor and the summand that lead from each to the first."""


def _light(header: str) -> Quantity:
    watts = dict.fromkeys(("w/m2", "wh/m2", "wm-2"), (1.0, 0.0))
    return Quantity(f"({header})(_instant)?", -30, 1600, watts | {"kw/m2": (1e3, 0)})


_CELSIUS = dict.fromkeys(("c", "degc", "celsius"), (1.0, 0.0))
_FAHRENHEIT = dict.fromkeys(("f", "degf", "fahrenheit"), (5 / 9, -160 / 9))
_SPEEDS = {"m/s": 1, "ms-1": 1, "km/h": 1 / 3.6, "kmh": 1 / 3.6, "mph": 0.44704, "mp/h": 0.44704}
_SPEEDS |= dict.fromkeys(("kn", "kt", "knots"), 0.514444)
QUANTITIES = {
    TEMPERATURE: Quantity(
        r"((air|ambient|outdoor|outside|dry_bulb|luft|aussen|mean)_?)?temp(eratur|erature)?"
        r"(_(2m|air|outside|mean))*|t_?(2m|air|amb)|tt_tu|tmk|tavg|dry_bulb",
        -90,
        60,
        _CELSIUS | _FAHRENHEIT | {"k": (1, -273.15)},
    ),
    WIND: Quantity(
        r"(wind_?speed|ws|wspd|windgeschwindigkeit)(_?(at_)?(?P<height>\d+)_?m)?",
        0,
        75,
        {unit: (factor, 0) for unit, factor in _SPEEDS.items()},
    ),
    "ghi": _light(r"ghi|g_h|shortwave_radiation|global_(horizontal_)?(irradiance|radiation)"),
    "dni": _light(r"dni|gb_n|direct_normal_irradiance|beam_irradiance"),
    "dhi": _light(r"dhi|gd_h|diffuse_(horizontal_)?(irradiance|radiation)"),
    "poa_global": _light("poa_global|g_i"),
    "poa_direct": _light("poa_direct|gb_i"),
    "poa_sky_diffuse": _light("poa_sky_diffuse|gd_i"),
    "poa_ground_diffuse": _light("poa_ground_diffuse|gr_i"),
}
"""The kinds of sunlight have pvlib's names. Those with poa are on the plane of some panels."""
LIGHT = tuple(name for name in QUANTITIES if name not in (TEMPERATURE, WIND))


def columns_of(file: DataFile, quantity: str) -> list[Column]:
    return [column for column in file.value_columns if _match(column, quantity)]


def is_weather(header: str) -> bool:
    name = _parts(header)[0]
    return any(re.fullmatch(quantity.header, name) for quantity in QUANTITIES.values())


def height_of(column: Column) -> float:
    match = _match(column, WIND)
    return float(match["height"] or 0) or STATION_HEIGHT if match else STATION_HEIGHT


def named_column(file: DataFile, quantity: str, typed: str | None) -> list[Column]:
    """The one that is typed, else those with a known header, else the file's only one."""
    if typed is None and (found := columns_of(file, quantity)):
        if quantity == WIND or len(found) == 1:
            return found
    elif typed is not None or (quantity == TEMPERATURE and _is_lone_and_unknown(file)):
        try:
            return [file.column(typed)]
        except Unreadable as fault:
            raise WrongChoice("column", fault.message, fault.remedy) from None
    names = listed((quoted(column.name) for column in found or file.value_columns), word="or")
    raise WrongChoice(
        "column",
        f"No single column of {quoted(file.name)} is known to hold the {quantity}.",
        f"If one does, type its header in 'column': {names}.",
    )


def in_our_unit(column: Column, quantity: str, written: Values) -> Values:
    """In °C, m/s or W/m². What cannot be real, such as -999, becomes a hole."""
    known, (_, unit) = QUANTITIES[quantity], _parts(_header(column))
    name = f"{quoted(column.name)} in {quoted(column.table.file_name)}"
    if unit and unit not in known.units:
        usual = listed(_usual(quantity), word="or")
        message = f"The unit of {name} is not known as one of {_noun(quantity)}."
        raise Unreadable(message, f"Use a column in {usual}.")
    factor, summand = known.units.get(unit, (1, 0))
    values = factor * written + summand
    is_wrong = (values < known.low) | (values > known.high)
    wrong = written[is_wrong]
    # A marker for no value is always the same number.
    if is_wrong.mean() > _MOST_FAULTS and len(np.unique(wrong)) > 3:
        raise Unreadable(
            f"{name} cannot be {_noun(quantity)} in {_usual(quantity)[0]}: it is "
            f"{typable(wrong[0])} in {column.table.place(int(is_wrong.argmax()))}.",
            f"Check the column. Its header may end in its unit, in brackets: "
            f"{listed(_usual(quantity), word='or')}.",
        )
    return np.where(is_wrong, np.nan, values.clip(min=0) if quantity in LIGHT else values)


def _noun(quantity: str) -> str:
    return "sunlight" if quantity in LIGHT else f"a {quantity}"


def _usual(quantity: str) -> tuple[str, ...]:
    usual = {TEMPERATURE: ("°C", "°F", "K"), WIND: ("m/s", "km/h", "mph", "kn")}
    return usual.get(quantity, ("W/m²", "kW/m²"))


def _is_lone_and_unknown(file: DataFile) -> bool:
    return len(file.value_columns) == 1 and not is_weather(_header(file.value_columns[0]))


def _match(column: Column, quantity: str) -> re.Match[str] | None:
    return re.fullmatch(QUANTITIES[quantity].header, _parts(_header(column))[0])


def _header(column: Column) -> str:
    """Its last row may be that of the units."""
    *name, last = column.table.headers[column.number]
    whole = " ".join([*name, last])
    return whole if is_weather(whole) or not name else f"{' '.join(name)} ({last})"


def _parts(header: str) -> tuple[str, str]:
    """Its name and its unit. In PVGIS's G(h), the brackets are part of the name."""
    header = key(header)
    match = _UNIT.search(header) or re.search(r"(?:\bin )?(°\s?[cf])$", header)
    unit = ""
    if match and not re.fullmatch(r"g[bdr]?\([hni]\)", header):
        header, unit = (
            header[: match.start()],
            re.sub(r"[^a-z0-9/%-]|â", "", match[1].replace("²", "2")),
        )
    return "_".join(re.findall(r"[^\W_]+", header)), unit
