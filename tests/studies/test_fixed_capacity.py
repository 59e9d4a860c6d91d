from functools import cache
from pathlib import Path

import openpyxl
import pytest

import energy_cli
from energy_cli.results.record import problems_of
from tests.builders import make_scenario, unit
from tests.random_models import SMALL_UNITS, in_units


def town(heat=(2, 2), years=(2030, 2040), more=None, **rest):
    """Half of the homes have a boiler and half a heat pump, each of 1 MW in the plan."""
    heater = {"output_profile": heat, "capex_cost_power": 100, "technical_lifetime": 11}
    plants = {
        "gas": unit("Dummy", "gas", opex_cost_energy=1, spec_co2=1),
        "boiler": unit("gas", "heat", out_frac_min=0.5, **heater),
        "pump": unit("Dummy", "heat", out_frac_min=0.5, **heater),
        "demand": unit("heat", "Dummy", min_eout=4380 * sum(heat), output_profile=heat),
    }
    return make_scenario(plants | (more or {}), years, steps=2, **rest)


@cache
def plan():
    return energy_cli.solve(town())


def fixed(scenario):
    return energy_cli.solve(scenario, fix_capacity=plan())


def messages(results):
    return " ".join(problem.message for problem in problems_of(results))


def test_the_same_inputs_give_the_same_cost_in_any_unit():
    results = fixed(in_units(town(), SMALL_UNITS))
    assert float(results["TOTEX"]) == pytest.approx(200 + 11 * 8760)
    assert results["Cap_active"].loc["boiler"].values == pytest.approx([1000, 1000])
    assert not results["unserved"].any()
    assert results.attrs["purpose"].endswith("All is served.")


def test_heaters_fall_short_in_the_cold_hour_only():
    results = fixed(in_units(town(heat=(3, 1)), SMALL_UNITS))
    assert results["unserved"].loc["heat"].values.ravel() == pytest.approx([1000, 0, 1000, 0])
    assert results["unserved_energy"].loc["heat"].values == pytest.approx([4380e3] * 2)
    assert results["unserved_hours"].loc["heat"].values == pytest.approx([4380] * 2)
    assert results["Pout"].loc["boiler", 2030].values == pytest.approx([1000, 500])
    assert results["Enetgen"].values == pytest.approx(results["Enetcons"].values)
    assert float(results["TOTEX"]) == pytest.approx(200 + 11 * 4380 * 1.5)  # with no penalty
    assert results["price"].isnull().all()


def test_a_yearly_limit_is_named_where_it_is_the_cause():
    backstop = unit("Dummy", "gas", opex_cost_energy=1e5, max_eout=60)
    results = fixed(town(annual_co2_limit=[8760, 8000], more={"backstop": backstop}))
    assert results["unserved_energy"].loc["heat"].values == pytest.approx([0, 700])
    assert "'backstop' costs 100,000" in messages(results)
    assert "In 2040, demand also goes unserved because annual_co2_limit" in messages(results)


def test_nothing_new_is_built_and_limits_give_way_to_the_plan():
    heater = {"output_profile": (2, 2), "capex_cost_power": 100, "technical_lifetime": 40}
    more = {
        "stove": unit("Dummy", "heat", capex_cost_power=1, cap_min=3),
        "boiler": unit("gas", "heat", cap_max=0.5, **heater),
    }
    results = fixed(town(years=(2040,), more=more))
    assert results["Cap_active"].loc[["boiler", "stove"], 2040].values == pytest.approx([1, 0])
    assert not results["Cap_new"].loc[["boiler", "pump", "stove"]].any()
    for remark in ("'stove' is not in", "above its cap_max", "technical_lifetime", "costs of 2030"):
        assert remark in messages(results)


def test_older_capacity_that_costs_nothing_to_keep_is_still_there():
    def island(demand):
        old = unit("Dummy", "power", capex_cost_power=9, cap_res_max=3)
        asked = unit("power", "Dummy", min_eout=8760 * demand, output_profile=1, efficiency=0.5)
        return make_scenario({"old": old, "demand": asked})

    results = energy_cli.solve(island(2), fix_capacity=energy_cli.solve(island(1)))
    assert results["unserved"].item() == pytest.approx(4 - 3)


def test_a_plan_of_another_system_is_refused():
    with pytest.raises(energy_cli.InvalidInput, match="no capacities for 2035"):
        fixed(town(years=(2030, 2035)))
    with pytest.raises(energy_cli.InvalidInput, match="no subprocess in common"):
        fixed(make_scenario({"other": unit("Dummy", "power")}))


def test_on_the_command_line_the_plan_is_never_overwritten(energy, workbook):
    no_coal = [["subprocess", "value"], ["coal", 0]]
    workbook(cap_max=no_coal)
    assert energy("run plant.xlsx").status == 0
    earlier = Path("plant.results.xlsx").read_bytes()
    workbook(cap_max=no_coal, output_profile=[["t", "demand"], [1, 1], [2, 3]])
    command = "run plant.xlsx --fix-capacity plant.results.xlsx"
    ended = energy(f"{command} --json --report")
    assert ended.status == 0
    assert ended.json["unserved_energy"] == {"power": {"2030": pytest.approx(2190)}}
    sheet = openpyxl.load_workbook("plant.fixed.results.xlsx")["unserved"]
    assert list(sheet.values)[-1] == ("power", 2030, 2, pytest.approx(0.5))
    assert "No limit holds" not in Path(ended.json["report"]).read_text("utf-8")
    assert energy(f"{command} --output plant.results.xlsx").status == 1
    assert energy(f"{command} --foresight 1").status == 2
    assert Path("plant.results.xlsx").read_bytes() == earlier
