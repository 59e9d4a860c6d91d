"""Writing files so that a failure, or a kill, never leaves half of one."""

import errno
import hashlib
import os
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from energy_cli.basics.problems import InvalidInput, Problem

LONGEST_NAME = 255
"""In bytes, on the usual file systems."""
_KEPT_OF_LONG_NAME = 60


class NotWritable(InvalidInput):
    """The file is locked, as by Excel, or may not be written. Another name or folder may do."""


@contextmanager
def atomic_write(path: str | Path, *, overwrite: bool = True) -> Iterator[Path]:
    """Yield an empty file beside `path`, with the same suffix, that takes its place on success."""
    target = Path(path)
    temporary = target.parent / f".{uuid.uuid4().hex[:12]}.partial{target.suffix}"
    try:
        _check_target(target, overwrite)
        temporary.touch()
        yield temporary
        _flush(temporary)
        _check_target(target, overwrite)  # writing takes time, in which the file may have appeared
        temporary.replace(target)
    except OSError as error:
        raise _explain(target, error) from error
    finally:
        with suppress(OSError):
            temporary.unlink()


def fitting_stem(stem: str, ending: str) -> str:
    """Where the name would be too long for a file: its start, and a hash that keeps it distinct."""
    whole = stem.encode(errors="surrogatepass")
    if len(whole) + len(ending.encode()) <= LONGEST_NAME:
        return stem
    start = whole[:_KEPT_OF_LONG_NAME].decode(errors="ignore")
    return f"{start}~{hashlib.sha256(whole).hexdigest()[:8]}"


def _check_target(target: Path, overwrite: bool) -> None:
    if target.is_dir():
        raise InvalidInput(_cannot_write(target, "it is a folder", "Give the name of a file."))
    if not overwrite and os.path.lexists(target):
        remedy = "Choose another name, or delete the file first."
        raise InvalidInput(_cannot_write(target, "it exists already", remedy))
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, "read-only")


def _flush(path: Path) -> None:
    """Without this, a power cut soon after the rename can leave an empty file."""
    with path.open("rb+") as file:
        os.fsync(file.fileno())


def _explain(target: Path, error: OSError) -> InvalidInput:
    if isinstance(error, PermissionError) or error.errno in (errno.EROFS, errno.EBUSY):
        reason = "it is open in another program, or it or its folder is read-only"
        remedy = "Close it in Excel, or choose another name or folder."
        return NotWritable(_cannot_write(target, reason, remedy))
    if isinstance(error, FileNotFoundError | NotADirectoryError) and not target.parent.is_dir():
        reason = f"there is no folder {target.parent}"
        return InvalidInput(_cannot_write(target, reason, "Create it, or choose another."))
    full = error.errno == errno.ENOSPC
    remedy = "Free some space on the disk." if full else "Choose another name or folder."
    return InvalidInput(_cannot_write(target, error.strerror or str(error), remedy))


def _cannot_write(target: Path, reason: str, remedy: str) -> list[Problem]:
    return [Problem("error", f"Cannot write {target}: {reason}.", value=str(target), remedy=remedy)]
