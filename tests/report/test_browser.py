"""The pages in Chromium. Every test also fails on a console error or a network request."""

import shutil

import numpy as np
import pytest
from pytest import approx

import energy_cli
from energy_cli.report import write_comparison, write_report
from energy_cli.report.blocks import Chart, Section, Table
from energy_cli.report.traces import bars
from tests.builders import CESM, needs_cesm
from tests.report.plans import (
    ODD_NAMES,
    oddly_named,
    town,
    trader_plan,
    two_region_plan,
    valley_plan,
    village_plan,
)

sync_api = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
CHROMIUM = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "chrome"])), None)
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not on the PATH")


@pytest.fixture(scope="module")
def browser():
    with sync_api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def show(browser, tmp_path):
    page = browser.new_page(viewport={"width": 1280, "height": 900}, offline=True)
    page.set_default_timeout(120_000)
    faults, requests = [], []
    page.on("console", lambda m: m.type in ("error", "warning") and faults.append(m.text))
    page.on("pageerror", lambda error: faults.append(error.stack))
    page.on("request", lambda request: requests.append(request.url))

    def show(results, write=write_report, **options):
        page.goto(write(results, tmp_path / "page.html", **options).as_uri())
        return settled(page)

    yield show
    page.close()
    assert faults == []
    assert {url for url in requests if not url.startswith(("blob:", "data:"))} == {
        (tmp_path / "page.html").as_uri()
    }


def settled(page):
    page.wait_for_selector("body[aria-busy=false]")
    return page


def choose(page, **choices):
    for name, label in choices.items():
        page.select_option(f"#{name}", label=str(label))
    settled(page)


def card(page, title):
    return page.locator(".card:visible").filter(has=page.get_by_text(title, exact=True))


def drawn(plot):
    return dict(plot.evaluate("plot => plot.data.map(trace => [trace.name, trace.y])"))


def steps_drawn(page, chart, name):
    """Without the points that pad each stretch to its edges."""
    stretches = [[]]
    for value in drawn(page.locator(f"#{chart}"))[name]:
        stretches.append([]) if value is None else stretches[-1].append(value)
    return [stretch[1:-1] for stretch in stretches if stretch]


def point_at(page, target, across=0.5):
    target.scroll_into_view_if_needed()
    box = target.bounding_box()
    page.mouse.move(box["x"] + across * box["width"], box["y"] + box["height"] / 2, steps=3)


def test_the_town(show):
    results = town()
    page = show([results])
    year = int(results["year"][1])
    plan = results.sel(year=year)

    choose(page, year=year)
    assert card(page, f"Energy flows in {year} (GWh)").locator(".sankey-link").count() > 10
    assert card(page, f"In service in {year}").is_visible()
    room = """plot => plot.getBoundingClientRect().right - Math.max(
        ...[...plot.querySelectorAll('.node-label')].map(l => l.getBoundingClientRect().right))"""
    assert 0 <= card(page, f"Energy flows in {year} (GWh)").locator(".plot").evaluate(room) < 30
    for chart, name, variable in [
        ("dispatch", "wind", plan["Pout"].sel(subprocess="wind")),
        ("dispatch", "Demand", plan["Pin"].sel(subprocess="electricity_demand")),
        ("dispatch", "home_heat_pump", -plan["Pin"].sel(subprocess="home_heat_pump")),
        ("level", "battery", plan["E_storage_level"].sel(subprocess="battery")),
        ("price", "Price", plan["price"].sel(commodity="electricity")),
    ]:
        weeks = np.array(steps_drawn(page, chart, name))
        assert weeks == approx(variable.values.reshape(4, -1), rel=1e-4, abs=1e-5)
    dearest_first = np.sort(plan["price"].sel(commodity="electricity"))[::-1]
    curve = drawn(page.locator("#duration"))[str(year)][1:]
    assert curve == approx(dearest_first, rel=1e-4, abs=1e-5)

    choose(page, commodity="heat", period="spring", quantity="Energy")
    assert card(page, "Production of electricity").count() == 0
    assert "heat_network" in drawn(card(page, "Production of heat").locator(".plot"))
    assert page.locator("#level").is_hidden()
    april = plan["Eintime"].sel(subprocess="heat_demand").values.reshape(4, -1)[1]
    assert steps_drawn(page, "dispatch", "Demand") == [approx(april, rel=1e-4)]

    production = card(page, "Production of heat")
    production.get_by_role("button", name="heat_network").click()
    assert production.locator(".plot").evaluate("plot => plot.data.some(t => t.visible === false)")
    production.get_by_text("Numbers").click()
    production.locator("td", has_text="heat_network").wait_for()

    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    widths = "all => all.map(picture => picture.getBoundingClientRect().width)"
    assert 900 < max(page.locator(".plot .main-svg").evaluate_all(widths)) < 1000
    page.evaluate("dispatchEvent(new Event('afterprint'))")

    page.set_viewport_size({"width": 768, "height": 1024})
    page.wait_for_function("document.documentElement.scrollWidth <= 768")


def test_a_whole_year_shows_daily_means_until_one_zooms_in(show):
    hours = np.arange(8760)
    results = village_plan().isel(t=hours % 2).assign_coords(t=hours + 1)
    page = show([results])
    assert steps_drawn(page, "dispatch", "solar") == [approx([5] * 365)]

    area = page.locator("#dispatch .nsewdrag")
    point_at(page, area, 0.5)
    page.mouse.down()
    point_at(page, area, 0.55)
    page.mouse.up()
    page.wait_for_function("document.getElementById('period').value === 'zoom'")
    (solar,) = steps_drawn(settled(page), "dispatch", "solar")
    assert len(solar) == approx(438, abs=20)
    assert sorted(set(solar)) == approx([0, 10])

    area.dblclick(force=True)
    page.wait_for_function("document.getElementById('period').value === '0'")


def test_the_map_chooses_a_region_and_the_charts_follow(show):
    page = show([two_region_plan()])
    assert steps_drawn(page, "flow", "Flow") == [approx([5, -5])]
    assert steps_drawn(page, "dispatch", "gas") == [approx([5, 21.25], rel=1e-4)]
    north, south = (page.locator("#map .name", has_text=name) for name in ("north", "south"))
    assert north.bounding_box()["y"] < south.bounding_box()["y"]
    point_at(page, page.locator("#map .band"))
    assert "north → south: 21,900" in page.inner_text("#map .tip")

    south.click()
    assert settled(page).input_value("#region") == "south"
    assert steps_drawn(page, "dispatch", "From other regions") == [approx([5, 0])]
    assert steps_drawn(page, "dispatch", "To other regions") == [approx([0, -6.25])]
    assert steps_drawn(page, "price", "Price") == [approx([50, 50])]
    assert card(page, "Production of power · south").locator(".point").count() == 1
    assert card(page, "Production of power · whole system").count() == 0


def test_prices_below_zero_are_drawn_and_counted(show):
    results = trader_plan().isel(t=np.arange(100) % 2).assign_coords(t=np.arange(100))
    results = results.assign(w=87.6, price=results["price"].where(results["t"] > 0, -5000))
    page = show([results])
    assert steps_drawn(page, "price", "Price")[0][0] == approx(-5000)
    note = card(page, "Price duration curve of power").inner_text()
    assert "troughs down to \N{MINUS SIGN}5,000" in note and "below zero for 87.6 h" in note


def test_periods_count_by_their_weights_and_spill_is_drawn(show):
    page = show([valley_plan()])
    choose(page, commodity="heat")
    assert page.locator("#period option").all_text_contents()[1:3] == ["=wet", "<dry>"]
    choose(page, commodity="power")
    wet, dry = steps_drawn(page, "inflow", "dam, spilt")
    assert (sum(wet), sum(dry)) == approx((10, 0))
    curve = page.locator("#duration").evaluate("plot => [plot.data[0].x, plot.data[0].y]")
    assert curve[0] == approx([0, 3285, 6570, 7665, 8760])
    assert curve[1][-2:] == approx([0, 0])


def test_names_stay_text(show):
    source, store, commodity, demand = ODD_NAMES
    page = show([oddly_named()])
    assert page.title() == page.inner_text("h1") == store
    assert page.locator("main :is(b, img, script)").count() == 0
    labels = " ".join(page.locator(".node-label").all_text_contents())
    diagram = page.locator(".diagram text").all_text_contents()
    assert all(name in labels for name in (source, commodity, demand))
    assert set(diagram) == set(ODD_NAMES)
    assert source in card(page, "Costs by process").locator(".ytick").all_text_contents()

    production = card(page, f"Production of {commodity}")
    dispatch = card(page, f"Dispatch of {commodity} in 2030")
    flows = card(page, "Energy flows in 2030 (MWh)")
    for holder, target, text in [
        (production, ".point", source),
        (dispatch, ".nsewdrag", store),
        (flows, ".node-rect", source),
    ]:
        point_at(page, holder.locator(target).first, 0.7)
        holder.locator(".hoverlayer", has_text=text).wait_for(state="attached", timeout=20_000)

    with page.expect_download() as download:
        production.locator(".modebar-btn").dispatch_event("click")
    assert download.value.path().read_bytes().startswith(b"\x89PNG")


def test_a_comparison_with_a_studys_own_section(show):
    runs = [town(), town("no_new_wind")]
    tornado = Chart("Own", [bars("<i>", ODD_NAMES, [1, 2, 3, 4], "#123456", "", horizontal=True)])
    own = Section("Study", [tornado, Table("Failed", ["Run"], [["<i>"]])])
    page = show(runs, write_comparison, sections=[own], labels=["first", "<b>second"])
    assert set(card(page, "Own").locator(".ytick").all_text_contents()) == set(ODD_NAMES)

    year = int(runs[0]["year"][2])
    choose(page, year=year)
    plot = card(page, f"Capacity for electricity in {year}").locator(".plot")
    assert set(plot.locator(".ytick").all_text_contents()) == {"first", "<b>second"}
    wind = [float(r["Cap_active"].sel(subprocess="wind", year=year)) for r in runs]
    assert plot.evaluate("plot => plot.data.find(t => t.name === 'wind').x") == approx(wind)
    choose(page, commodity="heat")
    assert card(page, f"Production of heat in {year}").locator(".point").count() > 0


@needs_cesm
def test_the_german_model(show):
    scenario = energy_cli.load(CESM / "Techmap" / "DEModel.xlsx", "Base")
    results = energy_cli.solve(scenario, gap=0.05)
    page = show([results])
    choose(page, year=2030, commodity="Decentral_Heat")
    assert card(page, "Energy flows in 2030 (TWh)").locator(".sankey-link").count() > 25
    demand = results["Pin"].sel(subprocess="Demand_Decentral_Heat", year=2030).values
    weeks = np.array(steps_drawn(page, "dispatch", "Demand"))
    assert weeks == approx(demand.reshape(4, -1), rel=1e-4)
