"""The rows that a parameter's sheet holds, and the values that they give a scenario."""

from collections import ChainMap, defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import xarray as xr

from energy_cli.basics.problems import Cell
from energy_cli.basics.wording import listed_names, quoted
from energy_cli.reading.anchors import interpolate
from energy_cli.reading.findings import Findings
from energy_cli.reading.spreadsheet.grid import column_letters
from energy_cli.reading.table import Table
from energy_cli.reading.workbook.layers import in_effect, report_idle_rows, stacked
from energy_cli.scenario.parameters import GROUP, GROUP_LIMITS, YEAR, Parameter
from energy_cli.scenario.regions import AT
from energy_cli.scenario.scenario import by_year
from energy_cli.scenario.sources import Sources

_FAR_YEARS = 150


@dataclass(frozen=True, slots=True)
class Number:
    value: float
    table: Table
    row: int
    column: int

    @property
    def cell(self) -> Cell:
        return self.table.grid.cell(self.row, self.column)


Numbers = dict[int | None, Number]
"""Values by anchor year, or one under None for all years. None at all means the default."""


def spread(
    numbers: Numbers, years: Sequence[int], findings: Findings
) -> tuple[list[float], dict[int | None, Cell]]:
    """The value of each modelled year, or one for all, and the cells that give them."""
    if None in numbers:
        return [numbers[None].value], {None: numbers[None].cell}
    anchors = {year: number.value for year, number in numbers.items() if year is not None}
    for year in anchors:
        if not years[0] - _FAR_YEARS <= year <= years[-1] + _FAR_YEARS:
            message = f"The value is for the year {year}, far from the modelled years."
            findings.warn(numbers[year].cell, message, "Check the year.")
    points = interpolate(anchors, years)
    spans = (_span(numbers[before], numbers[after]) for _, before, after in points)
    return [value for value, _, _ in points], dict(zip(years, spans, strict=True))


def cell_beside(numbers: Numbers, column: str) -> Cell:
    first = next(iter(numbers.values()))
    return first.table.grid.cell(first.row, first.table.columns[column])


def _span(one: Number, other: Number) -> Cell:
    corners = sorted({(one.row, one.column), (other.row, other.column)})
    address = ":".join(f"{column_letters(column)}{row}" for row, column in corners)
    return Cell(one.table.grid.name, address)


def _first_cell(numbers: Numbers) -> Cell:
    return next(iter(numbers.values())).cell


@dataclass(frozen=True)
class YearSheet:
    parameter: Parameter
    layers: dict[str, dict[int, Numbers]]

    def fill(
        self, data: xr.Dataset, chain: Sequence[str], sources: Sources, findings: Findings
    ) -> None:
        name, rows = self.parameter.name, stacked(self.layers, chain)
        if anchors := {year: n for numbers in rows.values() for year, n in numbers.items()}:
            data[name].values[:], found = spread(anchors, data[YEAR].values.tolist(), findings)
            sources.cells.update({(name, None, year): cell for year, cell in found.items()})


@dataclass(frozen=True)
class SubprocessSheet:
    parameter: Parameter
    layers: dict[str, dict[str, Numbers]]
    """Each layer's rows by the subprocess or group that they name."""

    def fill(
        self,
        data: xr.Dataset,
        chain: Sequence[str],
        instances: Mapping[str, Sequence[int]],
        sources: Sources,
        findings: Findings,
    ) -> xr.Dataset:
        """The data, widened if this parameter is the same in all years unless a row says not."""
        name, rows = self.parameter.name, in_effect(self.layers, chain, instances)
        if YEAR not in self.parameter.dims and any(n and None not in n for n, _ in rows):
            data = by_year(data, name)
        self._put(rows, data, name, sources, findings)
        groups = {}
        if name in GROUP_LIMITS and GROUP in data.dims:
            groups = {group: [position] for position, group in enumerate(data[GROUP].values)}
            rows = in_effect(self.layers, chain, groups)
            self._put(rows, data, GROUP_LIMITS[name], sources, findings)
            limits = data[GROUP_LIMITS[name]].values
            limits[limits == -np.inf] = np.nan
        self.report_idle_rows(chain, instances, findings, groups)
        return data

    def report_idle_rows(
        self,
        chain: Sequence[str],
        instances: Mapping[str, Sequence[int]],
        findings: Findings,
        groups: Collection[str] = (),
    ) -> None:
        """Those of a scenario that name nothing in it, and those that it replaces unseen."""
        own = self.layers.get(chain[-1], {}).items()
        rows = ((typed, _first_cell(numbers)) for typed, numbers in own if numbers)
        report_idle_rows(rows, chain, ChainMap(dict.fromkeys(groups), instances), findings)  # type: ignore[arg-type]
        self._note_replaced_exceptions(chain, instances, findings)

    def _put(
        self,
        rows: list[tuple[Numbers, list[int]]],
        data: xr.Dataset,
        name: str,
        sources: Sources,
        findings: Findings,
    ) -> None:
        target, years = data[name].values, data[YEAR].values.tolist()
        owners = data[data[name].dims[0]].values
        for numbers, positions in rows:
            if numbers:
                target[positions], found = spread(numbers, years, findings)
                for owner in owners[positions]:
                    sources.cells.update({(name, owner, y): cell for y, cell in found.items()})

    def _note_replaced_exceptions(
        self, chain: Sequence[str], instances: Mapping[str, Sequence[int]], findings: Findings
    ) -> None:
        """A scenario's `wind` replaces an inherited `wind@north` too, which may surprise."""
        own, replaced = self.layers.get(chain[-1], {}), defaultdict(list)
        for name in stacked(self.layers, chain[:-1]):
            technology = name.rpartition(AT)[0]
            is_instance = set(instances.get(name, ())).intersection(instances.get(technology, ()))
            if is_instance and own.get(technology) and name not in own:
                replaced[technology].append(name)
        for technology, names in replaced.items():
            findings.add(
                "note",
                _first_cell(own[technology]),
                f"In {quoted(chain[-1])}, this row for {quoted(technology)} also replaces what is "
                f"inherited for {listed_names(names)}.",
                "To keep such a value, repeat its row for this scenario.",
            )
