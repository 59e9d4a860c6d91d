"""A technology that does not suit the row which names it. Its own figures tell what it is."""

from collections.abc import Collection, Iterator, Sequence

import numpy as np
import xarray as xr

from energy_cli.basics.wording import quoted, typable
from energy_cli.reading.findings import Findings
from energy_cli.reading.names import key
from energy_cli.reading.workbook.catalogue import Choice, Figure
from energy_cli.scenario.parameters import EXTRA_FLOWS, OF_STORES, OUTSIDE, SUBPROCESS, YEAR
from energy_cli.scenario.regions import AT
from energy_cli.scenario.sources import Sources

_LIMITS_ON_RUNNING = ("availability_profile", "technical_availability", "max_eout")
_ONLY_A_CORRECTION = 0.2
"""A profile this near to 1 was meant to multiply an efficiency that is farther from it."""


def warn_of_unsuited(
    choice: Choice,
    figures: Sequence[Figure],
    carriers: Collection[str],
    data: xr.Dataset,
    s: int,
    sources: Sources,
    findings: Findings,
) -> None:
    """`carriers` are the keys of all commodities that the catalogue names."""
    by_name = {f.parameter.name: f for f in figures if f.parameter.name not in EXTRA_FLOWS}
    given = {name: data.variables[name].values[s] for name in ("input", "output", "storage")}
    owner, year = data.variables[SUBPROCESS].values[s], int(data.variables[YEAR].values[0])
    is_limited = any(sources.cell(name, owner, year) for name in _LIMITS_ON_RUNNING)
    profile = data.variables["efficiency_profile"].values[s]
    has_profile = sources.cell("efficiency_profile", owner, year)
    faults = [
        *_of_kind(by_name, given["input"], given["output"], given["storage"], is_limited),
        *_of_commodities(by_name, given["input"], given["output"], carriers),
    ][:1]
    if has_profile and not sources.cell("efficiency", owner, year):
        faults += _of_profile(by_name.get("efficiency"), float(np.median(profile)))
    for fault, remedy in faults:
        message = f"{quoted(choice.technology)} {fault}."
        findings.warn(choice.cell, message, remedy, choice.technology)


def _of_kind(
    figures: Collection[str], taken: str, made: str, is_store: bool, is_limited: bool
) -> Iterator[tuple[str, str]]:
    other = "Or choose another technology."
    if any(name in OF_STORES for name in figures):
        if not is_store:
            yield "is a store, but this row is none", f"Type yes under 'storage'. {other}"
    elif is_store:
        yield "is no store, but this row is one", f"Clear 'storage'. {other}"
    elif made == OUTSIDE:
        yield f"makes something, but this row's output is {OUTSIDE}", f"Name its output. {other}"
    elif "efficiency" in figures:
        if taken == OUTSIDE:
            yield (
                f"needs an input, but this row takes it from {OUTSIDE}, for nothing",
                f"Name a commodity under 'input', and add a row that supplies it. {other}",
            )
    elif taken != OUTSIDE:
        yield (
            "has no efficiency, as it needs no input, but this row has one",
            f"Type {OUTSIDE} under 'input'. {other}",
        )
    elif "capex_cost_power" in figures and "spec_co2" not in figures and not is_limited:
        yield (
            "needs no fuel, and this row lets it run in full at all times",
            "Give it a row on the sheet 'weather', or an availability_profile. If it does run "
            "steadily, give it a technical_availability.",
        )


def _of_commodities(
    figures: dict[str, Figure], taken: str, made: str, carriers: Collection[str]
) -> Iterator[tuple[str, str]]:
    """Commodities may bear any names, so only one that the catalogue knows can be a wrong one."""
    for name, figure in figures.items():
        side, verb, own = (
            ("input", "takes", taken) if name == "efficiency" else ("output", "gives", made)
        )
        own = own.partition(AT)[0]
        if figure.commodity and key(own) in carriers and key(own) != key(figure.commodity):
            yield (
                f"{verb} {quoted(figure.commodity)}, but this row's {side} is {quoted(own)}",
                f"Check the {side} and the technology.",
            )


def _of_profile(efficiency: Figure | None, usual: float) -> Iterator[tuple[str, str]]:
    left_out = next(iter(efficiency.numbers.values())).value if efficiency else 1
    if abs(usual - 1) < _ONLY_A_CORRECTION and abs(usual - 1) < abs(usual - left_out):
        yield (
            f"gives no efficiency to a row with an efficiency_profile, so this one has about "
            f"{typable(usual, 2)}, and not {typable(left_out)}",
            "If the profile only corrects the efficiency, give the row that efficiency too.",
        )
