"""Results as one long table, a row for each number."""

import csv
import io
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from energy_cli.files import atomic_write
from energy_cli.output.figures import is_whole, outcomes, steps_of, unit_of
from energy_cli.scenario.parameters import COMMODITY, STEP, SUBPROCESS, YEAR

CSV_START = "scenario,variable,unit,subprocess,commodity,year,t,value\n"
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def write_csv(results: xr.Dataset, path: Path) -> None:
    """What the solve found; or of a selection, all that was selected."""
    arrays = outcomes(results) if is_whole(results) else list(results.data_vars.values())
    scenario = results.attrs.get("scenario", "")
    # The byte-order mark makes Excel read UTF-8.
    with atomic_write(path) as temporary, temporary.open("w", encoding="utf-8-sig") as file:
        file.write(CSV_START)
        for array in arrays:
            file.writelines(_lines(scenario, array))


def as_text(label: Any) -> Any:
    """With an apostrophe before what a spreadsheet would take for a formula."""
    risky = isinstance(label, str) and label.startswith(_FORMULA_STARTS)
    return f"'{label}" if risky else label


def _lines(scenario: str, array: xr.DataArray) -> Iterator[str]:
    """The labels are quoted once a series, not once a number, as there may be millions."""
    dims = [dim for dim in (SUBPROCESS, COMMODITY, YEAR) if dim in array.dims]
    steps = [str(step) for step in steps_of(array)] if STEP in array.dims else [""]
    rows = array.transpose(*dims, ...).values.reshape(-1, len(steps))
    for index, row in zip(product(*(array[dim].values for dim in dims)), rows, strict=True):
        if np.isnan(row).all():
            continue
        at = dict(zip(dims, index, strict=True))
        place = [at.get(dim, "") for dim in (SUBPROCESS, COMMODITY, YEAR)]
        start = _quoted([scenario, array.name, unit_of(array), *place])
        pairs = zip(steps, (row + 0.0).tolist(), strict=True)
        yield "".join([f"{start},{step},{value!r}\n" for step, value in pairs if value == value])


def _quoted(labels: list[Any]) -> str:
    line = io.StringIO()
    csv.writer(line).writerow(map(as_text, labels))
    return line.getvalue().removesuffix("\r\n")
