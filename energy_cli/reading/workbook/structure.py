"""The sheets `years`, `commodities` and `subprocesses`."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import partial

from energy_cli.basics.problems import Cell
from energy_cli.basics.wording import listed_names, quoted
from energy_cli.reading import cells, limits
from energy_cli.reading.findings import Findings
from energy_cli.reading.names import Spellings, key, nearest, suggestion
from energy_cli.reading.table import Row, Table
from energy_cli.reading.workbook.layers import Layers
from energy_cli.reading.workbook.regions import Placed, Regions
from energy_cli.scenario.parameters import OUTSIDE
from energy_cli.scenario.regions import AT
from energy_cli.scenario.scenario import Subprocess

TECHNOLOGY = "technology"
DEFINITION = ("input", "output", "process", "storage", "color", "two_way", "regions")
_OUTSIDE_REMEDY = f"Name a commodity, or {OUTSIDE} for the outside world."
_DEFINING_COLUMNS = ("subprocess", "input", "output", "storage", "two_way", "regions")


@dataclass(frozen=True)
class Definition:
    """A row of `subprocesses`. Its `ends` are its input and its output."""

    subprocess: Subprocess
    name: Placed
    ends: tuple[Placed, Placed]
    only_in: list[str] | None
    cells: dict[str, Cell]

    def regions(self, known: Collection[str]) -> list[str] | None:
        """Those of `known` that have an instance of it. None if it exists once."""
        if self.name.region:
            return [self.name.region] if self.name.region in known else []
        if not _has_local_end(self.ends):
            return None
        if self.only_in is None:
            return list(known) or None
        wanted = set(self.only_in)
        return [region for region in known if region in wanted]


def read_years(table: Table | None, layers: Layers) -> dict[str, dict[int, Cell]]:
    found: dict[str, dict[int, Cell]] = defaultdict(dict)
    seen: dict[tuple[str, int], int] = {}
    for layer, row in layers.rows(table):
        year = row.read("year", cells.year)
        if year is not None and not row.is_repeat((layer, year), seen, "year", f"the year {year}"):
            found[layer][year] = row.cell("year")
    return found


class Structure:
    """`names` are all that can be typed for a subprocess, in any scenario."""

    def __init__(
        self,
        commodities: Table | None,
        subprocesses: Table | None,
        layers: Layers,
        regions: Regions,
    ) -> None:
        self._regions = regions
        self._carriers, self._processes = Spellings({key(OUTSIDE): OUTSIDE}), Spellings()
        self._called: dict[str, Placed] = {}
        self.names = Spellings()
        self.colors: dict[str, dict[str, str]] = defaultdict(dict)
        self.definitions: dict[str, dict[str, Definition]] = defaultdict(dict)
        self.rows: dict[tuple[str, str], Row] = {}
        """Of `subprocesses`, by layer and name. Some define nothing, and only give values."""
        self._read_commodities(commodities, layers)
        self._read_subprocesses(subprocesses, layers)

    def _read_commodities(self, table: Table | None, layers: Layers) -> None:
        seen: dict[tuple[str, str], int] = {}
        for layer, row in layers.rows(table):
            if not (typed := row.require("commodity", cells.name)):
                continue
            self._place(typed, row)
            name = str(self.commodity(typed, row, "commodity"))
            if not row.is_repeat((layer, name), seen, "commodity", quoted(typed)):
                self.colors[layer][name] = row.read("color", cells.color, "warning") or ""

    def _place(self, typed: str, row: Row) -> None:
        """With a carrier and a region, a commodity exists once, under the name that it has."""
        if not (row.has("carrier") or row.has("region")):
            return
        carrier, region = row.read("carrier", cells.name), self._regions.named(row)
        fault = None
        if not (row.has("carrier") and row.has("region")):
            fault = "needs both a carrier and a region", "Fill in both, or neither."
        elif AT in typed or key(OUTSIDE) in (key(typed), key(carrier or "")):
            fault = "cannot be given this carrier and region", f"Use no {AT} and no {OUTSIDE} here."
        elif carrier and region:
            placed = Placed(self._carriers.of(carrier), region, typed)
            first = self._called.setdefault(key(typed), placed)
            if (first.name, first.region) != (placed.name, region):
                fault = "is placed otherwise in another row", "Give it the same in all scenarios."
        if fault:
            row.findings.error(
                row.cell("commodity"), f"{quoted(typed)} {fault[0]}.", fault[1], typed
            )

    def commodity(self, typed: str, row: Row, column: str) -> Placed:
        if key(typed) in self._called:
            return self._called[key(typed)]
        placed = self._regions.split(typed)
        self._regions.insist_on_known(placed, row, column)
        carrier = self._carriers.of(placed.name)
        return Placed(carrier, "" if carrier == OUTSIDE else placed.region)

    def _read_subprocesses(self, table: Table | None, layers: Layers) -> None:
        seen: dict[tuple[str, str], int] = {}
        instances: set[str] = set()
        # A row that only gives values may stand above the one that defines its subprocess.
        for layer, row in sorted(layers.rows(table), key=lambda pair: _only_gives_values(pair[1])):
            if not (typed := row.require("subprocess", cells.name)):
                continue
            placed = self._regions.split(typed)
            is_defined = key(str(placed)) in self.names
            name = Placed(self.names.of(placed.name), placed.region)
            if row.is_repeat((layer, str(name)), seen, "subprocess", quoted(typed)):
                continue
            self.rows[layer, str(name)] = row
            if is_defined and _only_gives_values(row):
                continue
            definition = self.definitions[layer][str(name)] = self._definition(name, row)
            regions = definition.regions(self._regions.names.values()) or [""]
            instances.update(self.names.of(str(Placed(name.name, region))) for region in regions)
            limits.refuse_many_subprocesses(len(instances), row.cell("subprocess"))

    def _definition(self, name: Placed, row: Row) -> Definition:
        taken, made = (
            self.commodity(row.require(side, cells.name, _OUTSIDE_REMEDY) or OUTSIDE, row, side)
            for side in ("input", "output")
        )
        subprocess = Subprocess(
            str(name),
            self._processes.of(row.read("process", cells.name) or name.name),
            str(taken),
            str(made),
            bool(row.read("storage", cells.yes_or_no)),
            row.read("color", cells.color, "warning") or "",
            bool(row.read("two_way", cells.yes_or_no)),
        )
        only_in, is_local = self._regions.listed(row), _has_local_end((taken, made))
        if is_local:
            self._regions.insist_on_known(name, row, "subprocess")
        if only_in and (name.region or not is_local):
            reason = "its name says where it is" if name.region else "its commodities are placed"
            message = f"The list of regions has no effect: {quoted(name)} exists once, as {reason}."
            remedy = f"Clear the cell, or drop the {AT} and its region."
            row.findings.warn(row.cell("regions"), message, remedy, row.raw("regions"))
        defining = {c: row.cell(c) for c in _DEFINING_COLUMNS if c in row.table.columns}
        return Definition(subprocess, name, (taken, made), only_in, defining)


def _only_gives_values(row: Row) -> bool:
    filled = [column for column in row.table.columns if row.has(column)]
    return set(DEFINITION).isdisjoint(filled) and bool({*filled} - {"subprocess", "scenario"})


def _has_local_end(ends: tuple[Placed, Placed]) -> bool:
    return any(not end.region and end.name != OUTSIDE for end in ends)


def report_unlisted(
    ends: Iterable[tuple[Placed, Cell]], known: list[str], has_regions: bool, findings: Findings
) -> None:
    carriers = [*known, OUTSIDE]
    allowed = set(carriers)
    for end, cell in ends:
        # A misspelt region is still part of the name, and has been reported already.
        carrier = (has_regions and end.name.rpartition(AT)[0]) or end.name
        if allowed.isdisjoint((carrier, str(end))):
            findings.error(
                cell,
                f"The commodity {quoted(end.name)} is not on the sheet 'commodities'.",
                partial(suggestion, end.name, carriers, "If it is new, add it there."),
                end,
            )


def report_unknown_subprocess(
    name: str, cell: Cell, names: Spellings, findings: Findings, otherwise: str = ""
) -> None:
    def remedy() -> str:
        advice = f"If it is new, add it to the sheet 'subprocesses'. {otherwise}".rstrip()
        if any(key(known.rpartition(AT)[0]) == key(name) for known in names.values()):
            return f"To name all of {quoted(name + AT)}..., list the regions on a sheet 'regions'."
        return _where_it_exists(name, names) or suggestion(name, names.values(), advice)

    findings.error(cell, f"There is no subprocess {quoted(name)}.", remedy, name)


def _where_it_exists(name: str, names: Spellings) -> str | None:
    """The remedy for a known technology in a wrong region."""
    technology, _, region = (part.strip() for part in name.rpartition(AT))
    if key(technology) not in names:
        return None
    technology = names[key(technology)]
    placed = [known.rpartition(AT) for known in names.values() if AT in known]
    its_regions = [place for owner, _, place in placed if owner == technology]
    if not its_regions:
        return f"Did you mean {quoted(technology)}? It exists once, not in each region."
    if (match := nearest(region, {place: None for *_, place in placed})) in its_regions:
        return f"Did you mean {quoted(Placed(technology, str(match)))}?"
    return (
        f"{quoted(technology)} exists in {listed_names(its_regions)}. For another region, see the "
        "sheet 'regions' and the column 'regions' of 'subprocesses'."
    )
