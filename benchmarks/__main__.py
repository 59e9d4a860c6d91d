"""Time and peak memory of whole commands, side by side. Their optima must agree.

The exit status fails if they do not, or if a run of energy finds no optimum. A case whose workbook
is missing is skipped.
"""

import argparse
import json
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from importlib.util import find_spec
from pathlib import Path

import openpyxl

from benchmarks.measure import ROOT, Measured, energy, measure
from benchmarks.one_year import write_workbook
from benchmarks.translation import write_for_pypsa
from energy_cli.basics.tolerances import SAME_RESULT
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
    """`file` is in the folder that `source` names. Without one, the system is `one_year`."""

    source: str | None
    file: str = ""
    scenario: str | None = None
    rivals: tuple[str, ...] = ()
    target: float | None = None
    """In U."""
    weathers: int = 1
    command: str = "run"
    without: str | None = None
    """A sheet to leave out."""


CASES = {
    "Base": Case("cesm", "Techmap/DEModel", "Base", ("direct", "transcription")),
    "Base8twk": Case("cesm", "Techmap/DEModel", "Base8twk", ("direct",)),
    "Hourly": Case("cesm", "Techmap/DEModel_hourly", "Hourly"),
    "Storage8twk": Case("cesm", "Techmap/DEModel_storage", "Storage8twk", ("direct",), 1.2),
    "seasonal": Case("cesm", "Techmap/DEModel_seasonal", target=4),
    "country": Case("project", "scenarios/country", "storage", target=0.65),
    "year": Case(None, rivals=("direct", "transcription", "PyPSA")),
    "year-stores": Case(None, rivals=("direct", "transcription", "PyPSA")),
    "weather-stores": Case(None, target=2, weathers=10),
    "factory": Case("project", "scenarios/factory", target=0.7, command="appraise"),
    "model_energy": Case("peers", "model_energy", rivals=("PyPSA",), target=0.3),
    "price_bands": Case("peers", "price_bands", target=0.4),
    "district_heat": Case("peers", "district_heat", target=0.4),
    "home_pv": Case("peers", "home_pv", target=0.4),
    "national_year": Case("peers", "national_year"),
    "six_regions": Case("peers", "six_regions", rivals=("PyPSA",), target=1.1),
    "regions_24": Case("peers", "regions_24", target=15),
    "scigrid-de": Case("pypsa", "scigrid-de", rivals=("PyPSA",)),
    "nigeria-11": Case("pypsa", "nigeria-11", rivals=("PyPSA",), target=1.5),
    "europe-5-hourly": Case("pypsa", "europe-5-hourly", rivals=("PyPSA",), target=3.5),
    "france-80": Case("pypsa", "france-80", rivals=("PyPSA",), target=6),
    "island-fleet": Case("peers", "island", target=0.7, without="unit_size"),
    "island": Case("peers", "island", rivals=("HiGHS",), target=5),
}
RIVALS = ("direct", "HiGHS", "transcription", "PyPSA", "PyPSA-tuned")
Row = tuple[str, Measured]


def best_of(run: Callable[..., Measured], limit: float, settings: list[str]) -> Row:
    best: Row | None = None
    for name in settings:
        found = run(json.dumps(RIVAL_SETTINGS[name]), limit=best[1].seconds if best else limit)
        if found.answer:
            best = name, found
    return best or ("no setting finished", found)


def rivals(case: Case, file: Path, folder: Path, asked: argparse.Namespace) -> Iterator[Row]:
    limit, chosen = asked.rival_limit, set(asked.rivals)
    if "direct" in chosen & set(case.rivals):
        yield "direct", run_energy(case, file, folder, limit, "--method", "direct")
    if "HiGHS" in chosen & set(case.rivals):
        seconds = case.target * asked.unit if case.target and asked.unit else limit
        given = "alone", file, case.scenario or "base", json.dumps({"time_limit": seconds})
        alone = measure("benchmarks.yardsticks", *given, limit=2 * seconds)
        yield f"HiGHS alone, for {seconds:.0f} s", alone
    if "transcription" in chosen & set(case.rivals):
        plain = partial(
            measure, "benchmarks.yardsticks", "transcription", file, case.scenario or "base"
        )
        setting, measured = best_of(plain, limit, asked.settings)
        yield f"transcription, best: {setting}", measured
    if "PyPSA" in case.rivals and chosen & {"PyPSA", "PyPSA-tuned"} and find_spec("pypsa"):
        system = file
        if case.source != "pypsa":
            system = write_for_pypsa(file, case.scenario, folder / "system.json")
        pypsa = partial(measure, "benchmarks.with_pypsa", system, folder / "solved.nc")
        if "PyPSA" in chosen:
            yield "PyPSA, default", pypsa("{}", limit=limit)
        if "PyPSA-tuned" in chosen:
            setting, measured = best_of(pypsa, limit, asked.settings)
            yield f"PyPSA, best: {setting}", measured


def run_energy(case: Case, file: Path, folder: Path, limit: float, *more: str) -> Measured:
    scenario = ("--scenario", case.scenario) if case.scenario else ()
    output = folder / f"{case.command}.xlsx"
    return energy(case.command, file, *scenario, "--output", output, *more, limit=limit)


def show(
    case: str, contender: str, measured: Measured, unit: float | None, target: float | None = None
) -> None:
    over = "> " if measured.ending.startswith("out of") else ""
    units = f"{over}{measured.seconds / unit:.2f}" if unit else ""
    totex = f"{measured.answer['totex']:,.2f}" if measured.answer else measured.ending
    if measured.answer and measured.answer["status"] == "feasible":
        totex = f"{measured.answer['totex']:,.0f}, gap {measured.answer['gap']:.2%}"
    seconds, gigabytes = f"{over}{measured.seconds:.1f}", measured.megabytes / 1e3
    times = f"{seconds:>8}{measured.cpu_seconds:7.1f}{units:>8}{target or '':>7}"
    print(f"{case:16}{contender:46}{times}{gigabytes:6.2f}{totex:>23}", flush=True)


def agree(answers: list[dict[str, float]]) -> bool:
    """No plan may cost less than any other run has proven possible."""
    least = min(answer["totex"] for answer in answers)
    proven = max(a["totex"] - abs(a["totex"]) * a.get("gap", 0) for a in answers)
    return proven <= least + SAME_RESULT * abs(least)


def run_case(name: str, folder: Path, asked: argparse.Namespace) -> Iterator[str]:
    """Shows the case's rows, and yields its failures."""
    case = CASES[name]
    if case.source:
        ending = ".nc" if case.source == "pypsa" else ".xlsx"
        file = (getattr(asked, case.source) / f"{case.file}{ending}").resolve()
    else:
        file = write_workbook(folder / f"{name}.xlsx", name.endswith("stores"), case.weathers)
    if not file.is_file():
        print(f"{name:16}skipped: there is no {file}")
        return
    if case.without:
        book, file = openpyxl.load_workbook(file), folder / f"{name}.xlsx"
        del book[case.without]
        book.save(file)
    own = run_energy(case, file, folder, asked.limit, "--method", asked.method)
    method = (own.answer or {}).get("method", asked.method)
    show(name, f"energy {case.command}, {method}", own, asked.unit, case.target)
    if not own.answer:
        yield f"{name}: {own.ending}"
    answers = [own.answer] if own.answer else []
    for contender, measured in rivals(case, file, folder, asked):
        show(name, contender, measured, asked.unit)
        answers += filter(None, [measured.answer])
        # `direct` is our own too, but is expected to be too slow on some cases.
        if (
            contender == "direct"
            and not measured.answer
            and not measured.ending.startswith("out of")
        ):
            yield f"{name}, direct: {measured.ending}"
    if answers and not agree(answers):
        yield f"{name}: the optima disagree"


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    add, shared = parser.add_argument, ROOT.parent / "shared"
    add("cases", nargs="*", metavar="CASE", help=", ".join(CASES))
    add("--cesm", type=Path, default=shared / "cesm", help="the folder of CESM's data")
    add("--peers", type=Path, default=shared / "peers", help="the folder of other tools' models")
    add("--pypsa", type=Path, default=shared / "pypsa", help="the folder of PyPSA networks")
    add("--method", default="auto")
    add("--limit", type=float, default=600, help="seconds for one run of energy")
    add("--rival-limit", type=float, default=300, help="seconds for one run of a rival")
    add("--rivals", nargs="*", choices=RIVALS, default=RIVALS)
    add("--quick", dest="rivals", action="store_const", const=(), help="no rivals")
    add(
        "--settings",
        nargs="+",
        choices=RIVAL_SETTINGS,
        default=list(RIVAL_SETTINGS),
        help="of HiGHS, for the rivals' best",
    )
    add("--unit", type=float, help="U in seconds, if an earlier run has measured it")
    parser.set_defaults(project=ROOT)
    asked = parser.parse_args()
    if unknown := set(asked.cases) - set(CASES):
        parser.error(f"there is no case {', '.join(unknown)}")
    return asked


def main() -> None:
    asked = parse_arguments()
    base = (asked.cesm / "Techmap" / "DEModel.xlsx").resolve()
    if not asked.unit and base.is_file():
        yardstick = measure("benchmarks.yardsticks", "unit", base, "Base", limit=asked.limit)
        asked.unit = yardstick.required()["seconds"]
        print(f"U = {asked.unit:.1f} s: HiPO with its default options on the compact LP of Base")
    if not find_spec("pypsa"):
        print("PyPSA is left out: install the extra 'benchmark'.")
    print(f"{'case':62}{'s':>8}{'CPU s':>7}{'U':>8}{'target':>7}{'GB':>6}{'TOTEX':>23}")
    with tempfile.TemporaryDirectory() as folder:
        names = dict.fromkeys(asked.cases or CASES)
        failures = [failure for name in names for failure in run_case(name, Path(folder), asked)]
    if failures:
        raise SystemExit("\n".join(["Failed:", *failures]))


if __name__ == "__main__":
    main()
