"""Energies, their limits and their profiles."""

from collections.abc import Iterator

import numpy as np

from energy_cli.verify.residuals import CS, CS_T, Residual, at_most, equal
from energy_cli.verify.sizes import Sizes
from energy_cli.verify.terms import Terms


def in_year(v: Terms, sizes: Sizes) -> Iterator[Residual]:
    hours = v.step_hours
    least = sizes.floor * hours.sum()
    peaks = {side: sizes.peak(v[f"P{side}"]) * hours for side in ("in", "out")}
    for side, peak in peaks.items():
        by_step, total = v[f"E{side}time"], v[f"E{side}tot"]
        yield Residual(f"E{side}time", CS_T, abs(by_step - v[f"P{side}"] * hours), peak)
        yield equal(f"E{side}tot", CS, total, by_step.sum(axis=1, keepdims=True), least)
    energy, demand = v["Eouttot"], v["demand"]
    yield at_most("max_eout", CS, energy, v["max_eout"], least)
    yield at_most("min_eout", CS, v["min_eout"], energy, least)
    yield equal("demand", CS, energy, np.where(np.isnan(demand), energy, demand), least)

    rows = np.flatnonzero(~np.isnan(v["output_profile"]).all(axis=1))
    shape = v["output_profile"][rows] * hours
    missed = abs(v["Eouttime"][rows] - shape / shape.sum(axis=1, keepdims=True) * energy[rows])
    yield Residual("output_profile", CS_T, missed, peaks["out"][rows], rows)
