"""An infeasible case for each limit: it is explained with its cell, and the advice works."""

import os
import re

import pytest

import energy_cli
from energy_cli.basics.problems import Infeasible
from energy_cli.checks import check_scenario
from energy_cli.infeasibility.arithmetic import find_conflicts, left_out
from energy_cli.infeasibility.explain import explain_infeasibility
from energy_cli.lp.watch import Watch
from energy_cli.scenario import derived
from energy_cli.scenario.parameters import EXTRA_FLOWS, PARAMETERS
from tests.builders import make_scenario, unit
from tests.conflicts import as_advised, changes, demand, is_feasible, tightened

DECADE = {"years": (2030, 2040)}
NIGHT = {"load": demand("power"), "solar": unit("Dummy", "power", availability_profile=[1, 0])}


def plant(shape=1, **parameters):
    return {"load": demand("power", shape=shape), "plant": unit("Dummy", "power", **parameters)}


def exact(shape=1, **parameters):
    load = unit("power", "Dummy", demand=876e3, output_profile=shape)
    return {**plant(**parameters), "load": load}


def group(factors, **limits):
    return {"groups": {"g": (factors, limits)}}


# Subprocesses, the rest of the scenario, the input to blame, and words of the message.
CASES = {
    "budget": (
        plant(spec_co2=0.5),
        {**DECADE, "co2_budget": 1e6},
        "co2_budget",
        "co2_budget 1000000 t is out of reach: the lowest reachable emissions are 4818000 t",
    ),
    "negative limit": (
        plant(spec_co2=1) | {"wood": unit("Dummy", "power", spec_co2=-2, cap_max=50)},
        {"annual_co2_limit": -1e6},
        "annual_co2_limit",
        "Raise annual_co2_limit to at least -438000 t in 2030",
    ),
    "negative limit, no removal": (plant(), {"co2_budget": -5}, "co2_budget", "to 0 t"),
    "demand": (exact(cap_max=80), {}, "cap_max plant", "demand of 'load' (876000 MWh, demand)"),
    "demand takes no surplus": (
        exact(min_eout=1e6),
        {},
        "demand load",
        "124000 MWh in surplus",
    ),
    "min_load": (
        exact([1, 3], min_load=0.5),
        {},
        "min_load plant",
        "Lower min_load of 'plant' to at most 0.3333.",
    ),
    "ramp_max": (
        plant([1, 3], ramp_max=0.1, cap_max=200),
        {},
        "cap_max plant",
        "raise ramp_max of 'plant' to at least 0.5 per hour",
    ),
    "cap_new_max": (
        plant(cap_new_max=[100, 20], technical_lifetime=10),
        DECADE,
        "cap_new_max plant",
        "Raise cap_new_max of 'plant' to at least 100 MW in 2040.",
    ),
    "cap_new_min": (
        plant(cap_new_min=100, cap_max=150),
        DECADE,
        "cap_max plant",
        "cap_new_min of 'plant' in 2030 (100 MW, cap_new_min)",
    ),
    "unit_size": (
        plant(unit_size=60, cap_max=110),
        {},
        "cap_max plant",
        "unit_size of 'plant' (60 MW, unit_size). Raise cap_max of 'plant' to at least 120 MW",
    ),
    "storage_max": (
        NIGHT | {"tank": unit("power", "power", True, storage_max=60)},
        {},
        "storage_max tank",
        "Raise storage_max of 'tank' to at least 100 MWh",
    ),
    "storage_max with c_rate": (
        NIGHT | {"tank": unit("power", "power", True, storage_max=60, c_rate=0.5)},
        {},
        "storage_max tank",
        "Raise storage_max of 'tank' to at least 200 MWh",
    ),
    "self_discharge": (
        NIGHT | {"tank": unit("power", "power", True, storage_max=125, self_discharge=0.5)},
        {},
        "storage_max tank",
        "lower self_discharge of 'tank' to at most 0.2 per hour",
    ),
    "efficiency by step": (
        {
            "load": demand("heat"),
            "pump": unit("power", "heat", efficiency_profile=[4, 2]),
            "grid": unit("Dummy", "power", cap_max=40),
        },
        {},
        "cap_max grid",
        "at time step 2, 'heat' is 20 MW short",
    ),
    "line": (
        {
            "load": demand("north"),
            "line": unit("north", "south", two_way=True, efficiency=0.9, cap_max=70),
            "plant": unit("Dummy", "south"),
        },
        {},
        "cap_max line",
        "Raise cap_max of 'line' to at least 100 MW",
    ),
    "group cap_max": (
        plant(),
        group({"plant": 2}, cap_max=150),
        "group_cap_max g",
        "cap_max of the group 'g' (150 MW) is out of reach: the lowest reachable sum is 200 MW",
    ),
    "group cap_min": (
        plant(cap_max=100),
        group({"plant": 1}, cap_min=150),
        "group_cap_min g",
        "Lower cap_min of the group 'g' to at most 100 MW",
    ),
    "group cap_new_max": (
        plant(),
        group({"plant": 1}, cap_new_max=0),
        "group_cap_new_max g",
        "100 MW",
    ),
    "group cap_new_min": (
        plant(cap_new_max=100),
        group({"plant": 1}, cap_new_min=150),
        "group_cap_new_min g",
        "cap_new_max of 'plant' (100 MW",
    ),
    "group max_eout": (
        plant(),
        group({"plant": 1}, max_eout=1e5),
        "group_max_eout g",
        "876000 MWh",
    ),
    "renewable share": (
        plant() | {"wind": unit("Dummy", "power", cap_max=10, availability_profile=0.2)},
        group({"wind": 1, "load": -0.8}, min_eout=0),
        "group_min_eout g",
        "the highest reachable sum is -683280 MWh",
    ),
    "heat of a CHP that nobody takes": (
        plant(extra_output={"heat": 2}) | {"rooms": demand("heat", max_eout=876e3)},
        {},
        "max_eout rooms",
        "'heat' is at least 100 MW in surplus. It comes with making 'power'.",
    ),
    "an extra input that is short": (
        plant(extra_input={"water": 2}) | {"well": unit("Dummy", "water", cap_max=150)},
        {},
        "cap_max well",
        "Raise cap_max of 'well' to at least 200 MW",
    ),
    "level_min": (
        NIGHT | {"tank": unit("power", "power", True, storage_max=125, level_min=0.5)},
        {},
        "level_min tank",
        "Lower level_min of 'tank' to at most 0.2.",
    ),
    "level_max_profile": (
        NIGHT | {"tank": unit("power", "power", True, storage_max=125, level_max_profile=[0.5, 1])},
        {},
        "storage_max tank",
        "level_max_profile of 'tank' (0.5, level_max_profile)",
    ),
    "level_end": (
        NIGHT
        | {"tank": unit("power", "power", True, storage_max=125, level_start=0.2, level_end=0.5)},
        {},
        "level_end tank",
        "Lower level_end of 'tank' to at most 0.2.",
    ),
    "charge_ratio": (
        NIGHT | {"tank": unit("power", "power", True, c_rate=1, cap_max=125, charge_ratio=0.5)},
        {},
        "cap_max tank",
        "charge_ratio of 'tank' (0.5, charge_ratio)",
    ),
    "a dry dam": (
        {
            "load": demand("power"),
            "dam": unit("Dummy", "power", True, c_rate=1, charge_ratio=0, inflow_profile=[150, 0]),
        },
        {},
        "min_eout load",
        "inflow_profile of 'dam' (inflow_profile)",
    ),
    "a least share on a loop": (
        {
            "boiler": unit("Dummy", "heat"),
            "collect": unit("heat", "waste", efficiency=0.5, cap_max=5),
            "recover": unit("waste", "heat", out_frac_min=0.6),
            "load": demand("heat", 1),
        },
        {},
        "out_frac_min recover",
        "Lower out_frac_min of 'recover' to at most 0.4545 in 2030.",
    ),
}


# Cases share a model where they can, which also shows that each fault is told apart.
BATCHES = [
    ["budget", "cap_new_max", "cap_new_min"],
    ["negative limit"],
    ["negative limit, no removal"],
    ["demand", "demand takes no surplus", "storage_max with c_rate", "efficiency by step", "line"],
    ["min_load", "ramp_max", "a least share on a loop"],
    ["self_discharge", "storage_max", *(kind for kind in CASES if kind.startswith("group"))],
    ["unit_size", "renewable share"],
    [
        "heat of a CHP that nobody takes",
        "an extra input that is short",
        "a dry dam",
        "charge_ratio",
    ],
    ["level_min", "level_max_profile", "level_end"],
]


def side_by_side(kinds):
    """The cases as islands of one scenario. Each name gets the number of its island."""
    made, settings, groups = {}, {}, {}
    for number, kind in enumerate(kinds):
        subprocesses, rest = CASES[kind][:2]
        for name, (*ends, storage, parameters) in subprocesses.items():
            ends = [end if end == "Dummy" else f"{end}#{number}" for end in ends]
            extras = {
                sheet: {f"{commodity}#{number}": f for commodity, f in parameters[sheet].items()}
                for sheet in parameters.keys() & EXTRA_FLOWS
            }
            made[f"{name}#{number}"] = *ends, storage, parameters | extras
        for name, (factors, limits) in rest.get("groups", {}).items():
            groups[f"{name}#{number}"] = {f"{s}#{number}": f for s, f in factors.items()}, limits
        settings |= rest
    return make_scenario(made, steps=2, **settings | {"groups": groups})


@pytest.mark.parametrize("kinds", BATCHES, ids=lambda kinds: kinds[0])
def test_each_limit_is_named_and_the_advice_works(kinds):
    scenario = side_by_side(kinds)
    problems = explain_infeasibility(scenario, Watch())
    assert len(problems) == len(kinds)
    for number, kind in enumerate(kinds):
        (name, *owner), words = CASES[kind][2].split(), CASES[kind][3]
        cell = scenario.sources.cell(name, f"{owner[0]}#{number}" if owner else None)
        (problem,) = (problem for problem in problems if problem.cell == cell)
        assert words in re.sub(r"#\d|!B\d+", "", str(problem))
    assert is_feasible(as_advised(scenario, problems))


def test_every_case_is_in_a_batch():
    assert sorted(kind for kinds in BATCHES for kind in kinds) == sorted(CASES)


def test_a_mend_by_arithmetic_that_is_not_enough_is_not_given():
    scenario = make_scenario(plant(unit_size=60, cap_max=70))
    assert "at least 100 MW" in find_conflicts(scenario)[0].remedy
    assert "at least 120 MW" in explain_infeasibility(scenario, Watch())[0].remedy


def test_arithmetic_gives_no_figure_while_its_bounds_creep_round_a_loop():
    (problem,) = find_conflicts(make_scenario(CASES["a least share on a loop"][0]))
    assert problem.remedy == "Run it: only solving can tell what would mend this."


def test_rounding_noise_gets_the_message_of_an_exact_zero():
    def problems(night):
        made = plant(spec_co2=0.4) | {
            "sun": unit("Dummy", "power", availability_profile=[night, 1], opex_cost_power=5)
        }
        with pytest.raises(Infeasible) as raised:
            energy_cli.solve(make_scenario(made, steps=2, annual_co2_limit=0))
        return raised.value.problems

    (noisy,), (clean,) = problems(1.2e-16), problems(0)
    assert (noisy.cell, noisy.remedy) == (clean.cell, clean.remedy)
    assert "to at least 175200 t" in noisy.remedy


@pytest.mark.parametrize(
    "made",
    [
        exact(min_eout=1e6) | {"leak": unit("power", "far", True, c_rate=1, self_discharge=0.1)},
        {
            **plant(cap_max=0),
            "line": unit("power", "far", two_way=True),
            "far": unit("Dummy", "far"),
        },
        plant(spec_co2=1) | {"wood": unit("Dummy", "power", spec_co2=-1, cap_max=60)},
    ],
    ids=["a leak swallows a surplus", "a line runs backwards", "a removal offsets"],
)
def test_no_false_alarm(made):
    scenario = make_scenario(made, steps=2, annual_co2_limit=0)
    assert find_conflicts(scenario) == []
    assert is_feasible(scenario)


def test_rounding_noise_in_a_demand_needs_no_supply():
    assert (
        find_conflicts(make_scenario(NIGHT | {"load": demand("power", shape=[1, 6e-17])}, steps=2))
        == []
    )


def test_arithmetic_says_what_it_left_out():
    made = plant(ramp_max=0.5, spec_co2=-1)
    scenario = make_scenario(made, co2_budget=0, **group({"plant": 1}, cap_min=-1))
    assert left_out(scenario) == ["co2_budget", "ramp_max", "the limits of groups"]
    assert left_out(make_scenario(exact(cap_new_max=5, opex_cost_energy=-1))) == []


def test_arithmetic_claims_nothing_beside_a_parameter_that_it_does_not_know(monkeypatch):
    scenario = make_scenario(plant(cap_max=1))
    assert find_conflicts(scenario)
    monkeypatch.setitem(derived.DECLARED, "magic", PARAMETERS["min_load"])
    scenario.data["magic"] = scenario.data["min_load"] + 1
    assert find_conflicts(scenario) == []
    assert left_out(scenario) == ["all limits, since this model uses 'magic'"]


@pytest.mark.parametrize(
    ("rest", "feature"),
    [({"period": ["a", "b"]}, "period"), ({"dt": [1, 2]}, "dt by step"), ({"w": [1, 2]}, "w by")],
)
def test_arithmetic_steps_aside_for_the_columns_of_steps_and_the_solve_explains(rest, feature):
    scenario = make_scenario(plant(cap_max=1), steps=2, **rest)
    assert find_conflicts(scenario) == []
    assert feature in left_out(scenario)[0]
    assert is_feasible(as_advised(scenario, explain_infeasibility(scenario, Watch())))


@pytest.mark.parametrize("seed", range(int(os.environ.get("ENERGY_RANDOM_MODELS", 1))))
def test_random_models_get_no_false_alarm_and_advice_that_works(seed):
    scenario = tightened(seed, wide=True)
    if any(problem.severity == "error" for problem in check_scenario(scenario)):
        pytest.skip("the drawn limits contradict each other")
    if is_feasible(scenario):
        assert find_conflicts(scenario) == []
    else:
        problems = explain_infeasibility(scenario, Watch())
        assert all(problem.cell and problem.remedy for problem in problems)
        if all(any(changes(problem.remedy)) for problem in problems):
            assert is_feasible(as_advised(scenario, problems))
