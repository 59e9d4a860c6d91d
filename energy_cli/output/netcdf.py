"""The stored form of results: the Dataset as classic NetCDF, which SciPy reads and writes."""

import io
from pathlib import Path

import numpy as np
import xarray as xr

from energy_cli.basics.files import atomic_write

SIGNATURE = b"CDF"
_HEADER_BYTES = 4096
_MARK = "written_by"
_WRITER = "energy-cli"
_WHOLE = "whole_numbers"
"""Classic NetCDF has no 64-bit integers. Those too large for 32 are doubles, marked with this."""
LARGEST_VARIABLE = 2**31 - 4
"""In bytes: SciPy writes a variable's size as a signed 32-bit number. Larger ones go in parts."""
_PART_OF, _CUT_ALONG = "part_of", "cut_along"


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
    stored = _joined(stored)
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
        if array.nbytes > LARGEST_VARIABLE:
            encodable = encodable.drop_vars([name]).assign(_parts(str(name), array))
    encodable.attrs = {_MARK: _WRITER, **results.attrs}
    return encodable


def _parts(name: str, array: xr.Variable) -> dict[str, xr.Variable]:
    first, *rest = array.dims
    rows = LARGEST_VARIABLE // array[0].nbytes
    attrs = {**array.attrs, _PART_OF: name, _CUT_ALONG: first}
    return {
        f"{name}_from_{start}": xr.Variable(
            (f"{name}_{first}_from_{start}", *rest), array.values[start : start + rows], attrs
        )
        for start in range(0, len(array), rows)
    }


def _joined(stored: xr.Dataset) -> xr.Dataset:
    parts: dict[str, list[str]] = {}
    for name, array in stored.variables.items():
        if _PART_OF in array.attrs:
            parts.setdefault(array.attrs.pop(_PART_OF), []).append(str(name))
    for whole, names in parts.items():
        # SciPy stores variables in the order of their shapes.
        names.sort(key=lambda name: int(name.rpartition("_")[2]))
        first = stored.variables[names[0]]
        dims = (first.attrs.pop(_CUT_ALONG), *first.dims[1:])
        values = np.concatenate([stored.variables[name].values for name in names])
        stored = stored.drop_vars(names).assign({whole: (dims, values, first.attrs)})
    return stored
