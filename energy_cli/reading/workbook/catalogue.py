"""The sheet `catalogue`: figures by technology, each row in a unit of its own."""

from collections import defaultdict
from dataclasses import dataclass
from functools import partial

from energy_cli.basics.problems import Cell
from energy_cli.basics.wording import quoted
from energy_cli.reading import cells
from energy_cli.reading.cells import Unreadable
from energy_cli.reading.names import Spellings, key, suggestion
from energy_cli.reading.spreadsheet.grid import Value
from energy_cli.reading.table import Row, Table
from energy_cli.reading.unit_labels import Unit
from energy_cli.reading.workbook.layers import Layers
from energy_cli.reading.workbook.other_tools import our_name
from energy_cli.reading.workbook.parameter_rows import Numbers
from energy_cli.reading.workbook.parameters import numbers_of, value_columns
from energy_cli.reading.workbook.settings import read_unit
from energy_cli.scenario.parameters import (
    BY_SUBPROCESS,
    EXTRA_FLOWS,
    PARAMETERS,
    YEAR,
    Parameter,
)
from energy_cli.scenario.units import DEFAULT_UNITS

IN_CATALOGUE = (*BY_SUBPROCESS, *EXTRA_FLOWS)
_FIXED_UNITS = {
    None: ("-", "1", "per unit", "p.u.", "pu", "none", "ratio", "share"),
    "years": ("years", "year", "a", "y", "yr"),
    "1/h": ("1/h", "/h", "per hour"),
}


@dataclass(frozen=True)
class Choice:
    """A cell of the column `technology` of `subprocesses`."""

    technology: str
    cell: Cell


@dataclass(frozen=True)
class Figure:
    parameter: Parameter
    commodity: str
    """Of an extra flow. On any other row, it is what the figure is given per unit of."""
    numbers: Numbers
    unit: Unit | None
    """None is the workbook's."""
    unit_cell: Cell
    source: str


class Catalogue:
    def __init__(self, table: Table | None, layers: Layers) -> None:
        self.names = Spellings()
        self.figures: dict[str, dict[str, dict[tuple[str, str], Figure]]] = {}
        """By technology, by layer, and then by parameter and the commodity of an extra flow."""
        if table is None:
            return
        columns = value_columns(table, layers.findings)
        seen: dict[object, int] = {}
        for layer, row in layers.rows(table, columns):
            typed, parameter = (
                row.require("technology", cells.name),
                row.require("parameter", _named),
            )
            if not (typed and parameter):
                continue
            technology, figure = self.names.of(typed), _figure(row, parameter, columns)
            place = parameter.name, key(figure.commodity) * (parameter.name in EXTRA_FLOWS)
            what = f"the {parameter.name} of {quoted(typed)}"
            if not row.is_repeat((technology, layer, place), seen, "parameter", what):
                self.figures.setdefault(technology, defaultdict(dict))[layer][place] = figure


def _figure(row: Row, parameter: Parameter, columns: dict[int, int | None]) -> Figure:
    numbers = numbers_of(row, parameter, columns)
    if YEAR not in parameter.widest_dims and numbers and None not in numbers:
        first, *others = numbers.values()
        if any(other.value != first.value for other in others):
            message = f"{parameter.name} is the same in all years, but this row gives several."
            row.findings.error(first.cell, message, "Give one, in the column 'value'.", first.value)
        numbers = {None: first}
    if parameter.name in EXTRA_FLOWS:
        row.insist_on("commodity")
    commodity = row.read("commodity", cells.name) or ""
    unit = row.read("unit", partial(_unit, parameter))
    source = row.read("source", cells.text, "warning") or ""
    return Figure(parameter, commodity, numbers, unit, row.cell("unit"), source)


def _named(value: Value) -> Parameter:
    if (name := key(cells.text(value))) not in IN_CATALOGUE:
        raise Unreadable(
            f"{quoted(value)} is not a parameter that a technology can have.",
            f"Give it on the sheet {quoted(name)}."
            if name in PARAMETERS and PARAMETERS[name].dims
            else our_name(name) or suggestion(name, IN_CATALOGUE),
        )
    return PARAMETERS[name]


def _unit(parameter: Parameter, value: Value) -> Unit | None:
    if parameter.quantity in DEFAULT_UNITS:
        return read_unit(str(parameter.quantity), value)
    text = key(cells.text(value))
    above, _, below = text.partition("/")
    if text in _FIXED_UNITS[parameter.quantity] or (above == below and not parameter.quantity):
        return None
    percentages = " Write 90 % as 0.9." * ("%" in text)
    remedy = f"Type {parameter.quantity}." if parameter.quantity else "Clear the cell."
    raise Unreadable(f"{quoted(value)} is not a unit of {parameter.name}.", remedy + percentages)
