"""Capacity as a planner means it, and the figures that rest on it."""

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pytest import approx

import energy_cli
from energy_cli.basics.wording import size
from energy_cli.cli.tables import print_plan
from energy_cli.report.single import single_page
from energy_cli.report.view import views_of
from energy_cli.results.capacity import real_capacity
from energy_cli.results.record import limits_of, problems_of
from tests.builders import make_scenario, unit
from tests.random_models import LARGE_UNITS, in_units
from tests.report.plans import placed, series, titled
from tests.results.methods import METHODS, solve_by
from tests.results.test_on_paper import line, load, market, source, stands, store

WIND = source(availability_profile=[0.5, 1], **stands(100))
WINDY = {"wind": WIND, "b": source(50), "ld": load(20)}


def of(results, name, subprocess):
    return results[name].loc[subprocess].values


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("groups", [None, {"land": ({"wind": 1}, {"cap_max": 500})}])
def test_what_stands_is_shown_as_standing(method, groups):
    heating = {"oil": source(80, "heat"), "homes": load(of="heat")}
    results = solve_by(method, make_scenario(WINDY | heating, steps=2, groups=groups))
    figures = ("Cap_active", "Cap_res", "Cap_new", "curtailment", "full_load_hours")
    assert [of(results, name, "wind")[0] for name in figures] == approx(
        [100, 100, 0, 481_800, 1752], abs=1e-2
    )
    assert limits_of(results) == []


def test_it_closes_only_to_save_money_or_for_a_limit():
    system = {
        "dear": source(1, opex_cost_power=10, cap_res_max=100),
        "capped": source(90, cap_res_max=100, cap_max=70),
        "grouped": source(90, **stands(100)),
        "units": source(90, unit_size=7, **stands(100)),
        "ld": load(),
    }
    groups = {"site": ({"grouped": 2}, {"cap_max": 60})}
    results = energy_cli.solve(make_scenario(system, groups=groups))
    assert results["Cap_res"].values[:4, 0] == approx([10, 70, 30, 100])
    assert not results["Cap_new"].values[:4].any()


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("levels", [{}, {"level_min": 0.3}, {"level_start": 0.5}])
def test_a_store_stands_whole_whatever_its_levels(method, levels):
    system = {
        "g": market(10, 200),
        "tied": store(**stands(100), **levels),
        "own": unit("p", "p", True, storage_res_max=80, storage_max=80, **levels),
        "ld": load(),
    }
    results = solve_by(method, make_scenario(system, steps=2))
    assert results["E_storage_level_max"].values[1:3, 0] == approx([100, 80])
    assert limits_of(results) == []


def test_a_range_counts_what_stands(tmp_path):
    study = energy_cli.ranges(make_scenario(WINDY, steps=2), tmp_path, of="wind", jobs=1)
    (span,) = study.figures["ranges"]
    assert [span[end] for end in ("existing", "least", "least_cost", "most")] == approx([100] * 4)


@pytest.mark.parametrize(
    ("limits", "capacity", "hours"),
    [(stands(500), 500, 0), (stands(10), 10, 8760), ({"cap_max": 50}, 10, 0), ({}, 10, 0)],
)
def test_a_line_is_full_only_at_a_real_limit(limits, capacity, hours):
    link = unit("p", "q", two_way=True, efficiency=0.9, **limits)
    system = {"g": source(10), "h": source(100, "q"), "line": link, "ld": load(of="q")}
    results = energy_cli.solve(make_scenario(system, steps=2))
    assert of(results, "Cap_active", "line") == approx([capacity])
    assert of(results, "congested_hours", "line") == approx([hours])


@pytest.fixture(scope="module")
def old_chp():
    half = {"in_frac_min": 0.5, "in_frac_max": 0.5}
    system = {
        "gas": source(30, "gas"),
        "chp": unit("gas", "chp", efficiency=0.9),
        "chp_power": unit(
            "chp", "power", cap_res_max=[10, 0], cap_new_max=0, opex_cost_power=2e4, **half
        ),
        "chp_heat": unit("chp", "heat"),
        "sale": unit("power", "Dummy", opex_cost_energy=-70),
        "pump": source(30, "heat", capex_cost_power=8e5, technical_lifetime=20),
        "homes": load(of="heat"),
    }
    return energy_cli.solve(make_scenario(system, (2025, 2045), accounting="annuity"))


def test_only_what_is_paid_for_or_given_is_real(old_chp):
    real = real_capacity(old_chp)
    assert real["Cap_active"] == approx(
        np.array([0, 0, 0, 0, 10, *[0] * 6, 10, 0, 0]).reshape(7, 2)
    )
    assert real["Cap_new"].sum(axis=1) == approx([0, 0, 0, 0, 0, 10, 0])
    assert of(old_chp, "Cap_active", "chp_heat") == approx([10, 10])


def test_no_page_table_or_sheet_shows_a_peak_as_built(old_chp, tmp_path, capsys):
    page = single_page(old_chp)
    for title in ("Active capacity for heat", "New capacity for heat"):
        assert series(titled(page, title)) == {"pump": approx([0, 10])}
    print_plan(old_chp)
    table = capsys.readouterr().out.partition("Active capacity")[2].partition("Invested")[0]
    assert [row.split()[0] for row in table.splitlines()[3:] if row.strip()] == [
        "chp_power",
        "pump",
    ]
    iamc = pd.read_csv(energy_cli.write(old_chp, tmp_path / "r.iamc.csv"))["Variable"]
    capacities = {name.split("|")[2] for name in iamc if "Capacity" in name and name.count("|") > 1}
    assert capacities == {"chp_power", "pump"}
    book = openpyxl.load_workbook(energy_cli.write(old_chp, tmp_path / "r.xlsx"))
    marked = {row[0] for row in book["Cap_new"].values if row[-1] == "only a peak"}
    assert marked == {"gas", "chp", "chp_heat", "sale", "homes"}
    drawn = [row[0] for row in book["chart_data"].values]
    assert drawn[drawn.index("Capacity: heat") + 2 :][:2] == ["pump", None]


def test_sizes_have_a_unit_that_suits_them(capsys):
    assert [size(*given).replace("\xa0", " ") for given in ((0.0392, "GWh"), (2e6, "kW"))] == [
        "39.2 MWh",
        "2 GW",
    ]
    assert size(0.5, "PJ").endswith("PJ")
    system = {"g": market(10, 200), "st": store(**stands(39)), "ld": load()}
    results = energy_cli.solve(in_units(make_scenario(system, steps=2), LARGE_UNITS))
    print_plan(results)
    assert "Storage size (MWh)" in capsys.readouterr().out
    assert series(titled(single_page(results), "Storage for p")) == {"st": approx([39])}


def test_fixed_capacity_keeps_what_stands_and_says_first_whether_demand_is_met():
    system = {"wind": WIND, "gas": source(50, capex_cost_power=1, technical_lifetime=1)}
    plan = energy_cli.solve(make_scenario(system | {"ld": load(60)}, steps=2))
    for power, verdict in ((20, "All demand is met."), (70, "Demand is not met.")):
        scenario = make_scenario(system | {"ld": load(power)}, steps=2)
        results = energy_cli.solve(scenario, fix_capacity=plan)
        assert of(results, "Cap_active", "wind") == approx([100])
        assert results.attrs["purpose"].startswith(verdict)
        page = single_page(results)
        assert page.alerts[0][0] == verdict
        assert page.sections[0].blocks[0].figures[0].label == "Demand"
        assert views_of(results)[0]["built"].sum() == approx(10)


def test_fixed_capacity_cites_only_the_users_limits():
    def system(power, **more):
        costs = {"capex_cost_power": 1, "capex_cost_storage": 1e9, "technical_lifetime": 20}
        plant = source(5, capex_cost_power=1, technical_lifetime=20, **more)
        made = {"plant": plant, "st": unit("p", "p", True, **costs), "ld": load(power)}
        return make_scenario(made, (2030, 2040), 2)

    plan = energy_cli.solve(system(10))
    results = energy_cli.solve(system(10), fix_capacity=plan)
    assert problems_of(results) == limits_of(results) == []
    with pytest.raises(energy_cli.Infeasible) as raised:
        energy_cli.solve(system(2, min_load=0.9), fix_capacity=plan)
    text = str(raised.value)
    assert "min_load of 'plant'" in text and "the earlier plan's" in text
    assert not any(name in text for name in ("cap_new_min", "cap_min", "cap_res"))


def test_a_region_pays_what_its_consumers_pay(tmp_path):
    system = {"line": line("p@n", "p@s", efficiency=0.9, opex_cost_energy=2, **stands(6))}
    for region, prices in (("n", [10, 100]), ("s", [100, 10])):
        at = f"p@{region}"
        system[f"g@{region}"] = unit("Dummy", at, opex_cost_energy_profile=prices)
        system[f"st@{region}"] = store(at, **stands(2))
        system[f"ld@{region}"] = load(of=at)
    results = energy_cli.solve(placed(make_scenario(system, steps=2)))
    assert results["mean_price"].values.ravel() == approx([55, 55])
    iamc = pd.read_csv(energy_cli.write(results, tmp_path / "r.iamc.csv"))
    figures = iamc.set_index(["Region", "Variable"])["2030"]
    assert [figures[region, "Price|p"] for region in ("World", "n", "s")] == approx([55] * 3)
    assert figures["World", "Production|p"] == approx(figures["World", "Primary Energy"])
    assert figures["World", "Consumption|p"] == approx(2 * 87600)
    assert figures["n", "Storage Discharge|p"] == approx(8760)
