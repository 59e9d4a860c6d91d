"""Where results may go: into a new file, or over earlier results, and nowhere else."""

import uuid
from pathlib import Path

from energy_cli.basics.files import NotWritable
from energy_cli.basics.problems import InvalidInput, Problem
from energy_cli.output import iamc, netcdf, tidy
from energy_cli.output.formats import Format, format_of
from energy_cli.output.label import read_label

_INPUT_SHEETS = {"subprocesses", "conversionsubprocess"}


def check_destination(path: Path) -> None:
    """Raise now what would otherwise be found only after the solve. A locked file passes."""
    kind = format_of(path)
    check_folder(path)
    try:
        replaceable = _is_replaceable(path, kind)
    except PermissionError:
        return
    if not replaceable:
        raise refusal(path, "it exists, and does not hold earlier results")


def is_free(path: Path) -> bool:
    """Whether it is certain that writing there loses nothing but earlier results."""
    try:
        return _is_replaceable(path, format_of(path))
    except OSError:
        return False


def check_folder(path: Path) -> None:
    try:
        if not path.parent.is_dir():
            raise refusal(
                path, f"there is no folder {path.parent}", "Create it, or choose another."
            )
        if path.is_dir():
            raise refusal(path, "it is a folder", "Give the name of a file.")
        # Not with tempfile, which on Windows tries a forbidden folder two billion times.
        probe = path.with_name(f".{uuid.uuid4().hex[:12]}.partial")
        probe.touch()
        probe.unlink()
    except OSError as error:
        refused = refusal(path, error.strerror or str(error), "Choose another with --output.")
        raise NotWritable(refused.problems) from None


def refusal(path: Path, reason: str, remedy: str = "Choose another name.") -> InvalidInput:
    message = f"Cannot write {path}: {reason}."
    return InvalidInput([Problem("error", message, value=str(path), remedy=remedy)])


def _is_replaceable(path: Path, kind: Format) -> bool:
    if not path.exists():
        return True
    if not path.is_file():
        return False
    if path.stat().st_size == 0:
        return True
    if kind is Format.NETCDF:
        return netcdf.is_ours(path)
    if kind is Format.CSV:
        return _starts_with(path, tidy.CSV_START)
    if kind is Format.IAMC_CSV:
        return iamc.is_ours(path)
    label, sheets = read_label(path)
    has_inputs = any(name.strip().lower() in _INPUT_SHEETS for name in sheets)
    return label.get("ending") == kind.value and not has_inputs


def _starts_with(path: Path, text: str) -> bool:
    with path.open(encoding="utf-8-sig", errors="replace") as file:
        return file.read(len(text)) == text
