"""The text files that hold a techmap's time series and its selections of time steps."""

import hashlib
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from energy_cli.basics.problems import InvalidInput
from energy_cli.basics.wording import quoted
from energy_cli.reading import cells, limits
from energy_cli.reading.cells import Unreadable
from energy_cli.reading.series.folders import Folders
from energy_cli.reading.series.lines import decoded
from energy_cli.reading.spreadsheet.opening import read_bytes

_TOKEN = re.compile(r"[^\s;]+")
_EMPTY_FIELD = re.compile(r";[ \t]*;")
_EMPTY_LINE = re.compile(r"(?<=\n)[ \t\r]*\n")
_WHERE = "Series are looked for in --series-dir, in ../TimeSeries and beside the techmap."


@dataclass(frozen=True)
class Series:
    file_name: str
    values: NDArray[np.float64]
    digest: str
    is_fallback: bool
    """It is not in the folder that the user named, but in one of the usual places."""


class SeriesFiles:
    """Finds series by name, never outside their folders, and reads each once."""

    def __init__(self, techmap: Path, series_dir: Path | None) -> None:
        home = techmap.absolute().parent.resolve()
        usual = [home.parent / "TimeSeries", home / "TimeSeries", home]
        self._folders = Folders(series_dir, usual, _WHERE)
        self._read: dict[str, Series | Unreadable] = {}

    def get(self, name: str) -> Series:
        if name not in self._read:
            try:
                self._read[name] = self._load(name)
            except Unreadable as fault:
                self._read[name] = fault
            except InvalidInput as refused:
                problem = refused.problems[0]
                self._read[name] = Unreadable(problem.message, problem.remedy or "")
        found = self._read[name]
        if isinstance(found, Unreadable):
            raise Unreadable(found.message, found.remedy)
        return found

    def _load(self, name: str) -> Series:
        folder, path = self._folders.find(name if name.lower().endswith(".txt") else f"{name}.txt")
        content = read_bytes(path, limits.SERIES_BYTES)
        values = _numbers(decoded(content), path.name)
        is_fallback = self._folders.named not in (None, folder)
        return Series(path.name, values, hashlib.sha256(content).hexdigest(), is_fallback)


def _numbers(text: str, file_name: str) -> NDArray[np.float64]:
    tokens = text.replace(";", " ").split()
    if not tokens:
        raise Unreadable(f"The series file {quoted(file_name)} is empty.", "Put its values in.")
    hole = _EMPTY_FIELD.search(text)
    # With one value a line, a blank line is a missing value that would shift all later ones.
    lines = [bool(line.strip()) for line in text.strip().splitlines()]
    if not hole and sum(lines) == len(tokens) and 0 < lines.count(False) < len(tokens) - 1:
        hole = _EMPTY_LINE.search(text, len(text) - len(text.lstrip()))
    if hole:
        raise Unreadable(
            f"{quoted(file_name)} has a hole in line {_line_at(text, hole.start())}.",
            "Fill in the missing value.",
        )
    if "_" not in text:  # Python alone reads 1_0 as ten.
        try:
            values = np.array(tokens, dtype=float)
            if np.isfinite(values).all():
                return values
        except ValueError:
            pass
    marks = set(map(cells.decimal_mark_of, tokens)) - {None}
    mark = "," if marks == {","} else "."
    return np.array([_number(match, mark, file_name) for match in _TOKEN.finditer(text)])


def _number(token: re.Match[str], decimal_mark: str, file_name: str) -> float:
    try:
        found = cells.number(token[0], decimal_mark)
        if np.isfinite(found):
            return found
        message = f"{quoted(token[0])} is not a finite number."
    except Unreadable as fault:
        message = fault.message
    raise Unreadable(
        f"In line {_line_at(token.string, token.start())} of {quoted(file_name)}: {message}",
        "The file must hold only numbers, parted by spaces, tabs or lines.",
    )


def _line_at(text: str, offset: int) -> int:
    return len((text[:offset] + ".").splitlines())
