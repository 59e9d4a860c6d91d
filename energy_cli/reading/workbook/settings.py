"""The sheets `settings` and `units`."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from math import nan

from energy_cli.basics.problems import Cell
from energy_cli.basics.wording import listed_names, quoted
from energy_cli.reading import cells
from energy_cli.reading.cells import Unreadable
from energy_cli.reading.findings import Findings, refusal
from energy_cli.reading.layout import MISSPELT, parameters_of
from energy_cli.reading.names import key, nearest, suggestion
from energy_cli.reading.series.stamps import Stamp
from energy_cli.reading.series.zones import zone_name
from energy_cli.reading.spreadsheet.grid import Value
from energy_cli.reading.table import Row, Table
from energy_cli.reading.unit_labels import Unit, coherent_units, parse_unit
from energy_cli.reading.workbook.layers import Layers
from energy_cli.reading.workbook.start import read_start
from energy_cli.scenario.parameters import ACCOUNTING, PARAMETERS, POSITIVE, Parameter
from energy_cli.scenario.units import DEFAULT_UNITS, Units

FORMAT_VERSION = 3
EXCHANGE_RATE = "exchange_rate"
_NUMBERS = {p.name: p for p in PARAMETERS.values() if not p.dims}
_NUMBERS[EXCHANGE_RATE] = Parameter(EXCHANGE_RATE, (), nan, POSITIVE, None, "", since=3)
_SETTINGS = ("format_version", "title", "accounting", "time_zone", "start", *_NUMBERS)
_TEXTS: dict[str, Callable[[Value], str | Stamp]] = {
    "title": cells.text,
    "time_zone": zone_name,
    "start": read_start,
}
_SINCE = {"time_zone": 2, "start": 3, EXCHANGE_RATE: 3}
_EXAMPLES = {
    **{"power": "kW, MW or GW", "energy": "kWh, MWh, GWh or TWh", "money": "EUR, kEUR or MUSD"},
    **{"cost_energy": "EUR/MWh or EUR/kWh", "cost_power": "EUR/MW or EUR/kW"},
    "cost_storage": "EUR/MWh or EUR/kWh",
    **{"co2": "kg, t, kt or Mt", "spec_co2": "t/MWh, kg/kWh or g/kWh", "co2_price": "EUR/t"},
}


@dataclass(frozen=True)
class Setting:
    value: str | float | Stamp | None
    """None stands for the default."""
    cell: Cell


@dataclass(frozen=True)
class ChosenUnit:
    unit: Unit | None
    cell: Cell


def stated_version(table: Table | None) -> int:
    """A workbook that states none, or none that can be read, is of format 1."""
    for row in table.rows(Findings()) if table else ():
        if key(str(row.raw("name"))) == "format_version":
            return int(min(max(row.read("value", cells.number) or 1, 1), FORMAT_VERSION))
    return 1


def read_settings(
    table: Table | None, layers: Layers, has_calendar: bool
) -> dict[str, dict[str, Setting]]:
    """Raises InvalidInput for a newer format, as nothing else in the file can then be judged.

    Before format 3, `start` may be the user's own remark, unless a sheet goes by the calendar.
    """
    found: dict[str, dict[str, Setting]] = defaultdict(dict)
    for layer, name, row in _named_rows(table, layers, "name", _SETTINGS):
        value: str | float | Stamp | None
        if name in _NUMBERS:
            value = row.parameter("value", _NUMBERS[name])
        elif name == "format_version":
            _check_version(row)
            continue
        elif name == "start" and row.table.version < 3 and not has_calendar:
            row.findings.warn(
                row.cell("name"),
                "The setting 'start' is ignored: it belongs to format 3.",
                "If it is to count, set format_version to 3. If the row is your own, start its "
                "name with _.",
            )
            continue
        else:
            value = row.read("value", _TEXTS.get(name, _accounting))
        found[layer][name] = Setting(value, row.cell("value"))
    return found


def read_units(table: Table | None, layers: Layers) -> dict[str, dict[str, ChosenUnit]]:
    found: dict[str, dict[str, ChosenUnit]] = defaultdict(dict)
    for layer, quantity, row in _named_rows(table, layers, "quantity", list(DEFAULT_UNITS)):
        unit = row.read("unit", partial(read_unit, quantity))
        found[layer][quantity] = ChosenUnit(unit, row.cell("unit"))
    return found


def assemble_units(chosen: dict[str, ChosenUnit], findings: Findings) -> Units:
    units = {quantity: choice.unit for quantity, choice in chosen.items() if choice.unit}
    priced = [name for name in DEFAULT_UNITS if name in units and units[name].currency]
    for quantity in priced[1:]:
        unit, first = units[quantity], units[priced[0]]
        if unit.currency != first.currency:
            findings.error(
                chosen[quantity].cell,
                f"Mixed currencies: {quantity} is in {unit.label}, "
                f"but {priced[0]} is in {first.label}.",
                "Use one currency throughout. No exchange rate is applied.",
                unit.label,
                [chosen[priced[0]].cell],
            )
    return coherent_units(units)


def _named_rows(
    table: Table | None, layers: Layers, column: str, known: Sequence[str]
) -> Iterator[tuple[str, str, Row]]:
    seen: dict[tuple[str, str], int] = {}
    for layer, row in layers.rows(table):
        name = row.require(column, cells.name)
        if name is None:
            continue
        if key(name) not in known:
            _report_unknown(row, column, name, known)
        elif not row.is_repeat((layer, key(name)), seen, column, quoted(name)):
            yield layer, key(name), row


def _report_unknown(row: Row, column: str, name: str, known: Sequence[str]) -> None:
    cell = row.cell(column)
    resembled = [other for other in known if row.table.version >= _SINCE.get(other, 1)]
    if column == "quantity" or nearest(name, resembled, MISSPELT):
        row.findings.error(cell, f"{quoted(name)} is unknown.", suggestion(name, known), name)
    elif match := nearest(name, parameters_of(row.table.version), MISSPELT):
        remedy = f"Give it on a sheet of its own, called {quoted(match)}."
        row.findings.error(cell, f"{quoted(name)} is not a setting.", remedy, name)
    elif not name.startswith("_"):
        # A number under an unknown name was meant to count; a text is more likely a remark.
        is_number = isinstance(row.raw("value"), float)
        row.findings.add(
            "error" if is_number else "warning",
            cell,
            f"The setting {quoted(name)} is unknown" + ("." if is_number else ", and is ignored."),
            suggestion(name, known, "If the row is your own, start its name with _."),
            name,
        )


def _check_version(row: Row) -> None:
    version = row.read("value", cells.number)
    if version is None or version in range(1, FORMAT_VERSION + 1):
        return
    if version > FORMAT_VERSION:
        raise refusal(
            f"The workbook has format_version {version:g}, which is newer than this version of "
            f"energy can read ({FORMAT_VERSION}).",
            "Upgrade energy.",
            row.cell("value"),
        )
    message = f"There is no format_version {version:g}."
    row.findings.error(row.cell("value"), message, f"Type {FORMAT_VERSION}.", version)


def _accounting(value: Value) -> str:
    word = key(cells.text(value))
    if word not in ACCOUNTING:
        message = f"{quoted(value)} is no kind of accounting: there are {listed_names(ACCOUNTING)}."
        raise Unreadable(message, suggestion(word, ACCOUNTING))
    return word


def read_unit(quantity: str, value: Value) -> Unit:
    if unit := parse_unit(quantity, cells.text(value)):
        return unit
    message = f"{quoted(value)} is not a unit of {quantity}."
    raise Unreadable(message, f"Type one such as {_EXAMPLES[quantity]}.")
