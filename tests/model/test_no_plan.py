"""Models without an optimum are never called optimal, also when no check has run before."""

import pytest

import energy_cli
from energy_cli.basics.problems import Infeasible
from energy_cli.lp.options import SolveOptions
from energy_cli.lp.watch import Watch
from energy_cli.planning.plan import find_plan
from tests.builders import make_scenario
from tests.model.islands import demand, source

IMPOSSIBLE = {
    "no supplier": {"demand": demand(1, 3)},
    "no supplier in one step": {"demand": demand(1, 3), "sun": source(availability_profile=[1, 0])},
    "efficiency zero": {"demand": demand(1, 3, efficiency=0), "plant": source(1)},
    "profile where unavailable": {
        "demand": demand(1, 3, availability_profile=[0, 1]),
        "plant": source(1),
    },
}


@pytest.mark.parametrize("name", IMPOSSIBLE)
def test_the_lp_itself_is_infeasible(name):
    with pytest.raises(Infeasible):
        find_plan(make_scenario(IMPOSSIBLE[name], steps=2), SolveOptions(), Watch())


def test_demand_with_no_supplier_is_infeasible():
    with pytest.raises(Infeasible):
        energy_cli.solve(make_scenario(IMPOSSIBLE["no supplier"], steps=2))
