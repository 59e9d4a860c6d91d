"""A case that can be solved by hand for every constraint, parameter and reading of the model."""

from dataclasses import dataclass, field
from functools import cache
from math import inf

import pytest

from energy_cli.results.record import problems_of
from energy_cli.scenario.parameters import OUTSIDE, PARAMETERS
from tests.builders import unit
from tests.model.islands import capex, demand, solve_islands, source, store

YEARS = (2020, 2025, 2035)
SETTINGS = {
    "two steps": {"steps": 2, "w": 1},
    "long steps": {"steps": 2, "dt": 3},
    "three years": {"years": YEARS, "w": 1},
    "discounted": {"years": (2020, 2022), "w": 1, "discount_rate": 1, "co2_price": [10, 20]},
    "literal": {
        "years": (2020, 2022),
        "w": 1,
        "discount_rate": 0.05,
        "discount_factor": [1, 4],
        "co2_price": [10, 20],
        "accounting": "literal",
    },
    "co2 limit": {"years": (2020, 2021, 2022), "w": 1, "annual_co2_limit": [inf, 6, 0]},
    "outside shares": {"w": 1},
}


@dataclass
class Case:
    """`about` names the parameters that decide its cost. `expect` is by (variable, name)."""

    settings: str
    about: str
    system: dict
    cost: float
    expect: dict = field(default_factory=dict)


def rivals(cheap=None, dear=None):
    """A demand of 1 and 3, and sources at 1 and 10: without limits it costs 4."""
    return {
        "demand": demand(1, 3),
        "cheap": source(1, **cheap or {}),
        "dear": source(10, **dear or {}),
    }


def shifting(battery, steps=(0, 4), sun=(1, 0)):
    """Energy costs 1 in one step only, and is wanted in the other."""
    sun = source(1, availability_profile=sun)
    return {"demand": demand(*steps), "sun": sun, "dear": source(100), "store": battery}


def chp(power=None, heat=None):
    """Heat may be thrown away, but the steam behind it costs 1."""
    return {
        "demand": demand(2, 4),
        "boiler": source(1, "steam"),
        "turbine": unit("steam", "power", **power or {}),
        "cooler": unit("steam", OUTSIDE, **heat or {}),
    }


def plant(size=1, **parameters):
    return {"demand": unit("power", OUTSIDE, min_eout=size, output_profile=1)} | {
        "plant": source(**parameters)
    }


# fmt: off
CASES = {
    "balance in each step": Case(
        "two steps", "opex_cost_energy min_eout output_profile w", rivals(), 4,
        {("Pout", "cheap"): [1, 3], ("Enetgen", "power"): [1, 3], ("Enetcons", "power"): [1, 3]}),
    "a profile is scaled to sum to one": Case(
        "two steps", "output_profile",
        {"demand": unit("power", OUTSIDE, min_eout=4, output_profile=[250, 750]),
         "plant": source(**capex(1))}, 3),
    "without a profile timing is free": Case(
        "two steps", "min_eout",
        {"demand": unit("power", OUTSIDE, min_eout=4), "plant": source(**capex(1))}, 2),
    "a supplier follows its profile": Case(
        "two steps", "output_profile", rivals({"output_profile": [1, 1]}), 2 + 20),
    "efficiency": Case(
        "two steps", "efficiency",
        {"demand": demand(1, 3), "fuel": source(1, "fuel"),
         "plant": unit("fuel", "power", efficiency=0.4, opex_cost_energy=2, **capex(5))},
        10 + 8 + 15, {("Pin", "plant"): [2.5, 7.5], ("Eintot", "plant"): [10]}),
    "efficiency zero takes in and puts out nothing": Case(
        "two steps", "efficiency",
        {"demand": demand(1, 3), "river": source(1, min_eout=6, output_profile=[1, 1]),
         "sink": unit("power", OUTSIDE, efficiency=0, **capex(9))},
        6, {("Pin", "sink"): [2, 0], ("Pout", "sink"): [0, 0]}),
    "capacity covers the peak": Case(
        "two steps", "capex_cost_power opex_cost_power",
        {"demand": demand(1, 3), "plant": source(opex_cost_power=2, **capex(5))}, 21),
    "technical availability": Case(
        "two steps", "technical_availability",
        {"demand": demand(1, 3), "plant": source(technical_availability=0.5, **capex(1))}, 6),
    "availability profile": Case(
        "two steps", "availability_profile",
        {"demand": demand(1, 3), "plant": source(availability_profile=[0.2, 1], **capex(1))}, 5),
    "the availabilities do not multiply": Case(
        "two steps", "availability_profile technical_availability",
        {"demand": demand(1, 3),
         "plant": source(availability_profile=[0.25, 0.6], technical_availability=0.5, **capex(1))},
        6),
    "free capacity cannot run at zero availability": Case(
        "two steps", "availability_profile", rivals({"availability_profile": [0, 0.1]}), 10 + 3),
    "max_eout": Case("two steps", "max_eout", rivals({"max_eout": 2.5}), 2.5 + 15),
    "min_eout": Case("two steps", "min_eout", rivals(dear={"min_eout": 1}), 3 + 10),
    "cap_max": Case("two steps", "cap_max", rivals({"cap_max": 2}), 3 + 10),
    "cap_min": Case("two steps", "cap_min", rivals(dear={"cap_min": 2, **capex(7)}), 4 + 14),
    "residual capacity needs no investment": Case(
        "two steps", "cap_res_max", rivals({"cap_res_max": 2, **capex(5)}), 4 + 5,
        {("Cap_res", "cheap"): [2], ("Cap_new", "cheap"): [1]}),
    "residual capacity retires down to its minimum": Case(
        "two steps", "cap_res_min",
        rivals(dear={"cap_res_max": 5, "cap_res_min": 2, "opex_cost_power": 3}), 4 + 6),
    "out_frac_max holds in each step": Case(
        "two steps", "out_frac_max", rivals({"out_frac_max": 0.5, **capex(1)}), 2 + 1.5 + 20,
        {("Pout", "cheap"): [0.5, 1.5]}),
    "out_frac_min holds in each step": Case(
        "two steps", "out_frac_min", rivals(dear={"out_frac_min": 0.25, **capex(4)}), 3 + 10 + 3),
    "in_frac_max": Case("two steps", "in_frac_max", chp(power={"in_frac_max": 0.4}), 15),
    "in_frac_min": Case("two steps", "in_frac_min", chp(heat={"in_frac_min": 0.25}), 8),
    "a fixed share": Case(
        "two steps", "in_frac_min in_frac_max", chp({"in_frac_min": 0.5, "in_frac_max": 0.5}), 12),
    "a store shifts energy": Case(
        "two steps", "c_rate", shifting(store(**capex(2))), 4 + 8,
        {("Pin", "store"): [4, 0], ("Pout", "store"): [0, 4],
         ("E_storage_level", "store"): [4, 0]}),
    "storage is cyclic": Case(
        "two steps", "c_rate", shifting(store(**capex(2)), steps=(4, 0), sun=(0, 1)), 4 + 8,
        {("E_storage_level", "store"): [0, 4]}),
    "c_rate sizes the store": Case(
        "two steps", "c_rate", shifting(store(4, **capex(2))), 4 + 32,
        {("E_storage_level_max", "store"): [4], ("Cap_active", "store"): [16]}),
    "charging is limited by capacity": Case(
        "two steps", "efficiency_charge",
        shifting(store(0.1, efficiency_charge=0.5, **capex(2))), 8 + 16),
    "a store's efficiency applies to discharging": Case(
        "two steps", "efficiency efficiency_charge",
        shifting(store(2, efficiency=0.8, efficiency_charge=0.625, **capex(2))), 8 + 20),
    "a store has availability too": Case(
        "two steps", "availability_profile",
        shifting(store(availability_profile=[0, 0.5], **capex(2))), 4 + 16),
    "a store joins two commodities": Case(
        "two steps", "c_rate",
        {"demand": demand(0, 4, commodity="heat"), "sun": source(1, availability_profile=[1, 0]),
         "store": unit("power", "heat", True, c_rate=1, **capex(2))}, 4 + 8),
    "a store may burn a surplus": Case(
        "two steps", "efficiency_charge",
        {"demand": demand(1, 1, max_eout=2), "river": source(min_eout=4, output_profile=[1, 1]),
         "store": store(efficiency_charge=0.5, **capex(3))},
        6, {("simultaneous_loss", "store"): [2]}),
    "free capacity is the least that is needed": Case(
        "two steps", "cap_min cap_max",
        rivals({"technical_availability": 0.5, "cap_max": 50}, {"cap_min": 2}), 4,
        {("Cap_active", "cheap"): [6], ("Cap_active", "dear"): [2], ("Cap_active", "demand"): [3]}),
    "a free store is the least that is needed": Case(
        "two steps", "c_rate", shifting(store(2, efficiency=0.5)), 8,
        {("Cap_active", "store"): [16]}),

    "a year has 8760 hours whatever dt": Case(
        "long steps", "dt", plant(8760, cost=1, **capex(100)), 8760 + 100,
        {("Pout", "plant"): [1, 1], ("Eouttime", "plant"): [4380, 4380]}),
    "a store fills by dt, not by w": Case(
        "long steps", "dt", shifting(store(**capex(2)), steps=(0, 4380)), 4380 + 2 * 3),

    "running costs count for each year of the gap": Case(
        "three years", "opex_cost_energy opex_cost_power",
        plant(cost=[1, 10, 100], opex_cost_power=1000, technical_lifetime=1), 205 + 16000),
    "investments are not weighted": Case(
        "three years", "capex_cost_power", plant(**capex([1, 10, 100])), 111),
    "capacity is gone when its lifetime is up": Case(
        "three years", "technical_lifetime",
        plant([1, 1, 0], capex_cost_power=10, technical_lifetime=5), 20,
        {("Cap_new", "plant"): [1, 1, 0]}),
    "a fractional lifetime reaches the next year": Case(
        "three years", "technical_lifetime",
        plant([1, 1, 0], capex_cost_power=10, technical_lifetime=5.5), 10),
    "salvage is never negative": Case(
        "three years", "technical_lifetime",
        plant(capex_cost_power=10, technical_lifetime=15.5), 10),
    "salvage is the share of life left": Case(
        "three years", "technical_lifetime", plant(capex_cost_power=10, technical_lifetime=20), 8,
        {("DiscountedSalvageValue", "plant"): [2, 0, 0]}),
    "the default lifetime is 100 years": Case(
        "three years", "capex_cost_power", plant(capex_cost_power=100), 16),
    "it builds early where that is cheaper": Case(
        "three years", "capex_cost_power",
        plant([0, 1, 0], capex_cost_power=[3, 10, 10], technical_lifetime=6), 3),

    "later costs count for less": Case(
        "discounted", "discount_rate", plant(cost=8, **capex(100)), 8 * 2 + 8 / 4 + 100 + 100 / 4),
    "salvage is discounted from the last year": Case(
        "discounted", "discount_rate", plant(capex_cost_power=80, technical_lifetime=6), 80 - 10),
    "CO2 is a running cost": Case(
        "discounted", "co2_price spec_co2", plant(spec_co2=3), 30 * 2 + 60 / 4),
    "a CO2 price changes the choice": Case(
        "discounted", "co2_price", plant(spec_co2=1) | {"clean": source(16)}, 10 * 2 + 16 / 4),

    "discount_factor overrides the rate": Case("literal", "discount_factor", plant(cost=1), 2 + 4),
    "literal CO2 cost is neither discounted nor weighted": Case(
        "literal", "co2_price", plant(spec_co2=3), 30 + 60),
    "literal salvage is discounted from the year of building": Case(
        "literal", "discount_factor", plant(capex_cost_power=80, technical_lifetime=6), 80 - 40),

    "the CO2 limit holds in each year": Case(
        "co2 limit", "annual_co2_limit spec_co2",
        plant(4, cost=1, spec_co2=2, efficiency=0.5) | {"clean": source(10)}, 4 + 13 + 40,
        {("emissions", "plant"): [8, 6, 0]}),

    "shares of the outside world count too": Case(
        "outside shares", "out_frac_min",
        plant(3, cost=1) | {"export": unit("power", OUTSIDE, out_frac_min=0.25)}, 4),
}
# fmt: on


@cache
def solved(settings):
    islands = {name: case.system for name, case in CASES.items() if case.settings == settings}
    return solve_islands(islands, **SETTINGS[settings])


@pytest.mark.parametrize("name", CASES)
def test_by_hand(name):
    case = CASES[name]
    island = solved(case.settings)[name]
    assert island.cost == pytest.approx(case.cost)
    for (variable, of), values in case.expect.items():
        assert island(variable, of) == pytest.approx(values, abs=1e-7), (variable, of)


def test_every_parameter_has_a_case():
    covered = set()
    for name, case in CASES.items():
        given = {p for made in case.system.values() for p in made[3]} | {*SETTINGS[case.settings]}
        assert set(case.about.split()) <= given, name
        covered |= set(case.about.split())
    assert covered == set(PARAMETERS)


@pytest.mark.parametrize(
    ("settings", "capex", "opex", "salvage"),
    [("discounted", 125 + 70, 18 + 75 + 24, 10), ("literal", 40 + 90, 6, 40)],
)
def test_the_accounting_decides_where_co2_is_booked(settings, capex, opex, salvage):
    results = next(iter(solved(settings).values())).results
    found = [float(results[name]) for name in ("CAPEX", "OPEX", "TotalSalvageValue", "TOTEX")]
    assert found == pytest.approx([capex, opex, salvage, capex + opex])


def test_the_results_show_the_weights():
    results = next(iter(solved("discounted").values())).results
    assert results["year_weight"].values.tolist() == [2, 1]
    assert results["discount_factor"].values.tolist() == [1, 0.25]


def test_a_demand_without_a_profile_is_warned_of():
    island = solved("two steps")["without a profile timing is free"]
    warnings = [p.message for p in problems_of(island.results) if p.severity == "warning"]
    assert any(f"{island.prefix}demand" in text and "output_profile" in text for text in warnings)
