import numpy as np
import pytest
import xarray as xr
from pytest import approx

import energy_cli
from energy_cli.basics.problems import InvalidInput, UsageError
from energy_cli.basics.wording import MINUS, number
from energy_cli.report import write_report
from energy_cli.report.blocks import Chart
from energy_cli.report.diagram import upstream_first
from energy_cli.report.single import single_page
from energy_cli.report.single.time_series import block_starts
from tests.builders import make_scenario, unit
from tests.report.plans import (
    blocks_of,
    findings,
    series,
    solved,
    titled,
    town,
    trader_plan,
    village,
    village_plan,
)


def test_the_charts_hold_the_plan_and_leave_out_what_is_zero():
    page = single_page(village_plan())
    expected = {
        "Primary energy": {"gas": [87600] * 2, "solar": [43800] * 2},
        "CO₂ emissions": {"gas": [17520] * 2},
        "Production of power": {"turbine": [43800] * 2, "solar": [43800] * 2},
        "Consumption of fuel": {"turbine": [87600] * 2},
        "Active capacity for power": {"turbine": [10, 10], "solar": [10, 10]},
        "New capacity for power": {"turbine": [10, 0], "solar": [10, 0]},
    }
    assert {title: series(titled(page, title)) for title in expected} == expected
    assert (page.year, page.commodity) == (2040, "power")
    assert [row[0].text for row in titled(page, "Not built in 2030").rows] == ["reactor"]


def test_a_limit_is_drawn_only_in_the_years_that_have_one():
    page = single_page(solved(village(annual_co2_limit=[np.inf, 8760])))
    assert series(titled(page, "CO₂ emissions against the limit"))["Limit"] == [None, 8760]
    first = titled(page, "Limits that bind").rows[0]
    assert first[:4] == ["CO₂ limit", "Whole system", "annual_co2_limit!B2", 2040]


@pytest.mark.parametrize("title", ["Costs by year", "Costs by process"])
def test_costs_add_up_to_the_total(title):
    costs = series(titled(single_page(village_plan()), title))
    assert sum(costs.pop("Net")) == approx(float(village_plan()["TOTEX"]), rel=1e-6)
    assert np.sum(list(costs.values())) == approx(float(village_plan()["TOTEX"]), rel=1e-6)


def test_under_annuities_a_year_shows_what_it_costs():
    page = single_page(solved(village(accounting="annuity", discount_rate=0.05)))
    costs = series(titled(page, "Costs by year"))
    assert costs["Fuel and variable cost"] == approx([87600 * 40] * 2)
    assert costs["Annuities"] == approx([30_000 * 0.05 / (1 - 1.05**-100)] * 2)


def test_revenues_stand_apart_and_may_exceed_the_costs():
    page = single_page(trader_plan())
    revenues = (11.5 * 20 + 10.5 * 100) * 4380
    costs = series(titled(page, "Costs by year"))
    assert costs == {
        "Annuities": approx([1100]),
        "Revenues": approx([-revenues]),
        "Net": approx([1100 - revenues]),
    }
    total = page.sections[0].blocks[0].figures[0]
    assert (total.label, total.value) == ("Net cost a year", f"{MINUS}5,605,300")
    assert total.detail == "Costs 1,100 · revenues 5,606,400"
    assert "exceed all costs by 5,605,300" in findings(page)["Revenues"]
    labels = titled(page, "Energy flows in 2030 (MWh)").traces[0]["node"]["label"]
    assert {"sell  45,990", "capture  4,380"} < set(labels)


def test_a_store_whose_power_is_free_is_shown_by_its_size():
    page = single_page(trader_plan())
    assert series(titled(page, "Storage for power")) == {"tank": approx([11])}
    assert "tank" not in series(titled(page, "Active capacity for power"))
    table = titled(page, "In service in 2030")
    tank = dict(zip(table.header, table.rows[0], strict=True))
    assert "Capacity (MW)" not in tank and tank["Store size"] == "11\xa0MWh"


def test_removals_a_budget_a_group_and_integers_are_told_of():
    page = single_page(trader_plan())
    assert series(titled(page, "CO₂ emissions")) == {"capture": approx([-8760])}
    # One more tonne takes half a MWh, which would have sold at 100.
    assert series(titled(page, "Price of CO₂")) == {
        "Shadow price of the budget": approx([50], 1e-3)
    }
    assert findings(page)["CO₂ budget"].startswith(f"The plan uses all {MINUS}8,760")
    assert [row[:4] for row in titled(page, "Limits that bind").rows] == [
        ["Most capacity", "Group grid", "cap_max!B6", 2030],
        ["CO₂ budget", "Whole system", "co2_budget!B2", "All"],
    ]
    (prices,) = (section for section in page.sections if section.title == "Prices")
    assert "whole-number" in prices.intro


def test_every_axis_of_values_names_its_unit_and_a_process_keeps_its_colour():
    given = dict(zip(town()["process"].values, town()["color"].values, strict=True))
    charts = [b for b in blocks_of(single_page(town())) if isinstance(b, Chart)]
    bars = [(chart, t) for chart in charts for t in chart.traces if t["type"] == "bar"]
    assert len(bars) > 30
    for chart, trace in bars:
        axis = chart.x_title if trace["orientation"] == "h" else chart.y_title
        assert axis.endswith(f"({trace['meta']})")
        assert trace["marker"]["color"] == given.get(trace["name"], trace["marker"]["color"])


def test_a_stopped_run_says_so_at_the_top(tmp_path):
    stopped = village_plan().assign_attrs(status="stopped", gap=0.0123)
    text = write_report([stopped], tmp_path / "page.html").read_text("utf-8")
    top = text[text.index("<header>") : text.index("<section")]
    assert "This plan is not optimal." in top
    assert "gap 1.23\N{NO-BREAK SPACE}%" in top
    assert "Optimal" not in text[: text.index("</main>")]


def test_a_wide_gap_that_was_asked_for_is_still_stated():
    page = single_page(village_plan().assign_attrs(gap=0.03))
    assert page.subtitle.endswith("Optimal within 3\N{NO-BREAK SPACE}%")


def test_an_unproven_gap_is_not_given_as_a_number():
    page = single_page(village_plan().assign_attrs(status="stopped", gap=np.inf))
    assert page.subtitle.endswith("Not optimal, gap unknown")


def test_a_plan_in_which_nothing_happens_has_a_page(tmp_path):
    idle = solved(make_scenario({"plant": unit("Dummy", "power", opex_cost_energy=1)}))
    assert "No energy flows" in write_report([idle], tmp_path / "page.html").read_text("utf-8")


def test_stored_results_give_the_same_page(tmp_path):
    stored = energy_cli.read_results(energy_cli.write(town(), tmp_path / "town.nc"))
    fresh = write_report([town()], tmp_path / "fresh.html")
    assert write_report([stored], tmp_path / "stored.html").read_bytes() == fresh.read_bytes()


def test_what_cannot_be_written_is_refused_clearly(tmp_path):
    with pytest.raises(InvalidInput, match="there is no folder"):
        write_report([village_plan()], tmp_path / "absent" / "page.html")
    with pytest.raises(UsageError, match="at least one run"):
        write_report([], tmp_path / "page.html")


def test_five_years_of_hours_that_are_pure_noise_stay_under_15_mb(tmp_path):
    plants = {f"p{i}": unit("Dummy", f"c{i % 15}", opex_cost_energy=1 + i) for i in range(60)}
    demands = {f"d{i}": unit(f"c{i}", "Dummy", min_eout=1, output_profile=1) for i in range(15)}
    results = solved(make_scenario(plants | demands, years=range(2030, 2035)))
    results = results.drop_vars(["Eintime", "Eouttime", "Enetgen", "Enetcons"])
    results = results.isel(t=np.zeros(8760, int)).assign_coords(t=np.arange(8760))
    rng = np.random.default_rng(0)
    for name in ("Pout", "Pin", "price", "Eouttot"):
        results[name].values[...] = rng.random(results[name].shape)
    assert write_report([results], tmp_path / "page.html").stat().st_size < 15e6


@pytest.mark.parametrize(
    ("steps", "dt", "starts"),
    [
        ([1], 1, [0]),
        ([1, 2, 3, 50, 51, 52], 1, [0, 3]),
        ([10, 13, 16, 100, 103], 3, [0, 3]),
        ([50, 51, 1, 2], 1, [0, 2]),
        ([0, 31, 59, 90, 120], 730, [0]),
    ],
)
def test_gaps_are_where_steps_do_not_follow_each_other(steps, dt, starts):
    assert block_starts(xr.Dataset({"dt": dt, "w": 1}, {"t": steps})) == starts


def test_the_diagram_runs_from_sources_to_demands_and_bears_loops():
    links = [("heat", "Dummy"), ("power", "heat"), ("gas", "power"), ("power", "gas")]
    assert upstream_first(links) == ["gas", "power", "heat"]


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (1832852.2, "1,832,852"),
        (99.96, "100"),
        (52.84, "52.8"),
        (-0.01234, f"{MINUS}0.0123"),
        (-0.0, "0"),
        (np.nan, "\N{EN DASH}"),
    ],
)
def test_numbers(value, text):
    assert number(value) == text
