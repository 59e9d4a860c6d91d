"""The sheet `regions`, and the regions that other cells name."""

import re
from collections import defaultdict
from dataclasses import dataclass
from math import nan

from energy_cli.basics.problems import Cell
from energy_cli.basics.wording import quoted
from energy_cli.reading import cells
from energy_cli.reading.names import Spellings, key, suggestion
from energy_cli.reading.spreadsheet.grid import Value
from energy_cli.reading.table import Row, Table
from energy_cli.reading.workbook.layers import Layers
from energy_cli.scenario.parameters import Parameter, Range
from energy_cli.scenario.regions import AT

_SEPARATORS = re.compile("[,;]")
_TOTALS = ("total", "sum", "all", "summe", "gesamt")
COORDINATES = [
    Parameter(name, (), nan, Range(-most, most), None, "")
    for name, most in (("latitude", 90), ("longitude", 180))
]


@dataclass(frozen=True)
class Region:
    coordinates: tuple[float, float]
    cell: Cell


@dataclass(frozen=True)
class Placed:
    """A name, with the region that follows its @, if any does.

    A commodity that the sheet `commodities` places is `called` by a name of its own.
    """

    name: str
    region: str = ""
    called: str = ""

    def __str__(self) -> str:
        return self.called or (f"{self.name}{AT}{self.region}" if self.region else self.name)


class Regions:
    """The regions of all scenarios. Where there are none, @ is a character like any other."""

    def __init__(self, table: Table | None, layers: Layers) -> None:
        self.names = Spellings()
        self.layers: dict[str, dict[str, Region]] = defaultdict(dict)
        seen: dict[tuple[str, str], int] = {}
        for layer, row in layers.rows(table):
            name = row.require("region", _region_name)
            if name and not row.is_repeat((layer, key(name)), seen, "region", quoted(name)):
                region = Region(_coordinates(row), row.cell("region"))
                self.layers[layer][self.names.of(name)] = region
                if key(name) in _TOTALS:
                    message = f"{quoted(name)} is a region like any other, with its own demands."
                    remedy = "If the row sums up the others, delete it."
                    row.findings.warn(region.cell, message, remedy, name)

    def split(self, text: str) -> Placed:
        """The text stays whole unless a known region ends it."""
        name, _, region = text.rpartition(AT)
        if name.strip() and key(region) in self.names:
            return Placed(name.strip(), self.names[key(region)])
        return Placed(text)

    def insist_on_known(self, placed: Placed, row: Row, column: str) -> None:
        name, _, region = placed.name.rpartition(AT)
        if self.names and name and not placed.region:
            self._report_unknown(region.strip(), row, column)

    def named(self, row: Row) -> str | None:
        """The one in the row's column `region`."""
        if (name := row.read("region", cells.name)) and key(name) not in self.names:
            self._report_unknown(name, row, "region")
        return self.names.get(key(name or ""))

    def listed(self, row: Row) -> list[str] | None:
        """Those in the row's column `regions`. None if it is blank, which means all."""
        if not (text := row.read("regions", cells.text)):
            return None
        if not self.names:
            is_meant = row.table.version > 1
            row.findings.add(
                "error" if is_meant else "warning",
                row.table.header("regions"),
                "The column 'regions' is filled, but the workbook has no regions"
                + ("." if is_meant else ", so it is ignored."),
                "List them on a sheet 'regions'. If the column is your own, start its name with _.",
            )
            return None
        typed = [part.strip() for part in _SEPARATORS.split(text) if part.strip()]
        for name in typed:
            if key(name) not in self.names:
                self._report_unknown(name, row, "regions")
        known = [self.names[key(name)] for name in typed if key(name) in self.names]
        return known if known and len(known) == len(typed) else None

    def _report_unknown(self, name: str, row: Row, column: str) -> None:
        otherwise = "If it is new, add it there."
        if column == "regions":
            otherwise += " Put commas between regions, or leave the cell blank for all."
        row.findings.error(
            row.cell(column),
            f"The region {quoted(name)} is not on the sheet 'regions'.",
            lambda: suggestion(name, self.names.values(), otherwise),
            row.raw(column),
        )


def _region_name(value: Value) -> str:
    name = cells.name(value)
    if AT in name or _SEPARATORS.search(name):
        message = f"The name of a region cannot hold {AT}, a comma or a semicolon: {quoted(name)}."
        raise cells.Unreadable(message, "Give each region a row, and a name without them.")
    return name


def _coordinates(row: Row) -> tuple[float, float]:
    latitude, longitude = (row.parameter(p.name, p) for p in COORDINATES)
    if row.has("latitude") != row.has("longitude"):
        blank = "longitude" if row.has("latitude") else "latitude"
        message = f"The region has no {blank}, so the map cannot show it in its place."
        row.findings.warn(row.cell(blank), message, "Give both, in degrees, or neither.")
    return (nan, nan) if latitude is None or longitude is None else (latitude, longitude)
