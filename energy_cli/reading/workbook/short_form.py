"""The columns of `subprocesses` that give a parameter or a technology, so that one table will do.

A filled cell counts as a row of the parameter's own sheet would. A blank one is no row at all.
"""

from collections import defaultdict
from collections.abc import Iterable

from energy_cli.basics.wording import listed, quoted
from energy_cli.reading import cells
from energy_cli.reading.findings import Findings
from energy_cli.reading.names import key
from energy_cli.reading.table import Row, Table
from energy_cli.reading.workbook.catalogue import Choice
from energy_cli.reading.workbook.layers import Layers
from energy_cli.reading.workbook.parameter_rows import Number, SubprocessSheet
from energy_cli.reading.workbook.sheets import SHORT_FORM
from energy_cli.reading.workbook.structure import TECHNOLOGY, Structure
from energy_cli.scenario.parameters import PARAMETERS
from energy_cli.scenario.regions import AT

_WHAT_IT_IS = ("input", "output", TECHNOLOGY)


class ShortForm:
    def __init__(self, table: Table | None, structure: Structure, layers: Layers) -> None:
        self.choices: dict[str, dict[str, Choice]] = defaultdict(dict)
        """The technology of each row that names one, by layer and name."""
        self._sheets: dict[str, SubprocessSheet] = {}
        given = [name for name in SHORT_FORM if table and name in table.columns]
        for (layer, name), row in structure.rows.items() if given else ():
            for column in filter(row.has, given):
                self._read(row, column, layer, name)
            _tell_of_inherited(row, _rows_below(structure, layers, layer, name), given)

    def _read(self, row: Row, column: str, layer: str, name: str) -> None:
        if column == TECHNOLOGY:
            if technology := row.read(column, cells.name):
                self.choices[layer][name] = Choice(technology, row.cell(column))
        elif (value := row.parameter(column, PARAMETERS[column])) is not None:
            new = SubprocessSheet(PARAMETERS[column], defaultdict(dict))
            number = Number(value, row.table, row.number, row.table.columns[column])
            self._sheets.setdefault(column, new).layers[layer][name] = {None: number}

    def joined_with(
        self, sheets: Iterable[SubprocessSheet], layers: Layers
    ) -> list[SubprocessSheet]:
        """Each parameter's rows from both places."""
        joined = {sheet.parameter.name: sheet for sheet in sheets}
        for parameter, short in self._sheets.items():
            if (own := joined.setdefault(parameter, short)) is short:
                continue
            for layer, rows in short.layers.items():
                for name, numbers in rows.items():
                    if other := own.layers[layer].get(name):
                        first = next(iter(other.values()))
                        _report_twice(parameter, name, numbers[None], first, layers.of(layer))
                    else:
                        own.layers[layer][name] = numbers
        return list(joined.values())


def _report_twice(
    parameter: str, name: str, short: Number, other: Number, findings: Findings
) -> None:
    findings.error(
        short.cell,
        f"The {parameter} of {quoted(name)} is given here and on its own sheet.",
        "A value may come from one place only: clear this cell, or delete that row.",
        short.value,
        [other.cell],
    )


def _rows_below(structure: Structure, layers: Layers, layer: str, name: str) -> list[Row]:
    """Those whose cells count where this row's are blank, the nearest first."""
    names = dict.fromkeys((name, name.rpartition(AT)[0]))
    places = [(lower, other) for lower in reversed(layers.chain(layer)) for other in names]
    return [structure.rows[place] for place in places[1:] if place in structure.rows]


def _tell_of_inherited(row: Row, below: list[Row], given: list[str]) -> None:
    """A row that defines a subprocess anew looks complete, but still has the other's values."""
    kept = [c for c in given if not row.has(c) and any(other.has(c) for other in below)]
    if not (kept and row.has("input")):
        return
    is_other = any(
        key(str(row.raw(c))) != key(str(other.raw(c)))
        for c in filter(row.has, _WHAT_IT_IS)
        for other in [other for other in below if other.has(c)][:1]
    )
    giver = next(other for other in below if other.has(kept[0]))
    row.findings.add(
        "warning" if is_other else "note",
        row.cell(kept[0]),
        f"The row leaves {listed(kept)} blank, so {quoted(row.raw('subprocess'))} keeps what "
        f"row {giver.number} gives it.",
        "If that is not meant, fill the cells in. Type inf for no limit, and none for no "
        "technology.",
    )
