"""What is wrong or ambiguous is refused, at its cell."""

from datetime import datetime

import pytest

from energy_cli.basics.problems import InvalidInput
from energy_cli.reading import open_book
from tests.reading.books import FULL, errors, read, remarks

# The cell that is changed, its new content, a part of the error, and its place if that is another.
FAULTS = [
    ("cap_max!C2", "1,250", "could mean 1.25 or 1250"),
    ("cap_max!C2", "#DIV/0!", "#DIV/0!"),
    ("cap_max!C2", "=1/0", "#DIV/0!"),
    ("cap_max!C2", "=C2+1", "circular"),
    ("cap_max!C2", "=[1]Other!A1", "holds no value"),
    ("cap_max!C2", "=NOSUCH(1)", "holds no value"),
    ("cap_max!C2", "=IFERROR(NOSUCH(1),0)", "NOSUCH, which is not known"),
    ("cap_max!C2", datetime(2030, 5, 1), "date"),
    ("cap_max!C2", "10 GW", "without a unit"),
    ("cap_max!C2", -1, "must be 0 or more"),
    ("cap_max!B2", 5, "both"),
    ("cap_max!A2", "wnid", "Did you mean 'wind'?"),
    ("cap_max!A2", None, "no 'subprocess'"),
    ("cap_max!A3", " WIND", "row 2 too"),
    ("cap_max!D1", "2020", "Duplicate column"),
    ("cap_max!D1", "2O40", "not a year"),
    ("cap_max!D1", None, "without a header", "cap_max!D2"),
    ("cap_max!B1", "vaule", "Did you mean 'value'?"),
    ("cap_max!E1", "Year", "a column of its own"),
    ("cap_max!E1", "DEA 2023", "call it 'note'"),
    ("efficiency!D1", "year", "a column of its own"),
    ("co2_price!D1", "subprocess", "same for every subprocess"),
    ("efficiency!B2", "inf", "must be 0 or more"),
    ("efficiency!B1", "valu", "Did you mean 'value'?"),
    ("co2_price!D1", 2030, "no column for each year"),
    ("efficiency!C3", "daer", "Did you mean 'dear'?"),
    ("subprocesses!D1", "storrage", "Did you mean 'storage'?"),
    ("subprocesses!D1", "output_profile", "does not belong"),
    ("subprocesses!B2", None, "Dummy for the outside world"),
    ("subprocesses!C2", "powr", "Did you mean 'power'?"),
    ("years!A3", 2020, "row 2 too"),
    ("years!A3", 2030.5, "not a year"),
    ("years!A1", "yaer", "Did you mean 'year'?"),
    ("co2_price!A3", "2020", "row 2 too"),
    ("availability_profile!B2", None, "hole"),
    ("availability_profile!B2", 20, "If you mean 20 %, type 0.2"),
    ("availability_profile!B1", "wnd", "Did you mean 'wind'?"),
    ("availability_profile!A3", 1, "row 2 too"),
    ("availability_profile!A3", datetime(2030, 1, 1), "most are numbers"),
    ("time_steps!A3", 7, "no row for the time step 7"),
    ("settings!B2", 4, "newer"),
    ("settings!A3", "discount rate", "Did you mean 'discount_rate'?"),
    ("settings!B4", 0, "above 0"),
    ("units!B2", "GWh", "not a unit of power"),
    ("units!A2", "powr", "Did you mean 'power'?"),
    ("scenarios!B2", "dearer", "dearer, dear, dearer", "scenarios!B3"),
    ("scenarios!B2", "dear", "cycle"),
    ("scenarios!B3", "deer", "Did you mean 'dear'?"),
]


@pytest.mark.parametrize("fault", FAULTS, ids=lambda fault: f"{fault[0]}={fault[1]}")
def test_one_fault_gives_one_error(fault, full):
    place, value, words, *other = fault
    found = errors(full({place: value}))
    assert list(found) == (other or [place])
    assert words in next(iter(found.values()))


def test_all_problems_come_at_once_with_value_and_remedy(full):
    cells = {"cap_max!C2": "1,250", "efficiency!A2": "wnid", "settings!B4": -1, "units!B2": "HP"}
    with pytest.raises(InvalidInput) as refused:
        read(full(cells))
    assert {str(p.cell): p.value for p in refused.value.problems} == {
        place: str(value) for place, value in cells.items()
    }
    assert all(problem.remedy for problem in refused.value.problems)


def test_long_lists_are_capped(minimal):
    found = errors(minimal(output_profile=[["t", "demand"], *([t, -t] for t in range(1, 501))]))
    assert len(found) == 21
    assert "480 more" in found["output_profile!B22"]


def test_names_that_collide_after_tidying(minimal):
    rows = [["subprocess", "input", "output"], ["Wärme", "a", "b"], ["wa\u0308rme ", "a", "c"]]
    assert list(errors(minimal(subprocesses=rows))) == ["subprocesses!A3"]


def test_a_misspelt_sheet_is_an_error_and_another_a_warning(minimal):
    assert "Did you mean 'efficiency'?" in errors(minimal(efficency=[]))["efficency"]
    assert "'settings'" in errors(minimal(discount_rate=[]))["discount_rate"]
    assert "Duplicate sheet" in errors(minimal(**{"years ": [["year"], [1]]}))["years "]
    assert list(remarks(read(minimal({"years!B1": "phase"}, Budget=[])))) == ["years!B1", "Budget"]


def test_a_parameter_in_other_words_is_a_misspelt_sheet(minimal):
    meant = {"CO2 limit": "annual_co2_limit", "max_capacity": "cap_max"}
    found = errors(minimal(**dict.fromkeys([*meant, "costs", "power plants"], ())))
    assert list(found) == list(meant)
    assert all(f"Did you mean '{name}'?" in found[sheet] for sheet, name in meant.items())


def test_a_subprocess_called_scenario_can_have_no_profile(minimal):
    path = minimal({"subprocesses!A3": "Scenario"}, output_profile=[["t", "scenario"], [1, 3]])
    assert "Rename" in errors(path)["output_profile!B1"]


def test_a_misspelt_base_is_not_silently_a_new_scenario(minimal):
    rows = [["subprocess", "value", "scenario"], ["wind", 1, "bsae"], ["wind", 1, "base2"]]
    assert list(remarks(read(minimal(efficiency=rows)))) == ["efficiency!C2"]


@pytest.mark.parametrize(
    ("steps", "places"), [([1, 2, 4, 5], ["output_profile!A4"]), ([1, 2, 3, 25, 26, 27], [])]
)
def test_a_lost_row_is_told_from_sample_days(steps, places, minimal):
    path = minimal(output_profile=[["t", "demand"], *([t, 1] for t in steps)])
    assert list(remarks(read(path))) == places


def test_a_note_in_two_cells_is_skipped_unless_it_holds_a_number(minimal):
    rows = [["subprocess", "value"], ["wind", 0.5], ["Source:", "our estimate"]]
    assert [problem.severity for problem in read(minimal(efficiency=rows)).problems] == ["note"]
    assert list(errors(minimal({"efficiency!B3": 1}, efficiency=rows))) == ["efficiency!A3"]


def test_missing_sheets_and_headers(minimal):
    assert list(errors(minimal(years=None))) == ["years"]
    assert list(errors(minimal(years=[["year"]]))) == ["years!A1"]
    assert list(errors(minimal(efficiency=[["wind", 0.5]]))) == ["efficiency"]
    assert list(errors(minimal(cap_max=[["subprocess", "GW"], ["wind", 5]]))) == ["cap_max!A1"]


def test_rows_sorted_above_the_header(minimal):
    found = errors(minimal(efficiency=[["demand", 1], ["subprocess", "value"], ["wind", 1]]))
    assert list(found) == ["efficiency!A1"]
    assert list(remarks(read(minimal(years=[[2020], ["year"], [2030]])))) == ["years!A1"]


def test_mixed_currencies(full):
    found = errors(full(units=[*FULL["units"], ["cost_energy", "USD/MWh"]]))
    assert "Mixed currencies" in found["units!B4"]


def test_profile_sheets_with_different_steps(full):
    found = errors(full(time_steps=None, output_profile=FULL["output_profile"][:-1]))
    assert "'output_profile' has no row for the time step 3" in found["availability_profile!A4"]


def test_a_hole_outside_the_modelled_steps_does_no_harm(full):
    assert read(full({"availability_profile!B3": None})).problems == ()


def test_an_unknown_scenario(full):
    scenario, (problem,) = open_book(full()).attempt("daer")
    assert scenario is None
    assert "Did you mean 'dear'?" in str(problem)
