"""Warnings: numbers that look as if they were typed in another unit, or for another period.

Costs are mostly compared with each other, because a currency may be worth anything.
"""

from math import nan

import numpy as np
import pandas as pd

from energy_cli.basics.wording import typable
from energy_cli.checks.citing import Entry
from energy_cli.checks.remarks import Remarks
from energy_cli.reading.unit_labels import parse_unit
from energy_cli.scenario import derived
from energy_cli.scenario.arrays import positions_by
from energy_cli.scenario.parameters import OUTSIDE, PARAMETERS
from energy_cli.scenario.units import DEFAULT_UNITS, Units

FAR = 200
"""Real costs of one kind lie within about 60 times their median."""
TOKEN = 2e-5
"""A price this far below the median stands for "free", and is no slip of a thousand."""
UPKEEP = (1e-4, 4)
"""Fixed cost over investment. It is usually from 0.002 to 0.1."""
UPKEEP_OF_AN_ANNUITY = (0.15, 0.55)
"""The same, where an annuity of about 7 % stands for the investment."""
WIND_OR_SUN_ANNUITY = (2e4, 1.5e5)
"""Per MW, near the euro. Their investment is above 400,000."""
USUAL_FUEL_HOURS, FUEL_HOURS = 20_000, (200, 2e6)
"""Investment over the price of fuel."""
FEWEST_HOURS_OF_A_PLANT, FEWEST_HOURS_OF_A_BATTERY = 30, 5
"""The same, for a lone investment. Real ones are over a hundred times as much."""
NEAR_THE_EURO = ("EUR", "USD", "GBP", "CHF", "CAD", "AUD")
DEAREST = {"cost_power": 1e8, "cost_energy": 1e4, "cost_storage": 1e7}
"""In such a currency, per MW and per MWh."""
DIRTIEST = 20
"""In t/MWh. Power from lignite has about 1.2."""
LEAKIEST, LOST_WHILE_EMPTIED = 0.01, 0.25
"""Of a store's content: in an hour, and in the time that it takes to empty it."""
LOOSEST_BOUND = 1e4
"""Times the peak. Solvers take 1e-6 for 0, which then builds 1 % of the peak with no base cost."""

PROFILE = "opex_cost_energy_profile"
Costs = dict[Entry, float]
"""The size of each cost, by the value that stands for it."""


def warn_of_costs(r: Remarks) -> None:
    """Each check leaves out what an earlier one has found, so that one slip gives one warning."""
    capex, upkeep, running, size, size_upkeep = (
        _typical(r, name)
        for name in (
            *("capex_cost_power", "opex_cost_power", "opex_cost_energy"),
            *("capex_cost_storage", "opex_cost_storage"),
        )
    )
    running = _without_backstops(r, running)
    # Tiny running costs of plants are usual, to break ties. Those of fuels are not.
    trades = (r["input"] == OUTSIDE) & ~r.has("capex_cost_power", "availability_profile")
    trades |= (r["output"] == OUTSIDE) & (r["opex_cost_energy"] < 0).any(axis=1)
    prices = {e: cost for e, cost in running.items() if trades[e.owner]} | _profiles(r)
    token = _median(prices) * TOKEN
    prices = {e: cost for e, cost in prices.items() if cost > token}
    hours = USUAL_FUEL_HOURS * r.units.factor("cost_energy") / r.units.factor("cost_power")
    if prices:
        usual = _median(prices)
        running = {e: cost for e, cost in running.items() if cost >= usual} | prices
        _outliers(r, running, _median(capex) / hours)
        prices = {e: cost for e, cost in prices.items() if e in running}
    _outliers(r, capex, _median(prices) * hours)
    if not _investment_against_fuel(r, capex, prices):
        investments = capex | size
        _next_to_nothing(r, investments, prices)
        _upkeep_against_investment(r, upkeep | size_upkeep, investments)
        _beyond_any_price(r, investments | running)
        _annuities_of_wind_and_sun(r, investments)


def _typical(r: Remarks, name: str) -> Costs:
    """Each subprocess's highest cost, unless it has none or it leaps from year to year."""
    costs = np.abs(r[name])
    # A cost that starts from 0 or changes its sign, and is interpolated, may well leap.
    leaps = np.abs(np.sign(r[name]).mean(axis=1)) == 1
    leaps &= costs.max(axis=1) > costs.min(axis=1) * FAR * 2
    for s in r.marked(leaps):
        low, high = Entry(name, s, int(costs[s].argmin())), Entry(name, s, int(costs[s].argmax()))
        is_low = np.median(costs[s]) ** 2 > costs[s].min() * costs[s].max()
        odd, other = (low, high) if is_low else (high, low)
        message = f"{r.label(odd)} is {_in_year(r, odd)}, but {_in_year(r, other)}."
        r.warn(odd, message, _check_unit(r, name), [other])
    highest = (Entry(name, s, int(costs[s].argmax())) for s in r.marked(r.has(name) & ~leaps))
    return {entry: abs(r.value(entry)) for entry in highest}


def _profiles(r: Remarks) -> Costs:
    """The usual size of each price profile, in each year that has its own."""
    sizes = np.abs(r.grid(PROFILE))
    return {
        r.entry(PROFILE, s, year): float(np.median(sizes[s, year][sizes[s, year] > 0]))
        for s, year in np.argwhere(sizes.any(axis=2))
    }


def _without_backstops(r: Remarks, running: Costs) -> Costs:
    """Sources that are dear on purpose: clean, unlimited, and beside a real way of supply."""
    plain = ~r.has("spec_co2", "capex_cost_power", "opex_cost_power")
    sources = plain & (r["input"] == OUTSIDE) & np.isinf(r.most_energy).all(axis=1)
    passes_on = plain & ~r.has("efficiency") & (r["output"] != OUTSIDE)
    cheapest = sorted([*running.values(), *_profiles(r).values(), np.inf, np.inf])[:2]

    makers, takers = positions_by(r["output"]), positions_by(r["input"])

    def is_backstop(entry: Entry, cost: float) -> bool:
        other = cheapest[cost == cheapest[0]]
        if not sources[entry.owner] or cost < other * 10:
            return False
        commodity = r["output"][entry.owner]
        return len(makers[commodity]) > 1 or bool(passes_on[takers[commodity]].all())

    return {entry: cost for entry, cost in running.items() if not is_backstop(entry, cost)}


def _outliers(r: Remarks, costs: Costs, expected: float) -> None:
    """Warn of the costs that are far from the rest, and strike them out.

    Of just two, the one further from what other kinds of cost make `expected` is the outlier.
    A cell counts once, however many regions it serves.
    """
    by_cell: dict[object, list[Entry]] = {}
    for entry in sorted(costs, key=costs.__getitem__):
        by_cell.setdefault((r.own_cell(entry) or entry, costs[entry]), []).append(entry)
    rows = list(by_cell.values())
    while len(rows) > 1:
        logs = np.log([costs[row[0]] for row in rows])
        above, below = logs[-1] - np.median(logs[:-1]), np.median(logs[1:]) - logs[0]
        if max(above, below) < np.log(FAR):
            return
        if len(rows) == 2 and expected > 0:
            below, above = np.abs(logs - np.log(expected))
        odd = rows.pop(-1 if above >= below else 0)
        peer = rows[len(rows) // 2][0]
        ratio = costs[odd[0]] / costs[peer]
        comparison = f"{typable(ratio, 2)} times" if ratio > 1 else f"1/{typable(1 / ratio, 2)} of"
        whose = f"that of {r.owner(peer)}" if peer.name == odd[0].name else r.label(peer)
        for entry in odd:
            message = (
                f"{r.label(entry)} is {_shown(r, entry, costs)}, {comparison} {whose} "
                f"({_shown(r, peer, costs)}){', which is typical here' if len(rows) > 2 else ''}."
            )
            r.warn(entry, message, _check_unit(r, entry.name), [peer])
            del costs[entry]


def _investment_against_fuel(r: Remarks, capex: Costs, prices: Costs) -> bool:
    """A whole sheet in the wrong unit has no outlier."""
    only_profiles = all(entry.name == PROFILE for entry in prices)
    if len(capex) < (1 if only_profiles else 3) or not prices or not 8000 < r.hours < 9000:
        return False
    per_hour = r.units.factor("cost_power") / r.units.factor("cost_energy")
    plant = max(capex, key=capex.__getitem__)
    cheapest, dearest = (end(prices, key=prices.__getitem__) for end in (min, max))
    if capex[plant] * per_hour / prices[cheapest] < FUEL_HOURS[0] * 2 and (
        _median(capex) * per_hour / _median(prices) < FUEL_HOURS[0]
    ):
        price, verdict = cheapest, "Even the highest investment is very low"
    elif _median(capex) * per_hour / prices[dearest] > FUEL_HOURS[1]:
        price, verdict = dearest, "Investments are very high"
    else:
        return False
    r.warn(
        price if only_profiles else plant,
        f"{verdict} beside the price of energy: {r.label(plant)} is {r.shown(plant)}, "
        f"and {r.label(price)} is {_shown(r, price, prices)}.",
        f"Check that costs of capacity are in {r.units.label('cost_power')} and costs of energy "
        f"in {r.units.label('cost_energy')}, or change the units.",
        [plant, price],
    )
    return True


def _next_to_nothing(r: Remarks, investments: Costs, prices: Costs) -> None:
    """Per kW or kWh, under a unit of MW or MWh, in a model with too few costs to compare.

    Caverns and pits really are that cheap, but are neither quick nor fed by weather or a market.
    """
    if not prices or not 8000 < r.hours < 9000:
        return
    price = min(prices, key=prices.__getitem__)
    varying = r["output"][(r["input"] == OUTSIDE) & r.has("availability_profile", PROFILE)]
    is_battery = np.where(r.has("c_rate"), r["c_rate"] >= 0.05, pd.Index(r["input"]).isin(varying))
    plants = {e: cost for e, cost in investments.items() if e.name == "capex_cost_power"}
    dearest = max(plants.values(), default=0)
    for entry, cost in list(investments.items()):
        unit = r.units.factor(PARAMETERS[entry.name].quantity) / r.units.factor("cost_energy")
        hours = cost * unit / prices[price]
        if entry in plants:
            is_odd = hours < FEWEST_HOURS_OF_A_PLANT and cost == dearest
        else:
            is_odd = hours < FEWEST_HOURS_OF_A_BATTERY and bool(is_battery[entry.owner])
        if is_odd and _is_spread(r, entry):
            message = (
                f"{r.label(entry)} is {r.shown(entry)}, next to nothing beside "
                f"{r.label(price)}, which is {_shown(r, price, prices)}."
            )
            r.advise(entry, message, _check_unit(r, entry.name), [price])
            del investments[entry]


def _upkeep_against_investment(r: Remarks, upkeep: Costs, investments: Costs) -> None:
    """Warn where they do not fit, and strike those investments out."""
    by_owner = {(e.name.replace("capex", "opex"), e.owner): e for e in investments}
    for entry, cost in upkeep.items():
        if not (investment := by_owner.get((entry.name, entry.owner))):
            continue
        ratio = cost / investments[investment]
        message = (
            f"{r.label(entry)} is {r.shown(entry)} a year, but its {investment.name} is "
            f"{r.shown(investment)}. A few per cent of the investment are usual."
        )
        if not UPKEEP[0] <= ratio <= UPKEEP[1]:
            remedy = f"Check that both are in {r.units.label(PARAMETERS[entry.name].quantity)}."
            r.warn(entry, message, remedy, [investment])
        elif UPKEEP_OF_AN_ANNUITY[0] <= ratio <= UPKEEP_OF_AN_ANNUITY[1] and _is_spread(
            r, investment
        ):
            r.advise(investment, message, _not_an_annuity(investment), [entry])
        else:
            continue
        del investments[investment]


def _annuities_of_wind_and_sun(r: Remarks, investments: Costs) -> None:
    profile = r.grid("availability_profile")
    by_weather = (r["input"] == OUTSIDE) & ((profile > 0) & (profile < 1)).any(axis=(1, 2))
    low, high = WIND_OR_SUN_ANNUITY
    for entry, cost in investments.items():
        is_plant = entry.name == "capex_cost_power" and by_weather[entry.owner]
        if is_plant and _is_spread(r, entry) and low < cost * _in_euros(r, entry) < high:
            message = f"{r.label(entry)} is {r.shown(entry)}: about what wind or sun cost a year."
            r.advise(entry, message, _not_an_annuity(entry))


def _is_spread(r: Remarks, investment: Entry) -> bool:
    """An annuity does no harm with a lifetime of a year, and the default has its own warning."""
    return bool(
        r.has("technical_lifetime")[investment.owner]
        & (r["technical_lifetime"][investment.owner] > 5)
    )


def _not_an_annuity(investment: Entry) -> str:
    yearly = investment.name.replace("capex", "opex")
    return f"{investment.name} is the whole investment, paid once. An annuity belongs in {yearly}."


def _beyond_any_price(r: Remarks, costs: Costs) -> None:
    """For a model with too few costs to compare. Default labels may stand for any units."""
    for entry, cost in costs.items():
        quantity = str(PARAMETERS[entry.name].quantity)
        is_chosen = r.units.label(quantity) != DEFAULT_UNITS[quantity]
        if is_chosen and cost * _in_euros(r, entry) > DEAREST[quantity]:
            message = f"{r.label(entry)} is {_shown(r, entry, costs)}, far above any usual cost."
            r.warn(entry, message, _check_unit(r, entry.name))


def warn_of_emissions(r: Remarks) -> None:
    unit = parse_unit("spec_co2", r.units.label("spec_co2"))
    if unit is None:
        return
    for entry, where in r.each("spec_co2", np.abs(r["spec_co2"]) * float(unit.size) > DIRTIEST):
        lignite = r.measure("spec_co2", 0.4 / float(unit.size))
        message = (
            f"{r.label(entry)} is {r.shown(entry)}{where}. Burning lignite emits about {lignite}."
        )
        r.warn(entry, message, _check_unit(r, "spec_co2"))


def warn_of_losses(r: Remarks) -> None:
    """A store that is emptied in half an hour, as a flywheel is, may well leak."""
    loss, rate = r["self_discharge"], r["c_rate"]
    leaky = ((loss > LEAKIEST) & ~(rate >= 2)) | (loss / rate > LOST_WHILE_EMPTIED)
    for s in r.marked(leaky & r["storage"]):
        entry, per_hour = Entry("self_discharge", s), 1 - (1 - loss[s]) ** (1 / 24)
        daily = typable(100 * (1 - (1 - loss[s]) ** 24), 2)
        r.warn(
            entry,
            f"{r.label(entry)} is {r.shown(entry)}, so it loses {daily} % of its content in a day.",
            f"For {typable(loss[s] * 100)} % a day, write {typable(per_hour, 3)}.",
        )


def warn_of_capacities(r: Remarks) -> None:
    """Only of capacity that is forced or that bounds a choice: a huge maximum is "no limit"."""
    demands = r.least_energy.max(axis=1) * r.units.factor("energy") / r.hours
    profiles = derived.grid(r.data, "output_profile")[demands > 0]
    peaks = np.nan_to_num((profiles.max(axis=2) / r.timeline.mean(profiles)).max(axis=1), nan=1.0)
    peak = float(demands[demands > 0] @ peaks) / r.units.factor("power")
    if peak == 0:
        return
    beside = f"but all demands together peak at {r.measure('cap_max', peak, 4)} at most."
    # What sells its output need not be sized for any demand.
    sells = (r.earns & r.is_sink).any()
    found = np.full((len(r.names), 1), sells)
    for name in ("cap_min", "cap_res_min", "cap_new_min", "unit_size"):
        huge = (r[name].reshape(len(r.names), -1) > peak * FAR) & ~found
        found = found | huge.any(axis=1, keepdims=True)
        for entry, where in r.each(name, huge):
            remedy = f"{_check_unit(r, name)} Check that demands are in {r.units.label('energy')}."
            r.warn(entry, f"{r.label(entry)} is {r.shown(entry)}{where}, {beside}", remedy)
    bound = np.minimum(r["cap_max"], r["cap_new_max"])
    for cost, where in r.each(
        "capex_cost_base", (r["capex_cost_base"] > 0) & (bound > peak * LOOSEST_BOUND)
    ):
        entry = min(
            (r.entry(n, cost.owner, cost.year) for n in ("cap_max", "cap_new_max")), key=r.value
        )
        r.warn(
            entry,
            f"{r.label(entry)} is {r.shown(entry)}{where}, {beside} Beside so wide a limit, a "
            "solver may take a small plant for none, and miss its capex_cost_base.",
            "Give cap_new_max: the most that could sensibly be built, and not much more.",
            [cost],
        )


def _median(costs: Costs) -> float:
    return float(np.median([*costs.values()])) if costs else nan


def in_euros(units: Units, quantity: str) -> float:
    """One unit of such a cost per MW or MWh, or NaN in a currency that may be worth anything."""
    unit = parse_unit(quantity, units.label(quantity))
    return float(unit.size) if unit and unit.currency in NEAR_THE_EURO else nan


def _in_euros(r: Remarks, entry: Entry) -> float:
    return in_euros(r.units, str(PARAMETERS[entry.name].quantity))


def _shown(r: Remarks, entry: Entry, costs: Costs) -> str:
    if entry.name != PROFILE:
        return r.shown(entry)
    when = "" if entry.year is None else f" in {r.years[entry.year]}"
    return f"about {r.measure(PROFILE, costs[entry], 3)}{when}"


def _in_year(r: Remarks, entry: Entry) -> str:
    return f"{r.shown(entry)} in {r.in_years([entry.year or 0])}"


def _check_unit(r: Remarks, name: str) -> str:
    return f"Check that it is in {r.units.label(PARAMETERS[name].quantity)}."
