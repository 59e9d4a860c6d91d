"""One colour for each process and commodity: the workbook's where given, else one of ours.

Several results share their colours, and the first that gives one decides.
"""

import colorsys
import re
from collections.abc import Iterable

import numpy as np
import xarray as xr

from energy_cli.report.technologies import technologies_of
from energy_cli.scenario.parameters import COMMODITY
from energy_cli.scenario.regions import carriers

PALETTE = (
    "#3b7dd8", "#e8883a", "#3fa06b", "#d1504f", "#8566c9", "#e9bd36",
    "#35b0bd", "#9a6a47", "#dd7fb4", "#7f8b9b", "#97b843", "#34508f",
)  # fmt: skip
_LINES = "#64748b"
_LIGHTNESS = (0.0, 0.2, -0.17, 0.1, -0.09, 0.26)
_HEX = re.compile(r"#[0-9a-fA-F]{6}")


def process_colors(*results: xr.Dataset) -> dict[str, str]:
    """Also of the names that `technologies_of` gives. Lines are grey unless they have a colour."""
    pairs: list[tuple[str, str]] = []
    pooled_as: dict[str, str] = {}
    for data in results:
        own, processes = data["color"].values, data["process"].values
        for technology in technologies_of(data):
            pairs += [(technology.process, str(own[s])) for s in technology.members]
            pairs += [(technology.process, _LINES)] * technology.is_line
            pooled_as |= {str(processes[s]): technology.process for s in technology.members}
    return _with_aliases(_completed(pairs), pooled_as)


def commodity_colors(*results: xr.Dataset) -> dict[str, str]:
    """Also of carriers: a commodity has the same colour in all regions."""
    pairs: list[tuple[str, str]] = []
    pooled_as: dict[str, str] = {}
    for data in results:
        names = [str(name) for name in carriers(data)]
        pairs += zip(names, map(str, data["commodity_color"].values), strict=True)
        pooled_as |= dict(zip(map(str, data[COMMODITY].values), names, strict=True))
    return _with_aliases(_completed(pairs), pooled_as)


def _with_aliases(colors: dict[str, str], aliases: dict[str, str]) -> dict[str, str]:
    return colors | {alias: colors[name] for alias, name in aliases.items() if alias not in colors}


def _given(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    given: dict[str, str] = {}
    for name, color in pairs:
        given[name] = given.get(name) or (color.lower() if _HEX.fullmatch(color) else "")
    return given


def _completed(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    """Colours go out in order, so a process added at the end changes none of the others."""
    colors = _given(pairs)
    taken = [color for color in colors.values() if color]
    shades = [_shade(color, change) for change in _LIGHTNESS for color in PALETTE]
    # Those that look like one of the workbook's come last.
    shades.sort(key=lambda shade: any(_alike(shade, color) for color in taken))
    missing = [name for name, color in colors.items() if not color]
    return colors | {name: shades[i % len(shades)] for i, name in enumerate(missing)}


def _rgb(color: str) -> np.ndarray:
    return np.array(list(bytes.fromhex(color[1:]))) / 255


def _alike(one: str, other: str) -> bool:
    return bool(np.linalg.norm(_rgb(one) - _rgb(other)) < 0.16)


def _shade(color: str, change: float) -> str:
    hue, lightness, saturation = colorsys.rgb_to_hls(*_rgb(color))
    rgb = colorsys.hls_to_rgb(hue, lightness + change, saturation)
    return "#" + bytes(round(part * 255) for part in rgb).hex()
