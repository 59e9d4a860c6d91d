"""What only a real process shows. Each launch costs seconds, so there are few."""

import json
import os
import re
import signal
from pathlib import Path

import pytest

HEAVY = {"numpy", "pandas", "xarray", "linopy", "highspy", "plotly", "openpyxl", "rich", "pvlib"}


def imported_by(process):
    report = process.communicate()[1].decode()
    assert process.returncode == 0, report[-2000:]
    return set(re.findall(r"\| +(\w+)", report))


def test_help_imports_nothing_heavy(launch):
    assert imported_by(launch("--help", "-X", "importtime")) & {"typer", *HEAVY} == {"typer"}


def test_validate_imports_no_solver(launch, workbook):
    workbook()
    imported = imported_by(launch("validate plant.xlsx", "-X", "importtime"))
    assert imported & {"xarray", "linopy", "highspy", "plotly"} == {"xarray"}


def test_a_legacy_code_page_gets_what_it_can_show(launch, workbook, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    workbook(plant="Müll 太陽")
    process = launch("run plant.xlsx")
    out = process.communicate()[0].decode("cp1252")
    assert process.returncode == 0
    assert "Müll ??" in out
    assert "-----" in out


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot send Ctrl-C to a single process")
def test_ctrl_c_inside_a_chatty_solver_leaves_one_json_object(launch):
    country = Path(__file__).parents[2] / "scenarios" / "country.xlsx"
    Path("country.xlsx").write_bytes(country.read_bytes())
    chatty = "--solver-option output_flag=true --solver-option log_to_console=true"
    process = launch(f"run country.xlsx --json --method direct {chatty}")
    assert any(line.startswith(b"Running HiGHS") for line in process.stderr)
    process.send_signal(signal.SIGINT)
    out, err = process.communicate(timeout=60)
    assert (process.returncode, json.loads(out)["status"]) == (4, "stopped")
    assert b"interrupted" in err
    assert b"Traceback" not in err


def test_what_a_solver_prints_from_python_stays_out_of_the_json(launch):
    """As Gurobi prints its licence. This stand-in for the file's reader needs no solver."""
    Path("sitecustomize.py").write_text(
        "from energy_cli import api\n"
        "api.load = lambda *_, **__: print('Restricted licence') or 1 / 0\n"
    )
    os.environ["PYTHONPATH"] += f"{os.pathsep}{Path.cwd()}"  # `launch` restores it
    out, err = launch("pareto plant.xlsx --output out --json").communicate()
    assert json.loads(out)["status"] == "stopped"
    assert b"Restricted licence" in err
