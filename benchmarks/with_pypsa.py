"""Read, build, solve and store a system of `one_year` with PyPSA: SYSTEM.json HIGHS_OPTIONS"""

import json
import sys
from pathlib import Path

import pypsa


def main(path: Path, highs_options: dict[str, str]) -> None:
    system = json.loads(path.read_text())
    network = pypsa.Network(snapshots=range(len(system["load"])))
    gas = system["gas"]
    network.add("Bus", "power")
    network.add("Carrier", "gas", co2_emissions=gas["spec_co2"])
    network.add("Load", "load", bus="power", p_set=system["load"])
    network.add("GlobalConstraint", "co2", sense="<=", constant=system["co2_limit"])
    built = {"bus": "power", "p_nom_extendable": True}
    costs = {"capital_cost": gas["opex_cost_power"], "marginal_cost": gas["opex_cost_energy"]}
    network.add("Generator", "gas", carrier="gas", **costs, **built)
    for name, (cost, shape) in system["renewables"].items():
        network.add("Generator", name, capital_cost=cost, p_max_pu=shape, **built)
    for name, store in system["stores"].items():
        network.add(
            "StorageUnit",
            name,
            capital_cost=store["opex_cost_power"],
            max_hours=1 / store["c_rate"],
            efficiency_store=store["efficiency_charge"],
            efficiency_dispatch=store["efficiency"],
            cyclic_state_of_charge=True,
            **built,
        )
    tuned = {"io_api": "direct", "solver_options": highs_options} if highs_options else {}
    _, ending = network.optimize(log_to_console=False, **tuned)
    if ending == "optimal":
        network.export_to_netcdf(path.with_suffix(".nc"))
    print(json.dumps({"status": ending, "totex": network.objective}))


if __name__ == "__main__":
    main(Path(sys.argv[1]), json.loads(sys.argv[2]))
