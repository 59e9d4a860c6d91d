"""The sheet `weather`, on made-up weather in each publisher's layout, and on real files."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from energy_cli.reading.weather.wind import farm_curve
from tests.reading.books import errors, read, write
from tests.reading.test_short_form import table
from tests.reading.weather_files import (
    epw,
    local,
    nsrdb,
    open_meteo,
    plain,
    pvgis_hourly,
    pvgis_json,
    pvgis_tmy,
    sky,
    tmy3,
)

REAL = Path(__file__).parents[3] / "shared" / "weather"
PROFILE = {"pv": "availability", "wind": "availability", "heat": "output", "cop": "efficiency"}


@pytest.fixture
def book(tmp_path):
    def make(text, *rows, zone="UTC+2", **sheets):
        if text:
            (tmp_path / "w.csv").write_text(text, encoding="utf-8")
        rows = [{"subprocess": row["model"], "model": None, "file": "w.csv"} | row for row in rows]
        names = dict.fromkeys(row["subprocess"] for row in rows)
        frame = {
            "settings": [["name", "value"], ["format_version", 3], ["time_zone", zone]],
            "years": [["year"], [2030]],
            "subprocesses": [["subprocess", "input", "output"], *([n, "a", "b"] for n in names)],
        }
        return write(tmp_path / "book.xlsx", frame | {"weather": table(*rows)} | sheets)

    return make


def profile(scenario, name):
    return scenario.data[f"{PROFILE[name]}_profile"].sel(subprocess=name).values


def warnings(scenario):
    return {str(p.cell): str(p) for p in scenario.problems if p.severity == "warning"}


EAST, WIND, HEAT, COP = {"model": "pv", "azimuth": 90}, *({"model": m} for m in list(PROFILE)[1:])
ALL_FIVE = "air ghi dni dhi wind", "time (UTC),temp_air,ghi,dni,dhi,wind_speed"


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    make = book.__wrapped__(tmp_path_factory.mktemp("plain"))
    return read(make(plain(sky(), *ALL_FIVE), EAST, WIND, HEAT, COP))


@pytest.mark.parametrize(
    "text",
    [lambda: epw(local(sky())), tmy3, nsrdb, pvgis_tmy, pvgis_hourly, pvgis_json, open_meteo],
    ids=["epw", "tmy3", "nsrdb", "pvgis_tmy", "pvgis_hourly", "pvgis_json", "open_meteo"],
)
def test_each_layout_gives_the_same_profiles(book, expected, text):
    scenario = read(book(text(), EAST, WIND, HEAT, COP))
    assert warnings(scenario) == {}
    for name in ("wind", "cop"):
        assert_allclose(
            profile(scenario, name), profile(expected, name), atol=0.05 * (name == "cop") + 1e-3
        )
    assert_allclose(profile(scenario, "heat"), profile(expected, "heat"), atol=0.03)
    east, reference = profile(scenario, "pv"), profile(expected, "pv")
    assert east.sum() == pytest.approx(reference.sum(), rel=0.02)
    assert np.corrcoef(east, reference)[0, 1] > 0.97


@pytest.mark.parametrize("zone", [3, -5])
def test_a_wrong_zone_is_set_right_by_the_sun_for_every_model(book, expected, zone):
    scenario = read(book(epw(local(sky()), zone), COP, EAST))
    assert list(warnings(scenario)) == ["weather!C2"]
    assert "type UTC+02:00 in 'time_zone'" in warnings(scenario)["weather!C2"]
    for name in ("cop", "pv"):
        assert_allclose(profile(scenario, name), profile(expected, name), atol=2e-3)
    assert not warnings(read(book(None, COP | {"time_zone": "UTC+2"})))


def test_a_zone_that_is_not_stated_is_taken_from_the_sun(book):
    stated = profile(read(book(plain(), EAST)), "pv")
    scenario = read(book(plain(local(sky()), header="time,temperature,ghi"), EAST))
    assert not warnings(scenario)
    assert_allclose(profile(scenario, "pv"), stated, atol=2e-3)


def test_a_file_without_a_place_needs_the_right_one(book):
    def refused(**place):
        return errors(book(plain(place=False), EAST | place))

    assert "does not say where" in refused()["weather!C2"]
    assert "negative in the west" in refused(latitude=40, longitude=-30)["weather!F2"]
    assert "do not fit the sun" in refused(latitude=-40, longitude=30)["weather!E2"]
    assert "Give both" in refused(latitude=40)["weather"]
    assert not warnings(read(book(None, EAST | {"latitude": 40, "longitude": 30})))


def test_sunlight_on_a_plane_serves_only_that_plane(book):
    assert "slope of 0" in errors(book(pvgis_hourly(35), EAST))["weather!D2"]
    scenario = read(book(None, {"model": "pv", "tilt": 35}))
    assert "tilt of 35° and an azimuth of 170°" in scenario.problems[0].message


def test_heat_and_cop_follow_their_formulas(book):
    """Half the year is at -5 °C and half at 25 °C, in a file of days that is only temperatures."""
    days = pd.date_range("2019", periods=365)
    text = "Datum;Wert\n" + "".join(f"{d:%d.%m.%Y};{-5 if d.month < 7 else 25}\n" for d in days)
    rows = [
        {"subprocess": name, "model": "cop", "heat_source": source, "supply_temperature": supply}
        for name, source, supply in (
            ("cop", None, None), ("floor", "air", "Floor"),
            ("well", "water", 55), ("hot", "air", 130),
        )
    ]  # fmt: skip
    scenario = read(book(text, *rows, HEAT | {"hot_water": 0.2}, zone=None))

    def air(rise):
        return 0.85 * (6.08 - 0.0941 * rise + 0.000464 * rise**2)

    well, least = 0.85 * (9.99 - 0.2049 * 50 + 0.001249 * 2500), air(0.0941 / 0.000928)
    cop = scenario.data["efficiency_profile"].values[:4, [2000, 7000]]
    assert_allclose(cop, [[air(50), air(15)], [air(37.5), air(15)], [well] * 2, [least] * 2])
    heat = profile(scenario, "heat").reshape(365, 24)
    assert heat[300].mean() == pytest.approx(0.2 * heat.mean())
    assert heat[100, 7] > 1.5 * heat[100, 2]
    assert heat[0].mean() < heat[2].mean() < heat[20].mean()
    assert "only 1.11" in warnings(scenario)["weather!C5"]


def test_the_soil_is_steadier_than_the_air(book):
    ground = {"subprocess": "ground", "model": "cop", "heat_source": "ground"}
    cop = read(book(plain(), COP, ground)).data["efficiency_profile"].values[:, :744]
    assert 3.5 < cop[1].mean() < 4.5 and cop[0].mean() < 3


def test_wind_by_hand(book):
    rated = (350 / (0.5 * 1.225 * 0.44)) ** (1 / 3)
    speeds = np.array([0, 1.5, rated / 2, 16, 45])
    assert_allclose(farm_curve(speeds, 350), [0, 0, (1 + 3 * 0.12**2) / 8, 1, 0], atol=2e-3)
    header = "time (UTC),wind_speed_10m,wind_speed_100m (m/s)"
    text = plain(sky().assign(air=4, wind=7), "air wind", header)
    for row, speed in (
        (WIND, 7),
        (WIND | {"hub_height": 20, "roughness": 0.1}, 4 * np.log(200) / np.log(100)),
        (WIND | {"mean_speed": 8}, 8),
    ):
        found = profile(read(book(text, row)), "wind")
        assert_allclose(found, 0.9 * farm_curve(np.array(speed), 350))


def test_several_years_keep_their_weather_together(book):
    text, years = plain(sky(2018, 2019), *ALL_FIVE), {"data_year": "2018-2019"}
    later = [
        {"model": m, "file": None, "data_year": 2019, "scenario": "cold"} for m in ("heat", "pv")
    ]
    path = book(text, HEAT | years, COP | years, EAST | years, *later)
    both = read(path)
    assert not warnings(both)
    assert both.data["period"].values[[0, -1]].tolist() == ["2018", "2019"]
    heat, cop, east = (profile(both, name).reshape(2, -1) for name in ("heat", "cop", "pv"))
    assert heat[1].sum() > 1.2 * heat[0].sum() and cop[1].mean() < cop[0].mean()
    cold = read(path, "cold")
    assert_allclose(profile(cold, "pv")[:8760], east[1])
    assert "do not fall together" in warnings(cold)["weather!D3"]


def test_holes_are_bridged_or_refused_by_their_line(book):
    weather = local(sky())
    weather.iloc[100:102, 0] = 99.9
    scenario = read(book(epw(weather), COP, WIND))
    assert "lines 109 to 110" in warnings(scenario)["weather!C2"]
    assert 2 < profile(scenario, "cop")[100] < 3
    worded = plain().replace(",0.0\n", ",off\n", 1)
    assert "1 hole" in warnings(read(book(worded, EAST | {"no_value": "off"})))["weather!C2"]
    weather.iloc[100:110, 0] = 99.9
    assert list(errors(book(epw(weather), WIND, COP))) == ["weather!C3"]


@pytest.mark.parametrize(
    ("text", "row", "words"),
    [
        (lambda: plain(sky().assign(air=sky().air + 273)), HEAT, "°C, °F or K"),
        (lambda: plain(header="time,temperature,ghi (J/cm2)"), EAST, "W/m²"),
        (lambda: plain(header="time,first,second"), HEAT, "'first' or 'second'"),
        (lambda: plain(columns="air", header="time,temperature"), EAST, "hold the sunlight"),
        (lambda: plain(columns="ghi", header="time,ghi"), COP, "hold the temperature"),
        (plain, WIND, "hold the wind speed"),
        (lambda: plain(sky()[::6]), EAST, "too coarse"),
        (lambda: plain(sky()[::168]), HEAT, "less than one value a day"),
        (lambda: "temperature\n" + "5\n6\n" * 4380, HEAT, "no stamps"),
        (lambda: epw(sky()).replace("2018,3,", "2018,x,"), HEAT, "begins like an EPW file"),
        (lambda: pvgis_json()[:9000], HEAT, "JSON file of PVGIS"),
        (lambda: pvgis_tmy()[:99_000], HEAT, "no values for"),
        (lambda: "", HEAT | {"file": "https://example.org/a.epw"}, "nothing is fetched"),
    ],
)
def test_a_file_that_will_not_do_is_refused_with_its_cell(book, text, row, words):
    assert words in errors(book(text(), row))["weather!C2"]


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ({"model": "pv", "azimuth": -90}, "90 east"),
        ({"model": "pv", "losses": 14}, "type 0.14"),
        ({"model": "cop", "supply_temperature": "pipes"}, "radiators or floor"),
        ({"model": "cop", "heat_source": 10}, "air, ground or water"),
        ({"model": "wind", "hub_height": "100 m"}, "without a unit"),
    ],
)
def test_a_wrong_cell_is_named(book, row, words):
    assert words in errors(book(plain(), row))["weather!D2"]


@pytest.mark.parametrize(
    ("row", "more", "words"),
    [
        ({"model": "pv", "azimuth": 0}, {}, "away from the equator"),
        ({"model": "pv", "losses": 0.9}, {}, "800 to 2,000"),
        (WIND | {"hub_height": 5}, {}, "sheltered"),
        (WIND | {"mean_speed": 3}, {}, "1,800 to 4,800"),
        (HEAT | {"heating_limit": 0}, {}, "never cold enough"),
        (HEAT | {"heating_limit": 2}, {}, "3 to 6 is usual"),
        (HEAT | {"tilt": 30}, {}, "no effect on the model 'heat'"),
        (HEAT, {"zone": "America/Denver"}, "keeps about UTC+02:00"),
        (
            HEAT,
            {
                "zone": None,
                "level_min_profile": [["t", "heat"], [1, 0]],
                "time_steps": [["t"], [1]],
            },
            "in UTC",
        ),
    ],
)
def test_the_implausible_is_warned_of(book, row, more, words):
    (found,) = warnings(read(book(plain(sky(), *ALL_FIVE), row, **more))).values()
    assert words in found


def test_a_profile_comes_from_one_place(book):
    series = [
        ["parameter", "subprocess", "file", "column"],
        ["output_profile", "heat", "w.csv", "ghi"],
    ]
    assert "one place only" in errors(book(plain(), HEAT, series=series))["weather!C2"]


def test_an_older_workbooks_own_sheet_of_weather_is_left_alone(minimal):
    scenario = read(minimal(weather=[["day", "rain"], [1, 3.5]]))
    assert "taken for your own" in warnings(scenario)["weather"]


@pytest.fixture
def real(book, tmp_path):
    def read_real(name, zone, *rows):
        shutil.copyfile(REAL / name, tmp_path / name)
        return read(book(None, *(row | {"file": name} for row in rows), zone=zone))

    return read_real


@pytest.mark.reference(folder=REAL)
@pytest.mark.parametrize(
    ("name", "zone", "hours", "peak", "cop"),
    [
        ("pvgis_tmy_45N_8E.csv", "Europe/Rome", 1323, 3.8, 3.34),
        ("pvgis_tmy_45N_8E.epw", "Europe/Rome", 1323, 3.8, 3.34),
        ("tmy3_723170_greensboro.csv", "America/New_York", 1374, 5.7, 2.96),
    ],
)
def test_real_weather_gives_the_reference_figures(real, name, zone, hours, peak, cop):
    scenario = real(name, zone, {"model": "pv"}, HEAT, COP, WIND)
    heat = profile(scenario, "heat")
    assert profile(scenario, "pv").sum() == pytest.approx(hours, rel=0.005)
    assert heat.max() / heat.mean() == pytest.approx(peak, rel=0.11)
    assert heat.sum() / (heat / profile(scenario, "cop")).sum() == pytest.approx(cop, rel=0.04)
    assert list(warnings(scenario)) == ["weather!C5", *["weather!C2"] * name.endswith("epw")]


@pytest.mark.reference(folder=REAL)
def test_pvwatts_is_matched_hour_by_hour(real):
    name, row = "pvwatts_8760_rackmount.csv", {"model": "pv", "tilt": 20, "losses": 0.1408}
    ours = profile(real(name, "America/Denver", row), "pv")
    theirs = pd.read_csv(REAL / name, skiprows=17, nrows=8760).iloc[:, -1] / 4000
    assert ours.sum() == pytest.approx(theirs.sum(), rel=0.005)
    assert np.corrcoef(ours, theirs)[0, 1] > 0.9995


@pytest.mark.reference(folder=REAL)
def test_the_same_weather_in_two_layouts_lights_an_east_roof_alike(real):
    csv, other = (real(f"pvgis_tmy_45N_8E.{end}", "Europe/Rome", EAST) for end in ("csv", "epw"))
    assert_allclose(profile(other, "pv"), profile(csv, "pv"), atol=2e-3)
