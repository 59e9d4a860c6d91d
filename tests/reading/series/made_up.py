"""Made-up data files, and workbooks that name them."""

import numpy as np
import pandas as pd

from energy_cli.reading import open_book
from energy_cli.reading.series.files import DataFile
from energy_cli.reading.series.series import Conventions, read_series
from tests.reading.books import write

COLUMNS = ["parameter", "subprocess", "file", "column", "factor", "time_zone", "data_year"]
COLUMNS += ["year", "scenario"]
LATER = ["stamps", "values", "where", "no_value"]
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


def days_from(first, zone, freq="h", count=2):
    """The starts of the periods of some local days."""
    ends = (
        pd.Timestamp(first, tz=zone),
        pd.Timestamp(pd.Timestamp(first) + pd.Timedelta(days=count), tz=zone),
    )
    return pd.date_range(*ends, freq=freq, inclusive="left")


def power_at(starts):
    """It tells the hour of the day in UTC."""
    return 100 + starts.tz_convert("UTC").hour.to_numpy()


def read_file(path, column=None, zone=None, setting=None, **conventions):
    return read_series(
        DataFile.read(path).column(column), zone, setting, Conventions(**conventions)
    )


def assert_holds(series, starts, power):
    seconds = starts.as_unit("s").asi8
    assert series.periods.start.tolist() == seconds.tolist()
    assert series.periods.end.tolist() == [*seconds[1:], 2 * seconds[-1] - seconds[-2]]
    np.testing.assert_allclose(series.values[series.periods.position], power, rtol=1e-12)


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
        columns = COLUMNS + [column for column in LATER if any(column in row for row in rows)]
        series = [[(usual | row).get(column) for column in columns] for row in rows]
        settings = {"format_version": 3} | (settings or {})
        content = {
            "years": [["year"], [2030], [2040]],
            "subprocesses": SUBPROCESSES,
            "settings": [["name", "value"], *settings.items()],
            "series": [columns, *series],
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
