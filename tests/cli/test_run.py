import re
from pathlib import Path

import pytest

import energy_cli
from energy_cli import api
from energy_cli.cli import app
from energy_cli.studies import solves
from tests.builders import CESM, needs_cesm

TOO_SMALL = [["subprocess", "value"], ["plant", 0.5]]


@pytest.fixture
def no_solve(monkeypatch):
    monkeypatch.setattr(api, "solve", lambda *_, **__: pytest.fail("the solve was started"))


def test_run_prints_tables_and_writes_beside_the_input(energy, workbook):
    workbook()
    ended = energy("run plant.xlsx")
    assert ended.status == 0
    stages = [line.split()[0].rstrip(":") for line in ended.err.splitlines()]
    assert stages == ["Reading", "Running", "Building", "Solving", "Checking", "Writing"]
    assert "scenario base" in ended.err
    for title in ("Costs", "CO2 emissions (t)", "Active capacity (MW)", "Energy put out (MWh)"):
        assert title in ended.out
    assert re.search(r"plant +8,760", ended.out)
    assert "optimal. TOTEX 439,000 EUR" in ended.out
    assert energy_cli.read_results("plant.results.xlsx")["TOTEX"] == pytest.approx(439_000)


def test_json_is_one_object_and_the_same_each_time(energy, workbook):
    workbook()
    ended = energy("run plant.xlsx --scenario DEAR --json")
    answer = ended.json
    assert (ended.status, answer["status"], answer["scenario"]) == (0, "optimal", "dear")
    assert answer["totex"] == pytest.approx(80 * 8760 + 1000)
    assert answer["cap_active"]["plant"] == {"2030": pytest.approx(1)}
    assert answer["results"] == "plant.dear.results.xlsx"
    assert energy("run plant.xlsx --scenario DEAR --json").out == ended.out


def test_a_lossy_format_comes_with_the_workbook(energy, workbook):
    workbook()
    answer = energy("run plant.xlsx --output out.iamc.csv --json").json
    assert (answer["results"], answer["workbook"]) == ("out.iamc.csv", "out.results.xlsx")
    assert energy_cli.read_results("out.results.xlsx").attrs["status"] == "optimal"


def test_warnings_are_shown_once_and_before_the_solve(energy, workbook):
    workbook(output_profile=[["t", "plant"], [1, 1], [2, 1]])
    ended = energy("run plant.xlsx --json")
    (warning,) = [p for p in ended.json["problems"] if p["severity"] == "warning"]
    assert ended.err.count(warning["message"]) == 1
    assert ended.err.index(warning["message"]) < ended.err.index("Solving")


def test_invalid_input_exits_1_with_its_cell(energy, workbook):
    workbook(efficiency=[["subprocess", "value"], ["plant", "[red]high"]])
    ended = energy("run plant.xlsx --json")
    (problem,) = ended.json["problems"]
    assert (ended.status, ended.json["status"]) == (1, "invalid")
    assert (problem["sheet"], problem["cell"]) == ("efficiency", "B2")
    assert "error: efficiency!B2: " in ended.err
    assert "[red]high" in ended.err


def test_an_infeasible_model_exits_3_and_writes_nothing(energy, workbook):
    path = workbook(cap_max=TOO_SMALL)
    ended = energy("run plant.xlsx --json")
    assert (ended.status, ended.json["status"], ended.json["scenario"]) == (3, "infeasible", "base")
    assert list(Path().iterdir()) == [path]


@pytest.mark.parametrize(
    "arguments",
    [
        "--gap 5",
        "--gap nan",
        "--gap much",
        "--time-limit -1",
        "--method guess",
        "--solver nobody",
        "--solver-option presolve",
        "--solver-option no_such_option=1",
        "--output out.pdf",
        "--outptu out.xlsx",
        "second.xlsx",
    ],
)
def test_wrong_usage_exits_2_and_is_json_too(energy, workbook, arguments):
    workbook()
    ended = energy(f"run plant.xlsx --json {arguments}")
    assert (ended.status, ended.json["status"]) == (2, "invalid")
    assert ended.json["problems"][0]["message"] in ended.err


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ("--output plant.xlsx", "it is the input"),
        ("--output folder.xlsx/../plant.xlsx", "it is the input"),
        ("--output other.xlsx", "does not hold earlier results"),
        ("--output missing/out.xlsx", "there is no folder"),
        ("--output folder.xlsx", "it is a folder"),
        ("--output other.csv", "other.results.xlsx"),
        ("--report", "not an earlier report"),
    ],
)
def test_a_bad_destination_is_refused_before_solving(energy, workbook, no_solve, arguments, reason):
    content = workbook().read_bytes()
    others = [Path(name) for name in ("other.xlsx", "other.results.xlsx", "plant.results.html")]
    for path in others:
        path.write_bytes(content)
    Path("folder.xlsx").mkdir()
    ended = energy(f"run plant.xlsx {arguments}")
    assert (ended.status, ended.out) == (1, "")
    assert reason in ended.err
    assert all(path.read_bytes() == content for path in [Path("plant.xlsx"), *others])


def test_a_stopped_plan_is_written_and_never_called_optimal(energy, workbook, monkeypatch):
    plan = energy_cli.solve(energy_cli.load(workbook())).assign_attrs(status="stopped", gap=0.01)
    monkeypatch.setattr(api, "solve", lambda *_, **__: plan)
    ended = energy("run plant.xlsx")
    assert ended.status == 4
    assert "stopped early" in ended.out
    assert "optimal" not in ended.out + ended.err
    assert energy_cli.read_results("plant.results.xlsx").attrs["status"] == "stopped"
    assert energy("run plant.xlsx --json").json["gap"] == 0.01


@pytest.mark.parametrize("failure", [KeyboardInterrupt, MemoryError, ZeroDivisionError])
@pytest.mark.parametrize("stage", ["load", "solve"])
def test_whatever_stops_a_run_exits_4(energy, workbook, monkeypatch, stage, failure):
    def fail(*_, **__):
        raise failure

    workbook()
    monkeypatch.delenv("ENERGY_DEBUG", raising=False)
    monkeypatch.setattr(api, stage, fail)
    ended = energy("run plant.xlsx --json")
    assert (ended.status, ended.json["status"]) == (4, "stopped")
    assert "Traceback" not in ended.err


@needs_cesm
def test_a_techmap_runs_its_first_scenario_and_converts(energy):
    Path("old.xlsx").write_bytes((CESM / "Techmap" / "TestModel.xlsx").read_bytes())
    Path("series").symlink_to(CESM / "TimeSeries")
    direct = energy("run old.xlsx --series-dir series --json").json
    assert (direct["scenario"], direct["results"]) == ("Base", "old.results.xlsx")
    assert direct["totex"] == pytest.approx(626466151.9595, rel=1e-6)
    assert energy("validate old.xlsx --series-dir series --json").json["scenarios"] == {
        "Base": "valid"
    }
    assert energy("convert old.xlsx --series-dir series --output new.xlsx").status == 0
    assert energy("validate new.xlsx --scenario Base2015").status == 0


@pytest.mark.parametrize(("flag", "gaps"), [("", (1e-6, 1e-4)), ("--gap 1e-6", (1e-6, 1e-6))])
def test_a_gap_that_is_given_holds_for_integers_too(energy, workbook, monkeypatch, flag, gaps):
    heard = []
    monkeypatch.setattr(solves, "run", lambda _, options, watch: heard.append(options))
    workbook()
    energy(f"run plant.xlsx --method interior {flag}")
    assert [(o.gap, o.integer_gap, o.method) for o in heard] == [(*gaps, "interior")]


def test_on_windows_wildcards_stand_for_files_but_not_in_names(energy, workbook, monkeypatch):
    heard = {}
    monkeypatch.setattr(app, "SHELL_EXPANDS", False)
    monkeypatch.setattr(
        api, "ranges", lambda scenario, _, of, **__: heard.update({scenario.path.name: of})
    )
    workbook().rename("plant[1].xlsx")
    energy("range plant[1].x* --output out --of plant* --of=p*")
    assert heard == {"plant[1].xlsx": ["plant*", "p*"]}
