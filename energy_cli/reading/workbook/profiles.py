"""A workbook's time steps and profiles, from its sheets, files, weather and schedules."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import xarray as xr

from energy_cli.basics.problems import Cell
from energy_cli.reading import limits
from energy_cli.reading.findings import Findings
from energy_cli.reading.names import Spellings
from energy_cli.reading.series.stamps import Stamp
from energy_cli.reading.table import Table
from energy_cli.reading.workbook import profile_slips as slips
from energy_cli.reading.workbook.data_years import RepeatedSteps
from energy_cli.reading.workbook.layers import Layers, topmost
from energy_cli.reading.workbook.listed_steps import ListedSteps, warn_of_spacing
from energy_cli.reading.workbook.profile_sheet import ProfileSheet
from energy_cli.reading.workbook.profile_stack import Instances, Part, ProfileStack, Steps, parts_of
from energy_cli.reading.workbook.schedules import Schedules
from energy_cli.reading.workbook.series_rows import Opened, SeriesFiles, part_of
from energy_cli.reading.workbook.series_sheet import SeriesSheet
from energy_cli.reading.workbook.settings import Setting
from energy_cli.reading.workbook.start import dated, steps_in_a_year
from energy_cli.reading.workbook.step_columns import with_step_columns
from energy_cli.reading.workbook.step_lists import StepColumns, StepList, are_of_one_kind
from energy_cli.reading.workbook.weather_rows import (
    open_weather,
    warn_of_other_weather,
    warn_of_site_clock,
)
from energy_cli.reading.workbook.weather_sheet import WeatherSheet
from energy_cli.reading.workbook.windows import TypedWindow
from energy_cli.scenario.parameters import PARAMETERS, PROFILES, STEP, YEAR
from energy_cli.scenario.sources import Sources
from energy_cli.scenario.timeline import Timeline


class Profiles:
    """The sheets are read here, once. A file is read when the first scenario needs it."""

    def __init__(
        self,
        tables: Mapping[str, Table],
        layers: Layers,
        names: Spellings,
        path: Path,
        series_dir: Path | None,
    ) -> None:
        columns = StepColumns((table for table in tables.values() if "t" in table.columns), layers)
        self._chosen = columns.lists(tables.get("time_steps"))
        self._sheets = {
            name: ProfileSheet(PARAMETERS[name], table, columns, names, layers.findings)
            for name, table in tables.items()
            if name in PROFILES
        }
        self._series = SeriesSheet(tables.get("series"), layers, names)
        self._weather = WeatherSheet(tables.get("weather"), layers, names)
        from_files = [*self._series.rows, *self._weather.rows]
        self._files = SeriesFiles(path, series_dir if from_files else None)
        self._schedules = Schedules(tables.get("schedules"), layers, names)
        rows = self._given = [
            slips.Given(row.parameter, row.name, row.layer, row.year, row.cells[column])
            for own, column in ((from_files, "file"), (self._schedules.rows, "value"))
            for row in own
        ]
        years = [(row.year, row.cells["year"]) for row in from_files]
        years += [(row.year, row.cells["year"]) for row in self._schedules.rows]
        slips.report_two_sheets(rows, layers.findings)
        for sheet in self._sheets.values():
            slips.report_two_places(sheet, rows, layers.findings)
            slips.warn_of_empty_columns(sheet, rows, layers.findings)
            years += [(block.year, sheet.year_cell(block)) for block in sheet.blocks]
        slips.warn_of_other_years(years, tables.get("years"), layers.findings)

    def of(
        self,
        chain: Sequence[str],
        instances: Instances,
        years: Sequence[int],
        dt: float,
        time_zone: str | None,
        start: Setting | None,
        findings: Findings,
    ) -> "ScenarioProfiles | None":
        """None if the time steps cannot be told."""
        blocks = [
            (sheet, block)
            for sheet in self._sheets.values()
            for block in sheet.blocks_in(chain, instances, years)
        ]
        lists = [block.steps for _, block in blocks]
        rows = self._series.rows_in(chain, instances, years, findings)
        chosen = topmost(self._chosen, chain)
        is_dated = any(Stamp in steps.kinds for steps in filter(None, (chosen, *lists)))
        opened = [self._files.open(row, time_zone, is_dated, findings) for row in rows]
        weather = self._weather.rows_in(chain, instances, years, findings)
        opened += open_weather(weather, self._files, time_zone, findings)
        rows += weather
        files = [file for file in opened if file]
        count = 1
        if start and isinstance(start.value, Stamp) and not (lists or rows or chosen):
            count = min(steps_in_a_year(start.value, dt), limits.STEPS + 1)
        steps = _steps(chosen, lists, files, dt, time_zone, count, findings)
        if steps is None or not len(steps.labels):
            return None
        parts: dict[str, list[Part]] = {name: [] for name in PROFILES}
        for sheet, block in blocks:
            parts[sheet.parameter.name] += parts_of(sheet, block, instances, steps)
        for row, file in zip(rows, opened, strict=True):
            parts[row.parameter].append(part_of(row, file, steps, findings))
        for name in PROFILES:
            slips.warn_of_profiles_elsewhere(name, self._columns(name), chain, instances, findings)
        warn_of_other_weather(files, findings)
        has_local_steps = bool(lists or self.windows(chain)) or not all(f.data_years for f in files)
        warn_of_site_clock(files, time_zone, has_local_steps, findings)
        if time_zone is None:
            slips.warn_of_mixed_clocks(lists, files, findings)
        # Without the setting, stamps with offsets are shown in UTC, wherever the site is.
        if time_zone or files:
            slips.warn_of_sun_at_night(parts["availability_profile"], steps.labels, findings)
        digests = [file.digest for file in files]
        return ScenarioProfiles(
            steps,
            chosen,
            parts,
            self._schedules,
            chain,
            instances,
            time_zone,
            start,
            findings,
            digests,
        )

    def windows(self, chain: Sequence[str]) -> list[TypedWindow]:
        return [row.when for row in self._schedules.rows if row.layer in chain]

    def _columns(self, parameter: str) -> Iterator[tuple[str, str, Cell]]:
        """The name, layer and cell of each column that the workbook has of a profile."""
        if sheet := self._sheets.get(parameter):
            for name, column in sheet.columns.items():
                layers = (block.layer for block in sheet.blocks if column in block.cells)
                yield from ((name, layer, sheet.table.header(column)) for layer in layers)
        yield from ((g.name, g.layer, g.cell) for g in self._given if g.parameter == parameter)


@dataclass(frozen=True)
class ScenarioProfiles:
    _steps: Steps
    _chosen: StepList | None
    _parts: Mapping[str, Sequence[Part]]
    _schedules: Schedules
    _chain: Sequence[str]
    _instances: Instances
    _time_zone: str | None
    _start: Setting | None
    _findings: Findings
    digests: list[str]
    """Of the files that were read."""

    @property
    def steps(self) -> np.ndarray:
        return self._steps.labels

    @property
    def cell(self) -> Cell:
        return self._steps.cell

    def fill(self, data: xr.Dataset, sources: Sources) -> xr.Dataset:
        steps, findings = self._steps, self._findings
        data = with_step_columns(
            data, self._chosen, steps.chosen_positions, steps.years, sources, findings
        )
        if isinstance(steps, RepeatedSteps) and steps.years:
            sources.cells.setdefault(("period", None, None), steps.years_cell)
        warn_of_spacing(Timeline(data), sources, self.cell, findings)
        if self._start and isinstance(start := self._start.value, Stamp):
            data = dated(data, start, self._time_zone, self._start.cell, findings)
        if self._time_zone and data[STEP].dtype.kind == "M":
            data.attrs["time_zone"] = self._time_zone
        parts = {name: list(own) for name, own in self._parts.items()}
        place = self._chain, self._instances, data[YEAR].values.tolist(), Timeline(data)
        for name, part in self._schedules.parts(*place, findings):
            slips.warn_of_lost_profile(name, part, self._parts[name], self._chain, findings)
            parts[name].append(part)
        for name, own in parts.items():
            stack = ProfileStack(PARAMETERS[name], self._chain, steps, findings)
            data = stack.fill(data, own, self._instances, sources)
        return data


def _steps(
    chosen: StepList | None,
    lists: Sequence[StepList],
    files: Sequence[Opened],
    dt: float,
    zone: str | None,
    count: int,
    findings: Findings,
) -> Steps | None:
    """There are `count` steps if nothing lists any."""
    every = [*([chosen] if chosen else []), *lists]
    if not (stamped := [file for file in files if file.data_years]):
        count = len(files[0].series.values) if files else count
        is_one_kind = are_of_one_kind(every, findings)
        return ListedSteps(chosen, lists, count, zone, findings) if is_one_kind else None
    if not all(are_of_one_kind([steps], findings) for steps in every):
        return None
    # A typical year has no weekdays, so a real one sets the calendar.
    stamped.sort(key=lambda file: file.series.is_typical_year)
    return RepeatedSteps(stamped, dt, zone, chosen, lists, stamped[0].row.cells["file"], findings)
