"""On and off, reserve and limits on power, against what can be worked out without a solver."""

from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose

import energy_cli
from tests.builders import make_scenario, unit


def solved(made, steps, **settings):
    return energy_cli.solve(make_scenario(made, steps=steps, **settings)).isel(year=0)


def load(power, dt=1, **more):
    mean = np.average(power, weights=np.broadcast_to(dt, len(power)))
    return unit("power", "Dummy", demand=8760 * mean, output_profile=power, **more)


def lasts(pattern, dt, state, hours):
    """Whether each run of this state, round the ring, is at least so long."""
    count = len(pattern)
    for first in (t for t in range(count) if pattern[t] == state != pattern[t - 1]):
        length = next(n for n in range(count) if pattern[(first + n) % count] != state)
        if sum(dt[(first + n) % count] for n in range(length)) < hours:
            return False
    return True


@pytest.mark.parametrize("seed", range(12))
def test_one_machine_is_run_in_the_best_of_all_patterns(seed):
    rng, steps, size, fuel = np.random.default_rng(seed), 9, 10, 30
    dt = rng.choice([0.5, 1, 2, 3], steps)
    demand, price = rng.uniform(2, 14, steps), rng.uniform(40, 160, steps)
    stable, idle, start = rng.uniform(0.1, 0.5), rng.uniform(0.05, 0.4), rng.uniform(0, 40)
    up, down = rng.choice([0, 2, 2.7, 4, 6], 2)

    def cost(pattern):
        on = np.array(pattern)
        if (on * stable * size > demand).any():
            return np.inf
        if not (lasts(pattern, dt, 1, up) and lasts(pattern, dt, 0, down)):
            return np.inf
        output = on * np.where(price > fuel / 0.4, np.minimum(size, demand), stable * size)
        hourly = fuel * (output / 0.4 + idle * size * on) + price * (demand - output)
        starts = (on > np.roll(on, 1)).sum()
        return (hourly @ dt + start * size * starts) * 8760 / dt.sum()

    machine = {"stable_load": stable, "idle_input": idle, "start_cost": start, "efficiency": 0.4}
    machine |= {"min_up_time": up, "min_down_time": down, "unit_size": size, "cap_max": size}
    made = {
        "load": load(demand, dt),
        "grid": unit("Dummy", "power", opex_cost_energy_profile=price),
        "fuel": unit("Dummy", "gas", opex_cost_energy=fuel),
        "machine": unit("gas", "power", **machine),
    }
    plan = solved(made, steps, dt=dt)
    assert plan.attrs["status"] == "optimal"
    assert float(plan["TOTEX"]) == pytest.approx(min(map(cost, product((0, 1), repeat=steps))))
    pattern = tuple((plan["Cap_on"].loc["machine"] / size).values.round().astype(int))
    assert cost(pattern) == pytest.approx(float(plan["TOTEX"]))


def sets(**more):
    given = {"efficiency": 0.5, "idle_input": 0.2, "stable_load": 0.4, "start_cost": 10}
    return {
        "fuel": unit("Dummy", "diesel", opex_cost_energy=100),
        "sets": unit("diesel", "power", **given | {"cap_min": 6, "cap_max": 6} | more),
    }


def test_the_figures_of_two_machines():
    plan = solved({"load": load([2, 5, 5, 2]), **sets(unit_size=3)}, 4).sel(subprocess="sets")
    assert_allclose(plan["Cap_on"], [3, 6, 6, 3])
    assert_allclose(plan["Start"], [0, 3, 0, 0])
    assert_allclose(plan["Pin"], [4.6, 11.2, 11.2, 4.6])
    assert_allclose([plan["running_hours"], plan["starts"]], [0.75 * 8760, 2190 / 2])
    assert_allclose([plan["idle_energy"], plan["cost_start"]], [0.9 * 8760, 30 * 2190])


def test_free_machines_are_no_more_than_the_plan_needs():
    made = {"load": load([2, 5, 5, 2]), **sets(unit_size=3, cap_min=0, cap_max=60)}
    plan = solved(made, 4).sel(subprocess="sets")
    assert_allclose([plan["Cap_active"], plan["running_hours"]], [6, 0.75 * 8760])


@pytest.mark.parametrize("method", ["direct", "interior"])
def test_a_fleet_has_just_as_much_on_as_it_needs(method):
    made = {"load": load([2, 5, 5, 2], reserve_need=0.1), **sets(reserve_share=0.5)}
    plan = energy_cli.solve(make_scenario(made, steps=4), method=method).isel(year=0)
    assert plan.attrs["method"] == method
    assert_allclose(plan["Cap_on"].loc["sets"], [2.4, 6, 6, 2.4], rtol=1e-4)
    assert_allclose(plan["Reserve"].loc["sets"], [0.2, 0.5, 0.5, 0.2], rtol=1e-4)
    assert_allclose(plan["reserve_needed"].loc["power"], [0.2, 0.5, 0.5, 0.2], rtol=1e-4)


def test_reserve_costs_the_fuel_of_what_idles_for_it():
    made = {"load": load([2, 4], reserve_need=0.1), **sets(reserve_share=0.5, start_cost=0)}
    plan = solved(made, 2)
    assert_allclose(plan["reserve_price"].loc["power"], 0.2 * 100 / 0.5)
    assert_allclose(plan["profit"].loc["sets"], 0, atol=1e-3)


def test_a_store_holds_only_the_reserve_that_it_could_give_for_an_hour():
    made = {
        "load": load([10, 10], reserve_need=0.2),
        "grid": unit("Dummy", "power", opex_cost_energy=50),
        "battery": unit(
            *("power", "power", True),
            **{"efficiency": 0.8, "level_min": 0.5, "reserve_share": 1},
            **{"opex_cost_power": 1e4, "opex_cost_storage": 1e4},
        ),
    }
    battery = solved(made, 2).sel(subprocess="battery")
    assert_allclose([battery["Cap_active"], battery["E_storage_level_max"]], [2, 2 / 0.8 / 0.5])


def test_limits_on_power_hold_in_every_step():
    made = {
        "load": load([4, 10]),
        "cheap": unit("Dummy", "power", opex_cost_energy=10, power_max=5),
        "fair": unit("Dummy", "power", opex_cost_energy=20),
        "dear": unit("Dummy", "power", opex_cost_energy=30, power_min=1),
    }
    groups = {"cable": ({"cheap": 1, "fair": 2}, {"power_max": 9})}
    output = solved(made, 2, groups=groups)["Pout"]
    assert_allclose(output.loc[["cheap", "fair", "dear"]], [[3, 5], [0, 2], [1, 3]], atol=1e-9)
