from math import inf

import pytest

from energy_cli.problems import UsageError
from energy_cli.studies.variations import Variation
from tests.builders import make_scenario, unit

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
