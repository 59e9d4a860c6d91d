"""Nothing is lost: not a user's file, not earlier results, and not a finished solve."""

import shutil
import tempfile
from pathlib import Path

import openpyxl
import pytest

from energy_cli import InvalidInput, UsageError, read_results, write
from energy_cli.output import writing
from energy_cli.output.delivery import Delivery, file_safe, plan_delivery
from energy_cli.output.formats import Format

ENDINGS = [kind.value for kind in Format]


def lock(monkeypatch, *locked):
    """As Excel does on Windows: the file can be read, but not replaced."""
    replace = Path.replace

    def refusing(self, target):
        if target in locked:
            raise PermissionError(13, "in use")
        return replace(self, target)

    monkeypatch.setattr(Path, "replace", refusing)


@pytest.mark.parametrize("ending", ENDINGS)
def test_earlier_results_are_replaced_and_foreign_files_are_not(results, tmp_path, ending):
    path = tmp_path / f"r{ending}"
    assert write(results, path) == write(results, path) == path
    if ending.endswith("xlsx"):
        openpyxl.Workbook().save(path)
    else:
        path.write_text("Model,Scenario,Region,Variable,Unit,2030\nmine,a,b,c,d,1\n")
    before = path.read_bytes()
    with pytest.raises(InvalidInput, match="does not hold earlier results"):
        write(results, path)
    assert path.read_bytes() == before
    assert list(tmp_path.iterdir()) == [path]


def test_results_that_grew_into_a_scenario_workbook_are_kept(results, tmp_path):
    path = write(results, tmp_path / "r.xlsx")
    book = openpyxl.load_workbook(path)
    book.create_sheet("Subprocesses")
    book.save(path)
    with pytest.raises(InvalidInput, match="does not hold earlier results"):
        write(results, path)


def test_a_selection_is_never_stored_as_if_it_were_whole(results, tmp_path):
    with pytest.raises(UsageError, match="selection"):
        write(results[["Pout"]], tmp_path / "r.nc")


def test_a_kill_at_any_step_leaves_whole_results(
    results, other_results, tmp_path, large, monkeypatch
):
    path = write(results, tmp_path / "r.xlsx")
    seen = []
    for step in ("replace", "unlink"):

        def looking(*arguments, act=getattr(Path, step)):  # noqa: B008
            act(*arguments)
            seen.append(read_results(path).attrs["scenario"])

        monkeypatch.setattr(Path, step, looking)
    write(other_results, path)
    assert seen[-3:] == ["base", "other", "other"]  # side file in, workbook in, old side file out
    assert len(list(tmp_path.iterdir())) == 2


def test_ctrl_c_while_writing_leaves_only_the_earlier_results(
    results, other_results, tmp_path, large, monkeypatch
):
    path = write(results, tmp_path / "r.xlsx")
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}

    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("energy_cli.output.workbook.overview.add_run", interrupt)
    for again in (results, other_results):
        with pytest.raises(KeyboardInterrupt):
            write(again, path)
        assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before


def test_replacing_a_copy_leaves_the_original_its_side_file(
    results, other_results, tmp_path, large
):
    original = write(results, tmp_path / "r.xlsx")
    write(other_results, shutil.copy(original, tmp_path / "copy.xlsx"))
    assert read_results(original).attrs["scenario"] == "base"


def test_a_locked_file_gets_a_neighbour(results, other_results, tmp_path, large, monkeypatch):
    path = write(results, tmp_path / "r.xlsx")
    (tmp_path / "r-2.xlsx").write_text("the user's own")
    lock(monkeypatch, path)
    written, (warning,) = Delivery(path).write(other_results)
    assert written == {"results": tmp_path / "r-3.xlsx"}
    assert (warning.severity, "r-3.xlsx" in warning.message) == ("warning", True)
    assert read_results(written["results"]).attrs["scenario"] == "other"
    assert read_results(path).attrs["scenario"] == "base"
    assert (tmp_path / "r-2.xlsx").read_text() == "the user's own"
    assert len(list(tmp_path.glob("*.nc"))) == 2


def test_a_solve_outlives_its_folder(results, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    written, (error,) = Delivery(tmp_path / "gone" / "r.xlsx").write(results)
    assert error.severity == "error"
    assert str(written["results"]) in error.remedy
    assert read_results(written["results"]).identical(results)


def test_a_solve_outlives_a_fault_in_the_workbook(results, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setitem(writing._WRITERS, Format.WORKBOOK, lambda *_: 1 / 0)
    written, (error,) = Delivery(tmp_path / "r.xlsx").write(results)
    assert "ZeroDivisionError" in error.message
    assert read_results(written["results"]).identical(results)


def test_a_report_that_fails_does_not_hide_the_results(results, tmp_path):
    delivery = Delivery(tmp_path / "r.nc", report=tmp_path / "gone" / "r.html")
    written, (error,) = delivery.write(results)
    assert written == {"results": tmp_path / "r.nc"}
    assert "r.html" in error.message


def test_scenario_names_make_distinct_file_names():
    assert file_safe("dear gas") == "dear gas"
    assert file_safe("../a:b") == "..%2Fa%3Ab"
    assert len({file_safe(name) for name in ("a/b", "a?b", "a%2Fb")}) == 3


@pytest.mark.parametrize("name", ["太/" * 125, "x" * 236], ids=len)
def test_a_long_scenario_name_still_makes_files(results, tmp_path, large, monkeypatch, name):
    source = tmp_path / "town.xlsx"
    delivery = plan_delivery(source, name, None, report=True)
    assert delivery != plan_delivery(source, name + "2", None, report=True)
    delivery.report.touch()
    write(results, delivery.results)
    lock(monkeypatch, delivery.results)
    written = write(results.assign_attrs(scenario=name), delivery.results)
    assert read_results(written).attrs["scenario"] == name


def test_a_name_too_long_for_a_file_is_refused_before_the_solve(tmp_path):
    with pytest.raises(InvalidInput, match="too long"):
        plan_delivery(tmp_path / "town.xlsx", None, tmp_path / f"{'x' * 260}.xlsx", report=False)
