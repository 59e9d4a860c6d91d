import re
from pathlib import Path

import typer

from energy_cli.cli.app import app
from energy_cli.output import summary
from tests.cli.conftest import DOCUMENTED_KEYS

DOCS = Path(__file__).parents[2] / "docs"
PACKAGE = DOCS.parent / "energy_cli"


def test_the_python_examples_run(capsys, workbook):
    """On a stand-in for the town, which would take seconds."""
    workbook(
        plant="wind",
        years=[["year"], [2045]],
        scenarios=[["scenario"], ["dear"], ["dear_gas"]],
        capex_cost_power=[["subprocess", "value"], ["wind", 1e6]],
    ).rename("town.xlsx")
    names = {}
    for code in re.findall(r"```python\n(.*?)```", (DOCS / "python.md").read_text("utf-8"), re.S):
        exec(code, names)
    assert names["cheap_wind"]["TOTEX"] < names["results"]["TOTEX"]
    assert [run.status for run in names["study"].runs] == ["optimal"] * 2
    assert Path("2045.series.xlsx").exists()
    assert "has no scenario 'cheap_gas'" in capsys.readouterr().out


def test_the_json_page_has_every_key_and_no_other():
    """Each answer that any test of a command reads is held to that page too."""
    tables = (summary._TOTALS, summary._BY_YEAR, summary._OF_STORES, summary._OF_STUDIES)
    assert {key for table in tables for key in table} <= DOCUMENTED_KEYS
    source = " ".join(path.read_text("utf-8").lower() for path in PACKAGE.rglob("*.py"))
    assert [key for key in DOCUMENTED_KEYS if f'"{key}"' not in source] == []


def test_every_flag_is_in_the_manual():
    manual = " ".join((DOCS / f"{page}.md").read_text("utf-8") for page in ("commands", "studies"))
    commands = typer.main.get_command(app).commands
    flags = {flag for command in commands.values() for p in command.params for flag in p.opts}
    assert [flag for flag in flags if flag.startswith("--") and flag not in manual] == []
