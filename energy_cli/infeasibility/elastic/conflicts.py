"""The conflict that each certificate shows: what fails, and the ways out."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from energy_cli.basics.wording import listed, quoted
from energy_cli.checks.citing import MOST_NAMED, Citations, Entry
from energy_cli.infeasibility.arithmetic.propagation import Side, fraction
from energy_cli.infeasibility.elastic.certificate import Certificate
from energy_cli.infeasibility.mends import loosen, safely_rounded
from energy_cli.infeasibility.messages import (
    LIFETIME,
    ON_CO2,
    Conflict,
    imbalance,
    limits_among,
    new_subprocess,
    out_of_reach,
    ranked,
)
from energy_cli.scenario import weights
from energy_cli.scenario.parameters import STEP

_SLIGHT = 0.01


def conflict_of(given: Citations, alike: Sequence[Certificate]) -> Conflict:
    """Certificates that the same limits mend, in different years, are one conflict."""
    first = alike[0]
    entries = [entry for entry in _relevant(given, first) if entry.name not in ON_CO2]
    needed = {entry: value for found in alike for entry, value in found.needed.items()}
    limit, *others = sorted(first.needed, key=lambda entry: entry.year or 0)
    if limit.of_group and all((e.name, e.owner) == (limit.name, limit.owner) for e in others):
        headline, year = out_of_reach(given, first.needed), limit.year
        entries = [entry for entry in entries if entry != limit]
        option = next((loosen(given, entry) for entry in limits_among(given, entries)), "")
        later = {entry.year or 0 for entry in needed}
    else:
        headline, year, option = _headline(given, first, entries)
        later = {entry.year or 0 for found in alike[1:] for entry in found.needed}
    return Conflict(headline, year, entries, safely_rounded(needed), [option], later)


def emission_conflict(
    given: Citations, certificates: Sequence[Certificate], emitted: np.ndarray, follows: bool
) -> Conflict:
    """`emitted` is by subprocess and year. It `follows` if other limits had to give way too."""
    needed = {entry: value for found in certificates for entry, value in found.needed.items()}
    limit = min(needed, key=lambda entry: entry.year or 0)
    year = limit.year
    counted = emitted @ weights.year_weight(given.data).values if year is None else emitted[:, year]
    shares = counted / (counted.clip(min=0).sum() or 1)
    emitters = [int(s) for s in np.argsort(-shares) if shares[s] >= _SLIGHT]
    headline = out_of_reach(given, needed)
    if sources := [f"{given.who(s)} ({shares[s] * 100:.0f} %)" for s in emitters]:
        headline += f" They come from {listed(sources, MOST_NAMED)}."
    # Beside the far dearer slacks of other conflicts, the duals say little about emissions.
    entries = [] if follows else _in_year(given, _relevant(given, certificates[0]), year)
    removal = "allow more removal: a subprocess with a spec_co2 below 0"
    options = [removal if given.value(limit) < 0 else "allow more supply with low emissions"]
    options += [loosen(given, entry) for entry in entries if entry.name == "min_eout"][:1]
    entries += [given.entry("spec_co2", s, year or 0) for s in emitters]
    later = {entry.year for entry in needed if entry.year is not None}
    return Conflict(headline, year, entries, safely_rounded(needed), options, later, follows, limit)


def _in_year(given: Citations, entries: list[Entry], year: int | None) -> list[Entry]:
    """Of other years only capacity limits count, and only if they differ from this year's."""
    found = []
    for entry in entries:
        if year is not None and entry.year not in (None, year):
            if not _is_on_capacity(entry):
                continue
            if given.value(entry) == given.value(here := replace(entry, year=year)):
                entry = here
        found.append(entry)
    return list(dict.fromkeys(found))


def _headline(
    given: Citations, certificate: Certificate, entries: list[Entry]
) -> tuple[str, int | None, str]:
    """What is wrong, in which year if in one, and which new subprocess would help."""
    for (commodity, year), steps in certificate.short_of_reserve.items():
        when = given.when(year, list(steps) if len(steps) < 0.9 * len(given[STEP]) else [])
        option = f"give a reserve_share to more of what puts out {quoted(commodity)}"
        return f"{when} too little {quoted(commodity)} can be held in reserve.", year, option
    # With whole units, the prices hold only for the number that the solver chose.
    is_priced = not given.has("unit_size").any() or all(e.name != "unit_size" for e in entries)
    needs = [e for e in entries if e.name in ("min_eout", "power_min", "min_load")]
    needs = needs if is_priced else []
    needs.sort(key=lambda need: need.name != "min_load")
    for year in sorted({year for _, year in certificate.prices}):
        for need in (need for need in needs if need.year in (None, year)):
            for side, sign in (("input", 1), ("output", -1)):
                if len(certificate.steps(commodity := str(given[side][need.owner]), year, sign)):
                    text, option = _of_commodity(given, certificate, entries, commodity, year, sign)
                    return text, year, option
    years = {entry.year for entry in (*entries, *certificate.needed) if entry.year is not None}
    who = listed(dict.fromkeys(map(given.owner, certificate.needed)), MOST_NAMED)
    how = "" if is_priced else " in whole units"
    headline = f"In {given.in_years(years)}, the limits on {who} cannot all hold{how}."
    return headline, years.pop() if len(years) == 1 else None, ""


def _of_commodity(
    given: Citations,
    certificate: Certificate,
    entries: list[Entry],
    commodity: str,
    year: int,
    sign: int,
) -> tuple[str, str]:
    text = _imbalance(given, certificate, commodity, year, sign)
    far: Side = "output" if sign > 0 else "input"
    for share in (entry for entry in entries if entry.name == fraction(far, "min")):
        if given[far][share.owner] == commodity:
            return f"{text} That is as long as {given.owner(share)} keeps its share.", ""
    # What is made from an input whose use is ruled by shares, as in a CHP plant.
    ruled = [given["input"][entry.owner] for entry in entries if entry.name.startswith("in_frac")]
    coproducts = set(given["output"][np.isin(given["input"], ruled)]) - {commodity}
    outputs = [
        flow for flow in given.flows if flow.side == "out" and flow.kind in ("main", "extra")
    ]
    makers = {flow.subprocess for flow in outputs if flow.commodity == commodity}
    coproducts |= {flow.commodity for flow in outputs if flow.subprocess in makers} - {commodity}
    steps = certificate.steps(commodity, year, sign)
    for unwanted in sorted(coproducts) if sign > 0 else ():
        if np.isin(certificate.steps(unwanted, year, -1), steps).any():
            text = _imbalance(given, certificate, unwanted, year, -1)
            option = new_subprocess(given, unwanted, makes=False)
            return f"{text} It comes with making {quoted(commodity)}.", option
    return text, new_subprocess(given, commodity, makes=sign > 0)


def _imbalance(given: Citations, found: Certificate, commodity: str, year: int, sign: int) -> str:
    """Less than the penalty over the highest price cannot close the gap, so that is "at least"."""
    years = [y for c, y in found.prices if c == commodity and len(found.steps(c, y, sign))]
    prices = np.array([found.prices[commodity, y] * sign for y in years])
    steps = found.steps(commodity, year, sign)
    is_everywhere = len(steps) >= 0.9 * len(given[STEP])
    if len(steps) == len(years) == 1 and (
        not is_everywhere or any(map(_is_on_capacity, found.needed))
    ):
        amount = given.amount(found.penalty / prices.max(), "power", 3)
    else:
        amount = given.amount(found.penalty / (prices / given.timeline.hours).max(), "energy", 3)
    when = given.when(year, [] if is_everywhere else list(steps))
    state = imbalance(commodity, f"at least {amount}", short=sign > 0)
    if len(years) == 1:
        return f"{when} {state}."
    detail = "" if is_everywhere else f" {when} the limits bind."
    return f"In {given.in_years(years)} together, {state}.{detail}"


def _relevant(given: Citations, certificate: Certificate) -> list[Entry]:
    """A lifetime matters only where it brings in the limit of another year."""
    entries = ranked(
        given, dict.fromkeys(certificate.needed, 0.0) | certificate.weights, certificate.needed
    )
    priced_years = {year for _, year in certificate.prices}

    def links_years(owner: int | None) -> bool:
        years = {
            e.year for e in entries if e.owner == owner and _is_on_capacity(e) and not e.of_group
        }
        return len(years) > 1 or bool(years - priced_years)

    def matters(entry: Entry) -> bool:
        if entry.name == "cap_res_max":
            return replace(entry, name="cap_res_min") not in certificate.weights
        return entry.name != LIFETIME or links_years(entry.owner)

    def is_priced(commodity: str, year: int) -> bool:
        return (commodity, year) in certificate.prices

    owners = {entry.owner for entry in entries if not entry.of_group}
    extras = [
        given.entry_of(flow, year)
        for flow in given.flows
        if flow.kind == "extra"
        for year in sorted(priced_years)
        if flow.coefficient[year] and is_priced(flow.commodity, year)
        if flow.subprocess in owners or is_priced(given["output"][flow.subprocess], year)
    ]
    return [*filter(matters, entries), *extras]


def _is_on_capacity(entry: Entry) -> bool:
    return entry.sheet.startswith(("cap_", "storage_"))
