import pytest

import energy_cli
from energy_cli.checks import check_scenario
from tests.machines import island

MISTAKES = {
    "start per machine": (
        {"sets": {"start_cost": 3000, "unit_size": 30, "cap_max": 90}},
        ("warning", "start_cost!B4", "type 100"),
    ),
    "odd capacity": (
        {"sets": {"cap_res_max": 2.5, "capex_cost_power": 5e5, "technical_lifetime": 20}},
        ("warning", "cap_res_max!B4", "remaining 0.5 MW can never be on"),
    ),
    "two least loads": (
        {"sets": {"min_load": 0.1}},
        ("warning", "min_load!B4", "remove min_load"),
    ),
    "never on": (
        {"sets": {"technical_availability": 0.3}},
        ("warning", "stable_load!B4", "never be on"),
    ),
    "free idling": ({"sun": {"idle_input": 0.1}}, ("warning", "idle_input!B5", "costs nothing")),
    "a fleet": ({"sun": {"start_cost": 5}}, ("note", "start_cost!B5", "counts as a fleet")),
    "a switched store": (
        {"battery": {"stable_load": 0.2}},
        ("error", "stable_load!B6", "is a store"),
    ),
    "nobody holds": ({"sets": {"reserve_share": 0}}, ("error", "reserve_need!B2", "reserve_share")),
    "nobody needs": ({"load": {"reserve_need": 0}}, ("warning", "reserve_share!B4", "no effect")),
    "free reserve": (
        {"sun": {"reserve_share": 1, "opex_cost_power": 0}},
        ("warning", "reserve_share!B5", "costs nothing"),
    ),
    "crossed limits": (
        {"sets": {"power_min": 2, "power_max": 1}},
        ("error", "power_min!B4", "power_max"),
    ),
}


def test_a_plain_island_has_no_remark():
    assert check_scenario(island(1)) == []


@pytest.mark.parametrize("name", MISTAKES)
def test_a_mistake_is_named_with_its_cell(name):
    changes, (severity, cell, words) = MISTAKES[name]
    found = [
        (p.severity, str(p.cell), f"{p.message} {p.remedy}")
        for p in check_scenario(island(1, **changes))
    ]
    assert any((severity, cell) == (s, c) and words in text for s, c, text in found), found


@pytest.mark.parametrize("unit_size", [float("nan"), 1])
def test_too_little_reserve_is_explained_with_its_cells(unit_size):
    changes = {"load": {"reserve_need": 0.9}, "sets": {"unit_size": unit_size}}
    with pytest.raises(energy_cli.Infeasible) as raised:
        energy_cli.solve(island(1, without=["sun", "battery"], **changes))
    (error,) = (problem for problem in raised.value.problems if problem.severity == "error")
    assert "too little 'power' can be held in reserve" in error.message
    assert {"reserve_need!B2", "cap_max!B4"} <= {str(c) for c in (error.cell, *error.related)}
