"""Files of format 2 that are never written anew: they stand for those on users' disks."""

from pathlib import Path

import pytest

import energy_cli
from energy_cli.output.formats import Format
from energy_cli.report import write_comparison
from energy_cli.report.comparison.inputs import differences
from energy_cli.report.comparison.runs import compared

STORED = Path(__file__).parent / "format_2"
TOTEX = 54_944_008


def test_the_scenario_keeps_its_optimum():
    scenario = energy_cli.load(STORED / "scenario.xlsx")
    assert float(energy_cli.solve(scenario)["TOTEX"]) == pytest.approx(TOTEX)


def test_its_results_compare_with_new_ones_and_no_input_differs(tmp_path):
    new = energy_cli.solve(energy_cli.load(STORED / "scenario.xlsx"))
    runs = [energy_cli.read_results(STORED / "results.nc"), new]
    assert differences(*compared(runs, None)) == []
    assert write_comparison(runs, tmp_path / "page.html").stat().st_size


@pytest.mark.parametrize("name", ["results.xlsx", "results.nc"])
def test_the_results_stay_readable(name, tmp_path):
    old = energy_cli.read_results(STORED / name)
    assert old.attrs["format_version"] == 2
    assert float(old["TOTEX"]) == pytest.approx(TOTEX)
    assert {"Pout_reverse", "group_cap_max", "region", "cost_revenue"} <= set(old.data_vars)
    assert "year" in old["efficiency"].dims
    assert energy_cli.read_results(energy_cli.write(old, tmp_path / "again.xlsx")).identical(old)
    for kind in Format:
        assert energy_cli.write(old, tmp_path / f"exported{kind.value}").stat().st_size
