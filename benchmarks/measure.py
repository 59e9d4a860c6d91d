"""Wall time, CPU time and peak memory of one command."""

import json
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

ROOT = Path(__file__).parents[1]


@dataclass(frozen=True)
class Measured:
    """`answer` is the JSON on the last lines of output, or None if time ran out."""

    seconds: float
    cpu_seconds: float
    megabytes: float
    answer: dict[str, Any] | None


def measure(module: str, *arguments: object, limit: float = float("inf")) -> Measured:
    """Memory is the peak of the command and its worker processes together."""
    command = [sys.executable, "-m", module, *map(str, arguments)]
    started, peak, cpu = time.perf_counter(), 0, {}
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        process = psutil.Popen(command, stdout=output, stderr=errors, cwd=ROOT)
        while process.poll() is None and time.perf_counter() - started < limit:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
                cpu |= {member.pid: sum(member.cpu_times()[:2]) for member in family}
            with suppress(psutil.TimeoutExpired):
                process.wait(0.05)
        seconds = time.perf_counter() - started
        if process.poll() is None:
            process.kill()
            process.wait()
            return Measured(seconds, sum(cpu.values()), peak / 1e6, None)
        if process.returncode:
            errors.seek(0)
            raise SystemExit(f"{' '.join(command)} failed:\n{errors.read().decode()[-2000:]}")
        output.seek(0)
        text = output.read().decode()
    # Solvers print a banner before the answer.
    return Measured(seconds, sum(cpu.values()), peak / 1e6, json.loads(text[text.index("{") :]))


def energy(*arguments: object, limit: float = float("inf")) -> Measured:
    return measure("energy_cli", *arguments, "--json", limit=limit)
