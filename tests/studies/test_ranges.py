import pytest

import energy_cli
from tests.builders import make_scenario, unit
from tests.random_models import LARGE_UNITS, in_units


def test_what_must_may_and_cannot_be_built_by_hand(tmp_path):
    """A flat 1 GW costs 100 MEUR from a. With 10 more, half can come from b, at 120."""
    plants = {
        "a": unit("Dummy", "power", opex_cost_power=1e5, cap_max=1050),
        "b": unit("Dummy", "power", opex_cost_power=1.2e5),
        "banned": unit("Dummy", "power", opex_cost_power=1, cap_max=0),
        "demand": unit("power", "Dummy", min_eout=8760e3, output_profile=1),
    }
    scenario = in_units(make_scenario(plants), LARGE_UNITS)
    answer = energy_cli.ranges(scenario, tmp_path, slack=0.1).to_json()
    ranges = answer["ranges"]
    assert [r["verdict"] for r in ranges] == ["must be built", "may be built", "cannot be built"]
    assert [r["least"] for r in ranges] == pytest.approx([0.5, 0, 0])
    assert [r["most"] for r in ranges] == pytest.approx([1.05, 0.5, 0])
    # Each run spends only what its extreme needs of the slack.
    totex = [run["totex"] for run in answer["runs"]]
    assert totex == pytest.approx([100, 110, 105, 100, 110, 100, 100])


def test_free_capacity_has_no_most(energy):
    ended = energy("range plant.xlsx --slack 0.5 --of COAL --output out --json")
    assert (ended.status, ended.of_runs("status")) == (3, ["optimal", "optimal", "unbounded"])
    (coal,) = ended.json["ranges"]
    assert coal["least"] == pytest.approx(0.75)  # each share of wind triples its part of the cost
    assert "most" not in coal


@pytest.mark.parametrize("arguments", ["--slack -1", "--of sun", "--year 2031"])
def test_wrong_arguments_are_refused(energy, arguments):
    assert energy(f"range plant.xlsx --output out {arguments}").status == 2
