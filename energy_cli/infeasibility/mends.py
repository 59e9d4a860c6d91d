"""Changes to limits, worded so that they can be typed in as they stand."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace

from energy_cli.basics.wording import quoted
from energy_cli.checks.citing import DIGITS, Citations, Entry, rounded
from energy_cli.scenario.derived import LEAST_LEVELS
from energy_cli.scenario.scenario import Scenario

Mends = Mapping[Entry, float]
"""New values, in the workbook's units."""


_STRICTER_IF_HIGHER = ("self_discharge", "unit_size", "reserve_need", "stable_load")


def is_need(name: str) -> bool:
    """Whether it asks something of the plan, rather than limiting it."""
    return "min" in name.split("_") or name in LEAST_LEVELS


def is_raised(name: str) -> bool:
    """Whether a higher value leaves the plan more room."""
    return not is_need(name) and name not in _STRICTER_IF_HIGHER


def safely_rounded(values: Mends, digits: int = DIGITS) -> dict[Entry, float]:
    return {entry: rounded(value, is_raised(entry.name), digits) for entry, value in values.items()}


def mended(given: Citations, mends: Mends) -> Scenario:
    typed = {given.typed(entry): value for entry, value in mends.items()}
    changed = {entry.name: given.data[entry.name].astype(float) for entry in typed}
    for entry, value in typed.items():
        changed[entry.name].values[given.index(entry)] = value
    return replace(given.scenario, data=given.data.assign(changed))


def loosen(given: Citations, entry: Entry) -> str:
    if given.is_settled(entry):
        more = "more" if is_raised(entry.name) else "less"
        return f"use a plan that has {more} of {given.owner(entry)}"
    return f"{'raise' if is_raised(entry.name) else 'lower'} {given.label(entry)}"


def worded(given: Citations, mends: Mends) -> str:
    """Such as "raise cap_max of 'wind' to at least 30 MW in 2030 and 45 MW in 2040".

    A row that must change for several regions gets the one value that is enough for them all.
    """
    rows: dict[object, list[Entry]] = defaultdict(list)
    for entry in sorted(mends, key=lambda entry: entry.year or 0):
        rows[given.row(entry), _is_exact(given, entry) and entry.owner].append(entry)
    return "; and ".join(_change(given, {e: mends[e] for e in row}) for row in rows.values())


def sentence(alternatives: Iterable[str]) -> str:
    """The first is the advice; the rest follow as a second sentence."""
    first, *rest = dict.fromkeys(filter(None, alternatives))
    others = f" Or {', or '.join(rest)}." if rest else ""
    return f"{first[0].upper()}{first[1:]}.{others}"


def _change(given: Citations, row: Mends) -> str:
    first = next(iter(row))
    enough, side = (max, "at least ") if is_raised(first.name) else (min, "at most ")
    years: dict[float, list[int | None]] = defaultdict(list)
    for year in dict.fromkeys(entry.year for entry in row):
        years[enough(value for entry, value in row.items() if entry.year == year)].append(year)
    steps = [
        given.measure(first.name, value, 12)
        + ("" if first.year is None else f" in {given.in_years(y or 0 for y in when)}")
        for value, when in years.items()
    ]
    what = loosen(given, first)
    if len({entry.owner for entry in row}) > 1:
        what = what.replace(given.owner(first), quoted(given.technologies[first.owner]))
    is_bound = any(years) and not _is_exact(given, first)
    return f"{what}{':' if given.is_settled(first) else ' to'} {side * is_bound}{', '.join(steps)}"


def _is_exact(given: Citations, entry: Entry) -> bool:
    return given.typed(entry).name == "demand"
