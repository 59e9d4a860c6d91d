"""What a scenario workbook is to hold, before it is laid out on sheets."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime

import numpy as np
from numpy.typing import NDArray

from energy_cli.scenario.parameters import PARAMETERS, STEP
from energy_cli.scenario.scenario import Subprocess
from energy_cli.scenario.units import DEFAULT_UNITS

BASE = "base"

Anchors = Mapping[int, float]
Value = float | Anchors
Step = int | datetime
Series = NDArray[np.float64]


@dataclass
class Layer:
    """The rows of one scenario. All that it leaves out comes from the scenario it is based on."""

    name: str = BASE
    based_on: str = ""
    note: str = ""
    settings: dict[str, float | str] = field(default_factory=dict)
    years: Sequence[int] = ()
    time_steps: Sequence[Step] = ()
    subprocesses: list[tuple[Subprocess, str]] = field(default_factory=list)
    by_year: dict[str, Anchors] = field(default_factory=dict)
    by_subprocess: dict[str, dict[str, Value]] = field(default_factory=dict)

    def set(self, subprocess: str, **values: Value) -> None:
        for parameter, value in values.items():
            self.by_subprocess.setdefault(PARAMETERS[parameter].name, {})[subprocess] = value


@dataclass(frozen=True)
class Section:
    """A part of the README sheet. A line is a paragraph, or a label and its text."""

    heading: str
    lines: Sequence[str | tuple[str, str]]


@dataclass
class Draft:
    """`profiles` holds, by parameter and subprocess, one value for each of `steps`."""

    title: str
    base: Layer
    scenarios: list[Layer] = field(default_factory=list)
    units: Mapping[str, str] = field(default_factory=lambda: dict(DEFAULT_UNITS))
    commodities: Mapping[str, str] = field(default_factory=dict)
    steps: Sequence[Step] = ()
    profiles: dict[str, dict[str, Series]] = field(default_factory=dict)
    readme: Sequence[Section] = ()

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
        **values: Value | Series,
    ) -> None:
        """Add a subprocess with its parameters, to the base unless `to` is another scenario."""
        layer = to or self.base
        layer.subprocesses.append((subprocess, note))
        for parameter, value in values.items():
            if STEP in PARAMETERS[parameter].dims:
                self.profiles.setdefault(parameter, {})[subprocess.name] = np.asarray(value)
            else:
                assert not isinstance(value, np.ndarray)
                layer.set(subprocess.name, **{parameter: value})
