"""A series written in any layout, zone and resolution reads back the same."""

import os
import random
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest

from tests.reading.series.made_up import hours

CASES = int(os.environ.get("ENERGY_RANDOM_MODELS", 6))
STANDARD_HOURS = {
    **{"UTC": 0, "Europe/Berlin": 1, "Europe/London": 0, "Europe/Dublin": 0, "Asia/Tokyo": 9},
    **{"America/Chicago": -6, "Australia/Sydney": 10, "America/Santiago": -4, "Asia/Kolkata": 5.5},
}
DATES = ["%Y-%m-%d", "%d.%m.%Y", "%d/%m/%Y", "%m/%d/%Y", "%d %b %Y", "%d.%m.%y"]
TIMES = ["%H:%M", "%H:%M:%S", "%I:%M %p"]


def stamp_columns(chance, start, end):
    """The columns that give the time, and whether they say their offset."""
    date, time = chance.choice(DATES), chance.choice(TIMES)
    wall, end = start.tz_localize(None), end.tz_localize(None)
    kind = chance.choice(
        ["plain", "two columns", "span", "hour span", "from and to", "offset", "compact"]
    )
    both = f"{date} {time}"
    make = {
        "plain": lambda: [wall.strftime(both)],
        "two columns": lambda: [wall.strftime(date), wall.strftime(time)],
        "span": lambda: [wall.strftime(both) + " - " + end.strftime(both)],
        "hour span": lambda: [wall.strftime(f"{date} %H:%M-") + end.strftime("%H:%M")],
        "from and to": lambda: [wall.strftime(both), end.strftime(both)],
        "offset": lambda: [[moment.isoformat() for moment in start]],
        "compact": lambda: [(wall + pd.Timedelta(minutes=4)).strftime("%Y%m%d:%H%M")],
    }
    return make[kind](), kind == "offset"


@pytest.mark.parametrize("seed", range(CASES))
def test_a_series_reads_back_the_same(project, seed):
    chance = random.Random(seed)
    zone, site = (chance.choice(list(STANDARD_HOURS)) for _ in range(2))
    year, dt = chance.choice([2019, 2020, 2021]), chance.choice([0.5, 1, 1, 3, 24])
    # One value for each hour of the file's own year. Finer periods swing about it.
    own = hours(year, ZoneInfo(zone))
    truth = np.random.default_rng(seed).integers(-8_000, 400_000, len(own)) / 4
    change = chance.randrange(len(own))
    fine = chance.choice([1, 1, 1, 2, 4] + [6, 12] * (seed >= 6))
    parts = np.where((np.arange(len(own)) < change) == (seed % 2), fine, chance.choice([1, fine]))
    hour = np.repeat(np.arange(len(own)), parts)
    nth = np.arange(len(hour)) - np.repeat(parts.cumsum() - parts, parts)
    minutes = pd.to_timedelta(60 // parts[hour], "min")
    start = own[hour] + nth * minutes
    swing = np.where(parts[hour] % 4 == 0, 8 * (-1) ** nth, 0)

    columns, has_offsets = stamp_columns(chance, start, start + minutes)
    separator, quote = chance.choice([",", ";", "\t"]), chance.choice(["", '"'])
    form = chance.choice(["{:.2f}", "{:,.2f}"])
    marks = str.maketrans(",.", chance.choice([",.", ".,", " ,"]))
    texts = [form.format(value).translate(marks) for value in truth[hour] + swing]
    quote = '"' if separator == "," else quote

    def line(fields):
        return separator.join(f"{quote}{field}{quote}" for field in fields)

    rows = [line([*fields, "7"]) for fields in zip(*columns, texts, strict=True)]
    rows = rows[:: chance.choice([1, -1])]
    header = line([*["when", "time"][: len(columns)], "Größe [MW]", "other"])
    above, below = chance.choice(
        [([], []), (["Made up, in 2024", "", "Site: 4"], ["", "The end."])]
    )
    encoding = chance.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])
    project.file([*above, header, *rows, *below], header=None, encoding=encoding)

    row = {"column": "größe", "time_zone": None if has_offsets else zone}
    scenario = project.read(row, settings={"time_zone": site, "dt": dt})

    ahead = own[0].utcoffset().total_seconds() / 3600
    half_hours = np.roll(np.repeat(truth, 2), round(2 * (STANDARD_HOURS[site] - ahead)))
    expected = half_hours.reshape(-1, round(2 * dt)).mean(axis=1)
    found = scenario.data["opex_cost_energy_profile"].sel(subprocess="grid")
    np.testing.assert_allclose(found, expected, rtol=1e-12, atol=1e-8)
    assert (found["t"].values == hours(year, freq=pd.Timedelta(hours=dt)).values).all()
    assert [problem.severity for problem in scenario.problems] == ["note"]
