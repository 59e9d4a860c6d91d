from datetime import datetime, timedelta
from math import inf

import pytest

from energy_cli.reading import cells
from energy_cli.reading.anchors import interpolate
from energy_cli.reading.cells import Unreadable
from energy_cli.reading.names import key, nearest
from energy_cli.reading.spreadsheet.grid import ErrorValue, Uncomputed
from energy_cli.reading.unit_labels import parse_unit

# fmt: off
NUMBERS = {
    "12": 12, " 0.5 ": 0.5, "0,2": 0.2, "0,125": 0.125, "1250,125": 1250.125, "1 250,5": 1250.5,
    "1\u00a0250": 1250, "1\u202f250.5": 1250.5, "1'250.5": 1250.5, "1.250,5": 1250.5,
    "1,250.5": 1250.5, "1,250,000": 1250000, "1.250.000": 1250000, "90 %": 0.9, "5,7%": 0.057,
    "1e3": 1000, "1,5E-2": 0.015, "\u22123": -3, "+4": 4, "'7": 7, "∞": inf, "Inf": inf,
    "\uff11\uff0e\uff15": 1.5,
}
NOT_NUMBERS = [
    "1,250", "1.250", "12 34", "1,2,3", "1.250.5", "5 MW", "n/a", "-", "nan", "1_000", "1e999",
    "#DIV/0!", "=1+1", True, datetime(2030, 5, 1), timedelta(hours=1), ErrorValue("#N/A"),
    Uncomputed("A1"),
]
UNITS = [
    ("power", "gw", "GW", 1000), ("energy", "TWh/a", "TWh", 10**6),
    ("energy", "PJ", "PJ", 1e6 / 3.6), ("money", "Mio. EUR", "MEUR", 10**6),
    ("money", "k€", "kEUR", 1000), ("money", "MXN", "MXN", 1),
    ("money", "MMXN", "MMXN", 10**6), ("money", "bn USD", "GUSD", 10**9),
    ("co2", "Mio t", "Mt", 10**6), ("co2", "kilo t", "kt", 1000),
    ("co2", "tCO2", "t", 1), ("spec_co2", "g/kWh", "g/kWh", 0.001),
    ("cost_energy", "ct/kWh", "ct/kWh", 10), ("cost_power", "CHF / kW", "CHF/kW", 1000),
]
# fmt: on


@pytest.mark.parametrize(("text", "number"), NUMBERS.items())
def test_numbers_stored_as_text(text, number):
    assert cells.number(text) == number


@pytest.mark.parametrize("value", NOT_NUMBERS, ids=str)
def test_what_is_no_number_or_could_be_two_is_refused(value):
    with pytest.raises(Unreadable):
        cells.number(value)


def test_years():
    assert {cells.year(value) for value in (2030.0, "2030", " 2030 ", "2030.0")} == {2030}
    for value in (2030.5, "2030s", 20300.0, True, "inf", datetime(2030, 1, 1)):
        with pytest.raises(Unreadable):
            cells.year(value)


def test_yes_and_no():
    assert all(map(cells.yes_or_no, (True, 1.0, "1", "x", "Ja", "YES", "TRUE", "wahr")))
    assert not any(map(cells.yes_or_no, (False, 0.0, "0.0", "No", "nein", "false")))
    for value in ("maybe", 2.0, 10.0):
        with pytest.raises(Unreadable):
            cells.yes_or_no(value)


def test_names_match_whatever_their_case_spaces_and_accent_form():
    assert key(" Wa\u0308rme\u00a0 Netz\u200b") == key("WÄRME NETZ")
    assert key("\uff30\uff36") == key("pv")
    assert key("warme") != key("wärme")


def test_nearest_knows_swaps():
    assert nearest("max_cap", ["cap_min", "cap_max", "max_eout"]) == "cap_max"
    assert nearest("zzz", ["cap_max"]) is None


@pytest.mark.parametrize(("quantity", "text", "label", "size"), UNITS)
def test_unit_labels(quantity, text, label, size):
    unit = parse_unit(quantity, text)
    assert (unit.label, float(unit.size)) == (label, pytest.approx(size))


def test_units_of_another_quantity_are_refused():
    wrong = {"power": "MWh", "energy": "MW", "money": "Mio", "cost_power": "EUR/MWh", "co2": "tons"}
    assert [parse_unit(*pair) for pair in wrong.items()] == [None] * len(wrong)


def test_anchors_are_interpolated_and_held():
    found = interpolate({2040: 30, 2020: 10}, [2010, 2020, 2025, 2040, 2050])
    assert [value for value, _, _ in found] == [10, 10, 15, 30, 30]
    assert found[2][1:] == (2020, 2040)


def test_inf_lifts_the_limit_up_to_its_neighbours():
    found = interpolate({2020: 28, 2030: inf, 2040: 5}, [2015, 2020, 2021, 2039, 2040, 2045])
    assert [value for value, _, _ in found] == [28, 28, inf, inf, 5, 5]
