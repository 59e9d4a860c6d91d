"""Several places below each other, a row for each day, and packed files."""

import gzip
import zipfile

import pytest

from energy_cli.reading.series import files
from tests.reading.books import write
from tests.reading.series.made_up import (
    assert_holds,
    days_from,
    hours,
    lines,
    power_at,
    read_file,
)

BERLIN = "Europe/Berlin"
STEP = {"time_steps": [["t"], [3]]}


def test_a_filter_picks_one_of_several_places(project):
    places = [("DK1", "Wind", 0), ("DK1", "Sun", 100), ("DK2", "Wind", 200), ("DK2", "Sun", 300)]
    rows = [
        f"{hour:%F %R};{area};{kind};ok;{base + n}"
        for n, hour in enumerate(hours()[:48])
        for area, kind, base in places
    ]
    project.file(rows, header="time;Area;Type;status;value")
    error = project.error(**STEP)
    assert "has 4 series below each other. Pick one in 'where': 'Area = DK1; Type = Wind'" in error
    assert "'dk2; Type = Wind' or 'dk2; Type = Sun'" in project.error({"where": "dk2"}, **STEP)
    assert "Did you mean 'Wind'?" in project.error({"where": "Type = Wnd"}, **STEP)
    assert "has no column 'Zone'" in project.error({"where": "Zone = DK1"}, **STEP)
    rows = {"where": "area=DK2; Sun"}, {"file": None, "where": "DK1; Sun", "scenario": "west"}
    assert project.prices(*rows, **STEP).tolist() == [302]
    assert project.prices(*rows, scenario="west", **STEP).tolist() == [102]


def test_numbered_places_over_a_clock_change(project):
    starts = days_from("2023-10-28", BERLIN)
    rows = [f"{n:05},{row}" for n in (433, 434) for row in lines(starts, power_at(starts) + n)]
    project.file(rows, header="station,time,value")
    assert "'station = 00433' or 'station = 00434'" in project.error({"column": "value"})
    series = read_file(project.folder / "data.csv", "value", BERLIN, where="station = 434")
    assert_holds(series, starts, power_at(starts) + 434)


def test_places_that_no_column_names_and_lines_that_come_twice(project):
    project.file(lines(hours()[:48].append(hours()[:48]), [n * 7 % 30 for n in range(96)]))
    assert "by a column that names them" in project.error()
    project.file(lines(hours()[:48]) + lines(hours()[:48])[40:])
    assert "The value is the same too. Keep one line" in project.error()


DAY_ROWS = {
    "starts": ("30min", lambda start, n: f"{start:%H:%M}"),
    "ends": (
        "30min",
        lambda start, n: f"{start.hour + start.minute // 30:d}:{30 - start.minute:02}",
    ),
    "spans": ("h", lambda start, n: f"{start:%H}-{start.hour + 1:02}"),
    "numbers": ("15min", lambda start, n: f"{n + 1}"),
    "hours": ("h", lambda start, n: f"HE{n + 1:02}"),
}


@pytest.mark.parametrize("kind", DAY_ROWS)
def test_a_row_for_each_day_and_place(project, kind):
    freq, label = DAY_ROWS[kind]
    starts = days_from("2023-02-13", BERLIN, freq)
    count = len(starts) // 2
    labels = [label(start, n).replace("24:00", "0:00") for n, start in enumerate(starts[:count])]
    rows = [
        ",".join([meter, f"{day[0]:%d/%m/%Y}", *map(str, power_at(day) + more), "9"])
        for meter, more in (("A", 50), ("B", 0))
        for day in (starts[:count], starts[count:])
    ]
    project.file(rows, header=",".join(["Meter", "Date", *labels, "Total"]))
    assert "'Meter = A' or 'Meter = B'" in project.error()
    series = read_file(project.folder / "data.csv", zone=BERLIN, where="B")
    assert_holds(series, starts, power_at(starts))


@pytest.mark.parametrize("first", ["2023-03-25", "2023-10-28"])
@pytest.mark.parametrize("is_counted_through", [True, False])
def test_a_row_for_each_day_over_a_clock_change(project, first, is_counted_through):
    starts = days_from(first, BERLIN, count=3)
    labels = [*range(1, 26)] if is_counted_through else [1, 2, "3A", "3B", *range(4, 25)]
    days = {}
    for start, power in zip(starts, power_at(starts), strict=True):
        cells = days.setdefault(f"{start:%d.%m.%Y}", {})
        by_clock = f"3{'AB'[start.fold]}" if start.hour == 2 else start.hour + 1
        cells[len(cells) + 1 if is_counted_through else by_clock] = power
    rows = [";".join([day, *(str(c.get(n, "")) for n in labels)]) for day, c in days.items()]
    project.file(rows[::-1], header=";".join(["Day", *(f"Hour {n}" for n in labels)]))
    series = read_file(project.folder / "data.csv", zone=BERLIN)
    assert_holds(series, starts, power_at(starts))
    assert not series.doubts


def zipped(folder, members):
    with zipfile.ZipFile(folder / "data.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return {"file": "data.zip"}


def test_one_file_in_an_archive(project):
    text, folder = b"price\n5\n6", project.folder
    (folder / "data.csv.gz").write_bytes(gzip.compress(text))
    assert project.prices({"file": "data.csv.gz"}).tolist() == [5, 6]
    row = zipped(folder, {"in/": "", "in/a.csv": text, "__MACOSX/._a.csv": "\0"})
    assert project.prices(row).tolist() == [5, 6]
    sheet = write(folder / "a.xlsx", {"data": [["price"], [7], [8]]}).read_bytes()
    assert project.prices(zipped(folder, {"a.xlsx": sheet})).tolist() == [7, 8]


def test_an_archive_that_cannot_be_used(project, monkeypatch):
    folder = project.folder
    assert "holds 2 files, not one: 'a' and 'b'" in project.error(
        zipped(folder, {"a": "", "b": ""})
    )
    large = b"1\n" * 5000
    (folder / "cut.gz").write_bytes(gzip.compress(large)[:-9])
    assert "is damaged" in project.error({"file": "cut.gz"})
    monkeypatch.setattr(files, "LARGEST_FILE", 9000)
    (folder / "large.gz").write_bytes(gzip.compress(large))
    for row in ({"file": "large.gz"}, zipped(folder, {"a.csv": large})):
        assert "unpacks to more than" in project.error(row)
