"""Figures for each subprocess, and notes, by hand."""

from dataclasses import replace
from math import nan

import numpy as np
import pytest

import energy_cli
from energy_cli.results.record import limits_of, problems_of
from energy_cli.scenario.parameters import DECLARED, OUTSIDE
from energy_cli.scenario.shortcuts import KNOWN_TO, Shortcut
from tests.builders import make_scenario, unit
from tests.model.islands import capex, demand, scenario_of, solve_islands, source, store
from tests.results.methods import solve_by

SUN = source(availability_profile=[1, 0.5], capex_cost_power=30, technical_lifetime=10)
SUBSIDISED = {"cap_max": 1, "opex_cost_power": 60}
ISLANDS = {
    "sun": {"demand": demand(2, 3), "sun": SUN, "unused": source(1e6)},
    "gas": {
        "demand": demand(1, 3),
        "fuel": source(10, "gas"),
        "plant": unit("gas", "power", efficiency=0.5, spec_co2=0.5, opex_cost_power=4),
    },
    "battery": {
        "demand": demand(0, 4),
        "sun": source(1, availability_profile=[1, 0]),
        "store": store(0.5, efficiency=0.8, **capex(1)),
    },
    "burning": {
        "demand": demand(1, 1, max_eout=2),
        "river": source(min_eout=5, output_profile=[2, 3]),
        "store": store(100, efficiency_charge=0.5, **capex(3)),
    },
    "shortage": {"demand": demand(1, 3), "plant": source(50, cap_max=2), "neighbour": source(3000)},
    "peaker": {"demand": demand(1, 3), "plant": source(50, cap_max=2), "backstop": source(300)},
    "spot market": {
        "demand": demand(1, 3),
        "plant": source(50, cap_max=2),
        "grid": source(opex_cost_energy_profile=[60, 3000]),
    },
    "cheap hour": {
        "demand": demand(1, 3),
        "plant": source(50),
        "grid": source(opex_cost_energy_profile=[1, 70]),
    },
    "subsidy": {"demand": demand(1, 3), "plant": source(50), "sun": source(-29, **SUBSIDISED)},
    "swollen": {"demand": demand(1, 1), "river": source(min_eout=5)},
    "sale": {"buyer": demand(1, 1, opex_cost_energy=-2), "river": source(max_eout=5)},
    "line": {
        "demand": demand(1, 9),
        "plant": source(opex_cost_energy_profile=[10, 50]),
        "line": unit("power", "hill", two_way=True, efficiency=0.8, cap_max=4),
        "hydro": source(20, "hill"),
        "village": demand(3, 3, commodity="hill"),
    },
    "burning line": {
        "river": source(demand=2, output_profile=[0, 1]),
        "line": unit("power", "hill", two_way=True, efficiency=0.5),
    },
    "tank": {
        "demand": demand(0, 4),
        "sun": source(1, availability_profile=[1, 0]),
        "tank": unit("power", "power", True, self_discharge=0.2, opex_cost_storage=2),
    },
    "long pipeline": {
        "demand": demand(1, 3),
        "plant": source(50),
        **{f"pipe {i}": unit(f"gas {i + 1}", f"gas {i}") for i in range(160)},
        "turbine": unit("gas 0", "power", **capex(5)),
    },
    "only source": {
        "fuel": source(1e5, "hydrogen"),
        "pipe": unit("hydrogen", "power"),
        "demand": unit("power", OUTSIDE, min_eout=[0, 0.1], output_profile=1),
    },
}


def found(results, severity):
    problems = (p for p in problems_of(results) if p.severity == severity)
    return [replace(p, message=p.message.replace("\xa0", " ")) for p in problems]


@pytest.fixture(scope="module")
def islands():
    settings = {"years": (2020, 2024), "steps": 2, "w": 1, "co2_price": 6}
    return solve_islands(ISLANDS, **settings)


@pytest.mark.parametrize(
    ("island", "of", "figure", "expected"),
    [
        ("sun", "sun", "curtailment", 4),
        ("sun", "sun", "full_load_hours", 5 / 6),
        ("sun", "sun", "levelised_cost", 6 * 3 / 5),
        ("sun", "sun", "storage_cycles", nan),
        ("sun", "unused", "full_load_hours", nan),
        ("sun", "unused", "levelised_cost", nan),
        ("gas", "plant", "emissions", 2),
        ("gas", "plant", "levelised_cost", 20 + 3 + 3),
        ("gas", "plant", "curtailment", nan),
        ("battery", "store", "storage_cycles", 0.5),
        ("battery", "store", "simultaneous_loss", 0),
        ("subsidy", "sun", "levelised_cost", 1),
        ("tank", "tank", "storage_cycles", 4 / 5),
        ("tank", "tank", "levelised_cost", (5 + 2 * 5) / 4),
        ("line", "line", "line_forward", 3),
        ("line", "line", "line_reverse", 4),
        ("line", "line", "congested_hours", 1),
        ("line", "line", "congestion_rent", 4 * (50 - 20 / 0.8)),
        ("line", "line", "simultaneous_loss", 0),
        ("line", "plant", "congestion_rent", nan),
        ("burning line", "line", "simultaneous_loss", 4 / 3),
    ],
)
def test_figures(islands, island, of, figure, expected):
    assert islands[island](figure, of) == pytest.approx([expected] * 2, nan_ok=True)


def test_a_long_chain_of_unused_commodities_is_no_obstacle(islands):
    assert islands["long pipeline"]("mean_price", "power") == pytest.approx([50, 50])


def test_the_only_plant_earns_its_levelised_cost(islands):
    gas = islands["gas"]
    assert gas("mean_price", "power") == pytest.approx(gas("levelised_cost", "plant"))


def test_notes_tell_of_backstops_whatever_their_name(islands):
    shortage, only_source = found(islands["sun"].results, "note")
    assert "'shortage/neighbour' costs 3,000 EUR/MWh" in shortage.message
    assert "1 MWh in 2020, 1 MWh in 2024, most of all at time step 2" in shortage.message
    assert shortage.cell.sheet == "opex_cost_energy"
    assert "is used: 0.1 MWh in 2024," in only_source.message


def test_a_lines_flow_is_signed_and_prices_split_when_it_is_full(islands):
    line = islands["line"]
    assert line("line_flow", "line")[:2] == pytest.approx([3, -4])
    assert line("price", "power")[:2] == pytest.approx([10, 50])
    assert line("price", "hill")[:2] == pytest.approx([12.5, 20])


def test_a_demand_that_swallows_a_surplus_is_a_warning_with_the_excess(islands):
    (warning,) = (p for p in found(islands["sun"].results, "warning") if "swallows" in p.message)
    assert "'swollen/demand' takes more" in warning.message
    assert "3 MWh in 2020, 3 MWh in 2024" in warning.message
    assert "takes 5 MWh where 2 MWh are asked for" in warning.message
    assert warning.cell.sheet == "min_eout"


def test_the_levelised_cost_under_annuity_is_the_textbooks():
    plant = source(7, capex_cost_power=1e6, technical_lifetime=25, interest_rate=0.07)
    system = {"demand": unit("power", OUTSIDE, demand=8760), "plant": plant}
    settings = {"years": (2030, 2040), "discount_rate": 0.03, "accounting": "annuity"}
    results = energy_cli.solve(make_scenario(system, **settings))
    assert results["levelised_cost"].values[1] == pytest.approx(7 + 85_810.5 / 8760)


def test_limits_are_ranked_where_costs_and_revenues_cancel():
    system = {
        "sale": unit("power", OUTSIDE, opex_cost_energy=-30, max_eout=10),
        "plant": source(20, cap_max=1e6),
        "heating": unit(OUTSIDE, "heat", opex_cost_energy=100),
        "homes": demand(1, commodity="heat"),
    }
    results = solve_by("no crossover", make_scenario(system, w=1))
    assert float(results["TOTEX"]) == pytest.approx(0, abs=1e-6)
    (limit,) = limits_of(results)
    assert (limit.subprocess, limit.saving_per_unit) == ("sale", pytest.approx(10))


def test_with_whole_units_prices_are_those_of_the_fixed_plan_and_say_so():
    system = {
        "demand": demand(1, 3),
        "block": source(10, unit_size=2, cap_max=4, **capex(5)),
        "unbuilt": source(1, capex_cost_base=1e3, cap_max=9, **capex(5)),
        "backup": source(90),
    }
    results = energy_cli.solve(make_scenario(system, steps=2, w=1))
    assert results["price"].values.ravel() == pytest.approx([10, 10])
    assert np.isnan(results["capex_cut_to_build"]).all()
    assert limits_of(results) == []
    (note,) = found(results, "note")
    assert "whole-number decisions fixed: those of 'block' and 'unbuilt'" in note.message


def test_limits_on_plant_with_a_base_cost_keep_their_whole_saving():
    def island(**parameters):
        return {"demand": demand(1, 3), "it": source(10, **parameters), "backup": source(90)}

    limits = ("cap_max", "cap_new_max")
    islands = {name: island(capex_cost_base=3, **capex(5), **{name: 2}) for name in limits}
    islands["units"] = island(unit_size=1, **capex(5))
    groups = {"site": ({"units/it": 1}, {"cap_max": 2})}
    results = solve_by("no crossover", scenario_of(islands, steps=2, w=1, groups=groups))
    savings = {limit.subject: limit.saving_per_unit for limit in limits_of(results)}
    assert savings == pytest.approx({f"{name}/it": 90 - 10 - 5 for name in limits})


def test_a_feature_that_the_estimates_do_not_know_leaves_them_blank(monkeypatch):
    assert all(Shortcut.ESTIMATES in KNOWN_TO[n] for n, p in DECLARED.items() if p.since < 3)
    monkeypatch.delitem(KNOWN_TO, "min_load")
    system = {
        "demand": demand(1, 0),
        "plant": source(10),
        "unbuilt": source(1, min_load=0.1, **capex(900)),
        "banned": source(1, max_eout=0),
    }
    results = energy_cli.solve(make_scenario(system, steps=2, w=1))
    assert results["price"].values.ravel() == pytest.approx([10, nan], nan_ok=True)
    assert np.isnan(results["capex_cut_to_build"]).all()
    assert limits_of(results) == []
    assert "do not cover min_load" in found(results, "note")[0].message
