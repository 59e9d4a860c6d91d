from pathlib import Path

import openpyxl
import pytest

from energy_cli.cli.app import execute
from tests.cli import conftest as commands

# A flat 1 MW. Coal costs 10 EUR/MWh and emits 1 t/MWh; wind costs 30 EUR/MWh in capacity.
SHEETS = {
    "years": [["year"], [2030]],
    "subprocesses": [
        ["subprocess", "input", "output"],
        ["coal", "Dummy", "power"],
        ["wind", "Dummy", "power"],
        ["demand", "power", "Dummy"],
    ],
    "opex_cost_energy": [["subprocess", "value", "scenario"], ["coal", 10], ["coal", 20, "dear"]],
    "opex_cost_power": [["subprocess", "value"], ["wind", 30 * 8760]],
    "spec_co2": [["subprocess", "value"], ["coal", 1]],
    "min_eout": [["subprocess", "value"], ["demand", 8760]],
    "output_profile": [["t", "demand"], [1, 1], [2, 1]],
    "scenarios": [["scenario", "based_on"], ["dear", "base"]],
}


class Ended(commands.Ended):
    def of_runs(self, key):
        return [run.get(key) for run in self.json["runs"]]


@pytest.fixture
def workbook(tmp_path, monkeypatch):
    """plant.xlsx, in an empty folder. Call it to write it anew with other sheets."""
    monkeypatch.chdir(tmp_path)

    def write(**sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in (SHEETS | sheets).items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        book.save("plant.xlsx")
        return Path("plant.xlsx")

    write()
    return write


@pytest.fixture
def energy(capsys, workbook):
    def run(line):
        status = execute(line.split())
        return Ended(status, *capsys.readouterr())

    return run
