"""How a results workbook keeps the Dataset: as NetCDF, inside its label or in a side file.

A side file is named after its checksum, so a new one never replaces the one that an earlier
workbook needs. It is written first, then the workbook, and only then is the old one removed.
"""

import base64
import re
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

import xarray as xr

from energy_cli.basics.files import atomic_write, fitting_stem
from energy_cli.output import netcdf
from energy_cli.output.label import read_label

_RUN_AGAIN = "Use an untouched copy, or run the scenario again."


class Damaged(Exception):
    """Its arguments are the reason and the remedy."""


@contextmanager
def stored(results: xr.Dataset, workbook: Path, *, beside: bool) -> Iterator[dict[str, str]]:
    """Yield the fields of the label. The workbook is to be written inside this block."""
    content = netcdf.to_bytes(results)
    checksum = _checksum(content)
    label = {"format_version": str(results.attrs["format_version"]), "checksum": checksum}
    side = workbook.with_name(f"{_side_stem(workbook)}.{checksum[-8:]}.nc")
    if beside:
        with atomic_write(side) as temporary:
            temporary.write_bytes(content)
        label["side_file"] = side.name
    else:
        label["netcdf"] = base64.b64encode(zlib.compress(content, 1)).decode()
    del content
    earlier, new = _side_file_of(workbook), side if beside else None
    try:
        yield label
    except BaseException:
        # Ctrl-C may have come just after the workbook was replaced, so look at it again.
        with suppress(OSError):
            if new and new != _side_file_of(workbook):
                new.unlink()
        raise
    if earlier and earlier != new:
        with suppress(OSError):
            earlier.unlink()


def retrieve(label: Mapping[str, str], workbook: Path) -> bytes:
    if name := label.get("side_file"):
        side = workbook.parent / Path(name).name
        if not side.is_file():
            remedy = "Put it into the workbook's folder, or run the scenario again."
            raise Damaged(f"its side file {name} is missing", remedy)
        content = side.read_bytes()
        reason = f"its side file {name} is damaged, or from another run"
    else:
        reason = "its hidden sheet was changed"
        try:
            content = zlib.decompress(base64.b64decode(label.get("netcdf", "")))
        except (ValueError, zlib.error):
            raise Damaged(reason, _RUN_AGAIN) from None
    if _checksum(content) != label.get("checksum"):
        raise Damaged(reason, _RUN_AGAIN)
    return content


def _checksum(content: bytes | memoryview) -> str:
    return f"crc32:{zlib.crc32(content):08x}"


def _side_stem(workbook: Path) -> str:
    return fitting_stem(workbook.stem, ".12345678.nc")


def _side_file_of(workbook: Path) -> Path | None:
    """Only one under its own name: a renamed copy shares its side file with the original."""
    name = read_label(workbook)[0].get("side_file", "") if workbook.exists() else ""
    own = re.fullmatch(rf"{re.escape(_side_stem(workbook))}\.[0-9a-f]{{8}}\.nc", name)
    return workbook.with_name(name) if own else None
