from dataclasses import replace
from math import inf

import pytest

import energy_cli
from energy_cli.basics.problems import UsageError
from energy_cli.scenario.parameters import PARAMETERS
from energy_cli.scenario.regions import with_regions
from energy_cli.studies.variations import Variation
from tests.builders import by_commodity, make_scenario, unit

SCENARIO = make_scenario(
    {
        "Wind on": unit("Dummy", "power", capex_cost_power=10, availability_profile=[0.4, 0.8]),
        "wind off": unit("Dummy", "power", capex_cost_power=20, cap_max=[5, inf]),
        "a[1]=*": unit("Dummy", "power", capex_cost_power=30),
        "demand": unit("power", "Dummy", min_eout=1, output_profile=[1, 2]),
    },
    years=(2030, 2040),
    steps=2,
)


@pytest.mark.parametrize(
    ("spec", "name", "expected"),
    [
        ("discount_rate = 5%", "discount_rate", 0.05),
        ("'co2_price[2040]=7'", "co2_price", [0, 7]),
        ("capex_cost_power[WIND*]*=2", "capex_cost_power", [[20, 20], [40, 40], [30, 30], [0, 0]]),
        ("capex*[wind o?, 2040]=1", "capex_cost_power", [[10, 1], [20, 20], [30, 30], [0, 0]]),
        ("capex_cost_power[a[1]=*]=1", "capex_cost_power", [[10, 10], [20, 20], [1, 1], [0, 0]]),
        ("cap_max*=0", "cap_max", [[inf, inf], [0, inf], [inf, inf], [inf, inf]]),
        ("availability_profile[wind on]*=2", "availability_profile", [[0.8, 1], *[[1, 1]] * 3]),
        ("w*=2", "w", 8760),
    ],
)
def test_a_variation_changes_what_it_names_and_nothing_else(spec, name, expected):
    before = SCENARIO.data.copy(deep=True)
    variation = Variation.parse(spec)
    varied = variation.applied(SCENARIO, variation.values[0]).data
    assert varied[name].values.tolist() == expected
    assert varied.drop_vars(name).equals(before.drop_vars(name))
    assert SCENARIO.data.equals(before)


@pytest.mark.parametrize(
    ("spec", "complaint"),
    [
        ("discount_rate", "not understood"),
        ("discount_rat=1", "Did you mean 'discount_rate'"),
        ("discount_rate=0,02", "decimals with a point"),
        ("discount_rate=nan", "not a number"),
        ("extra_output*=2", "has no such row"),
        ("discount_rate=1,", "not a number"),
        ("discount_rate[wind on]=1", "does not depend on the subprocess"),
        ("technical_lifetime[wind on,2030]=1", "does not depend on the year"),
        ("cap_max[wnd on]=1", "Did you mean 'Wind on'"),
        ("co2_price[2035]=1", "not a modelled year"),
        ("cap_max*=inf", "inf is no factor"),
    ],
)
def test_a_wrong_variation_is_refused(spec, complaint):
    with pytest.raises(UsageError, match=complaint):
        list(Variation.parse(spec).check([SCENARIO]))


def test_a_variation_without_effect_is_warned_of():
    def warns(spec, scenario=SCENARIO):
        return any("changes nothing" in p.message for p in Variation.parse(spec).check([scenario]))

    overridden = make_scenario({"a": unit("Dummy", "b")}, (2030, 2040), discount_factor=[1, 0.5])
    assert warns("discount_rate=0.1", overridden)
    assert warns("co2_price*=2")
    assert warns("output_profile*=2")
    assert not warns("discount_rate=0.1")
    assert not warns("cap_max*=2")


EXTRAS = {"extra_output": {"power@north": 2}, "extra_input": {"power@south": 0.1}}


def wide():
    plants = {
        "wind@north": unit("Dummy", "power@north", capex_cost_power=10, cap_max=4),
        "wind@south": unit("Dummy", "power@south", capex_cost_power=10, **EXTRAS),
        "tank@north": unit("power@north", "power@north", True, capex_cost_storage=3),
    }
    groups = {"land": ({"wind@north": 1, "wind@south": 2}, {"cap_max": 8})}
    scenario = make_scenario(plants, (2030, 2040), 1, "annuity", groups=groups, discount_rate=0.04)
    places = dict.fromkeys(["north", "south"], (0, 0))
    parts = (
        [name.split("@") for name in scenario.data[d].values] for d in ("subprocess", "commodity")
    )
    return replace(scenario, data=with_regions(scenario.data, places, *parts))


@pytest.mark.parametrize(
    ("spec", "name", "expected"),
    [
        ("capex_cost_power[wind]*=2", "capex_cost_power", [[20, 20], [20, 20], [0, 0]]),
        ("capex_cost_power[Wind@South,2030]=1", "capex_cost_power", [[10, 10], [1, 10], [0, 0]]),
        ("capex*[*nd]=1", "capex_cost_power", [[1, 1], [1, 1], [0, 0]]),
        ("capex*[tank]*=2", "capex_cost_storage", [[0, 0], [0, 0], [6, 6]]),
        ("spec_co2[*@north,2040]=-1", "spec_co2", [[0, -1], [0, 0], [0, -1]]),
        ("efficiency_profile[tank,2040]=2", "efficiency_profile", [[[1], [1]]] * 2 + [[[1], [2]]]),
        ("self_discharge=1%", "self_discharge", [0, 0, 0.01]),
        ("interest_rate*=2", "interest_rate", [0.08] * 3),
        ("co2_budget=-5", "co2_budget", -5),
        ("cap_max[land,2040]*=2", "group_cap_max", [[8, 16]]),
        ("min_eout[land]=0", "group_min_eout", [[0, 0]]),
        ("group_factor[land, wind]=3", "group_factor", [[3, 3, 0]]),
    ],
)
def test_format_2_can_be_varied(spec, name, expected):
    scenario, variation = wide(), Variation.parse(spec)
    assert not list(variation.check([scenario]))
    varied = variation.applied(scenario, variation.values[0]).data
    assert varied[name].values.tolist() == expected
    assert varied.drop_vars(name).equals(scenario.data.drop_vars(name))


@pytest.mark.parametrize(
    ("spec", "expected"),
    [
        ("extra_output*=2", [4, 4]),
        ("extra_output[wind]=3", [3, 3]),
        ("extra_output[wind@south,power@north,2040]=1", [2, 1]),
    ],
)
def test_an_extra_flow_is_varied_only_where_there_is_one(spec, expected):
    variation = Variation.parse(spec)
    flows = by_commodity(variation.applied(wide(), variation.values[0]).data, "extra_output")
    assert flows.loc["wind@south", "power@north"].values.tolist() == expected
    assert float(flows.sum()) == sum(expected)


def test_a_factor_keeps_the_weights_of_steps_apart():
    scenario = make_scenario({"a": unit("Dummy", "b")}, steps=2, w=[1, 3])
    assert Variation.parse("w*=2").applied(scenario, 2).data["w"].values.tolist() == [2, 6]


@pytest.mark.parametrize("name", PARAMETERS)
def test_every_parameter_can_be_set(name):
    assert (Variation.parse(f"{name}=0.5").applied(wide(), 0.5).data[name] == 0.5).any()


@pytest.mark.parametrize(
    ("spec", "complaint"),
    [
        ("capex_cost_power[land]=1", "A group has only"),
        ("group_factor[land]=1", r"GROUP,SUBPROCESS"),
        ("group_factor[wind,tank]=1", "takes a group"),
        ("cap_max[lnad]=1", "Did you mean 'land'"),
        ("data_year=2015,2016", "Give each value a scenario"),
        ("co2_budget=-inf", "not a number"),
        ("dt=3", "series come from files"),
    ],
)
def test_a_wrong_variation_of_format_2_is_refused(spec, complaint):
    scenario = wide()
    scenario.sources.treatments["availability_profile", "wind@north", None] = "From wind.csv."
    with pytest.raises(UsageError, match=complaint):
        list(Variation.parse(spec).check([scenario]))


def _site(**plant):
    made = {
        "plant": unit("Dummy", "power", opex_cost_energy=5, cap_max=20, **plant),
        "homes": unit("power", "Dummy", demand=87600, output_profile=1),
        "works": unit("power", "Dummy", min_eout=8760, output_profile=1),
    }
    return make_scenario(made, (2030, 2040), accounting="annuity")


def test_a_message_cites_no_cell_whose_value_was_replaced():
    varied = Variation.parse("cap_max[plant,2040]=1").applied(_site(technical_lifetime=1), 1)
    assert varied.sources.cell("cap_max", "plant", 2030)
    with pytest.raises(energy_cli.Infeasible) as raised:
        energy_cli.solve(varied)
    assert "(1 MW, from --vary)" in str(raised.value)
    assert "cap_max!" not in str(raised.value)


@pytest.mark.parametrize(
    ("spec", "instead"),
    [
        ("min_eout[homes]=5", "demand[homes]"),
        ("max_eout[homes]*=2", "demand[homes]"),
        ("demand[works]*=2", "min_eout[works]"),
    ],
)
def test_an_energy_that_is_on_another_sheet_is_refused_with_that_sheet(spec, instead):
    with pytest.raises(energy_cli.UsageError) as raised:
        list(Variation.parse(spec).check([_site()]))
    assert f"Vary {instead} instead" in str(raised.value)


@pytest.mark.parametrize("spec", ["interest_rate[plant]*=2", "min_eout[plant]*=2"])
def test_there_is_no_value_to_scale(spec):
    scenario = _site(capex_cost_power=1, technical_lifetime=10)
    (warning,) = Variation.parse(spec).check([scenario])
    assert "no value to scale" in warning.remedy
