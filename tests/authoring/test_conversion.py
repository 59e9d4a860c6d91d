import numpy as np
import openpyxl
import pytest
import xarray as xr

import energy_cli
from energy_cli.authoring import convert, write_example
from energy_cli.basics.problems import InvalidInput
from energy_cli.reading import open_book
from tests.builders import CESM, needs_cesm

UNITS = {
    "power": ("GW", 1),
    "energy": ("TWh", 1000),
    "co2_emissions": ("Mio t", 1),
    "cost_energy": ("EUR/MWh", 0.001),
    "cost_power": ("EUR/kW", 1),
    "co2_spec": ("kg/kWh", 0.001),
    "money": ("Mio EUR", 1),
}
SCENARIOS = [
    ("First", 0.05, "[2020 9; 2040 3]", None, 2020, 2040, 5, "all"),
    ("Free", None, None, "[2025 10; 2033 90]", 2018, 2042, 3, "some"),
    ("Once", 0.02, "[2030 4]", 20, 2029, 2031, 1, "all"),
    ("Open", 0.05, "[2022 8; 2028 5; 2035 inf]", "[2030 50]", 2020, 2040, 2, "some"),
]
SERIES = {"all": "1 2 3 4", "some": "4 2", "sun": "0 0.6 0.3 0.1", "load": "1 3 2 2 9"}


def write_techmap(folder, scenarios=SCENARIOS, series=None, **units):
    for name, values in (SERIES | (series or {})).items():
        (folder / f"{name}.txt").write_text(values)
    sheets = {
        "Units": ["quantity units scale_factor", *((q, *u) for q, u in (UNITS | units).items())],
        "Scenario": [
            "scenario_name discount_rate annual_co2_limit co2_price from_year until_year "
            "year_step TSS",
            *scenarios,
        ],
        "Commodity": ["commodity_name color", "Dummy", "Power #112233"],
        "ConversionProcess": ["conversion_process_name color", "Grid #445566", "Sun", "Homes"],
        "ConversionSubProcess": [
            "conversion_process_name commodity_in commodity_out spec_co2 opex_cost_energy "
            "capex_cost_power cap_max cap_min min_eout availability_profile output_profile",
            (None, None, None, "remark"),
            (None, None, None, "remark"),
            ("Grid", "Dummy", "Power", 0.2, "[2016 40; 2031 70; 2050 NaN]", 30),
            ("Sun", "Dummy", "Power", None, None, 900, "[2030 20]", "[2020 2]", None, "sun"),
            ("Homes", "Power", "Dummy", None, None, None, None, None, 20, None, "load"),
        ],
        "TSS": ["TSS_name dt", ("all", 1), ("some", 2)],
    }
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row.split() if isinstance(row, str) else row)
    book.save(folder / "techmap.xlsx")
    return folder / "techmap.xlsx"


def converted(techmap, folder):
    problems = convert(techmap, folder / "converted.xlsx")
    return open_book(techmap), open_book(folder / "converted.xlsx"), problems


def assert_same(direct, workbook):
    assert workbook.problems == ()
    xr.testing.assert_allclose(workbook.coherent, direct.coherent, rtol=1e-12, atol=0)


def assert_all_same(direct, workbook):
    for name in direct.scenario_names:
        assert_same(direct.scenario(name), workbook.scenario(name))


@needs_cesm
@pytest.mark.parametrize("name", ["DEModel", "DEModel_hourly"])
def test_every_scenario_of_cesm_keeps_its_data(name, tmp_path):
    """The other techmaps are converted and solved in test_cesm_optima."""
    direct, workbook, _ = converted(CESM / "Techmap" / f"{name}.xlsx", tmp_path)
    assert_all_same(direct, workbook)
    assert_same(direct.scenario(), workbook.scenario())


@pytest.mark.parametrize("first", range(len(SCENARIOS)))
def test_no_scenario_inherits_what_it_should_not(first, tmp_path):
    techmap = write_techmap(tmp_path, SCENARIOS[first:] + SCENARIOS[:first])
    direct, workbook, _ = converted(techmap, tmp_path)
    assert workbook.scenario_names == ["base", *direct.scenario_names]
    assert_all_same(direct, workbook)
    assert_same(direct.scenario(), workbook.scenario())


def test_a_later_scenario_called_base_stays_itself(tmp_path):
    techmap = write_techmap(tmp_path, [SCENARIOS[0], ("BASE", *SCENARIOS[1][1:])])
    direct, workbook, problems = converted(techmap, tmp_path)
    assert_all_same(direct, workbook)
    assert "BASE now runs, not First" in problems[-1].message


def test_anchors_and_units_are_kept_as_typed(tmp_path):
    _, workbook, problems = converted(write_techmap(tmp_path, SCENARIOS[:1]), tmp_path)
    assert problems == ()
    assert workbook.scenario().units.label("money") == "MEUR"
    rows = list(openpyxl.load_workbook(workbook.path)["opex_cost_energy"].values)
    assert [row[:4] for row in rows[-2:]] == [
        ("subprocess", "value", 2016, 2031),
        ("Grid", None, 40, 70),
    ]


@pytest.mark.parametrize(
    "units",
    [
        {"cost_energy": ("EUR/MWh", 1000), "co2_spec": ("kg/kWh", 0.0005)},
        {"power": ("MW", 2), "energy": ("TWh", 700)},
        {"money": ("shells", 1), "power": ("horses", 1), "cost_power": ("USD/kW", 1)},
    ],
)
def test_the_optimum_survives_factors_that_contradict_their_labels(units, tmp_path):
    techmap = write_techmap(tmp_path, [("A", 0.05, 3, 30, 2020, 2030, 10, "all")], **units)
    direct, workbook, problems = converted(techmap, tmp_path)
    before, after = (energy_cli.solve(book.scenario()) for book in (direct, workbook))
    for name in ("TOTEX", "Cap_active", "Total_annual_co2_emission"):
        np.testing.assert_allclose(after[name], before[name], rtol=1e-6)
    assert "is multiplied by" in problems[-1].message


def test_a_bad_value_in_a_row_that_nobody_models_does_no_harm(tmp_path):
    techmap = write_techmap(tmp_path, [SCENARIOS[1]], {"sun": "1.2 0.6 0.3 0.1"})
    direct, workbook, _ = converted(techmap, tmp_path)
    assert_all_same(direct, workbook)


def test_a_fault_in_any_scenario_writes_nothing(tmp_path):
    techmap = write_techmap(tmp_path, series={"some": "2 7"})
    with pytest.raises(InvalidInput, match="too short"):
        convert(techmap, tmp_path / "converted.xlsx")
    assert not (tmp_path / "converted.xlsx").exists()


def test_limits_that_contradict_each_other_write_nothing(tmp_path):
    techmap = write_techmap(tmp_path)
    book = openpyxl.load_workbook(techmap)
    sheet = book["ConversionSubProcess"]
    header = [cell.value for cell in sheet[1]]
    for name, value in {"cap_res_min": 5, "cap_res_max": 5, "cap_max": 2}.items():
        header += [] if name in header else [name]
        sheet.cell(1, header.index(name) + 1, name)
        sheet.cell(4, header.index(name) + 1, value)
    book.save(techmap)
    with pytest.raises(InvalidInput, match="cap_res_min"):
        convert(techmap, tmp_path / "converted.xlsx")
    assert not (tmp_path / "converted.xlsx").exists()


def test_the_techmap_is_not_overwritten(tmp_path):
    techmap = write_techmap(tmp_path)
    with pytest.raises(InvalidInput, match="exists already"):
        convert(techmap, techmap)
    assert open_book(techmap).kind == "techmap"


def test_a_workbook_needs_no_conversion(tmp_path):
    with pytest.raises(InvalidInput, match="scenario workbook already"):
        convert(write_example("tiny", tmp_path / "tiny.xlsx"), tmp_path / "converted.xlsx")
