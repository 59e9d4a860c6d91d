"""The page of inputs."""

import html
import json
import re

import numpy as np
import pandas as pd
import pytest

from energy_cli.basics.problems import InvalidInput
from energy_cli.reading import open_book
from energy_cli.report.inputs import write_inputs
from tests.reading.books import FULL, MINIMAL, TECHMAP, write

HOURS = np.arange(72)


class InputsPage:
    def __init__(self, folder, sheets, cells=None, scenario=None):
        book = open_book(write(folder / "book.xlsx", sheets, cells))
        self.found = write_inputs(book, folder / "page.html", scenario)
        self.text = (folder / "page.html").read_text("utf-8")
        self.body = self.text[self.text.index("<main") : self.text.index("</main>")]
        self.figures = json.loads(re.search(r'id="figures">(.*?)</script>', self.text)[1])

    def rows(self, title):
        """Of the first table with that title."""
        card = self.body.split(f"<h3>{title}</h3>")[1].split("<h3>")[0]
        rows = (re.findall(r"<td[^>]*>(.*?)</td>", row) for row in card.split("<tr")[2:])
        return [[" ".join(html.unescape(cell).split()) for cell in row] for row in rows]


def test_each_subprocess_is_shown_whole_and_scenarios_by_what_differs(tmp_path):
    page = InputsPage(tmp_path, FULL)
    assert page.rows("wind") == [
        ["cap_max", "2020: 10 · 2030: 20 · 2040: 30", "GW", "C2:D2"],
        ["efficiency", "0.9", "", "B2"],
        ["availability_profile", "0.2 to 0.8, mean 0.5", "", "B1"],
    ]
    assert ["discount_rate", "0.05", "", "settings!B3"] in page.rows("Settings, limits and groups")
    assert page.rows("dear") == [["efficiency", "wind", "0.9", "0.8", "efficiency!B3"]]
    assert [row[0] for row in page.rows("dearer")] == ["co2_price (EUR/t)", "efficiency"]
    assert "4,380 full-load hours" in page.body and "How the system is connected" in page.body
    assert InputsPage(tmp_path, FULL, scenario="DEAR").rows("base")[0][2:4] == ["0.8", "0.9"]
    with pytest.raises(InvalidInput, match="no scenario"):
        InputsPage(tmp_path, FULL, scenario="cheap")


def test_a_profile_is_drawn_by_day_and_hour_in_each_year(tmp_path):
    rows = [[int(h) + 1, h / 100, None] for h in HOURS] + [[int(h) + 1, 0.5, 2040] for h in HOURS]
    page = InputsPage(tmp_path, MINIMAL | {"availability_profile": [["t", "wind", "year"], *rows]})
    first, _, last = (figure["traces"][0] for figure in page.figures)
    assert first["z"] == (HOURS.reshape(3, 24).T / 100).tolist()
    assert (first["x"], last["z"][5]) == (["day 1", "day 2", "day 3"], [0.5] * 3)


def test_the_days_of_several_years_are_marked_by_year(tmp_path):
    stamps = pd.date_range("2017", "2020", freq="12h", inclusive="left").to_pydatetime()
    profile = [["t", "wind"], *([stamp, 0.5] for stamp in stamps)]
    (figure,) = InputsPage(tmp_path, MINIMAL | {"availability_profile": profile}).figures
    axis = figure["layout"]["xaxis"]
    assert (axis["tickvals"], axis["ticktext"]) == ([0, 365, 730], ["2017", "2018", "2019"])


def test_regions_are_pooled_by_technology_and_shown_one_by_one(tmp_path):
    regions = ["a", "b", "c", "d", "e"]
    sheets = {
        "settings": [["name", "value"], ["format_version", 2]],
        "regions": [["region"], *([name] for name in regions)],
        "cap_max": [["subprocess", "value"], *([f"wind@{r}", n] for n, r in enumerate(regions))],
        "efficiency": [["subprocess", "value", "scenario"], ["wind", 0.9], ["wind@b", 0.7]],
        "min_eout": [["subprocess", "value", "scenario"], ["demand", 1, "more"], ["land", 2]],
        "groups": [["group", "subprocess", "factor"], ["land", "wind@a", 3], ["land", "wind@b"]],
    }
    page = InputsPage(tmp_path, MINIMAL | sheets)
    assert [row[1] for row in page.rows("wind")] == [
        "varies: 0 to 4",
        "0.9 (a, c, d and e)",
        "0.7 (b)",
    ]
    assert page.rows("wind@c")[0] == ["cap_max", "2", "MW", "B4"]
    assert [row[1] for row in page.rows("more")] == ["demand in a, b, c and 2 more"]
    system = {row[0]: row[1] for row in page.rows("Settings, limits and groups")}
    assert (system["group land"], system["min_eout of group land"]) == (
        "wind@a times 3; wind@b",
        "2",
    )


def test_a_workbook_with_errors_is_shown_as_far_as_it_can_be_read(tmp_path):
    page = InputsPage(tmp_path, FULL, {"efficiency!B2": "<b>much</b>"})
    assert page.found.status == "invalid" and "This scenario has errors" in page.body
    kind, text, cell = page.rows("Problems found")[0]
    assert (kind, cell, "<b>much</b>" in text, "<b>" in page.body) == (
        "Error",
        "efficiency!B2",
        True,
        False,
    )
    assert page.rows("wind")[0][0] == "cap_max"
    assert (
        "no sheet 'years'"
        in InputsPage(tmp_path, FULL | {"years": None}).rows("Problems found")[0][1]
    )


def test_a_techmap(tmp_path):
    (tmp_path / "some.txt").write_text("1 3")
    (tmp_path / "breeze.txt").write_text("0.2 0.5 0.8")
    page = InputsPage(tmp_path, TECHMAP)
    assert page.rows("wind")[0][::3] == ["cap_max", "E4"] and page.figures[0]["traces"][0]["y"] == [
        0.2,
        0.8,
    ]
