"""The time steps worth checking, and the bounds that each subprocess's own inputs set in them.

Every rule that holds in each step also holds for the mean of a year, so that mean is checked as
one more column, the last. Leaving steps out can hide a conflict, but never invents one.
"""

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from energy_cli.checks.citing import Citations, Entry
from energy_cli.checks.values import LARGEST
from energy_cli.infeasibility.arithmetic.bounds import NOTHING, UNLIMITED, Bound, Floats, Place
from energy_cli.infeasibility.mends import is_need
from energy_cli.scenario import derived
from energy_cli.scenario.parameters import OUTSIDE, PARAMETERS, STEP

MOST_VALUES = 300_000
"""Subprocesses x years x steps that are checked, in a model that has more."""
FEWEST_STEPS = 48


class InitialBounds:
    """Bounds are coherent powers. Derivatives are by inputs in the workbook's units."""

    def __init__(self, given: Citations) -> None:
        self.given, self.count = given, len(given[STEP])
        profiles = ("availability_profile", "output_profile")
        data = given.data.assign(
            {name: derived.without_noise(given.data.variables[name]) for name in profiles}
        )
        self.usable, shapes = (
            given.grid(derived.usable(data)),
            given.grid(data.variables["output_profile"]),
        )
        self.shapes = shapes / given.timeline.mean(shapes)[..., None]
        self.shaped = given.has("output_profile")
        self.steps = self._hardest_steps()
        self.mean = len(self.steps)
        self.is_mean = np.arange(self.mean + 1) == self.mean
        self.shape = len(given.years), self.mean + 1

    def step(self, place: Place) -> int | None:
        return None if place[1] == self.mean else int(self.steps[place[1]])

    def columns(self, by_step: Floats, for_mean: Floats) -> Floats:
        """From values by (year, step), and by year for the mean."""
        if by_step.shape[1] == 1:
            return by_step
        return np.column_stack([by_step[:, self.steps], for_mean])

    def scaled(self, bound: Bound, factor: Floats | float, subprocess: int, *names: str) -> Bound:
        """`names` are the inputs behind the factor."""

        def reasons(place: Place) -> list[Entry]:
            return [self.given.entry(n, subprocess, place[0], self.step(place)) for n in names]

        return bound.times(factor, reasons)

    def input(self, name: str, subprocess: int) -> Bound:
        """A yearly limit. Energies count as mean power."""
        given = self.given
        energies = {"min_eout": given.least_energy, "max_eout": given.most_energy}
        values = energies.get(name, given[name])[subprocess]
        if not values.any() and (is_need(name) or name == "cap_res_max"):
            return NOTHING
        if np.isinf(values).all():
            return UNLIMITED
        factor = given.units.factor(PARAMETERS[name].quantity) / (
            given.hours if name in energies else 1
        )
        return Bound(
            values[:, None] * factor, lambda place: ((Entry(name, subprocess, place[0]), factor),)
        )

    def least_output(self, s: int) -> Bound:
        if self.shaped[s]:
            return self._in_shape(self.input("min_eout", s), s)
        return self.input("min_eout", s).times(self.is_mean.astype(float))

    def most_output(self, s: int) -> Bound:
        usable = self.columns(self.usable[s], self.given.timeline.mean(self.usable[s]))
        by_capacity = self.scaled(
            self.capacity[s], usable, s, "availability_profile", "technical_availability"
        )
        if self.shaped[s]:
            by_energy = self._in_shape(self.input("max_eout", s), s)
        else:
            by_energy = self.input("max_eout", s).times(np.where(self.is_mean, 1.0, self.count))
        most, runs = by_energy.at_most(by_capacity), self.given["efficiency"][s] > 0
        return most if runs.all() else self.scaled(most, runs.reshape(-1, 1) * 1.0, s, "efficiency")

    @cached_property
    def capacity(self) -> list[Bound]:
        return [
            self._by_cap_max(s).at_most(self._by_building(s)).at_most(self._by_size(s))
            for s in range(len(self.given.names))
        ]

    def _by_cap_max(self, s: int) -> Bound:
        """While all that was ever built still stands, a later cap_max limits earlier years too."""
        given, own = self.given, self.input("cap_max", s)
        if own is UNLIMITED:
            return own
        ahead = np.triu(np.broadcast_to(self.given.alive[s, :, 0], self.given.alive.shape[1:]), 1)
        room = np.where(ahead, given["cap_max"][s] - given["cap_res_min"][s], np.inf)
        factor, tightest = given.units.factor("power"), room.argmin(axis=1)

        def origins(place: Place) -> list[tuple[Entry, float]]:
            year, later = place[0], int(tightest[place[0]])
            return [
                (Entry("cap_max", s, later), factor),
                (Entry("technical_lifetime", s), 0.0),
                (Entry("cap_res_max", s, year), factor),
                (Entry("cap_res_min", s, later), -factor),
            ]

        most = room.min(axis=1).clip(min=0) + given["cap_res_max"][s]
        return own.at_most(Bound(most[:, None] * factor, origins))

    def _by_building(self, s: int) -> Bound:
        most, factor = self.given["cap_new_max"][s], self.given.units.factor("power")
        if np.isinf(most).all():
            return UNLIMITED
        alive = self.given.alive[s]

        def origins(place: Place) -> list[tuple[Entry, float]]:
            years = np.flatnonzero(alive[place[0]])[::-1]
            return [(Entry("cap_new_max", s, int(year)), factor) for year in years]

        built = np.where(alive, most, 0).sum(axis=1, keepdims=True)
        return Bound(built * factor, origins) + self.input("cap_res_max", s)

    def _by_size(self, s: int) -> Bound:
        rate = float(self.given["c_rate"][s])
        is_tied = self.given["storage"][s] and rate > 0
        return (
            self.scaled(self.input("storage_max", s), rate, s, "c_rate") if is_tied else UNLIMITED
        )

    def _in_shape(self, mean: Bound, s: int) -> Bound:
        def reasons(place: Place) -> list[Entry]:
            if place[1] == self.mean or self.count == 1:
                return []
            return [self.given.entry("output_profile", s, place[0], self.step(place))]

        return mean.times(self.columns(self.shapes[s], np.ones(len(self.shapes[s]))), reasons)

    def _hardest_steps(self) -> np.ndarray:
        most = max(MOST_VALUES // self.given["min_eout"].size, FEWEST_STEPS)
        if self.count <= most:
            return np.arange(self.count)
        shapes, usable = self.shapes.max(axis=1), self.usable.min(axis=1)
        hardest = [
            *(shapes / usable.clip(min=1e-300))[self.shaped].argmax(axis=1),
            *self._steps_of_least_margin(shapes, usable),
            *usable.argmin(axis=1),
            *shapes[self.shaped].argmin(axis=1),
        ]
        return np.sort(list(dict.fromkeys(hardest))[:most])

    def _steps_of_least_margin(self, shapes: Floats, usable: Floats) -> Iterable[int]:
        """For each commodity and year, the peak of demand less what limited plants can give."""
        given, efficiency = self.given, self.given.grid("efficiency").max(axis=(1, 2))
        demands = given.least_energy * given.units.factor("energy") / given.hours
        limited = np.where(given["cap_max"] < LARGEST, given["cap_max"], 0) * given.units.factor(
            "power"
        )
        takes = self.shaped & (efficiency > 0) & (given["input"] != OUTSIDE)
        for commodity in dict.fromkeys(given["input"][takes]):
            users, makers = takes & (given["input"] == commodity), given["output"] == commodity
            load = (demands[users].T / efficiency[users]) @ shapes[users]
            yield from load.argmax(axis=1)
            yield from (load - limited[makers].T @ usable[makers]).argmax(axis=1)
