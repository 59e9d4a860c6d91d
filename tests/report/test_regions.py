from collections import Counter
from contextlib import suppress
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from pytest import approx
from scipy.spatial.distance import pdist

import energy_cli
from energy_cli.basics.problems import Infeasible
from energy_cli.report import write_report
from energy_cli.report.annual import Run
from energy_cli.report.colors import commodity_colors, process_colors
from energy_cli.report.diagram import system_section
from energy_cli.report.pooling import by_technology
from energy_cli.report.regional import Regional
from energy_cli.report.single import single_page, time_series
from energy_cli.report.single.geography import lay_out
from energy_cli.report.single.sankey import flows
from energy_cli.report.view import View, views_of
from energy_cli.scenario.parameters import OUTSIDE
from energy_cli.scenario.regions import with_regions
from tests.builders import make_scenario, unit
from tests.random_models import random_scenario
from tests.report.plans import (
    findings,
    placed,
    series,
    solved,
    titled,
    two_region_plan,
    two_regions,
)

HALF_YEAR = 4380


def in_mw(page, title):
    return {name: energy / HALF_YEAR for name, (energy,) in series(titled(page, title)).items()}


def test_the_whole_system_is_by_technology_and_lines_count_by_their_losses():
    page = single_page(two_region_plan())
    made = in_mw(page, "Production of power · whole system")
    assert made == approx({"wind": 16.25, "gas": 26.25})
    taken = in_mw(page, "Consumption of power · whole system")
    assert taken == approx({"homes": 40, "power lines": 2.5})
    assert page.regions == ["north", "south"]
    assert page.commodities == ["power"]


def test_what_a_region_trades_is_neither_production_nor_consumption():
    page = single_page(two_region_plan())
    made = in_mw(page, "Production of power · north")
    assert made == approx({"wind": 16.25, "gas": 5})
    taken = in_mw(page, "Consumption of power · north")
    assert taken == approx({"homes": 20})
    name, *figures = titled(page, "Balance of power by region in 2030").rows[1][:5]
    assert name == "south"
    assert figures == approx([87600, 21.25 * HALF_YEAR, -1.25 * HALF_YEAR, 50])


def test_a_line_has_its_use_both_ways_its_hours_and_its_rent():
    page = single_page(two_region_plan())
    (row,) = titled(page, "Lines in 2030 · whole system").rows
    rent = (5 * 50 + 5 * 100 - 6.25 * 50) * HALF_YEAR
    assert row[:3] == ["link", "north", "south"]
    assert row[3:] == approx([5, 0, 5 * HALF_YEAR, 5 * HALF_YEAR, 100, 8760, rent])
    assert "'link' earns the highest congestion rent" in findings(page)["Lines"]


def test_the_systems_price_weighs_regions_by_their_consumption():
    whole, *_ = views_of(two_region_plan())
    steps = [(0 + 50) / 2, (100 + 50) / 2]
    assert whole.pooled["price"].values.ravel() == approx(steps)
    assert whole.mean_price("power") == approx([np.mean(steps)])


def test_the_diagram_and_the_colours_need_no_results():
    data = two_regions().data
    arrows = system_section(data).blocks[0].content["main"].arrows
    times = "\N{MULTIPLICATION SIGN}"
    assert {a.name for a in arrows} == {"wind", "power lines", f"gas {times} 2", f"homes {times} 2"}
    assert process_colors(data)["gas@north"] == process_colors(data)["gas"]
    assert commodity_colors(data)["power@south"] == commodity_colors(data)["power"]


def scattered(scenario, seed):
    """Any model, with its commodities and subprocesses put into regions at random."""
    rng, data = np.random.default_rng(seed), scenario.data
    spots = [(carrier, region) for carrier in "abcdef" for region in ("east", "west")]
    spots = spots[: data.sizes["commodity"] + 1]
    commodities = [spots[i] for i in rng.permutation(len(spots))[:-1]]
    names = [(name, rng.choice(["east", "west", ""])) for name in data["subprocess"].values]
    regions = {"east": (np.nan, np.nan), "west": (np.nan, np.nan)}
    return replace(scenario, data=with_regions(data, regions, names, commodities))


def random_plan(first_seed, with_places):
    for seed in range(first_seed, first_seed + 10):
        scenario = random_scenario(seed, wide=True, integers=False)
        with suppress(Infeasible):
            return solved(scattered(scenario, seed) if with_places else scenario)
    pytest.fail("ten random models in a row have no plan")


@pytest.mark.parametrize(("seed", "with_places"), [(0, False), (1, True), (2, True)])
def test_every_carrier_balances_in_every_view_of_a_random_model(seed, with_places, tmp_path):
    results = random_plan(seed, with_places)
    views = views_of(results)
    power, energy = (1e-5 * float(results[name].max()) for name in ("Pout", "Eouttot"))
    assert views[0].costs.sum() == approx(float(results["TOTEX"]), rel=1e-5)
    for view in views:
        for c in view.commodities:
            made, taken = (view.of(c, s, view.pooled["flow_power"].values) for s in ("out", "in"))
            assert made.sum(axis=0) == approx(taken.sum(axis=0), abs=power)
            assert view.made(c).sum(axis=0) == approx(view.taken(c).sum(axis=0), abs=energy)
        for y in range(len(view.years)):
            gains = Counter()
            for (source, target, _), flow in flows(view, y).items():
                gains[source] -= flow
                gains[target] += flow
            assert all(abs(gains["commodity", c]) <= energy for c in view.commodities)
    write_report([results], tmp_path / "single.html")
    write_report([results, results], tmp_path / "both.html")


def test_a_page_too_large_keeps_the_regions_flows_as_means(monkeypatch):
    rng = np.random.default_rng(0)
    results = two_region_plan().isel(t=np.arange(2400) % 2).assign_coords(t=np.arange(2400))
    results["Pout"] = results["Pout"] * rng.uniform(1, 2, results["Pout"].shape)

    def packed():
        content = single_page(results).time_series
        strides = [place["stride"] for place in content["places"]]
        return sum(map(len, content["shapes"])), content["digits"], strides

    size, *full = packed()
    assert full == [4, [1, 1, 1]]
    monkeypatch.setattr(time_series, "BUDGET", size // 2)
    smaller, digits, (whole, north, south) = packed()
    assert smaller <= size // 2
    assert (digits, whole) == (3, 1) and north == south > 1


def test_a_model_with_one_idle_region_has_a_page(tmp_path):
    idle = placed(make_scenario({"plant@alone": unit("Dummy", "power@alone", opex_cost_energy=1)}))
    assert "1 region" in write_report([solved(idle)], tmp_path / "page.html").read_text("utf-8")


def test_a_region_may_be_empty_or_only_pass_energy_on(tmp_path):
    units = {
        "plant@a": unit("Dummy", "power@a", opex_cost_energy=1),
        "in": unit("power@a", "power@hub"),
        "out": unit("power@hub", "power@b", efficiency=0.5),
        "homes@b": unit("power@b", "Dummy", demand=100),
    }
    results = solved(placed(make_scenario(units), nowhere=(50, 10)))
    rows = titled(single_page(results), "Balance of power by region in 2030").rows
    assert {row[0]: row[3] for row in rows} == approx({"a": -200, "hub": 0, "b": 100, "nowhere": 0})
    write_report([results], tmp_path / "page.html")


def layout(coordinates, links=()):
    return lay_out(*np.array(coordinates, dtype=float).T, links)


def test_the_map_is_true_to_scale_with_north_up_even_across_the_date_line():
    found = layout([(-10, 179), (-10, -178), (-13, 179)])
    west, east, south = found["places"]
    assert south - west == approx([0, 3 * 111.2 * found["pixelsPerKm"]], abs=0.2)
    assert east - west == approx([(south - west)[1] * np.cos(np.radians(11)), 0], abs=0.2)
    assert not found["isMoved"]


def test_without_coordinates_a_ring_of_lines_becomes_a_ring():
    places = layout([(np.nan, np.nan)] * 8, [(i, (i + 1) % 8) for i in range(8)])["places"]
    sides = np.linalg.norm(places - np.roll(places, 1, axis=0), axis=1)
    assert sides == approx(np.full(8, pdist(places).min()), rel=0.02)


@pytest.mark.parametrize("count", [1, 2, 7, 30])
@pytest.mark.parametrize("kind", ["none", "some", "all", "same"])
def test_no_region_hides_another_or_leaves_the_map(count, kind):
    rng = np.random.default_rng(count)
    coordinates = (50, 10) + rng.standard_cauchy((count, 2)).clip(-30, 30) * (kind != "same")
    coordinates[rng.random(count) < {"none": 1, "some": 0.5}.get(kind, 0)] = np.nan
    found = layout(coordinates, [(0, r) for r in range(count // 2)])
    assert pdist(found["places"]).min(initial=np.inf) > 2 * found["radius"]
    outlines = np.concatenate(found["patches"])
    assert (outlines >= 0).all() and (outlines <= found["size"]).all()
    assert found["size"].max() < 1500


@cache
def ring_of_regions(count=70):
    """Each has a demand of its number, and only the first two can supply any."""
    system = {f"load@r{r}": unit(f"power@r{r}", OUTSIDE, demand=r + 1) for r in range(count)}
    system |= {f"plant@r{r}": unit(OUTSIDE, f"power@r{r}", opex_cost_energy=5 + r) for r in (0, 1)}
    line = {"two_way": True, "reactance": 1, "cap_res_min": 1e4, "cap_res_max": 1e4, "cap_max": 1e4}
    for r in range(count):
        system[f"line {r}"] = unit(f"power@r{r}", f"power@r{(r + 1) % count}", **line)
    scenario = make_scenario(system, w=1)
    placed = (
        [name.partition("@")[::2] for name in scenario.data[dim].values]
        for dim in ("subprocess", "commodity")
    )
    data = with_regions(scenario.data, {f"r{r}": (np.nan, np.nan) for r in range(count)}, *placed)
    return energy_cli.solve(replace(scenario, data=data))


def test_very_many_regions_are_all_on_the_map_and_the_largest_get_charts():
    results = ring_of_regions()
    page, of = single_page(results), Regional(Run(results)).of("power")
    (drawn,) = (block.content for block in page.sections[1].blocks[:1])
    assert len(drawn["regions"]) == len(drawn["layers"][0]["lines"]) == 70
    assert np.isfinite(drawn["layout"]["patches"]).all()
    assert page.regions[:3] == ["r0", "r69", "r68"]
    assert len(page.regions) == 20
    assert of.demand[:, 0] == pytest.approx(np.arange(1, 71))
    assert of.production + of.net_import == pytest.approx(of.demand)
    view = View(by_technology(results, "r1"), region="r1")
    assert view.net_import("power") == pytest.approx(of.net_import[1])
    assert view.mean_price("power") == pytest.approx(of.mean_price[1])
    assert of.mean_price == pytest.approx(5)
