"""The sheets `years`, `commodities` and `subprocesses`."""

from collections import defaultdict
from dataclasses import dataclass
from functools import partial

from energy_cli.problems import Cell
from energy_cli.reading import cells, limits
from energy_cli.reading.findings import Findings
from energy_cli.reading.names import key, suggestion
from energy_cli.reading.table import Table
from energy_cli.reading.workbook.layers import Layers
from energy_cli.scenario.parameters import OUTSIDE
from energy_cli.scenario.scenario import Subprocess
from energy_cli.wording import quoted

_OUTSIDE_REMEDY = f"Name a commodity, or {OUTSIDE} for the outside world."


@dataclass(frozen=True)
class Definition:
    subprocess: Subprocess
    cells: dict[str, Cell]


class Spellings(dict[str, str]):
    """Names by their key. The first spelling met is the one that results show."""

    def of(self, name: str) -> str:
        return self.setdefault(key(name), name)


def read_years(table: Table | None, layers: Layers) -> dict[str, dict[int, Cell]]:
    found: dict[str, dict[int, Cell]] = defaultdict(dict)
    seen: dict[tuple[str, int], int] = {}
    for layer, row in layers.rows(table):
        year = row.read("year", cells.year)
        if year is not None and not row.is_repeat((layer, year), seen, "year", f"the year {year}"):
            found[layer][year] = row.cell("year")
    return found


def read_commodities(
    table: Table | None, layers: Layers, commodities: Spellings
) -> dict[str, dict[str, str]]:
    """The colour of each listed commodity."""
    found: dict[str, dict[str, str]] = defaultdict(dict)
    seen: dict[tuple[str, str], int] = {}
    for layer, row in layers.rows(table):
        name = row.require("commodity", cells.name)
        if name and not row.is_repeat((layer, key(name)), seen, "commodity", quoted(name)):
            found[layer][commodities.of(name)] = row.read("color", cells.color, "warning") or ""
    return found


def read_subprocesses(
    table: Table | None, layers: Layers, names: Spellings, commodities: Spellings
) -> dict[str, dict[str, Definition]]:
    found: dict[str, dict[str, Definition]] = defaultdict(dict)
    seen: dict[tuple[str, str], int] = {}
    processes = Spellings()
    for layer, row in layers.rows(table):
        name = row.require("subprocess", cells.name)
        if not name or row.is_repeat((layer, key(name)), seen, "subprocess", quoted(name)):
            continue
        name = names.of(name)
        limits.refuse_many_subprocesses(len(names), row.cell("subprocess"))
        subprocess = Subprocess(
            name,
            processes.of(row.read("process", cells.name) or name),
            commodities.of(row.require("input", cells.name, _OUTSIDE_REMEDY) or OUTSIDE),
            commodities.of(row.require("output", cells.name, _OUTSIDE_REMEDY) or OUTSIDE),
            bool(row.read("storage", cells.yes_or_no)),
            row.read("color", cells.color, "warning") or "",
        )
        columns = [
            c for c in ("subprocess", "input", "output", "storage") if c in row.table.columns
        ]
        found[layer][name] = Definition(
            subprocess, {column: row.cell(column) for column in columns}
        )
    return found


def report_unlisted(definitions: list[Definition], known: list[str], findings: Findings) -> None:
    allowed = {*known, OUTSIDE}
    for definition in definitions:
        for side in ("input", "output"):
            name = getattr(definition.subprocess, side)
            if name not in allowed:
                findings.error(
                    definition.cells[side],
                    f"The commodity {quoted(name)} is not on the sheet 'commodities'.",
                    partial(suggestion, name, [*known, OUTSIDE], "If it is new, add it there."),
                    name,
                )


def report_unknown_subprocess(
    name: str, cell: Cell, names: Spellings, findings: Findings, otherwise: str = ""
) -> None:
    advice = f"If it is new, add it to the sheet 'subprocesses'. {otherwise}".rstrip()
    message = f"There is no subprocess {quoted(name)}."
    findings.error(cell, message, lambda: suggestion(name, names.values(), advice), name)
