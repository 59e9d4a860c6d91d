"""A page of what a workbook or techmap says, before anything is solved."""

from collections.abc import Sequence
from pathlib import Path

from energy_cli.basics.problems import InvalidInput, Problem
from energy_cli.basics.wording import counted, listed, span
from energy_cli.planning.validation import Validation, validate_book
from energy_cli.reading import Book
from energy_cli.reading.names import key
from energy_cli.report.blocks import Block, KeyFigure, KeyFigures, Page, Section, Table
from energy_cli.report.catalogue import catalogue_tables
from energy_cli.report.diagram import system_section
from energy_cli.report.entries import entries_of, steps_text
from energy_cli.report.html import write_page
from energy_cli.report.inputs.profiles import profile_section, varies_by_year
from energy_cli.report.inputs.scenarios import scenario_section
from energy_cli.report.inputs.subprocesses import subprocess_section, system_table
from energy_cli.results.record import catalogue_inputs
from energy_cli.scenario.parameters import COMMODITY, STEP, SUBPROCESS, YEAR
from energy_cli.scenario.regions import region_names
from energy_cli.scenario.scenario import Scenario
from energy_cli.scenario.timeline import Timeline

_WORST_FIRST = ("error", "warning", "note")


def write_inputs(book: Book, path: Path, name: str | None = None) -> Validation:
    """Of one scenario, and how the others differ. With errors, it shows what could be read."""
    scenario, problems = book.attempt(name)
    if name is not None and key(name) not in map(key, book.scenario_names):
        raise InvalidInput(problems)
    found = validate_book(book, name)
    write_page(_page(book, scenario, found), path)
    return found


def _page(book: Book, scenario: Scenario | None, found: Validation) -> Page:
    problems = _problem_table(found.problems)
    if scenario is None:
        alert = "The inputs cannot be shown.", "Mend the errors below, and make this page again."
        return Page(book.path.name, "Inputs", [Section("Problems", [problems])], [alert])
    entries = entries_of(scenario)
    overview: list[Block] = [_key_figures(scenario, found), problems, system_table(entries)]
    taken = catalogue_inputs(scenario.sources)
    overview += catalogue_tables(scenario.data, taken, scenario.units.labels)
    sections = [
        Section("Overview", overview),
        system_section(scenario.data),
        subprocess_section(scenario.data, entries),
        profile_section(scenario),
        scenario_section(book, scenario, entries),
    ]
    years = scenario.data[YEAR].values.tolist() if varies_by_year(scenario) else []
    return Page(
        scenario.title or book.path.stem,
        f"Inputs of {book.path.name}, scenario {scenario.name}. Nothing has been solved.",
        [section for section in sections if section.blocks],
        _alerts(found.scenarios[scenario.name]),
        years=years,
        year=years[0] if years else None,
        regions=region_names(scenario.data),
    )


def _alerts(status: str) -> list[tuple[str, str]]:
    if status == "invalid":
        text = "It cannot be run. Where a cell could not be read, this page shows a stand-in."
        return [("This scenario has errors.", text)]
    if status == "infeasible":
        return [("No plan can meet all its limits.", "The problems below say why.")]
    return []


def _key_figures(scenario: Scenario, found: Validation) -> KeyFigures:
    data, severities = scenario.data, [problem.severity for problem in found.problems]
    regions, years = region_names(data), data[YEAR].values.tolist()
    size = counted(data.sizes[COMMODITY], "commodity", "commodities")
    size += f" in {counted(len(regions), 'region')}" if regions else ""
    errors, warnings = severities.count("error"), severities.count("warning")
    dt = f"of {Timeline(data).lengths()}"
    checked = f"in {listed(found.scenarios, 3)}"
    return KeyFigures(
        [
            KeyFigure("Subprocesses", f"{data.sizes[SUBPROCESS]:,}", "", size),
            KeyFigure("Modelled years", str(len(years)), "", span(years)),
            KeyFigure("Time steps", f"{data.sizes[STEP]:,}", dt, steps_text(scenario)),
            KeyFigure("Errors", f"{errors:,}", f"and {counted(warnings, 'warning')}", checked),
        ]
    )


def _problem_table(problems: Sequence[Problem]) -> Table:
    rows = [
        [
            problem.severity.capitalize(),
            f"{problem.message} {problem.remedy or ''}".strip(),
            ", ".join(str(cell) for cell in (problem.cell, *problem.related) if cell),
        ]
        for problem in sorted(problems, key=lambda p: _WORST_FIRST.index(p.severity))
    ]
    grave = sum(problem.severity != "note" for problem in problems)
    shown = min(max(grave, 3), 15)
    header = ["Kind", "Problem", "Cell"]
    return Table("Problems found", header, rows, text_columns=3, shown=shown, empty="None.")
