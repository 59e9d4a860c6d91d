"""Profiles that can be read, but that do nothing, or something else than was meant."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from energy_cli.basics.problems import Cell
from energy_cli.basics.wording import listed, quoted
from energy_cli.reading import cells
from energy_cli.reading.findings import Findings
from energy_cli.reading.series.daylight import peak_at_night
from energy_cli.reading.series.stamps import Stamp
from energy_cli.reading.table import Table
from energy_cli.reading.workbook.profile_sheet import ProfileSheet
from energy_cli.reading.workbook.profile_stack import Instances, Part
from energy_cli.reading.workbook.series_rows import Opened
from energy_cli.reading.workbook.step_lists import SET_ZONE, StepList
from energy_cli.scenario.regions import AT

_WITHOUT = {
    "availability_profile": "it can run in full at any time",
    "output_profile": "the timing of its output is free",
}
"""A price or an efficiency that varies in one scenario alone is an ordinary thing to try."""


class Given(NamedTuple):
    """A row of `series` or of `schedules`."""

    parameter: str
    name: str
    layer: str
    year: int | None
    cell: Cell


def report_two_sheets(rows: Iterable[Given], findings: Findings) -> None:
    first: dict[tuple[object, ...], Cell] = {}
    for row in rows:
        if (other := first.setdefault(row[:3], row.cell)).sheet != row.cell.sheet:
            findings.error(
                row.cell,
                f"The {row.parameter} of {quoted(row.name)} is given here and on the sheet "
                f"{quoted(other.sheet)}.",
                "A column may come from one place only: delete the rows on one of the two.",
                row.name,
                [other],
            )


def warn_of_lost_profile(
    parameter: str, schedule: Part, others: Sequence[Part], chain: Sequence[str], findings: Findings
) -> None:
    """A schedule replaces a column from elsewhere as a whole, even where it picks no step."""
    for other in others if not schedule.rows.all() else ():
        is_same = other.name in (schedule.name, schedule.name.partition(AT)[0])
        is_same |= other.name.startswith(schedule.name + AT)
        own, its = ((chain.index(part.layer), AT in part.name) for part in (schedule, other))
        if is_same and its < own:
            findings.warn(
                schedule.cell,
                f"The schedule replaces the whole {parameter} of {quoted(schedule.name)} from "
                f"{other.cell}. Steps that no row picks get "
                f"{schedule.values[schedule.rows == 0][0]:g}.",
                "If that is meant, begin the schedule with a row for all times. If not, change "
                "the profile where it stands.",
            )
            return


def report_two_places(sheet: ProfileSheet, rows: Iterable[Given], findings: Findings) -> None:
    for row in rows:
        column = sheet.columns.get(row.name, 0) if row.parameter == sheet.parameter.name else 0
        if any(
            column in b.cells for b in sheet.blocks if (b.layer, b.year) == (row.layer, row.year)
        ):
            findings.error(
                row.cell,
                f"The {row.parameter} of {quoted(row.name)} is given here and on its own sheet.",
                "A column may come from one place only: delete this row, or that column.",
                row.name,
                [sheet.table.header(column)],
            )


def warn_of_empty_columns(sheet: ProfileSheet, rows: Iterable[Given], findings: Findings) -> None:
    from_files = {row.name for row in rows if row.parameter == sheet.parameter.name}
    for name, column in sheet.columns.items():
        if name not in from_files and not any(column in block.cells for block in sheet.blocks):
            message = f"The column is empty, so it gives {quoted(name)} no {sheet.parameter.name}."
            findings.warn(sheet.table.header(column), message, "Fill it, or delete it.", name)


def warn_of_other_years(
    places: Iterable[tuple[int | None, Cell]], table: Table | None, findings: Findings
) -> None:
    """`table` is the sheet `years`. What any scenario models counts."""
    rows = table.rows(Findings()) if table else ()
    years = {year for row in rows if (year := row.read("year", cells.year)) is not None}
    for year, cell in places:
        if year is not None and years and year not in years:
            findings.warn(
                cell,
                f"{year} is not a modelled year, so the rows that name it have no effect.",
                f"'year' is {listed(sorted(years), word='or')}, or blank for all. "
                "It is not the year that the data were measured in.",
                year,
            )


def warn_of_profiles_elsewhere(
    parameter: str,
    given: Iterable[tuple[str, str, Cell]],
    chain: Sequence[str],
    instances: Instances,
    findings: Findings,
) -> None:
    """`given` has the name, the layer and the cell of each column in the whole workbook."""
    columns = [column for column in given if column[0] in instances]
    served = {p for name, layer, _ in columns if layer in chain for p in instances[name]}
    for name, layer, cell in columns if parameter in _WITHOUT else ():
        if served.isdisjoint(instances[name]):
            served.update(instances[name])
            findings.warn(
                cell,
                f"{quoted(name)} has an {parameter} in {quoted(layer)}, but none in "
                f"{quoted(chain[-1])}, where {_WITHOUT[parameter]}.",
                "If that is not meant, add rows that leave 'scenario' blank.",
                name,
            )


def warn_of_mixed_clocks(
    lists: Sequence[StepList], files: Sequence[Opened], findings: Findings
) -> None:
    """Without the setting time_zone, stamps that say nothing of their clock count as UTC."""
    known: dict[str, None] = {}
    assumed: dict[Cell, tuple[str, str]] = {}
    for steps in (steps for steps in lists if Stamp in steps.kinds):
        is_bare = steps.stamps.is_bare
        if not is_bare.all():
            known[steps.table.grid.name] = None
        if is_bare.any() and not steps.is_utc:
            assumed[steps.cell(int(is_bare.argmax()))] = "These stamps", SET_ZONE
    for file in (file for file in files if file.data_years):
        name = file.series.column.table.file_name
        if file.series.is_zone_assumed:
            remedy = "Type their zone in 'time_zone', even if it is UTC."
            assumed[file.row.cells["time_zone"]] = f"The stamps of {quoted(name)}", remedy
        else:
            known[name] = None
    for cell, (whose, remedy) in assumed.items() if known else ():
        message = (
            f"{whose} have no time zone and count as UTC, while others, in "
            f"{quoted(next(iter(known)))}, have one. The two clocks may differ."
        )
        findings.warn(cell, message, remedy)


def warn_of_sun_at_night(parts: Sequence[Part], steps: np.ndarray, findings: Findings) -> None:
    for part in parts if steps.dtype.kind == "M" else ():
        known = ~np.isnan(part.values)
        if known.any() and (hour := peak_at_night(steps[known], part.values[known])) is not None:
            findings.warn(
                part.cell,
                f"{quoted(part.name)} looks like solar output, but peaks at about {hour:02}:00.",
                "Check the zone of its stamps, and that the setting time_zone is the site's own.",
                part.name,
            )
