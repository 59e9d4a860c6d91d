"""The optima of CESM's German model, from its techmaps and from their conversions."""

import pytest

import energy_cli
from energy_cli.authoring import convert
from tests.builders import CESM, needs_cesm

OPTIMA = {
    ("DEModel", "Base"): 1832852.1995876,
    ("DEModel", "Test"): 1692783.9720113,
    ("DEModel", "Base4twk"): 1796146.6177223,
    ("TestModel", "Base"): 626466151.9595,
    ("TestModel", "Base2015"): 50128310.5023,
    ("DEModel_storage", "Day"): 3198097.3710630,
    ("DEModel_storage", "Storage"): 2125332.9074103,
}


@pytest.fixture(scope="module")
def converted(tmp_path_factory):
    folder = tmp_path_factory.mktemp("converted")

    def workbook(techmap):
        if not (folder / techmap.name).exists():
            convert(techmap, folder / techmap.name)
        return folder / techmap.name

    return workbook


@needs_cesm
@pytest.mark.parametrize("route", ["techmap", "converted"])
@pytest.mark.parametrize(("name", "scenario"), OPTIMA)
def test_optimum(name, scenario, route, converted):
    techmap = CESM / "Techmap" / f"{name}.xlsx"
    path = techmap if route == "techmap" else converted(techmap)
    results = energy_cli.solve(energy_cli.load(path, scenario))
    assert results.attrs["status"] == "optimal"
    assert results["TOTEX"].item() == pytest.approx(OPTIMA[name, scenario], rel=1e-6)


@needs_cesm
def test_a_plan_is_ready_long_before_the_gap_closes():
    shown = []
    scenario = energy_cli.load(CESM / "Techmap" / "DEModel.xlsx", "Base")
    energy_cli.solve(scenario, gap=0.05, progress=shown.append)
    first = next(progress for progress in shown if progress.upper)
    assert 0.001 < first.upper / first.lower - 1 < 0.05
