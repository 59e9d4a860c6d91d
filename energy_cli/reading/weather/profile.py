"""What a model of the weather is asked, and what it answers."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from energy_cli.basics.wording import quoted
from energy_cli.reading.cells import Unreadable
from energy_cli.reading.series.clock import Mask
from energy_cli.reading.series.doubts import Doubt
from energy_cli.reading.series.files import Column
from energy_cli.reading.series.periods import duration
from energy_cli.reading.weather.quantities import Values
from energy_cli.reading.weather.weather import Weather
from energy_cli.scenario.timeline import HOURS_PER_YEAR


@dataclass
class Request:
    weather: Weather
    options: Mapping[str, Any]
    """The model's columns, with their defaults."""
    typed: frozenset[str]
    """Those of them that the row fills."""
    column: str | None
    is_wanted: Mask
    """The periods of the data years that are modelled."""
    zone: str | None
    """The setting time_zone."""
    read: dict[Column, Values] = field(default_factory=dict)
    """All that the model has asked for. A hole in any of it is one in the profile."""

    def filled(self, column: Column, quantity: str) -> Values:
        """With holes bridged, for now: they are reported if a modelled step lies in one."""
        values = self.read[column] = self.weather.values(column, quantity)
        middles, is_known = self.weather.middles, ~np.isnan(values)
        if not is_known.any():
            name = f"{quoted(column.name)} in {quoted(self.weather.file.data.name)}"
            raise Unreadable(f"{name} has no value that can be real.", "Use another file.")
        return np.where(is_known, values, np.interp(middles, middles[is_known], values[is_known]))

    def mean(self, values: Values) -> float:
        return float(np.average(values, weights=self.weather.hours * self.is_wanted))

    def full_load_hours(self, shares: Values) -> float:
        return HOURS_PER_YEAR * self.mean(shares)

    def insist_on_periods(self, longest: int, model: str) -> None:
        if (length := self.weather.periods.resolution.max()) > longest:
            raise Unreadable(
                f"{quoted(self.weather.file.data.name)} has a value every {duration(length)}, "
                f"which is too coarse for the model {quoted(model)}.",
                "Use a file with hourly values.",
            )


@dataclass(frozen=True)
class Profile:
    values: Values
    """By period."""
    made_of: str
    """The model with its figures, in words."""
    outcome: str
    doubts: list[Doubt]
