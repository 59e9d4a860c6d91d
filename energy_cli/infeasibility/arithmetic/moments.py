"""The time steps worth checking, and what each subprocess's own inputs allow in them.

Every rule that holds in each step also holds for the mean of a year, so that mean is checked as
one more moment, the last. Leaving steps out can hide a conflict, but never invents one.
"""

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from energy_cli.checks.citing import Citations, Entry
from energy_cli.infeasibility.arithmetic.bounds import NOTHING, UNLIMITED, Bound, Floats, Place
from energy_cli.scenario import weights
from energy_cli.scenario.parameters import OUTSIDE, PARAMETERS, STEP

BUDGET = 300_000
"""Subprocesses x years x steps that are checked, in a model that has more."""
FEWEST_STEPS = 48


class Moments:
    """Bounds are coherent powers. Derivatives are by inputs in the workbook's units."""

    def __init__(self, given: Citations) -> None:
        self.given = given
        self.count = len(given[STEP])
        self.hours = (
            self.count * float(given["dt"]) * float(weights.step_weight(given.scenario.data))
        )
        self.shaped = ~np.isnan(given["output_profile"][:, 0])
        self.steps = self._hardest_steps()
        self.mean = len(self.steps)
        self.is_mean = np.arange(self.mean + 1) == self.mean

    def step(self, place: Place) -> int | None:
        return None if place[1] == self.mean else int(self.steps[place[1]])

    def entries(self, names: Iterable[str], subprocess: int, place: Place) -> list[Entry]:
        """Those of these inputs that are not at their default there."""
        found = (self.given.entry(name, subprocess, place[0], self.step(place)) for name in names)
        return [
            entry
            for entry in found
            if np.any(self.given.values(entry) != PARAMETERS[entry.name].default)
        ]

    def scaled(self, bound: Bound, factor: Floats | float, subprocess: int, *names: str) -> Bound:
        return bound.times(factor, lambda place: self.entries(names, subprocess, place))

    def input(self, name: str, subprocess: int) -> Bound:
        """A yearly limit. Energies count as mean power."""
        values = self.given[name][subprocess]
        if name in ("cap_max", "max_eout") and np.isinf(values).all():
            return UNLIMITED
        if name in ("cap_min", "min_eout") and not values.any():
            return NOTHING
        factor = self._factor(name)
        return Bound(
            values[:, None] * factor, lambda place: ((Entry(name, subprocess, place[0]), factor),)
        )

    def least_output(self, s: int) -> Bound:
        if self.shaped[s]:
            return self._in_shape(self.input("min_eout", s), s)
        return self.input("min_eout", s).times(self.is_mean.astype(float))

    def most_output(self, s: int) -> Bound:
        usable = self._usable(s)
        by_capacity = self.scaled(
            self.capacity[s],
            np.append(usable[self.steps], usable.mean()),
            s,
            *("availability_profile", "technical_availability"),
        )
        if self.shaped[s]:
            by_energy = self._in_shape(self.input("max_eout", s), s)
        else:
            by_energy = self.input("max_eout", s).times(np.where(self.is_mean, 1.0, self.count))
        most = by_energy.at_most(by_capacity)
        return most if self.given["efficiency"][s] else self.scaled(most, 0.0, s, "efficiency")

    @cached_property
    def capacity(self) -> list[Bound]:
        return [self._most_capacity(s) for s in range(len(self.given.names))]

    def _most_capacity(self, s: int) -> Bound:
        """While all that was ever built still stands, a later cap_max limits earlier years too."""
        given, own = self.given, self.input("cap_max", s)
        if own is UNLIMITED:
            return own
        years = np.array(given.years)
        ahead = (years > years[:, None]) & (years - years[0] < given["technical_lifetime"][s])
        room = np.where(ahead, given["cap_max"][s] - given["cap_res_min"][s], np.inf)
        factor, tightest = self._factor("cap_max"), room.argmin(axis=1)

        def origins(place: Place) -> list[tuple[Entry, float]]:
            year, later = place[0], int(tightest[place[0]])
            old = {Entry("cap_res_max", s, year): factor, Entry("cap_res_min", s, later): -factor}
            return [
                (Entry("cap_max", s, later), factor),
                (Entry("technical_lifetime", s), 0.0),
                *((entry, weight) for entry, weight in old.items() if given.value(entry)),
            ]

        most = room.min(axis=1).clip(min=0) + given["cap_res_max"][s]
        return own.at_most(Bound(most[:, None] * factor, origins))

    def _in_shape(self, mean: Bound, s: int) -> Bound:
        shape = np.append(self._shape(s)[self.steps], 1.0)
        return mean.times(
            shape,
            lambda place: (
                [Entry("output_profile", s, step=self.step(place))]
                if place[1] != self.mean and self.count > 1
                else []
            ),
        )

    def _factor(self, name: str) -> float:
        quantity = PARAMETERS[name].quantity
        return self.given.units.factor(quantity) / (self.hours if quantity == "energy" else 1)

    def _shape(self, s: int | np.ndarray) -> Floats:
        profile = self.given["output_profile"][s]
        return profile / profile.mean(axis=-1, keepdims=True)

    def _usable(self, s: int | np.ndarray) -> Floats:
        given = self.given
        return np.minimum(
            given["availability_profile"][s], given["technical_availability"][s, None]
        )

    def _hardest_steps(self) -> np.ndarray:
        given = self.given
        most = max(BUDGET // given["min_eout"].size, FEWEST_STEPS)
        if self.count <= most:
            return np.arange(self.count)
        shaped = np.flatnonzero(self.shaped)
        shapes = self._shape(shaped)
        hardest = [
            *(shapes / self._usable(shaped).clip(min=1e-300)).argmax(axis=1),
            *self._steps_of_least_margin(),
            *given["availability_profile"].argmin(axis=1),
            *shapes.argmin(axis=1),
        ]
        return np.sort(list(dict.fromkeys(hardest))[:most])

    def _steps_of_least_margin(self) -> Iterable[int]:
        """For each commodity and year, the peak of demand less what limited plants can give."""
        given = self.given
        demands = given["min_eout"] * self._factor("min_eout")
        limited = np.where(given["cap_max"] < 1e18, given["cap_max"], 0) * self._factor("cap_max")
        takes = self.shaped & (given["efficiency"] > 0) & (given["input"] != OUTSIDE)
        for commodity in dict.fromkeys(given["input"][takes]):
            users = np.flatnonzero(takes & (given["input"] == commodity))
            makers = np.flatnonzero(given["output"] == commodity)
            load = (demands[users].T / given["efficiency"][users]) @ self._shape(users)
            yield from load.argmax(axis=1)
            yield from (load - limited[makers].T @ self._usable(makers)).argmax(axis=1)
