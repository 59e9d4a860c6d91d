"""PyPSA itself is the reference. Set ENERGY_RANDOM_MODELS=100 to try that many more networks."""

import os
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import energy_cli
from energy_cli.authoring import convert
from energy_cli.reading.pypsa import attributes, passive
from energy_cli.results.record import problems_of
from tests.pypsa_networks.networks import least_cost, new_network, random_network, stored

SEEDS = [*range(1, 4), *range(100, 100 + int(os.environ.get("ENERGY_RANDOM_MODELS", "0")))]


def objective_parts(results):
    (note,) = (p.message for p in problems_of(results) if "objective_constant" in p.message)
    return [float(n.replace(",", "")) for n in re.findall(r"-?[\d,]+\.\d\d", note)]


@pytest.mark.parametrize("seed", SEEDS)
def test_a_random_network_has_pypsas_optimum_directly_and_as_a_workbook(seed, tmp_path):
    network = random_network(seed)
    path = stored(network, tmp_path / ("folder" if seed % 4 == 2 else "network.nc"))
    wanted = least_cost(network)
    if wanted is None:
        with pytest.raises(energy_cli.Infeasible):
            energy_cli.solve(energy_cli.load(path))
        return
    results = energy_cli.solve(energy_cli.load(path), gap=1e-8)
    assert float(results["TOTEX"]) == pytest.approx(wanted, rel=1e-6)
    parts = [network.objective, network.objective_constant]
    assert objective_parts(results) == pytest.approx(parts, abs=1e-6 * abs(wanted) + 0.01)
    convert(path, tmp_path / "book.xlsx")
    again = energy_cli.solve(energy_cli.load(tmp_path / "book.xlsx"), gap=1e-8)
    assert float(again["TOTEX"]) == pytest.approx(wanted, rel=1e-6)


def test_capacities_flows_and_prices_are_pypsas(tmp_path):
    """Every cost differs, so the plan and its prices are the only ones."""
    n, rng = new_network(), np.random.default_rng(0)
    n.set_snapshots(range(4))
    n.snapshot_weightings.loc[:, :] = 3.0
    n.add("Bus", ["a", "b", "c", "spur"], v_nom=380)
    n.add("Bus", "hydrogen", carrier="H2")
    ends = {"bus0": ["a", "b", "c", "c"], "bus1": ["b", "c", "a", "spur"]}
    n.add("Line", ["ab", "bc", "ca", "idle"], **ends, x=[10, 20, 35, 9], s_nom=[25, 90, 90, 50])
    for bus, cost in (("a", 11), ("b", 83), ("c", 47)):
        n.add("Generator", f"plant {bus}", bus=bus, p_nom=300, marginal_cost=cost + rng.random(4))
        n.add("Load", f"load {bus}", bus=bus, p_set=rng.uniform(30, 90, 4))
    n.add("Load", "works", bus="hydrogen", p_set=rng.uniform(5, 40, 4))
    link = {"bus0": "a", "bus1": "hydrogen", "efficiency": 0.7, "marginal_cost": 2}
    n.add("Link", "electrolysis", **link, p_nom_extendable=True, capital_cost=90)
    n.add("Store", "tank", bus="hydrogen", e_nom_extendable=True, e_cyclic=True, capital_cost=2)
    results = energy_cli.solve(energy_cli.load(stored(n, tmp_path / "n.nc"))).squeeze("year")
    least_cost(n)

    sizes = pd.concat([n.links.p_nom_opt, n.generators.p_nom_opt, n.lines.s_nom_opt])
    assert results["p_nom_opt"].loc[list(sizes.index)].values == pytest.approx(sizes.values)
    assert results["e_nom_opt"].loc["tank"] == pytest.approx(n.stores.e_nom_opt["tank"])
    assert n.stores.e_nom_opt["tank"] > 1
    for ours, theirs in (("price", n.buses_t.marginal_price), ("line_flow", n.lines_t.p0)):
        found = results[ours].loc[list(theirs.columns)].values
        assert found == pytest.approx(theirs.values.T, abs=1e-6), ours
    assert np.ptp(n.buses_t.marginal_price[["a", "b", "c"]].values, axis=1).max() > 10


def test_each_of_pypsas_attributes_is_listed_with_its_default():
    network = new_network()
    tables = {c.list_name for c in map(network.components.__getitem__, network.all_components)}
    assert tables == {*attributes.KINDS, *attributes.IDLE_TABLES}
    for table, kind in attributes.KINDS.items():
        defaults = network.components[table].defaults.drop("name")
        assert not [name for name in defaults.index if not kind.is_known(name)], table
        ours = kind.used | {name: default for name, (default, _) in kind.lacking.items()}
        for name in defaults.index[defaults.status.str.startswith("Input")]:
            listed = kind.listed_as(name)
            assert listed in ours or listed in kind.idle.split(), (table, name)
            if listed in ours:
                theirs = defaults.default[name]
                assert ours[listed] == theirs or (pd.isna(ours[listed]) and pd.isna(theirs)), name


@pytest.mark.parametrize("table", ["line_types", "transformer_types"])
def test_the_standard_types_are_pypsas(table):
    ours = pd.DataFrame(passive._standard_types(table)).T
    theirs = new_network().components[table].static
    assert set(ours.index) == set(theirs.index)
    assert ours.values == pytest.approx(theirs.loc[ours.index, ours.columns].values.astype(float))


SHARED = Path(__file__).parents[3] / "shared" / "pypsa"
OPTIMA = {
    "ac-dc-meshed": 18_441_021.478,
    "scigrid-de": 6_684_817.3236,
    "model-energy": 8_078_135_675.45,
    "stochastic-network": 968_918.1584,
    "multi-investment": 17_813_754.234,
    "carbon-management": 2_022.1667,
    "products": 133_920_436.065,
    "europe-6": 41_184_005.890,
}
public = pytest.mark.reference(folder=SHARED)


@public
@pytest.mark.parametrize("name", OPTIMA)
def test_a_public_network_has_pypsas_optimum_directly_and_as_a_workbook(name, tmp_path):
    convert(SHARED / f"{name}.nc", tmp_path / "book.xlsx")
    for path in (SHARED / f"{name}.nc", tmp_path / "book.xlsx"):
        results = energy_cli.solve(energy_cli.load(path))
        assert results.attrs["status"] == "optimal"
        assert float(results["TOTEX"]) == pytest.approx(OPTIMA[name], rel=1e-6)


@public
def test_a_set_state_of_charge_is_refused_or_left_out():
    with pytest.raises(energy_cli.InvalidInput, match="state_of_charge_set of the storage units"):
        energy_cli.load(SHARED / "storage-hvdc.nc")
    results = energy_cli.solve(energy_cli.load(SHARED / "storage-hvdc.nc", approximate=True))
    assert float(results["TOTEX"]) == pytest.approx(15_872_826.154, rel=1e-6)


@public
def test_the_first_hours_of_france_have_pypsas_optimum(tmp_path):
    network = new_network(SHARED / "france-80.nc")
    network.set_snapshots(network.snapshots[:3])
    results = energy_cli.solve(energy_cli.load(stored(network, tmp_path / "cut.nc")))
    assert float(results["TOTEX"]) == pytest.approx(least_cost(network), rel=1e-6)
