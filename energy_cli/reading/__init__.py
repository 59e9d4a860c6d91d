"""Scenario workbooks and CESM techmaps, read into scenarios."""

import hashlib
from os import PathLike
from pathlib import Path

from energy_cli.reading import limits
from energy_cli.reading.book import Book
from energy_cli.reading.names import key
from energy_cli.reading.spreadsheet.opening import read_bytes, read_sheets
from energy_cli.reading.techmap import book as techmap

__all__ = ["Book", "open_book"]


def open_book(path: str | PathLike[str], series_dir: str | PathLike[str] | None = None) -> Book:
    """Reads the file once. Raises InvalidInput if it cannot even tell its scenarios."""
    path = Path(path)
    content = read_bytes(path, limits.FILE_BYTES)
    known = set(map(key, techmap.SHEETS))
    grids = read_sheets(path, content, lambda name: key(name) in known)
    digest = hashlib.sha256(content).hexdigest()
    return techmap.Techmap(path, grids, digest, Path(series_dir) if series_dir else None)
