from itertools import pairwise
from math import inf

import pytest

from energy_cli import pareto
from tests.builders import make_scenario, unit
from tests.cli.conftest import DOCUMENTED_KEYS, keys_of
from tests.random_models import LARGE_UNITS, in_units, random_scenario


def test_the_front_of_four_plants_by_hand(tmp_path):
    """Gas saves a tonne for 20 and wind the next for 60. Solar is as clean as wind, but dearer."""
    plants = {
        "solar": unit("Dummy", "power", opex_cost_energy=90),
        "coal": unit("Dummy", "power", opex_cost_energy=10, spec_co2=1),
        "gas": unit("Dummy", "power", opex_cost_energy=20, spec_co2=0.5),
        "wind": unit("Dummy", "power", opex_cost_energy=50),
        "demand": unit("power", "Dummy", min_eout=1e6, output_profile=1),
    }
    scenario = in_units(make_scenario(plants, years=(2030, 2039)), LARGE_UNITS)
    runs = pareto(scenario, tmp_path, points=4).to_json()["runs"]

    def figures(key):
        return [run.get(key) for run in runs]

    # Ten years of 1 TWh, in Mt and MEUR.
    assert figures("cumulative_emissions") == pytest.approx([10, 20 / 3, 10 / 3, 0])
    assert figures("totex") == pytest.approx([100, 100 + 200 / 3, 300, 500])
    assert figures("abatement_cost") == pytest.approx([None, 20, 40, 60])
    assert figures("marginal_abatement_cost") == pytest.approx([None, 20, 60, None])
    assert runs[2]["price"]["power"] == pytest.approx({"2030": 50, "2039": 50})
    assert "price" not in runs[3]


def test_a_front_is_monotone_and_convex(tmp_path):
    runs = pareto(random_scenario(3), tmp_path, points=4).to_json()["runs"]
    assert [run["status"] for run in runs] == ["optimal"] * 4
    for before, after in pairwise(runs):
        assert after["totex"] > before["totex"]
        assert after["cumulative_emissions"] < before["cumulative_emissions"]
        assert after["abatement_cost"] >= before.get("marginal_abatement_cost", 0) * (1 - 1e-6)
        assert after["abatement_cost"] <= after.get("marginal_abatement_cost", 1e99) * (1 + 1e-6)


def test_where_nothing_emits_there_is_nothing_to_trace(energy, workbook):
    workbook(spec_co2=[["subprocess", "value"]])
    ended = energy("pareto plant.xlsx --output out --json")
    assert (ended.status, ended.of_runs("totex")) == (0, [87600, 87600])
    assert "single point" in ended.err


def test_an_infeasible_scenario_has_no_front(energy, workbook):
    workbook(cap_max=[["subprocess", "value"], ["wind", 0], ["coal", 0.5]])
    ended = energy("pareto plant.xlsx --output out")
    assert ended.status == 3
    assert "cap_max of 'coal'" in ended.err


@pytest.mark.parametrize(("most", "emitted"), [(300, [100, -50, -200]), (inf, [100, 0])])
def test_removals_and_revenues_give_a_front_that_ends_at_the_least_or_at_net_zero(
    tmp_path, most, emitted
):
    plants = {
        "coal": unit("Dummy", "power", opex_cost_energy=10, spec_co2=1),
        "capture": unit("Dummy", "Dummy", opex_cost_energy=20, spec_co2=-1, max_eout=most),
        "sale": unit("power", "Dummy", demand=100, opex_cost_energy=-40),
    }
    study = pareto(make_scenario(plants), tmp_path, points=len(emitted))
    runs = study.to_json()["runs"]
    assert keys_of(runs[1]) <= DOCUMENTED_KEYS
    assert [run["cumulative_emissions"] for run in runs] == pytest.approx(emitted)
    assert [run["totex"] for run in runs] == pytest.approx([-1000 - 20 * e for e in emitted])
    assert runs[1]["abatement_cost"] == runs[1]["marginal_abatement_cost"] == pytest.approx(20)
    assert any("net zero" in p.message for p in study.runs[-1].problems) == (most == inf)
