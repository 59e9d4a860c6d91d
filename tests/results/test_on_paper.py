"""Plans that gain on paper: each gets its true cause, and the remedy that is given works."""

from functools import cache

import numpy as np
import pytest
from pytest import approx

import energy_cli
from energy_cli.checks import check_scenario
from energy_cli.results.record import problems_of
from energy_cli.scenario.units import DEFAULT_UNITS, Units
from tests.builders import make_scenario, unit
from tests.random_models import LARGE_UNITS, in_units
from tests.report.plans import placed
from tests.results.methods import METHODS, solve_by


def source(cost=0, to="p", **more):
    return unit("Dummy", to, opex_cost_energy=cost, **more)


def load(power=10, of="p", **more):
    return unit(of, "Dummy", demand=8760 * power, output_profile=1, **more)


def stands(capacity):
    return {"cap_res_max": capacity, "cap_max": capacity}


def store(of="p", **more):
    return unit(of, of, True, **{"c_rate": 1, **stands(10)} | more)


def market(*prices, **more):
    return unit("Dummy", "p", opex_cost_energy_profile=prices, **more)


def mix(to="p"):
    return {"coal": source(10, to, out_frac_max=0.3), "bio": source(100, to)}


def linked(**lines):
    """Two places, each with coal for at most 30 %."""
    far = {"coal 2": source(10, "q", out_frac_max=0.3), "bio 2": source(100, "q")}
    return mix() | far | {"ld": load(), "ld 2": load(of="q"), **lines}


def line(one="p", other="q", **more):
    return unit(one, other, **{"two_way": True, **stands(100)} | more)


def warnings(results):
    texts = (p for p in problems_of(results) if p.severity == "warning")
    return [(p, str(p).replace("\xa0", " ")) for p in texts]


BIG_STORE = unit("p", "p", True, c_rate=1, capex_cost_power=1000, technical_lifetime=1)
LOSSY = {"efficiency": 0.9, "efficiency_charge": 0.9, "c_rate": 2}
SUN = source(availability_profile=[0, 1, 1, 0], **stands(100))
PV = source(availability_profile=[1, 0], capex_cost_power=5e5, technical_lifetime=25)
COAL = {"opex_cost_power": 5e4, "cap_new_max": 0, **stands(100)}
FALLING = {"years": (2030, 2035, 2040), "discount_rate": 0.08}

# The system, its settings, the sheet at fault, words of the warning, and the system as mended.
CASES = {
    "a share by a store": (
        mix() | {"st": BIG_STORE, "ld": load()},
        {},
        "out_frac_max",
        ["the store 'st' charges and", "reaches 100 %", "61,320 MWh", "5,518,800 EUR more"],
        mix("made") | {"feed": unit("made", "p")},
    ),
    "a share by a line": (
        linked(line=line()),
        {},
        "out_frac_max",
        ["the line 'line' runs both ways", "61,320 MWh"],
        None,
    ),
    "a share by a lossy line": (
        linked(line=line(efficiency=0.97)),
        {},
        "out_frac_max",
        ["the line 'line' runs both ways", "reaches 93.5 %"],
        None,
    ),
    "a share by two lines": (
        linked(there=line(two_way=False), back=line("q", "p", two_way=False)),
        {},
        "out_frac_max",
        ["energy goes round through", "'there'", "'back'"],
        None,
    ),
    "a share by a dump": (
        mix()
        | {"junk": source(12, max_eout=1e7), "dump": unit("p", "Dummy"), "ld": load()}
        | {"coal": source(-40, out_frac_max=0.3, cap_max=10, cap_res_max=10)},
        {},
        "out_frac_max",
        ["'dump' throws 'p' away"],
        {"junk": source(12, "j"), "dump": unit("j", "Dummy"), "feed": unit("j", "p")},
    ),
    "a share of use by a store": (
        {"st": BIG_STORE, "ld": load()}
        | {"sale": unit("p", "Dummy", opex_cost_energy=-50, in_frac_max=0.2, cap_max=10)}
        | {"g": source(10, **stands(50))},
        {},
        "in_frac_max",
        ["the store 'st'", "reaches 50 %"],
        {"feed": unit("p", "used"), "ld": load(of="used")}
        | {"sale": unit("used", "Dummy", opex_cost_energy=-50, in_frac_max=0.2, cap_max=10)},
    ),
    "a negative price": (
        {"buy": market(-50, 60, cap_max=100), "st": store(**LOSSY), "ld": load()},
        {},
        "opex_cost_energy_profile",
        ["wastes 3,699 MWh", "'buy' is paid", "184,933 EUR", "opex_cost_energy of 12 EUR/MWh"],
        {"st": store(**LOSSY, opex_cost_energy=12)},
    ),
    "a surplus": (
        {
            "river": source(1, demand=8760 * 11, output_profile=1),
            "st": store(**LOSSY),
            "ld": load(),
        },
        {},
        "subprocesses",
        ["It wastes", "a surplus that has nowhere to go"],
        {"dump": unit("p", "Dummy")},
    ),
    "a ramp": (
        {"g": market(10, 200, 10, 200), "st": store(ramp_max=0.1), "ld": load()},
        {"steps": 4},
        "ramp_max",
        ["charges and discharges at once", "ramp_max of 'st'", "only on paper", "EUR"],
        {"st": store()},
    ),
    "a store's least output": (
        {"g": source(50), "st": store(min_eout=8760), "ld": load()},
        {},
        "min_eout",
        ["8,760 MWh", "only on paper", "438,000 EUR"],
        {"st": store()},
    ),
    "a paid store": (
        {"buy": source(50), "st": store(opex_cost_energy=-5), "ld": load()},
        {},
        "opex_cost_energy",
        ["87,600 MWh", "'st' is paid", "438,000 EUR"],
        {"st": store(), "buy": source(45)},
    ),
    "buying and selling": (
        {"buy": market(-20, 30, 80, 50, cap_max=10), "ld": load(1)}
        | {"sell": unit("p", "Dummy", opex_cost_energy=-40, cap_max=10)},
        {"steps": 4},
        "opex_cost_energy",
        ["39,420 MWh", "gains 1,379,700 EUR", "costs 306,600 EUR"],
        {"sell": unit("p", "Dummy", opex_cost_energy_profile=[20, -30, -40, -40], cap_max=10)},
    ),
    "a dumped quota": (
        {"pv": PV, "grid": source(20), "dump": unit("p", "Dummy"), "ld": load()}
        | {"bio": source(900)},
        {"groups": {"green": ({"pv": 1, "bio": 1, "ld": -0.8}, {"min_eout": 0})}},
        "min_eout",
        ["'dump' throws away", "26,280 MWh", "Add 'dump' to the group, with the factor -1"],
        {"groups": {"green": ({"pv": 1, "bio": 1, "ld": -0.8, "dump": -1}, {"min_eout": 0})}},
    ),
    "a wasted quota": (
        {"pv": PV, "grid": source(20), "ld": load(), "bio": source(900)}
        | {"st": unit("p", "p", True, efficiency=0.5, storage_max=0, cap_max=50)},
        {"groups": {"green": ({"pv": 1, "bio": 1, "ld": -0.8}, {"min_eout": 0})}},
        "min_eout",
        ["wastes 26,280 MWh", "counts as if it were used", "That gains"],
        {"groups": {"grey": ({"grid": 1, "ld": -0.2}, {"max_eout": 0})}},
    ),
    "closed by its minimum load": (
        {"coal": source(40, min_load=0.5, **stands(100)), "pv": SUN, "b": source(50)}
        | {"ld": load(60)},
        {"steps": 4},
        "min_load",
        ["closes 100 MW", "438,000 MWh", "8,760,000 EUR", "cap_res_min"],
        {"coal": source(40, min_load=0.5, cap_res_min=100, **stands(100))},
    ),
    "shrunk by its least level": (
        {"g": source(50), "st": store(level_min=0.5, self_discharge=0.005), "ld": load()},
        {},
        "level_min",
        ["shrinks by 10 MWh", "a content of 5 MWh"],
        {"st": store(level_min=0.5, self_discharge=0.005, cap_res_min=10)},
    ),
    "closed and back": (
        {"coal": source(30, **COAL), "b": source([20, 90]), "ld": load(80)},
        {"years": (2030, 2040)},
        "cap_res_max",
        ["closes 80 MW in 2030", "back in 2040", "40,000,000 EUR"],
        {"coal": source(30, cap_res_min=100, **COAL)},
    ),
    "barred": (
        {"b": source(100), "ld": load(100)}
        | {
            "nuc": source(
                5, min_load=0.7, ramp_max=0.05, availability_profile=[1, 0, 1, 1], **stands(100)
            )
        },
        {"steps": 4},
        "min_load",
        ["can have no capacity", "ramp_max!B4", "availability_profile!B4"],
        {"nuc": source(5, min_load=0.7, availability_profile=[1, 0, 1, 1], **stands(100))},
    ),
    "barred by its shape": (
        {"b": source(100), "ld": load(), "it": source(5, min_load=0.7, output_profile=[1, 2])},
        {},
        "min_load",
        ["can have no capacity", "output_profile of 'it'"],
        {"it": source(5, min_load=0.5, output_profile=[1, 2])},
    ),
    "the last year": (
        {"pv": source(availability_profile=0.12, capex_cost_power=1e6, technical_lifetime=25)}
        | {"grid": source(45), "ld": load()},
        FALLING,
        "discount_rate",
        ["pays no interest", "40000 EUR/MW", "93679 EUR/MW", "4,473,232 EUR a year"],
        {"accounting": "annuity"},
    ),
    "an odd lifetime": (
        {"g": source(capex_cost_power=1e6, technical_lifetime=11), "ld": load(1)}
        | {"h": source(capex_cost_power=1.2e6, technical_lifetime=20)},
        {"years": (2030, 2040, 2050)},
        "technical_lifetime",
        ["is 11 years", "serves for 20"],
        {"accounting": "annuity"},
    ),
    "an empty store as firm capacity": (
        {"gt": source(50, capex_cost_power=5e5, technical_lifetime=25), "ld": load()}
        | {
            "st": unit(
                "p", "p", True, capex_cost_power=1e5, capex_cost_storage=2e5, technical_lifetime=15
            )
        },
        {"groups": {"firm": ({"gt": 1, "st": 1}, {"cap_min": 15})}},
        "cap_min",
        ["A store that holds nothing can meet it"],
        {"st": unit("p", "p", True, capex_cost_storage=2e5, technical_lifetime=15, c_rate=0.25)},
    ),
    "a plant with no cost": (
        {"pv": source(availability_profile=[1, 0], cap_max=5), "grid": source(20), "ld": load()},
        {},
        "subprocesses",
        ["'pv' has no cost at all, unlike 'grid'"],
        {"pv": source(availability_profile=[1, 0], **stands(5))},
    ),
}
SETTINGS = ("groups", "accounting")


def scenario(name, **changes):
    system, settings, *_ = CASES[name]
    system = system | {k: v for k, v in changes.items() if k not in SETTINGS}
    settings = {"steps": 2} | settings | {k: v for k, v in changes.items() if k in SETTINGS}
    return make_scenario(system, **settings)


@cache
def mended(name):
    return energy_cli.solve(scenario(name, **CASES[name][4]))


@pytest.mark.parametrize("name", CASES)
def test_the_warning_names_the_cause_and_what_is_at_stake(name):
    *_, sheet, words, _ = CASES[name]
    (problem, text), *others = warnings(energy_cli.solve(scenario(name)))
    assert problem.cell.sheet == sheet
    assert [word for word in words if word not in text] == []
    assert {other.cell.sheet for other, _ in others} <= {sheet}


@pytest.mark.parametrize("name", [name for name, case in CASES.items() if case[4]])
def test_the_remedy_ends_it(name):
    assert warnings(mended(name)) == []


def test_the_remedies_give_the_honest_cost():
    assert float(mended("a share by a store")["TOTEX"]) == approx(6_394_800)
    assert float(mended("buying and selling")["TOTEX"]) == approx(306_600)
    assert mended("the last year")["Cap_active"].loc["pv"].values == approx([0, 0, 0])
    assert mended("an odd lifetime")["Cap_active"].loc["g"].values == approx([0, 0, 0])
    assert mended("a negative price")["storage_cycles"].loc["st"] > 1000


@pytest.mark.parametrize("name", ["a negative price", "buying and selling", "closed and back"])
def test_the_warning_is_the_same_in_other_units_and_by_another_method(name):
    ((problem, text),) = warnings(solve_by("interior", in_units(scenario(name), LARGE_UNITS)))
    assert problem.cell.sheet == CASES[name][2]
    money = {"a negative price": "0.185", "buying and selling": "1.38", "closed and back": "40"}
    assert f" {money[name]} MEUR" in text


def test_the_regions_of_one_row_share_a_warning():
    system = {"line": line("p@n", "p@s")}
    for region in "ns":
        system |= {f"{name}@{region}": made for name, made in mix(f"p@{region}").items()}
        system[f"ld@{region}"] = load(of=f"p@{region}")
    made = placed(make_scenario(system, steps=2))
    made.sources.cells["out_frac_max", "coal@s", None] = made.sources.cell("out_frac_max", "coal@n")
    ((_, text),) = warnings(energy_cli.solve(made))
    assert "The same goes for 1 more region" in text


HONEST = {
    "a plant that sells": {
        "plant": source(30, **stands(20)),
        "sell": unit("p", "Dummy", opex_cost_energy=-40, cap_max=10),
        "ld": load(),
    },
    "a share beside a store that shifts": mix()
    | {"st": store(efficiency=0.5, opex_cost_energy=500), "ld": load()},
    "closed for its fixed cost": {
        "coal": source(60, min_load=0.5, **COAL),
        "b": source(50),
        "ld": load(),
    },
    "closed for good": {"coal": source(30, **COAL), "b": source([90, 20]), "ld": load(80)},
    "nuclear beside wind": {
        "wind": source(0.01, availability_profile=[1, 0], **stands(20)),
        "nuclear": source(14, cap_max=20),
        "ld": load(),
    },
}


@pytest.mark.parametrize("name", HONEST)
def test_an_honest_plan_gets_no_remark(name):
    results = energy_cli.solve(make_scenario(HONEST[name], (2030, 2040), 2))
    assert [str(p) for p in problems_of(results) if "No estimate" not in p.message] == []


def test_old_capacity_that_is_given_only_later_is_no_return():
    coal = source(30, opex_cost_power=5e4, cap_new_max=0, cap_res_max=[20, 100])
    system = {"coal": coal, "b": source([20, 90]), "ld": load(80)}
    assert warnings(energy_cli.solve(make_scenario(system, (2030, 2040), 2))) == []
    system["ld"] = load(90)
    ((_, text),) = warnings(energy_cli.solve(make_scenario(system, (2030, 2040), 2)))
    assert "closes 10 MW in 2030" in text


@pytest.mark.parametrize("currency", ["EUR", "JPY"])
def test_a_backstop_is_told_of_even_beside_supply_that_is_free(currency):
    labels = {quantity: label.replace("EUR", currency) for quantity, label in DEFAULT_UNITS.items()}
    system = {"wind": source(availability_profile=[1, 0], **stands(20)), "ld": load()}
    for other, remarks in ((source(9000), 1), (source(14, **stands(20)), 0)):
        made = make_scenario(system | {"other": other}, steps=2, units=Units(labels))
        assert len(problems_of(energy_cli.solve(made))) == remarks


def test_a_converter_with_no_cost_is_only_a_note():
    system = {
        "gas": source(30, "gas"),
        "boiler": unit("gas", "p", efficiency=0.9),
        "pump": source(20, capex_cost_power=8e5, technical_lifetime=20),
        "ld": load(),
    }
    (problem,) = check_scenario(make_scenario(system))
    assert problem.severity == "note"
    assert "'boiler' has no cost at all but that of its input" in problem.message


@pytest.mark.parametrize("method", METHODS)
def test_what_circles_for_no_gain_is_netted_out(method):
    system = {
        "buy": market(30, 40, cap_max=50),
        "sell": unit("p", "Dummy", opex_cost_energy_profile=[-30, -40], cap_max=50),
        "ld": load(of="q"),
        **{a + b: line(a, b, two_way=False) for a, b in ("pq", "qr", "rp")},
    }
    results = solve_by(method, make_scenario(system, steps=2))
    output = results["Pout"].loc[["buy", "sell", "pq", "qr", "rp"]].values[:, 0]
    assert output == approx(np.outer([10, 0, 10, 0, 0], [1, 1]), abs=1e-5)
    assert warnings(results) == []
