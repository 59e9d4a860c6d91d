"""The sheet Scenario, with the selections of time steps that it names on the sheet TSS."""

from dataclasses import dataclass

from energy_cli.basics.problems import Cell
from energy_cli.basics.wording import quoted
from energy_cli.reading import cells
from energy_cli.reading.findings import Findings
from energy_cli.reading.names import key, suggestion
from energy_cli.reading.table import Row, Table
from energy_cli.reading.techmap.yearly import Given, read_given
from energy_cli.scenario.parameters import PARAMETERS

PARAMETER_COLUMNS = ("discount_rate", "annual_co2_limit", "co2_price")


@dataclass(frozen=True)
class Case:
    """One row of the sheet Scenario. Its findings concern this scenario alone."""

    years: list[int] | None
    years_cell: Cell
    selection: tuple[str, Cell] | None
    given: list[Given]
    findings: Findings


def read_cases(scenarios: Table, selections: Table, findings: Findings) -> dict[str, Case]:
    selection_rows = _named_rows(selections, "TSS_name", findings)
    return {
        name: _case(row, selection_rows)
        for name, row in _named_rows(scenarios, "scenario_name", findings).values()
    }


def _named_rows(table: Table, column: str, findings: Findings) -> dict[str, tuple[str, Row]]:
    rows = {}
    seen: dict[str, int] = {}
    for row in table.rows(findings):
        name = row.read(column, cells.name)
        if name and not row.is_repeat(key(name), seen, column, quoted(name)):
            rows[key(name)] = name, row
    return rows


def _case(row: Row, selection_rows: dict[str, tuple[str, Row]]) -> Case:
    findings = row.findings = Findings()
    given = [read_given(row, PARAMETERS[name]) for name in PARAMETER_COLUMNS]
    selection = None
    if name := row.require("TSS", cells.name):
        if key(name) in selection_rows:
            name, selection_row = selection_rows[key(name)]
            selection_row.findings = findings
            selection = name, selection_row.cell("TSS_name")
            selection_row.insist_on("dt", "Give the hours that a step lasts.")
            given.append(read_given(selection_row, PARAMETERS["dt"]))
        else:
            known = [known for known, _ in selection_rows.values()]
            message = f"{quoted(name)} is not on the sheet TSS."
            findings.error(row.cell("TSS"), message, suggestion(name, known), name)
    return Case(_years(row), row.cell("from_year"), selection, [g for g in given if g], findings)


def _years(row: Row) -> list[int] | None:
    first, last = (row.require(column, cells.year) for column in ("from_year", "until_year"))
    step = row.require("year_step", lambda value: cells.whole(value, "a number of years", 1, 9999))
    if first is None or last is None or step is None:
        return None
    if last < first:
        message = f"until_year {last} is before from_year {first}."
        row.findings.error(row.cell("until_year"), message, "Swap or correct them.", last)
        return None
    return list(range(first, last + 1, step))
