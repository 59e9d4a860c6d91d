"""Files as their publishers deliver them, each against a reading of its own few lines."""

import csv

import pytest

from tests.builders import CESM
from tests.reading.series.made_up import assert_holds, hours, read_file

FOLDER, WEATHER = CESM.parent / "series", CESM.parent / "weather"
pytestmark = pytest.mark.skipif(not FOLDER.is_dir(), reason=f"no published series in {FOLDER}")
BERLIN = {"time_zone": "Europe/Berlin"}


def rows_of(name, separator):
    return list(
        csv.reader((FOLDER / name).read_text("utf-8-sig").splitlines(), delimiter=separator)
    )


def test_smard(project):
    rows = [row for row in rows_of("smard_2022_2024.csv", ";") if row[0][6:10] == "2024"]
    wind = [float(row[5].replace(".", "").replace(",", ".")) for row in rows]
    row = {"file": "smard_2022_2024.csv", "column": "Wind Onshore", "data_year": 2024}
    found = project.prices(row, settings=BERLIN, series_dir=FOLDER)
    assert found.tolist() == wind and len(wind) == 8784
    doubled = [value for row, value in zip(rows, wind, strict=True) if row[0] == "27.10.2024 02:00"]
    assert found["2024-10-27 01:00":"2024-10-27 02:00"].tolist() == doubled


def test_entsoe(project):
    rows = rows_of("entsoe_load_2019.csv", ",")[1:]
    load = {number: float(row[2]) for number, row in enumerate(rows) if row[2]}
    found = project.prices({"file": "entsoe_load_2019.csv", "column": "Actual"}, series_dir=FOLDER)
    assert (len(load), found.sum()) == (8760, sum(load.values()))
    after_spring = next(n for n, row in enumerate(rows) if row[0].startswith("31.03.2019 03:00"))
    doubled = [load[n] for n, row in enumerate(rows) if row[0].startswith("27.10.2019 02:00")]
    assert (found["2019-03-31 01:00"], found["2019-12-31 23:00"]) == (load[after_spring], load[0])
    assert found["2019-10-27 00:00":"2019-10-27 01:00"].tolist() == doubled


def test_pvgis(project):
    rows = [row for row in rows_of("pvgis_2007_2016.csv", ",") if row and row[0][:4] == "2010"]
    power = [float(row[1]) for row in rows]
    row = {"file": "pvgis_2007_2016.csv", "column": "P", "data_year": 2010}
    assert (
        project.prices(row, settings=BERLIN, series_dir=FOLDER).tolist() == power[-1:] + power[:-1]
    )


@pytest.mark.skipif(not WEATHER.is_dir(), reason=f"no published weather in {WEATHER}")
@pytest.mark.parametrize(
    ("name", "column", "first_line", "field"),
    [
        ("pvgis_tmy_45N_8E.csv", "G(h)", 19, 3),
        ("pvgis_tmy_45N_8E.epw", "column 14", 9, 13),
        ("tmy3_723170_greensboro.csv", "GHI (W/m^2)", 3, 4),
        ("pvwatts_8760_rackmount.csv", "AC System", 19, 10),
    ],
)
def test_typical_years(name, column, first_line, field):
    rows = rows_of(WEATHER / name, ",")[first_line - 1 :][:8760]
    series = read_file(WEATHER / name, column)
    assert series.is_typical_year
    assert_holds(series, hours(series.year(None), "UTC"), [float(row[field]) for row in rows])


def test_oemof(project):
    prices = [float(row[3]) for row in rows_of("heat_and_prices_2019.csv", ";")[1:]]
    row = {"file": "heat_and_prices_2019.csv", "column": "spot"}
    assert project.prices(row, series_dir=FOLDER).tolist() == prices
    assert min(prices) < 0
