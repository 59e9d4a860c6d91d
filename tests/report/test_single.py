from collections import Counter

import numpy as np
import pytest
from pytest import approx

import energy_cli
from energy_cli.problems import InvalidInput, UsageError
from energy_cli.report import write_report
from energy_cli.report.blocks import Chart
from energy_cli.report.diagram import upstream_first
from energy_cli.report.single import single_page
from energy_cli.report.single.sankey import flows
from energy_cli.report.single.time_series import block_starts
from energy_cli.report.view import views_of
from energy_cli.wording import MINUS, number
from tests.builders import make_scenario, unit
from tests.report.plans import blocks_of, series, solved, titled, town, village, village_plan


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
    costs = series(titled(single_page(town()), title))
    costs.pop("Net", None)
    assert np.sum(list(costs.values())) == approx(float(town()["TOTEX"]), rel=1e-6)


def test_every_axis_of_values_names_its_unit_and_a_process_keeps_its_colour():
    given = dict(zip(town()["process"].values, town()["color"].values, strict=True))
    charts = [b for b in blocks_of(single_page(town())) if isinstance(b, Chart)]
    bars = [(chart, t) for chart in charts for t in chart.traces if t["type"] == "bar"]
    assert len(bars) > 30
    for chart, trace in bars:
        axis = chart.x_title if trace["orientation"] == "h" else chart.y_title
        assert axis.endswith(f"({trace['meta']})")
        assert trace["marker"]["color"] == given.get(trace["name"], trace["marker"]["color"])


def test_all_that_enters_a_commodity_in_the_sankey_leaves_it():
    (run,) = views_of(town())
    for y in range(len(run.years)):
        entering, leaving = Counter(), Counter()
        for (source, target, _), energy in flows(run, y).items():
            leaving[source] += energy
            entering[target] += energy
        for node in {node for node in entering | leaving if node[0] == "commodity"}:
            assert entering[node] == approx(leaving[node], rel=1e-5)
        demand = town()["min_eout"].sel(subprocess="heat_demand")[y]
        assert entering["demand", "heat_demand"] == approx(float(demand))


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
    ("steps", "starts"),
    [
        ([1], [0]),
        ([1, 2, 3, 50, 51, 52], [0, 3]),
        ([10, 13, 16, 100, 103], [0, 3]),
        ([50, 51, 1, 2], [0, 2]),
        ([0, 31, 59, 90, 120], [0]),
    ],
)
def test_gaps_are_where_steps_do_not_follow_each_other(steps, starts):
    assert block_starts(np.array(steps)) == starts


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
