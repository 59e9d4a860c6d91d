"""What a scenario workbook is to hold, before it is laid out on sheets."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import cast

import numpy as np
from numpy.typing import NDArray

from energy_cli.scenario.parameters import EXTRA_FLOWS, PARAMETERS, STEP
from energy_cli.scenario.scenario import Subprocess
from energy_cli.scenario.units import DEFAULT_UNITS

BASE = "base"

Anchors = Mapping[int, float]
Value = float | Anchors
ByCommodity = Mapping[str, Value]
Step = int | datetime
Series = NDArray[np.float64]


@dataclass(frozen=True)
class SubprocessRow:
    """A row of the sheet `subprocesses`. With no `regions`, it exists in all."""

    subprocess: Subprocess
    note: str = ""
    regions: Sequence[str] = ()
    technology: str = ""
    values: Mapping[str, float] = field(default_factory=dict)
    """The parameters that stand in the row itself."""


@dataclass(frozen=True)
class SeriesRow:
    """A row of the sheet `series`."""

    parameter: str
    subprocess: str
    file: str
    column: str | None = None
    factor: float | None = None
    time_zone: str | None = None
    data_year: int | str | None = None
    year: int | None = None
    note: str = ""


@dataclass(frozen=True)
class CalendarRow:
    """A row of the sheet `schedules`, with a `parameter`, or of `peak_charges`, with a `per`."""

    subprocess: str
    value: float
    months: str = ""
    days: str = ""
    hours: str = ""
    parameter: str = ""
    per: str = ""
    note: str = ""


@dataclass
class Layer:
    """The rows of one scenario. All that it leaves out comes from the scenario it is based on."""

    name: str = BASE
    based_on: str = ""
    note: str = ""
    settings: dict[str, float | str | datetime] = field(default_factory=dict)
    years: Sequence[int] = ()
    time_steps: Sequence[Step] = ()
    step_columns: dict[str, Sequence[float | str]] = field(default_factory=dict)
    """The dt, w or period of each of the `time_steps`."""
    regions: dict[str, tuple[float, float] | None] = field(default_factory=dict)
    """Each with its latitude and longitude."""
    subprocesses: list[SubprocessRow] = field(default_factory=list)
    groups: dict[str, Mapping[str, float]] = field(default_factory=dict)
    """The factor of each member."""
    series: list[SeriesRow] = field(default_factory=list)
    weather: list[dict[str, float | str]] = field(default_factory=list)
    """Rows by column."""
    calendar: list[CalendarRow] = field(default_factory=list)
    by_year: dict[str, Anchors] = field(default_factory=dict)
    by_subprocess: dict[str, dict[str, Value]] = field(default_factory=dict)
    extra_flows: dict[str, dict[tuple[str, str], Value]] = field(default_factory=dict)
    """By parameter, and then by subprocess and commodity."""
    profiles: dict[str, dict[int | None, dict[str, Series]]] = field(default_factory=dict)
    """By parameter, year (None for all others) and subprocess: a value for each step."""

    def set(
        self, name: str, /, year: int | None = None, **values: Value | Series | ByCommodity
    ) -> None:
        """`name` may be an instance or a group. `year` is the one for which profiles hold."""
        for parameter, value in values.items():
            if STEP in PARAMETERS[parameter].dims:
                by_year = self.profiles.setdefault(parameter, {})
                by_year.setdefault(year, {})[name] = np.asarray(value)
            elif parameter in EXTRA_FLOWS:
                flows = {(name, c): factor for c, factor in cast(ByCommodity, value).items()}
                self.extra_flows.setdefault(parameter, {}).update(flows)
            else:
                assert year is None and not isinstance(value, np.ndarray)
                self.by_subprocess.setdefault(parameter, {})[name] = cast(Value, value)


@dataclass(frozen=True)
class Section:
    """A part of the README sheet. A line is a paragraph, or a label and its text."""

    heading: str
    lines: Sequence[str | tuple[str, str]]


@dataclass
class Draft:
    """`steps` label the rows of the profile sheets."""

    title: str
    base: Layer
    scenarios: list[Layer] = field(default_factory=list)
    units: Mapping[str, str] = field(default_factory=lambda: dict(DEFAULT_UNITS))
    commodities: Mapping[str, str] = field(default_factory=dict)
    places: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    """The carrier and the region of those commodities that have a name of their own."""
    steps: Sequence[Step] = ()
    readme: Sequence[Section] = ()
    files: Mapping[str, str] = field(default_factory=dict)
    """The text of each file that belongs beside the workbook, by its name."""

    @property
    def layers(self) -> list[Layer]:
        return [self.base, *self.scenarios]

    def scenario(self, name: str, note: str, based_on: str = BASE) -> Layer:
        self.scenarios.append(Layer(name, based_on, note))
        return self.scenarios[-1]

    def add(
        self,
        subprocess: Subprocess,
        note: str,
        to: Layer | None = None,
        /,
        regions: Sequence[str] = (),
        **values: Value | Series | ByCommodity,
    ) -> None:
        """Add a subprocess with its parameters, to the base unless `to` is another scenario."""
        layer = to or self.base
        layer.subprocesses.append(SubprocessRow(subprocess, note, regions))
        layer.set(subprocess.name, None, **values)
