"""The sheet `series`, each row of which fills one column of a profile from a file."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal, Self

from energy_cli.basics.problems import Cell
from energy_cli.basics.wording import listed, quoted
from energy_cli.reading import cells
from energy_cli.reading.cells import Unreadable
from energy_cli.reading.findings import Findings
from energy_cli.reading.names import Spellings, key, suggestion
from energy_cli.reading.series.no_values import NoValue
from energy_cli.reading.series.series import Conventions
from energy_cli.reading.series.time_columns import Edge
from energy_cli.reading.series.zones import zone_name
from energy_cli.reading.spreadsheet.grid import Value
from energy_cli.reading.table import Row, Table
from energy_cli.reading.workbook.data_years import DataYears
from energy_cli.reading.workbook.layers import Layers
from energy_cli.reading.workbook.sheets import LATER_COLUMNS
from energy_cli.reading.workbook.structure import report_unknown_subprocess
from energy_cli.scenario.parameters import PROFILES, SIGNED, Parameter
from energy_cli.scenario.regions import AT

STAMPS, VALUES = ("start", "end"), ("power", "energy")
_CHOICES = ("file", "column", "factor", "time_zone", "data_year", *LATER_COLUMNS["series"])
_Identity = tuple[str, str, int | None]
_FACTOR = Parameter("factor", (), 1, SIGNED, None, "Multiplies the values of a series.")


@dataclass(frozen=True)
class SeriesRow:
    parameter: str
    name: str
    year: int | None
    layer: str
    cells: dict[str, Cell]
    """By column. One that the sheet lacks has the cell of the file."""
    file: str | None = None
    column: str | None = None
    factor: float | None = None
    time_zone: str | None = None
    data_year: DataYears | None = None
    stamps: Edge | None = None
    values: Literal["power", "energy"] | None = None
    where: str | None = None
    no_value: NoValue | None = None
    is_sound: bool = True
    """None of its cells has been reported as unreadable."""
    version: int = 1
    lacking: tuple[str, ...] = ()
    """The workbook's format, and the later columns that its sheet does not have."""

    @property
    def conventions(self) -> Conventions:
        return Conventions(self.stamps, self.values, self.where, self.no_value)

    def advice(self, remedy: str) -> str:
        """With what it takes to follow a remedy that names a column which the sheet lacks."""
        if not (named := [column for column in self.lacking if quoted(column) in remedy]):
            return remedy
        add = f"add the column{'s' * (len(named) > 1)} {listed(map(quoted, named))} to this sheet"
        since = max(LATER_COLUMNS["series"][column] for column in named)
        upgrade = f", and set format_version to {since} on the sheet 'settings'"
        return f"{remedy} For that, {add}{upgrade * (self.version < since)}."

    def on_top_of(self, parent: "SeriesRow") -> Self:
        """A row without a file changes only what it fills in, such as the `data_year`.

        It keeps its parent's rank, so that `wind@north` still replaces `wind`.
        """
        blank = [name for name in _CHOICES if getattr(self, name) is None]
        inherited = {name: getattr(parent, name) for name in blank}
        places = self.cells | {name: parent.cells[name] for name in blank}
        name = self.name if AT in self.name else parent.name
        layer = parent.layer if name == parent.name else self.layer
        is_sound = self.is_sound and parent.is_sound
        return replace(self, name=name, layer=layer, cells=places, is_sound=is_sound, **inherited)


class SeriesSheet:
    def __init__(self, table: Table | None, layers: Layers, names: Spellings) -> None:
        self._rows: dict[str, list[SeriesRow]] = defaultdict(list)
        seen: dict[object, int] = {}
        for layer, row in layers.rows(table):
            parameter = self._parameter(row)
            name, year = row.require("subprocess", cells.name), row.read("year", cells.year)
            if name and names and key(name) not in names:
                report_unknown_subprocess(name, row.cell("subprocess"), names, row.findings)
            elif parameter and name and names and (year is not None or not row.has("year")):
                identity = parameter, names[key(name)], year, layer
                what = f"the {parameter} of {quoted(name)}"
                if not row.is_repeat(identity, seen, "subprocess", what):
                    self._rows[layer].append(self._row(row, _read(row, *identity)))

    def _parameter(self, row: Row) -> str | None:
        return row.require("parameter", profile_name)

    def _row(self, row: Row, plain: SeriesRow) -> SeriesRow:
        """A sheet with further columns adds them here."""
        return plain

    @property
    def rows(self) -> list[SeriesRow]:
        return [row for rows in self._rows.values() for row in rows]

    def rows_in(
        self,
        chain: Sequence[str],
        names: Collection[str],
        years: Collection[int],
        findings: Findings,
    ) -> list[SeriesRow]:
        """Those that count in a scenario. One that replaces another takes its place."""
        found: dict[_Identity, SeriesRow] = {}
        for row in (row for layer in chain for row in self._rows.get(layer, ())):
            if row.name not in names or row.year not in (None, *years):
                continue
            parents = [] if row.file else _parents(row, found)
            for new in [row.on_top_of(parent) for parent in parents] or [row]:
                if new.file is None and new.is_sound:
                    message, remedy = "The row has no 'file'.", "Fill it in, or clear the row."
                    findings.error(new.cells["file"], message, remedy)
                found[new.parameter, new.name, new.year] = new
        return list(found.values())


def _parents(row: SeriesRow, found: Mapping[_Identity, SeriesRow]) -> list[SeriesRow]:
    """What a row without a file builds on: for `wind`, also each `wind@...`; else on `wind`."""

    def of(name: str) -> SeriesRow | None:
        return found.get((row.parameter, name, row.year)) or found.get((row.parameter, name, None))

    instances = (name for _, name, _ in found if name.rpartition(AT)[0] == row.name)
    own = of(row.name) or of(row.name.rpartition(AT)[0])
    return [parent for parent in (own, *map(of, dict.fromkeys(instances))) if parent]


def _read(row: Row, parameter: str, name: str, year: int | None, layer: str) -> SeriesRow:
    readers: dict[str, Callable[[Value], Any]] = {
        # Explorer's "Copy as path" puts quotes around it.
        "file": lambda value: str(cells.sound(value)).strip().strip('"'),
        "column": cells.text,
        "time_zone": zone_name,
        "data_year": DataYears.typed,
        "stamps": partial(one_of, STAMPS, "what a stamp marks of its period"),
        "values": partial(one_of, VALUES, "a kind of value"),
        "where": cells.name,
        "no_value": NoValue.typed,
    }
    choices: dict[str, Any] = {column: row.read(column, read) for column, read in readers.items()}
    choices["factor"] = row.parameter("factor", _FACTOR)
    places = {c: row.cell(c if c in row.table.columns else "file") for c in (*_CHOICES, "year")}
    is_sound = all(choices[column] is not None for column in _CHOICES if row.has(column))
    choices["version"] = row.table.version
    choices["lacking"] = tuple(c for c in LATER_COLUMNS["series"] if c not in row.table.columns)
    return SeriesRow(parameter, name, year, layer, places, is_sound=is_sound, **choices)


def one_of(words: Sequence[str], meaning: str, value: Value, may_be_blank: bool = True) -> str:
    if (word := key(cells.text(value))) not in words:
        remedy = f"Type {listed(words, word='or')}{', or leave the cell blank' * may_be_blank}."
        raise Unreadable(f"{quoted(value)} is not {meaning}.", remedy)
    return word


def profile_name(value: Value) -> str:
    name = key(cells.text(value))
    if name not in PROFILES:
        raise Unreadable(f"{quoted(value)} is not a profile.", suggestion(name, PROFILES))
    return name
