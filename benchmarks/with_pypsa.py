"""Read, build, solve and store with PyPSA: FILE OUTPUT.nc HIGHS_OPTIONS

FILE is a network, or a system of `translation` in JSON.
"""

import json
import sys
from pathlib import Path

import pypsa


def translated(path: Path) -> tuple[pypsa.Network, dict[str, dict]]:
    system = json.loads(path.read_text())
    network = pypsa.Network(snapshots=range(system["steps"]))
    network.snapshot_weightings.loc[:, :] = system["hours"]
    ties = {name: tie for kind, name, tie in system["components"] if kind == "Tie"}
    for kind, name, attributes in system["components"]:
        if kind != "Tie":
            network.add(kind, name, **attributes)
    return network, ties


def main(path: Path, output: Path, highs_options: dict[str, str]) -> None:
    pypsa.options.general.allow_network_requests = False
    network, ties = translated(path) if path.suffix == ".json" else (pypsa.Network(path), {})

    def tie_links(network: pypsa.Network, _snapshots: object) -> None:
        """The two directions of a line or a store share one capacity."""
        for name, tie in ties.items():
            own, other = (
                network.model["Link-p_nom"].sel(name=n, drop=True) for n in (name, tie["other"])
            )
            network.model.add_constraints(own - tie["ratio"] * other == 0, name=f"tie {name}")

    tuned = {"io_api": "direct", "solver_options": highs_options} if highs_options else {}
    _, ending = network.optimize(log_to_console=False, extra_functionality=tie_links, **tuned)
    if ending == "optimal":
        network.export_to_netcdf(output)
    totex = (network.objective or 0) + (network.objective_constant or 0)
    print(json.dumps({"status": ending, "totex": totex}))


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]), json.loads(sys.argv[3]))
