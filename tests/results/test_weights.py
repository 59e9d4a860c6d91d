"""However the same year is cut into steps and periods, every reported figure is the same."""

from dataclasses import asdict, replace
from functools import cache

import numpy as np
import pandas as pd
import pytest

import energy_cli
from energy_cli.output.summary import summary
from energy_cli.report.single import single_page
from tests.builders import make_scenario, unit
from tests.report.plans import blocks_of

STEPS = 5
ABOUT_THE_RUN = ("seconds", "problems", "periods", "gap", "bound", "verification", "violation")


def system(with_stores):
    """Costs differ in every step, so that the plan is the only best one.

    How the price of a peak is split between two equal steps is open. So whatever stays unbuilt here
    would run in all steps, and earn the same with any split.
    """
    rng = np.random.default_rng(3)

    def profile(low, high):
        return rng.uniform(low, high, STEPS)

    def built(cost, **more):
        return {"capex_cost_power": cost, "technical_lifetime": 25, **more}

    made = {
        "homes": unit("power", "Dummy", demand=[8e5, 9e5], output_profile=profile(1, 3)),
        "rooms": unit("heat", "Dummy", demand=3e5, output_profile=profile(1, 3)),
        "isle": unit("yonder", "Dummy", demand=1e5, output_profile=profile(1, 3)),
        "gas": unit("Dummy", "fuel", opex_cost_energy_profile=profile(20, 40), spec_co2=0.2),
        "chp": unit("fuel", "power", efficiency=0.4, extra_output={"heat": 0.3}, **built(7e5)),
        "boiler": unit("fuel", "heat", efficiency=0.9, extra_input={"power": 0.02}, **built(1e4)),
        "digester": unit("Dummy", "fuel", extra_output={"heat": 0.1}, **built(2e7)),
        "pump": unit("power", "heat", efficiency_profile=profile(2, 4), **built(6e5)),
        "wind": unit("Dummy", "power", availability_profile=profile(0, 0.8), **built(2.5e6)),
        "sun": unit("Dummy", "power", availability_profile=profile(0, 0.3), **built(9e6)),
        "grid": unit("Dummy", "power", opex_cost_energy_profile=profile(90, 200), cap_max=20),
        "sale": unit("power", "Dummy", opex_cost_energy_profile=-profile(5, 60), cap_max=15),
        "oil": unit("Dummy", "yonder", opex_cost_energy_profile=profile(200, 300)),
        "line": unit("power", "yonder", two_way=True, efficiency=0.9, **built(1e5, cap_max=12)),
    }
    made["wind"][3]["opex_cost_energy"] = 1
    if with_stores:
        made["gas"][3]["ramp_max"] = 0.9
        battery = built(1e5, c_rate=0.5, efficiency=0.9, self_discharge=0.01, level_min=0.1)
        made["battery"] = unit("power", "power", True, **battery)
        dam = built(2e5, inflow_profile=profile(0, 30), storage_max=[12, 15], self_discharge=0.02)
        made["dam"] = unit("Dummy", "power", True, charge_ratio=0, level_start=0.5, **dam)
    settings = {"discount_rate": 0.04, "co2_price": 30, "annual_co2_limit": [np.inf, 6e4]}
    return make_scenario(made, (2030, 2040), STEPS, dt=2, **settings)


def cut(scenario, positions, **columns):
    data = scenario.data.isel(t=list(positions)).assign_coords(t=np.arange(len(positions)) + 1)
    return replace(scenario, data=data.assign({k: ("t", v) for k, v in columns.items()}))


@cache
def both(case):
    if case == "twice the weight":
        one = system(with_stores=False)
        weights = np.array([2.0, 1, 1, 3, 1]) * 8760 / 16
        pair = cut(one, range(STEPS), w=weights), cut(one, [0, 0, 1, 2, 3, 3, 3, 4])
    else:
        one = system(with_stores=True)
        periods = np.array(["first", "second"], dtype=object).repeat(STEPS)
        weights = np.repeat([0.3, 0.7], STEPS) * 8760 / (2 * STEPS)
        pair = one, cut(one, [*range(STEPS)] * 2, period=periods, w=weights)
    return [energy_cli.solve(scenario, gap=1e-9) for scenario in pair]


def leaves(value, path=""):
    if isinstance(value, dict | list | tuple):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from leaves(item, f"{path}/{key}")
    else:
        yield path, value


def assert_same(first, second, least):
    first, second = dict(leaves(first)), dict(leaves(second))
    assert len(first) >= least
    close = {
        path: pytest.approx(value, 1e-5, 1e-5, nan_ok=True) if isinstance(value, float) else value
        for path, value in first.items()
    }
    assert {path: (first.get(path), v) for path, v in second.items() if v != close.get(path)} == {}
    assert first.keys() == second.keys()


CASES = pytest.mark.parametrize("case", ["twice the weight", "two equal periods"])


@CASES
def test_in_the_results(case):
    def figures(results):
        kept = results.drop_dims(["t", "period_name"], errors="ignore").drop_vars(
            ["dt", "w"], errors="ignore"
        )
        return {name: array.values.tolist() for name, array in kept.items()}

    assert_same(*map(figures, both(case)), least=1000)


@CASES
def test_in_json(case):
    def figures(results):
        return {k: v for k, v in summary(results).items() if not any(w in k for w in ABOUT_THE_RUN)}

    assert_same(*map(figures, both(case)), least=200)


@CASES
def test_in_iamc(case, tmp_path):
    def figures(results):
        table = pd.read_csv(energy_cli.write(results, tmp_path / f"{results.sizes['t']}.iamc.csv"))
        return table.set_index("Variable").to_dict()

    assert_same(*map(figures, both(case)), least=200)


@CASES
def test_on_the_page(case):
    def figures(results):
        page = single_page(results)
        found = page.sections[0].blocks[1].items
        found[:] = [finding for finding in found if finding[0] != "Periods"]
        sections = [s for s in page.sections if s.title not in ("Periods", "Notes")]
        return [asdict(block) for block in blocks_of(replace(page, sections=sections))]

    assert_same(*map(figures, both(case)), least=1000)


def test_equal_periods_each_have_the_figures_of_the_year():
    _, results = both("two equal periods")
    assert results["period_share"].values == pytest.approx([0.3, 0.7])
    emitted = results["emissions"].sum("subprocess").values
    assert results["period_emissions"].values == pytest.approx(np.array([emitted] * 2))
    running = results[["cost_variable", "cost_revenue", "cost_co2"]].to_array()
    yearly = running.sum(["variable", "subprocess"]) / results["discount_factor"]
    yearly /= results["year_weight"]
    assert results["period_cost"].values == pytest.approx(np.array([yearly.values] * 2))
