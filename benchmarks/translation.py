"""A scenario of one year, as the components that a user of PyPSA would choose for it.

It knows only what the benchmark's cases use. The benchmark compares the optima.
"""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

import energy_cli
from energy_cli.scenario import derived
from energy_cli.scenario.parameters import COMMODITY, OUTSIDE, STEP, SUBPROCESS

Component = tuple[str, str, dict[str, Any]]
"""Its class, name and attributes."""


def write_for_pypsa(workbook: Path, scenario: str | None, target: Path) -> Path:
    data = energy_cli.load(workbook, scenario).coherent
    data = data.assign(usable=derived.usable(data), own_size=derived.has_own_size(data))
    data = data.squeeze("year")
    components: list[Component] = [("Bus", str(name), {}) for name in data[COMMODITY].values]
    for name in data[SUBPROCESS].values:
        components += _components(str(name), data.sel({SUBPROCESS: name}))
    if np.isfinite(limit := float(data["annual_co2_limit"])):
        components.append(("GlobalConstraint", "co2", {"sense": "<=", "constant": limit}))
    system = {"steps": data.sizes[STEP], "hours": float(data["dt"]), "components": components}
    target.write_text(json.dumps(system))
    return target


def _components(name: str, of: xr.Dataset) -> Iterator[Component]:
    source, target, efficiency = (
        str(of["input"].item()),
        str(of["output"].item()),
        float(of["efficiency"]),
    )
    power, size = (
        float(of[f"opex_cost_{part}"] + of[f"capex_cost_{part}"] * of["investment_weight"])
        for part in ("power", "storage")
    )
    running, most = float(of["opex_cost_energy"]), float(of["cap_max"])
    if target == OUTSIDE:
        load = of["output_profile"] * of["min_eout"] / of["dt"]
        yield "Load", name, {"bus": source, "p_set": load.values.tolist()}
    elif source == OUTSIDE:
        usable = of["usable"].values
        built = {"p_nom_extendable": True, "p_nom_max": most, "capital_cost": power}
        fixed = {"p_nom": most} if not power and np.isfinite(most) else built
        varying = {"p_max_pu": usable.tolist()} if (usable < 1).any() else {}
        yield "Carrier", name, {"co2_emissions": float(of["spec_co2"])}
        yield (
            "Generator",
            name,
            {"bus": target, "carrier": name, "marginal_cost": running, **fixed, **varying},
        )
    elif of["storage"]:
        yield from _store(name, of, power, size)
    else:
        # PyPSA measures a link by its input.
        yield _link(
            name,
            source,
            target,
            efficiency,
            power * efficiency,
            running * efficiency,
            most / efficiency,
        )
        if of["two_way"]:
            yield _link(f"{name} back", target, source, efficiency, 0, running * efficiency)
            yield "Tie", name, {"other": f"{name} back", "ratio": 1}


def _store(name: str, of: xr.Dataset, power: float, size: float) -> Iterator[Component]:
    bus, loss = str(of["input"].item()), {"standing_loss": float(of["self_discharge"])}
    charging, discharging = float(of["efficiency_charge"]), float(of["efficiency"])
    tank = {"e_nom_extendable": True, "e_cyclic": True, **loss}
    if of["own_size"]:
        yield "Bus", name, {}
        yield "Store", name, {"bus": name, "capital_cost": size, **tank}
        yield _link(f"{name} in", bus, name, charging, power, 0, float(of["cap_max"]))
        yield _link(f"{name} out", name, bus, discharging, 0, 0)
        yield "Tie", f"{name} in", {"other": f"{name} out", "ratio": discharging}
    elif charging == discharging == 1 and of["c_rate"] * of["dt"] >= 1:
        yield "Store", name, {"bus": bus, "capital_cost": power * float(of["c_rate"]), **tank}
    else:
        unit = {"bus": bus, "p_nom_extendable": True, "cyclic_state_of_charge": True, **loss}
        unit |= {"efficiency_store": charging, "efficiency_dispatch": discharging}
        yield (
            "StorageUnit",
            name,
            {"capital_cost": power, "max_hours": 1 / float(of["c_rate"]), **unit},
        )


def _link(
    name: str,
    source: str,
    target: str,
    efficiency: float,
    capital: float,
    running: float,
    most: float = np.inf,
) -> Component:
    ends = {"bus0": source, "bus1": target, "efficiency": efficiency}
    costs = {"capital_cost": capital, "marginal_cost": running}
    return "Link", name, {**ends, **costs, "p_nom_extendable": True, "p_nom_max": most}
