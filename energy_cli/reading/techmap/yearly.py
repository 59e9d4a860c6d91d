"""A techmap's yearly values: one number, or points such as [2016 5; 2050 9]."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from energy_cli.basics.problems import Cell
from energy_cli.basics.wording import quoted, shown
from energy_cli.reading import cells
from energy_cli.reading.anchors import interpolate
from energy_cli.reading.cells import Unreadable
from energy_cli.reading.findings import Findings
from energy_cli.reading.names import key, tidy
from energy_cli.reading.spreadsheet.grid import Value
from energy_cli.reading.table import Row
from energy_cli.scenario.parameters import YEAR, Parameter
from energy_cli.scenario.sources import Sources

_FORM = "Write points as [2020 5; 2050 9]: a year, a space and a value, parted by semicolons."


@dataclass(frozen=True)
class Given:
    """What one cell says about a parameter."""

    parameter: Parameter
    value: float | dict[int, float]
    cell: Cell
    text: str

    def fill(
        self,
        target: NDArray[np.float64],
        subprocess: str | None,
        years: Sequence[int],
        sources: Sources,
        findings: Findings,
    ) -> None:
        name, applies_to = self.parameter.name, None
        if not isinstance(self.value, dict):
            target[...] = self.value
        elif len(self.value) > 1:
            target[:] = [value for value, _, _ in interpolate(self.value, years)]
        else:
            ((applies_to, value),) = self.value.items()
            if applies_to not in years:
                owner = f" of {quoted(subprocess)}" if subprocess else ""
                findings.warn(
                    self.cell,
                    f"{name}{owner} has no effect: its only point applies to "
                    f"{applies_to} alone, which is not a modelled year.",
                    "Move the point to a modelled year, or add a second point.",
                    self.text,
                )
                return
            target[years.index(applies_to)] = value
        sources.cells[name, subprocess, applies_to] = self.cell


def read_given(row: Row, parameter: Parameter) -> Given | None:
    raw = row.raw(parameter.name)
    value: float | dict[int, float] | None
    if raw is None or (isinstance(raw, str) and key(raw) == "nan"):
        return None
    if isinstance(raw, str) and ("[" in raw or ";" in raw):
        value = row.read(parameter.name, lambda text: _points(text, parameter)) or None
    else:
        value = row.parameter(parameter.name, parameter)
    return None if value is None else Given(parameter, value, row.cell(parameter.name), shown(raw))


def _points(value: Value, parameter: Parameter) -> dict[int, float]:
    text = tidy(str(value))
    if YEAR not in parameter.dims:
        raise Unreadable(f"{parameter.name} cannot change over the years.", "Type one number.")
    pairs = [point.split() for point in text[1:-1].split(";") if point.strip()]
    if text[0] + text[-1] != "[]" or any(len(pair) != 2 for pair in pairs):
        raise Unreadable(f"{quoted(text)} is not a list of points.", _FORM)
    points: dict[int, float] = {}
    for year_text, number_text in pairs:
        year = cells.year(year_text)
        if key(number_text) == "nan":
            continue
        if year in points:
            raise Unreadable(f"{quoted(text)} has two points for {year}.", "Keep one of them.")
        points[year] = cells.in_range(cells.number(number_text, "."), parameter)
    return points
