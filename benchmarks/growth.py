"""How the interior method's time per iteration, and memory, grow from one year of hours to ten.

python -m benchmarks.growth
"""

import json
import sys
import time

import numpy as np
import psutil

from benchmarks.measure import measure
from benchmarks.one_year import GAS, MEAN_LOAD, RENEWABLE_COSTS, STORES
from energy_cli.authoring.examples.weather import made_up_year
from energy_cli.lp.methods import solve_program
from energy_cli.lp.options import Progress, SolveOptions
from energy_cli.lp.watch import Watch
from energy_cli.model.build import build
from energy_cli.model.scale import choose_scale
from energy_cli.scenario.parameters import OUTSIDE
from tests.builders import make_scenario, unit

SIZES = ((1, 1), (1, 3), (1, 10), (10, 1))
"""Modelled years, and years of weather in a row in each."""


def solve(years: int, weathers: int) -> dict[str, object]:
    """The system of `one_year`, with its stores."""
    made_up = [made_up_year(seed=1 + n) for n in range(weathers)]
    series = {
        name: np.concatenate([getattr(year, name) for year in made_up])
        for name in ("electricity", *RENEWABLE_COSTS)
    }
    energy = MEAN_LOAD * 8760
    made = {
        "load": unit("power", OUTSIDE, min_eout=energy, output_profile=series["electricity"]),
        "gas": unit(OUTSIDE, "power", **GAS),
    }
    for name, cost in RENEWABLE_COSTS.items():
        made[name] = unit(OUTSIDE, "power", opex_cost_power=cost, availability_profile=series[name])
    made |= {name: unit("power", "power", True, **store) for name, store in STORES.items()}
    limit = 0.03 * energy * GAS["spec_co2"]
    data = make_scenario(
        made, range(2030, 2030 + years), 8760 * weathers, annual_co2_limit=limit
    ).coherent
    before, times = psutil.Process().memory_info().rss, []

    def note(progress: Progress) -> None:
        if "gap" in progress.detail:
            times.append((time.perf_counter(), time.process_time()))

    program = build(data, choose_scale(data)).program
    method = solve_program(program, SolveOptions(method="interior"), Watch(listener=note)).method
    each = np.diff(times, axis=0).mean(axis=0).tolist()
    status = "optimal" if method == "interior" else f"left to {method}"
    return {"status": status, "iterations": len(times), "each": each, "before": before / 1e6}


def main() -> None:
    print(f"{'years x steps':16}{'iterations':>11}{'ms each':>9}{'CPU ms':>8}{'MB more':>9}")
    for years, weathers in SIZES:
        measured = measure("benchmarks.growth", years, weathers)
        found, size = measured.required(), f"{years} x {8760 * weathers:,}"
        wall, cpu = (1e3 * seconds for seconds in found["each"])
        memory = measured.megabytes - found["before"]
        print(f"{size:16}{found['iterations']:11}{wall:9.0f}{cpu:8.0f}{memory:9.0f}", flush=True)


if __name__ == "__main__":
    if len(sys.argv) > 1:
        print(json.dumps(solve(*map(int, sys.argv[1:]))))
    else:
        main()
