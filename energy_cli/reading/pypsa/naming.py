"""PyPSA's names as ours. They stay, unless they would clash here or in a workbook."""

from collections import Counter
from collections.abc import Iterable

from energy_cli.reading.cells import LONGEST_NAME
from energy_cli.reading.layout import is_own
from energy_cli.reading.names import key, tidy
from energy_cli.reading.pypsa.network import Component
from energy_cli.scenario.parameters import OUTSIDE
from energy_cli.scenario.regions import AT

_RESERVED = (OUTSIDE, "t", "year", "scenario")
"""The others head the columns of a profile sheet."""


class Names:
    """Those of one sort, such as the commodities. Each is handed out once."""

    def __init__(self) -> None:
        self._taken = Counter(map(key, _RESERVED))

    def new(self, wanted: str) -> str:
        printable = "".join(c if c.isprintable() else " " for c in wanted.replace(AT, " at "))
        name = stem = tidy(printable).lstrip("_ ")[: LONGEST_NAME - 10].rstrip() or "unnamed"
        while key(name) in self._taken or is_own(name):
            self._taken[key(stem)] += 1
            name = f"{stem} ({max(self._taken[key(stem)], 2)})"
        self._taken[key(name)] += 1
        return name

    def of_all(self, wanted: Iterable[str]) -> dict[str, str]:
        return {name: self.new(name) for name in dict.fromkeys(wanted)}


def component_names(components: Iterable[Component], names: Names) -> dict[Component, str]:
    """Where several kinds of component have the same name, each gets its kind after it."""
    components = list(dict.fromkeys(components))
    kinds = Counter(name for name, _ in {(key(c.name), c.kind.table) for c in components})
    # Those that can keep their names come first, so that no new name takes one of those.
    found = {c: names.new(c.name) for c in components if kinds[key(c.name)] == 1}
    return {c: found.get(c) or names.new(f"{c.name} ({c.kind.word})") for c in components}
