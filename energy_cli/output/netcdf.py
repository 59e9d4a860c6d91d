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


def write_netcdf(results: xr.Dataset, path: Path) -> None:
    with atomic_write(path) as temporary:
        temporary.write_bytes(to_bytes(results))


def to_bytes(results: xr.Dataset) -> bytes:
    return bytes(_encodable(results).to_netcdf(engine="scipy", format="NETCDF3_64BIT"))


def from_bytes(content: bytes) -> xr.Dataset:
    """Raises ValueError, among others, if these are not stored results."""
    stored = xr.load_dataset(io.BytesIO(content), engine="scipy", decode_timedelta=False)
    if stored.attrs.pop(_MARK, None) != _WRITER:
        raise ValueError("not written by energy")
    # Classic NetCDF has no 64-bit integers, and gives numbers in attributes as NumPy's.
    narrowed = [name for name, array in stored.variables.items() if array.dtype == np.int32]
    results = stored.assign({name: stored[name].variable.astype(np.int64) for name in narrowed})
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
    encodable.attrs = {_MARK: _WRITER, **results.attrs}
    return encodable
