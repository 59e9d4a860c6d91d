"""Twenty runs of the town: as separate commands, and as one sweep. Then memory, by number of runs.

python -m benchmarks.sweep [--runs 20] [--jobs 2]
"""

import argparse
import tempfile
from pathlib import Path

from benchmarks.measure import ROOT, Measured, energy

TOWN = ROOT / "scenarios" / "town.xlsx"


def sweep(runs: int, jobs: int, folder: Path) -> Measured:
    """Around the town's own cost of wind, so that each run is as hard as a single one."""
    factors = ",".join(f"{1 + (run - runs // 2) * 0.4 / runs:.4g}" for run in range(runs))
    vary = f"capex_cost_power[wind]*={factors}"
    options = ("--scenario", "base", "--vary", vary, "--jobs", jobs, "--output", folder)
    return energy("sweep", TOWN, *options)


def show(name: str, measured: list[Measured]) -> float:
    for each in measured:
        each.required()
    seconds = sum(m.seconds for m in measured)
    cpu, memory = sum(m.cpu_seconds for m in measured), max(m.megabytes for m in measured)
    print(f"{name:<36}{seconds:>8.1f}{cpu:>8.1f}{memory:>8.0f}", flush=True)
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=20)
    parser.add_argument("--jobs", type=int, default=2)
    runs, jobs = (asked := parser.parse_args()).runs, asked.jobs
    print(f"{'':<36}{'s':>8}{'CPU s':>8}{'MB':>8}")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        singles = [energy("run", TOWN, "--output", folder / f"{n}.xlsx") for n in range(runs)]
        apart = show(f"{runs} calls of energy run", singles)
        swept = sweep(runs, jobs, folder / "sweep")
        together = show(f"sweep of {runs}, --jobs {jobs}", [swept])
        show("the same again, with nothing to do", [sweep(runs, jobs, folder / "sweep")])
        show(f"sweep of {4 * runs}, --jobs {jobs}", [sweep(4 * runs, jobs, folder / "long")])
    unvaried, single = swept.required()["runs"][runs // 2]["totex"], singles[0].required()["totex"]
    if abs(unvaried - single) > 1e-6 * single:
        raise SystemExit(f"The sweep found {unvaried}, and the single run {single}.")
    print(f"The sweep is {apart / together:.1f} times as fast as separate calls.")


if __name__ == "__main__":
    main()
