"""A network in a NetCDF file. Only its inputs are read, each once its size is known."""

import hashlib
import warnings
from collections.abc import Hashable
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from energy_cli.basics.problems import InvalidInput
from energy_cli.basics.wording import quoted
from energy_cli.reading import limits
from energy_cli.reading.findings import refusal
from energy_cli.reading.pypsa.attributes import IDLE_TABLES, KINDS, Kind
from energy_cli.reading.pypsa.stored import Stored, Table, check_size, is_wanted

_ENGINES = {b"\x89HDF": "h5netcdf", b"CDF\x01": "scipy", b"CDF\x02": "scipy"}
_SNAPSHOTS, _PERIODS, _SCENARIO = "snapshots", "investment_periods", "scenario"
_EXPORT = "Write it again in PyPSA, with export_to_netcdf."


def is_netcdf(path: Path) -> bool:
    return _engine(path) is not None


def _engine(path: Path) -> str | None:
    try:
        if not path.is_file():
            return None
        with path.open("rb") as file:
            return _ENGINES.get(file.read(4))
    except (OSError, ValueError):
        return None


def read_netcdf(path: Path) -> Stored:
    name = quoted(path.name)
    check_size("bytes", path.stat().st_size, limits.NETWORK_BYTES)
    try:
        with warnings.catch_warnings(), path.open("rb") as file:
            warnings.simplefilter("ignore")  # What is wrong with a file is said in our own words.
            lazily = {"create_default_indexes": False, "decode_timedelta": False}
            with xr.open_dataset(file, engine=_engine(path), **lazily) as data:  # type: ignore[arg-type]
                if "written_by" in data.attrs and "TOTEX" in data:
                    raise refusal(
                        f"{name} holds the results of a run, not a scenario.",
                        "Give the file that it was made from, or show it with 'energy report'.",
                    )
                if "buses_i" not in data.variables:
                    message = f"{name} is a NetCDF file, but no PyPSA network: it has no buses."
                    raise refusal(message, "Give a file that PyPSA's export_to_netcdf wrote.")
                stored = _read(data)
        with path.open("rb") as file:
            stored.digest = hashlib.file_digest(file, "sha256").hexdigest()
    except (InvalidInput, MemoryError):
        raise
    except Exception:  # The readers fail in many ways on a damaged file.
        raise refusal(f"{name} is damaged, or was not copied whole.", _EXPORT) from None
    return stored


def _read(data: xr.Dataset) -> Stored:
    check_size("snapshots", data.sizes.get(_SNAPSHOTS, 0), limits.STEPS * limits.YEARS)
    for table in KINDS:
        check_size(table, data.sizes.get(f"{table}_i", 0), limits.SUBPROCESSES)
    about = {
        name.removeprefix("network_"): str(value)
        for name, value in data.attrs.items()
        if name.startswith("network_")
    }
    snapshots, periods = _frame(data, _SNAPSHOTS), _frame(data, _PERIODS)
    scenarios = {}
    if "scenario_weight" in data:
        weights = _values(data, "scenario_weight").astype(float).tolist()
        scenarios = dict(zip(_names(data, _SCENARIO), weights, strict=True))
    stored = [
        str(dim).removesuffix("_i")
        for dim in data.dims
        if str(dim).endswith("_i") and any(_is_static(data, name, dim) for name in data.variables)
    ]
    tables = {name: _table(data, KINDS[name]) for name in stored if name in KINDS}
    unknown = [name for name in stored if name not in (*KINDS, *IDLE_TABLES)]
    return Stored(about, snapshots, periods, scenarios, tables, unknown, "")


def _is_static(data: xr.Dataset, name: Hashable, index: Hashable) -> bool:
    """Whether it is a column of that table. Series and curves have indexes of their own."""
    dims = set(data.variables[name].dims) - {_SCENARIO}
    return dims == {index} and (name != index or str(index).removesuffix("_i") in KINDS)


def _values(data: xr.Dataset, name: str, *dims: str) -> np.ndarray:
    """By these dimensions, each of which it may lack."""
    array = data.variables[name]
    check_size(f"values in {name}", array.size)
    return array.load().set_dims(dims or array.dims).values


def _names(data: xr.Dataset, name: str) -> list[str]:
    return [n.decode() if isinstance(n, bytes) else str(n) for n in _values(data, name).tolist()]


def _frame(data: xr.Dataset, dim: str) -> pd.DataFrame:
    columns = {
        str(name).removeprefix(f"{dim}_"): _values(data, str(name))
        for name, array in data.data_vars.items()
        if array.dims == (dim,)
    }
    return pd.DataFrame(columns, _values(data, dim) if dim in data.variables else None)


def _table(data: xr.Dataset, kind: Kind) -> Table:
    index = f"{kind.table}_i"
    table = Table(_names(data, index))
    for name in map(str, data.data_vars):
        if not name.startswith(f"{kind.table}_"):
            continue
        attribute = name.removeprefix(f"{kind.table}_")
        if attribute.startswith("pw_"):
            table.curves.append(attribute.removeprefix("pw_"))
        elif f"{name}_i" in data.dims:
            if kind.is_read(attribute := attribute.removeprefix("t_")):
                values = _values(data, name, f"{name}_i", _SCENARIO, _SNAPSHOTS)
                table.series[attribute] = _names(data, f"{name}_i"), values
            else:
                table.unread.append(attribute)
        elif is_wanted(kind, attribute):
            table.static[attribute] = _values(data, name, _SCENARIO, index)
        else:
            table.unread.append(attribute)
    return table
