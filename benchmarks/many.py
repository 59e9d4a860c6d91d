"""How reading, checking and writing grow, on made-up PyPSA networks of up to 50,000 subprocesses.

python -m benchmarks.many
"""

import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

import energy_cli
from energy_cli.authoring import convert
from energy_cli.checks import check_scenario
from energy_cli.reading import open_book

PLACES, STEPS = (330, 3_300), 3
LINKS = (
    ("chp", "gas", "AC", "heat", 0.4),
    ("pump", "AC", "heat", "", 3),
    ("electrolysis", "AC", "H2", "", 0.7),
    ("fuel cell", "H2", "AC", "", 0.5),
    ("boiler", "gas", "heat", "", 0.9),
)
GENERATORS = (
    ("sun", "AC", 0, 30),
    ("wind", "AC", 0, 60),
    ("oil", "AC", 200, 5),
    ("gas", "gas", 30, 1),
)


def write_network(count: int, path: Path) -> Path:
    """A lattice of places, each with four buses and fifteen subprocesses."""
    uniform, side = np.random.default_rng(0).uniform, int(np.ceil(count**0.5))
    tables: dict[str, dict[str, dict[str, object]]] = {}

    def add(table: str, name: str, **attributes: object) -> None:
        tables.setdefault(table, {})[name] = attributes

    def chosen(nominal: str, cost: float, carrier: str) -> dict[str, object]:
        costs = {"capital_cost": cost * uniform(0.8, 1.2)}
        return {f"{nominal}_extendable": True, "carrier": carrier, **costs}

    for n in range(count):
        at = {"location": f"place {n}", "x": 5 + n % side / 6, "y": 45 + n // side / 6}
        for carrier in ("AC", "H2", "heat", "gas"):
            add("buses", f"{n} {carrier}", carrier=carrier, **at)
        for carrier, bus, running, cost in GENERATORS:
            given = {"bus": f"{n} {bus}", "marginal_cost": running, "p_max_pu": uniform(0.2, 1)}
            add("generators", f"{n} {carrier}", **given, **chosen("p_nom", cost, carrier))
        for carrier, *buses, efficiency in LINKS:
            ends = {f"bus{k}": bus and f"{n} {bus}" for k, bus in enumerate(buses)}
            ends |= {"efficiency": efficiency, "efficiency2": 0.4}
            add("links", f"{n} {carrier}", **ends, **chosen("p_nom", 15, carrier))
        for bus in ("AC", "heat"):
            add("loads", f"{n} {bus} demand", bus=f"{n} {bus}", p_set=uniform(20, 60))
        add("stores", f"{n} tank", bus=f"{n} H2", e_cyclic=True, **chosen("e_nom", 0.3, "H2"))
        add("storage_units", f"{n} battery", bus=f"{n} AC", p_nom=10.0, carrier="battery")
        beside = [n + side, *([n + 1] if (n + 1) % side else [])]
        for other in (other for other in beside if other < count):
            ends = {"bus0": f"{n} AC", "bus1": f"{other} AC"}
            add("lines", f"{n}-{other}", **ends, x=uniform(1, 3), s_nom=uniform(10, 40))
    arrays: dict[str, Any] = {"snapshots": np.arange(STEPS)}
    for table, rows in tables.items():
        frame = pd.DataFrame.from_dict(rows, orient="index")
        arrays[f"{table}_i"] = frame.index.to_numpy(object)
        arrays |= {f"{table}_{c}": (f"{table}_i", np.array(frame[c].tolist())) for c in frame}
    xr.Dataset(arrays).to_netcdf(path, engine="h5netcdf")
    return path


def seconds_by_stage(path: Path) -> dict[str, float]:
    found: dict[str, float] = {}

    def timed(stage: str, work: Callable[[], Any]) -> Any:
        start, result = time.perf_counter(), work()
        found[stage] = time.perf_counter() - start
        return result

    scenario = timed("read", lambda: open_book(path).scenario())
    timed("check", lambda: check_scenario(scenario))
    timed("convert", lambda: convert(path, path.with_suffix(".xlsx")))
    timed("read that", lambda: open_book(path.with_suffix(".xlsx")).scenario())
    results = timed("solve", lambda: energy_cli.solve(scenario))
    timed("write", lambda: energy_cli.write(results, path.with_suffix(".results.xlsx")))
    return {"subprocesses": scenario.data.sizes["subprocess"], **found}


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        paths = [write_network(count, Path(folder, f"{count}.nc")) for count in PLACES]
        print(pd.DataFrame(map(seconds_by_stage, paths)).round(1).to_string(index=False))
