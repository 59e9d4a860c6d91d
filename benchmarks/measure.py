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
MEMORY_LIMIT = psutil.virtual_memory().total // 3
"""Bytes. A command that runs away must not take the machine with it."""


@dataclass(frozen=True)
class Measured:
    """`answer` is the JSON that reports a finished plan. Without one, `ending` says why."""

    seconds: float
    cpu_seconds: float
    megabytes: float
    answer: dict[str, Any] | None = None
    ending: str = ""

    def required(self) -> dict[str, Any]:
        if self.answer is None:
            raise SystemExit(f"A command gave no answer: {self.ending}")
        return self.answer


def measure(module: str, *arguments: object, limit: float = float("inf")) -> Measured:
    """Memory is the peak of the command and its worker processes together."""
    command = [sys.executable, "-m", module, *map(str, arguments)]
    started, peak, cpu = time.perf_counter(), 0, {}
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        process = psutil.Popen(command, stdout=output, stderr=errors, cwd=ROOT)
        family, ending = [process], ""
        while process.poll() is None and not ending:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
                cpu |= {member.pid: sum(member.cpu_times()[:2]) for member in family}
            if peak > MEMORY_LIMIT:
                ending = "out of memory"
            elif time.perf_counter() - started > limit:
                ending = "out of time"
            else:
                with suppress(psutil.TimeoutExpired):
                    process.wait(0.05)
        used = time.perf_counter() - started, sum(cpu.values()), peak / 1e6
        if ending:
            _kill(family)
            return Measured(*used, ending=ending)
        if process.returncode:
            errors.seek(0)
            print(f"{' '.join(command)}:\n{errors.read().decode()[-2000:]}", file=sys.stderr)
            return Measured(*used, ending=f"exit status {process.returncode}")
        output.seek(0)
        text = output.read().decode()
    # Solvers print a banner before the answer.
    answer = json.loads(text[text.index("{") :])
    if answer["status"] not in ("optimal", "feasible"):
        return Measured(*used, ending=answer["status"].replace("_", " "))
    return Measured(*used, answer)


def _kill(family: list[psutil.Process]) -> None:
    for member in family:
        with suppress(psutil.Error):
            member.kill()
    psutil.wait_procs(family)


def energy(*arguments: object, limit: float = float("inf")) -> Measured:
    return measure("energy_cli", *arguments, "--json", limit=limit)
