import linopy
import pytest

import energy_cli
from energy_cli.lp import highs
from energy_cli.model.export import export_model
from tests.builders import make_scenario, unit
from tests.lp.programs import wind_and_gas
from tests.random_models import LARGE_UNITS, in_units


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ({"solver": "abacus"}, "not installed. Found here: .*highs"),
        ({"solver_options": {"presolv": "on"}}, "no option 'presolv'"),
        ({"solver_options": {"presolve": "maybe"}}, "does not accept 'maybe'"),
        ({"solver_options": {"presolve": "on"}, "method": "refine"}, "method direct"),
        ({"method": "guess"}, "no method 'guess'"),
        ({"gap": 5}, "0.001"),
        ({"time_limit": 0}, "positive"),
    ],
)
def test_wrong_arguments(arguments, complaint):
    with pytest.raises(energy_cli.UsageError, match=complaint):
        energy_cli.solve(wind_and_gas(4), **arguments)


def test_linopy_is_left_as_it_was_and_nothing_is_printed(capfd):
    before = linopy.options["semantics"]
    energy_cli.solve(wind_and_gas(4))
    assert linopy.options["semantics"] == before
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("ending", [".mps", ".lp"])
def test_an_exported_model_has_totex_as_its_optimum(tmp_path, ending):
    odd_names = {name: unit("Dummy", "power", opex_cost_energy=50, cap_max=9) for name in "aä="}
    scenario = wind_and_gas(6, odd_names, annual_co2_limit=2e5)
    scenario = in_units(scenario, LARGE_UNITS)
    solver = highs.configured({})
    solver.readModel(str(export_model(scenario, tmp_path / f"model{ending}")))
    solver.run()
    assert solver.getObjectiveValue() == pytest.approx(energy_cli.solve(scenario).TOTEX.item())
    assert "flow(wind#1,2030,6)" in solver.getLp().col_names_
    assert [path.name for path in tmp_path.iterdir()] == [f"model{ending}"]


@pytest.mark.parametrize(("price", "token"), [(1e9, 0), (1e10, 1e-3), (1e4, 1e-9)])
def test_prohibitive_and_token_costs_do_not_blur_real_ones(price, token):
    backstops = {f"stop {n}": unit("Dummy", "power", opex_cost_energy=price) for n in range(20)}
    plants = {f"at {cost}": unit("Dummy", "power", opex_cost_energy=cost) for cost in (50, 49)}
    load = unit("power", "Dummy", min_eout=1000, output_profile=[1, 3], opex_cost_energy=token)
    scenario = make_scenario({**backstops, "load": load} | plants, steps=2)
    assert energy_cli.solve(scenario).TOTEX.item() == pytest.approx(1000 * (49 + token), rel=1e-9)


@pytest.mark.parametrize("method", ["direct", "refine"])
def test_a_maximum_that_means_no_limit_does_not_become_the_plan(method):
    scenario = make_scenario(
        {
            "river": unit("Dummy", "power", cap_max=999_999_999, max_eout=1e15),
            "spill": unit("power", "Dummy"),
            "load": unit("power", "Dummy", min_eout=8760, output_profile=[1, 3]),
        },
        steps=2,
    )
    results = energy_cli.solve(scenario, method=method)
    assert results.Cap_active.sel(subprocess="river").item() == pytest.approx(1.5)


def test_a_plan_is_still_held_to_a_maximum_that_the_lp_leaves_out():
    faint = unit("Dummy", "power", cap_max=2e6, availability_profile=[1e-7])
    scenario = make_scenario({"faint": faint, "load": unit("power", "Dummy", min_eout=8760)})
    with pytest.raises((energy_cli.Stopped, energy_cli.Infeasible)):
        energy_cli.solve(scenario)
