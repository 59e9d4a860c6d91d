"""A scenario's data, or results, as plain arrays."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from energy_cli.scenario import derived
from energy_cli.scenario.flows import Flow, flows_of
from energy_cli.scenario.parameters import CHARGE, COMMODITY, GROUP, PORT, STEP, SUBPROCESS, YEAR
from energy_cli.scenario.timeline import Timeline

_ORDER = (CHARGE, GROUP, SUBPROCESS, PORT, COMMODITY, YEAR, STEP)


def positions_by(keys: Iterable[Any]) -> dict[Any, list[int]]:
    """Where each key stands. A key that is not among them stands nowhere."""
    positions: dict[Any, list[int]] = defaultdict(list)
    for position, key in enumerate(keys):
        positions[key].append(position)
    return positions


class Arrays:
    """Their axes are in the order of group, subprocess, commodity, year and step."""

    def __init__(self, data: xr.Dataset) -> None:
        self.data = data
        self.names = [str(name) for name in data.variables[SUBPROCESS].values]
        self.commodities = [str(name) for name in data.variables[COMMODITY].values]
        self.years = [int(year) for year in data.variables[YEAR].values]
        self._arrays: dict[str, tuple[np.ndarray, tuple[str, ...]]] = {}
        self._has: dict[tuple[str, ...], NDArray[np.bool_]] = {}
        self._given: dict[str, NDArray[np.bool_]] = {}

    def __getitem__(self, name: str) -> np.ndarray:
        """A parameter that the data lack has its default."""
        return self._ordered(name)[0]

    def dims(self, name: str) -> tuple[str, ...]:
        return self._ordered(name)[1]

    def _ordered(self, name: str) -> tuple[np.ndarray, tuple[str, ...]]:
        if name not in self._arrays:
            array = derived.parameter(self.data, name)
            own = map(str, array.dims)
            dims = tuple(sorted(own, key=lambda dim: _ORDER.index(dim) if dim in _ORDER else -1))
            self._arrays[name] = (array.transpose(*dims) if array.ndim > 1 else array).values, dims
        return self._arrays[name]

    def grid(self, what: str | xr.Variable) -> np.ndarray:
        """By (subprocess, year, step), with a length of 1 for what it does not vary by."""
        values = derived.grid(self.data, what)
        return values[:, *(slice(None if stride else 1) for stride in values.strides[1:])]

    def is_given(self, name: str) -> NDArray[np.bool_]:
        """Where a parameter differs from its default."""
        if name not in self._given:
            self._given[name] = derived.is_given(self.data, name).values
        return self._given[name]

    def has(self, *names: str) -> NDArray[np.bool_]:
        """By subprocess or group: whether any of these is given at all."""
        if names not in self._has:
            self._has[names] = np.any([derived.anywhere(self.is_given(n)) for n in names], axis=0)
        return self._has[names].copy()

    @cached_property
    def position_of(self) -> dict[str, int]:
        """By commodity."""
        return {name: c for c, name in enumerate(self.commodities)}

    @cached_property
    def timeline(self) -> Timeline:
        return Timeline(self.data)

    @cached_property
    def flows(self) -> list[Flow]:
        return flows_of(self.data)

    @cached_property
    def two_way(self) -> NDArray[np.bool_]:
        return derived.is_two_way(self.data).values

    @cached_property
    def own_size(self) -> NDArray[np.bool_]:
        return derived.has_own_size(self.data).values

    @cached_property
    def alive(self) -> NDArray[np.bool_]:
        """By subprocess, year, and year of building."""
        return derived.alive(self.data).values
