import json
from functools import cache
from math import nan
from pathlib import Path

import openpyxl
import pytest

import energy_cli
from energy_cli.results.record import problems_of
from energy_cli.scenario.parameters import DECLARED
from energy_cli.scenario.units import DEFAULT_UNITS
from energy_cli.studies.fixed_capacity.holding import hold
from tests.builders import make_scenario, unit
from tests.random_models import LARGE_UNITS, SMALL_UNITS, in_units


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
    assert results.attrs["purpose"].startswith("All demand is met.")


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


def islands(demand, closed=False, **rest):
    """Five systems side by side, each with a flat or peaked demand of its own."""

    def asks(commodity, shape=(1, 1), **more):
        return unit(commodity, "Dummy", demand=8760 * demand, output_profile=shape, **more)

    old = 0 if closed else 5
    plants = {
        "new": unit("Dummy", "a", opex_cost_energy=20, capex_cost_power=1),
        "ghost": unit("Dummy", "a", opex_cost_energy=90, capex_cost_power=9, cap_res_max=old),
        "homes": asks("a", opex_cost_energy=-100, spec_co2=1),
        "sun": unit("Dummy", "b", availability_profile=[1, 0]),
        "tank": unit("b", "b", True, capex_cost_storage=10, c_rate=rest.pop("c_rate", nan)),
        "night": asks("b", (0, 1)),
        "units": unit("Dummy", "c", unit_size=0.4, capex_cost_power=1, min_load=0.5, ramp_max=0.1),
        "network": unit("Dummy", "d", capex_cost_base=7, cap_max=1),
        "line": unit("c", "d", two_way=True, capex_cost_power=100, efficiency=0.9),
        "mill": asks("c"),
        "cooling": asks("d", efficiency_profile=[1, 2]),
    }
    lasting = {
        name: (*made[:3], made[3] | {"technical_lifetime": 1}) for name, made in plants.items()
    }
    return make_scenario(lasting, steps=2, accounting="annuity", **rest)


@cache
def plan_of_islands():
    return energy_cli.solve(islands(1))


def test_all_of_format_2_is_held_and_a_closed_plant_does_not_run():
    land = {"land": ({"new": 1, "units": 1}, {"cap_max": 2})}
    scenario = in_units(islands(1.5, closed=True, groups=land, c_rate=4), SMALL_UNITS)
    results = energy_cli.solve(scenario, fix_capacity=plan_of_islands())
    lacking = results["unserved"].sel(year=2030).to_pandas() / 1e3
    expected = {"a": [0.5, 0.5], "b": [0, 1], "c": [0.3, 0.3], "d": [0.5, 0]}
    assert lacking.T.to_dict("list") == {c: pytest.approx(power) for c, power in expected.items()}
    assert results["E_storage_level_max"].loc["tank"] == pytest.approx(2000)
    # What is not served earns and emits nothing.
    assert results["Total_annual_co2_emission"] == pytest.approx(8760e3)
    assert float(results["TOTEX"]) == pytest.approx(8760 * (20 - 100) + 1 + 20 + 1.2 + 7)
    for remark in ("'land' breaks the group's cap_max", "another c_rate", "'a' (33.3"):
        assert remark in messages(results)


def test_a_store_keeps_its_size_where_less_would_do():
    results = energy_cli.solve(islands(0.7), fix_capacity=plan_of_islands())
    assert results["E_storage_new"].loc["tank"] == pytest.approx(2)
    assert float(results["CAPEX"]) == pytest.approx(float(plan_of_islands()["CAPEX"]))


@pytest.mark.parametrize(
    ("changed", "remark"),
    [
        ({"cap_res_max": 0}, "has more older capacity than its cap_res_max"),
        ({"cap_res_max": 9}, "has a higher cap_res_max"),
        ({"cap_res_max": 3, "cap_res_min": 3}, "keeps less older capacity"),
        ({"cap_new_max": 0}, "is above its cap_new_max"),
        ({"cap_new_min": 5}, "is below its cap_new_min"),
    ],
)
def test_what_the_plan_overrules_is_named_with_its_cell(changed, remark):
    def plant(**limits):
        limits = {"opex_cost_power": 1, "cap_res_max": 1} | limits
        return make_scenario({"old": unit("Dummy", "power", **limits)})

    capacities = {"Cap_new": 1, "Cap_res": 1, "Cap_active": 2, "E_storage_level_max": 0}
    data = plant().data
    earlier = data.assign({name: data["cap_min"] + value for name, value in capacities.items()})
    held = hold(plant(**changed), earlier.assign_attrs(units=json.dumps(DEFAULT_UNITS)))
    assert any(remark in problem.message and problem.cell for problem in held.scenario.problems)


def test_a_store_above_its_storage_max_is_measured_in_the_unit_of_energy():
    store = {"store": unit("heat", "heat", True, c_rate=0.5, opex_cost_power=1, storage_max=3)}
    scenario = in_units(make_scenario(store), LARGE_UNITS)
    none = scenario.data["cap_min"]
    capacities = {"Cap_new": none + 2e-3, "Cap_res": none, "Cap_active": none + 2e-3}
    earlier = scenario.data.assign(capacities | {"E_storage_level_max": none})
    held = hold(scenario, earlier.assign_attrs(units=json.dumps(LARGE_UNITS.labels))).scenario
    assert held.data["storage_max"].item() == pytest.approx(4e-6)
    assert "above its storage_max" in held.problems[0].message


def test_a_store_that_loses_its_c_rate_to_the_plan_gets_the_plan_s_size():
    def store(**size):
        return make_scenario({"store": unit("heat", "heat", True, opex_cost_power=1, **size)})

    data = store(storage_max=9).data
    built = ("Cap_new", "Cap_active", "E_storage_new", "E_storage_level_max")
    earlier = data.assign({"Cap_res": data["cap_min"]} | dict.fromkeys(built, data["cap_min"] + 2))
    held = hold(store(c_rate=1), earlier.assign_attrs(units=json.dumps(DEFAULT_UNITS)))
    assert held.scenario.data["storage_max"].item() == 2


def test_a_plan_of_format_1_can_be_fixed():
    earlier = plan().drop_vars(
        [name for name, declared in DECLARED.items() if declared.since > 1]
        + ["E_storage_new", "E_storage_res", "two_way"],
        errors="ignore",
    )
    assert hold(town(), earlier).scenario.data.equals(hold(town(), plan()).scenario.data)


def test_what_a_region_lacks_belongs_to_that_region(energy, workbook):
    def regions(south):
        return workbook(
            regions=[["region"], ["north"], ["south"]],
            cap_max=[["subprocess", "value"], ["coal", 0]],
            min_eout=[["subprocess", "value"], ["demand", 8760], ["demand@south", south]],
        )

    energy_cli.write(energy_cli.solve(energy_cli.load(regions(8760))), "plan.nc")
    regions(9000)
    answer = energy("run plant.xlsx --fix-capacity plan.nc --json").json
    assert answer["unserved_energy"]["power@south"] == {"2030": pytest.approx(240)}
    place = {"technology": "unserved power", "region": "south"}
    assert answer["instances"]["unserved power@south"] == place


def test_a_surplus_is_explained_in_the_workbook_s_own_names():
    def system(power):
        plant = unit("Dummy", "power", min_load=0.8, opex_cost_power=1)
        homes = unit("power", "Dummy", demand=8760 * power, output_profile=1)
        return make_scenario({"plant": plant, "homes": homes})

    with pytest.raises(energy_cli.Infeasible) as raised:
        energy_cli.solve(system(5), fix_capacity=energy_cli.solve(system(10)))
    assert "demand of 'homes' (43800 MWh, demand!B3)" in str(raised.value)
    assert "asked" not in str(raised.value)


def test_a_plant_that_buys_its_input_makes_no_supply_a_backstop():
    def system(power):
        grid = unit("Dummy", "far", opex_cost_energy=100)
        link = unit("far", "power", opex_cost_power=1)
        homes = unit("power", "Dummy", demand=8760 * power, output_profile=1)
        return make_scenario({"grid": grid, "link": link, "homes": homes})

    results = energy_cli.solve(system(15), fix_capacity=energy_cli.solve(system(10)))
    assert results["unserved"].any()
    assert not [p for p in problems_of(results) if "times as much" in p.message]


def valley(river, **levels):
    """A dam serves 2 MW in each of two periods."""
    size = {"capex_cost_storage": 1, "charge_ratio": 0, "level_start": 0.5}
    dam = unit("Dummy", "power", True, inflow_profile=river, **size | levels)
    homes = unit("power", "Dummy", demand=8760 * 2, output_profile=1)
    return make_scenario({"dam": dam, "homes": homes}, steps=4, period=["wet"] * 2 + ["dry"] * 2)


def test_each_period_has_its_own_unserved_energy():
    earlier = energy_cli.solve(valley([4, 0, 4, 0]))
    results = energy_cli.solve(valley([4, 0, 3, 0]), fix_capacity=earlier)
    assert results["period_unserved"].values.ravel() == pytest.approx([0, 4380], abs=0.1)
    assert results["unserved_energy"].loc["power"].item() == pytest.approx(2190, abs=0.1)


def test_a_level_that_a_fixed_size_cannot_reach_is_named():
    earlier = energy_cli.solve(valley([4, 0, 4, 0]))
    with pytest.raises(energy_cli.Infeasible) as raised:
        energy_cli.solve(valley([4, 0, 1, 0], level_end=1), fix_capacity=earlier)
    assert "level_end!B2: With its size fixed, 'dam'" in str(raised.value)
