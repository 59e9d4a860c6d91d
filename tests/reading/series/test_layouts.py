"""Files of each kind, three hours long."""

from datetime import datetime, time

import numpy as np
import pytest

from energy_cli.reading.cells import Unreadable
from energy_cli.reading.series.files import DataFile
from energy_cli.reading.series.series import read_series
from energy_cli.reading.series.stamps import as_text
from tests.reading.books import write

VALUES = [0.5, 1234.25, -3]


def table(form, values=("0.5", "1234.25", "-3"), start=10):
    return "".join(
        form.format(h=start + n, e=start + n + 1, v=v) + "\n" for n, v in enumerate(values)
    )


GERMAN = ("0,5", "1.234,25", "-3")
# Each file, with the column to name. All start at 10:00 UTC on 13 June 2019.
KINDS = {
    "no header": (table("2019-06-13 {h}:00,{v}"), None),
    "an index in front": (",time,load\n" + table("{h},2019-06-13 {h}:00,{v}"), "load"),
    "tabs": ("time\tload\n" + table("6/13/2019 {h}:00\t{v}"), None),
    "blanks": ("time load\n" + table("13.06.2019 {h}:00   {v}", GERMAN), None),
    "bars": ("time|area|load\n" + table("13 Jun 2019 {h}:00|DE-LU|{v}"), None),
    "separator at the end": ("sep=;\ntime;load;\n" + table("20190613T{h}00;{v};", GERMAN), None),
    "quoted commas": (
        "t,load\n" + table('2019-06-13 {h}:00,"{v}"', ("0.5", "1,234.25", "-3")),
        None,
    ),
    "a name that ends in a number": ("t;where;v\n" + table("2019-06-13 {h}:00;Line 7;{v}"), None),
    "Finland is no end": ("Time (FIN),load\n" + table("2019-06-13 {h}:00,{v}"), None),
    "wrapped header": ('time;"load\n[MW]";x\n' + table("2019-06-13 {h}:00;{v};7"), "load [MW]"),
    "units below names": ("time;load;x\n;kW;kW\n" + table("2019-06-13 {h}:00;{v};7"), "load"),
    "dates in the title": (
        "Meter 4711\n01.01.2019 - 31.12.2019;all\nZeitzone: UTC+2\n\nDatum;Uhrzeit;Last\n"
        + table("13.06.2019;{h}:00;{v}", GERMAN, 12)
        + "Summe;;1.231,75\n",
        None,
    ),
    "date, from and to": (
        "Datum;Anfang;Ende;Last\n" + table("13.06.2019;{h}:00;{e}:00;{v}", GERMAN),
        None,
    ),
    "spans": (
        '"MTU (CET/CEST)","Price"\n'
        + table('"13.06.2019 {h}:00 - 13.06.2019 {e}:00","{v}"', start=12),
        "price",
    ),
    "late stamps between texts": (
        "Latitude:\t48.6\nSlope: 35 deg.\n\ntime,P,G(i),WP\n"
        + table("20190613:{h}10,{v},1,2")
        + "\nP: power (W)\nG(i): irradiance, 2001-2023\n",
        "P",
    ),
    "comments that state the zones": (
        "# Made up - 51.0, 9.0\n# Units: time in UTC, local_time in Europe/Berlin, power in kW\n"
        '# {"units": {"time": "UTC"}, "params": 5}\nlocal_time,time,power\n'
        + "".join(
            f"2019-06-13 {12 + n}:00,2019-06-13 {10 + n}:00,{v}\n" for n, v in enumerate(VALUES)
        ),
        None,
    ),
    "offsets, and columns that are empty": (
        "utc_timestamp,AT_load,DE_load,DE_solar\n" + table("2019-06-13T{h}:00:00Z,,{v},"),
        None,
    ),
}
T = "time;load\n"
FAULTS = {
    "'1.250' in line 2 of 'data.csv' could mean 1.250 or 1250": T
    + table("2019-06-13 {h}:00;{v}", ("1.250", "0", "1.100")),
    "'0.5' in line 2 of 'data.csv' has a decimal point, but '0,7' in line 3": T
    + table("2019-06-13 {h}:00;{v}", ("0.5", "0,7", "1")),
    "'5 MW' in line 3 of 'data.csv' is not a number": T
    + table("2019-06-13 {h}:00;{v}", ("4", "5 MW", "6")),
    "In line 2 of 'data.csv': The date '01/02/2019' is ambiguous": T
    + table("01/02/2019 {h}:00;{v}"),
    "In line 4 of 'data.csv': '2019-06-13 25:00' is not a valid": T
    + table("2019-06-13 {h}:00;{v}", start=23),
    "in line 3 of 'data.csv' is the same time as in line 2": T + table("2019-06-13 10:00;{v}"),
    "more fields in line 13": "t,v\n" + table("2019-06-13 {h}:00,{v}", [*"12345678912", "1,5"]),
    "are written in two ways": T + "2019-12-01;1\n13/01/2019;2\n14/01/2019;3\n15/01/2019;3",
    "has no values": "time;load;x\n" + table("2019-06-13 {h}:00;{v};1", "---"),
    "No table of numbers": "<html>\n<p>Please log in</p>\n</html>",
    "No table of numbers was": "",
    "neither text nor a spreadsheet": "7z\x1c\0\0abc",
}


def read(path, column=None):
    return read_series(DataFile.read(path).column(column), None, None)


def as_file(folder, text, encoding="utf-8"):
    (folder / "data.csv").write_bytes(text.encode(encoding))
    return folder / "data.csv"


def assert_is_the_sample(series):
    assert series.values[series.periods.position].tolist() == VALUES
    assert list(map(as_text, series.periods.start)) == [f"2019-06-13 {h}:00" for h in (10, 11, 12)]
    assert not series.doubts


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_of_text_file(tmp_path, kind):
    text, column = KINDS[kind]
    assert_is_the_sample(read(as_file(tmp_path, text), column))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"])
def test_encodings_and_line_ends(tmp_path, encoding):
    for end in ("\r\n", "\r", "\r\r\n"):
        text = ("Zeit;Wärme;Öl\n" + table("13.06.2019 {h}:00;{v};1", GERMAN)).replace("\n", end)
        assert_is_the_sample(read(as_file(tmp_path, text, encoding), "wärme"))


def test_a_spreadsheet_with_a_sheet_of_notes(tmp_path):
    rows = [[None, datetime(2019, 6, 13), time(10 + n), value] for n, value in enumerate(VALUES)]
    sheets = {
        "about": [["Made up", 2019]],
        "data": [["Title"], [None, "day", "hour", "load"], *rows],
    }
    assert_is_the_sample(read(write(tmp_path / "data.xlsx", sheets)))


def test_a_spreadsheets_24_00_ends_the_day(tmp_path):
    rows = [[datetime(2019, 6, 13), end, 5.5] for end in (time(22), time(23), datetime(1900, 1, 1))]
    series = read(write(tmp_path / "data.xlsx", {"data": [["day", "until", "load"], *rows]}))
    assert as_text(series.periods.start[-1]) == "2019-06-13 23:00"


def test_a_header_with_fewer_names_than_fields_is_doubted(tmp_path):
    [doubt] = read(as_file(tmp_path, "t,load\n" + table("2019-06-13 {h}:00,7,5")), "load").doubts
    assert "has 2 names, but its lines have 3 fields" in doubt.message


def test_a_spreadsheet_number_is_never_ambiguous_but_shows_a_mangled_import(tmp_path):
    def column(*values):
        rows = [[datetime(2019, 6, 13, n), value] for n, value in enumerate(values)]
        return read(write(tmp_path / "data.xlsx", {"data": [["t", "load"], *rows]}))

    assert column(1.234, 5.678, 0.1).values.tolist() == [1.234, 5.678, 0.1]
    with pytest.raises(Unreadable, match="could mean"):
        column(0.5, "1,234", 0.25)
    with pytest.raises(Unreadable, match="decimal comma"):
        column(10.536, "10.402,25", 9.5)


@pytest.mark.parametrize(
    "text",
    [
        "0.5\n1234.25\n-3",
        "Last\n0,5\n1234,25\n-3\n",
        "t,load\n1,0.5\n2,1234.25\n3,-3",
        "0.5 1234.25 -3",
    ],
)
def test_files_without_stamps(tmp_path, text):
    series = read(as_file(tmp_path, text))
    assert (series.values.tolist(), series.periods) == (VALUES, None)


def test_without_stamps_nothing_is_passed_over_in_silence(tmp_path):
    assert np.isnan(read(as_file(tmp_path, "load\nn/a\n2\n3\n-")).values).tolist() == [1, 0, 0, 1]
    for text in (
        "time,load\n43536.5,7\n43536.75,8",
        "when,load\n01/01 01:00,7\n01/01 02:00,8",
        "t,load\n01:00,7\n02:00,8",
    ):
        [doubt] = read(as_file(tmp_path, text), "load").doubts
        assert "cannot be read as stamps" in doubt.message


def test_the_decimal_mark_is_settled_by_the_column_and_then_by_the_file(tmp_path):
    def values(*texts):
        return read(
            as_file(tmp_path, "t;a;b\n" + table("2019-06-13 {h}:00;{v}", texts)), "a"
        ).values

    assert values("1.250;1", "1.100,5;1").tolist() == [1250, 1100.5]
    assert values("1.250;0,5", "8.95;0,5").tolist() == [1.25, 8.95]
    assert values("1.250;0,5", "980;0,5").tolist() == [1250, 980]
    assert values("1.250;1", "980;1").tolist() == [1250, 980]
    assert np.isnan(values("1;1", "-;1", "n/e;1", ";1", "N/A;1", "2;1")).sum() == 4


@pytest.mark.parametrize("words", FAULTS)
def test_what_is_wrong_or_ambiguous_names_file_and_line(tmp_path, words):
    with pytest.raises(Unreadable) as refused:
        read(as_file(tmp_path, FAULTS[words]), "load" if "load" in FAULTS[words] else None)
    assert words in refused.value.message


def test_a_column_is_named_by_its_header_or_a_part_that_only_it_has(tmp_path):
    text = "t,Wind,Wind offshore,Solar [MW]\n" + table("2019-06-13 {h}:00,4,5,6")
    file = DataFile.read(as_file(tmp_path, text))
    assert [file.column(name).number for name in ("wind", "OFF", "solar")] == [1, 2, 3]
    for typed, words in {None: "3 columns", "in": "part of 2", "sun": "no column"}.items():
        with pytest.raises(Unreadable, match=words):
            file.column(typed)
