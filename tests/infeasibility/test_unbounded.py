import numpy as np
import pytest

from energy_cli.infeasibility.explain import explain_unboundedness
from energy_cli.lp import highs
from energy_cli.lp.watch import Watch
from tests.builders import make_scenario, unit
from tests.conflicts import demand, solved

BYSTANDERS = {
    "load": demand("heat"),
    "boiler": unit("Dummy", "heat", opex_cost_energy=30),
    "poor sale": unit("heat", "Dummy", opex_cost_energy=-20),
    "small sale": unit("heat", "Dummy", opex_cost_energy=-90, max_eout=5),
}
TRADES = {
    "resale": (
        {
            "sale": unit("power", "Dummy", opex_cost_energy=[-40, -60]),
            "grid": unit("Dummy", "power", opex_cost_energy=50),
        },
        "opex_cost_energy!B2",
        "In 2040, 'sale' earns without limit, by opex_cost_energy of 'sale' (-60 EUR/MWh, "
        "opex_cost_energy!B2). The trade runs through 'grid', and nothing limits it. It pays even "
        "with opex_cost_energy of 'grid' (50 EUR/MWh, opex_cost_energy!B3).",
    ),
    "burning paid-for power": (
        {
            "market": unit("Dummy", "power", opex_cost_energy_profile=[30, -5]),
            "battery": unit("power", "power", True, c_rate=1, efficiency=0.9),
        },
        "opex_cost_energy_profile!B2",
        "at time step 2, 'market' earns without limit",
    ),
    "removal in whole units": (
        {"forest": unit("Dummy", "Dummy", spec_co2=-1, opex_cost_energy=10, unit_size=1)},
        "spec_co2!B2",
        "co2_price (80 EUR/t",
    ),
}


@pytest.mark.parametrize("kind", TRADES)
def test_the_trade_is_named_and_the_limit_ends_it(kind):
    made, cell, words = TRADES[kind]
    scenario = make_scenario(made | BYSTANDERS, (2030, 2040), 2, co2_price=80)
    with pytest.raises(highs.ProvenUnbounded):
        solved(scenario)
    (problem,) = explain_unboundedness(scenario, Watch())
    assert str(problem.cell) == cell
    assert words in problem.message
    assert not any(name in problem.message for name in BYSTANDERS)
    earner = next(iter(made))
    assert f"ive '{earner}' a cap_max or a max_eout" in problem.remedy
    assert problem.remedy.startswith("If both pass one meter") == (kind == "resale")
    scenario.data["max_eout"].loc[earner] = 100
    assert np.isfinite(solved(scenario).objective)
