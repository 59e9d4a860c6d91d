"""Solvers that are programs: CBC and GLPK. Both are asked for files that keep every digit."""

import re
import shutil
import subprocess
from pathlib import Path

import numpy as np

from energy_cli.lp.external.answer import Answer, Request
from energy_cli.lp.external.files import MODEL_FILE, scratch_folder

_CBC_SETTINGS = {"timeMode": "elapsed", "integerTolerance": 1e-12}
"""CBC drops a node whose nearly whole solution fails when rounded, and with it the optimum."""
_CBC_ENDINGS = {
    "Optimal": "optimal",
    "Infeasible": "infeasible",
    "Integer infeasible": "infeasible",
    "Unbounded": "unbounded",
    "Stopped on time": "time limit",
}
_GLPK_ENDINGS = {
    "TIME LIMIT EXCEEDED": "time limit",
    "HAS NO (PRIMAL |INTEGER )?FEASIBLE SOLUTION": "infeasible",
    "HAS NO DUAL FEASIBLE SOLUTION|HAS UNBOUNDED (PRIMAL )?SOLUTION": "unbounded",
    "OPTIMAL (LP )?SOLUTION FOUND|GAP TOLERANCE REACHED": "optimal",
}
"""Its solution file says "undefined" for all that is not optimal, so its log is read, in order."""


def run_cbc(request: Request) -> Answer:
    settings = {**_CBC_SETTINGS, **request.settings("seconds", "ratioGap")}
    options = [word for name, value in settings.items() for word in (f"-{name}", str(value))]
    outputs = ["-solution", "status", "-saveSolution", "numbers"]
    with scratch_folder(request.lp) as folder:
        log = _call(["cbc", MODEL_FILE, *options, "-solve", *outputs], folder, request)
        if complaint := re.search(r"No match for .*|.* is illegal for .*", log):
            return Answer(complaint[0])
        if not (folder / "numbers").exists():
            return Answer(_last_words(log))
        status = (folder / "status").read_text().partition(" - ")[0]
        numbers = np.fromfile(folder / "numbers", offset=8)
    ending = next((ours for its, ours in _CBC_ENDINGS.items() if status.startswith(its)), status)
    rows, columns = request.lp.matrix.shape
    objective, _, duals, values, _ = np.split(numbers, np.cumsum([1, rows, rows, columns]))
    if not request.has_integers:
        return Answer(ending, values, duals)
    if ending != "optimal" and (not status.startswith("Stopped") or "no integer" in status):
        return Answer(ending)
    bound = re.search(r"^Lower bound: +(\S+)", log, re.MULTILINE)
    return Answer(ending, values, bound=float(bound[1]) if bound else float(objective[0]))


def run_glpk(request: Request) -> Answer:
    options = []
    for name, value in request.settings("tmlim", "mipgap").items():
        options += [f"--{name}"] if value is True else [f"--{name}", str(value)]
    with scratch_folder(request.lp) as folder:
        command = ["glpsol", "--freemps", MODEL_FILE, "--write", "numbers", *options]
        log = _call(command, folder, request)
        if not (folder / "numbers").exists():
            return Answer(_last_words(log))
        lines = [line.split() for line in (folder / "numbers").read_text().splitlines()]
    endings = (ours for its, ours in _GLPK_ENDINGS.items() if re.search(its, log))
    ending = next(endings, _last_words(log))

    def numbers(kind: str, place: int) -> np.ndarray:
        return np.array([float(line[place]) for line in lines if line[0] == kind])

    if not request.has_integers:
        return Answer(ending, numbers("j", -2), numbers("i", -1))
    *_, status, objective = next(line for line in lines if line[0] == "s")
    if status not in "of":  # optimal, or feasible
        return Answer(ending)
    bounds = [objective] if status == "o" else re.findall(r">= +(-inf|\S+e\S+)", log)
    return Answer(ending, numbers("j", -1), bound=float(bounds[-1]) if bounds else -np.inf)


def _call(command: list[str], folder: Path, request: Request) -> str:
    """What the program prints. It runs inside the folder, whose name can then be anything."""
    with subprocess.Popen(
        [shutil.which(command[0]) or command[0], *command[1:]],
        cwd=folder,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        errors="replace",
    ) as process:

        def end() -> None:
            """All of it at once, since a stopped run may exit before this thread goes on."""
            process.kill()
            process.wait()
            shutil.rmtree(folder, ignore_errors=True)

        try:
            with request.watch.cancelled_by(end):
                return process.communicate()[0]
        finally:
            process.kill()


def _last_words(log: str) -> str:
    return " ".join(log.strip().splitlines()[-2:]) or "it ended without a word"
