"""The conflicts that the elastic model has shown, in the modeller's words."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from energy_cli.checks.citing import MOST_NAMED, Citations, Entry, digits_to_tell, joined, number
from energy_cli.checks.mends import is_maximum, safely_rounded, sentence, worded
from energy_cli.diagnosis.certificate import Conflict
from energy_cli.diagnosis.elastic import CO2
from energy_cli.model.inputs import CAPACITY_LIMITS
from energy_cli.problems import Problem
from energy_cli.reading.findings import quoted
from energy_cli.scenario import weights
from energy_cli.scenario.parameters import COMMODITY, PARAMETERS, STEP

_NEEDS = ("min_eout", "cap_min", "cap_res_min", "out_frac_min", "in_frac_min")
_LIMITS = ("cap_max", "max_eout", "out_frac_max", "in_frac_max")
_MINOR = ("output_profile", "efficiency", "efficiency_charge", "cap_res_max")
_LIFETIME = "technical_lifetime"
_SLIGHT = 0.01


def conflict_problems(given: Citations, conflicts: list[Conflict]) -> list[Problem]:
    """Conflicts that the same limits mend, in different years, are one problem."""
    alike = defaultdict(list)
    for conflict in sorted(conflicts, key=_first_year):
        alike[frozenset((e.name, e.subprocess) for e in conflict.excess)].append(conflict)
    return [_conflict_problem(given, group) for group in alike.values()]


def emission_problem(
    given: Citations, conflicts: list[Conflict], emissions: np.ndarray, follows: bool
) -> Problem:
    """`emissions` are by subprocess and year. It `follows` if other limits had to give way too."""
    first = min(conflicts, key=_first_year)
    lowest = _needed_values(given, conflicts)
    limit = min(lowest, key=lambda entry: entry.year or 0)
    year, digits = limit.year or 0, digits_to_tell(lowest[limit], given.value(limit))
    over = given.measure(CO2, lowest[limit] - given.value(limit), 4)
    parts = [
        "Once the above is mended, more is amiss." * follows,
        f"{given.when(year)} annual_co2_limit {given.shown(limit, max(digits, 6))} is out of reach: "
        f"the lowest reachable emissions are {given.measure(CO2, lowest[limit], digits)}, "
        f"{over} more.",
    ]
    shares = emissions[:, year] / emissions[:, year].sum()
    emitters = [int(s) for s in np.argsort(-shares) if shares[s] >= _SLIGHT]
    sources = [f"{given.who(s)} ({shares[s] * 100:.0f} %)" for s in emitters]
    parts.append(f"They come from {joined(sources, MOST_NAMED)}." if sources else "")
    # Beside the far dearer slacks of other conflicts, the duals say little about emissions.
    entries = [] if follows else [e for e in _relevant(given, first) if e != limit]
    parts.append(_causes(given, entries, year, "Cleaner supply is limited by"))
    if later := {entry.year or 0 for entry in lowest} - {year}:
        parts.append(f"The limit is out of reach in {given.in_years(later)} too.")
    mends = {entry: safely_rounded(entry, value) for entry, value in lowest.items()}
    remedy = sentence(
        [worded(given, mends), "allow more supply with low emissions", "lower min_eout"]
    )
    related = [*entries, *mends, *(Entry("spec_co2", s) for s in emitters)]
    return _problem(given, limit, parts, remedy, related)


def _conflict_problem(given: Citations, group: list[Conflict]) -> Problem:
    first = group[0]
    entries = [entry for entry in _relevant(given, first) if entry.name != CO2]
    mends = {e: safely_rounded(e, v) for e, v in _needed_values(given, group).items()}
    headline, year, addition = _headline(given, first, entries)
    parts = [headline, _causes(given, entries, year, "The limit comes from")]
    if later := {entry.year or 0 for conflict in group[1:] for entry in conflict.excess}:
        parts.append(f"The same goes for {given.in_years(later)}.")
    shares = [e for e in entries if "frac" in e.name]
    loosen = f"loosen {given.label(shares[0])}" if shares else ""
    if any(is_maximum(entry.name) for entry in mends):
        options = [worded(given, mends), loosen, addition]
    else:
        # Less demand always helps, but is seldom what a modeller is after.
        options = [loosen, addition, worded(given, mends)]
    main = max(first.excess, key=lambda entry: first.weights[entry])
    return _problem(given, main, parts, sentence(options), [*entries, *mends])


def _headline(
    given: Citations, conflict: Conflict, entries: list[Entry]
) -> tuple[str, int | None, str]:
    """What is wrong, in which year if in one, and which new subprocess would help."""
    commodities = list(given[COMMODITY])
    for need in (entry for entry in entries if entry.name == "min_eout"):
        for side, sign in (("input", 1), ("output", -1)):
            name = given[side][need.index[0]]
            key = (commodities.index(name) if name in commodities else -1, need.year or 0)
            if key in conflict.prices and (conflict.prices[key] * sign).sum() > 0:
                addition = (
                    f"add a subprocess that makes {quoted(name)}, such as an import from Dummy"
                    if sign > 0
                    else f"add a subprocess that takes {quoted(name)}, such as an outlet to Dummy"
                )
                return _imbalance(given, conflict, key, sign), need.year, addition
    years = {entry.year for entry in (*entries, *conflict.excess) if entry.year is not None}
    who = joined(list(dict.fromkeys(given.who(e.index[0]) for e in conflict.excess)), MOST_NAMED)
    headline = f"In {given.in_years(years)}, the limits on {who} cannot all hold."
    return headline, years.pop() if len(years) == 1 else None, ""


def _imbalance(given: Citations, conflict: Conflict, key: tuple[int, int], sign: int) -> str:
    """Less than the penalty over the highest price cannot close the gap, so that is "at least"."""
    commodity, year = key
    years = [y for c, y in conflict.prices if c == commodity]
    highest = max((conflict.prices[commodity, y] * sign).max() for y in years)
    prices = conflict.prices[key] * sign
    steps = np.flatnonzero(prices > prices.max() * _SLIGHT)
    power = conflict.penalty / highest
    if len(steps) == len(years) == 1:
        amount = given.amount(power, "power")
    else:
        hours = float(given["dt"]) * float(weights.step_weight(given.scenario.data))
        amount = given.amount(power * hours, "energy")
    when = given.when(year, list(steps) if len(steps) < 0.9 * len(given[STEP]) else [])
    if len(years) > 1:
        when = f"Over {given.in_years(years)},"
    state = "short" if sign > 0 else "in surplus"
    text = f"{when} {quoted(given[COMMODITY][commodity])} is at least {amount} {state}."
    unwanted = [
        c for (c, y), p in conflict.prices.items() if y == year and (p[steps] * sign).sum() < 0
    ]
    if unwanted and sign > 0:
        names = joined([quoted(given[COMMODITY][c]) for c in unwanted], MOST_NAMED)
        text += f" Making more of it would leave a surplus of {names}."
    return text


def _causes(given: Citations, entries: list[Entry], year: int | None, limited_by: str) -> str:
    named = [e for e in entries if e.name not in _MINOR or not given[e.name][e.index].any()]
    lifetimes = [entry for entry in named if entry.name == _LIFETIME]
    needs = [entry for entry in named if entry.name in _NEEDS]
    limits = [entry for entry in named if entry not in (*needs, *lifetimes)]
    parts = (
        ("The need comes from", needs),
        (limited_by, limits),
        ("The years are linked because what is built stands for the", lifetimes),
    )
    return " ".join(
        f"{opening} {given.cite_all(found, year)}." for opening, found in parts if found
    )


def _relevant(given: Citations, conflict: Conflict) -> list[Entry]:
    """The inputs in conflict: limits before factors, and the weightier first."""
    entries = [e for e in conflict.weights if e.name != _LIFETIME and _is_given(given, e)]
    priced_years = {year for _, year in conflict.prices}
    for lifetime in [entry for entry in conflict.weights if entry.name == _LIFETIME]:
        own = (e for e in entries if e.subprocess == lifetime.subprocess)
        years = {entry.year for entry in own if entry.name in CAPACITY_LIMITS}
        if len(years) > 1 or years - priced_years:
            entries.append(lifetime)

    def rank(entry: Entry) -> tuple[bool, bool, float]:
        weight = conflict.weights[entry]
        if entry.name == "min_eout":
            weight *= given.value(entry)
        return entry not in conflict.excess, entry.name not in (*_NEEDS, *_LIMITS), -weight

    return sorted(entries, key=rank)


def _is_given(given: Citations, entry: Entry) -> bool:
    values = given[entry.name][entry.index]
    return bool(np.any((values != PARAMETERS[entry.name].default) & ~np.isnan(values)))


def _needed_values(given: Citations, conflicts: list[Conflict]) -> dict[Entry, float]:
    values = {}
    for conflict in conflicts:
        for entry, excess in conflict.excess.items():
            change = excess / given.units.factor(PARAMETERS[entry.name].quantity)
            value = given.value(entry) + (change if is_maximum(entry.name) else -change)
            values[entry] = value if value > given.value(entry) * 1e-7 else 0.0
    return values


def _first_year(conflict: Conflict) -> int:
    return min(entry.year or 0 for entry in conflict.excess)


def _problem(
    given: Citations, main: Entry, parts: Sequence[str], remedy: str, related: list[Entry]
) -> Problem:
    cell, message = given.cell(main), " ".join(filter(None, parts))
    value = number(given.value(main), 12)
    return Problem("error", message, cell, value, remedy, given.related(related, cell))
