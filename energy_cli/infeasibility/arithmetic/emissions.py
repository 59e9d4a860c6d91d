"""Emissions that no plan avoids. The lowest reachable may be higher still."""

from collections.abc import Iterator

import numpy as np

from energy_cli.basics.tolerances import VIOLATION
from energy_cli.checks.citing import Entry
from energy_cli.infeasibility.arithmetic.bounds import Bound, total
from energy_cli.infeasibility.arithmetic.propagation import Propagation
from energy_cli.infeasibility.mends import safely_rounded
from energy_cli.infeasibility.messages import Conflict, out_of_reach, ranked
from energy_cli.scenario import weights


def emission_conflicts(propagation: Propagation) -> Iterator[Conflict]:
    """Only where nothing removes CO2."""
    initial, given = propagation.initial, propagation.given
    emitted = total(_unavoidable(propagation))
    by_step = np.broadcast_to(emitted.values, initial.shape)
    yearly = np.maximum(by_step[:, -1], by_step[:, :-1].sum(axis=1) / initial.count)
    for least in (
        {Entry("annual_co2_limit", year=y): float(value) for y, value in enumerate(yearly)},
        {Entry("co2_budget"): float(yearly @ weights.year_weight(given.data).values)},
    ):
        if needed := {e: v for e, v in least.items() if v * (1 - VIOLATION) > given.value(e)}:
            year = next(iter(needed)).year or 0
            entries = ranked(given, emitted.trace((year, int(by_step[year].argmax()))))
            options = ["allow more supply with low emissions", "run it, to see if more is needed"]
            yield Conflict(
                out_of_reach(given, needed, exact=False),
                year,
                entries,
                safely_rounded(needed),
                options,
            )


def _unavoidable(propagation: Propagation) -> Iterator[Bound]:
    """Each rise in spec_co2 among a commodity's makers, on all that the cleaner cannot give."""
    given, subprocess = propagation.given, propagation.network.subprocess
    factor = given.units.factor("spec_co2") * given.hours / given.units.factor("co2")
    rates = given.grid("spec_co2")[subprocess] * factor
    for commodity, arrows in propagation.arrows.items():
        makers = sorted(arrows["output"], key=lambda arrow: rates[arrow].sum())
        # The order is the same in all years, so a rate counts only as far as no later one is lower.
        ascending = np.minimum.accumulate(rates[makers][::-1])[::-1]
        rises, outputs = (
            np.diff(ascending, axis=0, prepend=0),
            propagation.least_outputs(commodity, makers),
        )
        for arrow, rise, output in zip(makers, rises, outputs, strict=True):
            if rise.any():
                yield propagation.initial.scaled(output, rise, int(subprocess[arrow]), "spec_co2")
