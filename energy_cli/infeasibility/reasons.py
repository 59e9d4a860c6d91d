"""The inputs that are in conflict, sorted into those that ask and those that limit."""

from collections.abc import Collection, Iterable, Mapping, Sequence

import numpy as np

from energy_cli.checks.citing import MOST_NAMED, Citations, Entry
from energy_cli.problems import Problem
from energy_cli.scenario.parameters import PARAMETERS
from energy_cli.wording import quoted, typable

LIFETIME = "technical_lifetime"
FOLLOWS = "Once the above is mended, more is amiss."
_NEEDS = ("min_eout", "cap_min", "out_frac_min", "in_frac_min")
_MAXIMA = ("annual_co2_limit", "cap_max", "max_eout", "out_frac_max", "in_frac_max")
_ONLY_IF_ZERO = ("output_profile", "efficiency", "efficiency_charge", "spec_co2")


def ranked(
    given: Citations, weights: Mapping[Entry, float], first: Collection[Entry] = ()
) -> list[Entry]:
    """Without defaults. Limits come before factors, and an input's further years come last."""

    def rank(entry: Entry) -> tuple[bool, bool, float]:
        is_limit = entry.name in (*_NEEDS, *_MAXIMA)
        size = given.value(entry) * weights[entry] if is_limit else 0
        return entry not in first, not is_limit, -abs(size)

    entries = sorted((entry for entry in weights if _is_given(given, entry)), key=rank)
    leading = {(entry.name, entry.owner): entry for entry in reversed(entries)}
    return sorted(entries, key=lambda entry: leading[entry.name, entry.owner] != entry)


def limits_among(given: Citations, entries: Iterable[Entry]) -> list[Entry]:
    """Shapes and efficiencies are seldom what a modeller would change, so only zeros count."""
    return [
        entry
        for entry in entries
        if entry.name in PARAMETERS
        and entry.name not in (*_NEEDS, LIFETIME)
        and not (entry.name in _ONLY_IF_ZERO and given.values(entry).any())
    ]


def told(
    given: Citations,
    entries: Sequence[Entry],
    year: int | None,
    limited_by: str = "The limit comes from",
) -> str:
    needs = [entry for entry in entries if entry.name in _NEEDS]
    needs = needs or [entry for entry in entries if entry.name == "cap_res_min"]
    limits = [entry for entry in limits_among(given, entries) if entry not in needs]
    named = (*needs[:MOST_NAMED], *limits[:MOST_NAMED])
    elsewhere = {entry.owner for entry in named if entry.year not in (None, year)}
    lifetimes = [e for e in entries if e.name == LIFETIME and e.owner in elsewhere]
    parts = (
        ("The need comes from", needs),
        (limited_by, limits),
        ("The years are linked, because what is built stands for the", lifetimes[:2]),
    )
    return " ".join(f"{words} {given.cite_all(found, year)}." for words, found in parts if found)


def new_subprocess(commodity: str, makes: bool) -> str:
    if makes:
        return f"add a subprocess that makes {quoted(commodity)}, such as an import from Dummy"
    return f"add a subprocess that takes {quoted(commodity)}, such as an outlet to Dummy"


def located(
    given: Citations, main: Entry, sentences: Iterable[str], remedy: str, related: Iterable[Entry]
) -> Problem:
    cell, held = given.cell(main), given.values(main)
    value = None
    if np.ndim(held) == 0:
        value = typable(float(held), 12) if main.name in PARAMETERS else str(held)
    message = " ".join(filter(None, sentences))
    return Problem("error", message, cell, value, remedy, given.related(related, cell))


def _is_given(given: Citations, entry: Entry) -> bool:
    if entry.name == LIFETIME or entry.name not in PARAMETERS:
        return True
    values = given.values(entry)
    return bool(np.any((values != PARAMETERS[entry.name].default) & ~np.isnan(values)))
