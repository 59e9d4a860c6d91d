"""A conflict, however it was found, in the modeller's words."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from energy_cli.basics.problems import Problem
from energy_cli.basics.wording import counted, quoted, typable
from energy_cli.checks.citing import MOST_NAMED, Citations, Entry, digits_to_tell
from energy_cli.infeasibility.mends import Mends, is_need, is_raised, sentence, worded
from energy_cli.scenario import regions
from energy_cli.scenario.derived import LEAST_LEVELS
from energy_cli.scenario.parameters import DECLARED

MOST_PROBLEMS = 20
LIFETIME = "technical_lifetime"
ON_CO2 = ("annual_co2_limit", "co2_budget")
_ONLY_IF_ZERO = (
    "output_profile",
    "efficiency",
    "efficiency_profile",
    "efficiency_charge",
    "spec_co2",
)


@dataclass
class Conflict:
    """Inputs that cannot all hold, the weightiest first. It is told as of one `year`, if it can be.

    The `options` are other ways out than the `mends`, in words. A conflict `follows` if its figures
    take the mends before it for granted.
    """

    headline: str
    year: int | None
    entries: Sequence[Entry]
    mends: Mends
    options: list[str] = field(default_factory=list)
    later_years: Collection[int] = ()
    follows: bool = False
    blamed: Entry | None = None

    @property
    def main(self) -> Entry:
        return self.blamed or next(iter([*self.mends, *self.entries]))


def problems_of(given: Citations, conflicts: Iterable[Conflict]) -> list[Problem]:
    """A row that is at fault in many regions gives one message."""
    alike: dict[object, list[Conflict]] = defaultdict(list)
    for position, conflict in enumerate(conflicts):
        key: object = given.row(conflict.main), conflict.follows
        if any(other.main.owner == conflict.main.owner for other in alike[key]):
            key = position
        alike[key].append(conflict)
    problems = [_problem(given, *group) for group in alike.values()]
    if rest := problems[MOST_PROBLEMS:]:
        message = f"{counted(len(rest), 'more conflict')}, not listed. The first of them is here."
        summary = Problem("error", message, rest[0].cell, remedy="Mend the others first.")
        problems[MOST_PROBLEMS:] = [summary]
    return problems


def ranked(
    given: Citations, weights: Mapping[Entry, float], first: Collection[Entry] = ()
) -> list[Entry]:
    """Without defaults. Limits come before factors, and an input's further years come last."""

    def rank(entry: Entry) -> tuple[bool, bool, float]:
        is_limit = (
            bool({"min", "max", "co2"} & set(entry.name.split("_"))) and entry.name != "spec_co2"
        )
        size = given.values(entry).max() * weights[entry] if is_limit else 0
        return entry not in first, not is_limit, -abs(size)

    entries = sorted((entry for entry in weights if _is_given(given, entry)), key=rank)
    leading = {(entry.name, entry.owner): entry for entry in reversed(entries)}
    return sorted(entries, key=lambda entry: leading[entry.name, entry.owner] != entry)


def limits_among(given: Citations, entries: Iterable[Entry]) -> list[Entry]:
    """Shapes and efficiencies are seldom what a modeller would change, so only zeros count."""
    return [
        entry
        for entry in entries
        if entry.name in DECLARED
        and not (is_need(entry.name) or entry.name == LIFETIME)
        and not (entry.name in _ONLY_IF_ZERO and given.values(entry).any())
    ]


def imbalance(commodity: str, amount: str, short: bool) -> str:
    return f"{quoted(commodity)} is {amount} {'short' if short else 'in surplus'}"


def out_of_reach(given: Citations, needed: Mends, exact: bool = True) -> str:
    """Of a limit on a sum, in its first year. If not `exact`, more may be needed."""
    limit = min(needed, key=lambda entry: entry.year or 0)
    value, digits = needed[limit], digits_to_tell(needed[limit], given.value(limit))
    when = "" if limit.year is None else f"{given.when(limit.year)} "
    asked = given.shown(limit, max(digits, 6))
    opening = (
        f"{when}{given.label(limit)} {f'({asked})' if limit.of_group else asked} is out of reach"
    )
    reached = given.measure(limit.name, value, digits)
    if not exact:
        return f"{opening}: no plan emits less than {reached} of CO2."
    best, beyond = ("lowest", "more") if is_raised(limit.name) else ("highest", "less")
    what = "emissions are" if limit.name in ON_CO2 else "sum is"
    gap = f", {given.measure(limit.name, abs(value - given.value(limit)), 4)} {beyond}"
    return f"{opening}: the {best} reachable {what} {reached}{gap if given.value(limit) else ''}."


def new_subprocess(given: Citations, commodity: str, makes: bool) -> str:
    verb, example = ("makes", "an import from") if makes else ("takes", "an outlet to")
    line = " or a line" if regions.region_names(given.data) else ""
    return f"add a subprocess that {verb} {quoted(commodity)}, such as {example} Dummy{line}"


def changes_a_demand(given: Citations, mends: Mends) -> bool:
    """That always helps, but is seldom what a modeller is after."""
    return any(given.typed(entry).name in ("min_eout", "demand") for entry in mends)


def _problem(given: Citations, conflict: Conflict, *elsewhere: Conflict) -> Problem:
    mends = {e: value for one in (conflict, *elsewhere) for e, value in one.mends.items()}
    later = set(conflict.later_years) - {conflict.year}
    sentences = (
        "Once the above is mended, more is amiss." if conflict.follows else "",
        conflict.headline,
        _reasons(given, conflict),
        f"The same goes for {given.in_years(later)}." if later else "",
        f"It is so in {counted(len(elsewhere), 'more region')}." if elsewhere else "",
    )
    options = [worded(given, mends), *conflict.options]
    if changes_a_demand(given, mends) or conflict.main.name in LEAST_LEVELS:
        options = [*conflict.options, options[0]]
    main, held, value = conflict.main, given.values(conflict.main), None
    if held.ndim == 0:
        value = typable(float(held), 12) if main.name in DECLARED else str(held)
    cell = given.cell(main)
    related = given.related([*conflict.entries, *mends], cell)
    return Problem(
        "error", " ".join(filter(None, sentences)), cell, value, sentence(options), related
    )


def _reasons(given: Citations, conflict: Conflict) -> str:
    entries, year, on_co2 = conflict.entries, conflict.year, conflict.main.name in ON_CO2
    needs = [entry for entry in entries if is_need(entry.name)]
    limits = [
        e for e in limits_among(given, entries) if not (on_co2 and e.name == conflict.main.name)
    ]
    # A demand is both, and may have a dual on either side.
    limits = [entry for entry in limits if given.typed(entry) not in map(given.typed, needs)]
    named = (*needs[:MOST_NAMED], *limits[:MOST_NAMED])
    elsewhere = {entry.owner for entry in named if entry.year not in (None, year)}
    lifetimes = [e for e in entries if e.name == LIFETIME and e.owner in elsewhere]
    parts = (
        ("The need comes from", needs),
        ("Cleaner supply is limited by" if on_co2 else "The limit comes from", limits),
        ("The years are linked, because what is built stands for the", lifetimes[:2]),
    )
    return " ".join(f"{words} {given.cite_all(found, year)}." for words, found in parts if found)


def _is_given(given: Citations, entry: Entry) -> bool:
    if entry.name == LIFETIME or entry.name not in DECLARED:
        return True
    return bool(given.is_given(given.typed(entry).name)[given.index(entry)].any())
