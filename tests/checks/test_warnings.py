import numpy as np
import pytest

from energy_cli.checks import check_scenario
from energy_cli.checks.network import gaining_loops
from energy_cli.infeasibility.arithmetic import find_conflicts
from energy_cli.reading import open_book
from tests.builders import CESM, make_scenario, needs_cesm, unit
from tests.random_models import LARGE_UNITS, in_units


def system(extra=None, settings=None, steps=2, **changes):
    """A plausible small system. `changes` replaces parameters by subprocess; None removes one."""
    made = {
        "load": unit("power", "Dummy", min_eout=8e5, output_profile=1),
        "gas": unit("Dummy", "fuel", opex_cost_energy=30, spec_co2=0.2),
        "wood": unit("Dummy", "fuel", opex_cost_energy=45, max_eout=1e5),
        "plant": unit("fuel", "power", efficiency=0.5, capex_cost_power=8e5, opex_cost_power=2e4),
        "wind": unit("Dummy", "power", capex_cost_power=1.3e6, availability_profile=0.3),
        "solar": unit("Dummy", "power", capex_cost_power=6e5, availability_profile=0.1),
        **(extra or {}),
    }
    for name, changed in changes.items():
        parameters = {**made[name][3], **changed}
        made[name] = (*made[name][:3], {k: v for k, v in parameters.items() if v is not None})
    return make_scenario(made, (2030, 2040), steps, **(settings or {}))


def capex_times(factor):
    costs = {"plant": 8e5, "wind": 1.3e6, "solar": 6e5}
    return {name: {"capex_cost_power": cost * factor} for name, cost in costs.items()}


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
    "lifetime": ({"wind": {"technical_lifetime": 8}}, "technical_lifetime!B6", "the 10 years"),
    "free and short-lived": ({"gas": {"technical_lifetime": 8}}, "technical_lifetime!B3", "10 y"),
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
    made = {"load": unit("power", "Dummy"), "wind": unit("Dummy", "power", capex_cost_power=1e9)}
    assert check_scenario(make_scenario(made)) == []
    (problem,) = check_scenario(in_units(make_scenario(made), LARGE_UNITS))
    assert "1000000 EUR/kW, far above any usual cost" in problem.message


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
        assert check_scenario(scenario) == []
        assert bool(find_conflicts(scenario)) == ((name, scenario.name) == ("DEModel", "Base8760h"))
