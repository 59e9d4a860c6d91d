"""One colour for each process and commodity: the workbook's where given, else one of ours.

Several results share their colours, and the first that gives one decides.
"""

import colorsys
import re
from collections.abc import Iterable

import numpy as np
import xarray as xr

from energy_cli.scenario.parameters import COMMODITY

PALETTE = (
    "#3b7dd8", "#e8883a", "#3fa06b", "#d1504f", "#8566c9", "#e9bd36",
    "#35b0bd", "#9a6a47", "#dd7fb4", "#7f8b9b", "#97b843", "#34508f",
)  # fmt: skip
_LIGHTNESS = (0.0, 0.2, -0.17, 0.1, -0.09, 0.26)
_HEX = re.compile(r"#[0-9a-fA-F]{6}")


def process_colors(*results: xr.Dataset) -> dict[str, str]:
    return _completed(pair for r in results for pair in _pairs(r, "process", "color"))


def commodity_colors(*results: xr.Dataset) -> dict[str, str]:
    return _completed(pair for r in results for pair in _pairs(r, COMMODITY, "commodity_color"))


def _pairs(results: xr.Dataset, keys: str, values: str) -> Iterable[tuple[str, str]]:
    return zip(map(str, results[keys].values), map(str, results[values].values), strict=True)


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
