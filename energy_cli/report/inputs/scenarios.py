"""How the other scenarios of a file differ from the one that the page shows."""

from collections.abc import Iterator

from energy_cli.basics.wording import counted, titled
from energy_cli.reading import Book
from energy_cli.report.blocks import Section, Table
from energy_cli.report.entries import (
    DEFINITION,
    GivenInput,
    GivenInputs,
    entries_of,
    place_of,
)
from energy_cli.report.inputs.subprocesses import where
from energy_cli.scenario.parameters import SUBPROCESS
from energy_cli.scenario.regions import technologies
from energy_cli.scenario.scenario import Scenario

MOST_COMPARED = 40


def scenario_section(book: Book, shown: Scenario, entries: GivenInputs) -> Section:
    others = [name for name in book.scenario_names if name != shown.name]
    tables = []
    for name in others[:MOST_COMPARED]:
        other = book.attempt(name)[0]
        rows = list(_differences(shown, entries, other)) if other else []
        header = ["Input", "Of", shown.name, name, "Cell"]
        empty = "No input differs." if other else "It has errors, and cannot be compared."
        tables.append(Table(name, header, rows, text_columns=5, shown=10, empty=empty))
    intro = f"How each differs from {shown.name}. To see one whole, give it as --scenario."
    if len(others) > MOST_COMPARED:
        intro += f" {counted(len(others) - MOST_COMPARED, 'further scenario')} are left out."
    return Section("Scenarios", tables, intro)


def _differences(shown: Scenario, before: GivenInputs, other: Scenario) -> Iterator[list[str]]:
    """What changes alike in several regions is listed once."""
    after = entries_of(other)
    technology = {
        name: own
        for data in (shown.data, other.data)
        for name, own in zip(data[SUBPROCESS].values, technologies(data), strict=True)
    }
    alike: dict[tuple[str, ...], dict[str, GivenInput]] = {}
    for owner in before | after:
        old, new = before.get(owner, {}), after.get(owner, {})
        for name in old | new:
            first, second = old.get(name), new.get(name)
            if (new or name == DEFINITION) and not _is_same(first, second):
                entry = second or old[name]
                texts = [_text(e, name, owner, technology.get(owner)) for e in (first, second)]
                texts[1] += " (other values)" * (texts[0] == texts[1])
                heading = titled(name, entry.unit)
                alike.setdefault((heading, technology.get(owner, ""), *texts), {})[owner or ""] = (
                    entry
                )
    for (heading, whose, *texts), by_owner in alike.items():
        owners = list(by_owner)
        whose = owners[0] if len(owners) == 1 else f"{whose} in {where(owners, whose)}"
        yield [heading, whose, *texts, place_of(c for e in by_owner.values() for c in e.cells)]


def _is_same(one: GivenInput | None, other: GivenInput | None) -> bool:
    return bool(one and other and (one.text, one.exact) == (other.text, other.exact))


def _text(entry: GivenInput | None, name: str, owner: str | None, technology: str | None) -> str:
    if entry is None:
        return "absent" if name == DEFINITION else "not given"
    region = (owner or "").removeprefix(technology or "")
    return entry.text.replace(region, "") if region and name == DEFINITION else entry.text
