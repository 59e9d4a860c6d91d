"""One series in random layouts, zones and conventions: it reads back, or the user is told."""

import gzip
import os
import random
from datetime import timedelta

import numpy as np
import pandas as pd
import pytest

from energy_cli.reading.cells import Unreadable
from energy_cli.reading.series.value_doubts import doubt_unit
from tests.reading.series.made_up import assert_holds, days_from, read_file

CASES = 5 * int(os.environ.get("ENERGY_RANDOM_MODELS", 6))
EVES_OF_CHANGES = {
    "Europe/Berlin": ["2023-03-25", "2023-10-28"],
    "Europe/London": ["2019-03-30", "2019-10-26"],
    "America/Los_Angeles": ["2022-03-12", "2022-11-05"],
    "Australia/Adelaide": ["2021-04-03", "2021-10-02"],
    "Asia/Kolkata": [],
    "Etc/GMT+5": [],
}
DATES = ["%Y-%m-%d", "%d.%m.%Y", "%d-%b-%Y", "%Y%m%d", "%Y;%m;%d"]


def time_columns(chance, starts, length):
    """The headers, each row's fields, and what the stamps mark if the file leaves that open."""
    date = chance.choice(DATES)
    dated = "Year;Month;Day" if ";" in date else "Date"
    walls = starts.tz_localize(None)
    kind = chance.choice(["start", "end", "end on new clock", "end at 24:00", "number", "span"])
    if kind == "number":
        numbers = (starts - starts.normalize()) // length + 1
        return (
            f"{dated};Period",
            [f"{s:{date}};{n}" for s, n in zip(starts, numbers, strict=True)],
            None,
        )
    if kind == "span":
        return f"{dated};Time", [f"{w:{date};%H:%M} - {w + length:%H:%M}" for w in walls], None
    is_said = chance.random() < 0.5
    header = "Time" + (" (start)" if kind == "start" else " (period ending)") * is_said
    edge = None if is_said else kind.split()[0]
    if kind == "end at 24:00":
        times = (f"{w + length:%H:%M}".replace("00:00", "24:00") for w in walls)
        return (
            f"{dated};{header}",
            [f"{w:{date}};{t}" for w, t in zip(walls, times, strict=True)],
            edge,
        )
    stamps = {"start": walls, "end": walls + length}.get(kind, starts + length)
    if date == "%Y%m%d":
        return header, stamps.strftime("%Y%m%d%H%M"), edge
    time = chance.choice(["%H:%M", "%I:%M:%S %p"])
    if ";" in date or chance.random() < 0.5:
        return f"{dated};{header}", stamps.strftime(f"{date};{time}"), edge
    return header, stamps.strftime(f"{date} {time}"), edge


def write_series(chance, path):
    """The truth, and what has to be typed to get it."""
    zone = chance.choice(list(EVES_OF_CHANGES))
    first = chance.choice([*EVES_OF_CHANGES[zone], "2020-02-27", "2021-07-14"])
    length = timedelta(minutes=chance.choice([15, 30, 60]))
    starts = days_from(first, zone, length, chance.choice([2, 3, 4]))
    power = np.array([chance.randrange(-400, 40_000) for _ in starts], float)
    header, times, edge = time_columns(chance, starts, length)
    is_energy, places = (
        chance.random() < 0.4,
        chance.choice([["A"], ["A"], ["North 1", "A", "B|C"]]),
    )
    written = power * (length / timedelta(hours=1) if is_energy else 1)
    mark = chance.choice(".,")
    texts = [f"{value:.2f}".replace(".", mark) for value in written]
    hole = chance.randrange(1, len(starts) - 1)
    texts[hole], power[hole] = chance.choice(["-9999", "-9900", "ND", ""]), np.nan
    rows = [
        (n, f"{place};{time};{text if place == 'A' else '7'};checked")
        for place in places
        for n, (time, text) in enumerate(zip(times, texts, strict=True))
    ]
    rows = [row for _, row in (sorted(rows) if chance.random() < 0.5 else rows)]
    above = chance.choice(["", f"Time zone: {zone}", f"site;timezone;height\n4;{zone};12"])
    header = f"Place;{header};Load [{'kWh' if is_energy else 'kW'}];Status;Remark"
    table = [*above.splitlines(), header, *rows[:: chance.choice([1, 1, -1])]]
    separator = chance.choice(";,\t")
    quote = '"' if separator == "," and mark == "," else chance.choice(["", '"'])
    text = "\n".join(separator.join(quote + f + quote for f in row.split(";")) for row in table)
    path.write_bytes(chance.choice([bytes, gzip.compress])(text.encode()))
    typed = {
        "zone": None if above else zone,
        "stamps": edge,
        "values": "energy" if is_energy else None,
    }
    typed["where"] = "Place = A" if len(places) > 1 else None
    return starts, pd.Series(power), {name: value for name, value in typed.items() if value}


@pytest.mark.parametrize("seed", range(CASES))
def test_it_reads_back_and_nothing_that_is_left_unsaid_goes_wrong_in_silence(tmp_path, seed):
    path = tmp_path / "data.csv"
    starts, power, typed = write_series(random.Random(seed), path)
    series = read_file(path, **typed)
    assert_holds(series, starts, power)
    assert series.doubts == []
    for left_out in typed:
        column = "time_zone" if left_out == "zone" else left_out
        try:
            series = read_file(path, **{k: v for k, v in typed.items() if k != left_out})
        except Unreadable as fault:
            assert f"'{column}'" in fault.remedy and "elete" not in fault.remedy
            continue
        doubts = [*series.doubts, *doubt_unit(series, False)]
        if not (series.is_zone_assumed or any(f"'{column}'" in doubt.remedy for doubt in doubts)):
            assert_holds(series, starts, power)
