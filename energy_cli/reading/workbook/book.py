"""A scenario workbook as a book of scenarios."""

import hashlib
from collections.abc import Sequence
from pathlib import Path

from energy_cli.basics.problems import Problem
from energy_cli.basics.wording import quoted
from energy_cli.reading import limits
from energy_cli.reading.book import Book
from energy_cli.reading.findings import Findings
from energy_cli.reading.spreadsheet.grid import Grid
from energy_cli.reading.workbook import settings, structure
from energy_cli.reading.workbook.catalogue import Catalogue
from energy_cli.reading.workbook.catalogue_values import CatalogueValues
from energy_cli.reading.workbook.extra_flows import ExtraFlows
from energy_cli.reading.workbook.groups import Groups
from energy_cli.reading.workbook.instances import Instances
from energy_cli.reading.workbook.layers import Layers, stacked, topmost
from energy_cli.reading.workbook.parameters import read_by_subprocess, read_by_year
from energy_cli.reading.workbook.peak_charges import PeakCharges
from energy_cli.reading.workbook.profiles import Profiles
from energy_cli.reading.workbook.regions import Regions
from energy_cli.reading.workbook.sheets import CALENDAR, find_tables
from energy_cli.reading.workbook.short_form import ShortForm
from energy_cli.reading.workbook.windows import warn_of_shifted_weekdays
from energy_cli.scenario.parameters import EXTRA_FLOWS, PARAMETERS, STEP, SUBPROCESS
from energy_cli.scenario.scenario import Scenario, default_data
from energy_cli.scenario.sources import Sources


class Workbook(Book):
    """Every cell is read here, once. A scenario then only stacks its layers."""

    kind = "workbook"

    def __init__(self, path: Path, grids: list[Grid], digest: str, series_dir: Path | None) -> None:
        self.path, self._digest = path, digest
        findings = Findings()
        tables = self._tables = find_tables(grids, findings)
        layers = self._layers = Layers(tables.get("scenarios"), findings)
        self._settings = settings.read_settings(
            tables.get("settings"), layers, any(tables[n].body for n in CALENDAR if n in tables)
        )
        self._units = settings.read_units(tables.get("units"), layers)
        self._years = structure.read_years(tables.get("years"), layers)
        self._regions = Regions(tables.get("regions"), layers)
        self._structure = structure.Structure(
            tables.get("commodities"), tables.get("subprocesses"), layers, self._regions
        )
        names = self._structure.names
        self._groups = Groups(tables.get("groups"), layers, names)
        self._by_year, self._by_subprocess, self._extra_flows = [], [], []
        for name, table in tables.items():
            if (parameter := PARAMETERS.get(name)) is None or STEP in parameter.dims:
                continue
            if name in EXTRA_FLOWS:
                self._extra_flows.append(ExtraFlows(parameter, table, layers, self._structure))
            elif SUBPROCESS in parameter.dims:
                sheet = read_by_subprocess(parameter, table, layers, names, self._groups.names)
                self._by_subprocess.append(sheet)
            else:
                self._by_year.append(read_by_year(parameter, table, layers))
        short = ShortForm(tables.get("subprocesses"), self._structure, layers)
        self._by_subprocess = short.joined_with(self._by_subprocess, layers)
        self._choices = short.choices
        self._catalogue = Catalogue(tables.get("catalogue") if short.choices else None, layers)
        self._profiles = Profiles(tables, layers, names, path, series_dir)
        charges = tables.get("peak_charges")
        self._peak_charges = PeakCharges(charges, layers, names) if charges else None
        self.scenario_names = layers.names
        self._structure.rows.clear()
        for table in tables.values():
            table.release()

    def _assemble(self, name: str) -> tuple[Scenario | None, list[Problem]]:
        chain, findings = self._layers.chain(name), Findings()
        scenario = self._scenario(chain, findings)
        return scenario, self._layers.problems(chain) + findings.problems

    def _scenario(self, chain: Sequence[str], findings: Findings) -> Scenario | None:
        units = settings.assemble_units(stacked(self._units, chain), findings)
        year_cells = topmost(self._years, chain) or {}
        regions = stacked(self._regions.layers, chain)
        instances = Instances(self._structure.definitions, chain, regions, findings)
        if colors := stacked(self._structure.colors, chain):
            further = [end for sheet in self._extra_flows for end in sheet.ends(chain, instances)]
            structure.report_unlisted(
                [*instances.ends, *further], list(colors), bool(regions), findings
            )
        chosen = {n: s for n, s in stacked(self._settings, chain).items() if s.value is not None}
        texts = {name: s.value for name, s in chosen.items() if isinstance(s.value, str)}
        numbers = {name: s.value for name, s in chosen.items() if isinstance(s.value, float)}
        years, dt = sorted(year_cells), numbers.get("dt", PARAMETERS["dt"].default)
        timed = self._profiles.of(
            chain,
            instances.positions,
            years,
            dt,
            texts.get("time_zone"),
            chosen.get("start"),
            findings,
        )
        self._report_if_empty("years", "year", len(years), chain, findings)
        self._report_if_empty("subprocesses", "subprocess", len(instances.names), chain, findings)
        if not (years and instances.names and timed):
            return None
        sizes = len(instances.names), len(years), len(timed.steps)
        if not limits.model_fits(
            *sizes, self._tables["years"].header("year"), timed.cell, findings
        ):
            return None

        accounting = texts.get("accounting", "standard")
        data = default_data(instances.subprocesses, years, timed.steps, accounting=accounting)
        sources = Sources({("year", None, year): cell for year, cell in year_cells.items()})
        sources.cells["year", None, None] = year_cells[years[0]]
        sources.cells.update({(n, None, None): s.cell for n, s in chosen.items() if n != "title"})
        for name in numbers.keys() & PARAMETERS.keys():
            data[name].values[...] = numbers[name]
        for flows in self._extra_flows:
            data = flows.fill(data, chain, instances, sources, findings)
        data = instances.describe(data, colors, sources)
        data = self._groups.add_to(data, chain, instances, sources, findings)
        for yearly in self._by_year:
            yearly.fill(data, chain, sources, findings)
        for sheet in self._by_subprocess:
            data = sheet.fill(data, chain, instances.positions, sources, findings)
        data = timed.fill(data, sources)
        own_flows = {k: v for f in self._extra_flows for k, v in f.named(chain, instances).items()}
        rate = chosen.get(settings.EXCHANGE_RATE)
        figures = CatalogueValues(instances, own_flows, units, rate, sources, findings)
        data = figures.fill(data, self._catalogue, self._choices, chain)
        windows = self._profiles.windows(chain)
        if self._peak_charges:
            windows += self._peak_charges.windows(chain)
            data = self._peak_charges.fill(data, chain, instances, sources, findings)
        warn_of_shifted_weekdays(windows, sources, findings)
        digest = self._digest
        if timed.digests:
            digest = hashlib.sha256(" ".join([digest, *timed.digests]).encode()).hexdigest()
        title = texts.get("title", "")
        return Scenario(data, title=title, units=units, sources=sources, input_hash=digest)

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
