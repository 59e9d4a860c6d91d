from pathlib import Path

from tests.reading.series.made_up import Project, hours, lines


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
