from pathlib import Path

from tests.reading.series.made_up import Project, days_from, hours, lines, power_at


def test_it_shows_what_a_file_holds_and_the_row_that_reads_it(energy):
    stamps = hours(2019, "Europe/Berlin")[7000:7300]
    rows = lines(stamps, [f"{n % 9},{'' if n in (5, 6) else n / 2}" for n in range(300)])
    project = Project(Path())
    project.file(rows, header="time,Wind onshore [MW],Solar [MW]")
    ended = energy("inspect data.csv --column solar")
    text = " ".join(ended.out.split())
    assert ended.status == 0
    assert "Span 2019-10-19 17:00 to 2019-11-01 04:00 Whole years none Resolution 1 hour" in text
    assert "Solar [MW] 0 75.2 150 1 2 hours" in text and "Wind" not in text
    assert "column Solar factor" in text and text.endswith("time_zone Europe/Berlin")


def test_what_cannot_be_read_is_an_error_beside_what_can(energy):
    Path("data.csv").write_text("a;b\n0,5;1\n0.5;2\n3;7")
    ended = energy("inspect data.csv")
    assert (ended.status, "decimal comma" in ended.err, "column     b" in ended.out) == (
        1,
        True,
        True,
    )
    assert energy("inspect none.csv").status == 1
    assert energy("inspect data.csv --time-zone Mars").status == 2


def row_printed(ended):
    text = ended.out.partition("add a row to the sheet 'series':")[2]
    return dict(line.split(None, 1) for line in text.splitlines() if line.startswith("  "))


def test_the_row_that_it_prints_reads_the_file_rightly(energy):
    starts = days_from("2023-10-28", "Europe/Berlin", "15min")
    ends = starts.tz_localize(None) + (starts[1] - starts[0])
    energies = {"idle": ["n/e"] * len(ends), "A": power_at(starts) / 4, "B": [1] * len(ends)}
    rows = [f"{meter},{row}" for meter, values in energies.items() for row in lines(ends, values)]
    project = Project(Path())
    project.file(rows, header="Meter,time,Load [kWh]")
    ended = energy("inspect data.csv")
    row = {name: text for name, text in row_printed(ended).items() if not text.startswith("(")}
    assert row == {
        **{"file": "data.csv", "time_zone": "Europe/Berlin"},
        **{"stamps": "end", "values": "energy", "where": "Meter = A"},
    }
    assert "format_version 3" in ended.out and "at most 0.00813" in ended.out
    steps = [["t"], *([f"2023-10-29 {hour:02}:00"] for hour in range(4))]
    assert project.prices(row, time_steps=steps).tolist() == [100, 101, 102, 103]
    assert row_printed(energy("inspect data.csv --where B"))["where"] == "B"


def test_it_offers_each_zone_that_fits_and_bases_no_factor_on_a_fault(energy):
    starts = days_from("2023-11-04", "America/Los_Angeles")
    Project(Path()).file(lines(starts, [1900.5, *[800] * 48]))
    row = row_printed(energy("inspect data.csv"))
    assert row["time_zone"].startswith("(one of") and "America/Los_Angeles" in row["time_zone"]
    assert "at most 0.00125" in row["factor"] and row["no_value"].startswith("(1900.5 if")
