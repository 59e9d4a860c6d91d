"""The conflict that each cause shows: what fails, and the ways out."""

from collections.abc import Iterable

import numpy as np

from energy_cli.basics.tolerances import BOUND_MARGIN
from energy_cli.basics.wording import listed, quoted
from energy_cli.checks.citing import MOST_NAMED, Citations, Entry, digits_to_tell
from energy_cli.checks.network import similar
from energy_cli.infeasibility.arithmetic.causes import Cause, Shortfall
from energy_cli.infeasibility.arithmetic.propagation import Propagation, fraction
from energy_cli.infeasibility.mends import is_need, loosen, mended, safely_rounded, worded
from energy_cli.infeasibility.messages import (
    Conflict,
    imbalance,
    limits_among,
    new_subprocess,
    ranked,
)


def conflict_of(cause: Cause, settled: bool) -> Conflict:
    first, violation = cause.first, cause.first.violation
    given = first.initial.given
    entries = ranked(given, first.evidence, cause.mends)
    loose = [entry for entry in entries if entry.name in ("input", "output")]
    limits = limits_among(given, entries)
    mends, options = cause.mends if settled else {}, list[str]()
    if violation.kind == "share":
        shares = _lower_shares(first) if settled or not cause.mends else {}
        mends, options = (mends, [worded(given, shares)]) if mends else (shares, [])
    elif violation.kind == "balance" and (settled or loose):
        is_short = violation.side == "output"
        ends = [entry for entry in loose if (entry.name == "input") == is_short]
        commodity = given.values(ends[0]).item() if ends else violation.commodity
        if ends and (
            match := similar(given, commodity, {*given["input"], *given["output"]} - {commodity})
        ):
            options.append(f"write {quoted(match)}, if that is what {quoted(commodity)} means")
        options.append(new_subprocess(given, commodity, makes=is_short))
    if settled and violation.kind != "share":
        options += [loosen(given, limit) for limit in limits[:1] if not mends]
        options += [loosen(given, e) for e in entries if is_need(e.name)][:1]
    if not mends and not options:
        options = ["run it: only solving can tell what would mend this"]
    headline = " ".join(
        filter(None, [_headline(first), _other_steps(first), _loose_ends(given, loose)])
    )
    blamed = next(iter([*cause.mends, *loose, *limits, *entries]))
    return Conflict(
        headline, first.place[0], entries, mends, options, cause.years, cause.follows, blamed
    )


def _headline(shortfall: Shortfall) -> str:
    found, place, initial = shortfall.violation, shortfall.place, shortfall.initial
    given, step = initial.given, initial.step(place)
    is_power = step is not None or found.kind == "capacity"
    quantity, hours = ("power", 1.0) if is_power else ("energy", given.hours)
    values = [bound.at(place) * hours for bound in (found.need, found.limit, found.turnover)]
    digits = digits_to_tell(*(value / given.units.factor(quantity) for value in values[:2]))
    need, limit, turnover = (given.amount(value, quantity, digits) for value in values)
    gap = given.amount(shortfall.size * hours, quantity, 3 if found.kind == "share" else 4)
    when = given.when(place[0], [] if step is None or found.kind == "capacity" else [step])
    who = given.who(found.subprocess)
    if found.kind == "capacity":
        return f"{when} {who} needs a capacity of {need}, but can have at most {limit}."
    if found.kind == "output":
        return f"{when} {who} must put out {need}, but can give at most {limit}: {gap} short."
    is_output = found.side == "output"
    if found.kind == "share":
        share = Entry(fraction(found.side, "min"), found.subprocess, place[0])
        flow, verb = ("production", "give") if is_output else ("use", "take")
        return (
            f"{when} the {flow} of {quoted(found.commodity)} is at least {turnover}. {share.name} "
            f"{given.shown(share)} asks {need} of {who}, which can {verb} at most {limit}: "
            f"{gap} short."
        )
    asked, possible = ("is needed", "made") if is_output else ("must be made", "used")
    return (
        f"{when} {imbalance(found.commodity, gap, is_output)}: {need} {asked}, and "
        f"{f'at most {limit}' if values[1] else 'none'} can be {possible}."
    )


def _other_steps(shortfall: Shortfall) -> str:
    found, initial, (year, column) = shortfall.violation, shortfall.initial, shortfall.place
    if column == initial.mean or initial.mean < initial.count or found.kind == "capacity":
        return ""
    count = np.broadcast_to(found.need.exceeds(found.limit), initial.shape)[year, :-1].sum()
    return f"It is the worst of {count} such time steps." if count > 1 else ""


def _loose_ends(given: Citations, entries: Iterable[Entry]) -> str:
    texts = []
    for side, verb in (("input", "supplies"), ("output", "uses")):
        if commodities := dict.fromkeys(quoted(given.values(e)) for e in entries if e.name == side):
            texts.append(f"Nothing {verb} {listed(commodities, MOST_NAMED, 'or')}.")
    return " ".join(texts)


def _lower_shares(shortfall: Shortfall) -> dict[Entry, float]:
    """None where the share itself drives the turnover, as on a loop."""
    found, given = shortfall.violation, shortfall.initial.given
    turnover = found.turnover.values
    reachable = found.limit.values / np.where(turnover > 0, turnover, np.nan)
    reachable = np.nan_to_num(reachable, nan=1.0).min(axis=1)
    shares = {
        Entry(fraction(found.side, "min"), found.subprocess, year): float(share)
        for year, share in enumerate(np.broadcast_to(reachable, len(given.years)))
    }
    mends = safely_rounded(
        {e: v for e, v in shares.items() if v < given.value(e) * (1 - BOUND_MARGIN)}
    )
    tried = Propagation(Citations(mended(given, mends)))
    return mends if tried.settled and found.key not in tried.violations else {}
