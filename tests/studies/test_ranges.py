import pytest
import xarray as xr

import energy_cli
from energy_cli.studies.ranges import _allowance
from tests.builders import make_scenario, unit
from tests.cli.conftest import DOCUMENTED_KEYS, keys_of
from tests.random_models import LARGE_UNITS, SMALL_UNITS, in_units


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


def test_a_store_s_size_and_a_group_have_ranges_where_totex_is_negative(tmp_path):
    """TOTEX is 10 for the tank less 110 of revenue, so a tenth more allows 10."""
    plants = {
        "sun": unit("Dummy", "heat", availability_profile=[1, 0]),
        "a": unit("Dummy", "heat", opex_cost_power=30, unit_size=0.2),
        "b": unit("Dummy", "heat", opex_cost_power=50),
        "tank": unit("heat", "heat", True, opex_cost_storage=10),
        "night": unit(
            "heat", "Dummy", demand=4380, output_profile=[0, 1], opex_cost_energy=-110 / 4380
        ),
    }
    scenario = make_scenario(plants, steps=2, groups={"firm": ({"a": 2, "b": 1}, {})})
    study = energy_cli.ranges(
        in_units(scenario, SMALL_UNITS), tmp_path, slack=0.1, of=["t*", "firm"]
    )
    answer = study.to_json()
    assert keys_of(answer) <= DOCUMENTED_KEYS
    size, firm = answer["ranges"]
    assert answer["totex_limit"] == pytest.approx(-90)
    assert (size["quantity"], size["verdict"]) == ("storage_size", "must be built")
    assert (size["least"], size["most"]) == pytest.approx((550, 2000))
    assert (firm["group"], firm["least"], firm["most"]) == ("firm", 0, pytest.approx(850))


@pytest.mark.parametrize(
    ("revenue", "extra", "severity"), [(50, 5, None), (100, 10, "note"), (101, 0.1, "warning")]
)
def test_the_slack_where_revenues_cancel_the_costs(revenue, extra, severity):
    nothing = dict.fromkeys(["cost_investment", "cost_salvage", "cost_variable", "cost_co2"], 0)
    plan = xr.Dataset(
        nothing | {"cost_fixed": 100, "cost_revenue": -revenue, "TOTEX": 100 - revenue}
    )
    found, remarks = _allowance(plan, 0.1, "EUR")
    assert found == pytest.approx(extra)
    assert [remark.severity for remark in remarks] == [severity] * bool(severity)
