"""The causes that arithmetic has found, in the modeller's words."""

from collections.abc import Iterable

import numpy as np

from energy_cli.checks.bounds import Evidence, total
from energy_cli.checks.citing import MOST_NAMED, Citations, Entry, digits_to_tell, joined, number
from energy_cli.checks.conflicts import Cause, Sighting
from energy_cli.checks.mends import safely_rounded, sentence, worded
from energy_cli.checks.propagation import Propagation, fraction
from energy_cli.problems import Problem
from energy_cli.reading.findings import quoted
from energy_cli.scenario.parameters import OUTSIDE, PARAMETERS


def cause_problem(cause: Cause) -> Problem:
    first = cause.first
    given, year = first.moments.given, first.place[0]
    needs = _ranked(first.need, given)
    limits = [entry for entry in _ranked(first.limit, given) if entry not in first.need]
    parts = ["Once the above is mended, more is amiss." * cause.follows, _headline(first)]
    if named := _worth_naming(needs):
        parts.append(f"The need comes from {given.cite_all(named, year)}.")
    if named := _worth_naming(limits):
        parts.append(f"The limit comes from {given.cite_all(named, year)}.")
    parts.append(_loose_ends(given, [*limits, *needs]))
    if later := {sighting.place[0] for sighting in cause.sightings} - {year}:
        parts.append(f"The same goes for {given.in_years(later)}.")

    main = next(iter([*cause.mends, *_worth_naming(limits), *limits, *needs]))
    cell = given.cell(main)
    value = number(given.value(main), 12) if _is_number(given, main) else None
    others = [entry for s in cause.sightings for entry in (*s.limit, *s.need)]
    related = given.related([*needs, *limits, *cause.mends, *_worth_naming(others)], cell)
    message = " ".join(filter(None, parts))
    return Problem("error", message, cell, value, _remedy(cause, limits), related)


def emission_problems(propagation: Propagation) -> list[Problem]:
    """Emissions that no plan avoids. The lowest reachable may be higher still."""
    moments, given = propagation.moments, propagation.given
    rates = given["spec_co2"] * given.units.factor("spec_co2") * moments.hours
    rates = rates / given.units.factor("co2")
    emitters = list(map(int, np.flatnonzero(rates)))
    emitted = total(
        moments.scaled(propagation.least_output(s), rates[s], s, "spec_co2") for s in emitters
    )
    least = {
        Entry("annual_co2_limit", year=year): emitted.at((year, moments.mean))
        for year in range(len(given.years))
    }
    mends = {e: safely_rounded(e, v) for e, v in least.items() if v * (1 - 1e-6) > given.value(e)}
    if not mends:
        return []
    limit = next(iter(mends))
    year, digits = limit.year or 0, digits_to_tell(least[limit], given.value(limit))
    behind = _worth_naming(_ranked(emitted.trace((year, moments.mean)), given))
    message = (
        f"{given.when(year)} annual_co2_limit is {given.shown(limit, digits)}, but no plan emits "
        f"less than {given.measure(limit.name, least[limit], digits)} of CO2. "
        f"That follows from {given.cite_all(behind, year)}."
    )
    remedy = sentence([worded(given, mends), "allow more supply with low emissions"])
    remedy += " A run finds the lowest reachable emissions, which may be higher."
    cell = given.cell(limit)
    related = given.related([*behind, *mends], cell)
    return [Problem("error", message, cell, number(given.value(limit), 12), remedy, related)]


def _headline(sighting: Sighting) -> str:
    clash, place, moments = sighting.clash, sighting.place, sighting.moments
    given, step = moments.given, moments.step(place)
    is_power = step is not None or clash.kind == "capacity"
    quantity, hours = ("power", 1.0) if is_power else ("energy", moments.hours)
    values = [bound.at(place) * hours for bound in (clash.need, clash.limit, clash.turnover)]
    digits = digits_to_tell(*(value / given.units.factor(quantity) for value in values[:2]))
    need, limit, turnover = (given.amount(value, quantity, digits) for value in values)
    gap = given.amount(sighting.shortfall * hours, quantity, 3 if clash.kind == "share" else 4)
    when = given.when(place[0], [] if step is None or clash.kind == "capacity" else [step])
    who, what = given.who(clash.subprocess), quoted(clash.commodity)
    if clash.kind == "capacity":
        return (
            f"{when} {who} needs a capacity of {need}, but can have at most {limit}, because "
            "what is built stands for its whole lifetime."
        )
    if clash.kind == "output":
        return f"{when} {who} must put out {need}, but can give at most {limit}: {gap} short."
    if clash.kind == "share":
        share = Entry(fraction(clash.side, "min"), clash.subprocess, place[0])
        verb = "give" if clash.side == "output" else "take"
        return (
            f"{when} the flow of {what} is at least {turnover}. {share.name} {given.shown(share)} "
            f"asks {need} of {who}, which can {verb} at most {limit}: {gap} short."
        )
    if clash.side == "output":
        made = f"at most {limit}" if values[1] else "none"
        return f"{when} {what} is {gap} short: {need} is needed, and {made} can be made."
    used = f"at most {limit}" if values[1] else "none"
    return f"{when} {what} is {gap} in surplus: {need} must be made, and {used} can be used."


def _loose_ends(given: Citations, entries: Iterable[Entry]) -> str:
    texts = []
    for side, verb in (("input", "supplies"), ("output", "uses")):
        commodities = dict.fromkeys(quoted(given[side][e.index]) for e in entries if e.name == side)
        if commodities:
            texts.append(f"Nothing {verb} {joined(list(commodities), MOST_NAMED, 'or')}.")
    return " ".join(texts)


def _remedy(cause: Cause, limits: list[Entry]) -> str:
    clash, given = cause.first.clash, cause.first.moments.given
    options = [worded(given, cause.mends)]
    if clash.kind == "share":
        options.append(worded(given, _lower_shares(cause)))
    elif clash.kind == "capacity":
        options.append("lower cap_min")
    elif clash.kind == "balance" and clash.commodity != OUTSIDE:
        loose = [given[e.name][e.index] for e in limits if e.name == "input"]
        what = quoted(loose[0] if loose else clash.commodity)
        way = f"makes {what}, such as an import from Dummy"
        if clash.side == "input":
            way = f"takes {what}, such as an outlet to Dummy"
        options.append(f"add a subprocess that {way}")
    if not cause.mends and _worth_naming(limits):
        options.append(f"raise {given.label(_worth_naming(limits)[0])}")
    if clash.kind in ("balance", "output"):
        options.append("lower min_eout")
    return sentence(options)


def _lower_shares(cause: Cause) -> dict[Entry, float]:
    clash, given = cause.first.clash, cause.first.moments.given
    turnover = clash.turnover.values
    reachable = clash.limit.values / np.where(turnover > 0, turnover, np.nan)
    reachable = np.nan_to_num(reachable, nan=1.0).min(axis=1)
    shares = {
        Entry(fraction(clash.side, "min"), clash.subprocess, year): float(share)
        for year, share in enumerate(np.broadcast_to(reachable, len(given.years)))
    }
    return {e: safely_rounded(e, v) for e, v in shares.items() if v < given.value(e) * (1 - 1e-7)}


def _ranked(evidence: Evidence, given: Citations) -> list[Entry]:
    """The inputs that add most come first, and mere factors last."""

    def weight(entry: Entry) -> tuple[float, bool]:
        if not evidence[entry]:
            return 0.0, False
        return abs(evidence[entry] * given.value(entry)), True

    return sorted(evidence, key=weight, reverse=True)


def _worth_naming(entries: Iterable[Entry]) -> list[Entry]:
    """A profile's shape is seldom what a modeller would change, so it is only a related cell."""
    found = [entry for entry in entries if entry.name in PARAMETERS]
    return [entry for entry in found if entry.name != "output_profile"] or found


def _is_number(given: Citations, entry: Entry) -> bool:
    return entry.name in PARAMETERS and np.ndim(given[entry.name][entry.index]) == 0
