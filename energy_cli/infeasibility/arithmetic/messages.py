"""The causes that arithmetic has found, in the modeller's words."""

from collections.abc import Iterable, Iterator

import numpy as np

from energy_cli.checks.citing import MOST_NAMED, Citations, Entry, digits_to_tell
from energy_cli.checks.network import similar
from energy_cli.infeasibility import reasons
from energy_cli.infeasibility.arithmetic.bounds import Bound, total
from energy_cli.infeasibility.arithmetic.conflicts import Cause, Sighting
from energy_cli.infeasibility.arithmetic.propagation import Propagation, fraction
from energy_cli.infeasibility.mends import safely_rounded, sentence, worded
from energy_cli.problems import Problem
from energy_cli.wording import listed, quoted


def cause_problem(cause: Cause) -> Problem:
    first = cause.first
    given, year = first.moments.given, first.place[0]
    entries = reasons.ranked(given, first.evidence, cause.mends)
    later = {sighting.place[0] for sighting in cause.sightings} - {year}
    sentences = (
        reasons.FOLLOWS if cause.follows else "",
        _headline(first),
        _other_steps(first),
        _loose_ends(given, entries),
        reasons.told(given, entries, year),
        f"The same goes for {given.in_years(later)}." if later else "",
    )
    loose = [entry for entry in entries if entry.name in ("input", "output")]
    main = next(iter([*cause.mends, *loose, *reasons.limits_among(given, entries), *entries]))
    return reasons.located(
        given, main, sentences, _remedy(cause, entries), [*entries, *cause.mends]
    )


def emission_problems(propagation: Propagation) -> list[Problem]:
    """Emissions that no plan avoids. The lowest reachable may be higher still."""
    moments, given = propagation.moments, propagation.given
    emitted = total(_unavoidable_emissions(propagation))
    by_moment = np.broadcast_to(emitted.values, (len(given.years), moments.mean + 1))
    yearly = np.maximum(by_moment[:, -1], by_moment[:, :-1].sum(axis=1) / moments.count)
    least = {Entry("annual_co2_limit", year=y): float(value) for y, value in enumerate(yearly)}
    mends = {e: safely_rounded(e, v) for e, v in least.items() if v * (1 - 1e-6) > given.value(e)}
    if not mends:
        return []
    limit = next(iter(mends))
    year, digits = limit.year or 0, digits_to_tell(least[limit], given.value(limit))
    entries = reasons.ranked(given, emitted.trace((year, int(by_moment[year].argmax()))))
    headline = (
        f"{given.when(year)} annual_co2_limit is {given.shown(limit, digits)}, but no plan emits "
        f"less than {given.measure(limit.name, least[limit], digits)} of CO2."
    )
    sentences = headline, reasons.told(given, entries, year, "Cleaner supply is limited by")
    remedy = sentence([worded(given, mends), "allow more supply with low emissions"])
    remedy += " A run finds the lowest reachable emissions, which may be higher."
    return [reasons.located(given, limit, sentences, remedy, [*entries, *mends])]


def _unavoidable_emissions(propagation: Propagation) -> Iterator[Bound]:
    """Each rise in spec_co2 among a commodity's makers, on all that the cleaner cannot give."""
    moments, given = propagation.moments, propagation.given
    rates = given["spec_co2"] * given.units.factor("spec_co2") * moments.hours
    rates = rates / given.units.factor("co2")
    for commodity, group in propagation.groups.items():
        makers, cleaner = sorted(group["output"], key=rates.__getitem__), 0.0
        for s, output in zip(makers, propagation.least_outputs(commodity, makers), strict=True):
            if rates[s] > cleaner:
                yield moments.scaled(output, rates[s] - cleaner, s, "spec_co2")
                cleaner = rates[s]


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
        return f"{when} {who} needs a capacity of {need}, but can have at most {limit}."
    if clash.kind == "output":
        return f"{when} {who} must put out {need}, but can give at most {limit}: {gap} short."
    if clash.kind == "share":
        share = Entry(fraction(clash.side, "min"), clash.subprocess, place[0])
        verb = "give" if clash.side == "output" else "take"
        flow = f"the {'production' if clash.side == 'output' else 'use'} of {what}"
        return (
            f"{when} {flow} is at least {turnover}. {share.name} {given.shown(share)} "
            f"asks {need} of {who}, which can {verb} at most {limit}: {gap} short."
        )
    if clash.side == "output":
        made = f"at most {limit}" if values[1] else "none"
        return f"{when} {what} is {gap} short: {need} is needed, and {made} can be made."
    used = f"at most {limit}" if values[1] else "none"
    return f"{when} {what} is {gap} in surplus: {need} must be made, and {used} can be used."


def _other_steps(sighting: Sighting) -> str:
    clash, moments, (year, column) = sighting.clash, sighting.moments, sighting.place
    if column == moments.mean or moments.mean < moments.count or clash.kind == "capacity":
        return ""
    shape = len(moments.given.years), moments.mean + 1
    count = np.broadcast_to(clash.need.exceeds(clash.limit), shape)[year, :-1].sum()
    return f"It is the worst of {count} such time steps." if count > 1 else ""


def _loose_ends(given: Citations, entries: Iterable[Entry]) -> str:
    texts = []
    for side, verb in (("input", "supplies"), ("output", "uses")):
        commodities = dict.fromkeys(quoted(given.values(e)) for e in entries if e.name == side)
        if commodities:
            texts.append(f"Nothing {verb} {listed(list(commodities), MOST_NAMED, 'or')}.")
    return " ".join(texts)


def _remedy(cause: Cause, entries: list[Entry]) -> str:
    clash, given = cause.first.clash, cause.first.moments.given
    options = [worded(given, cause.mends)]
    if clash.kind == "share":
        options.append(worded(given, _lower_shares(cause)))
    elif clash.kind == "balance":
        loose = [e for e in entries if e.name == ("input" if clash.side == "output" else "output")]
        commodity = given.values(loose[0]).item() if loose else clash.commodity
        options.append(_spelling(given, commodity) if loose else "")
        options.append(reasons.new_subprocess(commodity, makes=clash.side == "output"))
    if not cause.mends and (limits := reasons.limits_among(given, entries)):
        options.append(f"raise {given.label(limits[0])}")
    if clash.kind != "share":
        options.append("lower cap_min" if clash.kind == "capacity" else "lower min_eout")
    return sentence(options)


def _spelling(given: Citations, commodity: str) -> str:
    match = similar(given, commodity, {*given["input"], *given["output"]} - {commodity})
    return f"write {quoted(match)}, if that is what {quoted(commodity)} means" if match else ""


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
