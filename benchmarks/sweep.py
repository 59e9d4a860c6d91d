"""Twenty runs of the town: as separate commands, and as one sweep. Then memory, by number of runs.

python benchmarks/sweep.py [--runs 20] [--jobs 2]
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

TOWN = Path(__file__).parents[1] / "scenarios" / "town.xlsx"


@dataclass(frozen=True)
class Measured:
    seconds: float
    cpu_seconds: float
    megabytes: float
    answer: dict


def energy(*arguments: object) -> Measured:
    """Memory is the peak of the command and its worker processes together."""
    command = [sys.executable, "-m", "energy_cli", *map(str, arguments), "--json"]
    started, peak, cpu = time.perf_counter(), 0, {}
    with tempfile.TemporaryFile() as output:
        process = psutil.Popen(command, stdout=output, stderr=subprocess.DEVNULL)
        while process.poll() is None:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
                cpu |= {member.pid: sum(member.cpu_times()[:2]) for member in family}
            with suppress(psutil.TimeoutExpired):
                process.wait(0.05)
        seconds = time.perf_counter() - started
        output.seek(0)
        answer = json.load(output)
    if answer["status"] != "optimal":
        raise SystemExit(f"{' '.join(command)} failed: {answer['problems']}")
    return Measured(seconds, sum(cpu.values()), peak / 1e6, answer)


def sweep(runs: int, jobs: int, folder: Path) -> Measured:
    """Around the town's own cost of wind, so that each run is as hard as a single one."""
    factors = ",".join(f"{1 + (run - runs // 2) * 0.4 / runs:.4g}" for run in range(runs))
    vary = f"capex_cost_power[wind]*={factors}"
    options = ("--scenario", "base", "--vary", vary, "--jobs", jobs, "--output", folder)
    return energy("sweep", TOWN, *options)


def show(name: str, measured: list[Measured]) -> float:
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
    unvaried, single = swept.answer["runs"][runs // 2]["totex"], singles[0].answer["totex"]
    if abs(unvaried - single) > 1e-6 * single:
        raise SystemExit(f"The sweep found {unvaried}, and the single run {single}.")
    print(f"The sweep is {apart / together:.1f} times as fast as separate calls.")


if __name__ == "__main__":
    main()
