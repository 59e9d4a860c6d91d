"""A technology that is described once, and exists in many places."""

import os
import sys

import numpy as np
import pytest

from energy_cli.authoring.draft import Draft, Layer
from energy_cli.authoring.writer import write_draft
from energy_cli.basics.problems import Cell
from energy_cli.planning.validation import checked_scenario
from energy_cli.reading import limits, open_book
from energy_cli.scenario.parameters import DECLARED, EXTRA_FLOWS
from energy_cli.scenario.scenario import Subprocess
from tests.reading.books import errors, read, remarks, values, write

SHEETS = {
    "settings": [["name", "value"], ["format_version", 2]],
    "years": [["year"], [2030]],
    "regions": [["region", "latitude", "longitude"], ["north", 54, 10], ["south"], ["coast"]],
    "commodities": [["commodity", "color"], ["power", "#ffcc00"], ["power@coast", "#0000ff"]],
    "subprocesses": [
        ["subprocess", "input", "output", "regions", "two_way", "scenario"],
        ["wind", "Dummy", "power", "Coast; north"],
        ["load", "power", "Dummy"],
        ["line", "power@north", "Power @ SOUTH", None, "yes"],
        ["import", "Dummy", "power@south"],
    ],
    "cap_max": [["subprocess", "value", "scenario"], ["wind@north", 7], ["wind", 5]],
    "groups": [["group", "subprocess", "factor"], ["all", "load@south", 2], ["all", "load"]],
    "availability_profile": [["t", "wind@coast", "wind"], [1, 0.9, 0.4]],
}


@pytest.fixture
def regional(tmp_path):
    return lambda cells=None, **sheets: write(tmp_path / "a.xlsx", SHEETS | sheets, cells)


def with_rows(**rows):
    return {sheet: [*SHEETS[sheet], *more] for sheet, more in rows.items()}


def test_rows_become_instances_on_the_commodities_of_their_regions(regional):
    scenario = read(regional())
    columns = ("subprocess", "input", "output", "technology", "region")
    assert list(zip(*(values(scenario, column) for column in columns), strict=True)) == [
        ("wind@north", "Dummy", "power@north", "wind", "north"),
        ("wind@coast", "Dummy", "power@coast", "wind", "coast"),
        ("load@north", "power@north", "Dummy", "load", "north"),
        ("load@south", "power@south", "Dummy", "load", "south"),
        ("load@coast", "power@coast", "Dummy", "load", "coast"),
        ("line", "power@north", "power@south", "line", ""),
        ("import", "Dummy", "power@south", "import", "south"),
    ]
    assert values(scenario, "carrier") == ["power"] * 3
    assert values(scenario, "commodity_region") == ["north", "coast", "south"]
    assert values(scenario, "commodity_color") == ["#ffcc00", "#0000ff", "#ffcc00"]
    np.testing.assert_equal(values(scenario, "latitude"), [54, np.nan, np.nan])
    assert scenario.problems == ()


def test_an_instances_own_row_replaces_the_shared_one_and_each_keeps_its_cell(regional):
    scenario = read(regional())
    assert values(scenario, "cap_max")[:2] == [[7], [5]]
    assert values(scenario, "availability_profile")[:2] == [[0.4], [0.9]]
    assert values(scenario, "group_factor") == [[0, 0, 1, 2, 1, 0, 0]]
    cell = scenario.sources.cell
    assert cell("cap_max", "wind@north", 2030) == Cell("cap_max", "B2")
    assert cell("cap_max", "wind@coast", 2030) == Cell("cap_max", "B3")
    assert cell("input", "load@coast") == Cell("subprocesses", "B3")
    assert cell("two_way", "line") == Cell("subprocesses", "E4")


def test_a_scenarios_shared_row_replaces_inherited_ones_and_says_so(regional):
    scenario = read(regional(**with_rows(cap_max=[["wind", 1, "tight"]])), "tight")
    assert values(scenario, "cap_max")[:2] == [[1], [1]]
    assert "wind@north" in remarks(scenario)["cap_max!B4"]


def test_one_instance_can_be_defined_otherwise(regional):
    rows = [["load@north", "power@south", "Dummy"], ["wind", "Dummy", "power", "south", None, "s"]]
    path = regional(**with_rows(subprocesses=rows))
    assert values(read(path), "input")[2:5] == ["power@south", "power@south", "power@coast"]
    moved = read(path, "s")
    assert values(moved, "subprocess")[:2] == ["wind@south", "load@north"]
    assert values(moved, "cap_max", "wind@south") == [5]


def test_a_scenario_can_add_a_region(regional):
    rows = [["region", "scenario"], ["north"], ["south"], ["coast"], ["island", "more"]]
    path = regional(regions=rows)
    assert "load@island" not in values(read(path), "subprocess")
    assert "load@island" in values(read(path, "more"), "subprocess")
    path = regional({"subprocesses!C5": "power@island"}, regions=rows)
    assert "other scenarios" in errors(path)["subprocesses!C5"]


@pytest.mark.parametrize("regions", [None, [["region"]]])
def test_without_regions_the_sign_is_an_ordinary_character(minimal, regions):
    rows = [["subprocess", "input", "output"], ["a@b", "Dummy", "c@d"], ["a", "c@d", "Dummy"]]
    limit = [["subprocess", "value"], ["a", 1]]
    scenario = read(minimal(subprocesses=rows, regions=regions, cap_max=limit))
    assert values(scenario, "cap_max") == [[np.inf] * 3, [1] * 3]
    assert "region" not in scenario.data


@pytest.mark.parametrize(
    ("place", "value", "words"),
    [
        ("subprocesses!D2", "coast, nroth", "Did you mean 'north'"),
        ("subprocesses!D2", "coast north", "commas"),
        ("subprocesses!B4", "power@nort", "Did you mean 'north'"),
        ("subprocesses!B3", "powr", "Did you mean 'power'"),
        ("cap_max!A2", "wind@nroth", "Did you mean 'wind@north'"),
        ("cap_max!A2", "wind@south", "exists in north and coast"),
        ("cap_max!A2", "line@north", "exists once"),
        ("cap_max!B3", -1, "0 or more"),
        ("availability_profile!B1", "wind@cost", "Did you mean 'wind@coast'"),
        ("availability_profile!C2", 7, "from 0 to 1"),
        ("regions!A5", "a, b", "comma"),
        ("regions!A5", "NORTH", "Duplicate"),
        ("regions!B2", 154, "from -90 to 90"),
        ("cap_max!D1", "region", "wind@north"),
    ],
)
def test_one_fault_gives_one_error(regional, place, value, words):
    found = errors(regional({place: value}))
    assert words in found.pop(place)
    assert not found


def test_a_list_of_regions_that_does_nothing(regional):
    assert "no effect" in remarks(read(regional({"subprocesses!D5": "north"})))["subprocesses!D5"]


def test_a_row_of_totals_is_not_quietly_a_region(regional):
    assert "sums up" in remarks(read(regional({"regions!A5": "Total"})))["regions!A5"]


def test_a_forgotten_sheet_of_regions_is_noticed(regional):
    assert {"subprocesses!D1", "subprocesses!B4"} <= errors(regional(regions=None)).keys()


def test_instances_count_towards_the_limit(regional, monkeypatch):
    monkeypatch.setattr(limits, "SUBPROCESSES", 6)
    assert "more than 6 subprocesses" in errors(regional())["subprocesses!A5"]


def random_drafts(seed):
    """A system with regions, and the same one with every instance typed out."""
    random = np.random.default_rng(seed)
    regions = [f"r{n}" for n in range(random.integers(2, 5))]
    once, out = (Draft("", Layer(years=[2030, 2040]), steps=[1, 2, 3]) for _ in range(2))
    once.base.regions = dict.fromkeys(regions)
    for draft in (once, out):
        draft.scenario("other", "").settings["discount_rate"] = 0.1
        draft.base.groups["g"] = {}
        draft.base.set("g", cap_max=9)
    draws = {
        "cap_max": lambda: random.random(),
        "capex_cost_power": lambda: {2030: random.random(), 2050: random.random()},
        "efficiency": lambda: {2030: 0.5, 2040: 0.7} if random.random() < 0.3 else 0.9,
        "availability_profile": lambda: random.random(3),
    }
    for number in range(5):
        name = f"s{number}"
        ends = random.choice(["a", "b", "Dummy", "a@r0"]), random.choice(["a", "b"])
        places = [r for r in regions if random.random() < 0.6]
        once.add(Subprocess(name, name, *ends), "", regions=places)
        instances = [f"{name}@{region}" for region in places or regions]
        for instance in instances:
            local = [end + instance[len(name) :] if len(end) == 1 else end for end in ends]
            out.add(Subprocess(instance, name, *local), "")
        one = str(random.choice(instances))
        once.base.groups["g"] |= {one: -1, name: number + 1}
        out.base.groups["g"] |= dict.fromkeys(instances, number + 1) | {one: -1}
        for shared, typed in zip(once.layers, out.layers, strict=True):
            for parameter, draw in draws.items():
                rows = [(name, instances), *((instance, [instance]) for instance in instances)]
                for row, meant in (row for row in rows if random.random() < 0.4):
                    value = {parameter: draw()}
                    shared.set(row, **value)
                    for instance in meant:
                        typed.set(instance, **value)
    for draft in (once, out):
        draft.add(Subprocess("line", "line", "a@r0", "a@r1", two_way=True), "", cap_max=3)
    return once, out


@pytest.mark.parametrize("seed", range(int(os.environ.get("ENERGY_RANDOM_MODELS", 3))))
def test_written_once_equals_written_out(seed, tmp_path):
    drafts = enumerate(random_drafts(seed))
    once, out = (open_book(write_draft(draft, tmp_path / f"{n}.xlsx")) for n, draft in drafts)
    for name in once.scenario_names:
        expanded, typed = once.scenario(name).data, out.scenario(name).data
        assert DECLARED.keys() - {*EXTRA_FLOWS, "peak_charges"} <= typed.keys()
        assert expanded[list(typed)].identical(typed)


def test_reading_and_checking_grow_in_step_with_the_regions(tmp_path):
    def lines_run(count):
        regions, names = [f"r{n}" for n in range(count)], [f"plant{n}" for n in range(19)]
        lines = [[f"line{n}", f"power@r{n - 1}", f"power@r{n}", "yes"] for n in range(1, count)]
        instances = [f"{name}@{region}" for name in names for region in regions]
        sheets = {
            "years": [["year"], [2030], [2040]],
            "regions": [["region"], *zip(regions)],
            "subprocesses": [
                ["subprocess", "input", "output", "two_way"],
                *([name, "Dummy", "power"] for name in names),
                ["load", "power", "Dummy"],
                *lines,
            ],
            "demand": [["subprocess", "value"], ["load", 8760]],
            "opex_cost_energy": [["subprocess", "value"], *([name, 50] for name in names)],
            "cap_max": [["subprocess", "value"], *([name, 5] for name in instances)],
            "availability_profile": [["t", *instances], [1, *[0.5] * len(instances)]],
        }
        path, total = write(tmp_path / "a.xlsx", sheets), 0

        def count_line(frame, event, argument):
            nonlocal total
            total += 1
            return count_line if "energy_cli" in frame.f_code.co_filename else None

        before = sys.gettrace()
        sys.settrace(count_line)
        try:
            scenario = checked_scenario(open_book(path), None)
        finally:
            sys.settrace(before)
        assert scenario.data.sizes["subprocess"] == 21 * count - 1
        return total

    lines_run(2)  # so that imports are not counted
    ten, twenty, thirty = map(lines_run, (10, 20, 30))
    assert thirty - twenty < 1.1 * (twenty - ten)


@pytest.mark.parametrize(
    ("row", "cell", "words"),
    [
        (["Leeds", "power", None], "commodities!A2", "needs both a carrier and a region"),
        (["Leeds", "power", "nroth"], "commodities!C2", "Did you mean 'north'?"),
        (["Leeds", "Dummy", "north"], "commodities!A2", "cannot be given this carrier and region"),
    ],
)
def test_a_commodity_with_a_name_of_its_own_needs_a_carrier_and_a_known_region(
    regional, row, cell, words
):
    path = regional(
        settings=[["name", "value"], ["format_version", 3]],
        commodities=[["commodity", "carrier", "region"], row, ["power"]],
    )
    assert words in errors(path)[cell]
