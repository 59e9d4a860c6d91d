import re

import pytest

import energy_cli
from energy_cli.authoring.catalogue import catalogue_rows
from energy_cli.checks import check_scenario
from energy_cli.reading import open_book
from energy_cli.report.html import write_page
from energy_cli.report.inputs import write_inputs
from energy_cli.report.single import single_page
from tests.builders import by_commodity
from tests.reading.books import errors, read, remarks, values
from tests.reading.test_short_form import REGIONS, VERSION_3, table

OURS = table(*catalogue_rows())
HEADER = ["technology", "parameter", "commodity", "unit", "value", 2020, 2040, "source", "scenario"]
BOILER = [
    HEADER,
    ["boiler", "capex_cost_power", "heat", "EUR/kW", None, 100, 60, "a maker's <b>list</b>"],
    ["boiler", "efficiency", "gas", None, 0.9],
    ["boiler", "technical_lifetime", None, "years", 20],
    ["boiler", "technical_lifetime", None, "a", 30, None, None, None, "sturdy"],
]


def row(name, technology, ends="gas heat", **more):
    taken, made = ends.split()
    return {"subprocess": name, "input": taken, "output": made, "technology": technology, **more}


@pytest.fixture
def book(minimal):
    return lambda *rows, cells=None, **sheets: minimal(
        cells, **{"settings": VERSION_3, "subprocesses": table(*rows), "catalogue": OURS, **sheets}
    )


def warnings(scenario):
    return {str(p.cell): str(p) for p in scenario.problems if p.severity == "warning"}


@pytest.mark.parametrize(
    ("technology", "ends", "expected"),
    [
        ("wind_onshore", "Dummy power", (1_383_306, 16_831, 1.80, 1, 30)),
        ("gas_turbine", "gas power", (581_395, 10_346, 6.01, 0.41, 25)),
        ("gas_chp", "gas power", (748_050, 24_846, 5.61, 0.41, 25)),
        ("heat_pump_air_large", "power heat", (1_143_777, 2_672, 3.35, 3.2, 25)),
        ("electrolysis", "power hydrogen", (3_033_621, 121_345, 0, 0.6217, 25)),
        ("battery_large", "power power", (390_468, 722, 0, 0.9798, 25)),
        ("pv_ground", "Dummy power", (482_480 / 1.25, 0.024757 * 482_480 / 1.25, 0, 1, 40)),
    ],
)
def test_the_figures_of_2030_are_those_of_their_source(book, technology, ends, expected):
    rows = row("it", technology, ends, storage="battery" in technology), row("homes", None)
    data = read(book(*rows, years=[["year"], [2030]])).data.sel(subprocess="it", year=2030)
    names = "capex_cost_power opex_cost_power opex_cost_energy efficiency technical_lifetime"
    assert [float(data[name]) for name in names.split()] == pytest.approx(expected, rel=5e-3)
    if technology == "gas_chp":
        assert data["extra_output"].sel(port=0) == 1 and data["extra_output_commodity"] == "heat"
    if technology == "battery_large":
        found = [float(data[name]) for name in ("capex_cost_storage", "efficiency_charge")]
        assert found == pytest.approx([189_861, 0.9798], rel=4e-3)


def test_every_technology_suits_its_plain_use_and_has_its_sources(book):
    rows = {}
    for figure in catalogue_rows():
        assert figure["source"]
        assert ("EUR" in figure.get("unit", "")) == figure["source"].endswith("in EUR of 2025")
        name, parameter = figure["technology"], figure["parameter"]
        own = rows.setdefault(name, row(name, name, f"Dummy {figure.get('commodity')}"))
        if parameter == "efficiency" or "storage" in parameter:
            own["input"] = figure["commodity"]
        own["storage"] = own.get("storage") or "storage" in parameter
    assert len(rows) >= 35
    by_weather = [
        n for n, r in rows.items() if (r["input"], r["output"]) == ("Dummy", "electricity")
    ]
    needs = [row(f"{c} use", None, f"{c} Dummy", demand=1e5) for c in ("electricity", "heat")]
    scenario = read(
        book(
            *rows.values(),
            *needs,
            settings=[*VERSION_3, ["accounting", "annuity"], ["discount_rate", 0.05]],
            availability_profile=[["t", *by_weather], [1, *[0.3] * len(by_weather)]],
        )
    )
    assert [
        p for p in (*scenario.problems, *check_scenario(scenario)) if p.severity != "note"
    ] == []
    assert float(energy_cli.solve(scenario)["TOTEX"]) > 0


def test_the_first_of_the_three_places_counts_and_is_cited(book):
    rows = row("a", "Boiler"), row("b", "boiler", efficiency=0.8), row("c", "boiler")
    path = book(*rows, catalogue=BOILER, efficiency=[["subprocess", "value"], ["c", 0.7]])
    scenario = read(path)
    assert values(scenario, "efficiency") == [0.9, 0.8, 0.7]
    cited = [str(scenario.sources.cell("efficiency", name, 2030)) for name in "abc"]
    assert cited == ["catalogue!E3", "subprocesses!E3", "efficiency!B2"]
    assert values(scenario, "capex_cost_power", "a") == [100e3, 80e3, 60e3]
    assert str(scenario.sources.cell("capex_cost_power", "a", 2030)) == "catalogue!F2:G2"
    assert values(read(path, "sturdy"), "technical_lifetime") == [30] * 3


def test_an_instance_or_a_scenario_can_choose_another_technology(book):
    path = book(
        row("heating", "gas_boiler_large"),
        {"subprocess": "heating@north", "technology": "gas_boiler_home"},
        {"subprocess": "heating", "technology": "none", "scenario": "free"},
        regions=REGIONS,
    )
    assert values(read(path), "technical_lifetime") == [20, 25]
    assert values(read(path, "free"), "technical_lifetime") == [100, 100]


def test_units_and_currencies_are_converted(book):
    units = [["quantity", "unit"], ["money", "kUSD"], ["cost_power", "MUSD/GW"]]
    rows = row("a", "boiler")
    refused = errors(book(rows, catalogue=BOILER, units=units))
    assert "exchange_rate: how many USD one EUR" in refused["catalogue!D2"]
    rate = [*VERSION_3, ["exchange_rate", 1.1]]
    scenario = read(book(rows, catalogue=BOILER, units=units, settings=rate))
    assert values(scenario, "capex_cost_power", "a") == pytest.approx([110, 88, 66])
    assert values(scenario, "efficiency", "a") == 0.9
    assert "1 EUR = 1.1 USD" in remarks(scenario)["settings!B3"]
    idle = read(book(rows, catalogue=BOILER, settings=rate))
    assert values(idle, "capex_cost_power", "a")[0] == 100e3
    assert "no effect" in warnings(idle)["settings!B3"]
    mixed = [*BOILER, ["boiler", "opex_cost_power", None, "GBP/kW", 2]]
    assert list(errors(book(rows, catalogue=mixed, units=units, settings=rate))) == ["catalogue!D6"]
    own = read(book(rows | {"capex_cost_power": 5}, catalogue=BOILER, units=units))
    assert values(own, "capex_cost_power", "a") == [5] * 3


def test_a_figure_typed_in_the_catalogues_unit_is_warned_of(book):
    rows = row("a", "boiler", capex_cost_power=90), row("b", "boiler", capex_cost_power=9e4)
    found = warnings(read(book(*rows, catalogue=BOILER)))
    assert list(found) == ["subprocesses!E2"]
    assert "90 EUR/MW, where the catalogue has 100000 EUR/MW" in found["subprocesses!E2"]


def test_a_cop_does_not_count_twice(book):
    rows = (
        row("pump", "heat_pump_air_large", "power heat"),
        row("plant", "gas_turbine", "gas power"),
    )
    scenario = read(book(*rows, efficiency_profile=[["t", "pump", "plant"], [1, 2.5, 0.97]]))
    assert values(scenario, "efficiency") == [1, 1]
    assert list(warnings(scenario)) == ["subprocesses!D3"]
    assert "about 0.97, and not 0.405" in warnings(scenario)["subprocesses!D3"]


def test_an_extra_output_needs_its_commodity(book):
    chp, homes = (
        row("chp", "gas_chp", "gas power"),
        row("homes", None, "Heat Dummy", regions="north"),
    )
    scenario = read(book(chp, homes, regions=REGIONS))
    extra = by_commodity(scenario.data, "extra_output").sel(year=2030)
    assert extra.sum() == extra.sel(subprocess="chp@north", commodity="Heat@north") == 1
    assert "gets none" in warnings(scenario)["subprocesses!D2"]

    def own(commodity, value, *others):
        rows = [["subprocess", "commodity", "value"], ["chp", commodity, value]]
        return read(book(chp, *others, extra_output=rows))

    homes.pop("regions")
    assert "extra_output" not in own("heat", 0, homes).data
    assert not warnings(own("warmth", 1))
    assert "beside its own" in warnings(own("warmth", 1, homes))["subprocesses!D2"]
    assert "main output" in errors(book(row("chp", "gas_chp")))["subprocesses!D2"]


@pytest.mark.parametrize(
    ("technology", "ends", "is_store", "words"),
    [
        ("battery_home", "power power", False, "is a store"),
        ("gas_turbine", "gas power", True, "is no store"),
        ("gas_turbine", "Dummy power", False, "for nothing"),
        ("natural_gas", "gas power", False, "needs no input"),
        ("natural_gas", "gas Dummy", False, "output is Dummy"),
        ("pv_ground", "Dummy power", False, "in full at all times"),
        ("electric_boiler", "heat electricity", False, "gives 'heat'"),
        ("gas_turbine", "hydrogen power", False, "takes 'gas'"),
    ],
)
def test_a_technology_that_does_not_suit_its_row(book, technology, ends, is_store, words):
    found = warnings(read(book(row("it", technology, ends, storage=is_store))))
    assert list(found) == ["subprocesses!D2"]
    assert words in found["subprocesses!D2"]


@pytest.mark.parametrize(
    ("cell", "value", "words"),
    [
        ("subprocesses!D2", "boilr", "Did you mean 'boiler'?"),
        ("catalogue!B2", "capital_cost", "'capex_cost_power'"),
        ("catalogue!B2", "output_profile", "the sheet 'output_profile'"),
        ("catalogue!D2", "%/year", "not a unit of cost_power"),
        ("catalogue!D3", "%", "as 0.9"),
        ("catalogue!D4", "months", "Type years"),
        ("catalogue!F2", -1, "0 or more"),
        ("catalogue!B4", "efficiency", "row 3 too"),
    ],
)
def test_a_fault_is_named_by_its_cell(book, cell, value, words):
    assert words in errors(book(row("a", "boiler"), cells={cell: value}, catalogue=BOILER))[cell]


def test_a_lifetime_is_one_number(book):
    cells = {"catalogue!E4": None, "catalogue!F4": 20, "catalogue!G4": 25}
    assert list(errors(book(row("a", "boiler"), cells=cells, catalogue=BOILER))) == ["catalogue!F4"]


def test_without_a_catalogue_or_a_match_the_remedy_says_what_there_is(book):
    assert "Copy that sheet" in errors(book(row("a", "pv"), catalogue=None))["subprocesses!D2"]
    assert "pv_ground, pv_large_roof" in errors(book(row("a", "PV")))["subprocesses!D2"]


def test_both_reports_list_what_it_gave(book, tmp_path):
    rows = row("a", "boiler", efficiency=0.8), row("gas", None, "Dummy gas", opex_cost_energy=9)
    path = book(*rows, row("homes", None, "heat Dummy", demand=100), catalogue=BOILER)
    write_inputs(open_book(path), tmp_path / "inputs.html")
    energy_cli.write(energy_cli.solve(energy_cli.load(path)), tmp_path / "plan.xlsx")
    write_page(single_page(energy_cli.read_results(tmp_path / "plan.xlsx")), tmp_path / "plan.html")
    for page in ("inputs.html", "plan.html"):
        text = (tmp_path / page).read_text("utf-8")
        listed = re.search(r"Inputs from the catalogue.*?</table>", text, re.S)[0]
        assert "capex_cost_power" in listed and "efficiency" not in listed
        assert "&lt;b&gt;list" in listed and "80,000" in listed


def test_a_varied_figure_is_no_longer_the_catalogues(book):
    scenario = read(book(row("a", "boiler"), catalogue=BOILER))
    before = scenario.data["efficiency"]
    after = scenario.sources.without("efficiency", scenario.data, before * 0 + 0.5)
    assert [name for name, _ in after.catalogued] == ["capex_cost_power", "technical_lifetime"]
