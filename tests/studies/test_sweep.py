import pickle
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
import xarray as xr

import energy_cli
from energy_cli.basics.files import NotWritable
from energy_cli.output import workbook as results_workbook
from energy_cli.studies.execution import folder, local, orders

SWEEP = "sweep plant.xlsx --output out --json"


@pytest.fixture
def solved(monkeypatch):
    """The labels of the runs that were really solved."""
    labels, solve = [], orders._results

    def counting(job, *rest):
        labels.append(job.label)
        return solve(job, *rest)

    monkeypatch.setattr(orders, "_results", counting)
    return labels


def rows(sheet):
    return [row for row in openpyxl.load_workbook("out/comparison.xlsx")[sheet].values if row[1]]


def test_runs_come_in_the_order_given_and_equal_single_runs(energy, workbook):
    ended = energy(f"{SWEEP} --scenario dear --scenario b* --vary opex_cost_energy[coal]*=2,1")
    assert ended.status == 0
    assert ended.of_runs("scenario") == ["dear", "dear", "base", "base"]
    assert ended.of_runs("totex") == pytest.approx([8760 * price for price in (30, 20, 20, 10)])
    assert [row[4] for row in rows("runs")[1:]] == ended.of_runs("totex")
    assert "opex_cost_energy[coal]*=2" in Path(ended.json["report"]).read_text("utf-8")

    single = energy("run plant.xlsx --scenario dear --json").json
    swept = ended.json["runs"][1]
    files = [energy_cli.read_results(run.pop("results")) for run in (single, swept)]
    assert single.items() <= swept.items()
    xr.testing.assert_equal(*files)


def test_failed_runs_are_recorded_and_only_what_changed_is_rerun(energy, workbook, solved):
    workbook(cap_max=[["subprocess", "value"], ["wind", 0]])
    command = f"{SWEEP} --vary max_eout[coal]=1,inf"
    first = energy(command)
    assert first.status == 3
    assert first.of_runs("status") == ["infeasible", "optimal"] * 2
    assert "max_eout of 'coal'" in rows("problems")[1][3]

    solved.clear()
    assert energy(command).out == first.out
    assert solved == []

    Path(first.json["runs"][1]["results"]).unlink()
    prices = [["subprocess", "value", "scenario"], ["coal", 10], ["coal", 25, "dear"]]
    workbook(cap_max=[["subprocess", "value"], ["wind", 0]], opex_cost_energy=prices)
    assert energy(command).of_runs("totex")[3] == pytest.approx(25 * 8760)
    assert solved == [
        "base, max_eout[coal]=inf",
        *(f"dear, max_eout[coal]={v}" for v in (1, "inf")),
    ]


def test_results_that_are_out_of_date_do_not_outlive_a_failed_rerun(energy, workbook, monkeypatch):
    monkeypatch.setattr(results_workbook, "MOST_SERIES_CELLS", 0)  # so there are side files
    stored = energy(SWEEP).json["runs"][1]["results"]
    assert energy_cli.read_results(stored)["Pout"].size
    workbook(efficiency=[["subprocess", "value", "scenario"], ["coal", -1, "dear"]])
    ended = energy(SWEEP)
    assert (ended.status, ended.of_runs("status")) == (1, ["optimal", "invalid"])
    assert list(Path("out").glob("dear*")) == [Path("out/dear.failed.json")]


def test_ctrl_c_keeps_the_finished_runs(energy, solved, monkeypatch):
    counting = orders._results

    def interrupted(job, *rest):
        if job.label == "dear":
            raise KeyboardInterrupt
        return counting(job, *rest)

    monkeypatch.setattr(orders, "_results", interrupted)
    ended = energy(SWEEP)
    assert (ended.status, ended.json["status"]) == (4, "stopped")
    monkeypatch.setattr(orders, "_results", counting)
    assert energy(SWEEP).status == 0
    assert solved == ["base", "dear"]


def test_a_stopped_run_is_tried_again(energy):
    command = f"{SWEEP} --scenario base --solver-option presolve=off"
    assert energy(f"{command} --solver-option simplex_iteration_limit=0").status == 4
    assert (
        "kept from before" not in energy(f"{command} --solver-option simplex_iteration_limit=0").err
    )
    assert energy(command).status == 0
    assert not list(Path("out").glob("*.json"))


def test_one_at_a_time_ranks_the_inputs(energy):
    ended = energy(
        "sweep plant.xlsx --output out --scenario base --one-at-a-time "
        "--vary co2_price=1,2 --vary opex_cost_energy[coal]*=0.5,2"
    )
    assert "5 runs: 5 optimal" in ended.out
    assert rows("tornado")[1:] == [
        ("opex_cost_energy[coal]", "x 0.5", "x 2", -5 * 8760, 10 * 8760, 0),
        ("co2_price", "as given", "2", 0, 2 * 8760, 0),
    ]


def test_an_input_that_leaves_no_plan_heads_the_tornado(energy, workbook):
    workbook()
    vary = "--vary opex_cost_energy[coal]*=2 --vary cap_max[*]=0"
    energy(f"sweep plant.xlsx --output out --scenario base --one-at-a-time {vary}")
    assert rows("tornado")[1][:3] == ("cap_max[*]", "as given", "as given; no plan at 0")


def test_names_stay_text_in_the_comparison(energy, workbook):
    name = "=1+<b>[red]"
    workbook(scenarios=[["scenario"], ["dear"], [f" {name}"]])
    ended = energy("sweep plant.xlsx --output out --scenario =1*")
    assert name in ended.out
    cell = openpyxl.load_workbook("out/comparison.xlsx")["runs"]["A6"]
    assert (cell.value, cell.data_type) == (name, "s")
    assert "+<b>" not in Path("out/report.html").read_text("utf-8")


def test_locked_files_cost_no_run(energy, monkeypatch, solved):
    write = folder._write

    def locked(path, content):
        if path.name == "base.results.xlsx":
            raise NotWritable([])
        write(path, content)

    monkeypatch.setattr(folder, "_write", locked)
    for _ in range(2):
        ended = energy(f"{SWEEP} --scenario base")
        assert ended.of_runs("results") == [str(Path("out/base.results-2.xlsx"))]
    assert solved == ["base"]


@pytest.mark.parametrize("name", ["comparison.xlsx", "base.results.xlsx", "report.html"])
def test_other_files_are_never_overwritten(energy, name, solved):
    Path("out").mkdir()
    Path("out", name).write_bytes(mine := Path("plant.xlsx").read_bytes())
    assert energy(SWEEP).status == 1
    assert (Path("out", name).read_bytes(), solved) == (mine, [])


def test_file_names_are_distinct_and_fit_windows(tmp_path):
    labels = ["a:b", "a/b", "A_B", "con", "../..", "x" * 300, "x" * 301, "ä" * 200]
    names = list(map(folder.Folder(tmp_path).file_name, labels))
    assert len({name.casefold() for name in names}) == len(labels)
    assert all(len(name.encode()) < 100 and not set(name) & set('<>:"/\\|?*') for name in names)
    assert not any(name.startswith(("con.", ".")) for name in names)


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        ("--jobs 0", 2),
        ("--jobs 2 --scheduler nowhere", 2),
        ("--one-at-a-time", 2),
        ("--vary dt=1 --vary dt=2", 2),
        ("--solver-option nonsense=1", 2),
        ("--scenario cheap", 1),
    ],
)
def test_wrong_arguments_solve_nothing(energy, arguments, status):
    assert energy(f"{SWEEP} {arguments}").status == status
    assert not list(Path().glob("out/[!.]*"))


def test_a_second_study_cannot_write_into_the_same_folder(energy, solved):
    with folder.claimed(Path("out")):
        ended = energy(SWEEP)
    assert (ended.status, solved) == (1, [])
    assert "another study is writing there" in ended.err
    with folder.claimed(Path("out")):
        assert not list(Path("out").glob("[!.]*"))


def test_a_plan_is_tested_against_each_weather_year_with_no_file_at_hand(
    energy, workbook, monkeypatch
):
    lines = ["time,wind"]
    for year, share in ((2017, 0.5), (2018, 0.4)):
        lines += [f"{hour},{share}" for hour in pd.date_range(str(year), periods=8760, freq="h")]
    (weather := Path("wind.csv")).write_text("\n".join(lines))
    row = ["availability_profile", "wind", "wind.csv"]
    workbook(
        settings=[["name", "value"], ["dt", 24]],
        cap_max=[["subprocess", "value"], ["coal", 0]],
        output_profile=[["t", "demand"]],
        series=[
            ["parameter", "subprocess", "file", "data_year", "scenario"],
            [*row, 2017],
            [*row, 2018, "dear"],
        ],
    )
    plan, carry_out = energy_cli.solve(energy_cli.load("plant.xlsx")), local.carry_out

    def far_away(order, listener):
        weather.unlink(missing_ok=True)
        return carry_out(pickle.loads(pickle.dumps(order)), listener)

    monkeypatch.setattr(local, "carry_out", far_away)
    energy_cli.write(plan, "plan.nc")
    ended = energy(f"{SWEEP} --fix-capacity plan.nc")
    lacking = [energy["power"]["2030"] for energy in ended.of_runs("unserved_energy")]
    assert lacking == pytest.approx([0, 0.2 * 8760])
    assert rows("unserved")[-1] == ("dear", "power", pytest.approx(0.2 * 8760))


def test_a_sweep_does_not_overwrite_the_plan_that_it_fixes(energy):
    assert energy(f"{SWEEP} --fix-capacity out/base.results.xlsx").status == 2


def test_the_api_refuses_wrong_arguments(workbook):
    scenario = energy_cli.load("plant.xlsx")
    with pytest.raises(energy_cli.UsageError, match="a name of its own"):
        energy_cli.sweep([scenario, scenario], "out")
    with pytest.raises(energy_cli.UsageError, match="are for a file"):
        energy_cli.sweep(scenario, "out", scenarios="dear")
    with pytest.raises(TypeError, match="no argument 'slack'"):
        energy_cli.pareto(scenario, "out", slack=0.1)
    with pytest.raises(energy_cli.UsageError, match="whole results"):
        energy_cli.solve(scenario, fix_capacity=scenario.data)
