"""A case that can be solved by hand for every constraint, parameter and reading of the model."""

from dataclasses import dataclass, field
from functools import cache
from math import inf, nan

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
    "two years": {"years": (2020, 2021), "steps": 2, "w": 1},
    "annuity": {"years": (2020, 2022), "w": 1, "discount_rate": 1, "accounting": "annuity"},
    "budget": {"years": (2020, 2022), "w": 1, "co2_budget": 4},
    "removal": {"w": 1, "annual_co2_limit": -2, "co2_price": 1},
    "sample days": {"steps": [1, 2, 7, 8], "w": 1},
    "uneven steps": {"steps": 2, "dt": [1, 3], "w": [2, 1]},
    "two periods": {"steps": 4, "w": 1, "period": ["dry", "dry", "wet", "wet"]},
    "groups": {
        "steps": 2,
        "w": 1,
        "groups": {
            "land": ({"shared land/cheap": 2, "shared land/middling": 1}, {"cap_max": 2}),
            "firm": ({"firm capacity/cheap": 0.5, "firm capacity/dear": 1}, {"cap_min": 4}),
            "green": ({"a share/dear": 1, "a share/demand": -0.25}, {"min_eout": 0}),
            "fossil": ({"a quota/cheap": 2}, {"max_eout": 3}),
            "crews": ({"a pace/cheap": 1}, {"cap_new_max": 1}),
            "pledge": ({"a pace/dear": 2}, {"cap_new_min": 10}),
        },
    },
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


def heated(**more):
    """Each unit of power from the plant costs 2 in fuel, and gives half a unit of heat."""
    return {
        "demand": demand(2, 4),
        "heat demand": demand(2, 1, commodity="heat", max_eout=3),
        "fuel": source(1, "fuel"),
        "plant": unit("fuel", "power", efficiency=0.5, extra_output={"heat": 0.5}),
        "boiler": source(10, "heat"),
        "dear": source(100),
        **more,
    }


def dam(**parameters):
    return unit(OUTSIDE, "power", True, charge_ratio=0, **parameters)


def tank(**parameters):
    """A store whose size costs 3, and whose power is free."""
    return store(nan, capex_cost_storage=3, technical_lifetime=1, **parameters)


def triangle(**direct):
    """Power costs 1 at the coast and 10 in town, which needs 3. One way there is direct."""
    line = {"two_way": True, "reactance": 1}
    return {
        "demand": demand(3, 0.6),
        "cheap": source(1, "coast"),
        "dear": source(10),
        "direct": unit("coast", "power", **line | direct),
        "first leg": unit("coast", "hub", **line),
        "second leg": unit("power", "hub", **line),
    }


def two_places(**line):
    """Each place has cheap power in the step in which the other needs 2."""
    return {
        "west demand": demand(0, 2, commodity="west"),
        "east demand": demand(2, 0, commodity="east"),
        "west sun": source(1, "west", availability_profile=[1, 0]),
        "east sun": source(3, "east", availability_profile=[0, 1]),
        "west oil": source(50, "west"),
        "east oil": source(50, "east"),
        "line": unit("west", "east", two_way=True, **line),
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

    "a price profile adds to the running cost": Case(
        "two steps", "opex_cost_energy_profile", rivals({"opex_cost_energy_profile": [-3, 20]}),
        -2 + 30, {("cost_revenue", "cheap"): [-2], ("cost_variable", "cheap"): [0]}),
    "a revenue pays for more than the demand": Case(
        "two steps", "opex_cost_energy",
        rivals({"cap_max": 5}) | {"export": unit("power", OUTSIDE, opex_cost_energy=-4)}, 10 - 24),
    "an efficiency profile multiplies": Case(
        "two steps", "efficiency_profile",
        {"demand": demand(2, 8, commodity="heat"), "grid": source(1),
         "pump": unit("power", "heat", efficiency=0.5, efficiency_profile=[4, 8])}, 1 + 2),
    "demand takes no more, though that would earn": Case(
        "two steps", "demand",
        {"demand": unit("power", OUTSIDE, demand=4, output_profile=[1, 3]), "paid": source(-1)},
        -4, {("Eouttot", "demand"): [4]}),
    "min_load is of the available capacity": Case(
        "two steps", "min_load",
        rivals(dear={"cap_min": 2, "min_load": 0.5, "availability_profile": [0.5, 1]}), 2.5 + 15),
    "a stable load leaves the small demand to others": Case(
        "two steps", "stable_load unit_size",
        rivals({"stable_load": 0.5, "unit_size": 4, "cap_max": 4}), 10 + 3),
    "what is started in each round": Case(
        "two steps", "start_cost", rivals({"start_cost": 2, "stable_load": 1}), 4 + 2 * 2),
    "what is on burns fuel": Case(
        "two steps", "idle_input",
        {"demand": demand(1, 3), "gas": source(1, "gas"),
         "plant": unit("gas", "power", idle_input=0.5, start_cost=9)}, 4 + 2 * 1.5),
    "what must stay on can serve only half a peak": Case(
        "two steps", "min_up_time", rivals({"stable_load": 1, "min_up_time": 2}), 3 + 10),
    "what must stay off needs a twin": Case(
        "two steps", "min_down_time",
        rivals({"stable_load": 1, "min_down_time": 2} | capex(1)), 4 + 5),
    "reserve takes spare capacity": Case(
        "two steps", "reserve_need reserve_share",
        {"demand": demand(1, 3, reserve_need=0.2), "plant": source(reserve_share=0.5, **capex(1))},
        3 + 0.6 / 0.5),
    "limits on power": Case(
        "two steps", "power_min power_max",
        rivals({"power_max": 2}, {"power_min": 0.5}), 2.5 + 15),
    "a ramp takes capacity": Case(
        "two steps", "ramp_max",
        {"demand": demand(1, 3), "plant": source(ramp_max=0.25, **capex(1))}, 8),
    "free capacity is as large as its ramp needs": Case(
        "two steps", "ramp_max", rivals({"ramp_max": 0.5}), 4, {("Cap_active", "cheap"): [4]}),
    "no ramp holds over a gap, or round the year": Case(
        "sample days", "ramp_max",
        {"demand": demand(1, 2, 9, 10), "plant": source(ramp_max=0.1, **capex(1))}, 10),
    "a ramp is by the hour": Case(
        "long steps", "ramp_max",
        {"demand": demand(4380, 4 * 4380), "plant": source(ramp_max=0.1, **capex(1))}, 10),
    "cap_new_max spares older capacity": Case(
        "two steps", "cap_new_max", rivals({"cap_new_max": 1, "cap_res_max": 1}), 3 + 10),
    "cap_new_min counts no older capacity": Case(
        "two steps", "cap_new_min",
        rivals({"cap_new_min": 2, "cap_res_max": 9, **capex(7)}), 4 + 14),
    "whole units": Case(
        "two steps", "unit_size", rivals({"unit_size": 2, **capex(2)}), 4 + 8,
        {("Cap_new", "cheap"): [4]}),
    "a unit that would hardly run is not built": Case(
        "two steps", "unit_size", rivals({"unit_size": 2.9, **capex(2)}), 3.9 + 5.8 + 1),
    "a base cost is paid once": Case(
        "two steps", "capex_cost_base",
        rivals({"capex_cost_base": 20, "cap_max": 50, **capex(1)}), 4 + 3 + 20),
    "with only a base cost, capacity is the least that is needed": Case(
        "three years", "capex_cost_base", plant([1, 2, 2], capex_cost_base=100, cap_max=9), 16,
        {("Cap_new", "plant"): [2, 0, 0]}),
    "a base cost can bar building": Case(
        "two steps", "capex_cost_base",
        rivals({"capex_cost_base": 34, "cap_new_max": 50, **capex(1)}), 40),
    "a base cost is paid in each year of building": Case(
        "three years", "capex_cost_base",
        plant([1, 2, 2], capex_cost_base=10, cap_max=9, technical_lifetime=10), 10 + 1),
    "self-discharge": Case(
        "two steps", "self_discharge", shifting(store(self_discharge=0.2, **capex(2))), 5 + 10),
    "self-discharge is by the hour": Case(
        "long steps", "self_discharge",
        shifting(store(self_discharge=0.5), steps=(0, 4380)), 8 * 4380),
    "a store's size has its own cost": Case(
        "two steps", "capex_cost_storage opex_cost_storage",
        shifting(store(nan, efficiency_charge=0.5, capex_cost_storage=3, opex_cost_storage=1,
                       **capex(2))), 8 + 16 + 16,
        {("E_storage_level_max", "store"): [4], ("Cap_active", "store"): [8]}),
    "with a c_rate the size follows the power": Case(
        "two steps", "capex_cost_storage opex_cost_storage c_rate",
        shifting(store(0.5, capex_cost_storage=3, opex_cost_storage=1, technical_lifetime=1)),
        4 + 8 * 4, {("E_storage_new", "store"): [8]}),
    "storage_max": Case("two steps", "storage_max", shifting(store(nan, storage_max=3)), 3 + 100),
    "storage_max with a c_rate": Case(
        "two steps", "storage_max", shifting(store(0.5, storage_max=6)), 3 + 100),
    "a free size is the least that is needed": Case(
        "two steps", "storage_max", shifting(store(nan, storage_max=70)), 4,
        {("E_storage_level_max", "store"): [4]}),
    "older size needs no investment": Case(
        "two steps", "storage_res_max",
        shifting(store(nan, storage_res_max=3, capex_cost_storage=5, technical_lifetime=1)), 4 + 5,
        {("E_storage_res", "store"): [3], ("E_storage_new", "store"): [1]}),
    "a lossy line serves both ways with one capacity": Case(
        "two steps", "efficiency", two_places(efficiency=0.8, opex_cost_energy=1, **capex(5)),
        2.5 + 7.5 + 4 + 10,
        {("Pout", "line"): [2, 2], ("Pout_reverse", "line"): [0, 2], ("Eintot", "line"): [5]}),
    "prices split where a line is full": Case(
        "two steps", "cap_max", two_places(cap_max=1.5), 1.5 + 4.5 + 50,
        {("price", "east"): [50, 3], ("price", "west"): [1, 50]}),
    "power divides itself by the reactances": Case(
        "two steps", "reactance", triangle(cap_max=1), 1.5 + 15 + 0.6,
        {("line_flow", "direct"): [1, 0.4], ("line_flow", "second leg"): [-0.5, -0.2],
         ("price", "hub"): [5.5, 1], ("price", "power"): [10, 1]}),
    "a line with a cap_max of 0 is in no loop": Case(
        "two steps", "reactance", triangle(cap_max=0), 3.6),
    "a line that is not built still ties its ends": Case(
        "two steps", "reactance", triangle(cap_new_max=0), 36),
    "a line without a reactance is steered": Case(
        "two steps", "reactance", triangle(cap_max=1, reactance=nan), 3.6),
    "both ways count in a line's energy": Case(
        "two steps", "max_eout", two_places(max_eout=3), 2 + 3 + 50),
    "a line may burn a surplus": Case(
        "two steps", "efficiency",
        {"demand": demand(1, 1, max_eout=2), "river": source(min_eout=8, output_profile=[1, 1]),
         "line": unit("power", "yonder", two_way=True, efficiency=0.5, **capex(1))}, 2 + 1),

    "efficiency by year holds for all capacity": Case(
        "two years", "efficiency",
        {"demand": demand(1, 1), "fuel": source(1, "fuel"),
         "plant": unit("fuel", "power", efficiency=[0.25, 0.5])}, 8 + 4),
    "an efficiency may be zero in one year": Case(
        "two years", "efficiency",
        {"demand": demand(1, 1), "fuel": source(1, "fuel"), "dear": source(10),
         "plant": unit("fuel", "power", efficiency=[0, 0.5])}, 20 + 4),
    "profiles by year": Case(
        "two years", "availability_profile output_profile opex_cost_energy_profile",
        {"demand": unit("power", OUTSIDE, demand=4, output_profile=[[1, 3], [30, 10]]),
         "sun": source(availability_profile=[[1, 0], [0, 1]]),
         "grid": source(opex_cost_energy_profile=[[1, 2], [5, 7]])}, 6 + 15),
    "an annuity is paid for each year of service": Case(
        "annuity", "capex_cost_power", plant(capex_cost_power=70, technical_lifetime=3),
        80 * 2 + 80 / 4, {("cost_investment", "plant"): [160, 20]}),
    "an annuity at its own rate": Case(
        "annuity", "interest_rate",
        plant(capex_cost_power=60, technical_lifetime=3, interest_rate=0), 20 * 2 + 20 / 4),
    "the annuity of what lasts for ever is its interest": Case(
        "annuity", "interest_rate",
        plant(capex_cost_power=40, technical_lifetime=inf, interest_rate=0.1), 4 * 2 + 4 / 4),
    "a budget goes where it saves most": Case(
        "budget", "co2_budget spec_co2", plant(2, cost=1, spec_co2=[2, 1]) | {"clean": source(10)},
        2 * (0.5 + 15) + 2, {("emissions", "plant"): [1, 2]}),
    "a removal meets a limit below zero, and earns the CO2 price": Case(
        "removal", "annual_co2_limit spec_co2",
        plant(3, cost=1, spec_co2=1) | {"capture": unit(OUTSIDE, "air", spec_co2=-1),
                                        "well": unit("air", OUTSIDE, opex_cost_energy=7)},
        3 + 35 - 2),

    "a profile is the shape of the power": Case(
        "uneven steps", "dt w output_profile",
        {"demand": unit("power", OUTSIDE, demand=11, output_profile=[1, 3]),
         "plant": source(1, **capex(5))},
        11 + 15, {("Pout", "plant"): [1, 3], ("Eouttime", "plant"): [2, 9]}),
    "a store fills by each step's own length": Case(
        "uneven steps", "dt w", shifting(store(**capex(2)), steps=(0, 3)), 6 + 6,
        {("Pin", "store"): [3, 0], ("Pout", "store"): [0, 1]}),
    "a price is per unit of energy, whatever the step's weight": Case(
        "uneven steps", "w",
        {"demand": demand(1, 1), "grid": source(opex_cost_energy_profile=[7, 2])},
        0.8 * 7 + 1.2 * 2, {("price", "power"): [7, 2]}),
    "a store carries nothing into the next period": Case(
        "two periods", "period", shifting(store(), steps=(0, 1, 0, 4), sun=(1, 0, 0, 0)), 1 + 400),
    "each period is a ring": Case(
        "two periods", "period",
        shifting(store(**capex(2)), steps=(1, 0, 4, 0), sun=(0, 1, 0, 1)), 5 + 8),
    "no ramp holds into a period": Case(
        "two periods", "period ramp_max",
        {"demand": demand(1, 2, 9, 10), "plant": source(ramp_max=0.1, **capex(1))}, 10),
    "each period starts with level_start": Case(
        "two periods", "period level_start",
        shifting(store(nan, storage_max=4, level_start=0.5, level_end=0), (0, 3, 0, 3), 0), 200),

    "a CHP in one row": Case(
        "two steps", "extra_output", heated(cooler=unit("heat", OUTSIDE)), 12 + 10,
        {("Enetgen", "heat"): [2, 2], ("Eouttot", "plant"): [6]}),
    "heat that nobody takes holds a CHP back": Case(
        "two steps", "extra_output", heated(), 8 + 10 + 200, {("Pout", "plant"): [2, 2]}),
    "an extra output counts in the total behind a share": Case(
        "two steps", "extra_output out_frac_min",
        heated(cooler=unit("heat", OUTSIDE), boiler=source(10, "heat", out_frac_min=0.5)),
        12 + 30),
    "an extra input is per unit of output": Case(
        "two steps", "extra_input",
        {"demand": demand(1, 3), "fuel": source(1, "fuel"), "well": source(3, "water"),
         "plant": unit("fuel", "power", efficiency=0.5, extra_input={"water": 2}, **capex(1))},
        8 + 24 + 3, {("Enetcons", "water"): [2, 6]}),
    "an extra flow by year": Case(
        "two years", "extra_input",
        {"demand": demand(1, 1), "plant": source(extra_input={"water": [0, 2]}),
         "well": source(3, "water")}, 12),

    "a dam spills what it cannot hold": Case(
        "two steps", "inflow_profile charge_ratio",
        {"demand": demand(1, 4, max_eout=5), "dam": dam(inflow_profile=[5, 0], storage_max=2),
         "dear": source(100)},
        200, {("Spill", "dam"): [2, 0], ("Pout", "dam"): [1, 2], ("Pin", "dam"): [0, 0]}),
    "inflow is not charged, but it is discharged": Case(
        "two steps", "inflow_profile efficiency efficiency_charge",
        shifting(store(inflow_profile=[2, 0], efficiency=0.5, efficiency_charge=0.25)), 24),
    "a weak pump takes more capacity": Case(
        "two steps", "charge_ratio", shifting(store(charge_ratio=0.5, **capex(2))), 4 + 16),
    "a strong pump takes less": Case(
        "two steps", "charge_ratio",
        shifting(store(0.1, charge_ratio=4, efficiency_charge=0.125, **capex(2))), 32 + 16),
    "level_min": Case("two steps", "level_min", shifting(tank(level_min=0.2)), 4 + 15),
    "the higher minimum counts": Case(
        "two steps", "level_min level_min_profile",
        shifting(tank(level_min=0.2, level_min_profile=[0, 0.5])), 4 + 24),
    "level_max_profile": Case(
        "two steps", "level_max_profile", shifting(tank(level_max_profile=[0.5, 1])), 4 + 24),
    "level_start opens the ring": Case(
        "two steps", "level_start", shifting(tank(level_start=0.5)), 4 + 24,
        {("E_storage_level", "store"): [8, 4]}),
    "level_end lets the store run down": Case(
        "two steps", "level_end",
        shifting(store(nan, storage_max=6, level_start=0.5, level_end=0.25)), 2.5),

    "shared land": Case("groups", "groups", rivals() | {"middling": source(2)}, 6 + 10),
    "firm capacity": Case("groups", "groups", rivals(capex(2), capex(5)), 4 + 16),
    "a share": Case("groups", "groups", rivals(), 3 + 10),
    "a quota": Case("groups", "groups", rivals(), 1.5 + 25),
    "a pace": Case("groups", "groups", rivals(dear=capex(1)), 2 + 20 + 5),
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
    assert covered == {*PARAMETERS, "groups", "period"}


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
