"""Public models of other tools, restated as workbooks, against the optima that those tools find."""

import pytest

import energy_cli
from energy_cli.infeasibility.machines import as_fleets
from tests.builders import CESM

PEERS = CESM.parent / "peers"
OPTIMA = {
    "home_pv": 398.6624,  # oemof.solph 0.6.5
    "district_heat": 1_265_210.835,  # PyPSA 1.4
    "model_energy": 8_078_135_675.45,  # PyPSA 1.4
    "national_days": 20_224_538.94,  # Calliope 0.7.0
    "utopia": 29_446.11075,  # OSeMOSYS
}


@pytest.mark.reference(folder=PEERS)
@pytest.mark.parametrize("name", OPTIMA)
def test_the_peers_optimum(name):
    results = energy_cli.solve(energy_cli.load(PEERS / f"{name}.xlsx"), gap=1e-7)
    assert results.attrs["status"] == "optimal"
    assert float(results["TOTEX"]) == pytest.approx(OPTIMA[name], rel=1e-6)


@pytest.mark.reference(folder=PEERS)
def test_the_island_as_a_fleet_costs_what_highs_finds():
    results = energy_cli.solve(as_fleets(energy_cli.load(PEERS / "island.xlsx")))
    assert results.attrs["method"] == "interior"
    assert float(results["TOTEX"]) == pytest.approx(1_601_560, rel=1e-6)
