"""The time series of a plan, packed so that a whole year of hours fits into a page.

A series is a scale and a shape. Shapes are stored once each, as single-precision numbers with
their last bits rounded off, byte by byte and deflated. The page unpacks those that it draws.
"""

import base64
import zlib
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from energy_cli.basics.tolerances import FIGURE_NOISE, PLAN_NOISE
from energy_cli.report.annual import Array
from energy_cli.report.lines import Line
from energy_cli.report.pooling import energy_per_power
from energy_cli.report.technologies import Mask
from energy_cli.report.traces import numbers
from energy_cli.report.view import View
from energy_cli.scenario.parameters import STEP
from energy_cli.scenario.timeline import Timeline

Packed = tuple[int, float] | None
"""The number of a shape and its scale, or None for a series that is zero throughout."""

BUDGET = 9_000_000
"""Characters. Above it, values keep three digits, and then the regions' flows become means."""
_BITS_FOR_DIGITS = {4: 15, 3: 10}
_MEANS_OVER = (1, 2, 3, 4, 6, 8, 12, 24)


class _Shapes:
    def __init__(self, digits: int) -> None:
        self.dropped = 23 - _BITS_FOR_DIGITS[digits]
        self.numbers: dict[str, int] = {}

    @property
    def size(self) -> int:
        return sum(map(len, self.numbers))

    def pack(self, values: Array, noise: float, stride: int = 1) -> Packed:
        if stride > 1:
            values = values.reshape(-1, stride).mean(axis=1)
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


def packed_series(
    results: xr.Dataset,
    views: Sequence[View],
    lines: Sequence[Line],
    colors: Mapping[str, str],
    of_commodity: Mapping[str, str],
) -> dict[str, Any]:
    whole, *regions = views
    steps = results[STEP].values
    is_dated = steps.dtype.kind == "M"
    steps = (steps.astype("datetime64[s]") if is_dated else steps).astype(np.int64)
    timeline, starts = Timeline(results), block_starts(results)
    strides = [n for n in _MEANS_OVER if all(end % n == 0 for end in (*starts, len(steps)))]
    if np.ptp(timeline.hours):  # A plain mean of steps that weigh differently would be wrong.
        strides = [1]
    digits, stride = 4, 1
    while True:
        shapes = _Shapes(digits)
        flows = [_line(results, line, shapes) for line in lines]
        places = [_place(whole, shapes, colors, of_commodity, 1)]
        places += [_place(view, shapes, colors, of_commodity, stride) for view in regions]
        if shapes.size <= BUDGET or (digits == 3 and (stride == strides[-1] or not regions)):
            break
        if digits == 3:
            stride = next((n for n in strides if n >= stride * shapes.size / BUDGET), strides[-1])
        digits = 3
    return {
        "steps": steps,
        "isDated": is_dated,
        "blockStarts": starts,
        "periods": dict(zip(timeline.starts.tolist(), timeline.periods, strict=False)),
        "dt": _once_if_even(timeline.dt),
        "w": _once_if_even(timeline.w),
        "energyPerPower": _once_if_even(energy_per_power(results)),
        "years": whole.years,
        "units": whole.units,
        "digits": digits,
        "places": places,
        "lines": flows,
        "shapes": list(shapes.numbers),
    }


def _once_if_even(by_step: Array) -> float | list[float | None]:
    return numbers(by_step) if np.ptp(by_step) else float(by_step[0])


def block_starts(data: xr.Dataset) -> list[int]:
    """Where unbroken stretches begin. If no step follows on, as with months, a period is one."""
    timeline = Timeline(data)
    follows = timeline.follows_on
    return (np.flatnonzero(~follows) if follows.any() else timeline.starts).tolist()


def _line(results: xr.Dataset, line: Line, shapes: _Shapes) -> dict[str, Any]:
    years = results["Pout"].values[line.position]
    if line.two_way:
        years = years - 2 * results["Pout_reverse"].values[line.position]
    return {
        "name": line.name,
        "ends": [line.start, line.end],
        "regions": sorted(line.regions),
        "twoWay": line.two_way,
        "capacity": numbers(line.capacity),
        "isPeak": line.is_peak,
        "energy": numbers(line.forward + line.reverse),
        "years": [shapes.pack(year, PLAN_NOISE * abs(years).max()) for year in years],
    }


def _place(
    view: View,
    shapes: _Shapes,
    colors: Mapping[str, str],
    of_commodity: Mapping[str, str],
    stride: int,
) -> dict[str, Any]:
    noises = {
        n: PLAN_NOISE * view.pooled[n].values.max(initial=0)
        for n in ("flow_power", "E_storage_level")
    }

    def entries(name: str, values: Array, members: Mask) -> list[dict[str, Any]]:
        noise = noises[name]
        return [
            {
                "name": process,
                "color": colors[process],
                "years": [shapes.pack(year, noise, stride) for year in years],
            }
            for process, years in view.by_process(values, members).items()
            if abs(years).max() > noise
        ]

    def of_kind(kind: str) -> Array:
        return view.summed(view.pooled["flow_power"].values, lambda flow: flow.kind == kind)

    def prices(commodity: str) -> list[Packed] | None:
        if "price" not in view.pooled:
            return None
        years = view.pooled["price"].values[view.commodities.index(commodity)]
        # A backstop's price elsewhere says nothing about the rounding of this one.
        return [shapes.pack(year, FIGURE_NOISE * np.nanmax(abs(year), initial=0)) for year in years]

    def commodity(c: str) -> dict[str, Any]:
        made, taken = (view.of(c, side, view.pooled["flow_power"].values) for side in ("out", "in"))
        level, stores = view.pooled["E_storage_level"].values, view["storage"]
        return {
            "name": c,
            "color": of_commodity[c],
            "supply": entries("flow_power", made, view.makes(c)),
            "demand": entries("flow_power", taken, view.takes(c) & view["is_demand"]),
            "use": entries("flow_power", taken, view.takes(c) & ~view["is_demand"]),
            "level": entries("E_storage_level", level, (view.makes(c) | view.takes(c)) & stores),
            **{
                kind: entries("flow_power", of_kind(kind), view.makes(c))
                for kind in ("inflow", "spill")
            },
            "price": prices(c),
        }

    return {
        "region": view.region,
        "suffix": view.title(""),
        "stride": stride,
        "commodities": [commodity(c) for c in view.charted_commodities],
    }
