"""Files that are no workbook, and the limits of size."""

import zipfile
from pathlib import Path

import pytest

from energy_cli.reading import limits
from tests.reading.books import errors, read, rewrite, values, write

COMPOUND_FILE = bytes.fromhex("d0cf11e0a1b11ae1") + bytes(100)


def reason(path):
    (text,) = errors(path).values()
    return text


def archive(path, parts):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as file:
        for name, content in parts.items():
            file.writestr(name, content)
    return path


def ods(path, rows):
    """A spreadsheet with the one sheet `years`."""
    content = f'<d><table:table table:name="years">{rows}</table:table></d>'
    mimetype = "application/vnd.oasis.opendocument.spreadsheet"
    return archive(path, {"mimetype": mimetype, "content.xml": content})


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.xlsx", b"", "empty"),
        ("a.xlsx", b"year,value\n", "not a workbook"),
        ("a.xlsx", b"PK\x03\x04 cut short", "damaged"),
        ("a.xls", COMPOUND_FILE, "old Excel format"),
        ("a.xlsx", COMPOUND_FILE + "EncryptedPackage".encode("utf-16-le"), "is encrypted."),
        ("~$a.xlsx", b"\x05owner", "lock file"),
    ],
    ids=range(6),
)
def test_no_workbook(name, content, words, tmp_path):
    (tmp_path / name).write_bytes(content)
    assert words in reason(tmp_path / name)


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ({"word/document.xml": ""}, "another kind of document"),
        ({"xl/workbook.bin": ""}, ".xlsb"),
        ({"META-INF/manifest.xml": "<manifest:encryption-data/>"}, "encrypted"),
    ],
)
def test_other_archives(parts, words, tmp_path):
    assert words in reason(archive(tmp_path / "a.xlsx", parts))


def moved(path, rename, change=lambda content: content):
    with zipfile.ZipFile(path) as file:
        parts = {rename(name): change(file.read(name)) for name in file.namelist()}
    return archive(path, parts)


def test_backslashes_in_the_names_of_parts(full):
    expected = read(full()).data
    path = moved(
        full(),
        lambda name: name.replace("/", "\\"),
        lambda content: content.replace(b'"/xl/worksheets/', b'"worksheets\\'),
    )
    assert read(path).data.identical(expected)


def test_the_workbook_at_an_unusual_path(full):
    expected = read(full()).data
    path = moved(
        full(),
        lambda name: name.replace("xl/", "my book/").replace("workbook.xml", "main.xml"),
        lambda xml: xml.replace(b"xl/", b"my%20book/").replace(b"workbook.xml", b"main.xml"),
    )
    assert read(path).data.identical(expected)


def test_a_text_document_is_no_workbook(tmp_path):
    link = '<Relationship Id="1" Type="a/officeDocument" Target="word/document.xml"/>'
    parts = {"_rels/.rels": f"<r>{link}</r>", "word/document.xml": "<document/>"}
    assert "another kind of document" in reason(archive(tmp_path / "a.xlsx", parts))


@pytest.mark.parametrize(
    "cell",
    [
        't="inlineStr"><v>0</v><is><t>2025</t></is>',
        't="inlineStr"><is><r><t>20</t></r><r><t>25</t></r></is><v>2025</v>',
        't="n"><v>2025</v><is><t>7</t></is>',
    ],
)
def test_an_inline_string_is_not_joined_with_a_value_beside_it(cell, minimal):
    path = rewrite(minimal(), lambda _, xml: xml.replace(b't="n"><v>2020</v>', cell.encode()))
    assert values(read(path), "year") == [2025, 2030, 2040]


def test_a_missing_file_and_a_folder(minimal, tmp_path):
    assert "Did you mean 'minimal.xlsx'?" in reason(minimal().with_name("minimal.xls"))
    assert "a folder" in reason(tmp_path)


def test_a_file_that_excel_has_locked(minimal, monkeypatch):
    def locked(path):
        raise PermissionError(13, "Permission denied")

    path = minimal()
    monkeypatch.setattr(Path, "read_bytes", locked)
    assert "close it" in reason(path)


def test_results_are_no_scenario(tmp_path):
    assert "results of a run" in reason(write(tmp_path / "a.xlsx", {"summary": [], "run": []}))


def test_entities_are_not_expanded(minimal):
    def declare(name, content):
        return b'<!DOCTYPE a [<!ENTITY b "c">]>' + content if "sheet1" in name else content

    assert "document type" in reason(rewrite(minimal(), declare))


def test_a_declared_dimension_is_not_believed(minimal):
    path = rewrite(minimal(), lambda _, content: content.replace(b'"A1:A4"', b'"A1:A2"'))
    assert values(read(path), "year") == [2020, 2030, 2040]


@pytest.mark.parametrize(
    ("limit", "value", "words"),
    [
        ("FILE_BYTES", 1000, "too large"),
        ("UNPACKED_BYTES", 20_000, "unpacks to"),
        ("FILLED_CELLS", 50, "filled cells"),
        ("SUBPROCESSES", 1, "subprocesses"),
        ("YEARS", 2, "3 years"),
        ("STEPS", 1, "2 time steps"),
        ("SCENARIOS", 2, "scenarios"),
        ("SUBPROCESS_STEPS", 3, "4 subprocesses x time steps"),
        ("SUBPROCESS_YEAR_STEPS", 11, "12 subprocesses x years x time steps"),
    ],
)
def test_limits(limit, value, words, full, monkeypatch):
    monkeypatch.setattr(limits, limit, value)
    assert words in reason(full())


def test_repeated_cells_count_before_they_are_made(tmp_path):
    cell = 'table:number-columns-repeated="16000" office:value-type="float" office:value="1"'
    row = f'<table:table-row table:number-rows-repeated="1000000"><table:table-cell {cell}/>'
    assert "filled cells" in reason(ods(tmp_path / "a.ods", f"{row}</table:table-row>"))


def test_an_ods_formula_without_a_value_is_not_blank(tmp_path):
    header = "<table:table-cell><office:annotation>hi</office:annotation>year</table:table-cell>"
    cells = (header, '<table:table-cell table:formula="of:=NOSUCH(30)"/>')
    path = ods(
        tmp_path / "a.ods", "".join(f"<table:table-row>{c}</table:table-row>" for c in cells)
    )
    assert "=NOSUCH(30)" in errors(path)["years!A2"]
