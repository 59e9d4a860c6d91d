"""The conflicts that the elastic model has shown, in the modeller's words."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from energy_cli.checks.citing import MOST_NAMED, Citations, Entry, digits_to_tell
from energy_cli.infeasibility import reasons
from energy_cli.infeasibility.arithmetic.propagation import Side, fraction
from energy_cli.infeasibility.elastic.certificate import Conflict
from energy_cli.infeasibility.elastic.relaxation import CO2
from energy_cli.infeasibility.mends import is_maximum, safely_rounded, sentence, worded
from energy_cli.problems import Problem
from energy_cli.scenario import weights
from energy_cli.scenario.parameters import PARAMETERS, STEP
from energy_cli.wording import listed, quoted

_SLIGHT = 0.01
CAPACITY_LIMITS = ("cap_min", "cap_max", "cap_res_min", "cap_res_max")


def conflict_problems(given: Citations, conflicts: list[Conflict]) -> list[Problem]:
    """Conflicts that the same limits mend, in different years, are one problem."""
    alike = defaultdict(list)
    for conflict in sorted(conflicts, key=_first_year):
        alike[frozenset((e.name, e.owner) for e in conflict.excess)].append(conflict)
    return [_conflict_problem(given, group) for group in alike.values()]


def emission_problem(
    given: Citations, conflicts: list[Conflict], emissions: np.ndarray, follows: bool
) -> Problem:
    """`emissions` are by subprocess and year. It `follows` if other limits had to give way too."""
    first = min(conflicts, key=_first_year)
    lowest = _needed_values(given, conflicts)
    limit = min(lowest, key=lambda entry: entry.year or 0)
    year, digits = limit.year or 0, digits_to_tell(lowest[limit], given.value(limit))
    headline = (
        f"{given.when(year)} annual_co2_limit {given.shown(limit, max(digits, 6))} is out of "
        f"reach: the lowest reachable emissions are {given.measure(CO2, lowest[limit], digits)}"
    )
    if given.value(limit):
        headline += f", {given.measure(CO2, lowest[limit] - given.value(limit), 4)} more"
    parts = [reasons.FOLLOWS if follows else "", f"{headline}."]
    shares = emissions[:, year] / emissions[:, year].sum()
    emitters = [int(s) for s in np.argsort(-shares) if shares[s] >= _SLIGHT]
    sources = [f"{given.who(s)} ({shares[s] * 100:.0f} %)" for s in emitters]
    parts.append(f"They come from {listed(sources, MOST_NAMED)}." if sources else "")
    # Beside the far dearer slacks of other conflicts, the duals say little about emissions.
    entries = [] if follows else _in_year(given, _relevant(given, first), year)
    parts.append(reasons.told(given, entries, year, "Cleaner supply is limited by"))
    if later := {entry.year or 0 for entry in lowest} - {year}:
        parts.append(f"The limit is out of reach in {given.in_years(later)} too.")
    mends = {entry: safely_rounded(entry, value) for entry, value in lowest.items()}
    remedy = sentence(
        [worded(given, mends), "allow more supply with low emissions", "lower min_eout"]
    )
    related = [*entries, *mends, *(Entry("spec_co2", s) for s in emitters)]
    return reasons.located(given, limit, parts, remedy, related)


def _in_year(given: Citations, entries: list[Entry], year: int) -> list[Entry]:
    """Of other years only capacity limits count, and only if they differ from this year's."""
    found = []
    for entry in entries:
        if entry.year not in (None, year):
            if entry.name not in CAPACITY_LIMITS:
                continue
            if given.value(entry) == given.value(here := replace(entry, year=year)):
                entry = here
        found.append(entry)
    return [entry for entry in dict.fromkeys(found) if entry.name != CO2]


def _conflict_problem(given: Citations, group: list[Conflict]) -> Problem:
    first = group[0]
    entries = [entry for entry in _relevant(given, first) if entry.name != CO2]
    mends = {e: safely_rounded(e, v) for e, v in _needed_values(given, group).items()}
    headline, year, addition = _headline(given, first, entries)
    parts = [headline, reasons.told(given, entries, year)]
    if later := {entry.year or 0 for conflict in group[1:] for entry in conflict.excess}:
        parts.append(f"The same goes for {given.in_years(later)}.")
    loosen = ""
    if share := next((entry for entry in entries if "frac" in entry.name), None):
        loosen = f"{'raise' if is_maximum(share.name) else 'lower'} {given.label(share)}"
    if any(is_maximum(entry.name) for entry in mends):
        options = [worded(given, mends), loosen, addition]
    else:
        # Less demand always helps, but is seldom what a modeller is after.
        options = [addition, loosen, worded(given, mends)]
    main = next(iter([*entries, *mends]))
    return reasons.located(given, main, parts, sentence(options), [*entries, *mends])


def _headline(
    given: Citations, conflict: Conflict, entries: list[Entry]
) -> tuple[str, int | None, str]:
    """What is wrong, in which year if in one, and which new subprocess would help."""
    needs = [entry for entry in entries if entry.name == "min_eout"]
    for need in sorted(needs, key=lambda entry: entry.year or 0):
        for side, sign in (("input", 1), ("output", -1)):
            commodity, year = given[side][need.owner], need.year
            if not len(steps := conflict.steps(commodity, year, sign)):
                continue
            text = _imbalance(given, conflict, commodity, year, sign)
            addition = reasons.new_subprocess(commodity, makes=sign > 0)
            far: Side = "output" if sign > 0 else "input"
            for share in (e for e in entries if e.name == fraction(far, "min")):
                if given[far][share.owner] == commodity:
                    text += f" That is as long as {given.who(share.owner)} keeps its share."
                    return text, year, ""
            for unwanted in sorted(_coproducts(given, entries) - {commodity}) if sign > 0 else ():
                if np.isin(conflict.steps(unwanted, year, -1), steps).any():
                    text = _imbalance(given, conflict, unwanted, year, -1)
                    text += f" It comes with making {quoted(commodity)}."
                    return text, year, reasons.new_subprocess(unwanted, makes=False)
            return text, year, addition
    years = {entry.year for entry in (*entries, *conflict.excess) if entry.year is not None}
    who = listed(list(dict.fromkeys(given.who(e.owner) for e in conflict.excess)), MOST_NAMED)
    headline = f"In {given.in_years(years)}, the limits on {who} cannot all hold."
    return headline, years.pop() if len(years) == 1 else None, ""


def _coproducts(given: Citations, entries: list[Entry]) -> set[str]:
    """What is made from an input whose use is ruled by shares, as in a CHP plant."""
    ruled = [given["input"][e.owner] for e in entries if e.name.startswith("in_frac")]
    return set(given["output"][np.isin(given["input"], ruled)])


def _imbalance(given: Citations, conflict: Conflict, commodity: str, year: int, sign: int) -> str:
    """Less than the penalty over the highest price cannot close the gap, so that is "at least"."""
    years = [y for c, y in conflict.prices if c == commodity and len(conflict.steps(c, y, sign))]
    power = conflict.penalty / max((conflict.prices[commodity, y] * sign).max() for y in years)
    steps = conflict.steps(commodity, year, sign)
    only_energy = not any(entry.name == "cap_max" for entry in conflict.weights)
    is_everywhere = len(steps) >= 0.9 * len(given[STEP])
    if len(steps) == len(years) == 1 and not (is_everywhere and only_energy):
        amount = given.amount(power, "power", 3)
    else:
        hours = float(given["dt"]) * float(weights.step_weight(given.scenario.data))
        amount = given.amount(power * hours, "energy", 3)
    when = given.when(year, [] if is_everywhere else list(steps))
    state = f"{quoted(commodity)} is at least {amount} {'short' if sign > 0 else 'in surplus'}"
    if len(years) == 1:
        return f"{when} {state}."
    detail = "" if is_everywhere else f" {when} the limits bind."
    return f"In {given.in_years(years)} together, {state}.{detail}"


def _relevant(given: Citations, conflict: Conflict) -> list[Entry]:
    """A lifetime matters only where it brings in the limit of another year."""
    entries = reasons.ranked(given, conflict.weights, conflict.excess)
    priced_years = {year for _, year in conflict.prices}

    def links_years(subprocess: int | None) -> bool:
        years = {e.year for e in entries if e.owner == subprocess and e.name in CAPACITY_LIMITS}
        return len(years) > 1 or bool(years - priced_years)

    return [e for e in entries if e.name != reasons.LIFETIME or links_years(e.owner)]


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
