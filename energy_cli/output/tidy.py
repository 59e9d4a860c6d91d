"""Results as one long table, a row for each number."""

import csv
import io
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from energy_cli.basics.files import atomic_write
from energy_cli.output.figures import is_whole, outcomes, places_of, steps_of, unit_of
from energy_cli.scenario.parameters import (
    CHARGE,
    COMMODITY,
    GROUP,
    PERIOD,
    PORT,
    REGION,
    STEP,
    SUBPROCESS,
    YEAR,
)

CSV_START = "scenario,variable,unit,subprocess,commodity,year,t,value"
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def write_csv(results: xr.Dataset, path: Path) -> None:
    """What the solve found; or of a selection, all that was selected."""
    arrays = outcomes(results) if is_whole(results) else _numbers(results)
    # These come last, so that the other columns stand in the same place for every model.
    further = {dim: places_of(results, dim) for dim in (SUBPROCESS, COMMODITY)}
    for dim, title in (
        (GROUP, "group"),
        (REGION, "region"),
        (PERIOD, "period"),
        (CHARGE, "peak_charge"),
        (PORT, "port"),
    ):
        if any(dim in array.dims for array in arrays):
            further[dim] = {title: results[dim].values}
    if "period" in results and any(STEP in array.dims for array in arrays):
        further[STEP] = {"period": results["period"].values}
    titles = list(dict.fromkeys(title for columns in further.values() for title in columns))
    scenario = results.attrs.get("scenario", "")
    # The byte-order mark makes Excel read UTF-8.
    with atomic_write(path) as temporary, temporary.open("w", encoding="utf-8-sig") as file:
        file.write(",".join([CSV_START, *titles]) + "\n")
        for array in arrays:
            file.writelines(_lines(scenario, array, further, titles))


def as_text(label: Any) -> Any:
    """With an apostrophe before what a spreadsheet would take for a formula."""
    risky = isinstance(label, str) and label.startswith(_FORMULA_STARTS)
    return f"'{label}" if risky else label


def _numbers(selection: xr.Dataset) -> list[xr.DataArray]:
    return [array for array in selection.data_vars.values() if array.dtype.kind != "O"]


def _lines(
    scenario: str, array: xr.DataArray, further: dict[str, dict[str, np.ndarray]], titles: list[str]
) -> Iterator[str]:
    """The labels are quoted once a series, not once a number, as there may be millions."""
    dims = [
        dim
        for dim in (CHARGE, GROUP, REGION, PERIOD, SUBPROCESS, PORT, COMMODITY, YEAR)
        if dim in array.dims
    ]
    names = {dim: array[dim].values for dim in dims}
    steps = [str(step) for step in steps_of(array)] if STEP in array.dims else [""]
    is_in_periods = STEP in array.dims and STEP in further
    periods = further[STEP]["period"].tolist() if is_in_periods else [""] * len(steps)
    distinct = set(periods)
    rows = array.transpose(*dims, ...).values.reshape(-1, len(steps))
    for index, row in zip(np.ndindex(*map(len, names.values())), rows, strict=True):
        if np.isnan(row).all():
            continue
        at = dict(zip(dims, index, strict=True))
        place = [names[dim][at[dim]] if dim in at else "" for dim in (SUBPROCESS, COMMODITY, YEAR)]
        start = _quoted([scenario, array.name, unit_of(array), *place])
        known = {t: column[at[d]] for d in dims for t, column in further.get(d, {}).items()}
        ends = {
            period: _quoted(["", *(({"period": period} | known).get(t, "") for t in titles)])
            if titles
            else ""
            for period in distinct
        }
        cells = zip(steps, (row + 0.0).tolist(), periods, strict=True)
        yield "".join([f"{start},{t},{x!r}{ends[period]}\n" for t, x, period in cells if x == x])


def _quoted(labels: list[Any]) -> str:
    line = io.StringIO()
    csv.writer(line).writerow(map(as_text, labels))
    return line.getvalue().removesuffix("\r\n")
