"""The stored form of results: the Dataset as classic NetCDF, which SciPy reads and writes."""

import io
from pathlib import Path

import numpy as np
import xarray as xr

from energy_cli.files import atomic_write

SIGNATURE = b"CDF"
_HEADER_BYTES = 4096
_MARK = "written_by"
_WRITER = "energy-cli"
_WHOLE = "whole_numbers"
"""Classic NetCDF has no 64-bit integers. Those too large for 32 are doubles, marked with this."""


def write_netcdf(results: xr.Dataset, path: Path) -> None:
    with atomic_write(path) as temporary:
        temporary.write_bytes(to_bytes(results))


def to_bytes(results: xr.Dataset) -> memoryview:
    return _encodable(results).to_netcdf(engine="scipy", format="NETCDF3_64BIT")


def from_bytes(content: bytes) -> xr.Dataset:
    """Raises ValueError, among others, if these are not stored results."""
    stored = xr.load_dataset(io.BytesIO(content), engine="scipy", decode_timedelta=False)
    if stored.attrs.pop(_MARK, None) != _WRITER:
        raise ValueError("not written by energy")
    whole = [n for n, v in stored.variables.items() if v.attrs.pop(_WHOLE, v.dtype == np.int32)]
    results = stored.assign({name: stored.variables[name].astype(np.int64) for name in whole})
    results.attrs = {
        k: v.item() if isinstance(v, np.generic) else v for k, v in stored.attrs.items()
    }
    return results.drop_encoding()


def is_ours(path: Path) -> bool:
    with path.open("rb") as file:
        header = file.read(_HEADER_BYTES)
    return header.startswith(SIGNATURE) and _MARK.encode() in header and _WRITER.encode() in header


def _encodable(results: xr.Dataset) -> xr.Dataset:
    encodable = results.drop_encoding()
    for name, array in results.variables.items():
        if array.dtype == np.int64 and (array.values != array.values.astype(np.int32)).any():
            encodable[name] = array.dims, array.values.astype(float), {**array.attrs, _WHOLE: 1}
    encodable.attrs = {_MARK: _WRITER, **results.attrs}
    return encodable
