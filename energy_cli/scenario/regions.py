"""Where subprocesses and commodities are. The model itself takes no notice of this.

Only the data and results of a workbook with regions hold these arrays:

    region, technology (subprocess)         of `wind@north`: north, wind
    commodity_region, carrier (commodity)   of `power@north`: north, power
    latitude, longitude (region_name)       NaN where not given

What exists once has its own name as technology, and no region if it joins two.
"""

from collections.abc import Mapping, Sequence

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from energy_cli.scenario import derived
from energy_cli.scenario.parameters import COMMODITY, OUTSIDE, REGION, SUBPROCESS

AT = "@"


def with_regions(
    data: xr.Dataset,
    coordinates: Mapping[str, tuple[float, float]],
    subprocesses: Sequence[tuple[str, str]],
    commodities: Sequence[tuple[str, str]],
) -> xr.Dataset:
    """The sequences are in the order of the data, and hold (technology or carrier, region)."""

    def column(pairs: Sequence[tuple[str, str]], position: int) -> np.ndarray:
        return np.array([pair[position] for pair in pairs], dtype=object)

    latitude, longitude = np.array(list(coordinates.values()), dtype=float).T
    return data.assign_coords({REGION: np.array(list(coordinates), dtype=object)}).assign(
        technology=(SUBPROCESS, column(subprocesses, 0)),
        region=(SUBPROCESS, column(subprocesses, 1)),
        carrier=(COMMODITY, column(commodities, 0)),
        commodity_region=(COMMODITY, column(commodities, 1)),
        latitude=(REGION, latitude),
        longitude=(REGION, longitude),
    )


def region_names(data: xr.Dataset) -> list[str]:
    return [str(name) for name in data[REGION].values] if REGION in data.coords else []


def technologies(data: xr.Dataset) -> np.ndarray:
    """By subprocess. Without regions, its own name."""
    return data["technology" if "technology" in data else SUBPROCESS].values


def carriers(data: xr.Dataset) -> np.ndarray:
    """By commodity. Without regions, its own name."""
    return data["carrier" if "carrier" in data else COMMODITY].values


def carrier_of(data: xr.Dataset) -> dict[str, str]:
    pairs = zip(data[COMMODITY].values, carriers(data), strict=True)
    return {str(name): str(carrier) for name, carrier in pairs} | {OUTSIDE: OUTSIDE}


def region_of(data: xr.Dataset) -> dict[str, str]:
    """By commodity. Empty without regions."""
    if "commodity_region" not in data:
        return {}
    return dict(zip(data[COMMODITY].values, data["commodity_region"].values, strict=True))


def is_line(data: xr.Dataset) -> NDArray[np.bool_]:
    """Whether it takes one carrier from one region to another, in one direction or in both."""
    carrier = carrier_of(data)
    ends = zip(data["input"].values, data["output"].values, strict=True)
    joins = np.array([a != b and carrier[a] == carrier[b] for a, b in ends], dtype=bool)
    return joins & ~data["storage"].values.astype(bool)


def only_moves(data: xr.Dataset) -> NDArray[np.bool_]:
    """Whether it gives back the carrier that it takes, later or elsewhere: a store or a line.

    Without regions, places are commodities, and what runs both ways between two is a line.
    """
    carrier, ends = (
        carrier_of(data),
        list(zip(data["input"].values, data["output"].values, strict=True)),
    )
    joins = derived.is_two_way(data).values & ("carrier" not in data)
    inside = np.array([OUTSIDE not in pair for pair in ends], dtype=bool)
    return inside & (joins | np.array([carrier[a] == carrier[b] for a, b in ends], dtype=bool))
