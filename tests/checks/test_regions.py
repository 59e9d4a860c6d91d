"""What `validate` says of a workbook with regions."""

import pytest

from energy_cli.planning.validation import validate_file
from tests.reading.books import write

REGIONS = [f"r{number}" for number in range(25)]
HEADER = ["subprocess", "input", "output", "two_way", "regions"]
LOAD, PLANT = ["load", "power", "Dummy"], ["plant", "Dummy", "power"]
SHEETS = {
    "years": [["year"], [2030]],
    "regions": [["region"], *([name] for name in REGIONS)],
    "subprocesses": [HEADER, LOAD, PLANT],
    "demand": [["subprocess", "value"], ["load", 87600], ["load@r3", 175200]],
}


@pytest.fixture
def problems(tmp_path):
    def validate(**sheets):
        write(tmp_path / "regions.xlsx", SHEETS | sheets)
        return validate_file(tmp_path / "regions.xlsx", None, None).problems

    return validate


def test_an_error_in_a_row_is_reported_once(problems):
    (problem,) = problems(
        cap_min=[["subprocess", "value"], ["plant", 50]],
        cap_max=[["subprocess", "value"], ["plant", 40], ["plant@r7", 60]],
    )
    assert str(problem.cell) == "cap_min!B2"
    assert "The same goes for 23 more regions." in problem.message


def test_a_shortfall_in_all_regions_has_one_mend(problems):
    (problem,) = problems(cap_max=[["subprocess", "value"], ["plant", 4]])
    assert "24 more regions" in problem.message
    assert problem.remedy.startswith("Raise cap_max of 'plant' to at least 20 MW in 2030.")


def test_a_misspelt_input_is_matched_within_its_region(problems):
    (problem,) = problems(subprocesses=[HEADER, LOAD, PLANT, ["pump", "powr", "Dummy"]])
    assert "24 more regions" in problem.message
    assert problem.remedy.startswith("Did you mean 'power@r0'?")


def test_a_region_that_is_cut_off(problems):
    supplied = [*PLANT, None, ", ".join(REGIONS[2:])]
    line = ["line", "power@r0", "power@r2", "yes"]
    error, warning = problems(subprocesses=[HEADER, LOAD, supplied, line])
    assert "Nothing supplies 'power@r1'" in error.message
    assert error.remedy.startswith("Add a subprocess that makes 'power@r1'")
    assert str(warning.cell) == "regions!A3"
    assert "The region 'r1' is cut off" in warning.message


def test_an_instance_that_lacks_the_profile_of_its_siblings(problems):
    (problem,) = problems(
        subprocesses=[HEADER, LOAD, PLANT, ["wind", "Dummy", "power", None, "r0, r1, r2, r3"]],
        cap_max=[["subprocess", "value"], ["wind", 5], ["wind@r3", 0]],
        availability_profile=[["t", "wind@r0", "wind@r1"], [1, 0.3, 1]],
    )
    assert "given for 'wind@r0', but not for 'wind@r2', where it is 1" in problem.message


def test_validate_says_what_only_a_run_can_check(problems):
    (note,) = problems(min_load=[["subprocess", "value"], ["plant", 0.5]])
    assert (note.severity, note.message) == (
        "note",
        "Only solving can tell whether a plan meets min_load.",
    )
