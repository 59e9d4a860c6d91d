"""A plan with single machines, from the workbook to each thing that is written."""

import openpyxl
import pytest

import energy_cli

OF_THE_PLANT = {"unit_size": 0.8, "start_cost": 10, "stable_load": 0.5, "reserve_share": 1}
SETS = {
    **{name: [["subprocess", "value"], ["plant", value]] for name, value in OF_THE_PLANT.items()},
    "reserve_need": [["subprocess", "value"], ["demand", 0.1]],
    "output_profile": [["t", "demand"], [1, 6], [2, 14]],
}


@pytest.fixture(autouse=True)
def rough(windows_alone, workbook):
    workbook(**SETS)


def test_feasible_is_a_success_and_every_file_says_how_near_it_is(energy, tmp_path):
    ended = energy("run plant.xlsx --report")
    assert ended.status == 0
    assert "feasible. TOTEX 474,640 EUR" in ended.out
    book = openpyxl.load_workbook(tmp_path / "plant.results.xlsx")
    page = (tmp_path / "plant.results.html").read_text("utf-8")
    for text in (ended.out, page, str(list(book["summary"].values))):
        assert "the best plan may cost up to" in text
    assert "When plant is on in 2030 (machines)" in page
    assert (2030, "plant", 2, 6570, 2190) in [row[:5] for row in book["machines"].values]
    stored = energy_cli.read_results(tmp_path / "plant.results.xlsx")
    assert stored.attrs["status"] == "feasible"
    assert stored["Cap_on"].loc["plant", 2030].values == pytest.approx([0.8, 1.6])


def test_the_json_has_the_figures_of_machines_and_reserve(energy):
    answer = energy("run plant.xlsx --json").json
    assert (answer["status"], answer["costs"]["starts"]) == ("feasible", pytest.approx(35_040))
    assert answer["running_hours"] == {"plant": {"2030": pytest.approx(6570)}}
    assert answer["reserve"]["plant"]["2030"] == pytest.approx(0.1)
