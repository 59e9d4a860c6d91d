"""Made-up data files, and workbooks that name them."""

import numpy as np
import pandas as pd

from energy_cli.reading import open_book
from tests.reading.books import write

COLUMNS = ["parameter", "subprocess", "file", "column", "factor", "time_zone", "data_year"]
COLUMNS += ["year", "scenario"]
SUBPROCESSES = [
    ["subprocess", "input", "output"],
    ["wind", "Dummy", "power"],
    ["grid", "Dummy", "power"],
    ["demand", "power", "Dummy"],
]
PRICE = "opex_cost_energy_profile"


def hours(year=2019, zone=None, freq="h", until=None):
    return pd.date_range(f"{year}", f"{until or year + 1}", freq=freq, tz=zone, inclusive="left")


def lines(stamps, values=None, form="%Y-%m-%d %H:%M"):
    """By default the values count up from 2, so that each tells where it stood."""
    values = np.arange(len(stamps)) + 2 if values is None else values
    return [f"{stamp},{value}" for stamp, value in zip(stamps.strftime(form), values, strict=True)]


class Project:
    def __init__(self, folder):
        self.folder = folder

    def file(self, rows, name="data.csv", header="time,value", encoding="utf-8"):
        text = "\n".join([header, *rows] if header else rows)
        (self.folder / name).write_bytes(text.encode(encoding))
        return name

    def book(self, *rows, settings=None, series_dir=None, **sheets):
        """A row is a dict of its cells. By default it gives the grid its price from data.csv."""
        usual = {"parameter": PRICE, "subprocess": "grid", "file": "data.csv"}
        series = [[(usual | row).get(column) for column in COLUMNS] for row in rows]
        content = {
            "years": [["year"], [2030], [2040]],
            "subprocesses": SUBPROCESSES,
            "settings": [["name", "value"], ["format_version", 2], *(settings or {}).items()],
            "series": [COLUMNS, *series],
        }
        return open_book(write(self.folder / "book.xlsx", content | sheets), series_dir)

    def read(self, *rows, scenario=None, **rest):
        return self.book(*rows or [{}], **rest).scenario(scenario)

    def prices(self, *rows, **rest):
        return self.read(*rows, **rest).data[PRICE].sel(subprocess="grid").to_series()

    def problems(self, severity, *rows, scenario=None, **rest):
        """Those of one severity, as text."""
        found = self.book(*rows or [{}], **rest).attempt(scenario)[1]
        return [str(problem) for problem in found if problem.severity == severity]

    def error(self, *rows, **rest):
        [only] = self.problems("error", *rows, **rest)
        return only

    def warning(self, *rows, **rest):
        [only] = self.problems("warning", *rows, **rest)
        return only
