"""What a careful modeller would look for in a plan. The regions of a technology share one note."""

from collections.abc import Iterator

import numpy as np

from energy_cli.basics import wording
from energy_cli.basics.problems import Problem
from energy_cli.checks.magnitudes import in_euros
from energy_cli.results.economics.on_paper.stakes import NOTABLE
from energy_cli.results.economics.outcome import Array, Mask, Outcome, ratio
from energy_cli.scenario import derived
from energy_cli.scenario.parameters import STEP
from energy_cli.scenario.power_flow import loops_of
from energy_cli.scenario.regions import technologies
from energy_cli.scenario.sources import Sources
from energy_cli.scenario.stocks import POWER, has_cost

BACKSTOP_RATIO = 20
BACKSTOP_REMEDY = (
    "If it stands for unmet demand, look at the limits that bind then. Its cost is part of the "
    "total, and of the prices."
)
CHEAPEST_BACKSTOP = 500
"""Per MWh, in a currency near the euro. Real plants run for less, however cheap their rivals."""


def notes(o: Outcome, figures: dict[str, Array], sources: Sources) -> Iterator[Problem]:
    swollen = _swollen_demands(o)
    for members in _by_technology(o, swollen):
        yield _swollen_warning(o, members, swollen, sources)
    # Without prices, the full cost is known only of what buys no input.
    is_known = np.nan_to_num(figures["price"]).any() | (o.input == o.outside)
    levelised_cost = np.where(is_known[:, None], figures["levelised_cost"], np.nan)
    # A market is dear in some hours, and a backstop in all.
    cost = np.where(o.runs, o.energy_price.min(axis=2), 0)
    backstops = o.runs & _are_backstops(o, cost, levelised_cost)[:, None]
    for members in _by_technology(o, backstops):
        yield _backstop_note(o, members, cost, sources)
    if o.has("reactance").any():
        yield from _unbuilt_lines(o, sources)


def _unbuilt_lines(o: Outcome, sources: Sources) -> Iterator[Problem]:
    loops, in_loop = loops_of(o.data), np.zeros(o.runs.shape, bool)
    np.logical_or.at(in_loop, loops.line, loops.directions != 0)
    # Capacity that is free is only as large as the flow, and a line that is idle then harms none.
    is_free = ~has_cost(o.data, POWER).values[:, None] & (o["cap_new_max"] > 0)
    unbuilt = in_loop & ~o.has_capacity & ~is_free
    if lines := np.flatnonzero(unbuilt.any(axis=1)).tolist():
        names = wording.listed([wording.quoted(o.names[s]) for s in lines], most=4)
        years = wording.listed([str(o.years[y]) for y in np.flatnonzero(unbuilt.any(axis=0))])
        yield Problem(
            "warning",
            f"The plan has no capacity on {names} in {years}. A line with a reactance still ties "
            "the voltage angles at its ends together then, which holds back the lines around it.",
            sources.cell("reactance", o.names[lines[0]]),
            remedy="To take a line out of the grid, set its cap_max to 0.",
        )


def _by_technology(o: Outcome, found: Mask) -> list[list[int]]:
    members: dict[str, list[int]] = {}
    technology = technologies(o.data)
    for s in np.flatnonzero(found.any(axis=1)).tolist():
        members.setdefault(technology[s], []).append(s)
    return list(members.values())


def _swollen_demands(o: Outcome) -> Mask:
    """A sink that is paid, removes CO2 or has a maximum is meant to take more than its minimum."""
    earns = (o.energy_price.min(axis=2) < 0) | (o["spec_co2"] < 0)
    fixed = derived.is_demand(o.data).values[:, None] & ~earns & np.isinf(o["max_eout"])
    return fixed & o.runs & (o["Eouttot"] - o["min_eout"] > NOTABLE * o["Eouttot"])


def _swollen_warning(o: Outcome, members: list[int], swollen: Mask, sources: Sources) -> Problem:
    excess = np.where(swollen, o["Eouttot"] - o["min_eout"], 0)[members]
    worst, y = np.unravel_index(excess.argmax(), excess.shape)
    s = members[worst]
    taken, asked = (_amount(o, o[name][s, y], "energy") for name in ("Eouttot", "min_eout"))
    return Problem(
        "warning",
        f"The demand {_named(o, members)} takes more than its min_eout, and so swallows a "
        f"surplus: {_yearly(o, excess.sum(axis=0))}. In {o.years[y]}, "
        f"{wording.quoted(o.names[s])} takes {taken} where {asked} are asked for.",
        sources.cell("min_eout", o.names[s], int(o.years[y])),
        remedy="Give it on the sheet demand, which is exact, or give the same figure as max_eout. "
        "If a surplus may be thrown away, add a subprocess that takes the commodity to Dummy.",
    )


def _are_backstops(o: Outcome, cost: Array, levelised_cost: Array) -> Mask:
    """Compared with the full cost of rivals in use or, if there are none, of all other supply."""
    # Neither revenues nor buying only in the cheapest hours make other supply count as cheap.
    gross = levelised_cost - ratio(o["cost_revenue"], o.weight * o["Eouttot"])
    gross = np.maximum(gross, o.timeline.mean(o.energy_price))
    supplies = ((o.output != o.outside) & ~o.storage)[:, None] & (gross >= 0)
    dearest = np.where(o.output != o.outside, cost.max(axis=1), 0)
    euros = dearest / o.units.factor("cost_energy") * in_euros(o.units, "cost_energy")
    # A backstop is no plant. Where the currency tells nothing, its cost must at least be extreme.
    is_plant = o.has("capex_cost_power", "opex_cost_power", "cap_res_max", "spec_co2")
    is_dearest = dearest >= np.where(o.output != o.outside, o["opex_cost_energy"].T, 0).max()
    is_extreme = is_dearest & ~is_plant & ~o.has("cap_max", "availability_profile")
    found = (dearest > 0) & np.where(np.isnan(euros), is_extreme, euros >= CHEAPEST_BACKSTOP)
    # Only those that run are ever named.
    found &= o.runs.any(axis=1)
    for s in np.flatnonzero(found).tolist():
        others = supplies & (cost < dearest[s]) & ((gross > 0) | (o.output == o.output[s])[:, None])
        others[s] = False
        # What merely passes its output on is as dear as it is.
        passing = (o.input == o.output[s]) | o.two_way
        others[passing] &= gross[passing] < dearest[s] / 2
        rivals = others & (o.output == o.output[s])[:, None]
        compared = rivals if rivals.any() else others
        if compared.any():
            usual = np.average(gross[compared], weights=o["Eouttot"][compared])
        found[s] = compared.any() and dearest[s] >= BACKSTOP_RATIO * usual * (1 - 1e-9)
    return found


def _backstop_note(o: Outcome, members: list[int], cost: Array, sources: Sources) -> Problem:
    s = members[0]
    y = int(cost[s].argmax())
    supplied = sum(o.series("Pout", m) * o.runs[m, :, None] for m in members) * o.step_hours
    price = _amount(o, cost[s, y], "cost_energy")
    by_step = np.ptp(o.energy_price[s, y]) > 0
    sheet = "opex_cost_energy" if o["opex_cost_energy"][s, y] > 0 else "opex_cost_energy_profile"
    return Problem(
        "note",
        f"{_named(o, members)} costs {price}{' or more' if by_step else ''}, at least "
        f"{BACKSTOP_RATIO} times as much as other supply, and is used: "
        f"{_when(o, np.asarray(supplied))}.",
        sources.cell(sheet, o.names[s], int(o.years[y])),
        remedy=BACKSTOP_REMEDY,
    )


def _named(o: Outcome, members: list[int]) -> str:
    if len(members) == 1:
        return wording.quoted(o.names[members[0]])
    regions = wording.listed_names(o.data["region"].values[members], most=4)
    return f"{wording.quoted(technologies(o.data)[members[0]])} in {regions}"


def _yearly(o: Outcome, energy: Array) -> str:
    years = np.flatnonzero(energy > 0)
    return ", ".join(f"{_amount(o, energy[y], 'energy')} in {o.years[y]}" for y in years)


def _when(o: Outcome, energy: Array) -> str:
    """`energy` is by year and step."""
    totals = _yearly(o, energy.sum(axis=1))
    if energy.shape[1] == 1:
        return totals
    y, t = np.unravel_index(energy.argmax(), energy.shape)
    return f"{totals}, most of all at time step {o.data.indexes[STEP][t]} of {o.years[y]}"


def _amount(o: Outcome, coherent: float, quantity: str) -> str:
    return wording.amount(coherent / o.units.factor(quantity), o.units.label(quantity))
