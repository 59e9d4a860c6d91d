import openpyxl
import pytest

import energy_cli
from energy_cli.authoring import write_example, write_template
from energy_cli.basics.problems import InvalidInput, UsageError
from energy_cli.reading.workbook.sheets import SHEETS
from energy_cli.scenario.parameters import PARAMETERS


@pytest.fixture(scope="module")
def template(tmp_path_factory):
    return write_template(tmp_path_factory.mktemp("template") / "a.xlsx", [2035, 2025], 3)


@pytest.fixture(scope="module")
def book(template):
    return openpyxl.load_workbook(template)


def first_row(sheet):
    return int(sheet.freeze_panes[1:])


def check_at(sheet, address):
    (check,) = (v for v in sheet.data_validations.dataValidation if address in v.sqref)
    return check


def test_it_has_every_sheet_that_is_read_with_its_header_frozen(book):
    assert book.sheetnames[0] == "README"
    assert set(book.sheetnames[1:]) == set(SHEETS)
    for name, (required, optional) in SHEETS.items():
        header = {cell.value for cell in book[name][first_row(book[name]) - 1]}
        assert {*required, *(() if "t" in required else optional)} <= header


def test_only_the_sheets_of_a_first_model_are_in_view(book):
    shown = [sheet.title for sheet in book if sheet.sheet_state == "visible"]
    assert shown == book.sheetnames[:12]
    assert shown[1:4] == ["subprocesses", "catalogue", "weather"]
    settings = {row[0]: row for row in book["settings"].values}
    assert settings["format_version"][1] == 3
    assert settings["accounting"][1] == "standard"
    assert "annuity" in settings["accounting"][3]


def test_the_readme_links_to_every_sheet(book):
    links = [cell.hyperlink.location for cell in book["README"]["A"] if cell.hyperlink]
    assert links == [f"'{name}'!A1" for name in book.sheetnames[1:]]


def test_meaning_unit_and_default_stand_above_the_table(book):
    assert book["cap_max"]["A2"].value == PARAMETERS["cap_max"].meaning
    assert book["cap_max"]["A3"].value.startswith("Unit: MW")
    assert "Default: inf (no limit)" in book["cap_max"]["A3"].value


@pytest.mark.parametrize(
    ("sheet", "cell", "formula"),
    [
        ("cap_max", "D7", 'OR(D7="inf",AND(ISNUMBER(D7),D7>=0))'),
        ("cap_min", "B7", "AND(ISNUMBER(B7),B7>=0)"),
        ("opex_cost_energy", "B7", "AND(ISNUMBER(B7))"),
        ("efficiency_charge", "B7", "AND(ISNUMBER(B7),B7>0,B7<=1)"),
        ("availability_profile", "B7", "AND(ISNUMBER(B7),B7>=0,B7<=1)"),
        ("settings", "B9", "AND(ISNUMBER(B9),B9>0)"),
    ],
)
def test_numbers_are_checked_against_their_range(book, sheet, cell, formula):
    assert check_at(book[sheet], cell).formula1 == formula


def test_drop_downs_offer_the_names(book):
    names = f"subprocesses!$A${first_row(book['subprocesses'])}:"
    assert check_at(book["efficiency"], "A20").formula1.startswith(names)
    assert check_at(book["output_profile"], "B6").formula1.startswith(names)
    choices = check_at(book["subprocesses"], "F20").formula1.replace("$", "").split("!")
    offered = [cell.value for (cell,) in book[choices[0]][choices[1]] if cell.value]
    technologies = [
        cell.value for cell in book["catalogue"]["A"][first_row(book["catalogue"]) - 1 :]
    ]
    assert offered == list(dict.fromkeys(filter(None, technologies)))
    # wind@north and the name of a group are not in that list.
    assert not check_at(book["cap_max"], "A20").showErrorMessage


def test_blank_it_lacks_only_subprocesses(template):
    with pytest.raises(InvalidInput) as caught:
        energy_cli.load(template)
    assert [problem.cell.sheet for problem in caught.value.problems] == ["subprocesses"]


def test_filled_in_it_is_read_without_a_warning(template, tmp_path):
    book = openpyxl.load_workbook(template)
    book["subprocesses"].append(["grid", None, "Dummy", "power"])
    book["subprocesses"].append(["homes", None, "power", "Dummy"])
    book["opex_cost_energy"].append(["grid", None, 50, 70])
    book["min_eout"].append(["homes", 8760])
    for row, value in enumerate(["homes", 1, 2, 3], 6):
        book["output_profile"].cell(row, 2, value)
    book.save(tmp_path / "filled.xlsx")
    scenario = energy_cli.load(tmp_path / "filled.xlsx")
    assert scenario.problems == ()
    assert scenario.data["year"].values.tolist() == [2025, 2035]
    assert scenario.data["opex_cost_energy"].sel(subprocess="grid").values.tolist() == [50, 70]
    assert scenario.data["output_profile"].sel(subprocess="homes").values.tolist() == [1, 2, 3]


@pytest.mark.parametrize(
    ("name", "years", "steps"),
    [
        ("a.xlsx", [], 1),
        ("a.xlsx", [2030, 2030], 1),
        ("a.xlsx", [2030.5], 1),
        ("a.xlsx", [20300], 1),
        ("a.xlsx", [2030], 0),
        ("a.xlsx", [2030], 10**7),
        ("a.csv", [2030], 1),
    ],
)
def test_bad_arguments_write_nothing(tmp_path, name, years, steps):
    with pytest.raises(UsageError):
        write_template(tmp_path / name, years, steps)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("write", [write_template, lambda path: write_example("tiny", path)])
def test_an_existing_file_is_kept(tmp_path, write):
    path = tmp_path / "mine.xlsx"
    path.write_text("a week's work")
    with pytest.raises(InvalidInput, match="exists already"):
        write(path)
    assert path.read_text() == "a week's work"
