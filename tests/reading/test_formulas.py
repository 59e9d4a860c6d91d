"""Stored values of formulas: which are trusted, which are calculated, and which are named."""

import sys

import pytest
import xlsxwriter

from tests.reading.books import MINIMAL, errors, read, remarks, rewrite, values
from tests.reading.test_files import archive

PLACE = "opex_cost_energy!B2"
SCRIPT = {}
MANUAL = {b'fullCalcOnLoad="1"': b'calcMode="manual" calcOnSave="0"'}
LIBREOFFICE = {b'fullCalcOnLoad="1"': b"", b'appName="xl"': b'appName="Calc"'}
EXCEL = {b'fullCalcOnLoad="1"': b"", b'rupBuild="4505"': b'rupBuild="27328"'}


@pytest.fixture
def saved(tmp_path):
    """A workbook whose price of wind is a formula, as `program` leaves it."""

    def write(program, formula, stored, own=("=1+1", 2)):
        path = tmp_path / "a.xlsx"
        with xlsxwriter.Workbook(path) as book:
            for name, rows in (MINIMAL | {"opex_cost_energy": [["subprocess", "value"]]}).items():
                sheet = book.add_worksheet(name)
                for number, row in enumerate(rows):
                    sheet.write_row(number, 0, row)
            sheet.write("A2", "wind")
            sheet.write_formula("B2", formula, None, stored)
            book.add_worksheet("_own").write_formula("A1", own[0], None, own[1])

        def change(name, xml):
            for old, new in program.items():
                xml = xml.replace(old, new)
            return xml

        return rewrite(path, change)

    return write


@pytest.fixture
def no_library(monkeypatch):
    monkeypatch.setitem(sys.modules, "formualizer", None)


def price(scenario):
    return values(scenario, "opex_cost_energy", "wind")[0]


@pytest.mark.parametrize(
    ("program", "formula", "stored", "words"),
    [
        (MANUAL, "=20+10", 0, "comes to '30'"),
        (MANUAL, "=20+10", 25, "holds '25'"),
        (SCRIPT, "=20+10", 25, "comes to '30'"),
        (LIBREOFFICE, "=20+10", 0, "comes to '30'"),
        (LIBREOFFICE, "=30/0", 0, "#DIV/0!"),
    ],
)
def test_a_stored_value_that_disagrees_is_named(saved, program, formula, stored, words):
    found = errors(saved(program, formula, stored))
    assert list(found) == [PLACE]
    assert words in found[PLACE] and "recalculate all" in found[PLACE]


@pytest.mark.parametrize("program", [MANUAL, LIBREOFFICE, EXCEL])
@pytest.mark.parametrize(("formula", "stored"), [("=0.1*3", 0.3), ("=_own!A1-2", 0)])
def test_a_stored_value_that_agrees_passes_without_a_word(saved, program, formula, stored):
    scenario = read(saved(program, formula, stored))
    assert (price(scenario), scenario.problems) == (stored, ())


def test_zeros_that_cannot_be_checked_are_refused_if_all_formulas_hold_one(saved):
    assert "script" in errors(saved(LIBREOFFICE, "=NOSUCH(1)", 0, own=("=1+1", 0)))[PLACE]
    assert "cannot be checked" in remarks(read(saved(LIBREOFFICE, "=NOSUCH(1)", 0)))[PLACE]


def test_manual_calculation_that_cannot_be_checked_is_a_warning(saved):
    assert "manual" in remarks(read(saved(MANUAL, "=NOSUCH(1)", 7)))[PLACE]


def test_a_value_that_builds_on_a_placeholder_is_named(saved):
    scenario = read(saved(LIBREOFFICE, "=_own!A1+5", 5, own=("=1+1", 0)))
    assert "comes to '7'" in remarks(scenario)[PLACE]


def test_random_numbers_are_no_disagreement(saved):
    assert read(saved(MANUAL, "=RAND()+1", 1.5)).problems == ()


def test_our_own_calculation_is_told(saved):
    scenario = read(saved(SCRIPT, "=_own!A1*15", 0))
    assert price(scenario) == 30
    assert [problem.severity for problem in scenario.problems] == ["note"]
    assert "calculated" in remarks(scenario)[PLACE]


@pytest.mark.usefixtures("no_library")
def test_without_the_library_only_missing_values_are_refused(saved):
    assert "not installed" in errors(saved(SCRIPT, "=20+10", 0))[PLACE]
    assert read(saved(EXCEL, "=5-5", 0)).problems == ()
    assert read(saved(LIBREOFFICE, "=20+10", 30)).problems == ()
    assert read(saved(LIBREOFFICE, "=20+10", 30, own=("=FALSE()", 0))).problems == ()


def test_an_error_stored_as_a_number(saved):
    program = EXCEL | {b"<v>77</v>": b"<v>#DIV/0!</v>"}
    assert "holds the error" in errors(saved(program, "=30/0", 77))[PLACE]


def ods(path, formula, stored, shown=""):
    def cell(value):
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string">{value}</table:table-cell>'
        number, more, text = value if isinstance(value, tuple) else (value, "", "")
        kind = f'office:value-type="float" office:value="{number}"'
        return f"<table:table-cell {kind} {more}>{text}</table:table-cell>"

    priced = ["wind", (stored, f'table:formula="of:{formula}"', shown)]
    sheets = MINIMAL | {"opex_cost_energy": [["subprocess", "value"], priced], "_my own": [[4, 6]]}
    tables = "".join(
        f'<table:table table:name="{name}">'
        + "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
        + "</table:table>"
        for name, rows in sheets.items()
    )
    mimetype = "application/vnd.oasis.opendocument.spreadsheet"
    return archive(path, {"mimetype": mimetype, "content.xml": f"<d>{tables}</d>"})


def test_zeros_in_an_ods_file_are_checked_too(tmp_path):
    path = tmp_path / "a.ods"
    total = "=SUM([$'_my own'.A1:.B1];{})"
    assert "comes to '30'" in errors(ods(path, total.format(20), 0))[PLACE]
    assert read(ods(path, total.format(-10), 0)).problems == ()


@pytest.mark.parametrize("shown", ["#DIV/0!", "Err:502"])
def test_an_error_that_an_ods_file_stores_as_zero(shown, tmp_path):
    assert shown in errors(ods(tmp_path / "a.ods", "=NOSUCH(1)", 0, shown))[PLACE]
