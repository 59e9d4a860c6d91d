import numpy as np
import pytest

from energy_cli.checks import check_scenario
from energy_cli.checks.network import gaining_loops
from energy_cli.infeasibility.arithmetic import find_conflicts
from energy_cli.reading import open_book
from tests.builders import CESM, make_scenario, needs_cesm, unit
from tests.random_models import LARGE_UNITS, in_units


def system(extra=None, settings=None, steps=2, years=(2030, 2040), **changes):
    """A plausible small system. `changes` replaces parameters by subprocess; None removes one."""
    made = {
        "load": unit("power", "Dummy", min_eout=8e5, output_profile=1),
        "gas": unit("Dummy", "fuel", opex_cost_energy=30, spec_co2=0.2),
        "wood": unit("Dummy", "fuel", opex_cost_energy=45, max_eout=1e5),
        "plant": unit("fuel", "power", efficiency=0.5, capex_cost_power=8e5, opex_cost_power=2e4),
        "wind": unit("Dummy", "power", capex_cost_power=1.3e6, availability_profile=0.3),
        "solar": unit("Dummy", "power", capex_cost_power=6e5, availability_profile=0.1),
    }
    for name in ("plant", "wind", "solar"):
        made[name][3]["technical_lifetime"] = 25
    made |= extra or {}
    for name, changed in changes.items():
        parameters = {**made[name][3], **changed}
        made[name] = (*made[name][:3], {k: v for k, v in parameters.items() if v is not None})
    return make_scenario(made, years, steps, **(settings or {}))


def capex_times(factor):
    costs = {"plant": 8e5, "wind": 1.3e6, "solar": 6e5}
    return {name: {"capex_cost_power": cost * factor} for name, cost in costs.items()}


def market(prices):
    return {"extra": {"market": unit("Dummy", "power", opex_cost_energy_profile=prices)}}


def store(**parameters):
    return {"extra": {"store": unit("power", "power", True, **parameters)}}


def annuities(**changes):
    return {"settings": {"accounting": "annuity", "discount_rate": 0.05}, **changes}


MISTAKES = {
    "no profile": ({"load": {"output_profile": None}}, "min_eout!B2", "no output_profile"),
    "no size": ({"load": {"min_eout": None}}, "output_profile!B2", "demands nothing"),
    "misspelt": (
        {"extra": {"pump": unit("powr", "Dummy")}},
        "subprocesses!C8",
        "No subprocess makes 'powr', so 'pump' cannot run. Did you mean 'power'?",
    ),
    "unused": ({"extra": {"pump": unit("power", "heat")}}, "subprocesses!D8", "uses 'heat'"),
    "only stored": (
        {"extra": {"tank": unit("heat", "heat", True, c_rate=1)}},
        "subprocesses!C8",
        "makes 'heat'",
    ),
    "loop": (
        {"extra": {"synthesis": unit("power", "fuel", efficiency=3)}},
        "efficiency!B8",
        "1 unit comes back as 1.5",
    ),
    "store that gains": (
        {"extra": {"cell": unit("power", "power", True, c_rate=1, efficiency=1.2)}},
        "efficiency!B8",
        "creates energy",
    ),
    "per cent": (
        {"extra": {"synthesis": unit("power", "fuel", efficiency=90)}},
        "efficiency!B8",
        "For 90 %, write 0.9.",
    ),
    "lifetime": ({"wind": {"technical_lifetime": 8}}, "technical_lifetime!B6", "serves for 10"),
    "c_rate": ({"wind": {"c_rate": 1}}, "c_rate!B6", "not marked as storage"),
    "unmarked store": (
        {"extra": {"cell": unit("power", "power", efficiency=0.9)}},
        "subprocesses!D8",
        "not marked as storage",
    ),
    "rate": ({"settings": {"discount_rate": 5}}, "discount_rate!B2", "For 5 %, write 0.05."),
    "dt": ({"steps": 35040, "settings": {"dt": 1}}, "dt!B2", "more than a year"),
    "capex per kW": ({"wind": {"capex_cost_power": 1300}}, "capex_cost_power!B6", "in EUR/MW"),
    "capex per GW": ({"plant": {"capex_cost_power": 8e8}}, "capex_cost_power!B5", "times that"),
    "one year": ({"wind": {"capex_cost_power": [1.3e6, 1100]}}, "capex_cost_power!B6", "in 2040"),
    "all capex per kW": (capex_times(1e-3), "capex_cost_power!B6", "very low"),
    "all capex per GW": (capex_times(1e3), "capex_cost_power!B6", "very high"),
    "upkeep": ({"plant": {"opex_cost_power": 20}}, "opex_cost_power!B5", "A few per cent"),
    "fuel per GWh": ({"gas": {"opex_cost_energy": 3e4}}, "opex_cost_energy!B3", "in EUR/MWh"),
    "fuel per kWh": ({"gas": {"opex_cost_energy": 0.03}}, "opex_cost_energy!B3", "in EUR/MWh"),
    "grams": ({"gas": {"spec_co2": 200}}, "spec_co2!B3", "about 0.4 t/MWh"),
    "capacity in kW": ({"wind": {"cap_min": 5e4}}, "cap_min!B6", "peak at 91.32 MW"),
    "unit in kW": ({"wind": {"unit_size": 5e4}}, "unit_size!B6", "peak at 91.32 MW"),
    "exact demand": (
        {"load": {"output_profile": None, "min_eout": None, "demand": 8e5}},
        "demand!B2",
        "no output_profile",
    ),
    "prices per GWh": (market([4e4, 9e4]), "opex_cost_energy_profile!B8", "about 65000 EUR/MWh"),
    "prices per kWh": (market([-0.04, 0.09]), "opex_cost_energy_profile!B8", "in EUR/MWh"),
    "prices of one year": (market([[40, 90], [4e4, 9e4]]), "opex_cost_energy_profile!B8", "2040"),
    "the only prices": (
        {**market([0.04, 0.09]), "gas": {"opex_cost_energy": 0}, "wood": {"opex_cost_energy": 0}},
        "opex_cost_energy_profile!B8",
        "Investments are very high",
    ),
    "revenue per GWh": (
        {"extra": {"sale": unit("power", "Dummy", opex_cost_energy=-6e4, cap_max=1)}},
        "opex_cost_energy!B8",
        "is -60000 EUR/MWh",
    ),
    "removal in kg": ({"wood": {"spec_co2": -300}}, "spec_co2!B4", "in t/MWh"),
    "loss per day": (store(c_rate=0.1, self_discharge=0.02), "self_discharge!B8", "write 0.000841"),
    "seasonal leak": (store(c_rate=0.001, self_discharge=0.002), "self_discharge!B8", "a day"),
    "annuity beside upkeep": (
        {"plant": {"capex_cost_power": 7e4}},
        "capex_cost_power!B5",
        "annuity",
    ),
    "annuity of wind": ({"wind": {"capex_cost_power": 1e5}}, "capex_cost_power!B6", "An annuity"),
    "default lifetime": (
        {"wind": {"technical_lifetime": None}},
        "capex_cost_power!B6",
        "100 years",
    ),
    "never paid": (
        {"wind": {"technical_lifetime": np.inf}, "settings": {"accounting": "annuity"}},
        "technical_lifetime!B6",
        "is free",
    ),
    "one year without interest": (
        {"years": [2030], "settings": {"discount_rate": 0.07}, "plant": {"capex_cost_power": 1e6}},
        "discount_rate!B2",
        "costs 40000 EUR/MW, where its annuity at 7 % is 85811 EUR/MW. Set accounting to annuity",
    ),
    "arrives last": (
        {"settings": {"discount_rate": 0.07}, "wind": {"cap_max": [0, 100]}},
        "discount_rate!B2",
        "2040, the last modelled year, pays no interest: a year of 'wind'",
    ),
    "overridden rate": (
        {"settings": {"discount_rate": 0.1, "discount_factor": [1, 0.6]}},
        "discount_rate!B2",
        "no effect: discount_factor overrides it",
    ),
    "annuity by factors": (
        {"settings": {"accounting": "annuity", "discount_factor": [1, 0.6]}},
        "discount_factor!B2",
        "no interest",
    ),
    "rate as factor": (
        {"settings": {"discount_factor": 0.05}},
        "discount_factor!B2",
        "yearly rate",
    ),
    "interest in per cent": (annuities(wind={"interest_rate": 7}), "interest_rate!B6", "0.07"),
    "interest on nothing": (annuities(gas={"interest_rate": 0.1}), "interest_rate!B3", "no effect"),
    "falling cap": ({"gas": {"cap_max": [20, 2]}}, "cap_max!B3", "limits 2030 to 2 MW too"),
    "falling size": (store(storage_max=[np.inf, 2]), "storage_max!B8", "limits 2030 to 2 MWh"),
    "falling group": (
        {"settings": {"groups": {"port": ({"gas": 1, "wood": 1}, {"cap_max": [900, 500]})}}},
        "cap_max!B8",
        "cap_max of the group 'port' is 500 MW in 2040",
    ),
    "wide bound": (
        {"wind": {"capex_cost_base": 1e6, "cap_max": 1e9}},
        "cap_max!B6",
        "miss its capex_cost_base",
    ),
    "no whole unit": ({"wind": {"unit_size": 5, "cap_max": 4}}, "unit_size!B6", "none can be"),
    "least size": (
        {"wind": {"capex_cost_base": 1e6, "cap_max": 50, "cap_new_min": 5}},
        "cap_new_min!B6",
        "forces it to be built",
    ),
    "old store": (
        store(cap_res_max=5, cap_max=5, capex_cost_storage=2e5, technical_lifetime=15),
        "cap_res_max!B8",
        "all its size must be bought",
    ),
    "size of no store": ({"wind": {"storage_max": 1}}, "storage_max!B6", "not marked as storage"),
    "old and free": ({"gas": {"cap_res_max": 50}}, "cap_res_max!B3", "needs no investment"),
    "free sun": ({"solar": {"capex_cost_power": None}}, "availability_profile!B7", "has no limit"),
    "old and banned": ({"wind": {"cap_res_max": 5, "cap_max": 0}}, "cap_res_max!B6", "cap_new_max"),
    "two availabilities": (
        {"wind": {"technical_availability": 0.95}},
        "technical_availability!B6",
        "do not multiply",
    ),
    "no weather": ({"wind": {"availability_profile": 0}}, "availability_profile!B6", "never run"),
    "ramp in per cent": ({"plant": {"ramp_max": 30}}, "ramp_max!B5", "write 0.3"),
    "ramp of one step": ({"plant": {"ramp_max": 0.3}, "steps": 1}, "ramp_max!B5", "right after"),
    "efficiency of a source": ({"gas": {"efficiency": 0.5}}, "efficiency!B3", "input is Dummy"),
    "efficiency of 0": ({"plant": {"efficiency": 0}}, "efficiency!B5", "swallow"),
    "COP twice": (
        {"plant": {"efficiency": 3, "efficiency_profile": [2.5, 3.5]}},
        "efficiency_profile!B5",
        "that makes 9",
    ),
    "line that gains": (
        {"extra": {"line": unit("power", "far", two_way=True, efficiency=1.1)}},
        "efficiency!B8",
        "comes back as 1.21",
    ),
    "loop of one year": (
        {"extra": {"synthesis": unit("power", "fuel", efficiency=[1, 3])}},
        "efficiency!B8",
        "creates energy in 2040",
    ),
    "CO2 twice": ({"plant": {"spec_co2": 0.4}}, "spec_co2!B5", "counted twice"),
    "tax on nothing": (
        {"gas": {"spec_co2": None}, "settings": {"co2_price": 80}},
        "co2_price!B2",
        "no subprocess emits",
    ),
    "share of itself": ({"plant": {"in_frac_min": 0.4}}, "in_frac_min!B5", "use min_load"),
    "weights that make no year": (
        {"settings": {"w": [1, 2]}},
        "time_steps!C1",
        "make a year of 3 h",
    ),
    "weights that differ round a store": (
        {**store(c_rate=1), "settings": {"w": [760, 8000]}},
        "time_steps!C3",
        "and make energy",
    ),
    "a period for each step": (
        {**store(c_rate=1), "settings": {"period": ["day", "night"]}},
        "time_steps!D1",
        "can carry nothing",
    ),
    "a dam that pumps for free": (
        {"extra": {"dam": unit("Dummy", "power", True, c_rate=1, inflow_profile=5)}},
        "subprocesses!C8",
        "set its charge_ratio to 0",
    ),
    "a store that is filled for free": (
        store(c_rate=1, level_start=0.5, level_end=0.2),
        "level_end!B8",
        "30 % of its size for free, 4380 times a year",
    ),
    "heat that nobody takes": (
        {"plant": {"extra_output": {"heat": 1}}},
        "extra_output!C5",
        "uses 'heat'",
    ),
    "water that nobody gives": (
        {"plant": {"extra_input": {"water": 1}}},
        "extra_input!C5",
        "makes 'water'",
    ),
    "a level of what is no store": ({"plant": {"level_min": 0.2}}, "level_min!B5", "store"),
    "share of Dummy": ({"wind": {"in_frac_min": 0.4}}, "in_frac_min!B6", "use out_frac_min"),
}

INTENDED = {
    "plain": {},
    "one step": {"steps": 1, "load": {"output_profile": None}},
    "backstop": {"extra": {"outage": unit("Dummy", "power", opex_cost_energy=1e5)}},
    "tie-breaker": {"wind": {"opex_cost_energy": 0.01}},
    "heat pump": {
        "extra": {"pump": unit("power", "heat", efficiency=4), "x": unit("heat", "Dummy")}
    },
    "loop that keeps energy": {"extra": {"synthesis": unit("power", "fuel", efficiency=2)}},
    "demand set to zero": {"load": {"min_eout": 0}},
    "lifetime of the gap": {"wind": {"technical_lifetime": 10}},
    "free and short-lived": {"gas": {"technical_lifetime": 1, "cap_max": [20, 2]}},
    "a ban with a lifetime": {"plant": {"cap_max": [100, 0]}},
    "old plants that close": {"gas": {"cap_max": [20, 2], "cap_res_max": [20, 2]}},
    "a lifetime of 100, typed": {"wind": {"technical_lifetime": 100}},
    "one year of annuities": {**annuities(), "years": [2030]},
    "a rate that only is interest": {"settings": {**annuities()["settings"], "discount_factor": 1}},
    "a market with spikes": {**market([-10, 30, 50, 4000]), "steps": 4},
    "a sale with a shape": {
        "extra": {"sale": unit("power", "Dummy", opex_cost_energy=-60, output_profile=1, cap_max=1)}
    },
    "a token price": {"wood": {"opex_cost_energy": 1e-5}},
    "typical days with a store": {
        **store(c_rate=1),
        "steps": 4,
        "settings": {"w": [380, 380, 4000, 4000], "period": ["peak", "peak", "usual", "usual"]},
    },
    "a CHP": {
        "plant": {"extra_output": {"heat": 1}},
        "extra": {"cooler": unit("heat", "Dummy")},
    },
    "a dam": {
        "extra": {"dam": unit("Dummy", "power", True, c_rate=1, inflow_profile=5, charge_ratio=0)}
    },
    "a flywheel": store(c_rate=4, self_discharge=0.1),
    "process emissions": {"plant": {"spec_co2": 0.05}},
    "a line to a dead end": {"extra": {"line": unit("far", "power", two_way=True)}},
    "a weak currency": {
        **capex_times(16000),
        "plant": {"capex_cost_power": 1.3e10, "opex_cost_power": 3e8},
        "gas": {"opex_cost_energy": 5e5},
        "wood": {"opex_cost_energy": 7e5},
    },
}


@pytest.mark.parametrize("kind", MISTAKES)
def test_a_likely_mistake_gives_one_warning(kind):
    changes, cell, words = MISTAKES[kind]
    (problem,) = check_scenario(system(**changes))
    assert (problem.severity, str(problem.cell)) == ("warning", cell)
    assert words in str(problem)
    assert problem.remedy


@pytest.mark.parametrize("kind", INTENDED)
def test_what_may_well_be_meant_gives_none(kind):
    assert check_scenario(system(**INTENDED[kind])) == []


def test_warnings_do_not_depend_on_units_and_speak_in_the_workbook_s():
    assert check_scenario(in_units(system(), LARGE_UNITS)) == []
    (problem,) = check_scenario(in_units(system(wind={"capex_cost_power": 1300}), LARGE_UNITS))
    assert "is 1.3 EUR/kW" in problem.message


def test_a_lone_cost_is_held_against_usual_prices_if_its_unit_was_chosen():
    made = {
        "load": unit("power", "Dummy"),
        "wind": unit("Dummy", "power", capex_cost_power=1e9, technical_lifetime=20),
    }
    assert check_scenario(make_scenario(made)) == []
    (problem,) = check_scenario(in_units(make_scenario(made), LARGE_UNITS))
    assert "1000000 EUR/kW, far above any usual cost" in problem.message


def test_a_profile_that_lacks_a_year():
    scenario = system(wind={"availability_profile": [[0.3, 0.2], [1, 1]]})
    cells = scenario.sources.cells
    cells["availability_profile", "wind", 2030] = cells.pop(("availability_profile", "wind", None))
    (problem,) = check_scenario(scenario)
    assert "is not given for 2040, so it is 1 there" in problem.message


def test_a_group_without_a_limit_gets_a_note():
    (problem,) = check_scenario(system(settings={"groups": {"green": ({"wind": 1}, {})}}))
    assert (problem.severity, str(problem.cell)) == ("note", "groups!A2")


@pytest.mark.parametrize("seed", range(30))
def test_gaining_loops_are_found_exactly_where_there_are_some(seed):
    rng = np.random.default_rng(seed)
    starts, ends = rng.integers(6, size=(2, 9))
    gains = rng.lognormal(-0.4, 0.6, 9)
    best = np.zeros((6, 6))
    np.maximum.at(best, (starts, ends), gains)
    for via in range(6):
        best = np.maximum(best, np.outer(best[:, via], best[via]))
    loops = gaining_loops(starts.astype(str), ends.astype(str), gains)
    assert bool(loops) == (best.diagonal() > 1).any()
    for loop in loops:
        assert gains[loop].prod() > 1
        assert list(ends[loop]) == list(np.roll(starts[loop], -1))


@needs_cesm
@pytest.mark.parametrize("name", ["DEModel", "DEModel_hourly", "DEModel_storage", "TestModel"])
def test_feasible_techmaps_have_no_problem(name):
    book = open_book(CESM / "Techmap" / f"{name}.xlsx")
    for scenario in map(book.scenario, book.scenario_names):
        assert {problem.severity for problem in check_scenario(scenario)} <= {"note"}
        assert bool(find_conflicts(scenario)) == ((name, scenario.name) == ("DEModel", "Base8760h"))


def test_a_lone_investment_per_kilowatt_under_a_unit_of_megawatts():
    def cells(sun=7e5, battery=2e5, **more):
        made = {
            "load": unit("power", "Dummy", demand=8760, output_profile=[1, 1]),
            "grid": unit("Dummy", "power", opex_cost_energy=100),
            "sun": unit(
                "Dummy", "power", availability_profile=[1, 0], capex_cost_power=sun, **life
            ),
            "battery": unit("power", "power", True, capex_cost_storage=battery, **life, **more),
        }
        return [str(problem.cell) for problem in check_scenario(make_scenario(made, steps=2))]

    life = {"technical_lifetime": 20}
    assert cells() == cells(battery=200, c_rate=0.001) == []
    assert cells(sun=700) == ["capex_cost_power!B4"]
    assert cells(battery=200) == ["capex_cost_storage!B5"]
    assert "capex_cost_base!B5" in cells(capex_cost_base=1e5, cap_max=9, cap_res_max=1)


@pytest.mark.parametrize(
    ("sale", "cells"),
    [
        ({"opex_cost_energy": -60}, []),
        ({"opex_cost_energy": 2}, []),
        ({"opex_cost_energy": 60}, ["opex_cost_energy!B4"]),
        ({"opex_cost_energy_profile": [9, -1]}, ["opex_cost_energy_profile!B4"]),
        ({"opex_cost_energy": -60, "two_way": True}, ["subprocesses!F4"]),
    ],
)
def test_a_sale_that_pays(sale, cells):
    made = {
        "load": unit("power", "Dummy", demand=8760, output_profile=[1, 1]),
        "grid": unit("Dummy", "power", opex_cost_energy=100),
        "sale": unit("power", "Dummy", cap_max=1, **sale),
    }
    assert [str(problem.cell) for problem in check_scenario(make_scenario(made, steps=2))] == cells
