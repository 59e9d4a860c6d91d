"""Files of format 2 that are never written anew: they stand for those on users' disks."""

from pathlib import Path

import pytest

import energy_cli
from energy_cli.output.formats import Format

STORED = Path(__file__).parent / "format_2"
TOTEX = 54_944_008


def test_the_scenario_keeps_its_optimum():
    scenario = energy_cli.load(STORED / "scenario.xlsx")
    assert float(energy_cli.solve(scenario)["TOTEX"]) == pytest.approx(TOTEX)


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
