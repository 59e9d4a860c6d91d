"""Scenario workbooks, CESM techmaps and PyPSA networks, read into scenarios."""

import hashlib
from os import PathLike
from pathlib import Path

from energy_cli.basics.wording import quoted
from energy_cli.reading import limits
from energy_cli.reading.book import Book
from energy_cli.reading.findings import refusal
from energy_cli.reading.names import key
from energy_cli.reading.pypsa.book import NetworkBook
from energy_cli.reading.pypsa.folder import is_network_folder, read_folder
from energy_cli.reading.pypsa.netcdf import is_netcdf, read_netcdf
from energy_cli.reading.spreadsheet.opening import read_bytes, read_sheets
from energy_cli.reading.techmap.book import SHEETS as TECHMAP_SHEETS
from energy_cli.reading.techmap.book import Techmap
from energy_cli.reading.workbook.book import Workbook
from energy_cli.reading.workbook.sheets import REQUIRED, SHEETS

__all__ = ["Book", "holds_network", "open_book"]

_TECHMAP = {key(name) for name in TECHMAP_SHEETS}
_RESULTS = {"summary", "run"}


def holds_network(path: Path) -> bool:
    """By its content. Results in NetCDF are told apart only when the file is read."""
    return is_network_folder(path) or is_netcdf(path)


def open_book(
    path: str | PathLike[str],
    series_dir: str | PathLike[str] | None = None,
    approximate: bool = False,
) -> Book:
    """Reads the file once. Raises InvalidInput if not even its scenarios can be told."""
    path = Path(path)
    if holds_network(path):
        stored = read_folder(path) if path.is_dir() else read_netcdf(path)
        return NetworkBook(path.resolve(), stored, approximate)
    content = read_bytes(path, limits.FILE_BYTES)
    grids = read_sheets(path, content, lambda name: key(name) in _TECHMAP or key(name) in SHEETS)
    digest = hashlib.sha256(content).hexdigest()
    folder = Path(series_dir) if series_dir else None
    names = {key(grid.name) for grid in grids}
    if "subprocesses" not in names and (
        "conversionsubprocess" in names or len(names & _TECHMAP) > 2
    ):
        return Techmap(path, grids, digest, folder)
    if names >= _RESULTS and not names >= set(REQUIRED):
        raise refusal(
            f"{quoted(path.name)} holds the results of a run, not a scenario.",
            "Give the workbook that it was made from, or show it with 'energy report'.",
        )
    return Workbook(path, grids, digest, folder)
