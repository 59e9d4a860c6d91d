"""Figures for each subprocess, and notes, by hand."""

from dataclasses import replace
from math import nan

import pytest

from energy_cli.results.record import problems_of
from energy_cli.scenario.parameters import OUTSIDE
from tests.builders import unit
from tests.model.islands import capex, demand, solve_islands, source, store

SUN = source(availability_profile=[1, 0.5], capex_cost_power=30, technical_lifetime=10)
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
    ],
)
def test_figures(islands, island, of, figure, expected):
    assert islands[island](figure, of) == pytest.approx([expected] * 2, nan_ok=True)


def test_a_long_chain_of_unused_commodities_is_no_obstacle(islands):
    assert islands["long pipeline"]("mean_price", "power") == pytest.approx([50, 50])


def test_the_only_plant_earns_its_levelised_cost(islands):
    gas = islands["gas"]
    assert gas("mean_price", "power") == pytest.approx(gas("levelised_cost", "plant"))


def test_notes_tell_of_burning_and_of_backstops_whatever_their_name(islands):
    burning, shortage, only_source = found(islands["sun"].results, "note")
    assert "'burning/store' charges and discharges at once" in burning.message
    assert "in 2024, most of all at time step 2" in burning.message
    assert "'shortage/neighbour' costs 3,000 EUR/MWh" in shortage.message
    assert "1 MWh in 2020, 1 MWh in 2024, most of all at time step 2" in shortage.message
    assert shortage.cell.sheet == "opex_cost_energy"
    assert "is used: 0.1 MWh in 2024," in only_source.message
