"""A scenario workbook as a book of scenarios."""

from collections.abc import Sequence
from pathlib import Path

from energy_cli.problems import Cell, Problem
from energy_cli.reading import limits
from energy_cli.reading.book import Book
from energy_cli.reading.findings import Findings
from energy_cli.reading.names import key
from energy_cli.reading.spreadsheet.grid import Grid
from energy_cli.reading.workbook import settings, structure, timeline
from energy_cli.reading.workbook.layers import Layers, stacked, topmost
from energy_cli.reading.workbook.parameters import ParameterSheet, read_by_subprocess, read_by_year
from energy_cli.reading.workbook.profiles import ProfileSheet
from energy_cli.reading.workbook.sheets import find_tables
from energy_cli.scenario.parameters import OUTSIDE, PARAMETERS, STEP, SUBPROCESS
from energy_cli.scenario.scenario import Scenario, default_data
from energy_cli.scenario.sources import Sources
from energy_cli.wording import quoted


class Workbook(Book):
    """Every cell is read here, once. A scenario then only stacks its layers."""

    kind = "workbook"

    def __init__(self, path: Path, grids: list[Grid], digest: str) -> None:
        self.path, self._digest = path, digest
        findings = Findings()
        tables = self._tables = find_tables(grids, findings)
        layers = self._layers = Layers(tables.get("scenarios"), findings)
        self._settings = settings.read_settings(tables.get("settings"), layers)
        self._units = settings.read_units(tables.get("units"), layers)
        self._years = structure.read_years(tables.get("years"), layers)
        names, commodities = structure.Spellings(), structure.Spellings({key(OUTSIDE): OUTSIDE})
        self._colors = structure.read_commodities(tables.get("commodities"), layers, commodities)
        self._definitions = structure.read_subprocesses(
            tables.get("subprocesses"), layers, names, commodities
        )
        times = timeline.Timeline((t for t in tables.values() if "t" in t.columns), layers)
        self._chosen_steps = times.read(tables.get("time_steps"))
        self._parameters: dict[str, ParameterSheet] = {}
        self._profiles: dict[str, ProfileSheet] = {}
        for name, table in tables.items():
            if (parameter := PARAMETERS.get(name)) is None:
                continue
            if STEP in parameter.dims:
                self._profiles[name] = ProfileSheet(parameter, table, times, names, findings)
            elif SUBPROCESS in parameter.dims:
                self._parameters[name] = read_by_subprocess(parameter, table, layers, names)
            else:
                self._parameters[name] = read_by_year(parameter, table, layers)
        self.scenario_names = layers.names
        for table in tables.values():
            table.release()

    def _assemble(self, name: str) -> tuple[Scenario | None, list[Problem]]:
        chain, findings = self._layers.chain(name), Findings()
        scenario = self._scenario(chain, findings)
        return scenario, self._layers.problems(chain) + findings.problems

    def _scenario(self, chain: Sequence[str], findings: Findings) -> Scenario | None:
        units = settings.assemble_units(stacked(self._units, chain), findings)
        year_cells = topmost(self._years, chain) or {}
        definitions, colors = stacked(self._definitions, chain), stacked(self._colors, chain)
        if colors:
            structure.report_unlisted(list(definitions.values()), list(colors), findings)
        lists = [
            s for sheet in self._profiles.values() for s in sheet.step_lists(chain, definitions)
        ]
        steps = timeline.modelled_steps(topmost(self._chosen_steps, chain), lists, findings)
        self._report_if_empty("years", "year", len(year_cells), chain, findings)
        self._report_if_empty("subprocesses", "subprocess", len(definitions), chain, findings)
        if not (year_cells and definitions and steps):
            return None
        origin = next(iter(steps.values()))
        steps_cell = origin.table.header("t") if origin else Cell("time_steps")
        places = self._tables["years"].header("year"), steps_cell
        if not limits.model_fits(len(definitions), len(year_cells), len(steps), *places, findings):
            return None

        chosen = {n: s for n, s in stacked(self._settings, chain).items() if s.value is not None}
        title = str(chosen.pop("title").value) if "title" in chosen else ""
        accounting = str(chosen["accounting"].value) if "accounting" in chosen else "standard"
        years, labels = sorted(year_cells), timeline.labels(list(steps))
        subprocesses = [definition.subprocess for definition in definitions.values()]
        data = default_data(subprocesses, years, labels, colors, accounting)
        sources = Sources({("year", None, year): cell for year, cell in year_cells.items()})
        sources.cells["year", None, None] = year_cells[years[0]]
        for name, definition in definitions.items():
            sources.cells.update({(role, name, None): c for role, c in definition.cells.items()})
        for name, setting in chosen.items():
            sources.cells[name, None, None] = setting.cell
            if name in PARAMETERS:
                data[name].values[...] = setting.value
        positions = {name: position for position, name in enumerate(definitions)}
        for name, sheet in self._parameters.items():
            sheet.fill(data[name].values, chain, positions, years, sources, findings)
        for name, profiles in self._profiles.items():
            profiles.fill(data[name].values, chain, positions, steps, sources, findings)
        timeline.warn_of_spacing(
            labels, float(data["dt"]), sources.cell("dt") or steps_cell, findings
        )
        return Scenario(data, title=title, units=units, sources=sources, input_hash=self._digest)

    def _report_if_empty(
        self, sheet: str, column: str, count: int, chain: Sequence[str], findings: Findings
    ) -> None:
        if not count and sheet in self._tables:
            others = ", ".join(self.scenario_names[1:9])
            findings.error(
                self._tables[sheet].header(column),
                f"The scenario {quoted(chain[-1])} has no {column}.",
                "Add a row below this header."
                + (f" Or choose a scenario with --scenario: {others}." if others else ""),
            )
