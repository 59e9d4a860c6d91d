"""Workbooks as people make them give the same scenario as the tidy one."""

import shutil
import subprocess
from datetime import datetime

import pytest
import xlsxwriter
from openpyxl.styles import Font

from tests.reading.books import FULL, errors, read, remarks, rewrite, values, write


def titles_and_offset(book):
    for sheet in book:
        sheet.insert_rows(1, 4)
        sheet.insert_cols(1, 2)
        sheet["C1"] = sheet["C5"].value.title()
        sheet.merge_cells("C1:F1")
        sheet["C2"], sheet["D2"] = "Unit", "year"
        sheet["C3"] = "Checked in 2024"


def blank_and_note_rows(book):
    for sheet in book:
        sheet.insert_rows(3)
        sheet.insert_rows(2)
        sheet.append([])
        sheet.append(["Source: our own estimate"])
        sheet.append(["All of these figures are rough."])


def reversed_columns(book):
    for sheet in book:
        for row in sheet.iter_rows():
            for cell, value in zip(row, [c.value for c in row][::-1], strict=True):
                cell.value = value


def hidden_and_formatted(book):
    for sheet in book:
        sheet.row_dimensions[2].hidden = sheet.column_dimensions["B"].hidden = True
        sheet["A1048576"].font = sheet["XFD1"].font = Font(bold=True)
    book["cap_max"].sheet_state = "hidden"


def users_own(book):
    for sheet in book:
        column = sheet.max_column + 1
        for offset, header in enumerate(["note", "Source", "description", "_sum"]):
            sheet.cell(1, column + offset, header)
            sheet.cell(2, column + offset, "#REF!")
    book.create_sheet("README")["A1"] = book.create_sheet("_cap_max")["A1"] = "subprocess"


def stray_far_cell(book):
    book["cap_max"]["XFD1048576"] = "x"


def untidy_names(book):
    for sheet in book:
        for row in sheet.iter_rows():
            for cell in row:
                if isinstance(cell.value, str):
                    is_first = cell.row > 1 and sheet.title in ("subprocesses", "commodities")
                    cell.value = f" {cell.value if is_first else cell.value.upper()}\u00a0"
        sheet.title = f"{sheet.title.title()} "


def each_number(change):
    def edit(book):
        for cell in (cell for sheet in book for row in sheet.iter_rows() for cell in row):
            if isinstance(cell.value, int | float):
                cell.value = change(cell.value)

    return edit


EDITS = {
    **{f.__name__: f for f in (titles_and_offset, blank_and_note_rows, reversed_columns)},
    **{f.__name__: f for f in (hidden_and_formatted, users_own, stray_far_cell, untidy_names)},
    "numbers_as_text": each_number(str),
    "decimal_commas": each_number(lambda number: str(float(number)).replace(".", ",")),
    "formulas_without_values": each_number(lambda number: f"={number}*2/2"),
}


@pytest.fixture(scope="module")
def tidy(tmp_path_factory):
    return read(write(tmp_path_factory.mktemp("tidy") / "tidy.xlsx", FULL), "dearer")


@pytest.mark.parametrize("kind", EDITS)
def test_same_scenario(kind, full, tidy):
    scenario = read(full(edit=EDITS[kind]), "dearer")
    assert scenario.data.identical(tidy.data)
    assert scenario.units == tidy.units
    assert [problem for problem in scenario.problems if problem.severity != "note"] == []


def test_formatted_rows_down_to_the_last(full, tidy):
    rows = b"".join(b'<row r="%d"><c r="A%d" s="0"/></row>' % (n, n) for n in range(9, 2**20, 7))

    def add(name, content):
        is_years = name.endswith("sheet1.xml")
        return content.replace(b"</sheetData>", rows + b"</sheetData>") if is_years else content

    assert read(rewrite(full(), add), "dearer").data.identical(tidy.data)


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
@pytest.mark.parametrize("suffix", ["ods", "xlsm"])
def test_saved_by_libreoffice(suffix, full, tidy, tmp_path):
    faults = [["subprocess", "value", "scenario"], ["wind", "=1/0", "bad"]]
    faults += [["demand", datetime(2030, 5, 1), "bad"]]
    path = full(
        {"scenarios!A4": "bad", "efficiency!B3": "=B2-0.1", "cap_max!B2": '=""'},
        lambda book: book["efficiency"].merge_cells("D2:D3"),
        spec_co2=faults,
    )
    profile = f"-env:UserInstallation={(tmp_path.parent / 'libreoffice').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", suffix, "--outdir", tmp_path, path]
    subprocess.run(command, check=True, capture_output=True, timeout=120)
    saved = path.with_suffix(f".{suffix}")
    assert read(saved, "dearer").data.identical(tidy.data)
    found = errors(saved, "bad")
    assert "#DIV/0!" in found["spec_co2!B2"]
    assert "date" in found["spec_co2!B3"]


@pytest.mark.parametrize("name", ["NA", "None", "nan", 2030, True, "[red]", "<b>", "source"])
def test_odd_names_are_names(name, minimal):
    scenario = read(
        minimal(
            {"subprocesses!A2": name},
            efficiency=[["subprocess", "value"], [str(name), 0.5]],
            availability_profile=[["t", name], [1, 0.25]],
        )
    )
    assert values(scenario, "subprocess")[0].lower() == str(name).lower()
    assert values(scenario, "efficiency") == [0.5, 1]
    assert values(scenario, "availability_profile") == [[0.25], [1]]


def test_a_merged_cell_counts_wherever_it_shows(minimal):
    path = minimal(
        edit=lambda book: book["cap_max"].merge_cells("B2:C3"),
        cap_max=[["subprocess", 2020, 2030, 2040], ["wind", 5, None, 9], ["demand"]],
    )
    assert values(read(path), "cap_max") == [[5, 5, 9], [5, 5, 5]]


def test_three_decimals_in_text_are_judged_by_their_neighbours(minimal):
    def book(*texts):
        return minimal(cap_max=[["subprocess", 2020, 2040], ["wind", *texts]])

    assert read(book("1.250", "0.5")).problems == ()
    assert "read as a decimal" in remarks(read(book("1.125")))["cap_max!B2"]
    assert "ambiguous" in errors(book("1.250"))["cap_max!B2"]
    assert "ambiguous" in errors(book("1.125", "0,5"))["cap_max!B2"]


@pytest.mark.parametrize("is_1904", [False, True])
def test_the_zero_that_xlsxwriter_stores_for_a_formula_is_not_its_value(is_1904, tmp_path):
    path = tmp_path / "script.xlsx"
    with xlsxwriter.Workbook(path, {"date_1904": is_1904}) as book:
        for name in ("years", "subprocesses"):
            sheet = book.add_worksheet(name)
            for number, row in enumerate(FULL[name]):
                sheet.write_row(number, 0, row)
        book.add_worksheet("_own").write("A1", "=2*4")
        sheet = book.add_worksheet("output_profile")
        sheet.write_row("A1", ["t", "demand"])
        dates = book.add_format({"num_format": "yyyy-mm-dd hh:mm"})
        sheet.write_column("A2", [datetime(2030, 1, 1), "=A2+1/24"], dates)
        sheet.write_column("B2", ["=_own!A1", "=B2+1"])
    scenario = read(path)
    assert values(scenario, "output_profile", "demand") == [8, 9]
    assert str(scenario.data["t"].values[1]).startswith("2030-01-01T01:00:00")


def test_one_odd_formula_elsewhere_does_not_stop_the_others(full):
    path = full({"efficiency!B2": "=1/4"}, _own=[["=[1]Other!A1"]])
    assert values(read(path), "efficiency", "wind") == 0.25
