"""A change to one yearly limit, worded so that it can be typed in as it stands."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace

from energy_cli.checks.citing import Citations, Entry, rounded
from energy_cli.scenario.scenario import Scenario

Mends = Mapping[Entry, float]
"""New values, in the workbook's units."""


def is_maximum(name: str) -> bool:
    return "min" not in name


def safely_rounded(entry: Entry, value: float) -> float:
    return rounded(value, upwards=is_maximum(entry.name))


def mended(scenario: Scenario, mends: Mends) -> Scenario:
    changed = {entry.name: scenario.data[entry.name].astype(float) for entry in mends}
    for entry, value in mends.items():
        changed[entry.name].values[Citations(scenario).index(entry)] = value
    return replace(scenario, data=scenario.data.assign(changed))


def worded(given: Citations, mends: Mends) -> str:
    """Such as "raise cap_max of 'wind' to at least 30 MW in 2030 and 45 MW in 2040"."""
    rows: dict[Entry, dict[float, list[int]]] = defaultdict(lambda: defaultdict(list))
    for entry in sorted(mends, key=lambda entry: entry.year or 0):
        rows[replace(entry, year=None)][mends[entry]].append(entry.year or 0)
    changes = []
    for row, values in rows.items():
        verb, side = ("raise", "at least ") if is_maximum(row.name) else ("lower", "at most ")
        steps = [f"{given.measure(row.name, v)} in {given.in_years(y)}" for v, y in values.items()]
        changes.append(f"{verb} {given.label(row)} to {side * any(values)}{', '.join(steps)}")
    return "; and ".join(changes)


def sentence(alternatives: Iterable[str]) -> str:
    """The first is the advice; the rest follow as a second sentence."""
    first, *rest = filter(None, alternatives)
    others = f" Or {', or '.join(rest)}." if rest else ""
    return f"{first[0].upper()}{first[1:]}.{others}"
