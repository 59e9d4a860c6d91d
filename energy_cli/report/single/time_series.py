"""The time series of a plan, packed so that a whole year of hours fits into a page.

A series is a scale and a shape. Shapes are stored once each, as single-precision numbers with
their last bits rounded off, byte by byte and deflated. The page unpacks those that it draws.
"""

import base64
import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from energy_cli.report.annual import NOISE, Array, Run
from energy_cli.scenario.parameters import STEP, YEAR

Packed = tuple[int, float] | None
"""The number of a shape and its scale, or None for a series that is zero throughout."""

BUDGET = 9_000_000
"""Characters. Above it, values keep three digits instead of four."""
_BITS_FOR_DIGITS = {4: 15, 3: 10}


class _Shapes:
    def __init__(self, digits: int) -> None:
        self.dropped = 23 - _BITS_FOR_DIGITS[digits]
        self.numbers: dict[str, int] = {}

    def pack(self, values: Array, noise: float) -> Packed:
        values = np.where(np.isfinite(values), np.where(abs(values) > noise, values, 0), np.nan)
        scale = float(abs(np.nan_to_num(values)).max())
        if scale == 0 and not np.isnan(values).any():
            return None
        bits = (values / (scale or 1)).astype("<f4").view("<u4")
        bits = (bits + (1 << self.dropped - 1)) >> self.dropped << self.dropped
        planes = bits.astype("<u4").view(np.uint8).reshape(-1, 4).T[1:]
        text = base64.b64encode(_deflated(planes)).decode()
        return self.numbers.setdefault(text, len(self.numbers)), scale


def _deflated(planes: np.ndarray) -> bytes:
    """Each plane in a block of its own, as their bytes are distributed very differently."""
    deflater = zlib.compressobj(4, strategy=zlib.Z_FILTERED)
    blocks = [deflater.compress(p.tobytes()) + deflater.flush(zlib.Z_BLOCK) for p in planes]
    return b"".join([*blocks, deflater.flush()])


def time_series(
    results: xr.Dataset, run: Run, colors: Mapping[str, str], of_commodity: Mapping[str, str]
) -> dict[str, Any]:
    for digits in _BITS_FOR_DIGITS:
        shapes = _Shapes(digits)
        commodities = _commodities(results, run, shapes, colors)
        if sum(map(len, shapes.numbers)) <= BUDGET:
            break
    steps = results[STEP].values
    is_dated = steps.dtype.kind == "M"
    steps = (steps.astype("datetime64[s]") if is_dated else steps).astype(np.int64)
    power = float(results["Pout"].values.sum())
    return {
        "steps": steps,
        "isDated": is_dated,
        "blockStarts": block_starts(steps),
        "dt": float(run["dt"]),
        "w": float(run["w"]),
        "energyPerPower": float(run["Eouttot"].sum()) / power if power else 0,
        "years": run.years,
        "units": run.units,
        "digits": digits,
        "commodities": [c | {"color": of_commodity[c["name"]]} for c in commodities],
        "shapes": list(shapes.numbers),
    }


def block_starts(steps: np.ndarray) -> list[int]:
    """Where unbroken stretches begin: a step further on than is usual, or back, is a gap."""
    distances = np.diff(steps)
    forward, counts = np.unique(distances[distances > 0], return_counts=True)
    usual = forward[counts.argmax()] if len(forward) else 0
    return [0, *(np.flatnonzero((distances <= 0) | (distances > 1.5 * usual)) + 1).tolist()]


def _commodities(
    results: xr.Dataset, run: Run, shapes: _Shapes, colors: Mapping[str, str]
) -> list[dict[str, Any]]:
    series = {
        name: results[name].transpose(..., YEAR, STEP).values
        for name in ("Pout", "Pin", "E_storage_level", "price")
        if name in results
    }
    largest = {name: v.max(where=np.isfinite(v), initial=0) for name, v in series.items()}
    noise = {name: NOISE * float(value) for name, value in largest.items()}

    def entries(name: str, members: np.ndarray) -> list[dict[str, Any]]:
        sums = run.by_process(series[name], members & run.is_used)
        return [
            {
                "name": process,
                "color": colors[process],
                "years": [shapes.pack(year, noise[name]) for year in years],
            }
            for process, years in sums.items()
        ]

    def prices(commodity: str) -> list[Packed] | None:
        if "price" not in series:
            return None
        years = series["price"][run.commodities.index(commodity)]
        # A backstop's price elsewhere says nothing about the rounding of this one.
        return [shapes.pack(year, 1e-9 * np.nanmax(abs(year), initial=0)) for year in years]

    return [
        {
            "name": c,
            "supply": entries("Pout", run.makes(c)),
            "demand": entries("Pin", run.takes(c) & run.is_demand),
            "use": entries("Pin", run.takes(c) & ~run.is_demand),
            "level": entries("E_storage_level", (run.makes(c) | run.takes(c)) & run["storage"]),
            "price": prices(c),
        }
        for c in run.active_commodities or run.commodities
    ]
