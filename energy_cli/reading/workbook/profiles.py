"""A workbook's time steps and profiles, whether its sheets hold them or name files that do."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import xarray as xr

from energy_cli.problems import Cell
from energy_cli.reading.findings import Findings
from energy_cli.reading.table import Table
from energy_cli.reading.workbook.layers import Layers, topmost
from energy_cli.reading.workbook.listed_steps import ListedSteps, warn_of_spacing
from energy_cli.reading.workbook.old_profiles import ProfileSheet  # noqa: F401
from energy_cli.reading.workbook.profile_sheet import ProfileSheet as Sheet
from energy_cli.reading.workbook.profile_stack import Instances, Part, ProfileStack, Steps, parts_of
from energy_cli.reading.workbook.step_lists import StepColumns, are_of_one_kind
from energy_cli.reading.workbook.structure import Spellings
from energy_cli.scenario.parameters import PARAMETERS, STEP
from energy_cli.scenario.sources import Sources

PROFILES = [name for name, parameter in PARAMETERS.items() if STEP in parameter.dims]


class Profiles:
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
            name: Sheet(PARAMETERS[name], table, columns, names, layers.findings)
            for name, table in tables.items()
            if name in PROFILES
        }

    def of(
        self,
        chain: Sequence[str],
        instances: Instances,
        years: Sequence[int],
        dt: float,
        time_zone: str | None,
        findings: Findings,
    ) -> "ScenarioProfiles | None":
        """None if the time steps cannot be told."""
        blocks = {n: sheet.blocks_in(chain, instances, years) for n, sheet in self._sheets.items()}
        lists = [block.steps for own in blocks.values() for block in own]
        chosen = topmost(self._chosen, chain)
        if not are_of_one_kind([*([chosen] if chosen else []), *lists], findings):
            return None
        steps = ListedSteps(chosen, lists, 1, time_zone, findings)

        def parts(name: str) -> list[Part]:
            sheet = self._sheets[name]
            return [p for block in blocks[name] for p in parts_of(sheet, block, instances, steps)]

        return ScenarioProfiles(steps, {n: parts(n) for n in blocks}, chain, instances, findings)


@dataclass
class ScenarioProfiles:
    _steps: Steps
    _parts: Mapping[str, Sequence[Part]]
    _chain: Sequence[str]
    _instances: Instances
    _findings: Findings
    digests: list[str] = field(default_factory=list)

    @property
    def steps(self) -> np.ndarray:
        return self._steps.labels

    @property
    def cell(self) -> Cell:
        return self._steps.cell

    def fill(self, data: xr.Dataset, sources: Sources) -> xr.Dataset:
        for name, parts in self._parts.items():
            stack = ProfileStack(PARAMETERS[name], self._chain, self._steps, self._findings)
            data = stack.fill(data, parts, self._instances, sources)
        warn_of_spacing(
            self.steps, float(data["dt"]), sources.cell("dt") or self.cell, self._findings
        )
        return data
