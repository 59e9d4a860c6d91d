from pathlib import Path

import openpyxl
import pandas as pd
import pytest
import typer

import energy_cli
from energy_cli.authoring import EXAMPLES
from energy_cli.cli.app import app
from tests.cli.conftest import PLANT

COMMANDS = typer.main.get_command(app).commands


def test_version(energy):
    assert energy("--version").out == f"energy {energy_cli.__version__}\n"


@pytest.mark.parametrize("command", COMMANDS)
def test_every_option_is_in_the_help_and_the_manual(energy, command):
    manual = "".join(
        page.read_text("utf-8") for page in (Path(__file__).parents[2] / "docs").glob("*.md")
    )
    ended = energy(f"{command} --help")
    assert ended.status == 0
    assert command in energy("").out
    for parameter in COMMANDS[command].params:
        assert parameter.help
        if parameter.opts[0].startswith("--"):
            assert parameter.opts[0] in manual


def test_a_misspelt_command_gets_the_nearest(energy):
    ended = energy("valdate plant.xlsx")
    assert (ended.status, ended.out) == (2, "")
    assert "validate" in ended.err


def test_template_takes_years_and_never_overwrites(energy):
    assert energy("template --years 2025,2035 --time-steps 3").status == 0
    years = [row[0] for row in openpyxl.load_workbook("scenario.xlsx")["years"].values]
    assert [year for year in years if isinstance(year, int)] == [2025, 2035]
    assert energy("template").status == 1


@pytest.mark.parametrize(
    "arguments",
    ["--years soon", "--time-steps 0", "--example mars", "--example tiny --years 2030", "a.csv"],
)
def test_template_refuses_wrong_usage(energy, arguments):
    assert energy(f"template {arguments}").status == 2
    assert not list(Path().iterdir())


def test_the_first_run_of_the_help_works(energy):
    assert all(name in energy("template --help").out for name in EXAMPLES)
    assert energy("template --example tiny").status == 0
    answer = energy("run tiny.xlsx --report --json").json
    assert answer["report"] == "tiny.results.html"
    assert "<html" in Path(answer["report"]).read_text("utf-8")[:200]
    assert energy("run tiny.xlsx --scenario co2_tax --output tax.nc").status == 0
    assert energy("report tiny.results.xlsx").out == "Wrote tiny.results.html\n"
    assert energy("report tiny.results.xlsx tax.nc").status == 0
    assert "co2_tax" in Path("comparison.html").read_text("utf-8")
    assert energy("report tiny.xlsx").out == "Wrote tiny.inputs.html\n"
    assert energy("report tax.nc --output tiny.xlsx").status == 2


def test_validate_checks_every_scenario(energy, workbook):
    workbook(cap_max=[["subprocess", "value", "scenario"], ["plant", 0.5, "dear"]])
    ended = energy("validate plant.xlsx --json")
    assert (ended.status, ended.json["status"]) == (3, "infeasible")
    assert ended.json["scenarios"] == {"base": "valid", "dear": "infeasible"}
    assert ended.json["problems"][0]["message"].startswith("In scenario dear: ")
    ended = energy("validate plant.xlsx --scenario base")
    assert (ended.status, ended.out.splitlines()[0]) == (0, "Scenario base: valid")


def test_validate_does_not_repeat_what_scenarios_share(energy, workbook):
    workbook(efficiency=[["subprocess", "value"], ["plant", -1], ["plnat", 1]])
    ended = energy("validate plant.xlsx --json")
    assert (ended.status, ended.json["status"]) == (1, "invalid")
    assert sorted(problem["cell"] for problem in ended.json["problems"]) == ["A3", "B2"]
    assert "In scenario" not in ended.err


@pytest.mark.parametrize("arguments", ["missing.xlsx", "plant.xlsx --scenario cheap", "."])
@pytest.mark.parametrize("command", ["validate", "run"])
def test_what_is_not_there_is_invalid_input(energy, workbook, command, arguments):
    workbook()
    ended = energy(f"{command} {arguments} --json")
    assert (ended.status, ended.json["status"]) == (1, "invalid")


def test_export_writes_the_model_of_a_scenario(energy, workbook):
    import highspy

    workbook()
    assert energy("export plant.xlsx --scenario dear --output model.mps").status == 0
    solver = highspy.Highs()
    solver.silent()
    solver.readModel("model.mps")
    solver.run()
    assert solver.getObjectiveValue() == pytest.approx(80 * 8760 + 1000)


def test_export_turns_stored_results_into_other_formats(energy, workbook):
    workbook()
    energy("run plant.xlsx")
    assert energy("export plant.results.xlsx --output r.nc").status == 0
    assert energy_cli.read_results("r.nc").identical(energy_cli.read_results("plant.results.xlsx"))
    assert energy("export r.nc --output r.csv --variable pout --variable cap_max").status == 0
    assert set(pd.read_csv("r.csv")["variable"]) == {"Pout", "cap_max"}
    assert energy("export r.nc --output r.series.xlsx --variable price").status == 0
    assert openpyxl.load_workbook("r.series.xlsx").sheetnames[0] == "price"
    for arguments, status, hint in [
        ("r.nc --output r.csv --variable Puot", 2, "Pout"),
        ("r.nc --output x.nc --variable Pout", 2, ".csv"),
        ("r.nc --output r.series.xlsx --variable Cap_new", 2, "time series"),
        ("r.nc --output r.txt", 2, ".mps"),
        ("r.nc --output r.nc", 1, "it is the input"),
        ("r.nc --output plant.xlsx", 1, "does not hold earlier results"),
        ("plant.xlsx --output r.csv", 1, "energy run"),
    ]:
        ended = energy(f"export {arguments}")
        assert (ended.status, hint in ended.err) == (status, True), arguments


def test_appraise_prints_and_writes_the_business_case(energy, workbook):
    workbook(
        settings=[["name", "value"], ["accounting", "annuity"], ["discount_rate", 0.05]],
        subprocesses=[*PLANT["subprocesses"], ["wind", "Dummy", "power"]],
        capex_cost_power=[["subprocess", "value"], ["wind", 1_756_000]],
        technical_lifetime=[["subprocess", "value"], ["wind", 20]],
    )
    ended = energy("appraise plant.xlsx")
    assert (ended.status, "4.0 years" in ended.out) == (0, True)
    assert Path("plant.appraisal.xlsx").exists()
    answer = energy(
        "appraise plant.xlsx --scenario dear --horizon 5 --output case.html --json"
    ).json
    assert answer["cash_flow"][:2] == pytest.approx([-1_756_000, 80 * 8760 + 1000])
    assert (answer["workbook"], answer["report"]) == ("case.xlsx", "case.html")
    assert energy("appraise plant.xlsx --against dear --json").json["npv"] == 0
    assert energy("appraise plant.xlsx --against base").status == 2
    assert energy("appraise plant.xlsx --against cheap").status == 1
    assert energy("appraise plant.xlsx --output plant.xlsx").status == 1
