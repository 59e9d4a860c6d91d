import json
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import openpyxl
import pytest

from energy_cli.cli.app import execute

# One plant at 50 EUR/MWh and 1000 EUR/MW meets a flat 1 MW.
PLANT = {
    "years": [["year"], [2030]],
    "subprocesses": [
        ["subprocess", "input", "output"],
        ["plant", "Dummy", "power"],
        ["demand", "power", "Dummy"],
    ],
    "opex_cost_energy": [["subprocess", "value", "scenario"], ["plant", 50], ["plant", 80, "dear"]],
    "opex_cost_power": [["subprocess", "value"], ["plant", 1000]],
    "min_eout": [["subprocess", "value"], ["demand", 8760]],
    "output_profile": [["t", "demand"], [1, 1], [2, 1]],
    "scenarios": [["scenario", "based_on"], ["dear", "base"]],
}

_JSON_PAGE = (Path(__file__).parents[2] / "docs" / "json.md").read_text("utf-8")
DOCUMENTED_KEYS = set(
    re.findall(r"`(\w+)`", " ".join(re.findall(r"^\| (`.*?) \|", _JSON_PAGE, re.M)))
)


def keys_of(answer):
    """Ours, at any depth, without those that are the user's names, years or units."""
    nested = [item for value in answer.values() if isinstance(value, list) for item in value]
    nested += [answer.get("costs", {}), *answer.get("instances", {}).values()]
    return set(answer).union(*(keys_of(item) for item in nested if item and isinstance(item, dict)))


@dataclass
class Ended:
    status: int
    out: str
    err: str

    @property
    def json(self):
        answer = json.loads(self.out, parse_constant=pytest.fail)
        assert keys_of(answer) <= DOCUMENTED_KEYS
        return answer


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def energy(capsys):
    """Run a command line in this process, which saves seconds of imports."""

    def run(line):
        status = execute(line.split())
        return Ended(status, *capsys.readouterr())

    return run


@pytest.fixture
def launch(monkeypatch):
    """Start the real process."""
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parents[2]))
    started = []

    def start(line, *python_options):
        command = [sys.executable, *python_options, "-m", "energy_cli", *line.split()]
        started.append(subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE))
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.wait()


@pytest.fixture
def workbook():
    """Write plant.xlsx, with the given sheets in place of its own."""

    def write(plant="plant", **sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in (PLANT | sheets).items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append([plant if value == "plant" else value for value in row])
        book.save("plant.xlsx")
        return Path("plant.xlsx")

    return write
