"""Warnings: numbers that look as if they were typed in another unit, a thousand times off.

Costs are mostly compared with each other, because a currency may be worth anything.
"""

import numpy as np
from numpy.typing import NDArray

from energy_cli.checks.citing import Entry
from energy_cli.checks.remarks import Remarks
from energy_cli.reading.unit_labels import parse_unit
from energy_cli.scenario.parameters import OUTSIDE, PARAMETERS
from energy_cli.scenario.units import DEFAULT_UNITS
from energy_cli.wording import typable

FAR = 200
"""Real costs of one kind lie within about 60 times their median."""
UPKEEP = (1e-4, 4)
"""Fixed cost over investment. It is usually from 0.002 to 0.1."""
USUAL_FUEL_HOURS, FUEL_HOURS = 20_000, (200, 2e6)
"""Investment over the price of fuel."""
NEAR_THE_EURO = ("EUR", "USD", "GBP", "CHF", "CAD", "AUD")
DEAREST = {"capex_cost_power": 1e8, "opex_cost_energy": 1e4}
"""In such a currency, per MW and per MWh."""
DIRTIEST = 20
"""In t/MWh. Power from lignite has about 1.2."""

Floats = NDArray[np.float64]


def warn_of_costs(r: Remarks) -> None:
    """Each check leaves out what an earlier one has found, so that one slip gives one warning."""
    capex, upkeep, running = (
        _typical(r, name) for name in ("capex_cost_power", "opex_cost_power", "opex_cost_energy")
    )
    running[_backstops(r, running)] = np.nan
    # Tiny running costs of plants are usual, to break ties. Those of fuels are not.
    is_fuel = (r["input"] == OUTSIDE) & np.isnan(capex) & ~r.has("availability_profile")
    hours = USUAL_FUEL_HOURS * r.units.factor("cost_energy") / r.units.factor("cost_power")
    if (is_fuel & (running > 0)).any():
        running[~is_fuel & (running < _median(running[is_fuel]))] = np.nan
        _outliers(r, "opex_cost_energy", running, _median(capex) / hours)
    _outliers(r, "capex_cost_power", capex, _median(running[is_fuel]) * hours)
    if not _investment_against_fuel(r, capex, np.where(is_fuel, running, np.nan)):
        _upkeep_against_investment(r, upkeep, capex)
        _beyond_any_price(r, "capex_cost_power", capex)
        _beyond_any_price(r, "opex_cost_energy", running)


def _beyond_any_price(r: Remarks, name: str, costs: Floats) -> None:
    """For a model with too few costs to compare. Default labels may stand for any units."""
    quantity = str(PARAMETERS[name].quantity)
    label = r.units.label(quantity)
    unit = parse_unit(quantity, label)
    if unit and unit.currency in NEAR_THE_EURO and label != DEFAULT_UNITS[quantity]:
        for s in map(int, np.flatnonzero(costs * float(unit.size) > DEAREST[name])):
            entry = _highest(r, name, s)
            message = f"{r.label(entry)} is {r.shown(entry)}, far above any usual cost."
            r.warn(entry, message, _check_unit(r, name))


def _median(costs: Floats) -> float:
    return float(np.median(costs[costs > 0])) if (costs > 0).any() else np.nan


def _typical(r: Remarks, name: str) -> Floats:
    """Each subprocess's highest cost, or NaN if it has none or it leaps from year to year."""
    costs = r[name]
    highest = costs.max(axis=1).astype(float)
    # A cost that starts from 0 and is interpolated may well leap.
    leaps = (costs.min(axis=1) > 0) & (highest > costs.min(axis=1) * FAR * 2)
    for s in map(int, np.flatnonzero(leaps)):
        low, high = Entry(name, s, int(costs[s].argmin())), Entry(name, s, int(costs[s].argmax()))
        middle = np.median(costs[s])
        odd, other = (low, high) if middle / r.value(low) > r.value(high) / middle else (high, low)
        message = f"{r.label(odd)} is {_in_year(r, odd)}, but {_in_year(r, other)}."
        r.warn(odd, message, _check_unit(r, name), [other])
    return np.where((highest > 0) & ~leaps, highest, np.nan)


def _backstops(r: Remarks, running: Floats) -> NDArray[np.bool_]:
    """Sources that are dear on purpose: clean, unlimited, and beside a real way of supply."""
    plain = ~r.has("spec_co2") & ~(r["capex_cost_power"] + r["opex_cost_power"]).any(axis=1)
    sources = plain & (r["input"] == OUTSIDE) & np.isinf(r.most_energy).all(axis=1) & (running > 0)
    passes_on = plain & ~r.has("efficiency") & (r["output"] != OUTSIDE)
    found = np.zeros_like(sources)
    for s in np.flatnonzero(sources):
        commodity, others = r["output"][s], np.delete(running, s)
        is_spare = (r["output"] == commodity).sum() > 1 or passes_on[r["input"] == commodity].all()
        found[s] = is_spare and not running[s] < np.nanmin(others, initial=np.inf) * 10
    return found


def _outliers(r: Remarks, name: str, costs: Floats, expected: float) -> None:
    """Warn of the costs that are far from the rest, and strike them out.

    Of just two, the one further from what other kinds of cost make `expected` is the outlier.
    """
    while len(given := np.flatnonzero(costs > 0)) > 1:
        logs = np.log(costs[given])
        ends = (logs.argmax(), logs.argmin())
        distances = [abs(logs[end] - np.median(np.delete(logs, end))) for end in ends]
        if max(distances) < np.log(FAR):
            return
        if len(given) == 2 and expected > 0:
            distances = [abs(logs[end] - np.log(expected)) for end in ends]
        s = int(given[ends[int(np.argmax(distances))]])
        entry, rest = _highest(r, name, s), given[given != s]
        usual = int(rest[np.argsort(costs[rest])[len(rest) // 2]])
        peer = _highest(r, name, usual)
        ratio = costs[s] / costs[usual]
        comparison = f"{typable(ratio, 2)} times" if ratio > 1 else f"1/{typable(1 / ratio, 2)} of"
        message = (
            f"{r.label(entry)} is {r.shown(entry)}, {comparison} that of {r.who(usual)} "
            f"({r.shown(peer)}){', which is typical here' if len(rest) > 2 else ''}."
        )
        r.warn(entry, message, _check_unit(r, name), [peer])
        costs[s] = np.nan


def _investment_against_fuel(r: Remarks, capex: Floats, fuel: Floats) -> bool:
    """A whole sheet in the wrong unit has no outlier."""
    if (capex > 0).sum() < 3 or not (fuel > 0).any() or not 8000 < r.hours < 9000:
        return False
    hours = capex * r.units.factor("cost_power") / r.units.factor("cost_energy")
    if np.nanmax(hours) / np.nanmin(fuel) < FUEL_HOURS[0] * 2 and (
        np.nanmedian(hours) / np.nanmedian(fuel) < FUEL_HOURS[0]
    ):
        plant, source = int(np.nanargmax(capex)), int(np.nanargmin(fuel))
        verdict = "Even the highest investment is very low"
    elif np.nanmedian(hours) / np.nanmax(fuel) > FUEL_HOURS[1]:
        plant, source = int(np.nanargmax(capex)), int(np.nanargmax(fuel))
        verdict = "Investments are very high"
    else:
        return False
    entries = [_highest(r, "capex_cost_power", plant), _highest(r, "opex_cost_energy", source)]
    r.warn(
        entries[0],
        f"{verdict} beside the price of energy: {r.label(entries[0])} is {r.shown(entries[0])}, "
        f"and {r.label(entries[1])} is {r.shown(entries[1])}.",
        f"Check that costs of capacity are in {r.units.label('cost_power')} and costs of energy "
        f"in {r.units.label('cost_energy')}, or change the units.",
        entries,
    )
    return True


def _upkeep_against_investment(r: Remarks, upkeep: Floats, capex: Floats) -> None:
    ratio = upkeep / capex
    for s in map(int, np.flatnonzero((ratio < UPKEEP[0]) | (ratio > UPKEEP[1]))):
        entry, investment = _highest(r, "opex_cost_power", s), _highest(r, "capex_cost_power", s)
        message = (
            f"{r.label(entry)} is {r.shown(entry)} a year, but its capex_cost_power is "
            f"{r.shown(investment)}. A few per cent of the investment are usual."
        )
        remedy = f"Check that both are in {r.units.label('cost_power')}."
        r.warn(entry, message, remedy, [investment])


def warn_of_emissions(r: Remarks) -> None:
    unit = parse_unit("spec_co2", r.units.label("spec_co2"))
    if unit is None:
        return
    for entry, _ in r.each("spec_co2", r["spec_co2"] * float(unit.size) > DIRTIEST):
        lignite = r.measure("spec_co2", 0.4 / float(unit.size))
        message = f"{r.label(entry)} is {r.shown(entry)}. Burning lignite emits about {lignite}."
        r.warn(entry, message, _check_unit(r, "spec_co2"))


def warn_of_capacities(r: Remarks) -> None:
    """Only of capacity that is forced on the plan: a huge maximum is a way to say "no limit"."""
    demands = r.least_energy.max(axis=1) * r.units.factor("energy") / r.hours
    profiles = r.grid("output_profile")[demands > 0]
    peaks = np.nan_to_num((profiles.max(axis=2) / profiles.mean(axis=2)).max(axis=1), nan=1.0)
    peak = float(demands[demands > 0] @ peaks)
    if peak == 0:
        return
    huge = {n: r[n] * r.units.factor("power") > peak * FAR for n in ("cap_min", "cap_res_min")}
    huge["cap_res_min"] &= ~huge["cap_min"].any(axis=1, keepdims=True)
    for name, marked in huge.items():
        for entry, where in r.each(name, marked):
            r.warn(
                entry,
                f"{r.label(entry)} is {r.shown(entry)}{where}, but all demands together peak at "
                f"{r.amount(peak, 'power')} at most.",
                f"{_check_unit(r, name)} Check that min_eout is in {r.units.label('energy')}.",
            )


def _highest(r: Remarks, name: str, subprocess: int) -> Entry:
    return Entry(name, subprocess, int(r[name][subprocess].argmax()))


def _in_year(r: Remarks, entry: Entry) -> str:
    return f"{r.shown(entry)} in {r.in_years([entry.year or 0])}"


def _check_unit(r: Remarks, name: str) -> str:
    return f"Check that it is in {r.units.label(PARAMETERS[name].quantity)}."
