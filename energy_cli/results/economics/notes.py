"""What a careful modeller would look for in a plan."""

from collections.abc import Iterator

import numpy as np

from energy_cli.problems import Problem
from energy_cli.results.economics.indicators import simultaneous_loss
from energy_cli.results.economics.outcome import Mask, Outcome
from energy_cli.scenario.parameters import STEP
from energy_cli.scenario.sources import Sources
from energy_cli.verify.terms import Array

BACKSTOP_RATIO = 20
NOTABLE_LOSS = 1e-4
"""Of what a store takes in over the year."""


def notes(o: Outcome, figures: dict[str, Array], sources: Sources) -> Iterator[Problem]:
    for s, name in enumerate(o.names):
        if _is_backstop(o, s, figures["levelised_cost"]):
            dearest = int(np.where(o.runs[s], o["opex_cost_energy"][s], 0).argmax())
            cost = _amount(o, o["opex_cost_energy"][s, dearest], "cost_energy")
            supplied = o.flow("Pout", s) * o.step_hours
            yield Problem(
                "note",
                f"'{name}' costs {cost}, at least {BACKSTOP_RATIO} times as much as other supply, "
                f"and is used: {_where(o, supplied, o.runs[s])}.",
                sources.cell("opex_cost_energy", name, int(o.years[dearest])),
                remedy="If it stands for unmet demand, look at the limits that bind then. "
                "Its cost is part of the total, and of the prices.",
            )
        burning = figures["simultaneous_loss"][s] > NOTABLE_LOSS * o["Eintot"][s]
        if burning.any():
            yield Problem(
                "note",
                f"The store '{name}' charges and discharges at once, which wastes energy: "
                f"{_where(o, simultaneous_loss(o, s), burning)}.",
                sources.cell("subprocess", name),
                remedy="It gets rid of a surplus that costs nothing or has nowhere to go. To see "
                "the surplus itself, add a subprocess that takes the commodity to Dummy.",
            )


def _is_backstop(o: Outcome, s: int, levelised_cost: Array) -> bool:
    """Compared with the full cost of its rivals in use or, if it has none, of all other supply."""
    cost = np.where(o.runs[s], o["opex_cost_energy"][s], 0).max()
    if cost == 0 or o.output[s] == o.outside:
        return False
    supplies = (o.output != o.outside) & ~o.storage
    others = supplies[:, None] & (levelised_cost > 0) & (o["opex_cost_energy"] < cost)
    others[s] = False
    # What merely passes its output on is as dear as it is.
    others[o.input == o.output[s]] &= levelised_cost[o.input == o.output[s]] < cost / 2
    rivals = others & (o.output == o.output[s])[:, None]
    compared = rivals if rivals.any() else others
    if not compared.any():
        return False
    usual = np.average(levelised_cost[compared], weights=o["Eouttot"][compared])
    return bool(cost >= BACKSTOP_RATIO * usual * (1 - 1e-9))


def _where(o: Outcome, energy: Array, years: Mask) -> str:
    """`energy` is by year and step."""
    totals = [
        f"{_amount(o, energy[y].sum(), 'energy')} in {o.years[y]}" for y in np.flatnonzero(years)
    ]
    y, t = np.unravel_index((energy * years[:, None]).argmax(), energy.shape)
    if energy.shape[1] == 1:
        return ", ".join(totals)
    step = o.results.indexes[STEP][t]
    return f"{', '.join(totals)}, most of all at time step {step} of {o.years[y]}"


def _amount(o: Outcome, coherent: float, quantity: str) -> str:
    value = coherent / o.units.factor(quantity)
    number = f"{value:,.0f}" if value >= 1000 else f"{value:.3g}"
    return f"{number} {o.units.label(quantity)}"
