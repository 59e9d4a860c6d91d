"""Read stored results back. Every file that an earlier release wrote must stay readable."""

from pathlib import Path

import xarray as xr

from energy_cli.basics.problems import InvalidInput, Problem
from energy_cli.output import embedding, netcdf
from energy_cli.output.figures import is_whole
from energy_cli.output.formats import Format
from energy_cli.output.label import SHEET, read_label
from energy_cli.reading import holds_network
from energy_cli.results.record import RESULTS_FORMAT

_WHOLE = "Give the results workbook, or the .nc file, that energy run wrote."


def read_results(path: Path) -> xr.Dataset:
    """From a results workbook, with its side file if it has one, or from NetCDF."""
    try:
        content = _stored_bytes(path)
    except FileNotFoundError:
        raise _refusal(path, "there is no such file", "Check its name and folder.") from None
    except OSError as error:
        remedy = f"Close it in any other program. {_WHOLE}"
        raise _refusal(path, error.strerror or str(error), remedy) from None
    except embedding.Damaged as damage:
        raise _refusal(path, *damage.args) from None
    try:
        results = netcdf.from_bytes(content)
    except MemoryError:
        raise
    except Exception:  # SciPy's reader fails in many ways on a damaged file
        raise _refusal(path, "it is damaged, or was not written by energy", _WHOLE) from None
    _check_version(path, results.attrs.get("format_version", RESULTS_FORMAT))
    if not is_whole(results):
        raise _refusal(path, "it holds only a part of the results", _WHOLE)
    return results


def _stored_bytes(path: Path) -> bytes:
    if holds_network(path):
        if path.is_dir() or not netcdf.is_ours(path):
            remedy = f"If it is a PyPSA network, solve it with 'energy run'. {_WHOLE}"
            raise _refusal(path, "it is damaged, or was not written by energy", remedy)
        return path.read_bytes()
    label, _ = read_label(path)
    if not label:
        reason = f"it holds no stored results (a results workbook has a hidden sheet {SHEET})"
        raise _refusal(path, reason, _WHOLE)
    if label.get("ending") != Format.WORKBOOK.value:
        raise _refusal(path, "it holds only a part of the results", _WHOLE)
    version = label.get("format_version", "")
    _check_version(path, int(version) if version.isdecimal() else RESULTS_FORMAT)
    return embedding.retrieve(label, path)


def _check_version(path: Path, version: int) -> None:
    if version > RESULTS_FORMAT:
        reason = f"it has results format {version}, and this release reads up to {RESULTS_FORMAT}"
        raise _refusal(path, reason, "Install a newer release of energy.")


def _refusal(path: Path, reason: str, remedy: str) -> InvalidInput:
    message = f"Cannot read results from {path}: {reason}."
    return InvalidInput([Problem("error", message, value=str(path), remedy=remedy)])
