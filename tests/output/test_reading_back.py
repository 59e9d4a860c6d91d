import shutil
import subprocess
from pathlib import Path

import numpy as np
import openpyxl
import pytest
import xarray as xr
from scipy.io import netcdf_file

from energy_cli import InvalidInput, read_results, solve, write
from energy_cli.output import netcdf
from energy_cli.output.formats import Format
from energy_cli.output.summary import summary
from tests.builders import make_scenario, unit

STORED = Path(__file__).parent / "format_1"


def assert_whole(path, results):
    back = read_results(path)
    xr.testing.assert_identical(back, results)
    for name, array in results.variables.items():
        assert array.dtype.kind == "M" or back[name].dtype == array.dtype, name
    assert summary(back) == summary(results)
    assert all(type(value) in (str, int, float) for value in back.attrs.values())


def edit_label(path, key, value):
    book = openpyxl.load_workbook(path)
    next(row for row in book["_energy"].iter_rows() if row[0].value == key)[1].value = value
    book.save(path)


@pytest.mark.parametrize("name", ["r.xlsx", "r.nc", "R.XLSX", "Köln ~ 1.nc"])
def test_results_come_back_whole(results, tmp_path, name):
    assert_whole(write(results, tmp_path / name), results)
    assert [path.name for path in tmp_path.iterdir()] == [name]


@pytest.mark.parametrize("name", ["r.xlsx", "r.nc"])
def test_wider_shapes_groups_and_regions_come_back_whole(regional, tmp_path, name):
    assert regional.attrs["format_version"] == 3
    assert regional["availability_profile"].dims == ("subprocess", "year", "t")
    assert_whole(write(regional, tmp_path / name), regional)


def test_a_variable_beyond_scipys_32_bits_is_stored_in_parts(regional, tmp_path, monkeypatch):
    monkeypatch.setattr(netcdf, "LARGEST_VARIABLE", 3 * regional["Pout"][0].nbytes + 16)
    path = write(regional, tmp_path / "r.nc")
    with netcdf_file(path, mmap=False) as file:
        assert max(v.data.nbytes for v in file.variables.values()) <= netcdf.LARGEST_VARIABLE
    assert_whole(path, regional)


def test_results_come_back_whole_with_a_side_file(results, tmp_path, large):
    path = write(results, tmp_path / "r.xlsx")
    (side,) = tmp_path.glob("r.*.nc")
    assert_whole(path, results)
    assert_whole(side, results)
    assert_whole(path.rename(tmp_path / "renamed.xlsx"), results)
    summary_sheet = openpyxl.load_workbook(tmp_path / "renamed.xlsx")["summary"]
    assert any(side.name in str(row[0]) for row in summary_sheet.values)


@pytest.mark.parametrize("steps", [[1, 2, 3, 4], [203001010000 + hour * 100 for hour in range(4)]])
def test_whole_numbers_as_time_steps_come_back(results, tmp_path, steps):
    numbered = results.assign_coords(t=steps)
    assert_whole(write(numbered, tmp_path / "r.nc"), numbered)


@pytest.mark.parametrize("ending", ["xlsx", "nc", "csv", "iamc.csv", "iamc.xlsx", "series.xlsx"])
def test_a_plan_in_which_nothing_happens_can_be_written(tmp_path, ending):
    idle = solve(make_scenario({"spare": unit("Dummy", "heat", capex_cost_power=1)}))
    path = write(idle, tmp_path / f"r.{ending}")
    assert path.stat().st_size > 0
    if ending in ("xlsx", "nc"):
        assert_whole(path, idle)


def test_what_a_study_adds_is_kept_and_shown(results, tmp_path):
    lacking = xr.ones_like(results["mean_price"]).assign_attrs(long_name="Energy not served")
    extended = results.assign(unserved_energy=lacking).assign_attrs(foresight=2)
    path = write(extended, tmp_path / "r.xlsx")
    assert_whole(path, extended)
    book = openpyxl.load_workbook(path)
    assert ("gas", 1, 1) in book["unserved_energy"].values
    assert ("foresight", 2) in book["run"].values


def test_xarray_opens_the_netcdf_file_by_itself(results, tmp_path):
    with xr.open_dataset(write(results, tmp_path / "r.nc")) as opened:
        xr.testing.assert_identical(opened["Pout"], results["Pout"])


def test_edits_to_the_visible_sheets_change_nothing(results, tmp_path):
    path = write(results, tmp_path / "r.xlsx")
    book = openpyxl.load_workbook(path)
    book["Cap_active"]["D6"] = 12345
    del book["summary"]
    book.save(path)
    assert_whole(path, results)


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_results_survive_being_saved_by_libreoffice(results, tmp_path):
    path = write(results, tmp_path / "r.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "saved", path]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    saved = tmp_path / "saved" / "r.xlsx"
    assert_whole(saved, results)
    assert len(openpyxl.load_workbook(saved)["dashboard"]._charts) == 7


def test_a_missing_or_foreign_side_file_is_noticed(results, other_results, tmp_path, large):
    path = write(results, tmp_path / "r.xlsx")
    (side,) = tmp_path.glob("*.nc")
    write(other_results, side)
    with pytest.raises(InvalidInput, match="from another run"):
        read_results(path)
    side.unlink()
    with pytest.raises(InvalidInput, match=f"{side.name} is missing"):
        read_results(path)


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("netcdf", "AAAA", "hidden sheet was changed"),
        ("checksum", "crc32:00000000", "hidden sheet was changed"),
        ("format_version", "4", "newer release"),
    ],
)
def test_a_changed_label_is_refused(results, tmp_path, key, value, message):
    path = write(results, tmp_path / "r.xlsx")
    edit_label(path, key, value)
    with pytest.raises(InvalidInput, match=message):
        read_results(path)


def test_files_that_hold_no_results_are_refused(results, tmp_path):
    openpyxl.Workbook().save(tmp_path / "other.xlsx")
    xr.Dataset({"x": ("t", [1.0])}).to_netcdf(tmp_path / "other.nc", engine="scipy")
    (tmp_path / "cut.nc").write_bytes(write(results, tmp_path / "r.nc").read_bytes()[:-100])
    (tmp_path / "empty.xlsx").touch()
    write(results.assign_attrs(format_version=4), tmp_path / "newer.nc")
    for ending in ("csv", "iamc.xlsx", "series.xlsx"):
        write(results, tmp_path / f"r.{ending}")
    (tmp_path / "r.nc").unlink()
    for path in [*tmp_path.iterdir(), tmp_path, tmp_path / "missing.xlsx"]:
        with pytest.raises(InvalidInput, match="Cannot read results from"):
            read_results(path)


@pytest.mark.parametrize("name", ["inside.xlsx", "beside.xlsx"])
def test_files_of_format_1_stay_readable(name, tmp_path):
    """These files are never written anew: they stand for those on users' disks."""
    old = read_results(STORED / name)
    assert old.attrs["format_version"] == 1
    assert float(old["TOTEX"]) == pytest.approx(4_828_000)
    np.testing.assert_allclose(old["Pout"].sel(subprocess="demand").sum(), 30)
    assert summary(old)["cap_active"]["solar"] == {"2030": pytest.approx(40)}
    assert_whole(write(old, tmp_path / "again.xlsx"), old)
    for kind in Format:
        assert write(old, tmp_path / f"exported{kind.value}").stat().st_size
