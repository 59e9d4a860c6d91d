"""Time and peak memory of whole commands, side by side. Their optima must agree.

Cases of the German model need CESM's data, and are skipped without it.
"""

import argparse
import json
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from importlib.util import find_spec
from pathlib import Path

from benchmarks.measure import ROOT, Measured, energy, measure
from benchmarks.one_year import write_inputs
from energy_cli.lp.highs import INTERIOR

RIVAL_SETTINGS = {
    "HiPO tuned": dict(INTERIOR),
    "HiPO tuned, unscaled": {**INTERIOR, "user_objective_scale": 0},
    "HiPO tuned, no presolve": {**INTERIOR, "presolve": "off"},
    "IPX": {"solver": "ipx", "run_crossover": "off"},
    "HiPO": {"solver": "hipo"},
    "simplex": {"solver": "simplex"},
}
"""Tried in turn, each for no longer than the best before it."""


@dataclass(frozen=True)
class Case:
    """Without a techmap it is a system of `one_year`."""

    techmap: str | None
    scenario: str
    gaps: tuple[float, ...]
    direct: bool = True
    transcription: bool = False


CASES = {
    "Base": Case("DEModel", "Base", (1e-6,), transcription=True),
    "Base8twk": Case("DEModel", "Base8twk", (1e-4, 1e-6)),
    "Hourly": Case("DEModel_hourly", "Hourly", (1e-3, 1e-4, 1e-6), direct=False),
    "Storage8twk": Case("DEModel_storage", "Storage8twk", (1e-3, 1e-6)),
    "year": Case(None, "base", (1e-4,), transcription=True),
    "year-stores": Case(None, "base", (1e-4, 1e-6), transcription=True),
}


def best_of(run: Callable[..., Measured], limit: float) -> tuple[str, Measured]:
    best: tuple[str, Measured] | None = None
    for name, settings in RIVAL_SETTINGS.items():
        found = run(json.dumps(settings), limit=best[1].seconds if best else limit)
        if found.answer:
            best = name, found
    return best or ("no setting finished", Measured(limit, 0, 0, ending="no optimum"))


def contenders(
    name: str, techmaps: Path, folder: Path, limit: float, rivals: bool
) -> Iterator[tuple[str, Measured]]:
    case, for_pypsa = CASES[name], None
    if case.techmap:
        file = techmaps / f"{case.techmap}.xlsx"
    else:
        file, for_pypsa = write_inputs(folder / name, with_stores=name.endswith("stores"))
    target = ("--scenario", case.scenario, "--output", folder / "results.xlsx")
    run = partial(energy, "run", file, *target, limit=limit)
    for gap in case.gaps:
        yield f"refine, gap {gap:.0e}", run("--method", "refine", "--gap", gap)
    if not rivals:
        return
    if case.direct:
        yield "direct", run("--method", "direct")
    if case.transcription:
        plain = partial(measure, "benchmarks.yardsticks", "transcription", file, case.scenario)
        setting, measured = best_of(plain, limit)
        yield f"transcription, best: {setting}", measured
    if for_pypsa and find_spec("pypsa"):
        pypsa = partial(measure, "benchmarks.with_pypsa", for_pypsa)
        yield "PyPSA, default", pypsa("{}", limit=limit)
        yield "PyPSA, HiPO", pypsa(json.dumps(RIVAL_SETTINGS["HiPO"]), limit=limit)
        setting, measured = best_of(pypsa, limit)
        yield f"PyPSA, best: {setting}", measured


def show(case: str, contender: str, measured: Measured, unit: float | None) -> None:
    over = "> " if measured.ending.startswith("out of") else ""
    units = f"{over}{measured.seconds / unit:.2f}" if unit else ""
    totex = f"{measured.answer['totex']:,.2f}" if measured.answer else measured.ending
    seconds, gigabytes = f"{over}{measured.seconds:.1f}", measured.megabytes / 1e3
    line = f"{case:12}{contender:46}{seconds:>8}{units:>8}{gigabytes:6.2f}{totex:>23}"
    print(line, flush=True)


def check_agreement(name: str, answers: list[dict[str, float]]) -> None:
    """No plan may cost less than any other run has proven possible."""
    least = min(answer["totex"] for answer in answers)
    if max(a["totex"] * (1 - a.get("gap", 0)) for a in answers) > least * (1 + 1e-6):
        raise SystemExit(f"The optima of {name} disagree.")


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=", ".join(CASES))
    parser.add_argument("--cesm", type=Path, default=ROOT.parent / "shared" / "cesm")
    parser.add_argument("--limit", type=float, default=300, help="seconds for one command")
    parser.add_argument("--quick", action="store_true", help="only refine")
    asked = parser.parse_args()
    if unknown := set(asked.cases) - set(CASES):
        parser.error(f"there is no case {', '.join(unknown)}")
    techmaps, unit = asked.cesm.resolve() / "Techmap", None
    if techmaps.is_dir():
        base = (techmaps / "DEModel.xlsx", "Base")
        yardstick = measure("benchmarks.yardsticks", "unit", *base, limit=asked.limit)
        unit = yardstick.required()["seconds"]
        print(f"U = {unit:.1f} s: HiPO with its default options on the compact LP of Base")
    if not find_spec("pypsa"):
        print("PyPSA is left out: install the extra 'benchmark'.")
    print(f"{'case':12}{'':46}{'s':>8}{'U':>8}{'GB':>6}{'TOTEX':>23}")
    with tempfile.TemporaryDirectory() as folder:
        for name in dict.fromkeys(asked.cases or CASES):
            if CASES[name].techmap and not techmaps.is_dir():
                print(f"{name:12}skipped: there is no {techmaps}")
                continue
            answers = []
            for row in contenders(name, techmaps, Path(folder), asked.limit, not asked.quick):
                show(name, *row, unit)
                answers += filter(None, [row[1].answer])
            if answers:
                check_agreement(name, answers)


if __name__ == "__main__":
    main()
