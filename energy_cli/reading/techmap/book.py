"""A techmap as a book of scenarios."""

import hashlib
from pathlib import Path

from energy_cli.basics.problems import Cell, InvalidInput, Problem
from energy_cli.basics.wording import quoted
from energy_cli.reading import limits
from energy_cli.reading.book import Book
from energy_cli.reading.findings import Findings
from energy_cli.reading.layout import MISSPELT, find_table, report_unknown_column
from energy_cli.reading.mangled import report_mangled
from energy_cli.reading.names import key, nearest
from energy_cli.reading.spreadsheet.grid import Grid
from energy_cli.reading.table import Table
from energy_cli.reading.techmap import scenarios, subprocesses
from energy_cli.reading.techmap.selection import SeriesInUse
from energy_cli.reading.techmap.series import SeriesFiles
from energy_cli.reading.techmap.units import read_units
from energy_cli.scenario.scenario import Scenario, default_data
from energy_cli.scenario.sources import Sources

SHEETS = {
    "Units": (("quantity", "scale_factor"), ("input", "output", "units")),
    "Scenario": (
        ("scenario_name", "from_year", "until_year", "year_step", "TSS"),
        scenarios.PARAMETER_COLUMNS,
    ),
    "Commodity": (("commodity_name",), ("color", "order")),
    "ConversionProcess": ((subprocesses.PROCESS,), ("color", "order")),
    "ConversionSubProcess": (
        subprocesses.KEY_COLUMNS,
        ("scenario", "is_storage", *subprocesses.PARAMETER_COLUMNS),
    ),
    "TSS": (("TSS_name", "dt"), ()),
}
"""The required and the optional columns of each sheet."""


class Techmap(Book):
    kind = "techmap"

    def __init__(self, path: Path, grids: list[Grid], digest: str, series_dir: Path | None) -> None:
        self.path, self._digest = path, digest
        self.series = SeriesFiles(path, series_dir)
        findings = self._findings = Findings()
        tables = _tables(grids, findings)
        self._units = read_units(tables["Units"], findings)
        processes = subprocesses.read_list(
            tables["ConversionProcess"], subprocesses.PROCESS, findings
        )
        self._commodities = subprocesses.read_list(tables["Commodity"], "commodity_name", findings)
        self.entries = subprocesses.read_entries(
            tables["ConversionSubProcess"], processes, self._commodities, findings
        )
        self.cases = scenarios.read_cases(tables["Scenario"], tables["TSS"], findings)
        self.scenario_names = list(self.cases)
        if not self.cases:
            cell = tables["Scenario"].header("scenario_name")
            findings.error(cell, "There is no scenario.", "Add a row for one.")
            raise InvalidInput(findings.problems)

    def _assemble(self, name: str) -> tuple[Scenario | None, list[Problem]]:
        case, findings = self.cases[name], Findings()
        scenario = self._scenario(case, SeriesInUse(self.series, findings), findings)
        return scenario, self._findings.problems + case.findings.problems + findings.problems

    def _scenario(
        self, case: scenarios.Case, series: SeriesInUse, findings: Findings
    ) -> Scenario | None:
        entries, years = self.entries, case.years
        steps = series.steps(*case.selection) if case.selection else None
        if entries is None or years is None or steps is None or case.selection is None:
            for entry in entries or ():
                for series_name, cell in entry.profiles.values():
                    series.get(series_name, cell)
            return None
        places = case.years_cell, case.selection[1]
        if not limits.model_fits(len(entries), len(years), len(steps), *places, findings):
            return None
        data = default_data([e.subprocess for e in entries], years, steps, self._commodities.colors)
        arrays = {name: array.values for name, array in data.items()}
        sources = Sources({("year", None, None): case.years_cell})
        for given in case.given:
            given.fill(arrays[given.parameter.name], None, years, sources, findings)
        for position, entry in enumerate(entries):
            name = entry.subprocess.name
            sources.cells.update({(role, name, None): c for role, c in entry.definition.items()})
            for given in entry.given:
                target = arrays[given.parameter.name][position, ...]
                given.fill(target, name, years, sources, findings)
            for parameter, (series_name, cell) in entry.profiles.items():
                if (values := series.profile(parameter, series_name, cell, steps)) is not None:
                    arrays[parameter][position] = values
                    sources.cells[parameter, name, None] = cell
        digest = hashlib.sha256(" ".join([self._digest, *series.digests.values()]).encode())
        return Scenario(data, units=self._units, sources=sources, input_hash=digest.hexdigest())


def _tables(grids: list[Grid], findings: Findings) -> dict[str, Table]:
    by_key = {key(grid.name): grid for grid in grids}
    others = [grid.name for grid in grids if key(grid.name) not in map(key, SHEETS)]
    tables = {}
    for name, (required, optional) in SHEETS.items():
        if key(name) not in by_key:
            match = nearest(name, others, MISSPELT)
            remedy = f"Did you mean {quoted(name)} by {quoted(match)}?" if match else "Add it."
            findings.error(Cell(match or name), f"The techmap has no sheet {quoted(name)}.", remedy)
        elif table := find_table(by_key[key(name)], required, optional, findings):
            tables[name] = table
            report_mangled(table, findings)
            for column in table.others:
                report_unknown_column(table, column, (*required, *optional), findings)
    if len(tables) < len(SHEETS):
        raise InvalidInput(findings.problems)
    return tables
