"""One profile of a scenario, from the columns and files that replace each other in it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from energy_cli.basics.problems import Cell
from energy_cli.basics.wording import listed, listed_names, quoted
from energy_cli.reading.findings import Findings
from energy_cli.reading.series.clock import Seconds
from energy_cli.reading.series.resampling import Resampled
from energy_cli.reading.series.series import Series
from energy_cli.reading.spreadsheet.grid import column_letters
from energy_cli.reading.workbook.profile_sheet import Block, ProfileSheet
from energy_cli.reading.workbook.step_lists import REPEATS, WEEK, StepList
from energy_cli.scenario.parameters import SUBPROCESS, YEAR, Parameter
from energy_cli.scenario.regions import AT
from energy_cli.scenario.scenario import by_year
from energy_cli.scenario.sources import SourceKey, Sources

Instances = Mapping[str, Sequence[int]]
"""The positions in the data that each typed name stands for. `wind` comes before `wind@north`."""


class Steps(Protocol):
    labels: np.ndarray
    cell: Cell
    chosen_positions: Seconds
    """Of one year's steps, in the list of `time_steps`, if there is one."""

    @property
    def years(self) -> Sequence[int]:
        """The data years in which those steps are repeated, if there are several."""

    def take(
        self, steps: StepList, values: NDArray[np.float64]
    ) -> tuple[NDArray[np.float64], Seconds]: ...

    def from_file(self, series: Series, data_years: Sequence[int], /) -> Resampled: ...

    def origin(self, step: int) -> Cell: ...


@dataclass(frozen=True, eq=False)
class Part:
    """What one column of a sheet or of a file gives in each modelled step."""

    name: str
    layer: str
    year: int | None
    cell: Cell
    values: NDArray[np.float64]
    is_filled: NDArray[np.bool_]
    rows: NDArray[np.int32]
    """On the sheet, whether the cell is filled or not. 0 where there is none, as for a file."""
    column: str = ""
    treatment: str = ""


def parts_of(sheet: ProfileSheet, block: Block, instances: Instances, steps: Steps) -> list[Part]:
    parts = []
    for name, column in sheet.columns.items():
        if name in instances and column in block.cells:
            listed_values, is_filled = block.column(column)
            values, positions = steps.take(block.steps, listed_values)
            parts.append(
                Part(
                    *(name, block.layer, block.year, sheet.table.header(column), values),
                    ~np.isnan(steps.take(block.steps, np.where(is_filled, 0, np.nan))[0]),
                    np.array([*block.steps.rows, 0], np.int32)[positions],
                    column_letters(column),
                )
            )
    return parts


class ProfileStack:
    def __init__(
        self, parameter: Parameter, chain: Sequence[str], steps: Steps, findings: Findings
    ) -> None:
        self._parameter, self._chain, self._steps = parameter, chain, steps
        self._findings = findings
        self._stacked: dict[tuple[Part, ...], tuple[NDArray[np.float64], NDArray[np.int32]]] = {}
        self._sheets_with_missing_rows: set[str] = set()
        self._overruled: set[tuple[Part, Part]] = set()

    def fill(
        self, data: xr.Dataset, parts: Sequence[Part], instances: Instances, sources: Sources
    ) -> xr.Dataset:
        name, rank = self._parameter.name, {typed: n for n, typed in enumerate(instances)}
        by_position: dict[int, list[Part]] = defaultdict(list)
        for part in sorted(parts, key=lambda part: rank[part.name]):
            for position in instances[part.name]:
                by_position[position].append(part)
        is_by_year = any(part.year is not None for part in parts)
        data = by_year(data, name) if is_by_year else data
        years = data[YEAR].values.tolist() if is_by_year else [None]
        target = data[name].values.reshape(data.sizes[SUBPROCESS], len(years), -1)
        for position, own in by_position.items():
            subprocess = str(data[SUBPROCESS].values[position])
            stacks = {year: self._in_order(own, year) for year in years}
            for index, (year, stack) in enumerate(stacks.items()):
                if stack:
                    target[position, index], rows = self._stack(stack)
                    # Who asks for no year in particular is shown the first.
                    for place in ((name, subprocess, year), (name, subprocess, None)):
                        _record(sources, place, stack[-1], rows)
            self._report_years_without([y for y, stack in stacks.items() if not stack], own[0])
        return data

    def _in_order(self, parts: Sequence[Part], year: int | None) -> tuple[Part, ...]:
        """The last counts most. A year's own rows stand above those for all years, in any layer."""
        by_name: dict[str, list[Part]] = defaultdict(list)
        for part in parts:
            if part.year in (None, year):
                by_name[part.name].append(part)

        def level(part: Part) -> int:
            return self._chain.index(part.layer)

        ranked: list[tuple[int, Part]] = []
        for own in by_name.values():
            own.sort(key=lambda part: (part.year is not None, level(part)))
            newest = max(own, key=level)
            if level(newest) > level(own[-1]):
                self._note_overruled(newest, own[-1])
            # Against other names, a part counts no more than those that stand above it.
            ranked += [(min(map(level, own[at:])), part) for at, part in enumerate(own)]
        return tuple(part for _, part in sorted(ranked, key=lambda pair: pair[0]))

    def _stack(self, parts: tuple[Part, ...]) -> tuple[NDArray[np.float64], NDArray[np.int32]]:
        """The value in each modelled step, and its row in the topmost column, or 0."""
        if parts in self._stacked:
            return self._stacked[parts]
        top, size = parts[-1], len(self._steps.labels)
        values, giver, rows = np.full(size, np.nan), np.full(size, -1), np.zeros(size, np.int32)
        for index, part in enumerate(parts):
            self._warn_of_inherited(part, (part.rows > 0) & ~part.is_filled & (giver >= 0))
            self._note_replaced(
                part, [parts[i] for i in np.unique(giver[part.is_filled]) if i >= 0]
            )
            values[part.is_filled], giver[part.is_filled] = part.values[part.is_filled], index
            if part.cell == top.cell:
                is_own = part.is_filled | ((giver < 0) & (part.rows > 0))
                rows[is_own] = part.rows[is_own]
        self._report_holes(top, (giver < 0) & (rows > 0), rows)
        self._report_missing(top, np.flatnonzero((giver < 0) & (rows == 0)))
        known = values[~np.isnan(values)]
        # Only a scenario with errors has gaps. They are filled so that checks can go on.
        values = np.nan_to_num(values, nan=known.mean() if known.size else 1)
        return self._stacked.setdefault(parts, (values, rows))

    def _note_overruled(self, part: Part, kept: Part) -> None:
        if (part, kept) not in self._overruled:
            self._overruled.add((part, kept))
            self._findings.add(
                "note",
                part.cell,
                f"{quoted(part.layer)} gives the {self._parameter.name} of {quoted(part.name)} "
                f"anew, but {kept.year} keeps its own from {quoted(kept.layer)}.",
                f"To change it too, add rows for that scenario with the year {kept.year}.",
            )

    def _note_replaced(self, part: Part, replaced: Sequence[Part]) -> None:
        for name in dict.fromkeys(p.name for p in replaced if p.name.startswith(part.name + AT)):
            self._findings.add(
                "note",
                part.cell,
                f"In {quoted(part.layer)}, the {self._parameter.name} of {quoted(part.name)} also "
                f"replaces that of {quoted(name)}.",
                f"To keep it, give {quoted(name)} in that scenario too.",
            )

    def _warn_of_inherited(self, part: Part, is_inherited: NDArray[np.bool_]) -> None:
        if is_inherited.any():
            who = quoted(part.layer) if part.year is None else f"The year {part.year}"
            self._findings.warn(
                Cell(part.cell.sheet, f"{part.column}{part.rows[is_inherited][0]}"),
                f"{who} fills the profile of {quoted(part.name)} in only some of its rows. "
                f"The {is_inherited.sum()} blank cells are inherited.",
                "If that is not meant, fill them in.",
            )

    def _report_holes(self, part: Part, is_hole: NDArray[np.bool_], rows: np.ndarray) -> None:
        edges = np.flatnonzero(np.diff(is_hole, prepend=False, append=False))
        for start, end in edges.reshape(-1, 2):
            extent = "this cell is" if end - start == 1 else f"{end - start} cells from here on are"
            self._findings.error(
                Cell(part.cell.sheet, f"{part.column}{rows[start]}"),
                f"The profile of {quoted(part.name)} has a hole: {extent} blank.",
                "Give a number for every modelled time step, 0 if that is meant.",
            )

    def _report_missing(self, part: Part, missing: np.ndarray) -> None:
        where = quoted(part.cell.sheet) + ("" if part.year is None else f", in {part.year},")
        if missing.size and where not in self._sheets_with_missing_rows:
            self._sheets_with_missing_rows.add(where)
            steps = self._steps.labels[missing].tolist()
            self._findings.error(
                self._steps.origin(missing[0]),
                f"The sheet {where} has no row for the time step{'s' * (len(steps) > 1)} "
                f"{listed_names(steps)}.",
                "Add the rows there, or list on 'time_steps' only steps that every profile has."
                + (REPEATS if 0 < part.is_filled.sum() <= min(WEEK, missing.size) else "")
                + ("" if part.year is None else " All modelled years use the same 't'."),
                steps[0],
                [part.cell],
            )

    def _report_years_without(self, years: list[int | None], part: Part) -> None:
        """A profile without a default cannot be had in some years only, as the checks say."""
        default = self._parameter.default
        if years and not np.isnan(default):
            self._findings.warn(
                part.cell,
                f"{quoted(part.name)} has its {self._parameter.name} in some years, but not in "
                f"{listed(years)}, where it is {default:g}.",
                "If that is not meant, add rows that leave 'year' blank: they hold for the others.",
            )


def _record(sources: Sources, place: SourceKey, part: Part, rows: NDArray[np.int32]) -> None:
    if place in sources.cells:
        return
    sources.cells[place] = part.cell
    if part.column:
        sources.profile_rows[place] = part.column, rows
    if part.treatment:
        sources.treatments[place] = part.treatment
