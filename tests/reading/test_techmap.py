import shutil
from math import inf

import openpyxl
import pytest

from energy_cli.reading import open_book
from tests.builders import CESM, needs_cesm
from tests.reading.books import TECHMAP, errors, read, remarks, values

CAP_MAX, SERIES = "ConversionSubProcess!E4", "ConversionSubProcess!G4"


def test_a_techmap(techmap):
    book = open_book(techmap())
    scenario = book.scenario()
    assert (book.kind, book.scenario_names) == ("techmap", ["First", "Second"])
    assert (scenario.name, scenario.problems) == ("First", ())
    assert (values(scenario, "year"), values(scenario, "t")) == ([2020, 2030, 2040], [1, 3])
    assert (values(scenario, "dt"), values(scenario, "co2_price")) == (3, [10, 30, 50])
    assert values(scenario, "cap_max", "wind") == [10, 20, 30]
    assert values(scenario, "availability_profile", "wind") == [0.2, 0.8]
    assert values(scenario, "color") == ["#0000ff", ""]
    assert scenario.coherent["min_eout"].values[1, 0] == 2000
    assert [scenario.units.label(q) for q in ("money", "co2", "co2_price")] == [
        "MEUR",
        "Mt",
        "EUR/t",
    ]
    assert str(scenario.sources.cell("cap_max", "wind", 2030)) == CAP_MAX


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("[2025 5;2035 7]", [5, 6, 7]),
        ("[ 2040 9 ; 2020 1; 2030 NaN ;]", [1, 5, 9]),
        ("[2030 5; 2031 NaN]", [inf, 5, inf]),
        ("[2020 1.250; 2040 1,25]", [1.25] * 3),
        ("[2030 NaN]", [inf] * 3),
    ],
)
def test_points(text, expected, techmap):
    scenario = read(techmap({CAP_MAX: text}))
    assert (values(scenario, "cap_max", "wind"), scenario.problems) == (expected, ())


@pytest.mark.parametrize(
    ("place", "value", "words"),
    [
        (CAP_MAX, "[2016 5; 2017 NaN]", "2016 alone"),
        ("ConversionSubProcess!D5", "Second", "selects nothing"),
        ("Units!C5", 1000, "needs 0.001"),
        ("Units!C8", 1000, "no effect"),
        ("Commodity!B3", "#00000", "not a colour"),
    ],
)
def test_warnings(place, value, words, techmap):
    assert words in remarks(read(techmap({place: value})))[place]


@pytest.mark.parametrize(
    ("place", "value", "words"),
    [
        (CAP_MAX, "[2020 5, 2030 6]", "not a list of points"),
        (CAP_MAX, "[2020 5; 2020 6]", "two points"),
        (CAP_MAX, "[2020 -5; 2030 6]", "0 or more"),
        (CAP_MAX, "#REF!", "#REF!"),
        (SERIES, "breze", "Did you mean 'breeze.txt'?"),
        ("ConversionSubProcess!C4", "powr", "Did you mean 'power'?"),
        ("ConversionSubProcess!E1", "cap_mx", "Did you mean 'cap_max'?"),
        ("Scenario!G2", "sone", "Did you mean 'some'?"),
        ("Scenario!F2", 0, "whole number"),
        ("Scenario!E2", 2010, "before"),
        ("Units!C3", None, "scale_factor"),
        ("TSS!B2", None, "dt"),
    ],
)
def test_errors(place, value, words, techmap):
    found = errors(techmap({place: value}))
    assert list(found) == [place]
    assert words in found[place]


def test_the_older_units_sheet_and_factors_as_given(techmap):
    rows = [["quantity", "units", "scale_factor"], *(row[:3] for row in TECHMAP["Units"][1:])]
    units = read(techmap({"Units!C6": 10**6}, Units=rows)).units
    assert (units.label("energy"), units.factor("cost_power")) == ("TWh", 10**6)


def test_a_process_with_several_subprocesses(techmap):
    scenario = read(techmap({"ConversionSubProcess!A5": "wind"}))
    assert values(scenario, "subprocess") == ["wind:Dummy>power", "wind:power>Dummy"]
    rows = TECHMAP["ConversionSubProcess"]
    assert list(errors(techmap(ConversionSubProcess=[*rows, rows[3]]))) == [
        "ConversionSubProcess!A6"
    ]


def test_a_subprocess_in_the_rows_for_remarks(techmap):
    header, _, *rest = TECHMAP["ConversionSubProcess"]
    scenario = read(techmap(ConversionSubProcess=[header, *rest]))
    assert values(scenario, "subprocess") == ["use"]
    assert "remarks" in remarks(scenario)["ConversionSubProcess!A3"]


def test_a_missing_sheet(techmap):
    assert list(errors(techmap(TSS=None))) == ["TSS"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("text", ["0.2\r\n0.5\r\n0.8\r\n", "0.2\t0.5  0.8\n\n", "0,2;0,5;0,8"])
def test_series_files_as_programs_save_them(text, encoding, techmap, series):
    (series / "breeze.txt").write_bytes(text.encode(encoding))
    assert values(read(techmap()), "availability_profile", "wind") == [0.2, 0.8]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("0.2 0.5", "too short"),
        ("0.2\nnan\n0.8", "line 2"),
        ("0.2\n\n0.5\n0.8", "hole in line 2"),
        ("0.2;;0.5;0.8", "hole"),
        ("wind\n0.2 0.5 0.8", "line 1"),
        ("0.2 0.5 80", "Value 3"),
        ("", "empty"),
    ],
)
def test_bad_series(text, words, techmap, series):
    (series / "breeze.txt").write_text(text)
    assert words in errors(techmap())[SERIES]


@pytest.mark.parametrize("text", ["0 1", "1.5", "1 1"])
def test_bad_selections(text, techmap, series):
    (series / "some.txt").write_text(text)
    assert list(errors(techmap())) == ["TSS!A2"]


def test_where_series_are_looked_for(techmap, series, tmp_path):
    path, other = techmap({SERIES: "BREEZE"}), tmp_path / "other"
    usual = read(path)
    shutil.copytree(series, other)
    (other / "breeze.txt").write_text("1 1 0")
    named = open_book(path, other).scenario()
    assert values(named, "availability_profile", "wind") == [1, 0]
    assert named.input_hash != usual.input_hash
    for file in series.iterdir():
        file.rename(path.parent / file.name)
    assert read(path).input_hash == usual.input_hash


def test_series_names_cannot_leave_the_folder(techmap, series, tmp_path):
    (tmp_path / "private.txt").write_text("1 1 1")
    for name in ("../private", "..\\private", str(tmp_path / "private"), "C:private"):
        assert "outside the series folder" in errors(techmap({SERIES: name}))[SERIES]
    try:
        (series / "link.txt").symlink_to(tmp_path / "private.txt")
    except OSError:
        pytest.skip("links cannot be made here")
    assert "outside the series folder" in errors(techmap({SERIES: "link"}))[SERIES]


@needs_cesm
@pytest.mark.parametrize("name", ["DEModel", "TestModel"])
def test_cesm_files_read_the_same_after_a_script_has_saved_them(name, tmp_path):
    original = CESM / "Techmap" / f"{name}.xlsx"
    openpyxl.load_workbook(original).save(tmp_path / "saved.xlsx")
    saved, expected = (
        open_book(tmp_path / "saved.xlsx", CESM / "TimeSeries").scenario(),
        read(original),
    )
    assert saved.data.identical(expected.data)
    assert saved.units == expected.units
